"""Exact solutions of a cover as certificates of version 1, whose signatures have weights at the nodes too."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from flint import arb, fmpq_mpoly

from certify.algebra.elimination import CONSTANT, Row, solved
from certify.algebra.fields import ONE, ZERO
from certify.algebra.polynomials import lifted
from certify.certificate.proofs import ClassicalCertificate, SignatureProof
from certify.checker.theorem import SignedAtom
from certify.provers.relaxation.classical.cover import Cover
from certify.provers.relaxation.classical.drafts import upper_draft
from certify.provers.relaxation.classical.space import SignedMap
from certify.rounding.exact.claim import Effort, Miss
from certify.rounding.exact.families import RING, reduced, trace
from certify.rounding.exact.search import ExactSolution, Given, exact_solutions
from certify.stopwatch import Stopwatch
from relax.program.symmetry import signed_orbit
from relax.solver.solve import Solution


@dataclass(frozen=True)
class GivenPolynomial:
    """A P that the proof must be about, over the field of a real number, with a tight solution for its own cover."""

    cover: Cover
    polynomial: fmpq_mpoly
    generator: Callable[[], arb]
    solution: Solution


def exact_drafts(
    cover: Cover, solution: Solution, given: GivenPolynomial | None, effort: Effort, wanted: int, watch: Stopwatch
) -> Iterator[ClassicalCertificate | Miss]:
    """Yield, for each precision, an exact certificate for the checker to judge, or how far the search went."""
    own, fixed = given.cover if given else cover, None
    if given:
        offsets = tuple(-sign * given.polynomial for sign in own.signs)
        fixed = Given(own.plan, offsets, given.generator, given.solution)
    for found in exact_solutions(cover.plan, solution, effort, wanted, watch, fixed):
        if isinstance(found, Miss):
            yield found
            continue
        atoms = [x for atom in _atoms(cover, found) for x in _spread(atom, cover.symmetries, own.symmetries)]
        yield replace(
            upper_draft(own, found.value.value, found.inequalities),
            lower=found.bounds[0],
            upper=found.bounds[1],
            lower_proof=SignatureProof(tuple(atoms)),
            exact=found.value,
            field=found.root,
        )


def _atoms(cover: Cover, found: ExactSolution) -> Iterator[SignedAtom]:
    """Yield the signature, and weights at the nodes that cancel what it leaves of the problem's own directions."""
    field, nodes = found.field, cover.problem.nodes
    for each in found.signature:
        intervals, sign = each.family.intervals(), cover.signs[each.demand]
        yield SignedAtom(each.family.coordinates, sign, each.weight, each.family.q if intervals else None, intervals)
    equations: list[Row] = []
    for v in cover.space.tests if nodes else ():
        total = ZERO
        for each in found.signature:
            value = reduced(field, each.family, v.compose(*each.family.coordinates, ctx=RING))
            total = total + cover.signs[each.demand] * trace(field, each.family, value * each.weight)
        equations.append({CONSTANT: total, **{j: ONE * v(*node) for j, node in enumerate(nodes)}})
    weights = solved(field, equations, range(len(nodes)))[0]
    for j, node in enumerate(nodes):
        if not (weight := weights.get(j, {}).get(CONSTANT, ZERO)).is_zero():
            sign = 1 if field.value(weight) > 0 else -1
            yield SignedAtom(tuple(map(RING.constant, node)), sign, lifted(sign * weight, RING))


def _spread(atom: SignedAtom, symmetries: Sequence[SignedMap], kept: Sequence[SignedMap]) -> Iterator[SignedAtom]:
    """Share the atom's weight over its orbit, and yield one member for each orbit of the symmetries that are kept."""
    # Code each coordinate as plus or minus the place where it, or its negative, first occurs.
    table = {0: RING.constant(0)}
    for i, x in enumerate(atom.point):
        table.update({} if x in table.values() else {i + 1: x, -i - 1: -x})
    codes = tuple(next(code for code, y in table.items() if x == y) for x in atom.point)
    whole, written = signed_orbit(codes, atom.sign, symmetries), set()
    for point, sign in whole:
        if (point, sign) not in written:
            written.update(signed_orbit(point, sign, kept))
            yield replace(atom, point=tuple(table[code] for code in point), sign=sign, weight=atom.weight / len(whole))
