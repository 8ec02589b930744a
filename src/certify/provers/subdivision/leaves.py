"""A goal on one chart: the move that finishes the chart, or else what stands in the way."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from flint import arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from certify.algebra.decimals import grid_below, nearest
from certify.certificate.version2 import Move
from certify.checker.version2.derivations.charts import CubeChart
from certify.checker.version2.derivations.subdivision import ResolvedGoal
from certify.checker.version2.derivations.taylor_models import Model, TaylorModeller, bernstein, degrees, total
from certify.problem.balls import Unclear
from certify.problem.expression import calls_in
from certify.provers.subdivision.values import Doubles
from relax.precise import Stalled, rational

# No coordinate is halved this many times more than another whose halving would help too.
MOST_LEAD = 4
# Coefficients below this share of the largest are what rounding and the margin leave of 0.
NOISE = 1e-9


class Look:
    """The models of a goal and its first `count` constraints on one chart. A bound takes off the `given` multiple."""

    def __init__(self, resolved: ResolvedGoal, chart: CubeChart, count: int, given: tuple[int, fmpq] | None) -> None:
        self._resolved, self._chart, self._modeller = resolved, chart, resolved.on(chart)
        self._count, self._given = count, given
        self._has_remainder: list[bool] = []  # for each coordinate, whether the goal's degree reaches the order
        self._goal: Model | None = None
        self._coefficients: list[arb] = []
        self._crossing: list[tuple[int, Model]] = []  # the constraints that may change their sign, by their numbers

    def ends(self, h: fmpq_mpoly) -> tuple[fmpq, fmpq]:
        """Return about the least and the greatest value of h on the chart."""
        coefficients = [rational(c) for c in self._modeller.coefficients(self._modeller.model(h))]
        return min(coefficients), max(coefficients)

    def is_crossed_by(self, h: fmpq_mpoly, near: fmpq) -> bool:
        """Say whether h may be 0 on the chart, other than where one coordinate has some value."""
        if (g := self._chart.polynomial(h)).is_constant():
            return False
        g = g / g.term_content()
        if g.is_constant() or g.total_degree() == sum(g.degrees()) == 1:
            return False
        low, high = self.ends(h)
        return low <= near * (high - low) and high >= -near * (high - low) and not self._is_one_signed(g)

    def _is_one_signed(self, g: fmpq_mpoly) -> bool:
        modeller = TaylorModeller(CubeChart(g.context(), self._chart.dimension, 0, lambda u: u), 1, ())
        coefficients = modeller.coefficients(modeller.model(g))
        size = max(abs(c).mid() for c in coefficients) * 1e-12
        return all(c > size for c in coefficients) or all(c < -size for c in coefficients)

    def lacks_power(self, i: int, order: int) -> bool:
        """Say whether some radicand is 0 where coordinate i is, to an order that its root does not divide."""
        radicands = (part.arguments[0] for part in calls_in(self._resolved.goal) if part.is_root)
        on_chart = (self._chart.polynomial(u) for u in radicands if isinstance(u, fmpq_mpoly))
        return any(not g.is_zero() and g.term_content().degrees()[i] % order for g in on_chart)

    def leaf(self) -> Move | None:
        """Return the move that finishes the chart, if there is one. Raise Stalled if the goal is false in a corner."""
        modeller, corners_inside = self._modeller, [True, True]
        for k, g in enumerate(self._resolved.constraints[: self._count]):
            try:
                coefficients = modeller.coefficients(model := modeller.model(g))
            except Unclear:
                corners_inside = [False, False]
                continue
            if all(c < 0 for c in coefficients):
                return "empty", k
            if not all(c >= 0 for c in coefficients):
                self._crossing.append((k, model))
                corners_inside = [corners_inside[j] and coefficients[-j] >= 0 for j in (0, 1)]
        try:
            goal = modeller.model(self._resolved.goal)
        except Unclear:
            return None
        self._has_remainder = [n >= self._resolved.order for n in degrees(goal, self._chart.dimension)]
        if self._given:
            goal = total(goal, modeller.model(self._resolved.constraints[self._given[0]]), -self._given[1])
        self._goal, bound = goal, ("bound", *(self._given or ()))
        self._coefficients = coefficients = modeller.coefficients(goal)
        if not coefficients[-1].is_finite():
            self._goal = None
            return None
        if all(c >= 0 for c in coefficients):
            return bound
        if not self._chart.has_level and any(corners_inside[j] and coefficients[-j] < 0 for j in (0, 1)):
            raise Stalled("the subdivision found a point at which the proposed p breaks its bound or a condition")
        for k, model in self._crossing:
            basis = degrees([*goal, *model], self._chart.dimension)
            own = coefficients if basis == degrees(goal, self._chart.dimension) else bernstein(goal, basis)
            r = _multiplier(own, bernstein(model, basis))
            if r is not None and all(c >= 0 for c in modeller.coefficients(total(goal, model, -r))):
                return *bound, k, r
        return None

    def axis(self, halvings: Sequence[int]) -> int:
        """Return the coordinate whose halving promises most, unless it is far ahead of another that would help."""
        d, variables = self._chart.dimension, variables_on(self._chart, self._resolved)
        axes = [i for i in range(d) if self._chart.has_level or any(x.degrees()[i] > 0 for x in variables)] or [0]
        promise = None
        if self._goal is not None:
            axes, promise = self._promise(self._goal, axes)
        behind = min(axes, key=lambda i: halvings[i])
        best = behind if promise is None else max(axes, key=lambda i: promise[i])
        return behind if halvings[best] - halvings[behind] >= MOST_LEAD else best

    def _promise(self, goal: Model, axes: list[int]) -> tuple[list[int], list[float] | None]:
        """Return the axes whose halving may help, and how much at the worst coefficient, if that can be told."""
        shape = [n + 1 for n in degrees(goal, self._chart.dimension)]
        middles = np.reshape([float(c) for c in self._coefficients], shape)
        radii = np.reshape([float(c.rad()) for c in self._coefficients], shape)
        lows = middles - radii
        worst = np.unravel_index(lows.argmin(), shape)
        lines = [(*worst[:i], slice(None), *worst[i + 1 :]) for i in range(len(shape))]
        is_remainder = radii[worst] > abs(middles[worst]) / 2
        if self._chart.has_level or not self._crossing:
            axes = [i for i in axes if np.ptp(lows, axis=i).max() > NOISE * np.ptp(lows)] or axes
        if not self._crossing:
            shares = [is_remainder and each for each in self._has_remainder]
            axes = [i for i in axes if shares[i] or not _fails_at_an_end(lows if is_remainder else middles, i)] or axes
        if is_remainder:
            return axes, [radii[worst] / (radii[line][0] + 1e-300) for line in lines]
        if self._crossing:
            return axes, None
        return axes, [np.abs(np.diff(middles[line], 2)).max(initial=0) * n for line, n in zip(lines, shape)]


def variables_on(chart: CubeChart, resolved: ResolvedGoal) -> list[fmpq_mpoly]:
    return list(map(chart.polynomial, _variables(resolved.goal.context())))


@cache
def _variables(context: fmpq_mpoly_ctx) -> Sequence[fmpq_mpoly]:
    """Return the same objects each time, as a chart remembers its polynomials by their identity."""
    return context.gens()


def _fails_at_an_end(coefficients: Doubles, axis: int) -> bool:
    """Say whether the first layer that is not about 0, or the last, has a negative coefficient. Halving keeps those."""
    least = NOISE * np.abs(coefficients).max()
    layers = [layer for layer in np.moveaxis(coefficients, axis, 0) if np.abs(layer).max() > least]
    return bool(layers) and min(layers[0].min(), layers[-1].min()) < 0


def _multiplier(goal: Sequence[arb], constraint: Sequence[arb]) -> fmpq | None:
    """Return a short r > 0 with goal - r * constraint >= 0 in each coefficient, if there seems to be one."""
    low, high = arb(0), None
    for a, b in zip(map(arb.lower, goal), map(arb.upper, constraint)):
        if not (a >= 0 or b < 0):
            return None
        if b < 0:
            low = max(low, (a / b).mid())
        elif b > 0:
            high = (a / b).mid() if high is None else min(high, (a / b).mid())
    high = 3 * low if high is None else min(high, (3 * low).mid())
    return nearest((low + high) / 2, grid_below(high - low) / 10) if high > low else None
