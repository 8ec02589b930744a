"""The norm 1 in one variable, where the integral of |e| is smooth in z as long as the roots x of e are simple.

For the row a = (a0, ..., am), the gradient is the integral of sign(e) a. The Hessian is the sum of 2 a a^T / |e'| at x.
"""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cache
from itertools import accumulate, groupby, pairwise

from flint import arb, arb_mat, arb_poly, arb_series, ctx

from certify.algebra.decimals import grid_below, nearest
from certify.checker.version2.integrals.halves import TaylorModel
from certify.problem.expression import Expression
from certify.provers.exchange.curves import Curve, chebyshev_points, crossings, points_near
from certify.provers.integral.newton import Quadratic, minimiser
from certify.provers.integral.squares import Fit
from relax.precise import column

# Sign changes are sought on so many points for each member, and so many more.
POINTS_PER_MEMBER, EXTRA_POINTS = 6, 100
# And on points this many digits near to an end.
END_DIGITS = 16


class _PiecewiseRow:
    """The functions a0, a1, ..., am on one part of the domain, as polynomials on the interval of each Taylor model."""

    def __init__(self, models: Sequence[TaylorModel]) -> None:
        self._models = sorted(models, key=_left)
        self._lefts = list(map(_left, self._models))
        self._rows = [[arb_poly([c.mid() for c in row]) for row in model.rows] for model in self._models]
        self.a, self.b = self._lefts[0], (self._lefts[-1] + abs(self._models[-1].step)).mid()
        wholes = (column(model.tile().means) * abs(model.step) for model in self._models)
        self._before = list(accumulate(wholes, initial=column([0] * len(models[0].rows))))
        close = points_near((self.a, self.b), self.a, self.b, END_DIGITS)
        count = POINTS_PER_MEMBER * len(models[0].rows) + EXTRA_POINTS + min(4 * len(models), 20 * EXTRA_POINTS)
        self._grid = sorted([*close, *chebyshev_points(self.a, self.b, count)])

    def _locate(self, x: arb) -> tuple[int, arb]:
        """Return the index of the model that holds x, and the t for which x = start + step * t."""
        i = max(0, bisect_right(self._lefts, x) - 1)
        return i, ((x - self._models[i].start) / self._models[i].step).mid()

    def row(self, x: arb) -> arb_mat:
        i, t = self._locate(x)
        return column(u(t) for u in self._rows[i])

    def antiderivative(self, x: arb) -> arb_mat:
        """Return the row's integral from a to x. A model with a negative step starts at its right end."""
        i, t = self._locate(x)
        step = self._models[i].step
        return self._before[i + (step < 0)] + column(u.integral()(t) for u in self._rows[i]) * step

    def curve(self, z: Sequence[arb]) -> Curve:
        @cache
        def error(i: int) -> tuple[arb_poly, arb_poly]:
            e = sum((u * c for c, u in zip(z, self._rows[i])), arb_poly())
            return e, e.derivative() * (1 / self._models[i].step.mid())

        def at(x: arb) -> arb_series:
            i, t = self._locate(x)
            return arb_series([g(t).mid() for g in error(i)])

        return at

    def roots(self, curve: Curve) -> list[arb]:
        return [x for x, _ in crossings(curve, 0, self._grid, (self.b - self.a) * arb((1, -ctx.prec // 2)))]


def _left(model: TaylorModel) -> arb:
    return (model.start + model.step.min(arb(0))).mid()


def mean_minimiser(fit: Fit) -> tuple[arb_mat, list[Expression]]:
    """Return the minimiser of the integral of |e|, and decimals at which its error changes sign."""
    models = [patch for patch in fit.patches if isinstance(patch, TaylorModel)]
    parts = [_PiecewiseRow(list(group)) for _, group in groupby(models, lambda model: id(model.segment))]
    directions, gram = fit.directions, fit.normal_matrix.mid()

    def model_at(y: arb_mat) -> Quadratic:
        z, size = fit.point(y), fit.gram.nrows()
        gradient, hessian = arb_mat(size, 1), arb_mat(size, size)
        for part in parts:
            roots = part.roots(curve := part.curve(z.entries()))
            for left, right in pairwise(map(part.antiderivative, (part.a, *roots, part.b))):
                gradient += (right - left) * (1 if (z.transpose() * (right - left))[0, 0].mid() > 0 else -1)
            if simple := [(part.row(x), rate) for x in roots if not (rate := curve(x)[1]).contains(0)]:
                scaled = arb_mat([(row * (2 / abs(rate))).entries() for row, rate in simple])
                hessian += scaled.transpose() * arb_mat([row.entries() for row, _ in simple])
        value, slope = (z.transpose() * gradient)[0, 0].mid(), (directions.transpose() * gradient).mid()
        # With few roots the Hessian is singular. Levenberg's damping vanishes with the gradient, as fast as need be.
        square = (slope.transpose() * gram.solve(slope, algorithm="approx"))[0, 0].mid()
        steepness = abs(square * fit.volume).mid().sqrt()
        return Quadratic(value, gradient, hessian + fit.gram * (steepness / value).mid())

    y = minimiser(fit, model_at)
    places = [(x, part.b - part.a) for part in parts for x in part.roots(part.curve(fit.point(y).entries()))]
    return y, [fit.task.ring.constant(nearest(x, grid_below(width * fit.resolution))) for x, width in places]
