"""What an accepted certificate shows of the problem's shape: the symmetries of f - p, and a box around the domain."""

from dataclasses import dataclass
from fractions import Fraction

from certify.checker import text
from certify.present.reals import fraction

Point = tuple[Fraction, ...]
Box = tuple[tuple[Fraction, Fraction], ...]


@dataclass(frozen=True)
class Symmetry:
    """The map whose coordinate i is signs[i] * x[sources[i]]. It multiplies f - p by `sign`."""

    sources: tuple[int, ...]
    signs: tuple[int, ...]
    sign: int

    def __call__(self, point: Point) -> Point:
        return tuple(s * point[j] for j, s in zip(self.sources, self.signs))


@dataclass(frozen=True)
class Layout:
    """The box is None if there is no upper proof."""

    symmetries: tuple[Symmetry, ...]
    box: Box | None


def read_layout(certificate: bytes) -> Layout:
    """Return the layout of a certificate that the checker has accepted."""
    document = text.document(certificate)
    variables = document["problem"]["variables"]
    symmetries = tuple(
        Symmetry(
            tuple(variables.index(name.removeprefix("-")) for name in entry["map"]),
            tuple(-1 if name.startswith("-") else 1 for name in entry["map"]),
            entry["sign"],
        )
        for entry in document["symmetries"]
    )
    if document["upper"] is None:
        return Layout(symmetries, None)
    # The images of the cells cover the domain, so the least box that holds their corners and is symmetric does too.
    corners = [
        tuple(fraction(text.rational(end)) for end in corner)
        for cell in document["upper"]["cells"]
        for corner in zip(*cell["box"])
    ]
    box = None
    while box != (box := tuple((min(column), max(column)) for column in zip(*corners))):
        corners = list(zip(*box))
        corners += [symmetry(corner) for symmetry in symmetries for corner in corners]
    return Layout(symmetries, box)
