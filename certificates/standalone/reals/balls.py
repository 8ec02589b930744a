"""Floating balls, and the precision in force."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction

from standalone.all_versions.values import Result
from standalone.rejection import Rejected, limit


class Imprecise(Exception):
    """More bits may decide what these did not."""


class Real:
    """The closed interval [m - r, m + r] * 2^e. Each operation rounds outward, to the precision in force."""

    __slots__ = ("e", "m", "r")
    bits = 64

    def __init__(self, m: int, r: int = 0, e: int = 0) -> None:
        if (excess := max(m.bit_length() - Real.bits, r.bit_length() - 32)) > 0:
            m, r, e = m >> excess, (r >> excess) + 2, e + excess
        self.m, self.r, self.e = m, r, e

    @staticmethod
    def of(x: Real | Fraction | int) -> Real:
        if isinstance(x, Real):
            return x
        n, d = x.numerator, x.denominator
        if d.bit_count() == 1:
            return Real(n, 0, 1 - d.bit_length())
        return Real((n << Real.bits + d.bit_length()) // d, 1, -Real.bits - d.bit_length())

    @staticmethod
    def dot(xs: Iterable[Real], ys: Iterable[Real]) -> Real:
        """Return the sum of the products, as far as the shorter list goes."""
        terms = [(x.m * y.m, abs(x.m) * y.r + (abs(y.m) + y.r) * x.r, x.e + y.e) for x, y in zip(xs, ys)]
        tops = [e + (abs(m) | r).bit_length() for m, r, e in terms if m or r]
        unit, middle, radius = max(tops, default=0) - Real.bits, 0, 0
        for m, r, e in terms:
            if e < unit and (m or r):
                middle, radius = middle + (m >> unit - e), radius + (r >> unit - e) + 2
            elif m or r:
                middle, radius = middle + (m << e - unit), radius + (r << e - unit)
        return Real(middle, radius, unit)

    def __add__(self, other: Real | Fraction | int) -> Real:
        x, y = self, Real.of(other)
        x, y = (x, y) if x.e < y.e else (y, x)
        if y.e - x.e > 2 * Real.bits:
            return Real.dot((x, y), (UNIT, UNIT))
        return Real(x.m + (y.m << y.e - x.e), x.r + (y.r << y.e - x.e), x.e)

    def __neg__(self) -> Real:
        return Real(-self.m, self.r, self.e)

    def __sub__(self, other: Real | Fraction | int) -> Real:
        return self + -other

    def __mul__(self, other: Real | Fraction | int) -> Real:
        y = Real.of(other)
        return Real(self.m * y.m, abs(self.m) * y.r + (abs(y.m) + y.r) * self.r, self.e + y.e)

    def __truediv__(self, other: Real | Fraction | int) -> Real:
        if not (y := Real.of(other)).sign():
            raise Imprecise
        shift, product_of_ends = Real.bits + y.m.bit_length(), y.m**2 - y.r**2
        return self * Real((y.m << shift) // product_of_ends, (y.r << shift) // product_of_ends + 2, -y.e - shift)

    def __abs__(self) -> Real:
        return Real(abs(self.m), self.r, self.e) if self.sign() else self.from_zero()

    def sign(self) -> int:
        """Return the sign of all its members, or 0 if it holds zero."""
        return (self.m > self.r) - (self.m < -self.r)

    def at_least_zero(self) -> bool:
        return self.m >= self.r

    def radius(self) -> Real:
        return Real(self.r, 0, self.e)

    def end(self, side: int) -> Real:
        """Return the least point, the middle or the greatest point, for the side -1, 0 or 1."""
        return Real(self.m + side * self.r, 0, self.e)

    def below(self, n: int) -> bool:
        """Return whether every member is below 2^n in size."""
        return not (self.m or self.r) or self.scale() <= n

    def scale(self) -> int:
        """Return an n such that every member is below 2^n in size."""
        return (abs(self.m) + self.r).bit_length() + self.e

    def from_zero(self) -> Real:
        """Return a ball from exactly 0 to at least the greatest size of a member."""
        size = abs(self.m) + self.r
        shift = max(size.bit_length() - 30, 0)
        return Real(-(-size >> shift), -(-size >> shift), self.e + shift - 1)

    def to(self, other: Real) -> Real:
        """Return a ball that holds all between the two."""
        return self + (other - self) * Real(1, 1, -1)

    def widened(self, error: Real) -> Real:
        """Return the ball with the greatest size of `error` added to its radius."""
        return self + error * Real(0, 1)

    def fraction(self, side: int = 0) -> Fraction:
        """Return the same point as `end`, exactly, as a fraction."""
        limit(abs(self.e), 2**22, "on the binary exponent of a number")
        return (self.m + side * self.r) * Fraction(2) ** self.e


UNIT = Real(1)


@contextmanager
def precision(bits: int) -> Iterator[None]:
    before, Real.bits = Real.bits, bits
    try:
        yield
    finally:
        Real.bits = before


def settle(attempt: Callable[[], Result], bits: int = 64, most: int = 2**13) -> Result:
    """Return the outcome at the first precision that is enough, doubling it each time."""
    while bits <= most:
        with precision(bits), suppress(Imprecise):
            return attempt()
        bits *= 2
    raise Rejected("a sign is not decided at the limit of precision")
