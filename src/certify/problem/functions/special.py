"""Balls and Taylor coefficients of the functions that Arb has only at a point, or only on narrow balls.

A function whose name ends in `_terms` returns balls around so many Taylor coefficients, at every point of a ball.
"""

import math
from collections.abc import Callable

from flint import arb, arb_series, ctx

from certify.problem.budget import multiplication_time, spend
from certify.problem.products import ball_product
from certify.problem.recurrences import exponential

# One value of a zeta or a Bessel function costs about so many products for each bit.
PRODUCTS_PER_BIT = 4


def _pay(values: int) -> None:
    spend(values * PRODUCTS_PER_BIT * ctx.prec * (40 + multiplication_time(ctx.prec, ctx.prec)))


def monotone(function: Callable[[arb], arb], x: arb) -> arb:
    """Return a ball around a monotone function, from its values at the two ends."""
    return function(x) if x.is_exact() else function(x.lower()).union(function(x.upper()))


def cube_root(x: arb) -> arb:
    return monotone(lambda end: end.sgn() * abs(end).root(3) if end != 0 else end, x)


def x_log_x(x: arb) -> arb:
    """Return a ball around it at the points >= 0. Up to b, it lies between -sqrt(b) and b^2, and falls below 1/3."""
    if x > 0:
        return x * x.log()
    if not (b := x.upper()) > 0:
        return arb(0) if x.is_finite() else x
    return arb(0).union(b * b.log()) if 3 * b < 1 else (-b.sqrt()).union(b * b)


def derivative_terms(terms: list[arb], order: int) -> list[arb]:
    """Return the coefficients of a derivative, which are so many fewer."""
    return [c * math.perm(k, order) for k, c in enumerate(terms) if k >= order]


def log_gamma_terms(x: arb, count: int) -> list[arb]:
    """For x > 0. After the first they are digamma(x) and (-1)^k zeta(k, x)/k, each of which is monotone."""
    _pay(2 * count)
    slope, middle = monotone(arb.digamma, x), x.mid()
    zetas = (monotone(arb(k).zeta, x) * (-1) ** k / k for k in range(2, count))
    return [middle.lgamma() + slope * (x - middle), slope, *zetas][:count]


def reciprocal_gamma_terms(x: arb, count: int) -> list[arb]:
    """For any finite x, by 1/gamma(x) = x (x + 1) ... (x + n - 1) exp(-lgamma(x + n)), where x + n > 1."""
    shift = max(0, 2 - int(x.lower().floor().fmpq().p))
    spend(count * (count + shift) * (40 + multiplication_time(ctx.prec, ctx.prec)))
    logarithm = arb_series([-c for c in log_gamma_terms(x + shift, count)], prec=count)
    series = exponential(logarithm, monotone(arb.exp, logarithm[0]))
    terms = [series[k] for k in range(count)]
    for j in range(shift):
        terms = [c * (x + j) + before for c, before in zip(terms, [arb(0), *terms])]
    return terms


def bessel_terms(order: int, side: int, x: arb, count: int) -> list[arb]:
    """Those of J for the side -1, and of I for 1. Either has F(n)' = (F(n - 1) + side F(n + 1))/2, for all whole n."""
    _pay(2 * count)
    reach = x.abs_upper()
    growth = reach.exp() if side > 0 else arb(1)

    def size(n: int) -> arb:
        """A bound on |F(n)| in the ball, by Bessel's and Poisson's integrals."""
        return growth * ((reach / 2) ** abs(n) / arb.fac_ui(abs(n))).min(arb(1)) if n else growth

    def value(n: int) -> arb:
        middle = x.mid()
        with ctx.workprec(2 * ctx.prec):  # Arb's power series may cancel.
            found = middle.bessel_i(abs(n)) if side > 0 else middle.bessel_j(abs(n))
        return (side * found if n < 0 and n % 2 else found) + (size(n - 1) + size(n + 1)) * (x - middle)

    row, terms = [value(n) for n in range(order - count + 1, order + count)], []
    for k in range(1, count + 1):
        terms.append(row[len(row) // 2])
        row = [(a + side * b) / (2 * k) for a, b in zip(row, row[2:])]
    return terms


def composition(terms: list[arb], u: arb_series) -> arb_series:
    """Return the series of F(u), given the coefficients of F at the first term of u, by Horner's rule."""
    step, found = arb_series([0, *u.coeffs()[1:]], prec=u.prec), arb_series([], prec=u.prec)
    spend(len(terms) * u.prec * len(step) * (40 + multiplication_time(ctx.prec, ctx.prec)))
    for c in reversed(terms):
        found = ball_product(found, step) + c
    return arb_series(found.coeffs(), prec=u.prec)
