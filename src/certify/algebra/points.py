"""A point with real algebraic coordinates."""

from dataclasses import dataclass

from flint import fmpq, fmpq_poly

from certify.checker.theorem import Root
from certify.problem.statement import Point


@dataclass(frozen=True)
class AlgebraicPoint:
    """Coordinates that are polynomials in one root. `values` approximates them, and is exact if there is no root."""

    coordinates: tuple[fmpq_poly, ...]
    root: Root | None
    values: Point

    @staticmethod
    def at(point: tuple[fmpq, ...]) -> "AlgebraicPoint":
        return AlgebraicPoint(tuple(fmpq_poly([x]) for x in point), None, point)
