"""Quotients, powers and other functions of a Taylor series in balls, each from its differential equation.

Arb has them all, but multiplies polynomials inside them, where `products` cannot guard it. The caller has shown that
the function is analytic on the ball of the constant term, and gives a ball around its value there.
"""

from collections.abc import Sequence
from operator import mul

from flint import arb, arb_series, fmpq


def _next_term(u: Sequence[arb], found: Sequence[arb]) -> arb:
    """Return u[0] found[-1] + u[1] found[-2] + ..., which is a coefficient of the product."""
    return sum(map(mul, u, reversed(found)), arb(0))


def slope(u: arb_series) -> arb_series:
    """Return u'."""
    return arb_series([k * c for k, c in enumerate(u.coeffs()[1:], 1)], prec=u.prec - 1)


def integral(value: arb, rate: arb_series) -> arb_series:
    """Return the y that starts at the value and has y' = rate."""
    return arb_series([value, *(c / k for k, c in enumerate(rate.coeffs(), 1))], prec=rate.prec + 1)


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


def exponential(u: arb_series, value: arb) -> arb_series:
    """Return y = exp(u), from y' = u' y."""
    found, rate = [value], slope(u).coeffs()
    for k in range(1, u.prec):
        found.append(_next_term(rate, found) / k)
    return arb_series(found, prec=u.prec)


def oscillation(u: arb_series, value: arb, derivative: arb) -> arb_series:
    """Return y = F(u) for an F with F'' = -F, given F and F' at the first term. With w = F'(u), y' = u' w."""
    found, w, rate = [value], [derivative], slope(u).coeffs()
    for k in range(1, u.prec):
        found, w = [*found, _next_term(rate, w) / k], [*w, -_next_term(rate, found) / k]
    return arb_series(found, prec=u.prec)
