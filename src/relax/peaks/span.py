"""The slopes of the goals in a basis that is orthonormal on their cells, evaluated in doubles."""

import math
from collections.abc import Sequence

import numpy as np
import scipy.linalg
from flint import arb, arb_mat, fmpq, fmpq_mpoly

from relax.precise import Floats, Stalled, column, floats, log10, magnitude, rational, whitening
from relax.program.chart import Chart, forms
from relax.program.task import Goal

# Exponents of the chart's basis, and a column of coefficients for each function.
Table = tuple[np.ndarray, Floats]

IMAGINARY_STEP = 1e-30  # The step of the complex-step derivative, which loses nothing to cancellation.
FAINT = fmpq(1, 2**60)  # While its norm is sought, a condition counts this little, to decide only what no error does.
UNSEEN = 1e-6  # A direction in which the errors move by less than this, once whitened, is one that they do not see.


def chart_size(chart: Chart, polynomial: fmpq_mpoly) -> fmpq:
    """Return a bound for the polynomial on the chart's box or simplex, from its coefficients in the chart's basis."""
    return sum((abs(rational(x)) for x in chart.coordinates([chart.form(polynomial)])[1].entries()), fmpq(0))


def _power_of_two(size: fmpq) -> fmpq:
    """Return one that is at least the size and under twice it, or 1 for the size 0."""
    power = fmpq(2) ** round(log10(size) / np.log10(2)) if size else fmpq(1)
    return power if power >= size else 2 * power


