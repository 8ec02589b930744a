"""Real algebraic numbers, each as a polynomial and an interval, and the signs of polynomials at them."""

from __future__ import annotations

from fractions import Fraction
from functools import cache, lru_cache
from itertools import pairwise
from math import ceil, floor
from typing import NamedTuple

from standalone.arithmetic.polynomials import A, Polynomial, T, exponent, power, term
from standalone.rejection import Rejected, require


class Ball(NamedTuple):
    """The closed interval [middle - radius, middle + radius] / 2^bits. Each operation rounds outward."""

    middle: int
    radius: int
    bits: int

    def sign(self) -> int:
        """Return the sign of all its members, or 0 if it holds zero."""
        return (self.middle > self.radius) - (self.middle < -self.radius)

    def times(self, other: Ball) -> Ball:
        spread = abs(self.middle) * other.radius + (abs(other.middle) + other.radius) * self.radius
        return Ball(self.middle * other.middle >> self.bits, (spread >> self.bits) + 2, self.bits)

    def inverse(self) -> Ball:
        """Return 1 / self. The ball must not hold zero."""
        unit, size = 4**self.bits, abs(self.middle)
        return Ball(unit // self.middle, unit * self.radius // (size * (size - self.radius)) + 2, self.bits)

    @lru_cache(maxsize=1024)  # noqa: B019
    def power(self, n: int) -> Ball:
        if n < 2:
            return self if n else Ball(1 << self.bits, 0, self.bits)
        return self.power(n // 2).times(self.power(n - n // 2))


def enclose(p: Polynomial, *balls: Ball) -> Ball:
    """Enclose a polynomial in _a on one ball, or a polynomial in _a and _t on two."""
    middle = radius = 0
    for k, c in p.terms.items():
        z = balls[A].power(exponent(k, A))
        z = z.times(balls[T].power(exponent(k, T))) if k >= power(T) else z
        middle, radius = middle + c * z.middle, radius + abs(c) * z.radius
    return Ball(middle // p.denominator, radius // p.denominator + 2, balls[A].bits)


class Root:
    """A root of q in (low, high): of q(_a), or of q(_a, _t) over a field. The caller proves it single and simple."""

    def __init__(self, q: Polynomial, low: Fraction, high: Fraction, field: Root | None = None) -> None:
        self.q, self.low, self.high, self.field, self.name = q, low, high, field, T if field else A
        self.left, right = ((field or self).sign(q.at(self.name, end)) for end in (low, high))
        require(self.left * right < 0, "a polynomial does not have opposite non-zero signs at the ends of its interval")
        self.balls = cache(self.refine)

    def refine(self, bits: int) -> tuple[Ball, ...]:
        """Enclose the field's root, if any, and this one: by bisection, and by the mean value theorem (Newton)."""
        base = self.field.balls(bits) if self.field else ()
        low, high, side = floor(self.low * 2**bits), ceil(self.high * 2**bits), 1
        while side and high - low > 1:
            cut = low + 1 + (high - low - 2) * bits // (2 * bits + 1)  # below the middle, differently at each precision
            value = enclose(self.q, *base, Ball(cut, 0, bits))
            slope = enclose(self.q.derivative(self.name), *base, Ball(cut, high - cut, bits))
            side = value.sign() * self.left
            low, high = cut if side > 0 else low, cut if side < 0 else high
            if slope.sign():
                step = value.times(slope.inverse())
                low, high = max(low, cut - step.middle - step.radius), min(high, cut - step.middle + step.radius)
        self.low, self.high = max(self.low, Fraction(low, 2**bits)), min(self.high, Fraction(high, 2**bits))
        return *base, Ball((low + high) // 2, (high - low + 1) // 2, bits)

    def sign(self, p: Polynomial) -> int:
        """Return the sign at this root of a reduced polynomial: 0 only for the zero polynomial."""
        if not any(p.terms):  # it is a constant
            return (p.terms.get(0, 0) > 0) - (p.terms.get(0, 0) < 0)
        most = 2**14 + 8 * max(c.bit_length() for c in p.terms.values())  # long coefficients may cancel
        for bits in (2**n for n in range(7, most.bit_length())):
            if sign := enclose(Polynomial(p.terms), *self.balls(bits)).sign():
                return sign
        raise Rejected("a sign is not decided at the limit of precision")


RATIONALS = Root(term(1, power(A)), Fraction(-1), Fraction(1))  # stands in for a missing field: _a = 0
SINGLE = Root(term(1, power(T)), Fraction(-1), Fraction(1), RATIONALS)  # and for a missing root: _t = 0


def count_roots(q: Polynomial, name: int, low: Fraction, high: Fraction) -> int:
    """Count the roots in (low, high] by Sturm's theorem. Reject a repeated factor."""
    chain = [q, q.derivative(name)]
    while chain[-1].degree(name) > 0:
        chain.append(-(chain[-2] % chain[-1]).primitive())
    require(chain[-1], "the polynomial of a root or of the value is constant, or has a repeated factor")
    rows = ([RATIONALS.sign(p.at(name, end)) for p in chain] for end in (low, high))
    before, after = (sum(u != v for u, v in pairwise(filter(None, row))) for row in rows)
    return before - after
