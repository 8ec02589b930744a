"""The coefficients that are whole multiples of given steps and meet the equations, and one of them near the best.

Lengths are those of the change in the error on the grid, in the mean square. The method is that of Brisebarre and
Chevillard, "Efficient polynomial L-infinity approximations" (2007): LLL, and then Babai's nearest plane.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat, ctx, fmpq, fmpz, fmpz_mat

from certify.algebra.dependence import echelon
from certify.provers.machine.grid import RowGrid, doubles

# LLL sees about so many rows of the error for each coefficient, and so many of the largest.
ROWS_PER_MEMBER, HEAVY_ROWS = 4, 4
# It sees them to so many bits past those of the format.
GUARD_BITS = 40
# Doubles resolve this many bits of the distance in each pass of Babai's method, or more.
BITS_PER_PASS = 20


class Margin(NamedTuple):
    """How far above 0 an inequality g >= 0 must be on the grid, so that it also holds between the grid's points.

    That is `share` times the change in g along the lattice's vectors, each scaled to change the error by one unit.
    Only vectors whose own step is at most `longest` units count. Else p(0) >= 1 could cost a whole step of p(0).
    """

    share: float
    longest: float


def _whole(ball: arb) -> int:
    return int((ball.mid() + 0.5).floor().mid().fmpq().p)


class StepLattice:
    """Its points are y[j] = steps[j] * (origin + k * basis)[j], for whole k. It is empty if the origin is None.

    A step of 0 keeps that coefficient as it is in `start`. To move any other by the whole range of its format is
    as long as to change the error by the `unit`, so that a short vector seldom leaves that range.
    """

    def __init__(self, grid: RowGrid, start: Sequence[fmpq], steps: Sequence[fmpq], precision: int, unit: fmpq) -> None:
        self.grid, self.precision, self.unit, self.steps = grid, precision, unit, steps
        self._free = [j for j, step in enumerate(steps) if step]
        self.origin: list[fmpq] | None = [round(c / step) * step if step else c for c, step in zip(start, steps)]
        with ctx.workprec(grid.bits):
            self.basis = self._reduced(self._meeting_equations())
            self.errors = doubles(self.moves(grid.errors), unit)
            self.ranges = doubles(arb_mat(self.basis.transpose()), fmpq(2) ** precision)

    def _along(self, rows: arb_mat, vectors: fmpz_mat) -> arb_mat:
        """Return how each row's g changes along each vector of steps."""
        changes = arb_mat(len(self.steps) + 1, vectors.nrows())
        for (i, j), k in product(enumerate(self._free), range(vectors.nrows())):
            changes[j + 1, k] = self.steps[j] * vectors[k, i]
        return rows * changes

    def moves(self, rows: arb_mat) -> arb_mat:
        """Return how each row's g changes along each vector of the basis."""
        with ctx.workprec(self.grid.bits):
            return self._along(rows, self.basis)

    def moved(self, y: Sequence[fmpq], whole: Sequence[fmpz | int]) -> list[fmpq]:
        """Return y after so many steps of each free coefficient."""
        change = dict(zip(self._free, whole))
        return [c + change.get(j, 0) * step for j, (c, step) in enumerate(zip(y, self.steps))]

    def along(self, y: Sequence[fmpq], k: Sequence[float]) -> list[fmpq]:
        """Return y plus the combination of the basis with these factors, rounded."""
        return self.moved(y, (fmpz_mat(1, len(k), [round(c) for c in k]) * self.basis).entries())

    def room(self, y: Sequence[fmpq], side: int) -> np.ndarray:
        """Return how far each free coefficient may rise, or for the side -1 fall, as a share of its range."""
        return np.array([float(1 - side * y[j] / self.steps[j] / 2**self.precision) for j in self._free])

    def _meeting_equations(self) -> fmpz_mat:
        """Move the origin so that it meets the equations, and return a basis of the steps that keep them.

        With the equations as heavily weighted coordinates, LLL lists the whole solutions first. The last coordinate
        counts how often a solution takes the origin, and the Hermite form finds one that does so once.
        """
        assert self.origin is not None
        n, equations = len(self._free), self.grid.equations
        at_origin = self.grid.values(equations, self.origin)
        slopes = self._along(equations, fmpz_mat(n, n, [int(i == j) for i in range(n) for j in range(n)])).tolist()
        rows = [[*row, value] for row, value in zip(slopes, at_origin)]
        rows = [rows[i] for i in echelon(rows).pivots.values()]
        weights = [arb(2) ** (ctx.prec // 2) / max(abs(a).mid() for a in row) for row in rows]
        vectors = [
            [*(int(i == j) for i in range(n + 1)), *(_whole(row[j] * w) for row, w in zip(rows, weights))]
            for j in range(n + 1)
        ]
        short = [vector[: n + 1] for vector in fmpz_mat(vectors).lll().tolist()]
        solutions = [v for v in short if all(sum(map(arb.__mul__, row, v), arb(0)).contains(0) for row in rows)]
        first, *others = fmpz_mat([v[::-1] for v in solutions]).hnf().tolist() if solutions else [[0]]
        self.origin = self.moved(self.origin, first[:0:-1]) if first[0] == 1 else None
        return fmpz_mat(len(others), n, [c for v in others for c in v[:0:-1]])

    def _reduced(self, basis: fmpz_mat) -> fmpz_mat:
        rows = self.grid.errors.tolist()
        heaviest = sorted(rows, key=lambda row: max(abs(a).mid() for a in row[1:]))[-HEAVY_ROWS:]  # as near a zero of f
        rows = [*rows[:: max(1, len(rows) // (ROWS_PER_MEMBER * len(self.steps)))], *heaviest]
        scale = arb(2) ** (self.precision + GUARD_BITS) / self.unit / arb(len(rows)).sqrt()
        lengths = (self._along(arb_mat(rows), basis).transpose() * scale).tolist()
        ranges = (basis * 2**GUARD_BITS).tolist()
        vectors = [[*map(_whole, row), *map(int, v)] for row, v in zip(lengths, ranges)]
        return fmpz_mat(vectors).lll(True)[1] * basis if vectors else basis

    def nearest(self) -> list[fmpq] | None:
        """Return a point near the best coefficients, if there is any point."""
        y, grid, root = self.origin, self.grid, np.sqrt(len(self.errors))
        if y is None or not self.basis.nrows():
            return y
        q, r = np.linalg.qr(np.vstack([self.errors / root, self.ranges]))
        for _ in range(grid.bits // BITS_PER_PASS):
            with ctx.workprec(grid.bits):
                change = grid.errors * arb_mat([[0], *([a - b] for a, b in zip(grid.best, y))])
            away = [(grid.best[j] - y[j]) / self.steps[j] / 2**self.precision for j in self._free]
            distance = np.concatenate([doubles(change, self.unit)[:, 0] / root, doubles(arb_mat([away]), fmpq(1))[0]])
            target, k = q.T @ distance, np.zeros(len(r))
            for i in reversed(range(len(r))):
                k[i] = np.round((target[i] - r[i, i + 1 :] @ k[i + 1 :]) / r[i, i])
            if not (k.any() and np.isfinite(k).all()):
                break
            y = self.along(y, list(k))
            if np.abs(k).max() < 2**BITS_PER_PASS:
                break
        return y
