"""A set before it is put in normal form: a list of inequalities, or a union of such lists."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from flint import fmpq_mpoly

from certify.problem.budget import within
from certify.problem.constants import sign, value_at
from certify.problem.expression import Expression, expanded, rational_value
from certify.problem.statement import Piece
from certify.reading import limits


@dataclass(frozen=True)
class SignConstraint:
    """g >= 0, or g > 0. Of what is typed, only the conditions of SymPy's Piecewise can be strict."""

    g: Expression
    is_strict: bool = False


Union = list[list[SignConstraint]]


def intersection(first: Union, second: Union) -> Union:
    """Return the intersection of two unions, or raise Rejected past a limit."""
    within(len(first) * len(second), limits.PIECES, "pieces")
    count = len(second) * sum(map(len, first)) + len(first) * sum(map(len, second))
    within(count, limits.CONSTRAINTS, "constraints in all")
    return [one + other for one in first for other in second]


def constraints_of(piece: Piece) -> list[SignConstraint]:
    return [SignConstraint(g) for g in piece.constraints]


def holds_at(constraints: Iterable[SignConstraint], point: Sequence[Expression]) -> bool:
    """Return whether a point of expanded constants meets the constraints."""
    numbers = [x for x in map(rational_value, point) if x is not None]

    def value(g: Expression) -> Expression:
        if isinstance(g, fmpq_mpoly) and len(numbers) == len(point):
            return g.context().constant(g(*numbers))
        return value_at(expanded(g), point)

    return all(sign(value(c.g)) >= c.is_strict for c in constraints)


def contains(pieces: Iterable[Piece], point: Sequence[Expression]) -> bool:
    """Return whether a point of expanded constants lies in one of the pieces."""
    return any(holds_at(constraints_of(piece), point) for piece in pieces)
