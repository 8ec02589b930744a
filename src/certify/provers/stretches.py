"""A spline on the line falls apart at its jumps, into *stretches* of cells. Each gets its own best approximant.

Only the worst stretch decides E. On the others any p within E is optimal, and a linear program leaves one whose error
is E there too. The members that start in a stretch span its splines, so each is a small problem of its own.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from flint import fmpq

from certify.certificate.version2 import GeneralCertificate, RequirementProofs
from certify.problem.constants import value_at
from certify.problem.derivatives import derivative_of_orders
from certify.problem.expression import Expression, add, expanded, multiply, subtract
from certify.problem.requirements import Requirement, requirements
from certify.problem.space import Member, cell_at, knots_of, members
from certify.problem.statement import Problem, ring
from certify.provers.outcome import Draft, Posed, Shortfall

# Proposes bounds for some requirements, and is told whether to look for an exact value.
Prover = Callable[[Posed, bool], Iterator[GeneralCertificate | Shortfall]]


def each_at_its_best(
    proposals: Iterator[Draft | Shortfall], prover: Prover, has_digits: Callable[[], bool]
) -> Iterator[Draft | Shortfall]:
    """Yield each draft with the same bounds on E, but with `prover`'s best p on each stretch that does not decide E.

    The draft as it came follows, in case the checker refuses the new one. Anything else passes through.
    """
    for draft in proposals:
        if isinstance(draft, GeneralCertificate) and (better := _improved(draft, prover)):
            yield better
            if has_digits() and not draft.exact:
                continue
        yield draft


def _improved(draft: GeneralCertificate, prover: Prover) -> GeneralCertificate | None:
    problem, old = draft.problem, draft.coefficients
    if not (old and draft.lower and isinstance(draft.upper_proof, RequirementProofs)):
        return None
    if len(stretches := _stretches(problem)) < 2:
        return None
    basis, derived, z, proofs = members(problem), requirements(problem), list(old), list(draft.upper_proof.proofs)
    touched = [_cells_of(problem, each) for each in derived]
    if not all(any(cells <= set(stretch) for stretch in stretches) for cells in touched):
        return None
    for stretch in stretches:
        own = [j for j, member in enumerate(basis) if member.start[0] in stretch]
        numbers = [i for i, cells in enumerate(touched) if cells <= set(stretch)]
        posed = [replace(derived[i], slopes=tuple(derived[i].slopes[j] for j in own)) for i in numbers]
        before = _before(problem, basis, z, stretch.start)
        if found := _best(Posed(problem, posed, back=None), prover, draft):
            assert found.coefficients and isinstance(found.upper_proof, RequirementProofs)
            for i, proof in zip(numbers, found.upper_proof.proofs):
                proofs[i] = proof
            for j, c in zip(own, found.coefficients):
                z[j] = c
        else:
            before = list(map(subtract, before, _before(problem, basis, old, stretch.start)))
        for j, c in zip(own, before):
            z[j] = subtract(z[j], c)
    upper_proof = replace(draft.upper_proof, proofs=tuple(proofs))
    return replace(draft, coefficients=tuple(z), upper_proof=upper_proof)


def _stretches(problem: Problem) -> list[range]:
    knots = problem.knots[0] if problem.knots and len(problem.variables) == 1 else ()
    jumps = [i + 1 for i in range(len(knots)) if problem.smooth_at(i) == -1]
    return [range(first, stop) for first, stop in pairwise([0, *jumps, len(knots) + 1])]


def _cells_of(problem: Problem, requirement: Requirement) -> set[int]:
    """Return the cells whose polynomials the requirement takes."""
    if requirement.role == "degree":
        return {requirement.index}
    if requirement.role == "node":
        return set(cell_at(problem, tuple(map(ring(problem.variables).constant, problem.nodes[requirement.index]))))
    if requirement.knot:
        (left,) = cell_at(problem, requirement.knot)
        return {left, left + 1}
    is_error = requirement.role == "error"
    form = problem.objective[requirement.component] if is_error else problem.conditions[requirement.index]
    points = (tuple(map(expanded, term.at)) for term in form.terms if term.of == "p" and term.at)
    return {*requirement.cell, *(cell_at(problem, point)[0] for point in points)}


def _best(posed: Posed, prover: Prover, whole: GeneralCertificate) -> GeneralCertificate | None:
    """Return the best draft for one stretch's requirements, or None unless its error is below the whole draft's E.

    A draft with a number field is passed over, as the whole certificate has room for only one.
    """
    if not any(each.role == "error" and each.rows != [] for each in posed.requirements):
        return None
    drafts = [each for each in prover(posed, bool(whole.exact)) if isinstance(each, GeneralCertificate)]
    for each in reversed(drafts):
        if each.upper is not None and whole.lower and each.upper < whole.lower and not each.field:
            return each
    return None


def _before(problem: Problem, basis: Sequence[Member], z: Sequence[Expression], cell: int) -> list[Expression]:
    """Return the polynomial of the cell before this one, by its Taylor coefficients at the knot between them."""
    if cell == 0:
        return []
    p, knot = add(*(multiply(c, member.on((cell - 1,))) for c, member in zip(z, basis))), knots_of(problem)[0][cell - 1]
    count, constant = sum(member.start == (cell,) for member in basis), p.context().constant
    values = (value_at(derivative_of_orders(p, [k]), [knot]) for k in range(count))
    return [multiply(constant(fmpq(1, math.factorial(k))), value) for k, value in enumerate(values)]
