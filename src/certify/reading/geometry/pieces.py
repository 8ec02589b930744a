"""Lists of inequalities as pieces in normal form, less those that are shown to be empty."""

from collections.abc import Iterable, Sequence

from flint import fmpq_mpoly

from certify.errors import Rejected
from certify.problem.constants import compare, sign, value_at
from certify.problem.domains import normal_piece
from certify.problem.expression import Call, Expression, add, calls_in, expanded, flattened, subtract
from certify.problem.intervals import Segment, segments
from certify.problem.statement import Piece
from certify.problem.writing import expression_text
from certify.reading.geometry.coefficients import degree_of, scaled
from certify.reading.geometry.constraints import SignConstraint, holds_at

# Elimination can square the number of inequalities. Those past this many are dropped, which only enlarges the set.
MOST_ROWS = 200


def piece_of(constraints: Iterable[SignConstraint]) -> Piece | None:
    """Return the piece in normal form, with >= for >, or None if a constant inequality is false."""
    sides = [c.g if isinstance(c.g, fmpq_mpoly) else scaled(flattened(c.g)) for c in constraints]
    rational = normal_piece(g for g in sides if isinstance(g, fmpq_mpoly))
    calls = [g for g in sides if isinstance(g, Call)]
    if rational is None or any(g.is_constant() and sign(expanded(g)) < 0 for g in calls):
        return None
    others = {expression_text(g): g for g in calls if not g.is_constant()}
    opposite = {text: expression_text(scaled(-g)) for text, g in others.items()}
    inequalities = [g for text, g in others.items() if opposite[text] not in others]
    equations = [g for text, g in others.items() if opposite[text] in others and text > opposite[text]]
    return Piece((*rational.inequalities, *inequalities), (*rational.equations, *equations))


def closure(constraints: Sequence[SignConstraint]) -> list[Piece]:
    """Return the set, with >= for >, as pieces. A part is dropped if no point of it meets the strict inequalities.

    So x > 0, x <= 0 gives none, and not the point 0. In one variable the pieces are intervals, unless their ends would
    need `rootof`. The result may be more than the set's closure: `case_closure` decides that.
    """
    piece = piece_of(constraints)
    if piece is None or not piece.constraints:
        return [] if piece is None else [piece]
    context = piece.constraints[0].context()
    if context.nvars() == 1 and (found := segments_of([piece])) is not None:
        kept = [(a, b) for a, b in found if compare(a, b) or holds_at(constraints, [a])]
        if len(kept) < len(found) or all(u.name != "rootof" for ends in kept for x in ends for u in calls_in(x)):
            ends = ([_half_line(a, 1, piece), _half_line(b, -1, piece)] for a, b in kept)
            return [interval for interval in map(piece_of, ends) if interval]
    boundaries = (piece_of([SignConstraint(c.g), SignConstraint(-c.g)]) for c in constraints if c.is_strict)
    if any(edge and edge.equations and edge.equations[0] in piece.equations for edge in boundaries):
        return []
    if are_contradictory(constraints, context.nvars()):
        return []
    if any(c.is_strict for c in constraints) and not all(map(_is_linear, constraints)):
        from certify.reading.geometry.decision import point_outside

        return [] if point_outside(constraints, (), context.nvars()).is_empty else [piece]
    return [piece]


def _half_line(end: Expression, side: int, piece: Piece) -> SignConstraint:
    """Return side * (x - end) >= 0. For an irrational end, that is the piece's own linear constraint if it has one."""
    context = end.context()
    for g in piece.constraints if isinstance(end, Call) else ():
        if degree_of(g) == 1 and sign(value_at(expanded(g), [end])) == 0:
            return SignConstraint(g if holds_at([SignConstraint(g)], [add(end, context.constant(side))]) else -g)
    return SignConstraint(subtract(context.gen(0), end) if side > 0 else subtract(end, context.gen(0)))


def segments_of(pieces: Sequence[Piece]) -> list[Segment] | None:
    """Return a set of the line as intervals, or None if it is unbounded or its ends cannot be written."""
    try:
        return segments(pieces) if pieces else []
    except Rejected:
        return None


def _is_linear(constraint: SignConstraint) -> bool:
    return isinstance(constraint.g, fmpq_mpoly) and constraint.g.total_degree() <= 1


def are_contradictory(constraints: Iterable[SignConstraint], d: int) -> bool:
    """Return True only if no point in d variables meets the constraints. Only the linear ones are used.

    This is Fourier-Motzkin elimination, which spares the start of Z3.
    """
    monomials = [tuple(int(i == j) for i in range(d)) for j in range(-1, d)]
    linear = [(c.g, c.is_strict) for c in constraints if isinstance(c.g, fmpq_mpoly) and _is_linear(c)]
    # The row (c, is_strict) says that c[0] + c[1] x_1 + ... + c[k] x_k is >= 0, or > 0.
    rows = [(tuple(g[monomial] for monomial in monomials), is_strict) for g, is_strict in linear]
    for k in range(d, 0, -1):
        rows = list(dict.fromkeys(rows))[:MOST_ROWS]
        # x_k is at least each of the lower bounds, and at most each of the upper ones.
        lower, upper = ([([-a / c[k] for a in c[:k]], s) for c, s in rows if side * c[k] > 0] for side in (1, -1))
        rows = [(c[:k], is_strict) for c, is_strict in rows if c[k] == 0]
        rows += [(tuple(b - a for a, b in zip(low, high)), s or t) for low, s in lower for high, t in upper]
    return any(c < 0 or (c == 0 and is_strict) for (c,), is_strict in rows)
