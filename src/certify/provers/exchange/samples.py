"""An arc in long floats: its linear constraint at each point, and where a given z comes nearest to failing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from flint import arb, arb_series, ctx, fmpq

from certify.algebra.decimals import grid_below, nearest
from certify.algebra.polynomials import written_degree
from certify.problem.constants import ball_of, series_at
from certify.problem.expression import Expression, is_polynomial, rational_value
from certify.provers.exchange.arcs import GUARD_DIGITS, Arc
from certify.provers.exchange.curves import Curve, CurveRow, chebyshev_points, crossings, points_near
from certify.provers.exchange.points import MAX_GRID, POINTS_PER_TURN
from certify.rounding.lower.sites import ball_row

# The grid has so many points for each turning point that g is expected to have, and more if g is no polynomial.
POINTS_PER_EXPECTED_TURN, EXTRA_POINTS = 2, 48
# How far Chebyshev points are moved, as symmetric points may not span. Any number that is not simple serves.
SKEW = 0.1372
# A first reference is chosen from so many samples on each arc for each member, and a few more.
CANDIDATES_PER_MEMBER, EXTRA_CANDIDATES = 3, 8
# At an end, a0 may lose so many bits. If it loses more, the precision is doubled, at most so often.
END_BITS, END_DOUBLINGS = 64, 4


@dataclass(frozen=True, eq=False)
class Sample:
    """One linear constraint on (z, c), from an arc at an exact point: side * g <= c for the error, g >= 0, or g = 0.

    `end` is 0 or 1 at the arc's left or right end, and None between them.
    """

    arc: NumericArc
    point: tuple[Expression, ...]
    side: int = 1
    end: int | None = None

    @cached_property
    def x(self) -> arb:
        return ball_of(self.point[0]).mid()

    @cached_property
    def row(self) -> list[arb]:
        """Balls around a0, a1, ..., am at the point. Where a zero is forced, they are the limits."""
        arc, end = self.arc, self.end
        if end is None:
            return arc.functions.row(ball_of(self.point[0]))
        if not (order := arc.exact.orders[end]):
            return _accurate_row(arc.exact, self.point)
        scale = (-arc.width if end else arc.width) ** order
        return [ball_of(a) * scale for a in taylor_row(arc.exact, end)]

    @cached_property
    def head(self) -> list[arb]:
        """Balls around a0 and a1 alone."""
        return self.arc.functions.row(ball_of(self.point[0]), 2) if self.end is None else self.row[:2]

    @property
    def relation(self) -> str:
        return self.arc.exact.relation

    def on_side(self, side: int) -> Sample:
        """Return the sample of the error with this sign."""
        turned = Sample(self.arc, self.point, side, self.end)
        turned.__dict__.update({key: value for key, value in vars(self).items() if key != "side"})  # With its caches.
        return turned

    def nearest_of(self, samples: Iterable[Sample]) -> Sample:
        """Return the nearest of the samples that have the same arc and side, or this one if there is none."""
        alike = (s for s in samples if s.arc is self.arc and s.side == self.side and s.point)
        return min(alike, key=lambda s: abs(s.x - self.x).mid(), default=self)


@dataclass(frozen=True)
class Extremum:
    """An end of an arc, or a point where its slack is locally least, with a ball around g there."""

    sample: Sample
    value: arb


def _accurate_row(arc: Arc, point: Sequence[Expression]) -> list[arb]:
    """Return the row at an end, with more bits if most cancel in a0, as they do in (sin(x) - x)/x^3 at 1e-300."""
    precision = ctx.prec
    for doubling in range(END_DOUBLINGS + 1):
        with ctx.workprec(precision << doubling):
            row = ball_row(arc.requirement, point)
        if row[0].rel_accuracy_bits() > precision - END_BITS:
            break
    return row


def taylor_row(arc: Arc, end: int) -> list[Expression]:
    """Return the k-th Taylor coefficients of the row at an end with a forced zero of order k, or raise Undefined."""
    order = arc.orders[end]
    return [series_at(u, arc.ends[end], order + 1)[order] for u in arc.requirement.row()]


def _rank_bound(functions: Sequence[Expression]) -> int:
    """Return a bound on how many of the functions are independent."""
    nonzero = [u for u in functions if rational_value(u) != 0]
    if not all(map(is_polynomial, nonzero)):
        return len(nonzero)
    return min(len(nonzero), 1 + max(map(written_degree, nonzero), default=0))


class NumericArc:
    """An arc [a, b] at the working precision. Its inner samples are decimals, the multiples of `spacing`.

    If zeros of orders (j, k) are forced at the ends, g is divided by t^j (1 - t)^k, where t = (x - a) / (b - a).
    On an interval, `degree` bounds that of the polynomials in g, and `is_polynomial` says that g is one for every z.
    """

    def __init__(self, arc: Arc, digits: int, hints: Sequence[arb] = ()) -> None:
        self.exact, self.ring = arc, arc.requirement.offset.context()
        self.ends = [Sample(self, arc.ends[end : end + 1], 1, end) for end in range(max(1, len(arc.ends)))]
        self.is_interval = len(arc.ends) == 2
        self.rank = _rank_bound(arc.requirement.slopes)
        if self.is_interval:
            self.a, self.b = (sample.x for sample in self.ends)
            self.width = (self.b - self.a).mid()
            self.spacing: fmpq = grid_below(self.width) / fmpq(10) ** (digits + GUARD_DIGITS)
            self.functions = CurveRow(arc.requirement, self._reciprocal_factor if any(arc.orders) else None)
            row = arc.requirement.row()
            self.is_polynomial, self.degree = all(map(is_polynomial, row)), max(map(written_degree, row))
            self.expected_turns = max(self.rank, self.degree)
            extra = 0 if self.is_polynomial else EXTRA_POINTS
            self._count = POINTS_PER_EXPECTED_TURN * self.expected_turns + 4 + extra
            self._close = points_near((self.a, self.b, *hints), self.a, self.b, digits // 2 + 8)
            self._close += [x for x in hints if self.a < x < self.b]
            self._grid = chebyshev_points(self.a, self.b, self._count)

    def _reciprocal_factor(self, x: arb) -> arb_series:
        """Return the series of 1 / (t^j (1 - t)^k)."""
        t, (left, right) = arb_series([x - self.a, 1]) * (1 / self.width), self.exact.orders
        return (t**left * (1 - t) ** right).inv()

    def sample(self, x: arb, side: int = 1) -> Sample:
        """Return the sample at a decimal near x."""
        return Sample(self, (self.ring.constant(nearest(x, self.spacing)),), side)

    def spread(self, count: int, skew: float = 0) -> list[Sample]:
        """Return the ends and so many Chebyshev points between. A skew below 1 moves them off every simple pattern."""
        if not self.is_interval:
            return self.ends
        points = chebyshev_points(self.a, self.b, count)
        moved = (x + skew * (x - self.a) * (self.b - x) / self.width for x in points)
        return [*self.ends, *map(self.sample, moved)]

    @cached_property
    def candidates(self) -> list[Sample]:
        """The samples from which a first reference is chosen."""
        return self.spread(CANDIDATES_PER_MEMBER * self.rank + EXTRA_CANDIDATES, SKEW)

    def end_values(self, z: Sequence[arb]) -> list[arb]:
        """Return g at the ends."""
        return [sum((c * a for c, a in zip(z, sample.row[1:])), sample.row[0]) for sample in self.ends]

    def extrema(self, z: Sequence[arb], known: Sequence[Sample] = (), places: int | None = None) -> Iterator[Extremum]:
        """Yield the ends, and each local extremum of the error or minimum of an inequality.

        The grid gains points between the known samples, which are near the last extrema, however close those are.
        With `places`, p is taken only to so many binary places, which is quicker.
        """
        is_error = self.exact.relation == "bounded"
        for sample, value in zip(self.ends, self.end_values(z)):
            yield Extremum(sample.on_side(-1) if is_error and value < 0 else sample, value)
        if self.is_interval:
            g = self.functions.curve(z, places)
            for x, is_lowest in self._turns(g, known):
                if is_error or is_lowest:
                    sample = self.sample(x, -1 if is_error and is_lowest else 1)
                    yield Extremum(sample, g(sample.x)[0])

    def _turns(self, g: Curve, known: Sequence[Sample]) -> list[tuple[arb, bool]]:
        places = sorted([self.a, self.b, *(sample.x for sample in known if sample.end is None)])
        between = [((k * x + (3 - k) * y) / 3).mid() for x, y in pairwise(places) for k in (1, 2)]
        while True:
            grid = sorted([*self._close, *self._grid, *between])
            turns = list(crossings(g, 1, grid, arb(self.spacing)))
            is_fine = POINTS_PER_TURN * (len(turns) - self.expected_turns) < self._count
            if is_fine or self.is_polynomial or self._count >= MAX_GRID:
                return turns
            self._count *= 2
            self._grid = chebyshev_points(self.a, self.b, self._count)
