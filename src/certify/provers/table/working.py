"""Bounds for a table that is no rational linear program, from a working set of its rows.

The other provers solve the conditions that are not on the table, together with the working rows. Their lower proof
holds for the whole table. Their p does once it fails at no row, and until then the rows at which it fails join the set.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from flint import ctx

from certify.certificate.version2 import GeneralCertificate, RequirementProofs, RowProof, SiteProof, WeightedSite
from certify.checker.version2.rows import of_the_row
from certify.problem.constants import value_at
from certify.problem.expression import in_ring, substituted
from certify.problem.requirements import Requirement
from certify.problem.statement import Piece, Point, Problem, ring
from certify.provers import auxiliary
from certify.provers.outcome import Posed, Shortfall
from certify.provers.table.constraints import RowConstraint, failures
from certify.provers.table.program import RowProgram
from certify.stopwatch import Stopwatch
from relax.precise import bits

# The working set is first sought at so many digits.
FIRST_DIGITS = 6
ROUNDS = 40
# In a round so many rows of a goal may join for each unknown.
JOINING = 1

Origin = tuple[int, Point]  # a requirement of the problem by its index, and its row if it has rows


def enclosures(
    problem: Problem, program: RowProgram, digits: int, watch: Stopwatch
) -> Iterator[GeneralCertificate | Shortfall]:
    """Yield bounds to a few digits, and then to all. The working set starts from the rows that the program found."""
    derived = program.requirements
    near = (each for each in (*program.basis, *program.pool[: program.m + 1]) if isinstance(each, RowConstraint))
    origins: list[Origin] = [(i, row) for i, each in enumerate(derived) for row in (each.rows or ())[:1]]
    origins += [(i, ()) for i, each in enumerate(derived) if each.rows is None]
    working = {
        origin: _at_row(problem, derived, origin) for origin in (*origins, *((c.requirement, c.row) for c in near))
    }
    for places in sorted({min(FIRST_DIGITS, digits), digits}):
        precision = program.bits + bits(places)
        for _ in range(ROUNDS):
            draft = _solved(problem, derived, working, places, precision, watch)
            with watch.stage("solve", "passing over the table"), ctx.workprec(precision):
                joining = [origin for origin in _failing(derived, draft) if origin not in working]
            if not joining:
                yield draft
                break
            working |= {origin: _at_row(problem, derived, origin) for origin in joining}
        else:
            yield draft.without_upper_proof()
            yield Shortfall(
                "each approximant that was tried failed at further rows. Try fewer digits, or a smaller space"
            )
            return


def _at_row(problem: Problem, derived: Sequence[Requirement], origin: Origin) -> Requirement:
    """Return the requirement at its row. What is left of its variables is the direction of `convex`, or nothing."""
    whole, row = derived[origin[0]], origin[1]
    if whole.rows is None:
        return whole
    further = whole.variables[len(row) :]
    context = ring(further or problem.variables)
    point = [*map(context.constant, row), *context.gens()[: len(further)]]
    values = (substituted(u, point, context) for u in whole.row())
    offset, *slopes = values if further else (value_at(u, ()) for u in values)
    piece = Piece((), tuple(substituted(h, point, context) for h in whole.piece.equations))
    return Requirement(whole.role, whole.index, whole.relation, further, piece, offset, tuple(slopes))


def _solved(
    problem: Problem,
    derived: Sequence[Requirement],
    working: dict[Origin, Requirement],
    digits: int,
    precision: int,
    watch: Stopwatch,
) -> GeneralCertificate:
    """Return the draft for the working set, in the terms of the problem's own requirements."""
    origins = list(working)

    def site(posed: WeightedSite) -> WeightedSite:
        index, row = origins[posed.requirement]
        return WeightedSite(index, (*map(ring(problem.variables).constant, row), *posed.point), posed.weight)

    def back(proof: SiteProof) -> SiteProof:
        return replace(proof, sites=tuple(map(site, proof.sites)))

    draft = auxiliary.solved(Posed(problem, list(working.values()), back), digits, watch)
    assert isinstance(draft.upper_proof, RequirementProofs)
    of_origin = dict(zip(origins, draft.upper_proof.proofs))
    proofs = (of_origin[i, ()] if each.rows is None else RowProof(precision) for i, each in enumerate(derived))
    lower = back(draft.lower_proof) if isinstance(draft.lower_proof, SiteProof) else None
    return replace(draft, upper_proof=RequirementProofs(tuple(proofs)), lower_proof=lower)


def _failing(derived: Sequence[Requirement], draft: GeneralCertificate) -> Iterator[Origin]:
    assert draft.coefficients is not None and draft.upper is not None
    count = max(2, JOINING * (len(draft.coefficients) + 1) // sum(bool(each.rows) for each in derived))
    for i, each in enumerate(derived):
        if each.rows:
            z = [in_ring(c, each.offset.context()) for c in draft.coefficients]
            goals = [u for goal in each.goals(z, each.offset.context().constant(draft.upper)) for u in of_the_row(goal)]
            yield from ((i, row) for _, row in failures(goals, each.rows, count))
