"""The faces of a part: its inside, its edges and its corners. Every peak is a stationary point within one of them.

Lengths are in units of the part's box. Derivatives are differences, which long floats make accurate.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import arb
from numpy.typing import NDArray

from certify.problem.derivatives import derivative
from certify.problem.expression import Expression
from certify.provers.subdivision.parts import Part
from certify.provers.subdivision.values import Doubles, Long, doubles, long, middles, values_at

PROJECTION_STEPS = 30
# Gradients of constraints count as dependent below this singular value.
DEPENDENT = 1e-7
# Points that are this near count as the same.
SAME_POINT = 1e-6
# A point that comes this near to the tip of a cone has found the tip.
NEAR_TIP = 1e-4
# The samples lie on their faces to so many digits, so that members which are dependent there are seen to be.
SAMPLE_DIGITS = 60

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Jets:
    """Values at points, with a gradient and a Hessian along the `tangents`. The last axis is that of the functions."""

    values: Long
    gradients: Long
    hessians: Long
    tangents: Doubles  # for each point, an orthonormal row for each dimension of the face


@dataclass(frozen=True, eq=False)
class Face:
    """The points of a part at which the `active` expressions are 0. Their gradients are independent."""

    part: Part
    active: tuple[Expression, ...]

    @property
    def dimension(self) -> int:
        return len(self.part.box) - len(self.active)

    @cached_property
    def corner(self) -> Long:
        return np.array([arb(a).mid() for a, _ in self.part.box], dtype=object)

    @cached_property
    def widths(self) -> Doubles:
        return np.array([float(b - a) or float(abs(a)) or 1.0 for a, b in self.part.box])

    def in_units(self, points: Long) -> Doubles:
        return doubles(points - self.corner) / self.widths

    def moved(self, points: Long, steps: Doubles) -> Long:
        return middles(points + long(steps * self.widths))

    @cached_property
    def _slopes(self) -> dict[int, list[Expression]]:
        constraints = (*self.active, *self.part.inequalities, *self.part.requirement.piece.equations)
        return {id(g): [derivative(g, i) for i in range(len(self.widths))] for g in constraints}

    def normals(self, constraints: Sequence[Expression], points: Long) -> tuple[Doubles, Doubles]:
        """Return the unit gradients at each point, and their lengths, or 1 for one that is 0."""
        slopes = doubles(values_at([u for g in constraints for u in self._slopes[id(g)]], points))
        gradients = np.nan_to_num(slopes.reshape(len(points), len(constraints), len(self.widths))) * self.widths
        lengths = np.linalg.norm(gradients, axis=2)
        lengths[lengths == 0] = 1
        return gradients / lengths[:, :, None], lengths

    def projected(self, points: Long, digits: float) -> tuple[Long, Mask]:
        """Return nearby points of the active equations, and which were found to so many digits."""
        points, distances = points.copy(), np.full(len(points), np.inf if self.active else 0)
        inverses, pending = np.zeros((len(points), len(self.widths), len(self.active))), np.arange(len(points))
        lengths = np.ones((len(points), len(self.active)))
        for _ in range(PROJECTION_STEPS if self.active else 0):
            if len(far := pending[distances[pending] > 1e-14]):
                normals, lengths[far] = self.normals(self.active, points[far])
                inverses[far] = np.linalg.pinv(normals, DEPENDENT)
            gaps = doubles(values_at(self.active, points[pending])) / lengths[pending]
            distances[pending] = np.abs(gaps).max(axis=1)
            going = (distances[pending] > 10.0**-digits) & (distances[pending] < 100)
            if not len(pending := pending[going]):
                break
            points[pending] = self.moved(points[pending], -np.einsum("nij,nj->ni", inverses[pending], gaps[going]))
        return points, distances <= 10.0**-digits

    def depths(self, points: Long) -> Doubles:
        """Return about how far each point lies within the constraints that are not active: negative if outside."""
        equations = self.part.requirement.piece.equations
        others = [g for g in (*self.part.inequalities, *equations) if not any(g is h for h in self.active)]
        distances = doubles(values_at(others, points)) / self.normals(others, points)[1]
        is_equation = [any(g is h for h in equations) for g in others]
        return np.where(is_equation, -np.abs(distances), distances).min(axis=1, initial=1)

    def is_at_a_tip(self, points: Long) -> Mask:
        """Say which points belong to the tip of a cone instead, which is a face of its own."""
        found = np.zeros(len(points), dtype=bool)
        for tip in self.part.tips if self.dimension else ():
            found |= np.abs(self.in_units(points) - self.in_units(long(tip))).max(axis=1) < NEAR_TIP
        return found

    def jets(self, function: Callable[[Long], Long], points: Long, digits: float) -> Jets:
        """Return the jets of a function that gives a row at each point. The gradients are good to so many digits."""
        n, k, d, step = len(points), self.dimension, len(self.widths), 2.0 ** -round(1.67 * digits + 4)
        normals = self.normals(self.active, points)[0]
        tangents = np.linalg.svd(normals)[2][:, d - k :] if self.active else np.tile(np.eye(d), (n, 1, 1))
        pairs, unit = list(itertools.combinations(range(k), 2)), np.eye(k)
        offsets = np.array([*unit, *-unit, *(unit[i] + unit[j] for i, j in pairs)]).reshape(2 * k + len(pairs), k)
        steps = np.einsum("sk,nkd->snd", offsets * step, tangents).reshape(len(offsets) * n, d)
        around = self.projected(self.moved(np.tile(points, (len(offsets), 1)), steps), 1.5 * digits + 4)[0]
        table = function(np.concatenate([points, around]))
        values, *near = table.reshape(1 + len(offsets), n, table.shape[1])
        gradients = np.empty((n, k, table.shape[1]), dtype=object)
        hessians = np.empty((n, k, k, table.shape[1]), dtype=object)
        for i in range(k):
            gradients[:, i] = (near[i] - near[k + i]) * (0.5 / step)
            hessians[:, i, i] = (near[i] + near[k + i] - 2 * values) * step**-2
        for (i, j), both in zip(pairs, near[2 * k :]):
            hessians[:, i, j] = hessians[:, j, i] = (both - near[i] - near[j] + values) * step**-2
        return Jets(values, gradients, hessians, tangents)


def distinct(units: Doubles, spacing: float) -> list[int]:
    """Return the indices of points that keep this far apart, where an earlier point has the right of way."""
    kept, is_free = [], np.ones(len(units), dtype=bool)
    for i, x in enumerate(units):
        if is_free[i]:
            kept.append(i)
            is_free &= np.abs(units - x).max(axis=1, initial=0) > spacing
    return kept


def sampled_faces(part: Part, steps: int) -> Iterator[tuple[Face, Long]]:
    """Yield each face on which points are found, with those. A grid of so many steps a side is projected onto it."""
    equations, d = part.requirement.piece.equations, len(part.box)
    if not d:
        yield Face(part, ()), np.empty((1, 0), dtype=object)
        return
    for tip in part.tips:
        yield Face(part, tuple(x - a for x, a in zip(part.row[0].context().gens(), tip))), long(np.array([tip]))
    inequalities = [g for g in part.inequalities if not g.is_constant()]
    for count in range(d + 1):
        always = itertools.combinations(equations, min(count, len(equations)))
        for fixed, chosen in itertools.product(
            always, itertools.combinations(inequalities, max(0, count - len(equations)))
        ):
            face = Face(part, (*fixed, *chosen))
            if len(points := _samples(face, steps if face.dimension else 2)):
                yield face, points


def _samples(face: Face, steps: int) -> Long:
    """The grid is denser toward the sides of the box, as the peaks are, and its points are short binary fractions."""
    d = len(face.widths)
    line = np.round(512 * (1 - np.cos(np.pi * (np.arange(steps + 1) + 0.5) / (steps + 1)))) / 1024
    line = 0.5 + np.round((line - 0.5) * 0.99 * 1024) / 1024
    grid = np.array(list(itertools.product(line, repeat=d)))
    if face.active:  # Then points that are in line with an edge's normal do not all come to the same place.
        grid += (
            np.round(np.random.default_rng(0).uniform(-1, 1, grid.shape) * np.minimum(grid, 1 - grid) / steps * 2048)
            / 1024
        )
        grid = grid[:: max(1, len(grid) // (2 * steps**face.dimension + 4 * steps + 20)) | 1]
    sides = np.array([arb(b - a).mid() for a, b in face.part.box], dtype=object)
    points, found = face.projected(middles(face.corner + long(grid) * sides), 12)
    points = points[found]
    points = points[face.depths(points) > -1e-10]
    points = points[distinct(face.in_units(points), 0.15 / steps if face.active and face.dimension else SAME_POINT)]
    if face.active and len(points):
        points = points[np.linalg.svd(face.normals(face.active, points)[0])[1][:, -1] > DEPENDENT]
    points, found = face.projected(points, SAMPLE_DIGITS)
    return points[found & (face.depths(points) > -(10.0 ** (10 - SAMPLE_DIGITS)))]
