"""The signature as a reader gets it: each point once, and for a table one point of each orbit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from certify.checker import theorem as proved
from certify.checker.theorem import Theorem
from certify.present.decimals import magnitude, number_text, rounded
from certify.present.layout import Box, Layout, Point, Symmetry
from certify.present.numbers import GUARD_DIGITS, approximate
from certify.present.reals import Embedding, in_tower

# In an enclosure, coordinates this close, relative to the domain's width, differ only by rounding.
ROUNDING = Fraction(1, 10**15)


@dataclass(frozen=True)
class Atom:
    """A point of the signature, the sign of f - p there, and its positive weight."""

    point: Point
    sign: int
    weight: Fraction


def members(atoms: Sequence[proved.Atom], theorem: Theorem) -> Iterator[tuple[proved.Atom, Embedding]]:
    """Yield each atom that is not a node, with one embedding for each point that it stands for."""
    nodes = [list(node) for node in theorem.problem.nodes]
    plain, families = Embedding(theorem.field), {}
    for atom in atoms:
        if atom.polynomial is not None:
            key = str((atom.polynomial, atom.intervals))
            if key not in families:
                polynomial = in_tower(atom.polynomial)
                families[key] = [Embedding(theorem.field, (polynomial, interval)) for interval in atom.intervals]
            yield from ((atom, embedding) for embedding in families[key])
        elif list(atom.point) not in nodes:
            yield atom, plain


def signature(theorem: Theorem, digits: int, box: Box | None) -> tuple[Atom, ...]:
    """Return the signature without padding, nodes or repeats, and with weights that sum to one.

    Positive points come first, and heavy ones before light.
    """
    if not theorem.lower and not theorem.value:
        return ()
    found = list(members(theorem.signature, theorem))
    points = [tuple(approximate(x, embedding, digits) for x in atom.point) for atom, embedding in found]
    weights = [atom.sign * approximate(atom.weight, embedding, digits + GUARD_DIGITS) for atom, embedding in found]
    columns = [[Fraction(rounded(x, digits)) for x in column] for column in zip(*points)]
    gaps = _gaps(box if theorem.value is None else None, len(columns))
    groups: dict[tuple[int, ...], list[tuple[Point, Fraction]]] = {}
    for key, point, weight in zip(zip(*map(_clusters, columns, gaps)), points, weights):
        groups.setdefault(key, []).append((point, weight))
    atoms = [atom for group in groups.values() for atom in _merged(group)]
    mass, rational = sum(atom.weight for atom in atoms), all(atom.weight.is_constant() for atom, _ in found)
    scaled = (
        Atom(atom.point, atom.sign, atom.weight / mass if rational else Fraction(rounded(atom.weight / mass, digits)))
        for atom in atoms
    )
    return tuple(sorted(scaled, key=lambda atom: (atom.sign, atom.weight, atom.point), reverse=True))


def _gaps(box: Box | None, d: int) -> list[Fraction]:
    return [(high - low) * ROUNDING for low, high in box] if box else [Fraction(0)] * d


def _clusters(column: list[Fraction], gap: Fraction) -> list[int]:
    """Return labels that two numbers share if steps of at most the gap join them."""
    ordered = sorted(set(column))
    labels = {ordered[0]: 0}
    for below, above in zip(ordered, ordered[1:]):
        labels[above] = labels[below] + (above - below > gap)
    return [labels[x] for x in column]


def _merged(group: list[tuple[Point, Fraction]]) -> Iterator[Atom]:
    """Yield one atom for each sign, at the centre of its weights. Opposite weights at the very same point cancel."""
    net: dict[Point, Fraction] = {}
    for point, weight in group:
        net[point] = net.get(point, 0) + weight
    for sign in (1, -1):
        part = {point: abs(weight) for point, weight in net.items() if weight * sign > 0}
        if len(part) == 1:
            yield from (Atom(point, sign, weight) for point, weight in part.items())
        elif mass := sum(part.values()):
            centre = (sum(x * w for x, w in zip(column, part.values())) / mass for column in zip(*part))
            yield Atom(tuple(centre), sign, mass)


def orbits(atoms: Sequence[Atom], symmetries: Sequence[Symmetry]) -> tuple[list[list[Atom]], list[Symmetry]]:
    """Return the orbits of the atoms, and the symmetries that generate them. Each of those permutes the atoms."""
    orbit_of, used = {atom: [atom] for atom in atoms}, []
    for symmetry in symmetries:
        images = {atom: Atom(symmetry(atom.point), atom.sign * symmetry.sign, atom.weight) for atom in atoms}
        if not all(image in orbit_of for image in images.values()):
            continue
        if any(orbit_of[atom] is not orbit_of[image] for atom, image in images.items()):
            used.append(symmetry)
        for atom, image in images.items():
            if orbit_of[atom] is not orbit_of[image]:
                joined = orbit_of[atom] + orbit_of[image]
                orbit_of.update(dict.fromkeys(joined, joined))
    return list({id(orbit_of[atom]): orbit_of[atom] for atom in atoms}.values()), used


@dataclass(frozen=True)
class Table:
    """Rows of sign, coordinates and weight. With symmetries, a row stands for its orbit, and ends with its size."""

    rows: list[list[str]]
    symmetries: list[Symmetry]


def table(atoms: Sequence[Atom], layout: Layout, exact: bool, digits: int, most_rows: int) -> Table:
    """Return the atoms rounded to the digits, past those that all points share, and by orbits if they are too many."""
    groups, used = orbits(atoms, layout.symmetries if len(atoms) > most_rows else ())
    columns = list(zip(*(atom.point for atom in atoms)))
    spans = [(max(map(abs, column)), max(column) - min(column)) for column in columns]
    shared = max((magnitude(size / span) for size, span in spans if span and size > span), default=0)
    gaps, rows = _gaps(None if exact else layout.box, len(columns)), []
    for group in groups:
        atom = max(group, key=lambda atom: (sum(x >= 0 for x in atom.point), atom.sign, atom.point))
        point = (number_text(x * (abs(x) > gap), digits + shared) for x, gap in zip(atom.point, gaps))
        rows.append(["-+"[atom.sign > 0], *point, number_text(atom.weight, digits), *[str(len(group))] * bool(used)])
    return Table(sorted(rows, key=lambda row: row[0] == "-"), used)


def symmetry_text(symmetry: Symmetry, variables: Sequence[str]) -> str:
    """Return what the map moves, such as "x <-> y" or "z -> -z"."""
    images = ["-" * (s < 0) + variables[j] for j, s in zip(symmetry.sources, symmetry.signs)]
    before, after = zip(*((x, image) for x, image in zip(variables, images) if x != image))
    if len(before) == 1:
        return f"{before[0]} -> {after[0]}"
    if len(before) == 2 and before == after[::-1]:
        return " <-> ".join(before)
    return f"({', '.join(before)}) -> ({', '.join(after)})"


def symmetries_text(symmetries: Sequence[Symmetry], variables: Sequence[str], quote: str = "") -> str:
    """Return the maps as a phrase, each between the quotes. Those that reverse the sign come last, and say so."""
    keeping, reversing = (
        ", ".join(quote + symmetry_text(each, variables) + quote for each in symmetries if each.sign == sign)
        for sign in (1, -1)
    )
    if keeping and reversing:
        return f"{keeping} and, with a change of sign, {reversing}"
    return keeping or f"{reversing}, with a change of sign"
