"""The dual simplex method on a tableau of doubles.

Row j gives the slack of a constraint outside the basis, as a function of the basis's slacks and 1. Where the optimum is
not unique most weights are 0, so a second objective breaks the ties. Its weights are positive where the first are 0.
"""

from dataclasses import dataclass

import numpy as np

from relax.precise import Floats

# A slack, a pivot or a weight counts only if it is this share of the largest.
NOISE = 1e-11
PIVOTS_PER_PLACE = 10


@dataclass
class Tableau:
    """`places` numbers the constraints of the columns, and then those of the rows. Each pivot exchanges two."""

    table: Floats
    weights: Floats
    second_weights: Floats
    places: list[int]

    def optimise(self) -> None:
        """Pivot until no slack is negative, or a constraint cannot be brought in."""
        table, n = self.table, len(self.weights)
        least = NOISE * table[:, n].min()
        for _ in range(PIVOTS_PER_PLACE * len(self.places)):
            if not len(violated := np.flatnonzero(table[:, n] < least)):
                break
            sizes = np.abs(table[violated, :n]).sum(axis=1)
            j = int(violated[np.argmin(table[violated, n] / np.where(sizes > 0, sizes, 1))])
            allowed = np.flatnonzero(table[j, :n] > NOISE * np.abs(table[j, :n]).max())
            if not len(allowed):
                break
            ratios = self.weights[allowed] / table[j, allowed]
            tied = allowed[ratios <= ratios.min() * (1 + NOISE)]
            self._pivot(j, int(tied[np.argmin(self.second_weights[tied] / table[j, tied])]))

    def _pivot(self, j: int, i: int) -> None:
        table, row, n = self.table, self.table[j].copy(), len(self.weights)
        for weights in (self.weights, self.second_weights):
            step, before = weights[i] / row[i], np.abs(weights)
            weights -= step * row[:n]
            weights[np.abs(weights) <= 10 * NOISE * before] = 0
            weights[i] = step
        self.weights[self.weights < 0] = 0
        factors = table[:, i] / row[i]
        table -= np.outer(factors, row)
        table[:, i], table[j] = factors, -row / row[i]
        table[j, i] = 1 / row[i]
        self.places[i], self.places[n + j] = self.places[n + j], self.places[i]
