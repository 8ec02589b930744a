"""Taylor series and polynomials, as lists of balls or of constants. A list that ends early goes on with zeros."""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import accumulate, repeat
from operator import mul
from typing import Any

from standalone.reals.balls import UNIT, Real
from standalone.rejection import limit


def horner(coefficients: Sequence[Any], x: Any) -> Any:
    return reduce(lambda value, c: value * x + c, reversed(coefficients))


def differentiate(u: list[Any]) -> list[Any]:
    return [c * k for k, c in enumerate(u)][1:]


def convolve(u: list[Any], v: list[Any], n: int) -> list[Any]:
    """Return n terms of the product."""
    u, v = sorted((u, v), key=len)
    spans = ((k, max(0, k + 1 - len(v))) for k in range(min(n, len(u) + len(v) - 1)))
    return [u[0].dot(u[first : k + 1], reversed(v[max(0, k + 1 - len(u)) : k + 1 - first])) for k, first in spans]


def divide(u: list[Any], v: list[Any], n: int) -> list[Any]:
    """Return n terms of the quotient."""
    quotient: list[Any] = []
    inverse = v[0].of(1) / v[0]
    for k in range(n if len(v) > 1 else len(u)):
        quotient.append((-v[0].dot(v[1:], reversed(quotient)) + (u[k] if k < len(u) else 0)) * inverse)
    return quotient


def scaled(p: list[Real], x: Real) -> list[Real]:
    """Return the coefficients of p(x t), in t."""
    return [*map(mul, p, accumulate(repeat(x), mul, initial=UNIT))]


def shifted(p: list[Real], x: Real) -> list[Real]:
    """Return the series of a polynomial at x."""
    if not x.sign():  # move to the middle. From there, no term changes more than that of the polynomial of sizes
        p = shifted(p, x.end(0)) if x.m else p
        sizes = [abs(c).end(1) for c in p]
        return [c.widened(far - near) for c, near, far in zip(p, sizes, shifted(sizes, x.radius()))] if x.r else p
    p = scaled(p, x)  # which leaves a shift by 1, and that is only additions
    unit = min((c.e for c in p if c.m or c.r), default=0)
    gaps = [c.e - unit if c.m or c.r else 0 for c in p]
    limit(max(gaps) * len(p), 2**28, "bits in a polynomial")
    middles, radii, terms = [c.m << n for c, n in zip(p, gaps)][::-1], [c.r << n for c, n in zip(p, gaps)][::-1], []
    while middles:
        middles, radii = [*accumulate(middles)], [*accumulate(radii)]
        terms.append(Real(middles.pop(), radii.pop(), unit))
    return scaled(terms, UNIT / x)


def least(terms: list[Real]) -> Real:
    """Return a number that c0 + c1 t + ... + cn t^n is never below, for t in [0, 1]."""
    bound = Real(0)
    for c in reversed(terms):
        bound = (c + (0 if bound.at_least_zero() else bound)).end(-1)
    return bound


def only_root(q: list[Real], low: Fraction, high: Fraction) -> Real:
    """Enclose the one root of q in [low, high], where it changes sign: by bisection, and by Newton's method."""
    left, goal, slopes = horner(q, Real.of(low)).sign(), (high - low) / 2**Real.bits, differentiate(q)
    while left and (width := high - low) > goal:
        cut = Real.of(low + width * Real.bits / (2 * Real.bits + 1)).end(0)  # off the middle, which may be the root
        if not low < cut.fraction() < high:
            break
        value, slope = horner(q, cut), horner(slopes, Real.of(low).to(Real.of(high)))
        if side := value.sign() * left:
            low, high = (cut.fraction(), high) if side > 0 else (low, cut.fraction())
        if slope.sign():
            step = cut - value / slope
            low, high = max(low, step.fraction(-1)), min(high, step.fraction(1))
        if high - low == width:
            break
    return Real.of(low).to(Real.of(high))
