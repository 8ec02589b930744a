"""Propose points of a piece at which an expression is highest. Nothing here is trusted."""

import math
import random
from collections.abc import Callable, Iterator, Sequence

from flint import arb, ctx, fmpq, fmpq_mpoly, fmpq_poly

from certify.checker.verdict.membership import nonzero_terms
from certify.errors import InputError, Rejected
from certify.problem.balls import Unclear, enclosing
from certify.problem.constants import ball_of, real_roots
from certify.problem.expression import Expression, add, expanded, rational_value, subtract
from certify.problem.intervals import segments
from certify.problem.statement import Piece, ring
from certify.problem.table import Rows
from certify.provers.table.constraints import failures

Constants = tuple[Expression, ...]

SAMPLES = 300  # points of a piece
TRIES = 10 * SAMPLES  # points of its box, from which those are drawn
GRID = 2**10  # A sample's coordinates are multiples of about this share of the box.
# The best few samples climb, by steps that are halved so many times.
CLIMBERS, HALVINGS = 3, 40
# Enough bits for the terms of a polynomial of the highest degree to cancel.
BITS = 1024


def samples(piece: Piece, variables: tuple[str, ...]) -> list[Constants]:
    """Return points that seem to lie in the piece, simple ones first. A piece that is not bounded has none."""
    if not variables:
        return [()]
    with ctx.workprec(BITS):
        try:
            found = _on_line(piece, variables) if len(variables) == 1 else _in_space(piece, variables)
            return [point for point, _ in zip(found, range(SAMPLES * (len(piece.constraints) + 1)))]
        except (InputError, Rejected):
            return []


def _on_line(piece: Piece, variables: tuple[str, ...]) -> Iterator[Constants]:
    """The points crowd towards the ends, as the peaks of a polynomial do."""
    for a, b in segments([piece]):
        yield from ((a,), (b,))
        low, high = ball_of(a), ball_of(b)
        shares = (fmpq(round(GRID**2 * math.sin(math.pi / 2 * k / SAMPLES) ** 2), GRID**2) for k in range(1, SAMPLES))
        if low < high:
            start, length = _simple(low, high - low), _simple(high - low, high - low)
            yield from ((ring(variables).constant(start + share * length),) for share in shares)


def _simple(x: arb, scale: arb) -> fmpq:
    """Return a short rational that is near to the number on this scale."""
    unit = fmpq(10) ** (int(scale.log_base(10).mid().floor().fmpq().p) - 9)
    return round(x.mid().fmpq() / unit) * unit


def _in_space(piece: Piece, variables: tuple[str, ...]) -> Iterator[Constants]:
    """Draw points of the box. With one equation, solve it for its last variable."""
    from certify.cells.bounding import bound

    context, generator = ring(variables), random.Random(0)
    rough = Piece(tuple(map(_rational, piece.inequalities)), tuple(map(_rational, piece.equations)))
    if len(rough.equations) > 1:
        return
    box, count = bound(rough, variables).box, 0
    for attempt in range(TRIES):
        grid = min(GRID, 2 ** (1 + attempt // 30))
        drawn = [a + (b - a) * fmpq(generator.randint(0, grid), grid) for a, b in box]
        point: Constants = tuple(map(context.constant, drawn))
        for candidate in _solved(rough.equations[0], drawn) if rough.equations else [point]:
            if _seems_inside(piece, candidate):
                count += 1
                yield candidate
        if count >= SAMPLES:
            return


def _rational(g: Expression) -> fmpq_mpoly:
    """Return a polynomial with its irrational coefficients rounded."""
    terms = nonzero_terms(expanded(g)).items()
    rounded = {e: rational_value(c) or _simple(ball_of(c), abs(ball_of(c))) for (e, _), c in terms}
    return g.context().from_dict(rounded)


def _solved(equation: fmpq_mpoly, drawn: Sequence[fmpq]) -> list[Constants]:
    context = equation.context()
    i = max((i for i, k in enumerate(equation.degrees()) if k > 0), default=0)
    q = {int(e[i]): c for e, c in equation.subs({j: x for j, x in enumerate(drawn) if j != i}).terms()}
    roots = real_roots(fmpq_poly([q.get(k, 0) for k in range(max(q) + 1)]), context) if any(q) else []
    return [tuple(root if j == i else context.constant(x) for j, x in enumerate(drawn)) for root in roots]


def _seems_inside(piece: Piece, point: Constants) -> bool:
    ball = enclosing(list(map(ball_of, point)))
    inequalities, equations = (map(ball, map(expanded, kind)) for kind in (piece.inequalities, piece.equations))
    return not any(g < 0 for g in inequalities) and all(h.contains(0) for h in equations)


def highest(u: Expression, piece: Piece, points: Sequence[Constants], level: fmpq) -> Iterator[Constants]:
    """Yield points at which an expanded expression seems to exceed the level: given ones, then those climbed to."""

    def height(point: Constants) -> fmpq | None:
        with ctx.workprec(max(ctx.prec, BITS)):
            try:
                return enclosing(list(map(ball_of, point)))(u).mid().fmpq() if _seems_inside(piece, point) else None
            except Unclear:
                return None

    ranked = sorted(((h, p) for p in points if (h := height(p)) is not None), key=lambda pair: -pair[0])
    yield from (point for h, point in ranked[:CLIMBERS] if h > level)
    if piece.equations or len(ranked) < 2:
        return
    spans = [[ball_of(x).mid().fmpq() for x in column] for column in zip(*(point for _, point in ranked))]
    steps = [_simple(arb(w), arb(w)) / 32 if (w := max(span) - min(span)) else w for span in spans]
    for start in ranked[:CLIMBERS]:
        reached, point = _climbed(height, *start, steps, level)
        if reached > level:
            yield point


def _climbed(
    height: Callable[[Constants], fmpq | None], best: fmpq, point: Constants, steps: Sequence[fmpq], level: fmpq
) -> tuple[fmpq, Constants]:
    """Step along each axis while that leads up, and halve the steps where it does not. Stop above the level."""
    halvings = moves = 0
    while halvings < HALVINGS and moves < 2 * HALVINGS and best <= level:
        offsets = [(i, side * step / 2**halvings) for i, step in enumerate(steps) for side in (1, -1)]
        nearby = [(*point[:i], add(point[i], point[i].context().constant(d)), *point[i + 1 :]) for i, d in offsets]
        if higher := [(h, p) for p in nearby if (h := height(p)) is not None and h > best]:
            (best, point), moves = max(higher, key=lambda pair: pair[0]), moves + 1
        else:
            halvings += 1
    return best, point


def highest_rows(u: Expression, rows: Rows, bound: fmpq) -> list[Constants]:
    """Return the row of a table at which an expression is highest, if it exceeds the bound there."""
    context = u.context()
    with ctx.workprec(max(ctx.prec, BITS)):
        failing = failures([subtract(context.constant(bound), u)], rows, 1)
    return [tuple(map(context.constant, row)) for _, row in failing]
