"""Intersections of inequalities as pieces in normal form, and what can be shown exactly about their points."""

from collections.abc import Iterable, Sequence

from flint import fmpq_mpoly

from certify.errors import Rejected
from certify.problem.constants import compare, sign, value_at
from certify.problem.domains import normal_piece
from certify.problem.expression import (
    Call,
    Expression,
    add,
    calls_in,
    expanded,
    flattened,
    rational_value,
    subtract,
)
from certify.problem.intervals import Segment, segments
from certify.problem.statement import Piece
from certify.problem.writing import expression_text
from certify.reading.geometry.coefficients import degree_of, scaled
from certify.reading.geometry.kinks import Bound
from certify.reading.geometry.polyhedra import is_linear, trial_point


def piece_of(bounds: Iterable[Bound]) -> Piece | None:
    """Return the piece in normal form, with strict bounds closed, or None if a constant bound is false."""
    constraints = [b.g if isinstance(b.g, fmpq_mpoly) else scaled(flattened(b.g)) for b in bounds]
    rational = normal_piece(g for g in constraints if isinstance(g, fmpq_mpoly))
    calls = [g for g in constraints if isinstance(g, Call)]
    if rational is None or any(g.is_constant() and sign(expanded(g)) < 0 for g in calls):
        return None
    others = {expression_text(g): g for g in calls if not g.is_constant()}
    opposite = {text: expression_text(scaled(-g)) for text, g in others.items()}
    return Piece(
        (*rational.inequalities, *(g for text, g in others.items() if opposite[text] not in others)),
        (*rational.equations, *(g for text, g in others.items() if opposite[text] in others and text > opposite[text])),
    )


def identity(piece: Piece) -> tuple[frozenset[str], frozenset[str]]:
    """Return a value that two pieces in normal form share exactly when they have the same constraints."""
    inequalities, equations = (
        frozenset(str(g) if isinstance(g, fmpq_mpoly) else expression_text(g) for g in kind)
        for kind in (piece.inequalities, piece.equations)
    )
    return inequalities, equations


def bounds_of(piece: Piece) -> list[Bound]:
    """Return the piece's constraints as bounds."""
    return [Bound(g) for g in piece.constraints]


def holds_at(bounds: Iterable[Bound], point: Sequence[Expression]) -> bool:
    """Return whether a point of expanded constants meets the bounds."""
    numbers = [x for x in map(rational_value, point) if x is not None]

    def value(g: Expression) -> Expression:
        if isinstance(g, fmpq_mpoly) and len(numbers) == len(point):
            return g.context().constant(g(*numbers))
        return value_at(expanded(g), point)

    return all(sign(value(b.g)) >= b.is_strict for b in bounds)


def closure(bounds: Sequence[Bound]) -> list[Piece]:
    """Return pieces whose union is the closed set, less what is shown to hold no point that meets the strict bounds.

    In one variable they are plain intervals, where that needs no new root.
    """
    piece = piece_of(bounds)
    if piece is None or not piece.constraints:
        return [] if piece is None else [piece]
    context = piece.constraints[0].context()
    if context.nvars() == 1 and (found := segments_of([piece])) is not None:
        kept = [(a, b) for a, b in found if compare(a, b) or holds_at(bounds, [a])]
        if len(kept) < len(found) or all(c.name != "rootof" for ends in kept for x in ends for c in calls_in(x)):
            ends = ([_from_end(a, 1, piece), _from_end(b, -1, piece)] for a, b in kept)
            return [interval for interval in map(piece_of, ends) if interval]
    flat = (piece_of([Bound(b.g), Bound(-b.g)]) for b in bounds if b.is_strict)
    if any(own and own.equations and own.equations[0] in piece.equations for own in flat):
        return []
    if trial_point(bounds, context.nvars()) is None:
        return []
    if any(b.is_strict for b in bounds) and not all(map(is_linear, bounds)):
        from certify.reading.geometry.decision import point_outside

        return [] if point_outside(bounds, (), context.nvars()).is_refuted else [piece]
    return [piece]


def _from_end(end: Expression, side: int, piece: Piece) -> Bound:
    """Return the half-line on one side of an end: if that is irrational, by the linear constraint that gave it."""
    context = end.context()
    for g in piece.constraints if isinstance(end, Call) else ():
        if degree_of(g) == 1 and sign(value_at(expanded(g), [end])) == 0:
            return Bound(g if holds_at([Bound(g)], [add(end, context.constant(side))]) else -g)
    return Bound(subtract(context.gen(0), end) if side > 0 else subtract(end, context.gen(0)))


def segments_of(pieces: Sequence[Piece]) -> list[Segment] | None:
    """Return a set of the line as intervals, or None if it is unbounded or its ends cannot be written."""
    try:
        return segments(pieces) if pieces else []
    except Rejected:
        return None
