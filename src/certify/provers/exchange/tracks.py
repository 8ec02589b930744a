"""An arc in long floats: its rows at exact points, and the points at which a p comes nearest to breaking it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from flint import arb, arb_series, fmpq

from certify.algebra.decimals import grid_below
from certify.problem.constants import ball_of, series_at
from certify.problem.expression import Expression, is_polynomial, rational_value
from certify.problem.intervals import written_degree
from certify.provers.exchange.arcs import GUARD_DIGITS, MAX_GRID, POINTS_PER_TURN, Arc
from certify.provers.exchange.curves import Curve, CurveRow, chebyshev_points, crossings, near
from certify.provers.exchange.points import decimal_point
from certify.rounding.lower.sites import Site, ball_row

# A form is searched on this many points for each of its degrees of freedom, and on some for what is not a polynomial.
POINTS_PER_DEGREE, EXTRA_POINTS = 2, 48


@dataclass(frozen=True, eq=False)
class Sample:
    """One linear constraint: a track at a point, with the sign of g if it is the error. `end` is 0, 1 or None."""

    track: Track
    point: tuple[Expression, ...]
    side: int = 1
    end: int | None = None

    @cached_property
    def x(self) -> arb:
        """The point's coordinate."""
        return ball_of(self.point[0]).mid()

    @cached_property
    def row(self) -> list[arb]:
        """The balls a0, a1, ..., am."""
        return self.track.inner_row(self.x, self.point) if self.end is None else self.track.end_rows[self.end]

    @property
    def relation(self) -> str:
        """That of the arc."""
        return self.track.arc.relation

    @property
    def site(self) -> Site:
        """The requirement and the point."""
        return Site(self.track.arc.index, self.point)

    def on_side(self, side: int) -> Sample:
        """Return the sample of the error with this sign."""
        turned = Sample(self.track, self.point, side, self.end)
        turned.__dict__["row"] = self.row
        return turned


@dataclass(frozen=True)
class Extreme:
    """A sample at which the slack is locally least, and a ball around g there."""

    sample: Sample
    value: arb


def taylor_row(arc: Arc, end: int) -> list[Expression]:
    """Return the row's first Taylor coefficient at an end that is not forced to be 0, or raise Undefined."""
    order = arc.orders[end]
    return [series_at(u, arc.ends[end], order + 1)[order] for u in arc.requirement.row()]


