"""The records of lgamma, of its derivatives, and of those of 1/gamma. All come from Stirling's series."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import accumulate, repeat
from math import comb, perm, prod
from operator import mul

from standalone.expressions.nodes import NOUGHT, PI, UNITY
from standalone.expressions.places import ball
from standalone.expressions.table import End, Function, define, define_with_order, from_rate, from_terms
from standalone.reals.balls import UNIT, Imprecise, Real, precision
from standalone.reals.elementary import exponential, log, moderate, monotone
from standalone.reals.series import convolve, differentiate

Terms = Callable[[Real, int], list[Real]]
POSITIVE = (End(0, 1, closed=False, joined=False),)


@lru_cache(maxsize=16)
def stirling_factors(n: int) -> list[Fraction]:
    """Return B(2j) / (2j (2j - 1)) for j = 1, ..., n, by way of the tangent numbers."""
    t = [*accumulate(range(1, n), mul, initial=1)]
    for k in range(1, n):
        for j in range(k, n):
            t[j] = (j - k) * t[j - 1] + (j - k + 2) * t[j]
    return [Fraction((-1) ** (j - 1) * c, 4**j * (4**j - 1) * (2 * j - 1)) for j, c in enumerate(t, 1)]


def log_gamma_at(x: Real, n: int) -> list[Real]:
    """Return n Taylor coefficients of lgamma at a point x > 0, from those at a large y = x + steps.

    There it is (y - 1/2) log y - y + log(2 pi)/2, plus the sum of the factors times y^(1 - 2j). The rest of that sum
    is below its first term in size, and so for each derivative, by Binet's formula.
    """
    count, far = Real.bits // 6 + 2, Real.bits // 2 + n
    steps = 0 if (x - far).sign() > 0 else far
    factors, y, below = [*map(Real.of, stirling_factors(count))], x + steps, [x + j for j in range(steps)]
    powers = [*accumulate(repeat(UNIT / y, 2 * count + n), mul, initial=UNIT)]
    logarithm = [log(y), *(powers[k] * Fraction((-1) ** (k - 1), k) for k in range(1, n))]
    terms = convolve([y - Fraction(1, 2), UNIT], logarithm, n)
    inverses, raised = [UNIT / each for each in below], [UNIT] * steps
    for k in range(n):
        series = [c * comb(2 * j + k, k) for j, c in enumerate(factors)]
        total = Real.dot(series[:-1], powers[k + 1 :: 2]).widened(series[-1] * powers[2 * count + k - 1])
        if k:  # of -log(x + j + t), for each step j
            raised = [*map(mul, raised, inverses)]
            total += Real.dot(raised, repeat(UNIT)) / k
        terms[k] += total * (-1) ** k - (k == 1)
    terms[0] += log(ball(PI) * 2) / 2 - y - log(prod(below, start=UNIT))
    return terms


@lru_cache(maxsize=8)
def log_gamma_between(m: int, r: int, e: int, n: int, bits: int) -> list[Real]:
    """Return the same on the ball Real(m, r, e). Each coefficient but the first is monotone."""
    with precision(max(bits, m.bit_length()) + 16):
        low, high = Real(m - r, 0, e), Real(m + r, 0, e)
    with precision(min(bits, (m // r).bit_length() + 32 if r else bits) + 32):
        left = log_gamma_at(low, max(n, 2))
        hull = [*map(Real.to, left, log_gamma_at(high, max(n, 2)))] if r else left
        return [left[0] + hull[1] * (high - low).from_zero(), *hull[1:n]]


def log_gamma(x: Real, n: int) -> list[Real]:
    if x.sign() <= 0:
        raise Imprecise
    return log_gamma_between(x.m, x.r, x.e, n, Real.bits)


def reciprocal_gamma(x: Real, n: int) -> list[Real]:
    """Return those of 1/gamma(x) = x (x + 1) ... (x + steps - 1) exp(-lgamma(x + steps)), where x + steps > 1."""
    if (x.radius() - 1).sign() >= 0:
        raise Imprecise
    steps = max(0, 3 - round(moderate(x, 10).fraction()))
    logarithm = [-c for c in log_gamma(x + steps, n)]
    first = monotone(lambda y: exponential(y, False)[0], logarithm[0])
    factors = ([x + j, UNIT] for j in range(steps))
    return reduce(lambda y, factor: convolve(y, factor, n), factors, from_rate(first, differentiate(logarithm), n))


def derived(terms: Terms, order: int) -> Terms:
    """Return what gives the coefficients of a derivative."""
    return lambda x, n: [c * perm(k, order) for k, c in enumerate(terms(x, n + order))][order:]


def polygamma(n: int) -> Function:
    terms = derived(log_gamma, n + 1)
    return Function(f"polygamma {n}", POSITIVE, {}, (), lambda u: POLYGAMMA(n + 1)(u), *from_terms(terms))


def rgamma(n: int) -> Function:
    values = {} if n else {2: UNITY, 1: UNITY} | dict.fromkeys(range(-16, 1), NOUGHT)
    terms = derived(reciprocal_gamma, n)
    return Function(f"rgamma {n}", (), values, (), lambda u: RGAMMA(n + 1)(u), *from_terms(terms))


POLYGAMMA = define_with_order("polygamma", polygamma)
RGAMMA = define_with_order("rgamma", rgamma)
LGAMMA = define(
    Function("lgamma", POSITIVE, {1: NOUGHT, 2: NOUGHT}, (), lambda u: POLYGAMMA(0)(u), *from_terms(log_gamma))
)
