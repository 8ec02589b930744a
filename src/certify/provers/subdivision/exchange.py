"""The exchange in several variables: a linear program on a sample, which takes in the worst points of its solution.

A sample is one side of a requirement at a point. Its *slack* is c - side * g for the error and g for a condition,
in units that make both of size 1, and is linear in the frame's y and in c.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb
from numpy.typing import NDArray

from certify.provers.subdivision.faces import Face, Mask, distinct
from certify.provers.subdivision.frame import CoefficientFrame
from certify.provers.subdivision.peaks import Peak, climbed
from certify.provers.subdivision.program import Central, central
from certify.provers.subdivision.values import Doubles, Long, doubles, long, product, values_at
from relax.precise import Stalled

UNMET = "no approximant was found that meets the conditions"

MOST_ROUNDS = 40
# The search for peaks starts from the points of the grid that are highest among so many neighbours a dimension.
NEIGHBOURS = 2
# It starts from those too that have this share of the weight, as far as they lie this far apart.
HEAVY, SEED_SPACING = 1e-6, 0.02
# A peak whose slack is above this share of c is of no interest.
LOW_PEAK = 0.6
# A condition's row counts as 0 below this share of its usual size.
ZERO_ROW = 1e-9
# A strict point may have an error of this many times the scale.
GENEROSITY = 30


@dataclass(frozen=True)
class Grid:
    """The first samples of a face, with their rows in z."""

    face: Face
    points: Long
    rows: Long


@dataclass(frozen=True, eq=False)
class FaceSample:
    """The side of a requirement at a point of one of its faces."""

    face: Face
    side: int
    point: Long

    @property
    def is_error(self) -> bool:
        return self.face.part.requirement.role == "error"

    @property
    def kind(self) -> tuple[int, int, int]:
        """What the samples of one side of the error share, or those of one condition that holds on a set."""
        return self.face.part.owner, self.side, len(self.face.part.box)


@dataclass(frozen=True)
class Estimate:
    """A solution of the linear program, the peaks of its p, and by how much the worst of them is too high."""

    solution: Central
    peaks: list[Peak]
    violation: float

    @property
    def y(self) -> Long:
        return long(self.solution.unknowns[:-1])

    @property
    def c(self) -> float:
        return float(self.solution.unknowns[-1])


class Exchange:
    """The samples so far. `table` has the slack of each at c = 0, as an offset and a factor for each entry of y."""

    def __init__(self, grids: Sequence[Grid], frame: CoefficientFrame) -> None:
        self.grids, self.frame = grids, frame
        rows = [product(grid.rows, frame.to_z) for grid in grids]
        self._units: dict[int, arb] = defaultdict(arb)
        for grid, each in zip(grids, rows):
            longest = arb(np.linalg.norm(doubles(each[:, 1:]), axis=1).max())
            self._units[grid.face.part.owner] = max(self._units[grid.face.part.owner], longest)
        self._units = {owner: unit if unit > 1e-30 else arb(1) for owner, unit in self._units.items()}
        offsets = [doubles(each[:, 0] / self._units[grid.face.part.owner]) for grid, each in zip(grids, rows)]
        sizes = [np.abs(a).max() if grid.face.part.owner < 0 else -a.min() for grid, a in zip(grids, offsets)]
        if not 0 < (scale := max(sizes)) < np.inf:
            raise Stalled("the error is too small, or too large, for the exchange")
        self.scale = arb(scale)
        self.samples: list[FaceSample] = []
        self.table = np.zeros((0, frame.to_z.shape[1]))
        self.first_rows: dict[tuple[Face, int], Doubles] = {}
        for grid, each in zip(grids, rows):
            for side in grid.face.part.sides:
                self.first_rows[grid.face, side] = slacks = doubles(self.in_slacks(grid.face, side, each))
                self._add([FaceSample(grid.face, side, x) for x in grid.points], slacks)
        self._neighbours = {grid.face: _neighbours(grid) for grid in grids}

    def unit(self, face: Face) -> arb:
        """Return the g at which the slack is 1."""
        return self._units[face.part.owner] * self.scale

    @property
    def error_unit(self) -> arb:
        return self._units[-1] * self.scale

    def in_slacks(self, face: Face, side: int, rows: Long) -> Long:
        """Return rows in the frame as rows of the table."""
        return rows * np.array([1, *[self.scale] * (rows.shape[1] - 1)]) * (-side / self.unit(face))

    def slack_rows(self, face: Face, side: int, points: Long) -> Long:
        return self.in_slacks(face, side, product(values_at(face.part.row, points), self.frame.to_z))

    def _add(self, samples: Sequence[FaceSample], rows: Doubles) -> Doubles:
        """Take in the samples that say something. Return the length of each one's factors, or 0 if it is left out."""
        lengths = np.linalg.norm(rows[:, 1:], axis=1)
        is_error = np.array([sample.is_error for sample in samples], dtype=bool)
        if (~is_error & (lengths < ZERO_ROW) & (rows[:, 0] < -ZERO_ROW)).any():
            raise Stalled(UNMET)
        is_kept = np.isfinite(rows).all(axis=1) & (is_error | (lengths >= ZERO_ROW))
        self.samples += [sample for sample, kept in zip(samples, is_kept) if kept]
        self.table = np.concatenate([self.table, rows[is_kept]])
        return lengths * is_kept

    def program(self, for_room: bool = False) -> tuple[Doubles, Doubles]:
        """Return the rows and offsets for the least c. For room, c is instead the most that a condition lacks."""
        is_error = np.array([sample.is_error for sample in self.samples])
        if not for_room:
            return np.column_stack([self.table[:, 1:], is_error]), self.table[:, 0]
        table = self.table / np.where(is_error, GENEROSITY, np.linalg.norm(self.table[:, 1:], axis=1))[:, None]
        return np.column_stack([table[:, 1:], ~is_error]), table[:, 0] + is_error

    def solved(self, gap: float, last: Estimate | None = None) -> Estimate:
        """Exchange until the solution is within the gap, as a share of c, or the rounds run out."""
        violation, size = (last.violation, last.c) if last else (1.0, 1.0)
        for _ in range(MOST_ROUNDS):
            wanted = max(gap * size, min(violation, 0.1) / 3) / 2
            found = self._round(central(*self.program(), wanted), for_room=False)
            violation, size = found.violation, abs(found.c)
            is_at_the_solvers_limit = 2 * wanted < found.solution.gap == violation
            if violation <= gap * size or is_at_the_solvers_limit:
                break
        return found

    def with_room(self, least: float) -> Estimate:
        """Exchange until it is clear whether the conditions can be met with so much room. Then c is below -least."""
        for _ in range(MOST_ROUNDS):
            solution = central(*self.program(for_room=True), least / 100)
            if solution.unknowns[-1] > -least:
                return Estimate(solution, [], 0)
            if (found := self._round(solution, for_room=True)).violation < -found.c / 2:
                break
        return found

    def _round(self, solution: Central, for_room: bool) -> Estimate:
        """Find the peaks of the solution, and take them in."""
        if not solution.gap < 0.1:
            raise Stalled("the linear program on the samples was not solved")
        count, accuracy, weights = len(self.samples), max(solution.gap, 1e-12), solution.weights
        heavy = np.argsort(-weights)[: np.count_nonzero(weights > HEAVY)]
        seeds = [self.samples[i] for i in heavy if weights[i] > solution.slacks[i] * 0.1]
        y, c = long(solution.unknowns[:-1]), np.inf if for_room else solution.unknowns[-1]
        self._take_in(peaks := self.peaks(y, c, seeds, 1 - np.log10(accuracy) / 2, accuracy))
        rows, offsets = self.program(for_room)
        return Estimate(
            solution, peaks, -(rows[count:] @ solution.unknowns + offsets[count:]).min(initial=-solution.gap)
        )

    def _take_in(self, peaks: Sequence[Peak]) -> None:
        for (face, side), group in by_face(peaks).items():
            if face.dimension:
                rows = doubles(self.slack_rows(face, side, np.array([peak.point for peak in group])))
                self._add([FaceSample(face, side, peak.point) for peak in group], rows)

    def peaks(self, y: Long, c: float, seeds: Sequence[FaceSample | Peak], digits: float, noise: float) -> list[Peak]:
        """Return the peaks that are nearly as high as c allows, from the seeds and from the grid's highest points."""
        z = self.frame.coefficients(y * self.scale, self.error_unit * arb(10) ** -(2 * int(digits) + 8))
        given, at, found = by_face(seeds), np.array([1, *doubles(y)]), list[Peak]()
        forms = {part: part.smooth.form(z) for part in {grid.face.part for grid in self.grids}}
        for grid in self.grids:
            face, is_error = grid.face, grid.face.part.owner < 0
            for side in face.part.sides:
                slacks = self.first_rows[face, side] @ at
                is_seed = self.local_minima(face, slacks)
                is_seed &= slacks + c < LOW_PEAK * c if is_error else slacks < LOW_PEAK * max(slacks.max(), 1)
                starts = [*(x.point for x in given.get((face, side), ())), *grid.points[is_seed]]
                if starts:
                    points = np.array(starts).reshape(len(starts), len(face.widths))
                    points = points[distinct(face.in_units(points), SEED_SPACING)]
                    size = float(self.unit(face)) * (c if c < np.inf else 1)
                    found += climbed(face, side, forms[face.part], size, points, digits, noise)
        return found

    def local_minima(self, face: Face, values: Doubles) -> Mask:
        """Say for each point of the face's grid whether its value is the least among its neighbours."""
        return values <= values[self._neighbours[face]].min(axis=1, initial=np.inf)

    def slack_at(self, peak: Peak, c: arb | float) -> float:
        return float(c * (peak.face.part.owner < 0) - peak.value / self.unit(peak.face))


def by_face(points: Sequence[FaceSample | Peak]) -> dict[tuple[Face, int], list[FaceSample | Peak]]:
    groups = defaultdict(list)
    for each in points:
        groups[each.face, each.side].append(each)
    return groups


def _neighbours(grid: Grid) -> NDArray[np.int_]:
    """Return the indices of each point's nearest others, in angles, in which the grid is even."""
    if not grid.face.dimension:
        return np.zeros((len(grid.points), 0), dtype=int)
    angles = np.arccos(np.clip(1 - 2 * grid.face.in_units(grid.points), -1, 1))
    squares, count = (angles**2).sum(axis=1), min(len(angles) - 1, NEIGHBOURS * grid.face.dimension)
    return np.array([np.argpartition(squares - 2 * angles @ x, count)[: count + 1] for x in angles])
