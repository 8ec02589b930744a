"""Newton's method in long floats for one peak, on the face of its cell that doubles have found."""

import math
from collections.abc import Sequence

import numpy as np
from flint import arb, arb_mat, ctx, fmpq, fmpq_mpoly

from relax.peaks.extrema import face_polynomials
from relax.precise import DOUBLE_BITS, bits, column, floats, log10, magnitude, rational
from relax.program.chart import unit_scaled
from relax.program.task import Goal

CUTOFF = 1e-10  # Directions in which the unknowns barely change the residual are left alone.
LEAST_GAIN = 0.3  # A step that gains fewer digits than this has stalled.
MOST_STALLS = 400  # Each nearly undamped step toward a flat peak gains about half a digit of its slope.
NOISY_DIGITS = 9  # A peak is asked for to this many digits more than its height must be right to.


class PeakPolisher:
    """The height, and then the goal's `face_polynomials`, in local coordinates and with two derivatives."""

    def __init__(self, goal: Goal, height: fmpq_mpoly) -> None:
        constraints = [unit_scaled(goal.chart.localised(g)) for g in face_polynomials(goal)]
        self.functions = [goal.chart.localised(goal.reduced(height)), *constraints]
        axes = range(goal.chart.d)
        self.gradients = [[g.derivative(i) for i in axes] for g in self.functions]
        self.hessians = [[[v.derivative(j) for j in axes[: i + 1]] for i, v in enumerate(g)] for g in self.gradients]

    def residuals(self, local: Sequence[fmpq], active: Sequence[int]) -> list[fmpq]:
        """Return the values of the active constraints."""
        return [self.functions[1 + j](*local) for j in active]

    def normals(self, local: Sequence[fmpq], active: Sequence[int]) -> arb_mat:
        """Return the gradients of the active constraints as rows."""
        return arb_mat(len(active), len(local), [v(*local) for j in active for v in self.gradients[1 + j]])

    def polish(self, local: Sequence[fmpq], active: Sequence[int], digits: float) -> tuple[fmpq, ...]:
        """Return the critical point of the height on the face, by Newton's method on Lagrange's equations.

        The damping keeps the steps short where critical points are not isolated. At a flat peak, such as that of -y^4,
        it stalls them too. So after each stall comes a step with the damping squared, while that gains anything.
        """
        d, k = len(local), len(active)
        best, lowest, previous, stalls, multipliers = tuple(local), math.inf, math.inf, [math.inf], None
        while True:
            normals, slope = self.normals(local, active), column(v(*local) for v in self.gradients[0])
            if multipliers is None:
                multipliers = column(np.linalg.lstsq(floats(normals).T, -floats(slope)[:, 0], rcond=CUTOFF)[0].tolist())
            residual = column([*(slope + normals.transpose() * multipliers).entries(), *self.residuals(local, active)])
            size = magnitude(residual)
            if (error := log10(size)) < lowest:
                best, lowest = tuple(local), error
            stalled = error > previous - LEAST_GAIN
            # A stall in the last digits is the noise in z, which an undamped step would follow along a whole ridge.
            futile = error < NOISY_DIGITS - digits or error > stalls[-1] - LEAST_GAIN or len(stalls) > MOST_STALLS
            if lowest < -digits or (stalled and futile):
                return best
            previous, stalls = (math.inf, [*stalls, error]) if stalled else (error, stalls)
            with ctx.workprec(DOUBLE_BITS + bits(min(digits, max(0, -error)))):  # The step gains no more than that.
                near = [rational(+arb(x)) for x in local]
            jacobian = arb_mat(d + k, d + k)
            for index, factor in zip((0, *(1 + j for j in active)), (arb(1), *multipliers.entries())):
                for i, row in enumerate(self.hessians[index]):
                    for j, v in enumerate(row):
                        if v != 0:
                            jacobian[i, j] = jacobian[j, i] = jacobian[i, j] + factor * v(*near)
            for j in range(k):
                for i in range(d):
                    jacobian[d + j, i] = jacobian[i, d + j] = normals[j, i]
            damped, damping = jacobian * jacobian, size.min(CUTOFF) ** (2 if stalled else 1)
            for i in range(d + k):
                damped[i, i] += damping
            try:
                step = damped.solve(jacobian * residual, algorithm="approx").entries()
            except ZeroDivisionError:  # The damping is below the working precision.
                return best
            with ctx.workprec(min(ctx.prec, bits(digits + 2 * NOISY_DIGITS))):  # Long points are slow to evaluate.
                local = [rational(x - change) for x, change in zip(local, step)]
            multipliers = (multipliers - column(step[d:])).mid()
