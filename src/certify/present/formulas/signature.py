"""The signature as a table for a reader: rounded, and with one point of each orbit if it is long."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from certify.present.finding.layout import Box, Layout, Mirroring, Point
from certify.present.finding.signature import rounding_gaps
from certify.present.location import Location
from certify.present.signature import Atom
from certify.present.values.decimals import magnitude, number_text


def orbits(atoms: Sequence[Atom], symmetries: Sequence[Mirroring]) -> tuple[list[list[Atom]], list[Mirroring]]:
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


@dataclass(frozen=True)
class Listing:
    """Rows of sign, coordinates and weight, and the atom of each.

    With symmetries, a row stands for its orbit, and ends with its size.
    """

    rows: list[list[str]]
    atoms: list[Atom]
    symmetries: list[Mirroring]


def listing(atoms: Sequence[Atom], layout: Layout, exact: bool, digits: int, most_rows: int) -> Listing:
    """Return the atoms rounded to the digits, past those that all points share, and by orbits if they are too many.

    In one variable they keep their order, and all have a row.
    """
    columns = list(zip(*(atom.point for atom in atoms)))
    groups, used = orbits(atoms, layout.symmetries if len(atoms) > most_rows and len(columns) > 1 else ())
    coordinates = _rounding([atom.point for atom in atoms], None if exact else layout.box, digits)
    sizes = {max(group, key=_preference): len(group) for group in groups}
    chosen = sorted(sizes, key=lambda atom: len(columns) > 1 and atom.sign < 0)

    def row(atom: Atom) -> list[str]:
        size = [str(sizes[atom])] * bool(used)
        return ["-+"[atom.sign > 0], *coordinates(atom.point), number_text(atom.weight, digits), *size]

    return Listing(list(map(row, chosen)), chosen, used)


def points_text(points: Sequence[Point], layout: Layout, digits: int, most: int) -> str:
    """Return the first few points, rounded, with "..." if more follow."""
    coordinates = _rounding([*points, *zip(*layout.box or ())], layout.box, digits)
    texts = (", ".join(coordinates(point)) for point in points)
    listed = list(dict.fromkeys(f"({text})" if len(points[0]) > 1 else text for text in texts))
    return ", ".join(listed[:most] + ["..."] * (len(listed) > most))


def _rounding(points: Sequence[Point], box: Box | None, digits: int) -> Callable[[Point], list[str]]:
    """Return what writes a point to the digits, past those that all share. Within rounding of 0 it writes 0."""
    spans = [(max(map(abs, column)), max(column) - min(column)) for column in zip(*points)]
    shared = max((magnitude(size / span) for size, span in spans if span and size > span), default=0)
    gaps = rounding_gaps(points, box)
    return lambda point: [number_text(x * (abs(x) > gap), digits + shared) for x, gap in zip(point, gaps)]


def _preference(atom: Atom) -> tuple[int, int, Point]:
    return sum(x >= 0 for x in atom.point), atom.sign, atom.point


def symmetry_text(symmetry: Mirroring, variables: Sequence[str]) -> str:
    """Return what the map moves, such as "x <-> y" or "z -> -z"."""
    images = ["-" * (s < 0) + variables[j] for j, s in zip(symmetry.sources, symmetry.signs)]
    before, after = zip(*((x, image) for x, image in zip(variables, images) if x != image))
    if len(before) == 1:
        return f"{before[0]} -> {after[0]}"
    if len(before) == 2 and before == after[::-1]:
        return " <-> ".join(before)
    return f"({', '.join(before)}) -> ({', '.join(after)})"


def symmetries_text(symmetries: Sequence[Mirroring], variables: Sequence[str], quote: str = "") -> str:
    """Return the maps as a phrase, each between the quotes. Those that reverse the sign come last, and say so."""
    keeping, reversing = (
        ", ".join(quote + symmetry_text(each, variables) + quote for each in symmetries if each.sign == sign)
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
    return names.get(location.place, "the zero sets of the constraints")


def location_text(location: Location, variables: Sequence[str]) -> str:
    """Return the location as a phrase, such as "10 points, all on the sphere (proved)"."""
    place = place_text(location, variables)
    count = f"{location.points} point{'s' * (location.points != 1)}"
    if location.elsewhere:
        how_many = "all" if location.elsewhere == location.points else f"{location.elsewhere} of them"
        return f"{count}, {how_many} {'interior' if location.place == 'boundary' else f'off {place}'}"
    if location.status == "not all there":
        return f"{count}, all on or next to {place} (not proved)"
    if location.status == "holds":
        return f"{count}, all on {place}" + (f" (holds to {location.digits} digits)" if location.digits else "")
    return f"{count}, all on {place} (proved)"
