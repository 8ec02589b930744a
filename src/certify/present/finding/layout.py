"""The symmetries of f - p, and a box for the domain. They arrange what is shown, and no claim rests on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from certify.errors import Rejected
from certify.present.values.constants import point_value
from certify.present.values.expressions import box_sides
from certify.problem.budget import budget
from certify.problem.intervals import segments
from certify.problem.statement import Problem

# Irrational ends are rounded to so many digits, which tell them apart however far the domain is likely to be from 0.
END_DIGITS = 60

Point = tuple[Fraction, ...]
Box = tuple[tuple[Fraction, Fraction], ...]


@dataclass(frozen=True)
class SignedPermutation:
    """The map whose coordinate i is signs[i] * x[sources[i]]. It multiplies f - p by `sign`."""

    sources: tuple[int, ...]
    signs: tuple[int, ...]
    sign: int

    @classmethod
    def read(cls, entry: dict[str, Any], variables: Sequence[str]) -> "SignedPermutation":
        """Return a symmetry of a certificate, such as {"map": ["y", "-x"], "sign": 1}."""
        sources = tuple(variables.index(name.removeprefix("-")) for name in entry["map"])
        return cls(sources, tuple(-1 if name.startswith("-") else 1 for name in entry["map"]), entry["sign"])

    def __call__(self, point: Point) -> Point:
        return tuple(s * point[j] for j, s in zip(self.sources, self.signs))


@dataclass(frozen=True)
class Layout:
    """Unless the box is known to hold the domain, it only gives a scale. It is None if nothing suggests one."""

    symmetries: tuple[SignedPermutation, ...]
    box: Box | None
    holds_domain: bool = False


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
    return hull([point_value(corner, END_DIGITS) for corner in corners])


def hull(points: list[Point]) -> Box | None:
    """Return the least box around the points, if there are any."""
    return tuple((min(column), max(column)) for column in zip(*points)) or None


def symmetric_hull(points: list[Point], symmetries: Sequence[SignedPermutation]) -> Box | None:
    """Return the least box around the points that the symmetries map to itself."""
    box = None
    while box != (box := hull(points)):
        points = list(zip(*box or ()))
        points += [symmetry(point) for symmetry in symmetries for point in points]
    return box


def unit_cube(d: int) -> Box:
    """Return [-1, 1]^d."""
    return ((Fraction(-1), Fraction(1)),) * d
