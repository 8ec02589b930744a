"""The elementary functions of a ball. Each sums its series in balls, and then adds a bound on the rest."""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from itertools import count
from math import isqrt

from standalone.reals.balls import UNIT, Imprecise, Real, precision
from standalone.rejection import require


def sqrt(x: Real) -> Real:
    """Enclose the roots of the members that are >= 0."""
    shift = 2 * Real.bits + x.e % 2
    low, high = (isqrt(max(end, 0) << shift) for end in (x.m - x.r, x.m + x.r))
    return Real(low + high + 1, high + 1 - low, (x.e - shift) // 2 - 1)


def exponential(x: Real, circular: bool) -> tuple[Real, Real]:
    """Return cos x and sin x, or else exp x and 0: from the series at x / 2^n, by doubling n times."""
    small = isqrt(Real.bits)
    n = next(n for n in count() if x.below(n - small))
    with precision(Real.bits + 2 * n + 16):
        terms, y = [UNIT], x * Real(1, 0, -n)
        for k in range(1, Real.bits // small + 3):
            terms.append(terms[-1] * y / k)
        rest, signs = terms.pop() * 2, [UNIT, -UNIT] * len(terms)  # each later term is under half the one before
        if not circular:
            return reduce(lambda z, _: z * z, range(n), sum(terms, Real(0)).widened(rest)), Real(0)
        c, s = (Real.dot(terms[k::2], signs).widened(rest) for k in (0, 1))
        for _ in range(n):
            c, s = c * c - s * s, c * s * 2
        return c, s


def odd_series(y: Real, sign: int) -> Real:
    """Return y + sign y^3/3 + y^5/5 + ..., which is atanh y or atan y, for |y| < 1/2."""
    result, step, small = Real(0), y * y * sign, y.scale() - Real.bits
    for k in count(1, 2):
        result, y = result + y / k, y * step
        if y.below(small):
            break
    return result.widened(y * 2)


def log(x: Real) -> Real:
    """Enclose log x for a narrow ball > 0. After n square roots, it is 2^(n+1) atanh((x - 1)/(x + 1))."""
    n, small = 0, isqrt(Real.bits) // 2
    with precision(Real.bits + 2 * small + 16):
        while not (y := (x - 1) / (x + 1)).below(-small):
            x, n = sqrt(x), n + 1
        return odd_series(y, 1) * Real(2, 0, n)


def atan(x: Real) -> Real:
    """Enclose atan x for a narrow ball, after halving the angle until the series converges fast."""
    n, small = 0, isqrt(Real.bits) // 2
    with precision(Real.bits + 2 * small + 16):
        while not x.below(-small):
            x, n = x / (sqrt(x * x + 1) + 1), n + 1
        return odd_series(x, -1) * Real(1, 0, n)


def moderate(x: Real, n: int = 20) -> Real:
    """Return the argument of a function whose series would be too costly for a size past 2^n, or reject it."""
    if (abs(x) - 2**n).sign() >= 0:
        require((abs(x) - 2**n).sign() == 0, f"past the limit of 2^{n} on the size of an argument")
        if not x.below(n + 1):
            raise Imprecise
    return x


def monotone(f: Callable[[Real], Real], x: Real) -> Real:
    """Enclose a monotone function on a ball, by its values at the two ends."""
    with precision(max(Real.bits, x.m.bit_length()) + 2):  # so that the ends are exact
        ends = x.end(-1), x.end(1)
    return f(ends[0]).to(f(ends[1])) if x.r else f(ends[0])


def exp(x: Real) -> Real:
    return monotone(lambda y: exponential(y, False)[0], moderate(x))


def cos_and_sin(x: Real) -> tuple[Real, Real]:
    """Enclose both on a ball, by Taylor's theorem at its middle. On a wide ball they lie in [-1, 1]."""
    (c, s), step = exponential(moderate(x).end(0), True), Real(0, x.r, x.e)
    if not step.below(0):
        return Real(0, 1), Real(0, 1)
    rest = step * step / 2
    return (c - s * step).widened(rest), (s + c * step).widened(rest)


def real_power(x: Real, r: Fraction) -> Real:
    """Enclose y^r for the members y >= 0 of a ball that is not negative, where r > 0."""
    f = sqrt if 2 * r == 1 else lambda y: exp(log(y) * r)
    if x.sign():
        return monotone(f, x)
    top = x.from_zero().end(1)
    return monotone(f, top).from_zero() if top.m else Real(0)
