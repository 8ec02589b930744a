"""The local maxima of a polynomial on a cell, in doubles: Newton's method from many starts on random faces."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from flint import fmpq_mpoly

from relax.precise import Floats, floats
from relax.program.chart import unit_scaled
from relax.program.task import Goal

# A start lies on each facet with this probability.
ON_FACET = 0.35
MOST_STEPS = 40
# Distances in local coordinates below which a search has converged, a constraint is active, and two points are one.
SETTLED, TOUCHING, SAME = 1e-11, 1e-8, 1e-4
FLAT = 1e-9  # Gradients and curvatures below this share of the usual count as zero.
TANGENT = 1e-3  # Doubles place the point where two constraints touch so poorly that the normals differ by up to this.
TABLE = 4_000_000  # The most doubles in one table of basis functions.


@dataclass(frozen=True)
class FacePoint:
    """A point of a goal's cell in local coordinates, and which of the `face_polynomials` are 0 there."""

    goal: int
    local: Floats
    active: tuple[int, ...]


def face_polynomials(goal: Goal) -> list[fmpq_mpoly]:
    """Return the inequalities and the equations, and then those equations that single out each singular point."""
    return [*goal.inequalities, *goal.equations, *(h for point in goal.singular for h in point.equations)]


class HeightFunction:
    """A polynomial to maximise, the height, and the goal's constraints, with two derivatives by local coordinates."""

    def __init__(self, index: int, goal: Goal, height: fmpq_mpoly) -> None:
        self.index, self.goal, chart = index, goal, goal.chart
        self.degree, height = max(2, int(height.total_degree())), goal.reduced(height)
        self._same = min(SAME, 0.05 / self.degree**2)  # Peaks crowd that closely toward the boundary.
        d, self._tables = chart.d, []
        self._count = len(goal.inequalities) + len(goal.equations)
        self._singular = [np.array([float(t(*point.near)) for t in chart.local]) for point in goal.singular]
        pairs = list(itertools.combinations_with_replacement(range(d), 2))
        self._second = np.array([[1 + d + pairs.index((min(i, j), max(i, j))) for j in range(d)] for i in range(d)])
        for group in ([height], [*goal.inequalities, *goal.equations]):
            columns = []
            for polynomial in group:
                form = chart.form(polynomial)
                form = form if polynomial is height else unit_scaled(form)
                first = [chart.derivative(form, i) for i in range(d)]
                columns += [form, *first, *(chart.derivative(first[i], j) for i, j in pairs)]
            exponents, coefficients = chart.coordinates(columns)
            self._tables.append((chart.basis(exponents), floats(coefficients)))

    def _jets(self, which: int, local: Floats) -> tuple[Floats, Floats, Floats]:
        """Return values, gradients and Hessians: of the height if `which` is 0, and of the constraints if it is 1."""
        basis, coefficients = self._tables[which]
        parts = np.array_split(local, 1 + len(local) * len(coefficients) // TABLE)
        d = local.shape[1]
        width = 1 + d + d * (d + 1) // 2
        table = np.vstack([basis(part) @ coefficients for part in parts])
        jets = table.reshape(len(local), coefficients.shape[1] // width, width)
        return jets[..., 0], jets[..., 1 : 1 + d], jets[..., self._second]

    def heights(self, local: Floats) -> Floats:
        return self._jets(0, local)[0][:, 0]

    def constraints(self, local: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the constraints' values, gradients and Hessians, scaled to gradients of length one."""
        values, gradients, hessians = self._jets(1, local)
        lengths = np.linalg.norm(gradients, axis=2) + FLAT**2
        return values / lengths, gradients / lengths[..., None], hessians / lengths[..., None, None]

    def at(self, site: FacePoint) -> tuple[Floats, Floats, Floats, Floats]:
        """Return the gradient and the Hessian of the height at the site, and those of its active constraints."""
        _, slope, curvature = self._jets(0, site.local[None])
        _, normals, curvatures = self.constraints(site.local[None])
        return slope[0, 0], curvature[0, 0], normals[0, list(site.active)], curvatures[0, list(site.active)]

    def _step(self, local: Floats, active: np.ndarray, climbing: bool) -> Floats:
        """Return Newton's step on to the active constraints, and uphill along them. A violated one becomes active."""
        values, gradients, hessians = self.constraints(local)
        worst = np.where(active, 0, values).argmin(axis=1)
        every = np.arange(len(local))
        settled = np.abs(values * active).max(axis=1) < 0.1 / self.degree
        active[every, worst] |= (values[every, worst] < -TOUCHING) & settled
        gradients = gradients * active[..., None]
        sizes, axes = np.linalg.eigh(gradients.mT @ gradients)
        normal = sizes > FLAT
        inverse = (axes * (normal / np.maximum(sizes, FLAT))[:, None, :]) @ axes.mT @ gradients.mT
        step = -np.einsum("pij,pj->pi", inverse, values)
        step /= np.maximum(1, 2 * np.linalg.norm(step, axis=1))[:, None]
        if not climbing:
            return step
        _, slope, curvature = (jet[:, 0] for jet in self._jets(0, local))
        curvature = curvature - np.einsum("pj,pjab->pab", np.einsum("pij,pi->pj", inverse, slope), hessians)
        tangent = axes * ~normal[:, None, :]
        curvatures, directions = np.linalg.eigh(tangent.mT @ curvature @ tangent)
        principal = tangent @ directions
        rise = np.einsum("pij,pi->pj", principal, slope + np.einsum("pij,pj->pi", curvature, step))
        # Dividing by |curvature| climbs away from saddles. A step stays shorter than the gap between two peaks.
        longest = (0.5 if self.goal.chart.barycentric else 1.0) / self.degree
        along = rise / np.maximum(np.abs(curvatures), np.abs(rise) / longest + FLAT**0.5)
        return step + np.einsum("pij,pj->pi", principal, along) * settled[:, None]

    def search(
        self, count: int, seed: int, climbing: bool = True, face: Sequence[int] = ()
    ) -> tuple[Floats, np.ndarray]:
        """Return points of the cell with their active constraints: local maxima on faces, or just samples."""
        goal, random = self.goal, np.random.default_rng(seed)
        d, facets = goal.chart.d, len(goal.inequalities)
        active = np.ones((count, facets + len(goal.equations)), dtype=bool)
        active[:, :facets] = random.random((count, facets)) < min(ON_FACET, d / max(facets, 1) / 2)
        active[:, list(face)] = True
        if goal.chart.barycentric:
            local = random.dirichlet(np.full(d + 1, 0.8), count)[:, 1:]
        else:
            local = np.cos(np.pi * random.random((count, d)))
        return self._converged(local, active, climbing)

    def search_from(self, sites: Sequence[FacePoint]) -> tuple[Floats, np.ndarray]:
        """Return what `search` does, but start at those of the sites that lie in this cell."""
        starts = [site for site in sites if site.goal == self.index and not self.is_singular(site)]
        active = np.zeros((len(starts), self._count), dtype=bool)
        for row, site in zip(active, starts):
            row[list(site.active)] = True
        return self._converged(np.array([site.local for site in starts]).reshape(-1, self.goal.chart.d), active, True)

    def _converged(self, local: Floats, active: np.ndarray, climbing: bool) -> tuple[Floats, np.ndarray]:
        facets, moving = len(self.goal.inequalities), np.arange(len(local))
        with np.errstate(all="ignore"):
            for turn in range(MOST_STEPS):
                on = active[moving]
                step = np.nan_to_num(self._step(local[moving], on, climbing and turn > 0))
                local[moving], active[moving] = (local[moving] + step).clip(-2, 2), on
                moving = moving[(np.abs(step).max(axis=1) > SETTLED) | (turn == 0)]
                if turn in (5, 10, 20):  # Of the searches that have met, one goes on. The others are put outside.
                    cells = np.hstack([np.round(local[moving] / self._same / 10), active[moving]])
                    going = moving[np.unique(cells, axis=0, return_index=True)[1]]
                    local[np.setdiff1d(moving, going)], moving = 2, going
                if not len(moving):
                    break
            values = self.constraints(local)[0]
        inside = (values > -TOUCHING).all(axis=1) & (values[:, facets:] < TOUCHING).all(axis=1)
        inside &= (local < 2).all(axis=1)
        for point in self._singular:  # Doubles cannot tell which constraints are 0 near one, so it stands for those.
            inside &= np.abs(local - point).max(axis=1) > self._same
        none_active = np.zeros((len(self._singular), self._count), dtype=bool)
        return np.vstack([local[inside], *self._singular]), np.vstack([values[inside] < TOUCHING, none_active])

    def is_singular(self, site: FacePoint) -> bool:
        return max(site.active, default=0) >= self._count

    def _regular(self, site: FacePoint) -> FacePoint:
        """Return the site without active constraints whose gradients depend on the others': Newton's method stalls.

        Equations are kept first, then high degrees. At the tip of a cusp, where the height still slopes, all stay.
        A singular point gets its own equations in their place.
        """
        for k, point in enumerate(self._singular):
            if np.array_equal(site.local, point):
                first = self._count + sum(len(earlier.equations) for earlier in self.goal.singular[:k])
                return replace(site, active=tuple(range(first, first + len(self.goal.singular[k].equations))))
        constraints, count = (*self.goal.inequalities, *self.goal.equations), len(self.goal.inequalities)
        if len(site.active) < 2 or all(constraints[j].total_degree() == 1 for j in site.active):
            return site
        slope, _, normals, _ = self.at(site)
        kept: dict[int, Floats] = {}

        def off_span(vector: Floats) -> bool:
            span = np.array([0 * vector, *kept.values()]).T
            return bool(np.linalg.norm(vector - span @ np.linalg.lstsq(span, vector)[0]) > TANGENT)

        pairs = sorted(zip(site.active, normals), key=lambda c: (c[0] < count, -constraints[c[0]].total_degree()))
        for j, normal in pairs:
            if j >= count or off_span(normal):
                kept[j] = normal
        if len(kept) >= len(slope) or off_span(slope / (1 + np.linalg.norm(slope))):
            return site
        return replace(site, active=tuple(sorted(kept)))

    def distinct(self, local: Floats, active: np.ndarray) -> list[FacePoint]:
        """Return the points without repeats or images, preferring small faces. A greedy search may miss an image."""
        actions = [np.array(self.goal.chart.map(g)) for g in self.goal.maps]
        t = np.column_stack([1 - local.sum(axis=1) if self.goal.chart.barycentric else np.ones(len(local)), local])
        order = np.pi ** -np.arange(t.shape[1])
        canonical, improved = t.copy(), True
        while improved:
            improved = False
            for g in actions:
                image = canonical[:, np.abs(g) - 1] * np.sign(g)
                better = image @ order > canonical @ order + SETTLED
                canonical[better], improved = image[better], improved or bool(better.any())
        left, sites = np.argsort(-active.sum(axis=1), kind="stable"), []
        while len(left):
            first = left[0]
            face = tuple(np.flatnonzero(active[first]).tolist())
            sites.append(self._regular(FacePoint(self.index, local[first], face)))
            left = left[np.abs(canonical[left] - canonical[first]).max(axis=1) > self._same]
        return sites
