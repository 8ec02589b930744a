"""Raise the level until a rough solve meets the signature's value, and find the squares at that level alone."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from flint import fmpq

from relax.peaks.extrema import TOUCHING, FacePoint
from relax.peaks.signature import Peaks, WeightedPeak
from relax.peaks.span import Span
from relax.precise import Floats, Stalled, rational
from relax.program.sampling import simplex_grid, small_group
from relax.program.semidefinite import Level, SumsOfSquares
from relax.program.task import Task, Unknowns
from relax.signature_first.interior import RoughSolution, least_squares, rough_solution
from relax.signature_first.signature import SignatureFit, converged
from relax.signature_first.squares import sums_of_squares
from relax.signature_first.tables import Tables

# At a tight level, a peak with weight lies below c by less than this share, or by the root of the gap.
DEFICIT = 1e-4
# The weights of such peaks miss cancelling the slopes by less than so many times as much.
MISS = 10
# The search for peaks starts where the error is above this share of c.
HIGH = 0.1
# If the first peaks that are found miss by this much, the search for more is not worth its time.
HOPELESS = 0.6
# Two values of c differ if they are so many gaps apart.
APART = 3
# The signature needs this many digits more than the squares, whose equations it makes consistent. It needs the
# second number in any case, to show which multipliers are 0.
SPARE_DIGITS, FEWEST_DIGITS = 4, 35


@dataclass(frozen=True)
class TightLevel:
    """The signature, and the squares of a level that meets it."""

    atoms: list[WeightedPeak]
    squares: SumsOfSquares


def is_suited(task: Task) -> bool:
    """Say whether the cells are simplices of two or more dimensions, with small groups, and the slopes independent.

    Any other cell fills only part of its chart, and doubles cannot tell its polynomials apart at points of the whole.
    """
    goals = task.goals
    if any(not goal.chart.barycentric or goal.equations or goal.chart.d < 2 or not small_group(goal) for goal in goals):
        return False
    leading = {slope.monomial(0) for slope in goals[0].slopes if slope != 0}
    return len(leading) == len(goals[0].slopes) > 0


class _OrthogonalPeaks(Peaks):
    """Its rows are in the tables' coordinates, where a missing peak shows in the residual at its full weight."""

    def __init__(self, tables: Tables, u: Unknowns) -> None:
        super().__init__(tables.level.task, tables.span, u, [len(rows.orbits) for rows in tables.level.rows])
        self._change = tables.whitening / tables.whitening[-1, -1]

    def rows(self, sites: Sequence[FacePoint]) -> Floats:
        return super().rows(sites) @ self._change


class Search:
    """What one level has learnt for the next: a z to start from, its own c, and the peaks."""

    def __init__(self, task: Task) -> None:
        self.span = Span(task.goals)
        self._start: Unknowns | None = None
        self._c: fmpq | None = None
        self._gap, self._near = 0.0, list[FacePoint]()

    def solved(self, level: Level, digits: float) -> TightLevel | None:
        """Return a solution to so many digits, or None if the level seems loose.

        Raise Stalled if it is no better than the last. That one was then probably tight, and this method has failed.
        """
        try:
            tables = Tables(level, self.span)
        except np.linalg.LinAlgError:
            raise Stalled from None
        self._start = self._start or least_squares(tables)
        rough = rough_solution(tables, self._start)
        with contextlib.suppress(Stalled, np.linalg.LinAlgError, ZeroDivisionError):
            fit = converged(tables, self._first_fit(tables, rough), max(digits + SPARE_DIGITS, FEWEST_DIGITS))
            if not _is_below(fit.u.c, rough.u.c, rough.gap):
                return TightLevel(fit.atoms, sums_of_squares(tables, rough, fit, digits))
        if self._c is not None and not _is_below(rough.u.c, self._c, max(self._gap, rough.gap)):
            raise Stalled
        self._c, self._gap = rough.u.c, rough.gap
        return None

    def _first_fit(self, tables: Tables, rough: RoughSolution) -> SignatureFit:
        """Return the highest peaks with weights that nearly cancel the slopes, or raise Stalled if there are none."""
        peaks = _OrthogonalPeaks(tables, rough.u)
        deficit = max(DEFICIT, rough.gap**0.5)
        chosen, residual = peaks.select(deficit, deficit, near=[*self._near, *_high_points(peaks)], hopeless=HOPELESS)
        self._near = peaks.sites
        if not residual < MISS * deficit:
            raise Stalled
        atoms = (WeightedPeak(site, tuple(map(rational, site.local)), rational(weight)) for site, weight in chosen)
        return SignatureFit(rough.u, list(atoms))


def _high_points(peaks: Peaks) -> Iterator[FacePoint]:
    """Yield the high points of a grid. From these the search climbs to most peaks, and far sooner than at random."""
    for k, function in enumerate(peaks.height_functions):
        grid = simplex_grid(function.goal.chart.d, function.degree)[:, 1:]
        local = grid[function.heights(grid) > HIGH]
        for x, values in zip(local, function.constraints(local)[0] if len(local) else ()):
            yield FacePoint(k, x, tuple(np.flatnonzero(values < TOUCHING).tolist()))


def _is_below(c: fmpq, other: fmpq, gap: float) -> bool:
    return float(1 - c / other) > APART * gap
