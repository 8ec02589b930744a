"""Quotients, powers and elementary functions of a Taylor series in balls, each from its differential equation.

Arb has them all, but multiplies polynomials inside them, where `certify.problem.products` cannot guard it. The caller
has shown that the function is analytic on the ball of the constant term, and gives a ball around its value there.
"""

from collections.abc import Sequence
from operator import mul

from flint import arb, arb_series, fmpq

from certify.problem.products import ball_product


def _next_term(u: Sequence[arb], found: Sequence[arb]) -> arb:
    """Return u[0] found[-1] + u[1] found[-2] + ..., which is a coefficient of the product."""
    return sum(map(mul, u, reversed(found)), arb(0))


def _slope(u: arb_series) -> list[arb]:
    return [k * c for k, c in enumerate(u.coeffs()[1:], 1)]


def quotient(u: arb_series, v: arb_series) -> arb_series:
    """Return the y with v y = u."""
    (first, *others), found = v.coeffs(), list[arb]()
    for k in range(n := min(u.prec, v.prec)):
        found.append((u[k] - _next_term(others, found)) / first)
    return arb_series(found, prec=n)


def power(u: arb_series, r: fmpq, value: arb) -> arb_series:
    """Return y = u^r, from u y' = r u' y."""
    (first, *others), found, p, q = u.coeffs(), [value], int(r.p), int(r.q)
    for k in range(1, u.prec):
        factors = [c * (p * j - q * (k - j)) for j, c in enumerate(others[:k], 1)]
        found.append(_next_term(factors, found) / first / (q * k))
    return arb_series(found, prec=u.prec)


def elementary(name: str, u: arb_series, value: arb) -> arb_series:
    """Return y = exp, sin, cos, log, atan or erf of u."""
    found, slope, n = [value], _slope(u), u.prec
    if name == "exp":  # y' = u' y
        for k in range(1, n):
            found.append(_next_term(slope, found) / k)
    elif name in ("sin", "cos"):  # y' = u' w and w' = -u' y
        w = [u[0].cos() if name == "sin" else -u[0].sin()]
        for k in range(1, n):
            found, w = [*found, _next_term(slope, w) / k], [*w, -_next_term(slope, found) / k]
    elif n > 1:
        rate = _derivative(name, u, arb_series(slope, prec=n - 1))
        found += [rate[k - 1] / k for k in range(1, n)]
    return arb_series(found, prec=n)


def _derivative(name: str, u: arb_series, slope: arb_series) -> arb_series:
    """Return y' for y = log, atan or erf of u."""
    if name == "log":
        return quotient(slope, u)
    square = ball_product(u, u)
    if name == "atan":
        return quotient(slope, square + 1)
    return ball_product(slope, elementary("exp", -square, (-square[0]).exp())) * (2 / arb.const_sqrt_pi())
