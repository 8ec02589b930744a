"""What an accepted certificate shows of the problem's shape: the symmetries of f - p, and a box for the domain."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from certify.checker import text
from certify.checker.theorem import Theorem
from certify.errors import Rejected
from certify.present.values.expressions import box_sides
from certify.present.values.numbers import constant_value
from certify.present.values.reals import fraction
from certify.problem.budget import budget
from certify.problem.intervals import segments
from certify.problem.statement import Problem

# Irrational ends are rounded to so many digits, which tell them apart however far the domain is likely to be from 0.
END_DIGITS = 60

Point = tuple[Fraction, ...]
Box = tuple[tuple[Fraction, Fraction], ...]


@dataclass(frozen=True)
class Mirroring:
    """The map whose coordinate i is signs[i] * x[sources[i]]. It multiplies f - p by `sign`."""

    sources: tuple[int, ...]
    signs: tuple[int, ...]
    sign: int

    def __call__(self, point: Point) -> Point:
        return tuple(s * point[j] for j, s in zip(self.sources, self.signs))


@dataclass(frozen=True)
class Layout:
    """The box gives the scale of what is shown, and no claim rests on it. It is None if nothing suggests one."""

    symmetries: tuple[Mirroring, ...]
    box: Box | None


def read_layout(certificate: bytes, theorem: Theorem) -> Layout:
    """Return the layout of a certificate that the checker has accepted.

    The box is the domain's own where the statement gives it. Otherwise it is that of a version 1 upper proof, or the
    least one around the points of a version 2 lower proof.
    """
    document, variables = text.document(certificate), theorem.problem.variables
    symmetries = tuple(
        Mirroring(
            tuple(variables.index(name.removeprefix("-")) for name in entry["map"]),
            tuple(-1 if name.startswith("-") else 1 for name in entry["map"]),
            entry["sign"],
        )
        for entry in document.get("symmetries", ())
    )
    if (box := stated_box(theorem.problem)) is None and document["version"] == 1 and document["upper"]:
        box = _box_of_cells(document["upper"]["cells"], symmetries)
    points = (contact.point for contact in theorem.contacts if contact.role == "error")
    return Layout(symmetries, box or _hull([tuple(constant_value(x, END_DIGITS) for x in point) for point in points]))


def stated_box(problem: Problem) -> Box | None:
    """Return the least box around a union of boxes, or around a bounded set in one variable."""
    boxes = [box_sides(piece, len(problem.variables)) for piece in problem.domain]
    if not all(boxes) and len(problem.variables) == 1:
        try:
            with budget(0):
                boxes = [[side] for side in segments(problem.domain)]
        except Rejected:
            return None
    if not all(boxes):
        return None
    corners = (corner for sides in boxes for corner in zip(*sides or ()))
    return _hull([tuple(constant_value(x, END_DIGITS) for x in corner) for corner in corners])


def _hull(points: list[Point]) -> Box | None:
    return tuple((min(column), max(column)) for column in zip(*points)) or None


def _box_of_cells(cells: list[dict[str, Any]], symmetries: tuple[Mirroring, ...]) -> Box | None:
    """The images of the cells cover the domain, so the least box that holds their corners and is symmetric does too."""
    corners = [tuple(fraction(text.rational(end)) for end in corner) for cell in cells for corner in zip(*cell["box"])]
    box = None
    while box != (box := _hull(corners)):
        corners = list(zip(*box or ()))
        corners += [symmetry(corner) for symmetry in symmetries for corner in corners]
    return box
