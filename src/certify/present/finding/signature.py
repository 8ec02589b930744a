"""The points that carry the lower proof, each once: where the error peaks, and where a condition binds."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from certify.checker import theorem as proved
from certify.checker.theorem import Contact, Theorem
from certify.present.finding.layout import Box, Point
from certify.present.signature import Atom, Binding
from certify.present.values.decimals import rounded
from certify.present.values.numbers import GUARD_DIGITS, approximate, constant_value, proved_digits
from certify.present.values.reals import Embedding, fraction, in_tower

# In an enclosure, coordinates this close, relative to the domain's width, differ only by rounding.
ROUNDING = Fraction(1, 10**15)
# The points that are left out never have more than this share of the proof's weight, all together.
MOST_LEFT_OUT = Fraction(1, 100)


def members(atoms: Sequence[proved.SignedAtom], theorem: Theorem) -> Iterator[tuple[proved.SignedAtom, Embedding]]:
    """Yield each atom that is not a node, with one embedding for each point that it stands for."""
    nodes = {tuple(map(str, node)) for node in theorem.problem.nodes}
    plain, families = Embedding(theorem.field), {}
    for atom in atoms:
        if atom.polynomial is not None:
            key = str((atom.polynomial, atom.intervals))
            if key not in families:
                polynomial = in_tower(atom.polynomial)
                families[key] = [Embedding(theorem.field, (polynomial, interval)) for interval in atom.intervals]
            yield from ((atom, embedding) for embedding in families[key])
        elif not nodes or tuple(map(str, atom.point)) not in nodes:
            yield atom, plain


def signature(theorem: Theorem, digits: int, box: Box | None) -> tuple[Atom, ...]:
    """Return the signature without nodes, repeats or slight points, and with weights that sum to one.

    In one variable it runs from left to right. In more, positive points come first, and heavy ones before light.
    """
    if not theorem.lower and not theorem.value:
        return ()
    found = _of_contacts(theorem, digits) if theorem.contacts else _of_atoms(theorem, digits)
    gaps = rounding_gaps([atom.point for atom in found], box if theorem.value is None else None)
    columns = ([Fraction(rounded(x, digits)) for x in column] for column in zip(*(atom.point for atom in found)))
    groups: dict[tuple[int, ...], list[Atom]] = {}
    for key, atom in zip(zip(*map(_clusters, columns, gaps)), found):
        groups.setdefault(key, []).append(atom)
    atoms = [atom for group in groups.values() for atom in _merged(group)]
    mass = sum(atom.weight for atom in atoms)
    rational = not theorem.contacts and all(atom.weight.is_constant() for atom in theorem.signature)
    scaled = (
        Atom(a.point, a.sign, a.weight / mass if rational else Fraction(rounded(a.weight / mass, digits)))
        for a in atoms
    )
    if len(theorem.problem.variables) == 1:
        return tuple(sorted(scaled, key=lambda atom: atom.point))
    return tuple(sorted(scaled, key=lambda atom: (atom.sign, atom.weight, atom.point), reverse=True))


def active(theorem: Theorem, digits: int) -> tuple[Binding, ...]:
    """Return where the lower proof leans on a condition. One on values at given points binds at each of them."""
    mass = sum(abs(fraction(contact.weight)) for contact in theorem.contacts if contact.role == "error")
    found: dict[tuple[int, Point], Fraction] = {}
    for contact in theorem.contacts if mass else ():
        weight = fraction(contact.weight) / mass
        if contact.role == "condition" and abs(weight) > _slight_share(theorem):
            for point in _binding_points(contact, theorem, digits):
                found[contact.index, point] = found.get((contact.index, point), 0) + weight
    return tuple(Binding(point, i, Fraction(rounded(w, digits))) for (i, point), w in sorted(found.items()) if w)


def _binding_points(contact: Contact, theorem: Theorem, digits: int) -> set[Point]:
    condition = theorem.problem.conditions[contact.index]
    points = (
        [term.at or () for term in condition.terms if term.of == "p"] if condition.is_pointwise else [contact.point]
    )
    return {tuple(constant_value(x, digits) for x in point) for point in points if point}


def _slight_share(theorem: Theorem) -> Fraction:
    """Return the share of the weight below which a point may be no peak at all: the root of the bounds' relative gap.

    Without an upper bound the error may be of any size, so that any point may carry the proof.
    """
    digits = proved_digits(theorem)
    if theorem.upper is None or theorem.value is not None or digits is None:
        return Fraction(0)
    return min(MOST_LEFT_OUT, Fraction(1, 10 ** (digits // 2)))


def _carrying(weights: Sequence[Fraction], allowances: Sequence[Fraction]) -> list[bool]:
    """Tell which weights are shown. The lightest go while their joint share stays within the allowance of each."""
    shown, mass, left_out = [True] * len(weights), sum(map(abs, weights)), Fraction(0)
    for i in sorted(range(len(weights)), key=lambda i: abs(weights[i])):
        if not weights[i] or left_out + abs(weights[i]) <= allowances[i] * mass:
            shown[i], left_out = False, left_out + abs(weights[i])
    return shown


def _of_atoms(theorem: Theorem, digits: int) -> list[Atom]:
    """Opposite weights at the very same point cancel, before any weight is judged to be slight."""
    net: dict[Point, Fraction] = {}
    allowance: dict[Point, Fraction] = {}
    is_padded = theorem.upper is not None
    kinds = (theorem.signature, _slight_share(theorem)), (theorem.padding, MOST_LEFT_OUT * is_padded)
    for atoms, share in kinds:
        for atom, embedding in members(atoms, theorem):
            point = tuple(approximate(x, embedding, digits) for x in atom.point)
            net[point] = net.get(point, 0) + atom.sign * approximate(atom.weight, embedding, digits + GUARD_DIGITS)
            allowance.setdefault(point, share)
    shown = _carrying(list(net.values()), list(allowance.values()))
    return [Atom(point, 1 if w > 0 else -1, abs(w)) for (point, w), kept in zip(net.items(), shown) if kept]


def _of_contacts(theorem: Theorem, digits: int) -> list[Atom]:
    """Opposite weights do not cancel here: where pieces overlap, one point may have two errors."""
    contacts = [contact for contact in theorem.contacts if contact.role == "error"]
    weights = [fraction(contact.weight) for contact in contacts]
    shown = _carrying(weights, [_slight_share(theorem)] * len(weights))
    return [
        Atom(tuple(constant_value(x, digits) for x in contact.point), 1 if w > 0 else -1, abs(w))
        for contact, w, kept in zip(contacts, weights, shown)
        if kept
    ]


def rounding_gaps(points: Sequence[Point], box: Box | None) -> list[Fraction]:
    """Return how far each coordinate may be off by rounding. A box counts only as far as the points spread."""
    spreads = [max(column) - min(column) for column in zip(*points)]
    widths = [high - low for low, high in box] if box else [Fraction(0)] * len(spreads)
    return [min(width, max(spreads, default=0)) * ROUNDING for width in widths]


def _clusters(column: list[Fraction], gap: Fraction) -> list[int]:
    """Return labels that two numbers share if steps of at most the gap join them."""
    ordered = sorted(set(column))
    labels = {ordered[0]: 0}
    for below, above in zip(ordered, ordered[1:]):
        labels[above] = labels[below] + (above - below > gap)
    return [labels[x] for x in column]


def _merged(group: list[Atom]) -> list[Atom]:
    """Return one atom at the centre of the weights. If the error changes sign in the group, its points are distinct."""
    if len(group) == 1 or len({atom.sign for atom in group}) > 1:
        return group
    mass = sum((atom.weight for atom in group), Fraction(0))
    columns = zip(*(atom.point for atom in group))
    centre = tuple(sum(x * atom.weight for x, atom in zip(column, group)) / mass for column in columns)
    return [Atom(centre, group[0].sign, mass)]
