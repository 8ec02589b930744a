"""Taylor series in ball arithmetic, of functions of t in [0, 1]. A referee of several variables can skip this.

Of Arb we assume only its general contract: the balls that come out hold the exact result for every choice of
numbers from the balls that go in. Whether a function is defined is decided here, and never left to Arb.
"""

import operator
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import reduce

from flint import arb, arb_poly, arb_series, ctx

from certify.problem import recurrences
from certify.problem.balls import FUNCTION_COST, Unclear, apply
from certify.problem.budget import multiplication_time, spend
from certify.problem.expression import Call
from certify.problem.products import Balls, ball_product, by_squaring


@dataclass(frozen=True)
class Series:
    """A smooth function: balls around its Taylor coefficients at 0, and around those at every t in [0, 1]."""

    at: arb_series
    over: arb_series

    def __neg__(self) -> "Series":
        return Series(-self.at, -self.over)


# What is known of a function on [0, 1]: all its coefficients, its series, or just a ball around its values.
Expansion = arb_poly | Series | arb


@contextmanager
def series_of(length: int, bits: int) -> Iterator[None]:
    """Work with so many terms, of so many bits. FLINT keeps both as global settings."""
    before, ctx.cap = ctx.cap, length
    try:
        with ctx.workprec(bits):
            yield
    finally:
        ctx.cap = before


def pay(products: int, length: int) -> None:
    """Pay for a step that takes so many products of balls, and builds so many."""
    spend(3000 + products * (40 + multiplication_time(ctx.prec, ctx.prec)), length, ctx.prec)


def composed(polynomial: arb_poly, start: arb, step: arb) -> arb_poly:
    """Return the polynomial at start + step * t."""
    n = len(polynomial)
    pay(2 * n if start.is_zero() else n * n // 2, n)
    return polynomial(arb_poly([start, step]))


def as_series(u: arb_poly) -> Series:
    """Return a polynomial in t as a series: its first Taylor coefficients at 0, and those on all of [0, 1]."""
    unit_interval = arb(0.5, 0.5)
    return Series(arb_series(u), arb_series(composed(u, unit_interval, arb(1))))


def terms(u: arb_poly | Series, count: int = 1) -> list[arb]:
    """Return balls c0, ..., cn such that for each t in [0, 1], u(t) = c0 + c1 t + ... + cn t^n for numbers in them.

    A polynomial has at least `count` of them.
    """
    if isinstance(u, arb_poly):
        return u.coeffs() + [arb(0)] * (count - len(u))
    n = min(u.at.prec, u.over.prec) - 1
    return [*(u.at[k] for k in range(n)), u.over[n]]


def lower_bound(coefficients: Sequence[arb]) -> arb:
    """Return a lower bound of the polynomial on [0, 1]. A ball that is not finite gives one that proves nothing."""
    spend(1000 * len(coefficients))
    bound = arb(0)
    for c in reversed(coefficients):
        bound = (c if bound >= 0 else c + bound).lower()
    return bound


def values(u: Expansion) -> arb:
    """Return a ball that holds the values on [0, 1]."""
    if isinstance(u, arb):
        return u
    coefficients = terms(u)
    ball = lower_bound(coefficients).union(-lower_bound([-c for c in coefficients]))
    return u.over[0] if isinstance(u, Series) and not ball.rad() < u.over[0].rad() else ball


def divided_by_t(u: arb_poly | Series, k: int) -> arb_poly | Series:
    """Return u / t^k, for a u whose first k coefficients are 0, and that has more than k.

    Coefficient j of the quotient at any t is a mean of coefficient j + k of u over [0, t].
    """
    if isinstance(u, arb_poly):
        return u.right_shift(k)
    return Series(*(arb_series([s[j] for j in range(k, s.prec)], prec=s.prec - k) for s in (u.at, u.over)))


def series_of_call(part: Call, arguments: Sequence[arb_series]) -> arb_series:
    """Return the series of a call that is not a constant, or raise Unclear unless it is analytic on the balls."""
    u, n = arguments[0], arguments[0].prec
    if part.name == "+":
        pay(0, n * len(arguments))
        return reduce(operator.add, arguments)
    if part.name == "*":
        return reduce(_product, arguments)
    if part.name == "^" and not part.is_root:
        return by_squaring(u, int(part.exponent.p), _product, arb_series([1]))
    pay(FUNCTION_COST + 2 * n * n, n)
    match part.name:
        case "/" if (v := arguments[1])[0] > 0 or v[0] < 0:
            return recurrences.quotient(u, v)
        case "^" if u[0] > 0:
            return recurrences.power(u, part.exponent, apply(part, [u[0], arb(part.exponent)]))
        case "abs" | "sign" if u[0] > 0 or u[0] < 0:
            return (u if part.name == "abs" else arb_series([1])) * (1 if u[0] > 0 else -1)
        case _ if (function := part.elementary) and not (function.has_cusp and u[0].contains(0)):
            value = apply(part, [u[0]])
            return function.series(u, value) if n > 1 else arb_series([value], prec=n)
    raise Unclear


def _product(u: Balls, v: Balls) -> Balls:
    pay(len(u) * len(v), len(u) + len(v))
    return ball_product(u, v)


def _polynomial_of_call(part: Call, arguments: Sequence[arb_poly]) -> arb_poly | None:
    """Return the call as a polynomial, if it is one and is no longer than a series or than its longest argument."""
    longest = max(ctx.cap, *map(len, arguments))
    match part.name, arguments:
        case "+", _:
            pay(0, sum(map(len, arguments)))
            return reduce(operator.add, arguments)
        case "*", _ if sum(u.degree() for u in arguments) < longest:
            return reduce(_product, arguments)
        case "^", [u, _] if not part.is_root and u.degree() * part.exponent < longest:
            return by_squaring(u, int(part.exponent.p), _product, arb_poly([1]))
        case "/", [u, v] if len(v) == 1 and (v[0] > 0 or v[0] < 0):
            return _product(u, arb_poly([1 / v[0]]))
    return None


def expansion_of_call(part: Call, arguments: Sequence[arb_poly | Series]) -> arb_poly | Series:
    """Return the expansion of a call that is not a constant, or raise Unclear unless it is analytic on [0, 1]."""
    polynomials = [u for u in arguments if isinstance(u, arb_poly)]
    if len(polynomials) == len(arguments) and (found := _polynomial_of_call(part, polynomials)) is not None:
        return found
    series = [u if isinstance(u, Series) else as_series(u) for u in arguments]
    over = [u.over for u in series]
    if part.critical and part.name != "abs":
        # Taylor's theorem keeps an argument such as exp(x) - 1 - x away from 0 much sooner than its ball does.
        i = int(part.name == "/")
        over[i] = arb_series([values(series[i]), *(over[i][k] for k in range(1, over[i].prec))], prec=over[i].prec)
    whole = series_of_call(part, over)
    return Series(series_of_call(part, [u.at for u in series]), whole)
