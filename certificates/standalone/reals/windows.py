"""A long polynomial p near a point, as a short one and a bound on the rest (see "Windows" in version 3)."""

from fractions import Fraction
from itertools import accumulate

from standalone.reals.balls import UNIT, Imprecise, Real
from standalone.reals.series import scaled, shifted
from standalone.rejection import limit


class Windows(dict[tuple[int, int], tuple[list[int], int]]):
    """Maps (e, j) to q and an error: 2^places p(2^e (j + u)) - q(u) has coefficients whose sizes sum to no more."""

    def __init__(self, p: list[Fraction], places: int) -> None:
        self.p, self.places = p, places

    def __missing__(self, key: tuple[int, int]) -> tuple[list[int], int]:
        e, j = key
        if j:  # Put (side + u) / 2 in the window of twice the width. That makes no sum of sizes greater.
            side = j % 2 * (1 if j > 0 else -1)
            outer, error = self[e + 1, (j - side) // 2]
            n, q = len(outer), []
            sums = [c << n - k for k, c in enumerate(outer)][::-1]
            while sums:
                sums = [*accumulate(sums, int.__add__ if side > 0 else int.__rsub__)] if side else sums
                q.append(sums.pop() >> n)
        else:
            limit(abs(e) * len(self.p) ** 2, 2**34, "bits in a polynomial")
            q, error = [c * Fraction(2) ** (self.places + e * k) // 1 for k, c in enumerate(self.p)], 0
        error += 2 * len(q)  # under 1 for rounding each down, and 1 for each that is dropped
        while q and abs(q[-1]) <= 1:
            q.pop()
        self[key] = q, error
        return q, error

    def series(self, x: Real, h: Real, n: int, on_half: bool) -> list[Real]:
        """Return n terms of the series of p at x, or else at every point from x to x + h."""
        e = h.scale() + 1
        u, step = x * Real(1, 0, -e), h * Real(1, 1, -1 - e)
        j = round((u + step).fraction())
        if (margin := UNIT - abs(u - j + step).end(1)).sign() <= 0:
            raise Imprecise
        q, error = self[e, j]
        terms = shifted([Real(c) for c in q] + [Real(0)] * max(1, n - len(q)), u - j)
        terms = shifted(terms, step) if on_half else terms
        rest = scaled([Real(error)] * n, UNIT / margin)  # Cauchy's estimate, on a circle of that radius
        return scaled([c.widened(r) * Real(1, 0, -self.places) for c, r in zip(terms, rest)], Real(1, 0, -e))
