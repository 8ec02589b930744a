"""Balls around the values of expanded expressions. One is returned only where the expression is proved defined."""

import math
from collections.abc import Callable, Sequence

from flint import arb, arb_mat, arb_poly, ctx, fmpq, fmpq_mpoly

from certify.errors import Rejected
from certify.problem.budget import multiplication_time, spend, within
from certify.problem.expression import Call, Expression, folded, rational_value

# An elementary function costs about this many products.
FUNCTION_COST = 200
# The interval of a `rootof` is cut into about so many parts at most, to show that the slope has no zero there.
MAX_PARTS = 1000
MAX_BINARY_EXPONENT = 2**20


class Unclear(Exception):
    """The balls are too wide to show that the expression is defined, if it is."""


def enclose(u: Expression, point: Sequence[arb] = ()) -> arb:
    """Return a ball that holds the value at every point of the balls, at the working precision, or raise Unclear."""
    return enclosing(point)(u)


def enclosing(point: Sequence[arb] = ()) -> Callable[[Expression], arb]:
    """Return `enclose` for one point and one precision, which shares its work between expressions."""
    product = 200 + multiplication_time(ctx.prec, ctx.prec)

    def leaf(g: fmpq_mpoly) -> arb:
        if (number := rational_value(g)) is not None:
            return arb(number)
        spend(len(g) * 10 * product)
        terms = (
            math.prod((_power(point[i], int(k)) for i, k in enumerate(e) if k), start=arb(c)) for e, c in g.terms()
        )
        return sum(terms, arb(0))

    def node(part: Call, arguments: list[arb]) -> arb:
        spend(product * (len(arguments) if part.name in "+*/" else FUNCTION_COST + len(arguments) ** 2))
        if not (ball := apply(part, arguments)).is_finite():
            raise Unclear
        return ball

    return folded(leaf, node)


def _power(x: arb, n: int) -> arb:
    """Return x^n by products, as Arb's power has no value at a ball that holds 0."""
    if n <= 1:
        return x if n else arb(1)
    half = _power(x, n // 2)
    return half * half * x if n % 2 else half * half


def ball_sign(ball: arb) -> int:
    """Return 1 or -1 if every point of the ball has that sign, else 0."""
    return 1 if ball > 0 else -1 if ball < 0 else 0


def midpoint(ball: arb) -> fmpq:
    """Return the exact midpoint. FLINT would end the process if that did not fit in memory."""
    within(abs(int(ball.mid().man_exp()[1])), MAX_BINARY_EXPONENT, "on the binary exponent of a number")
    return ball.mid().fmpq()


def cancelling(free: list[list[arb]], given: list[tuple[arb, list[arb]]], at: Sequence[int]) -> list[arb] | None:
    """Enclose weights for the free rows that cancel the given weighted rows `at` these places, or return None.

    Balls are returned only if they prove that the weights exist.
    """
    n, rest = len(at), [-sum((weight * row[k] for weight, row in given), arb(0)) for k in at]
    try:
        return arb_mat(n, n, [row[k] for k in at for row in free]).solve(arb_mat(n, 1, rest)).entries()
    except ZeroDivisionError:
        return None


def apply(part: Call, arguments: Sequence[arb]) -> arb:
    """Return a ball around the call, given balls around its arguments, or raise Unclear."""
    match part.name, arguments:
        case "+", _:
            return sum(arguments, arb(0))
        case "*", _:
            return math.prod(arguments, start=arb(1))
        case "/", [u, v] if v > 0 or v < 0:
            return u / v
        case "^", [u, _] if not part.is_root:
            return _power(u, int(part.exponent.p))
        case "^", [u, _] if u > 0:
            return _power(u.root(int(part.exponent.q)), int(part.exponent.p))
        case "abs", [u]:
            return abs(u)
        case "sign", [u] if ball_sign(u):
            return arb(ball_sign(u))
        case "pi", _:
            return arb.pi()
        case "rootof", [a, b, *coefficients]:
            return _root(arb_poly([*coefficients, arb(1)]), a, b)
        case _, [u] if (function := part.elementary) and all(u > a if s > 0 else u < a for s, a in function.ends):
            if u.is_finite() and (function.limit is None or abs(u) <= function.limit):
                return function.ball(u)
            if function.limit and abs(u) > function.limit:  # Otherwise the ball is too wide to tell.
                raise Rejected(f"past the limit of {function.limit} on the argument of a function")
    raise Unclear


def _bracket(q: arb_poly, slope: arb_poly, a: arb, b: arb) -> arb:
    """Return a ball around the one root of q in [a, b]. Balls on which q' is not 0 must cover [a, b]."""
    pending, found = [(a, b)] if a < b and q(a) * q(b) < 0 else [], None
    for tried, (low, high) in enumerate(pending):
        spend(4 * len(q) * multiplication_time(ctx.prec, ctx.prec))
        if not slope(ball := low.union(high)).contains(0):
            found = ball if q(low) * q(high) < 0 else found
        elif tried < MAX_PARTS:
            # The cut differs at each precision, as it may hit the root.
            cut = (low + (high - low) * ctx.prec / (2 * ctx.prec + 1)).mid()
            pending += [(low, cut), (cut, high)]
        else:
            raise Unclear
    if found is None:
        raise Unclear
    return found


def _root(q: arb_poly, a: arb, b: arb) -> arb:
    """Return the one root of q between a and b, by Newton's method on balls, each of which holds it."""
    slope = q.derivative()
    ball = _bracket(q, slope, a, b)
    while True:
        spend(4 * len(q) * multiplication_time(ctx.prec, ctx.prec))
        better = ball.intersection(ball.mid() - q(ball.mid()) / slope(ball))
        if not better.rad() < ball.rad() * 0.9:
            return ball
        ball = better
