"""The rows of a table: those that lie in a set or a cell, and the values and the signs of expressions at them."""

import gc
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from operator import itemgetter, mul

from flint import arb, arb_poly, ctx, fmpq_mpoly

from certify.problem.balls import FUNCTION_COST, Unclear, apply, ball_sign
from certify.problem.budget import coefficient_bits, multiplication_time, spend
from certify.problem.constants import ball_of, compare, sign, value_at
from certify.problem.expression import Call, Expression, expanded, folded
from certify.problem.statement import Exponent, Piece, Point

# The variable that stands for f in a requirement on a table. It follows those of the problem, as in a row.
F = "_f"
# So many rows are taken at once.
BATCH = 500

Rows = Sequence[Point]


def balls_at(expressions: Sequence[Expression], rows: Rows) -> Iterator[tuple[arb, ...]]:
    """Yield balls around the expanded expressions at each row. One is finite only if its expression is defined."""
    for start in range(0, len(rows), BATCH):
        yield from zip(*map(_enclosing(rows[start : start + BATCH]), expressions))
        gc.collect(0)  # The batch's balls hang on recursive functions, and Python does not count balls as garbage.


def signs_at(expressions: Sequence[Expression], rows: Rows) -> Iterator[list[int]]:
    """Yield the exact signs at each row, or raise Undefined."""
    for row, balls in zip(rows, balls_at(expressions, rows)):
        yield [ball_sign(ball) or _exact_sign(u, row) for u, ball in zip(expressions, balls)]


def _exact_sign(u: Expression, row: Point) -> int:
    point = row[: u.context().nvars()]
    if not isinstance(u, fmpq_mpoly):
        return sign(value_at(u, list(map(u.context().constant, point))))
    bits = coefficient_bits(u) + max(0, int(u.total_degree())) * max(x.height_bits() for x in point)
    spend(len(u) * multiplication_time(bits, bits), 1, bits)
    return ((value := u(*point)) > 0) - (value < 0)


def _enclosing(rows: Rows) -> Callable[[Expression], list[arb]]:
    """Return the function that gives an expression's ball at each row. FLINT's polynomials serve as vectors."""
    columns, cost = [list(map(arb, column)) for column in zip(*rows)], 300 + multiplication_time(ctx.prec, ctx.prec)

    @cache
    def monomial(k: Exponent) -> list[arb]:
        spend(len(rows) * cost, monomial.cache_info().currsize * len(rows), ctx.prec)
        if (i := next((i for i, n in enumerate(k) if n), None)) is None:
            return [arb(1)] * len(rows)
        return list(map(mul, monomial((*k[:i], k[i] - 1, *k[i + 1 :])), columns[i]))

    def leaf(g: fmpq_mpoly) -> list[arb]:
        spend(len(g) * len(rows) * cost)
        total = sum((arb_poly(monomial(tuple(k))) * arb(c) for k, c in g.terms()), arb_poly())
        return [total[i] for i in range(len(rows))]

    def node(part: Call, arguments: list[list[arb]]) -> list[arb]:
        spend(len(rows) * cost * (5 + len(arguments) if part.name in "+*/" else FUNCTION_COST))
        return [ball_of(part)] * len(rows) if part.is_constant() else [_applied(part, at) for at in zip(*arguments)]

    return folded(leaf, node)


def _applied(part: Call, arguments: Sequence[arb]) -> arb:
    with suppress(Unclear):
        if all(ball.is_finite() for ball in arguments):
            return apply(part, arguments)
    return arb.nan()


def rows_in(pieces: Sequence[Piece], rows: Rows) -> Rows:
    """Return the rows whose points lie in the union of the pieces."""
    if not all(piece.constraints for piece in pieces):
        return rows
    signs = (signs_at([expanded(g) for g in piece.constraints], rows) for piece in pieces)
    return [row for row, *found in zip(rows, *signs) if any(min(each) >= 0 for each in found)]


def rows_by_cell(rows: Rows, knots: Sequence[Sequence[Expression]]) -> list[Rows]:
    """Return the rows in each closed cell, in the order of the cells. A row on a knot lies in those on both sides."""
    groups = [rows]
    for i, of_variable in enumerate(knots):
        groups = [part for group in groups for part in _between(group, i, of_variable)] if of_variable else groups
    return groups


def _between(rows: Rows, i: int, knots: Sequence[Expression]) -> list[Rows]:
    spend(20_000 * len(rows))
    ordered, constant = sorted(rows, key=itemgetter(i)), knots[0].context().constant

    def place(search: Callable[..., int], knot: Expression) -> int:
        return search(ordered, 0, key=lambda row: compare(constant(row[i]), knot))

    starts, ends = ([place(search, knot) for knot in knots] for search in (bisect_left, bisect_right))
    return [ordered[start:end] for start, end in zip([0, *starts], [*ends, len(rows)])]
