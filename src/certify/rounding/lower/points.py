"""Rational points near given ones, exactly on the same face where that can be had, and at least in the cell."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np
from flint import fmpq, fmpq_mpoly

from certify.algebra.decimals import nearest
from certify.problem.statement import Point
from relax.peaks.extrema import face_polynomials
from relax.program.task import Goal

# A rational point of a quadric is sought among those with at most three coordinates from this list, the rest 0.
SIMPLE = tuple(fmpq(*ratio) for ratio in ((1, 1), (-1, 1), (1, 2), (1, 3), (2, 3), (3, 5), (4, 5), (1, 4), (3, 4)))


def _used(polynomial: fmpq_mpoly) -> list[int]:
    return [i for i, degree in enumerate(polynomial.degrees()) if degree > 0]


def _ties(point: Point, closeness: fmpq) -> list[tuple[int, int, int]]:
    """Return (i, sign, j) for each coordinate i that is 0 (sign 0) or plus or minus an earlier one."""
    ties = []
    for i, x in enumerate(point):
        options = ((0, 0), *((sign, j) for j in range(i) for sign in (1, -1)))
        ties += [(i, sign, j) for sign, j in options if abs(x - sign * point[j]) <= closeness][:1]
    return ties


def _simple_zeros(quadric: fmpq_mpoly) -> Iterator[Point]:
    used, d = _used(quadric), quadric.context().nvars()
    for size in range(4):
        for places in itertools.combinations(used, size):
            for values in itertools.product(SIMPLE, repeat=size):
                point = tuple(dict(zip(places, values)).get(i, fmpq(0)) for i in range(d))
                if quadric(*point) == 0:
                    yield point


class Rounder:
    """Rounds points of one goal's cell, in its local coordinates."""

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.constraints = [goal.chart.localised(g) for g in face_polynomials(goal)]
        self.context = self.constraints[0].context()
        self._zeros: dict[str, list[Point]] = {}

    def contains(self, point: Point) -> bool:
        """Say whether the point is in the cell."""
        count, values = len(self.goal.inequalities), [g(*point) for g in self.constraints]
        return all(value >= 0 for value in values[:count]) and not any(values[count : count + len(self.goal.equations)])

    def _on_quadric(self, quadric: fmpq_mpoly, point: Point, grid: fmpq) -> Point | None:
        """Return the second zero on a line with a rounded direction, from a simple zero toward the point."""
        used = _used(quadric)
        if str(quadric) not in self._zeros:
            self._zeros[str(quadric)] = list(itertools.islice(_simple_zeros(quadric), 4))
        gradient = [quadric.derivative(i) for i in range(len(point))]

        def steepness(base: Point) -> fmpq:
            return abs(sum((gradient[i](*base) * (point[i] - base[i]) for i in used), fmpq(0)))

        base = max(self._zeros[str(quadric)], key=steepness, default=None)
        if base is None:
            return None
        base = tuple(b if i in used else nearest(x, grid) for i, (b, x) in enumerate(zip(base, point)))
        if (length := max(abs(point[i] - base[i]) for i in used)) <= grid:
            return base
        direction = [nearest((point[i] - base[i]) / length, grid) if i in used else 0 for i in range(len(point))]
        slope = sum(v(*base) * step for v, step in zip(gradient, direction))
        bend = quadric(*(b + step for b, step in zip(base, direction))) - slope
        return tuple(b - slope / bend * step for b, step in zip(base, direction)) if bend else None

    def _solve(
        self, equations: list[fmpq_mpoly], point: Point, grid: fmpq, ties: Sequence[tuple[int, int, int]]
    ) -> Point | None:
        """Eliminate the variables in which an equation is linear. What is left may be one quadric."""
        variables = self.context.gens()
        coordinates = list(variables)
        pending = [variables[i] - sign * variables[j] for i, sign, j in ties] + equations
        while pending := [h for h in pending if h != 0]:
            if any(h.is_constant() for h in pending):
                return None
            slopes = ((h, i, h.derivative(i)) for h in pending for i in reversed(_used(h)))
            choice = next(((h, i, slope) for h, i, slope in slopes if slope.is_constant()), None)
            if choice is None:
                break
            h, i, slope = choice
            change = [x - h / slope if j == i else x for j, x in enumerate(variables)]
            pending, coordinates = [h.compose(*change) for h in pending], [x.compose(*change) for x in coordinates]
        free: Point | None = tuple(nearest(x, grid) for x in point)
        if pending:
            free = self._nonlinear(pending, point, grid)
        return None if free is None else tuple(x(*free) for x in coordinates)

    def _nonlinear(self, equations: list[fmpq_mpoly], point: Point, grid: fmpq) -> Point | None:
        """Solve equations that share no variable, each by its factor that is nearest to 0."""
        free = [nearest(x, grid) for x in point]
        for h in equations:
            factor = min((q for q, _ in h.factor()[1]), key=lambda q: abs(q(*point)) / max(map(abs, q.coeffs())))
            linear = [i for i in _used(factor) if factor.degrees()[i] == 1 and factor.derivative(i)(*free) != 0]
            if linear:
                i = max(linear, key=lambda i: abs(factor.derivative(i)(*free)))
                free[i] -= factor(*free) / factor.derivative(i)(*free)
            elif factor.total_degree() == 2 and (zero := self._on_quadric(factor, point, grid)):
                free = [zero[i] if i in _used(factor) else x for i, x in enumerate(free)]
            else:
                return None
        return tuple(free)

    def on_face(self, point: Point, active: Sequence[int], grid: fmpq, closeness: fmpq | None = None) -> Point | None:
        """Return a point of the cell near this one, at which the active constraints are exactly 0.

        Coordinates that agree within the closeness stay equal, as far as that leaves a rational point.
        """
        ties = [] if closeness is None else _ties(point, closeness)
        equations = [self.constraints[j] for j in active]
        for loose in ([], *([tie] for tie in ties if tie[1]), *([ties] if ties else [])):
            found = self._solve(equations, point, grid, [tie for tie in ties if tie not in loose])
            if found is None or not self.contains(found):
                continue
            if closeness is None or all(abs(x - y) <= closeness for x, y in zip(found, point)):
                return found
        return None

    def inside(self, point: Point, active: Sequence[int], grid: fmpq, closeness: fmpq) -> Point | None:
        """Return a point of the cell near this one, moved off the curved facets that it lies on."""
        count = len(self.goal.inequalities)
        curved = [j for j in active if j < count and self.constraints[j].total_degree() > 1]
        if not curved:
            return None
        gradients = ([self.constraints[j].derivative(i)(*point) for i in range(len(point))] for j in active)
        normals = np.array([list(map(float, gradient)) for gradient in gradients])
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), np.finfo(float).tiny)
        push = np.linalg.lstsq(normals, np.isin(active, curved) * 100.0, rcond=None)[0]
        moved = tuple(x + round(step) * grid for x, step in zip(point, push))
        return self.on_face(moved, [j for j in active if j not in curved], grid, closeness)