class Span:
    """The row of goal k at x is (slopes(x) W, scale(x)) / norms[k], where W makes the slopes orthonormal.

    The norm bounds the scale. For a condition, it is about how far the slack changes as z changes the error by 1.
    Only the slopes with the given indices count, and these must be independent.
    """

    def __init__(self, goals: Sequence[Goal], columns: Sequence[int] | None = None) -> None:
        self._goals, self._columns = goals, range(len(goals[0].slopes)) if columns is None else columns
        self.size = len(self._columns)
        self.norms = [_power_of_two(chart_size(goal.chart, goal.scale)) for goal in goals]
        self._change: arb_mat | None = None
        self._tables = []
        tables = self._chart_basis() or self._whitened()
        for goal, norm, (exponents, matrix) in zip(goals, self.norms, tables):
            scale = goal.chart.coordinates([goal.chart.form(goal.scale / norm)])
            coefficients = scipy.linalg.block_diag(matrix, floats(scale[1]))
            self._tables.append((goal.chart.basis(np.vstack([exponents, scale[0]])), coefficients))

    def _degree(self, goal: Goal) -> int:
        return max((int(goal.slopes[j].total_degree()) for j in self._columns if goal.slopes[j] != 0), default=0)

    def _chart_basis(self) -> list[Table] | None:
        """Return the chart's own basis, if the goals are the signs of one error and the slopes span all of a degree."""
        first, *others = self._goals
        d, degree = first.chart.d, self._degree(first)
        mirrored = (_are_opposite(goal, first) and goal.scale == first.scale for goal in others)
        if math.comb(degree + d, d) != self.size or first.scale == 0 or len(others) > 1 or not all(mirrored):
            return None
        return [(np.array(forms(d + 1, degree)), sign * np.eye(self.size)) for sign in (1, -1)[: len(self._goals)]]

    def _whitened(self) -> list[Table]:
        """Find the change that makes the slopes orthonormal, and the norms of the conditions."""
        goals, tables = self._goals, list[tuple[np.ndarray, arb_mat]]()
        for k, goal in enumerate(goals):
            if k and _are_opposite(goal, goals[k - 1]):
                tables.append((tables[-1][0], -tables[-1][1]))
            else:
                degree = self._degree(goal)
                tables.append(goal.chart.coordinates([goal.chart.form(goal.slopes[j], degree) for j in self._columns]))
        matrices = [matrix for _, matrix in tables]
        if conditions := [k for k, goal in enumerate(goals) if goal.scale == 0]:
            errors = max(rational(magnitude(m)) / self.norms[k] for k, m in enumerate(matrices) if k not in conditions)
            for k in conditions:
                self.norms[k] = _power_of_two(rational(magnitude(matrices[k])) / (errors or 1)) / FAINT
            change = self._whitening(matrices)
            # Directions that no error sees have become huge. They are projected away, as they cost the error nothing.
            seen = self._stacked([0 * m if k in conditions else m for k, m in enumerate(matrices)]) * change
            if self.size and np.linalg.matrix_rank(floats(seen), UNSEEN) < self.size:
                whole = self._stacked(matrices) * change
                change = change * (whole.transpose() * whole).solve(seen.transpose() * seen, algorithm="approx")
            for k in conditions:
                moves = rational(magnitude(matrices[k] * change))
                self.norms[k] = _power_of_two(moves or chart_size(goals[k].chart, goals[k].offset))
        self._change = self._whitening(matrices)
        return [(e, floats(matrix * self._change * (1 / norm))) for (e, matrix), norm in zip(tables, self.norms)]

    def _whitening(self, matrices: Sequence[arb_mat]) -> arb_mat:
        return whitening(self._stacked(matrices))

    def _stacked(self, matrices: Sequence[arb_mat]) -> arb_mat:
        """Return the goals' matrices above one another, each over its norm."""
        entries = [c for matrix, norm in zip(matrices, self.norms) for c in (matrix * (1 / norm)).entries()]
        return arb_mat(len(entries) // max(1, self.size), self.size, entries)

    def rows(self, goal: int, local: Floats) -> Floats:
        basis, coefficients = self._tables[goal]
        return np.asarray(basis(local) @ coefficients)

    def gradients(self, goal: int, local: Floats) -> Floats:
        """Return the derivative of the row by each local coordinate, at one point or at each of several."""
        moved = local[..., None, :] + 1j * IMAGINARY_STEP * np.eye(d := local.shape[-1])
        return self.rows(goal, moved.reshape(-1, d)).reshape(*local.shape, -1).imag / IMAGINARY_STEP

    def coefficients(self, coordinates: Sequence[arb]) -> list[arb]:
        """On a simplex, return the z whose slopes sum to this combination of the row's, or raise Stalled."""
        if self._change is not None:
            return (self._change * column(coordinates)).entries()
        goal = self._goals[0]
        slopes, exponents = [goal.slopes[j] for j in self._columns], forms(goal.chart.d + 1, self._degree(goal))
        if any(len(slope) > 1 for slope in slopes):
            raise Stalled
        total = goal.chart.polynomial(goal.chart.combination(exponents, list(map(rational, coordinates))))
        return [arb(total[slope.monomial(0)] * self.norms[0] / slope.leading_coefficient()) for slope in slopes]

    def long_rows(self, sites: Sequence[tuple[int, Sequence[fmpq]]]) -> arb_mat:
        """Return the rows in long floats, for pairs of a goal and a point in local coordinates."""
        points = [(k, self._goals[k].chart.point(local)) for k, local in sites]
        if self._change is None:
            values = self._tables[0][0](np.array([list(map(arb, local)) for _, local in sites], dtype=object))
            rows = [(-row if k else row)[: self.size] for row, (k, _) in zip(values, sites)]
        else:
            slopes = [self._goals[k].slopes[j](*x) / self.norms[k] for k, x in points for j in self._columns]
            rows = (arb_mat(len(points), self.size, slopes) * self._change).tolist()
        return arb_mat([[*row, self._goals[k].scale(*x) / self.norms[k]] for row, (k, x) in zip(rows, points)])


def _are_opposite(goal: Goal, other: Goal) -> bool:
    same_ring = goal.offset.context() is other.offset.context()
    return same_ring and goal.chart == other.chart and all(v == -w for v, w in zip(goal.slopes, other.slopes))
