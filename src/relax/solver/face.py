"""The set of optimal solutions, X = R Y R' with Y definite: move inside it, and fix entries of u one by one."""

import numpy as np
from flint import arb, arb_mat, fmpq

from relax.precise import Floats, Stalled, column, floats, lift, log10, magnitude, rational
from relax.solver.solve import Solution
from relax.solver.thinning import on_face

FIXED = 1e-8  # A variable is fixed on the face if less than this share of its gradient lies along it.
VANISHING = 0.5  # A gradient is 0, and only noise is left of it, if it cancels to this share of the solution's digits.
# Y starts as the identity. With an eigenvalue below this it is taken to have reached the boundary.
THINNEST = 1e-4
MOST_STEPS = 16
STEP_SHARE = 0.8  # The share of the way to the boundary that one step may go.


class OptimalFace:
    """Y, as one vector of all its blocks' entries, and orthonormal rows for the equations that it satisfies."""

    def __init__(self, solution: Solution) -> None:
        self.solution, self.program = solution, solution.equations.program
        self._frame, self._ranks = solution.frame(), [r.ncols() for r in solution.factors]
        operator, self._change = on_face(self._frame, self._ranks)
        self._rows = self._change @ operator.matrix()
        self._identity = self._y = np.concatenate([np.eye(r).ravel() for r in self._ranks])
        self._start, self._pins = self.program.vector(solution.unknowns()), dict[int, fmpq]()
        self._inverse = arb_mat(self.program.inverse)
        self._gradients: dict[int, tuple[arb, Floats]] = {}

    def _blocks(self, vectors: Floats) -> list[Floats]:
        parts = np.split(vectors, np.cumsum(np.square(self._ranks))[:-1], axis=-1)
        return [part.reshape(*part.shape[:-1], r, r) for part, r in zip(parts, self._ranks) if r]

    def _gradient(self, i: int) -> tuple[arb, Floats]:
        """Return the derivative of u[i] by Y, as a size times a unit vector."""
        if i not in self._gradients:
            moments, factors = np.full(self.program.row_count, arb(0)), self.solution.factors
            moments[self.program.basic] = [-self._inverse[i, j] for j in range(self._inverse.ncols())]
            blocks = self.solution.equations.localising(moments, factors, factors)
            whole = column(x for block in blocks for x in block.entries())
            size, scale = magnitude(whole), magnitude(column(moments)) * magnitude(*factors) ** 2
            if log10(size) < log10(scale) - self.solution.digits * VANISHING:
                size, whole = scale, whole * 0
            self._gradients[i] = size * self.solution.equations.unit, floats(whole * (1 / size))[:, 0]
        return self._gradients[i]

    def _along(self, i: int) -> Floats:
        """Project the unit gradient of u[i] on the face, twice for accuracy."""
        vector = self._gradient(i)[1]
        for _ in range(2):
            vector = vector - (self._rows @ vector) @ self._rows
        return vector

    def value(self, i: int) -> fmpq:
        """Return u[i] at the present point, to the accuracy of doubles."""
        size, gradient = self._gradient(i)
        return self._start[i] + rational(size * float(gradient @ (self._y - self._identity)))

    def room(self, i: int) -> fmpq | None:
        """Return about how far u[i] can move, or None if it is fixed."""
        share = float(np.linalg.norm(self._along(i)))
        return rational(self._gradient(i)[0] * share) if share > FIXED else None

    def pin(self, i: int, value: fmpq) -> bool:
        """Move to a central point with u[i] = value and keep that from now on, or return False and stay."""
        along = self._along(i)
        share = float(np.linalg.norm(along))
        rows, y = np.vstack([self._rows, along / share]), self._y
        target = rows @ y
        target[-1] += float(arb(value - self.value(i)) / self._gradient(i)[0]) / share
        for _ in range(MOST_STEPS):
            # Newton's method on trace(Y) - log det(Y), from a start that misses the new row.
            roots = [np.linalg.cholesky(block) for block in self._blocks(y)]
            scaled = np.hstack([(s.T @ a @ s).reshape(len(rows), -1) for s, a in zip(roots, self._blocks(rows))])
            descent = self._identity - np.concatenate([(s.T @ s).ravel() for s in roots])
            descent /= 1 + np.abs(descent).max()
            step = descent + np.linalg.solve(scaled @ scaled.T, target - rows @ y - scaled @ descent) @ scaled
            steps = self._blocks(step)
            length = STEP_SHARE / max(STEP_SHARE, *(-np.linalg.eigvalsh(block)[0] for block in steps))
            y = y + length * np.concatenate([(s @ block @ s.T).ravel() for s, block in zip(roots, steps)])
            if min(np.linalg.eigvalsh(block)[0] for block in self._blocks(y)) < THINNEST:
                break
            if length == 1:
                self._rows, self._y, self._pins[i] = rows, y, value
                return True
        return False

    def grams(self, digits: float) -> list[arb_mat]:
        """Return each X = R Y R' at the present point, with the equations and the pins met to so many digits."""
        equations, factors, count = self.solution.equations, self.solution.factors, len(self._change)
        pinned = np.array([self._gradient(i)[1] for i in self._pins]).reshape(len(self._pins), len(self._y))
        inverse = np.linalg.pinv(np.vstack([self._rows[:count], pinned]), rcond=0)
        halves, step, unit, lowest = [r * 0 for r in factors], self._y, arb(1), np.inf
        while True:
            parts = iter(self._blocks(step))
            for k, r in enumerate(factors):
                if r.ncols():
                    part = next(parts)
                    halves[k] = (halves[k] + r * lift(part + part.T) * (unit / 2)).mid()
            rows = equations.rows(factors, halves)
            u = (self._inverse * column(rows[self.program.basic]) * -equations.unit).entries()
            misses = column((u[i] - value) / self._gradient(i)[0] for i, value in self._pins.items())
            residual = equations.reduce(rows)
            unit = (magnitude(residual, misses) + arb(10) ** -int(2 * digits)).mid()
            residuals = [self._change @ self._frame.in_frame(residual * (1 / unit)), floats(misses * (1 / unit))[:, 0]]
            step = -inverse @ np.concatenate(residuals)
            error = log10(unit * np.abs(step).max())
            if error < -digits:
                return [half * r.transpose() * equations.unit for half, r in zip(halves, factors)]
            if error > lowest - 1:
                raise Stalled
            lowest = error
