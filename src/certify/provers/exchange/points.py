"""Exact points: those that long floats seem to stand for, the zeros of an expression, and their names in messages."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from flint import arb, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from certify.algebra.decimals import grid_below, nearest
from certify.algebra.dependence import simple_fraction
from certify.algebra.polynomials import written_degree
from certify.errors import Rejected
from certify.problem.constants import ball_of, compare, real_roots, series_at, sign, value_at
from certify.problem.expression import Call, Expression, divide, is_polynomial, multiply
from certify.problem.intervals import Segment, in_order, univariate
from certify.problem.writing import expression_text
from certify.provers.exchange.curves import chebyshev_points, crossings, curves, points_near
from certify.rounding.exact.relations import minimal_polynomial
from relax.precise import log10

# A kink or a forced zero is looked for among the algebraic numbers of these degrees.
DEGREES = (2, 4)
# Zeros are sought on a grid, which is refined until it has so many points for each turning point, or is the largest.
FIRST_GRID, MAX_GRID, POINTS_PER_TURN = 64, 2**13, 6
# A point is named exactly in a message if that takes at most so many characters.
SHORT_TEXT = 20


def simple_points(ball: arb, context: fmpq_mpoly_ctx) -> Iterator[Expression]:
    """Yield the fraction, the multiple of pi and the algebraic number of low degree that the ball seems to hold."""
    if (fraction := simple_fraction(ball)) is not None:
        yield context.constant(fraction)
    elif (fraction := simple_fraction(ball / arb.pi())) is not None:
        yield multiply(context.constant(fraction), Call("pi", (), context))
    elif polynomial := minimal_polynomial(ball.mid(), DEGREES, log10(ball / ball.rad())):
        yield from (x for x in real_roots(fmpq_poly(polynomial), context) if ball_of(x).overlaps(ball))


def zeros_between(u: Expression, a: Expression, b: Expression, digits: int, hints: Sequence[arb]) -> list[Segment]:
    """Return the zeros between a and b from left to right: (x, x) if x is exact, else a point either side."""
    ring = u.context()
    if isinstance(u, fmpq_mpoly):
        exact = [] if u.is_constant() else real_roots(univariate(u), ring)
    elif is_polynomial(u) and written_degree(u) <= 1:
        value, slope = series_at(u, ring.constant(0), 2)
        exact = [divide(-value, slope)] if sign(slope) else []
    else:
        low, high = ball_of(a), ball_of(b)
        grid = grid_below(high - low) / fmpq(10) ** digits
        close = points_near((low, high, *hints), low, high, digits // 2)
        return [_exact_or_bracketed(u, x, grid, digits) for x in _numeric_zeros(u, low, high, close, arb(grid))]
    return [(x, x) for x in in_order([x for x in exact if compare(a, x) < 0 < compare(b, x)])]


def _numeric_zeros(u: Expression, a: arb, b: arb, close: Sequence[arb], resolution: arb) -> list[arb]:
    """Return the sign changes of u, and the turning points at which it seems to be 0. The grid has the close points."""
    (curve,), count = curves([u]), FIRST_GRID
    while True:
        grid = sorted([*close, *chebyshev_points(a, b, count)])
        turns = [x for x, _ in crossings(curve, 1, grid, resolution / 1000)]
        if POINTS_PER_TURN * len(turns) < count or count >= MAX_GRID:
            break
        count *= 4
    multiple = [x for x in turns if abs(curve(x)[0]) < abs(curve(x)[2]) * resolution**2 or curve(x)[0].contains(0)]
    apart = sorted(x for x in (*grid, *turns) if not any(abs(x - y) < resolution for y in multiple))
    return sorted([*multiple, *(x for x, _ in crossings(curve, 0, apart, resolution / 1000))])


def _exact_or_bracketed(u: Expression, x: arb, grid: fmpq, digits: int) -> Segment:
    # A multiple zero is found to fewer digits.
    ring, radius = u.context(), max(abs(x).mid(), arb(grid).sqrt()) * arb(10) ** (-digits * 2 // 3)
    for guess in simple_points(arb(x, radius), ring):
        with suppress(Rejected):  # Some true zeros, as sin(pi/6) - 1/2, follow from no rule that the checker has.
            if sign(value_at(u, [guess])) == 0:
                return guess, guess
    return ring.constant(nearest(x, grid) - grid), ring.constant(nearest(x, grid) + grid)


def place_text(x: Expression) -> str:
    """Return "at x = 1/2", or "near x = 1.4142135624" for a point that is long to write."""
    name, text = x.context().names()[0], expression_text(x).replace("pi()", "pi")
    with ctx.workprec(128):
        return f"at {name} = {text}" if len(text) <= SHORT_TEXT else f"near {name} = {float(ball_of(x)):.11g}"
