"""The dual simplex method on a tableau of doubles, or of long floats, and the choice of a first basis.

Row j gives the slack of a constraint outside the basis, as a function of the basis's slacks and 1. Where the optimum is
not unique most weights are 0, so a second objective breaks the ties. Its weights are positive where the first are 0.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from relax.precise import Floats

PIVOTS_PER_PLACE = 10
# A pivot of the first basis is at least this share of the largest in its column.
LEAST_PIVOT = 1e-9


def independent(table: Floats) -> dict[int, int]:
    """Return a row for each of some columns, such that doubles clearly show them independent. It pivots completely."""
    sizes, found = np.abs(table).max(axis=0), {}
    table = table / np.where(sizes > 0, sizes, 1)
    while abs(table[(place := np.unravel_index(np.abs(table).argmax(), table.shape))]) > LEAST_PIVOT:
        j, i = map(int, place)
        found[i], table = j, table - np.outer(table[:, i] / table[j, i], table[j])
    return found


@dataclass
class Tableau:
    """`places` numbers the constraints of the columns, and then those of the rows. Each pivot exchanges two.

    A slack, a pivot or a weight counts only if it is more than the share `noise` of the largest.
    """

    table: np.ndarray
    weights: np.ndarray
    second_weights: np.ndarray
    places: list[int]
    noise: Any

    def optimise(self) -> None:
        """Pivot until no slack is negative, or a constraint cannot be brought in."""
        table, n = self.table, len(self.weights)
        least = self.noise * table[:, n].min()
        for _ in range(PIVOTS_PER_PLACE * len(self.places)):
            if not len(violated := np.flatnonzero(table[:, n] < least)):
                break
            sizes = np.abs(table[violated, :n]).sum(axis=1)
            j = int(violated[np.argmin(table[violated, n] / np.where(sizes > 0, sizes, 1))])
            allowed = np.flatnonzero(table[j, :n] > np.abs(table[j, :n]).max() * self.noise)
            if not len(allowed):
                break
            ratios = self.weights[allowed] / table[j, allowed]
            tied = allowed[ratios <= ratios.min() * (1 + self.noise)]
            self._pivot(j, int(tied[np.argmin(self.second_weights[tied] / table[j, tied])]))

    def _pivot(self, j: int, i: int) -> None:
        table, row, n = self.table, self.table[j].copy(), len(self.weights)
        for weights in (self.weights, self.second_weights):
            step, before = weights[i] / row[i], np.abs(weights)
            weights -= row[:n] * step
            weights[np.abs(weights) <= before * (10 * self.noise)] = 0
            weights[i] = step
        self.weights[self.weights < 0] = 0
        factors = table[:, i] / row[i]
        table -= np.outer(factors, row)
        table[:, i], table[j] = factors, -row / row[i]
        table[j, i] = 1 / row[i]
        self.places[i], self.places[n + j] = self.places[n + j], self.places[i]
