"""The records of Bessel's J and I. Either has F(n)' = (F(n - 1) + side F(n + 1))/2, with the side -1 for J."""

from functools import partial
from itertools import accumulate, count, repeat
from math import ceil, factorial
from operator import mul

from standalone.expressions.nodes import Expression
from standalone.expressions.table import Function, define_with_order, from_terms
from standalone.reals.balls import UNIT, Real, precision
from standalone.reals.elementary import exp, moderate


def bessel_sum(n: int, q: Real) -> Real:
    """Sum q^k / (k! (n + k)!) over all k. For q = side x^2/4 that is F(n) / (x/2)^n."""
    result, y = Real(0), UNIT / factorial(n)
    small = y.scale() - Real.bits
    for k in count(1):
        result, y = result + y, y * q / (k * (n + k))
        if y.below(small) and (q / (k * (n + k))).below(-1):
            break
    return result.widened(y * 2)


def bessel_values(side: int, x: Real, top: int) -> list[Real]:
    """Enclose F(0), ..., F(top) on a ball: their values at its middle, and its radius times a bound on the slope.

    By their integrals, |J(n)| is at most 1 and (|x|/2)^n / n!, and |I(n)| at most exp |x| times as much.
    """
    reach = moderate(x, 10).from_zero().end(1)
    with precision(max(Real.bits, x.m.bit_length()) + 32 + 3 * ceil(reach.fraction()) * (side < 0)):
        half = Real(x.m, 0, x.e - 1)
        q = half * half * side
        sums = [bessel_sum(top + 2, q), bessel_sum(top + 1, q)]
        for n in range(top + 1, 0, -1):
            sums.append(sums[-1] * n + sums[-2] * q)
        values = [*map(mul, reversed(sums), accumulate(repeat(half, top), mul, initial=UNIT))]
    bounds = accumulate(range(1, top + 2), lambda bound, n: bound * reach / (2 * n), initial=UNIT)
    sizes, unit = [bound if bound.below(0) else UNIT for bound in bounds], x.radius() * (exp(reach) if side > 0 else 1)
    return [y.widened((sizes[abs(n - 1)] + sizes[n + 1]) * unit) for n, y in enumerate(values)]


def bessel_terms(side: int, order: int, x: Real, n: int) -> list[Real]:
    """Return n Taylor coefficients on a ball. F(-k) is side^k F(k)."""
    values, terms = bessel_values(side, x, order + n - 1), []
    row = [values[k] if k >= 0 else values[-k] * side**-k for k in range(order - n + 1, order + n)]
    for k in range(1, n + 1):
        terms.append(row[n - k])
        row = [(a + b * side) / (2 * k) for a, b in zip(row, row[2:])]
    return terms


def bessel(name: str, side: int, n: int) -> Function:
    def derivative(u: Expression) -> Expression:
        f = BESSEL_I if side > 0 else BESSEL_J
        return (f(n - 1)(u) + f(n + 1)(u) * side) / 2 if n else f(1)(u) * side

    terms = partial(bessel_terms, side, n)
    return Function(f"{name} {n}", (), {0: Expression.of(int(n == 0))}, (), derivative, *from_terms(terms))


BESSEL_J = define_with_order("besselj", partial(bessel, "besselj", -1))
BESSEL_I = define_with_order("besseli", partial(bessel, "besseli", 1))