class Track:
    """An arc at the working precision. The zeros that are forced at its ends are divided out."""

    def __init__(self, arc: Arc, digits: int, hints: Sequence[arb] = ()) -> None:
        self.arc, self.ring = arc, arc.requirement.offset.context()
        self.ends = [Sample(self, arc.ends[end : end + 1], 1, end) for end in range(max(1, len(arc.ends)))]
        self.is_interval = len(arc.ends) == 2
        if self.is_interval:
            self.a, self.b = (sample.x for sample in self.ends)
            self.width = (self.b - self.a).mid()
            self.spacing: fmpq = grid_below(self.width) / fmpq(10) ** (digits + GUARD_DIGITS)
            self.form, self._count = CurveRow(arc.requirement), POINTS_PER_DEGREE * self.freedom + 4
            self._count += 0 if self.is_polynomial else EXTRA_POINTS
            close = [x for centre in (self.a, self.b, *hints) for x in near(centre, self.width, digits // 2 + 8)]
            self._close = [x for x in (*close, *hints) if self.a < x < self.b]
            self._grid = chebyshev_points(self.a, self.b, self._count)

    @cached_property
    def is_polynomial(self) -> bool:
        """Whether g is a polynomial, whatever z is."""
        return all(map(is_polynomial, self.arc.requirement.row()))

    @cached_property
    def degree(self) -> int:
        """A bound on the degree of the polynomials in g."""
        return max(map(written_degree, self.arc.requirement.row()))

    @cached_property
    def rank(self) -> int:
        """A bound on how many members are independent on the arc."""
        slopes = [u for u in self.arc.requirement.slopes if rational_value(u) != 0]
        if not all(map(is_polynomial, slopes)):
            return len(slopes)
        return min(len(slopes), 1 + max(map(written_degree, slopes), default=0))

    @property
    def freedom(self) -> int:
        """About how often g may turn."""
        return max(self.rank, self.degree)

    @cached_property
    def end_rows(self) -> list[list[arb]]:
        """The row at each end. Where a zero is forced, it is the limit."""
        rows = []
        for end, sample in enumerate(self.ends):
            if self.is_interval and (order := self.arc.orders[end]):
                scale = (-self.width if end else self.width) ** order
                rows.append([ball_of(a) * scale for a in taylor_row(self.arc, end)])
            else:
                rows.append(ball_row(self.arc.requirement, sample.point))
        return rows

    def _unforced(self, x: arb) -> arb_series:
        """Return 1 over the factor that has the forced zeros."""
        t, (left, right) = arb_series([x - self.a, 1]) * (1 / self.width), self.arc.orders
        return (t**left * (1 - t) ** right).inv()

    def inner_row(self, x: arb, point: Sequence[Expression]) -> list[arb]:
        """Return the row between the ends. The balls hold it, so that they can tell its rank."""
        row = self.form.row(ball_of(point[0]))
        if any(self.arc.orders):
            factor = self._unforced(x)[0]
            return [a * factor for a in row]
        return row

    def row_slopes(self, sample: Sample) -> list[arb]:
        """Return the derivative of the row, between the ends."""
        slopes = self.form.row_slopes(sample.x)
        if any(self.arc.orders):
            factor = self._unforced(sample.x)
            return [slope * factor[0] + a * factor[1] / factor[0] for slope, a in zip(slopes, sample.row)]
        return slopes

    def curve(self, z: Sequence[arb]) -> Curve:
        """Return g between the ends."""
        g = self.form.curve(z)
        return (lambda x: g(x) * self._unforced(x)) if any(self.arc.orders) else g

    def sample(self, x: arb, side: int = 1) -> Sample:
        """Return the sample at a decimal near x."""
        return Sample(self, (decimal_point(x, self.spacing, self.ring),), side)

    def spread(self, count: int, skew: float = 0) -> list[Sample]:
        """Return the ends and so many Chebyshev points between. A skew below 1 moves them off every simple pattern."""
        if not self.is_interval:
            return self.ends
        points = chebyshev_points(self.a, self.b, count)
        moved = (x + skew * (x - self.a) * (self.b - x) / self.width for x in points)
        return [*self.ends, *map(self.sample, moved)]

    def extremes(self, z: Sequence[arb], known: Sequence[Sample] = ()) -> Iterator[Extreme]:
        """Yield the ends, and each peak of the error or lowest point of an inequality, also between known samples."""
        is_error = self.arc.relation == "bounded"
        for sample in self.ends:
            value = sum((c * a for c, a in zip(z, sample.row[1:])), sample.row[0])
            yield Extreme(sample.on_side(-1) if is_error and value < 0 else sample, value)
        if self.is_interval:
            g = self.curve(z)
            for x, is_lowest in self._turns(g, known):
                if is_error or is_lowest:
                    sample = self.sample(x, -1 if is_error and is_lowest else 1)
                    yield Extreme(sample, g(sample.x)[0])

    def _turns(self, g: Curve, known: Sequence[Sample]) -> list[tuple[arb, bool]]:
        places = sorted([self.a, self.b, *(sample.x for sample in known if sample.end is None)])
        between = [((k * x + (3 - k) * y) / 3).mid() for x, y in pairwise(places) for k in (1, 2)]
        while True:
            grid = sorted([*self._close, *self._grid, *between])
            turns = list(crossings(g, 1, grid, arb(self.spacing)))
            if self.is_polynomial or POINTS_PER_TURN * (len(turns) - self.freedom) < self._count:
                return turns
            if self._count >= MAX_GRID:
                return turns
            self._count *= 2
            self._grid = chebyshev_points(self.a, self.b, self._count)
