"""The lower proof of an exact value on orbits: the families of peaks as atoms, with weights at the nodes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from certify.algebra.elimination import CONSTANT, Row, solved
from certify.algebra.fields import ONE, ZERO
from certify.algebra.polynomials import lifted
from certify.checker.theorem import SignedAtom
from certify.rounding.exact.families import RING, reduced, trace
from certify.rounding.exact.field import RecognisingField
from certify.rounding.exact.weights import WeightedFamily
from certify.rounding.lower.signature import ErrorSpace
from relax.program.symmetry import SignedMap, signed_orbit


def exact_atoms(
    errors: ErrorSpace, field: RecognisingField, families: Sequence[WeightedFamily], listed: Sequence[SignedMap]
) -> list[SignedAtom]:
    """Return the atoms for a certificate that lists these symmetries, which may be fewer than the problem has."""
    return [x for atom in _atoms(errors, field, families) for x in _spread(atom, errors.symmetries, listed)]


def _atoms(errors: ErrorSpace, field: RecognisingField, families: Sequence[WeightedFamily]) -> Iterator[SignedAtom]:
    """Yield the signature, and weights at the nodes that cancel what it leaves of the problem's own directions."""
    nodes = errors.nodes
    for each in families:
        intervals, sign = each.family.intervals(), errors.signs[each.requirement]
        yield SignedAtom(each.family.coordinates, sign, each.weight, each.family.q if intervals else None, intervals)
    equations: list[Row] = []
    for v in errors.invariants if nodes else ():
        total = ZERO
        for each in families:
            value = reduced(field, each.family, v.compose(*each.family.coordinates, ctx=RING))
            total = total + errors.signs[each.requirement] * trace(field, each.family, value * each.weight)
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
