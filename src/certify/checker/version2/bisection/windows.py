"""A long polynomial p on a short interval, as a short one and a bound on the rest: "Windows" in docs/format-3.md.

The *window* (e, j) has the coordinate u, with x = 2^e (j + u). There 2^places p = q + r, where q has whole
coefficients and the sizes of those of r sum to at most an error. No such sum grows when (side + u) / 2 is put for u,
with a side of -1, 0 or 1. So a window comes from one of twice its width, and only the rounding adds to the error.
"""

from itertools import accumulate
from operator import mul

from flint import arb, arb_poly, arb_series, ctx, fmpq_poly, fmpz, fmpz_poly

from certify.checker.version2.bisection.series import Series, as_series, composed, pay
from certify.problem.balls import Unclear, midpoint
from certify.problem.budget import hold, multiplication_time, spend, within

MAX_LEVELS = 2**13


def _outer(j: int) -> int:
    """Return j / 2, rounded toward 0."""
    return j // 2 if j > 0 else -(-j // 2)


class Windows:
    """The windows of one polynomial, which are made as they are needed."""

    def __init__(self, polynomial: fmpq_poly, places: int) -> None:
        self._polynomial, self._places = polynomial, places
        self._known: dict[tuple[int, int], tuple[fmpz_poly, int]] = {}

    def series(self, anchor: arb, step: arb) -> Series:
        """Return the series of p at anchor + step * t, or raise Unclear if the balls are too wide for one window."""
        e = (4 * midpoint(step)).p.bit_length() - (4 * midpoint(step)).q.bit_length()
        start, step = anchor * arb((1, -e)), step * arb((1, -e))
        j = int(midpoint(start + (step + 1) / 2).floor())
        if not (margin := 1 - abs((start - j).union(start - j + step))) > 0:
            raise Unclear
        (q, error), unit = self.window(e, j), arb((1, -self._places))
        near = as_series(composed(arb_poly(q) * unit, start - j, step))
        # Cauchy's estimate, on a circle of radius `margin` around any point of the interval.
        pay(ctx.cap, ctx.cap)
        radii = accumulate([(abs(step) / margin).upper()] * (ctx.cap - 1), mul, initial=error * unit)
        rest = arb_series([arb(0, 1) * radius for radius in radii])
        return Series(near.at + rest, near.over + rest)

    def window(self, e: int, j: int) -> tuple[fmpz_poly, int]:
        """Return q for the window (e, j), and the bound on the sum of the sizes of the rest's coefficients.

        Each coefficient adds 2 to that bound: under 1 for its rounding, and at most 1 if it is dropped.
        """
        within(j.bit_length(), MAX_LEVELS, "windows inside one another")
        missing = [(e, j)]
        while missing[-1] not in self._known and missing[-1][1]:
            missing.append((missing[-1][0] + 1, _outer(missing[-1][1])))
        for level, place in (key for key in reversed(missing) if key not in self._known):
            coefficients, error = self._narrowed(level, place) if place else (self._around_zero(level), 0)
            error += 2 * len(coefficients)
            while coefficients and abs(coefficients[-1]) <= 1:
                coefficients.pop()
            q = fmpz_poly(coefficients)
            hold(4096 + place.bit_length() + len(q) * (64 + q.height_bits()))
            self._known[level, place] = q, error
        return self._known[e, j]

    def _around_zero(self, e: int) -> list[fmpz]:
        top, bottom = self._polynomial.numer(), self._polynomial.denom()
        bits = top.height_bits() + self._places + max(e, 0) * len(top)
        spend(len(top) * (4 * bits + multiplication_time(bits, bottom.bit_length())), len(top), bits)
        shifts = ((c, self._places + e * k) for k, c in enumerate(top.coeffs()))
        return [(c << n if n >= 0 else c >> -n) // bottom for c, n in shifts]

    def _narrowed(self, e: int, j: int) -> tuple[list[fmpz], int]:
        (q, error), side = self._known[e + 1, _outer(j)], j - 2 * _outer(j)
        n, bits = len(q), q.height_bits() + 2 * len(q)
        spend(10_000 + n * (1000 + 4 * bits + n * bits / 200), n, bits)
        whole = fmpz_poly([c << n - k for k, c in enumerate(q.coeffs())])(fmpz_poly([side, 1]))
        return [c >> n for c in whole.coeffs()], error
