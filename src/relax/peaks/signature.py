"""An extremal signature for a near-optimal z: the points where goals bind, with weights that cancel the slopes.

A goal's height is 1 less its slack, in units that make the error's peaks about 1 high. Each atom stands for a whole
orbit, and its weight is the orbit's. The slopes are symmetric, so that is enough.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy.linalg
import scipy.optimize
from flint import arb, fmpq, fmpq_mpoly

from relax.peaks.extrema import FacePoint, HeightFunction
from relax.peaks.polishing import CUTOFF, LEAST_GAIN, NOISY_DIGITS, PeakPolisher
from relax.peaks.span import Span, chart_size
from relax.precise import Floats, column, floats, log10, magnitude, rational
from relax.program.task import Task, Unknowns

STARTS = (4, 16, 64)  # The starts of successive searches, for each row of a goal. The first finds most signatures.
DOUBLE_ACCURACY = 1e-10  # Doubles tell heights apart, and make weights annihilate, to about this much.
FLAT_PEAKS = 1e-3  # Doubles place a flat peak so poorly that a true signature may miss by this much.
DEFICIT = 100  # On the central path, a tight level's peak more than so many gaps below 1 has next to no weight.
# The slack of a condition is measured in at least this share of its own size, so that doubles can see it vanish.
LEAST_UNIT = fmpq(1, 100)
STEPS_PER_POINT = 50  # The active-set method for the weights takes at most so many steps for each point.
MOST_POLISHED = 300  # Where doubles cannot tell which peaks are the highest, so many are compared in long floats.


@dataclass(frozen=True)
class WeightedPeak:
    """An atom: a peak in doubles, its local coordinates in long floats, and the positive weight of its row in Span."""

    site: FacePoint
    local: tuple[fmpq, ...]
    weight: fmpq


def balancing_weights(rows: Floats) -> tuple[Floats, float]:
    """Return weights >= 0 that bring the sum of the rows nearest to (0, ..., 0, 1), and by how much it misses."""
    target = np.eye(rows.shape[1])[-1]
    if not np.isfinite(rows).all():
        return np.zeros(len(rows)), 1.0
    try:
        weights, residual = scipy.optimize.nnls(rows.T, target, maxiter=STEPS_PER_POINT * len(rows))
    except RuntimeError:  # It cycles, and has no iterate to show.
        weights = scipy.optimize.lsq_linear(rows.T, target, (0, np.inf), method="bvls").x
        residual = np.linalg.norm(rows.T @ weights - target)
    return weights, float(residual)


class Peaks:
    """The search for a signature of one z and c. The random starts in goal k grow with sizes[k], its number of rows."""

    def __init__(self, task: Task, span: Span, u: Unknowns, sizes: Sequence[int]) -> None:
        self.task, self.span, self.sizes = task, span, sizes
        self.heights: list[fmpq_mpoly] = []
        self._units = []  # The unit of each goal's height, in multiples of c times its norm.
        for goal, norm in zip(task.goals, span.norms):
            slack, unit = goal.slack(u.c, u.z), u.c * norm
            if goal.scale == 0:
                unit = max(unit, LEAST_UNIT * chart_size(goal.chart, goal.reduced(slack)))
            self.heights.append(1 - slack / unit)
            self._units.append(unit / (u.c * norm))
        self.height_functions = [HeightFunction(k, goal, self.heights[k]) for k, goal in enumerate(task.goals)]
        self.polishers = [PeakPolisher(goal, height) for goal, height in zip(task.goals, self.heights)]
        self.sites: list[FacePoint] = []

    def rows(self, sites: Sequence[FacePoint]) -> Floats:
        """Return the span's row at each site."""
        result = np.empty((len(sites), self.span.size + 1))
        for k in {site.goal for site in sites}:
            chosen = [i for i, site in enumerate(sites) if site.goal == k]
            result[chosen] = self.span.rows(k, np.array([sites[i].local for i in chosen]))
        return result

    def select(
        self,
        slack: float,
        tolerance: float,
        ceiling: float = math.inf,
        near: Sequence[FacePoint] = (),
        hopeless: float = math.inf,
    ) -> tuple[list[tuple[FacePoint, float]], float]:
        """Return weighted peaks of height above 1 - slack, and the residual of `balancing_weights` for them.

        The search ends once the residual is below the tolerance, or a peak is above 1 + ceiling. It starts at the
        sites in `near`, such as those of a rougher z, and then at ever more random points, while the residual is not
        hopeless.
        """
        found: list[list[tuple[Floats, np.ndarray]]] = [[] for _ in self.height_functions]
        chosen, residual = list[tuple[FacePoint, float]](), 1.0
        for seed in range(-1 if near else 0, len(STARTS)):
            before, self.sites = len(self.sites), []
            for function, size, kept in zip(self.height_functions, self.sizes, found):
                count = STARTS[seed] * (size + 10)
                local, active = function.search_from(near) if seed < 0 else function.search(count, seed)
                high = function.heights(local) > 1 - slack
                kept.append((local[high], active[high]))
                self.sites += function.distinct(*(np.vstack(part) for part in zip(*kept)))
            if self.sites:
                chosen, residual = self._weighted(self.sites)
            is_exhausted = (seed > 0 and len(self.sites) == before) or (seed >= 0 and residual > hopeless)
            if residual < tolerance or is_exhausted or max(self._heights(), default=0) > 1 + ceiling:
                break
        return chosen, residual

    def _heights(self) -> list[float]:
        """Return the height of each site. They are in the order of their goals."""
        groups = itertools.groupby(self.sites, lambda site: site.goal)
        return [h for k, g in groups for h in self.height_functions[k].heights(np.array([site.local for site in g]))]

    def _weighted(self, sites: Sequence[FacePoint]) -> tuple[list[tuple[FacePoint, float]], float]:
        weights, residual = balancing_weights(self.rows(sites))
        return [(site, w) for site, w in zip(sites, weights) if w > DOUBLE_ACCURACY / 1000], residual

    def plausible(self, digits: float, strictly: bool) -> bool:
        """Say whether the relaxation may be tight, given a z whose gap is closed to only a few digits.

        The strict test spots more loose levels, but may pass over a tight one whose peaks are flat.
        """
        slack = max(10 ** (-digits / 2), FLAT_PEAKS / 100 if strictly else DOUBLE_ACCURACY)
        tolerance = slack if strictly else max(10 * slack, FLAT_PEAKS)
        residual, heights = self.select(slack, tolerance, tolerance)[1], self._heights()
        roughness = max(heights, default=0) - 1  # No peak is above 1 for an exact z.
        if roughness > tolerance:
            return True
        if strictly and residual < tolerance:
            allowed = DEFICIT * max(10**-digits, roughness, DOUBLE_ACCURACY)
            high = [site for site, height in zip(self.sites, heights) if height > 1 - allowed]
            residual = self._weighted(high)[1] if high else 1.0
        return residual < tolerance

    def _atom(self, site: FacePoint, weight: float, digits: float) -> WeightedPeak:
        start = [rational(x) for x in site.local]
        return WeightedPeak(site, self.polishers[site.goal].polish(start, site.active, digits), rational(weight))

    def _deficit(self, atom: WeightedPeak) -> fmpq:
        return abs(self.polishers[atom.site.goal].functions[0](*atom.local) - 1)

    def _highest(self, atoms: list[WeightedPeak], digits: float) -> list[WeightedPeak]:
        """Return the atoms or, if long floats show some to be below 1, a signature on the peaks that do reach 1."""
        if log10(sum(atom.weight * self._deficit(atom) for atom in atoms)) < NOISY_DIGITS - digits:
            return atoms
        polished = (self._atom(site, 0, digits) for site in self.sites[:MOST_POLISHED])
        high = {id(atom.site): atom for atom in polished if log10(self._deficit(atom)) < NOISY_DIGITS - digits}
        chosen, residual = self._weighted([atom.site for atom in high.values()]) if high else ([], 1.0)
        return [replace(high[id(s)], weight=rational(w)) for s, w in chosen] if residual < FLAT_PEAKS else atoms

    def _jacobian(self, atoms: Sequence[WeightedPeak], moving: bool) -> Floats:
        sites = [replace(a.site, local=np.array([float(x) for x in a.local])) for a in atoms]
        if not moving:
            return self.rows(sites).T
        by_point = [float(a.weight) * self.span.gradients(site.goal, site.local) for a, site in zip(atoms, sites)]
        top = np.vstack([self.rows(sites), *by_point]).T
        blocks = (floats(self.polishers[a.site.goal].normals(a.local, a.site.active)) for a in atoms)
        normals = scipy.linalg.block_diag(*blocks)
        return np.vstack([top, np.pad(normals, ((0, 0), (len(atoms), 0)))])

    def balanced(self, atoms: Sequence[WeightedPeak], digits: float, moving: bool) -> tuple[list[WeightedPeak], float]:
        """Return atoms that cancel the slopes, and to how many digits. The points move only if allowed."""
        best, lowest, inverse, values = list(atoms), math.inf, None, None
        while True:
            if values is None or moving:
                values = self.span.long_rows([(a.site.goal, a.local) for a in atoms]).transpose()
            rows = (values * column(a.weight for a in atoms)).entries()
            rows[-1] -= 1
            if moving:
                rows += [arb(r) for a in atoms for r in self.polishers[a.site.goal].residuals(a.local, a.site.active)]
            size = magnitude(column(rows))
            if log10(size) > lowest - LEAST_GAIN:
                return best, -lowest
            best, lowest = list(atoms), log10(size)
            if lowest < -digits:
                return best, digits
            if inverse is None or (moving and lowest > 2 * math.log10(CUTOFF)):
                inverse = np.linalg.pinv(self._jacobian(atoms, moving), rcond=max(CUTOFF, float(size) * moving))
            step = [size * x for x in (inverse @ floats(column(rows) * (1 / size))[:, 0]).tolist()]
            atoms = [replace(a, weight=rational(a.weight - x)) for a, x in zip(atoms, step)]
            if moving:
                shifts = iter(step[len(atoms) :])
                atoms = [replace(a, local=tuple(rational(x - next(shifts)) for x in a.local)) for a in atoms]

    def signature(self, digits: float, near: Sequence[FacePoint] = ()) -> list[WeightedPeak] | None:
        """Return a signature that cancels the slopes to about so many digits, if the peaks hold one."""
        chosen, residual = self.select(DOUBLE_ACCURACY * 10, DOUBLE_ACCURACY, near=near)
        if residual > FLAT_PEAKS or not chosen:
            return None
        atoms = self._highest([self._atom(site, weight, digits) for site, weight in chosen], digits)
        for moving in (False, True):
            atoms, reached = self.balanced(atoms, digits, moving)
            if reached >= digits:
                break
        return [atom for atom in atoms if log10(atom.weight) > 3 - reached and atom.weight > 0]

    def discrete(self) -> list[WeightedPeak]:
        """Return the best signature on the local peaks and many samples: a poor one, for when nothing is tight."""
        sites, heights = list[FacePoint](), list[float]()
        for function, size in zip(self.height_functions, self.sizes):
            for climbing in (True, False):
                found = function.distinct(*function.search(STARTS[0] * (size + 50), 0, climbing))
                sites += found
                heights += function.heights(np.array([site.local for site in found])).tolist() if found else []
        if not sites:
            return []
        costs = [(1 - height) * float(self._units[site.goal]) for site, height in zip(sites, heights)]
        best = scipy.optimize.linprog(costs, A_eq=self.rows(sites).T, b_eq=np.eye(self.span.size + 1)[-1])
        weights = best.x if best.status == 0 else []
        atoms = ((site, weight) for site, weight in zip(sites, weights) if weight > DOUBLE_ACCURACY)
        return [WeightedPeak(site, tuple(map(rational, site.local)), rational(weight)) for site, weight in atoms]
