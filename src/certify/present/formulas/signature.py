"""The points of a finding for a reader: the signature as a table, with one row for each orbit if it is long."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from certify.present.finding import Finding
from certify.present.finding.signature import rounding_gaps
from certify.present.finding.unified import Box, Layout, Point, SignedPermutation, Symmetries
from certify.present.location import Location
from certify.present.signature import Atom
from certify.present.values.decimals import magnitude, number_text
from certify.problem.statement import Condition

TABLE_DIGITS = 6  # of each number in a table


def orbits(atoms: Sequence[Atom], symmetries: Symmetries) -> tuple[list[list[Atom]], Symmetries]:
    """Return the orbits of the atoms, and the symmetries that generate them. Each of those permutes the atoms."""
    index = {atom: i for i, atom in enumerate(atoms)}
    orbit_of, used = [[i] for i in range(len(atoms))], []
    for symmetry in symmetries:
        images = [index.get(Atom(symmetry(a.point), a.sign * symmetry.sign, a.weight), -1) for a in atoms]
        if -1 in images or all(orbit_of[i] is orbit_of[j] for i, j in enumerate(images)):
            continue
        used.append(symmetry)
        for i, j in enumerate(images):
            small, large = sorted((orbit_of[i], orbit_of[j]), key=len)
            if small is not large:
                large += small
                for member in small:
                    orbit_of[member] = large
    return [[atoms[i] for i in orbit] for orbit in {id(orbit): orbit for orbit in orbit_of}.values()], used


class SignatureTable:
    """Rows of sign, coordinates and weight, and the atom of each, rounded to TABLE_DIGITS past those that all share.

    If they are too many, in two or more variables, a row stands for an orbit under `symmetries` and ends with its size.
    It shows the point with the fewest negative coordinates. In one variable the atoms keep their order. If the error
    has several expressions, a row is `numbered`: after the weight it has that of its own, from 1.
    """

    def __init__(
        self, atoms: Sequence[Atom], layout: Layout, exact: bool, most_rows: int, numbered: bool = False
    ) -> None:
        self.numbered = numbered
        several = any(len(atom.point) > 1 for atom in atoms)
        groups, self.symmetries = orbits(atoms, layout.symmetries if len(atoms) > most_rows and several else ())
        coordinates = _rounding([atom.point for atom in atoms], None if exact else layout.box)
        shown = (max(group, key=lambda a: (sum(x >= 0 for x in a.point), a.sign, a.point)) for group in groups)
        sizes = dict(zip(shown, map(len, groups)))
        self.atoms = sorted(sizes, key=lambda atom: several and atom.sign < 0)
        self.rows = []
        for atom in self.atoms:
            row = ["-+"[atom.sign > 0], *coordinates(atom.point), number_text(atom.weight, TABLE_DIGITS)]
            self.rows.append(row + [str(atom.expression + 1)] * numbered + [str(sizes[atom])] * bool(self.symmetries))


def binding_places(finding: Finding, most: int) -> Iterator[tuple[Condition, str | None]]:
    """Yield each condition that binds, with its first few points, unless it names them itself, as p(0) = 1 does."""
    for index, bindings in groupby(finding.active, lambda binding: binding.condition):
        condition, points = finding.problem.conditions[index], [binding.point for binding in bindings]
        yield condition, None if condition.is_pointwise else _points_text(points, finding.proved.layout, most)


def sign_changes_text(finding: Finding, most: int) -> str:
    """Return the first few points at which the error changes sign. The text is empty if there are none."""
    return _points_text([(x,) for x in finding.sign_changes], finding.proved.layout, most)


def _points_text(points: Sequence[Point], layout: Layout, most: int) -> str:
    """Return the first few points, rounded, with "..." if more follow."""
    coordinates = _rounding([*points, *zip(*layout.box or ())], layout.box)
    texts = (", ".join(coordinates(point)) for point in points)
    listed = list(dict.fromkeys(f"({text})" if len(points[0]) > 1 else text for text in texts))
    return ", ".join(listed[:most] + ["..."] * (len(listed) > most))


def _rounding(points: Sequence[Point], box: Box | None) -> Callable[[Point], list[str]]:
    """Return a function that writes a point, with enough digits to tell it from the others, and with 0 for noise."""
    spans = [(max(map(abs, column)), max(column) - min(column)) for column in zip(*points)]
    shared = max((magnitude(size / span) for size, span in spans if span and size > span), default=0)
    gaps = rounding_gaps(points, box)
    return lambda point: [number_text(x * (abs(x) > gap), TABLE_DIGITS + shared) for x, gap in zip(point, gaps)]


def _symmetry_text(symmetry: SignedPermutation, variables: Sequence[str]) -> str:
    """Return what the map moves, such as "x <-> y" or "z -> -z"."""
    images = ["-" * (s < 0) + variables[j] for j, s in zip(symmetry.sources, symmetry.signs)]
    before, after = zip(*((x, image) for x, image in zip(variables, images) if x != image))
    if len(before) == 1:
        return f"{before[0]} -> {after[0]}"
    if len(before) == 2 and before == after[::-1]:
        return " <-> ".join(before)
    return f"({', '.join(before)}) -> ({', '.join(after)})"


def symmetries_text(symmetries: Symmetries, variables: Sequence[str], quote: str = "") -> str:
    """Return the maps as a phrase, each between the quotes. Those that reverse the sign come last, and say so."""
    keeping, reversing = (
        ", ".join(quote + _symmetry_text(each, variables) + quote for each in symmetries if each.sign == sign)
        for sign in (1, -1)
    )
    if keeping and reversing:
        return f"{keeping} and, with a change of sign, {reversing}"
    return keeping or f"{reversing}, with a change of sign"


def place_text(location: Location, variables: Sequence[str], quote: str = "") -> str:
    """Return the place in words, with any formula between the quotes."""
    total = " + ".join(variables if len(variables) <= 4 else (variables[0], "...", variables[-1]))
    sphere, face = ("circle", "edge") if len(variables) == 2 else ("sphere", "face")
    names = {"sphere": f"the {sphere}", "face": f"the {face} {quote}{total} = 1{quote}", "boundary": "the boundary"}
    return (names | {"rows": "the rows of the table"}).get(location.place, "the zero sets of the constraints")
