"""The point of a lattice whose greatest error on the grid is least, and that meets the inequalities there.

It is a mixed integer program for HiGHS, in the reduced basis. That is nearly orthogonal, so doubles are enough and few
branches are needed. A vector that hardly changes the error gets a real factor, which is rounded afterwards.
"""

from collections.abc import Sequence

import numpy as np
from flint import arb_mat, fmpq
from scipy.optimize import Bounds, LinearConstraint, milp

from certify.provers.machine.grid import doubles
from certify.provers.machine.lattice import Margin, StepLattice

# A vector counts as real if it changes the error by less than this share of the unit.
FINE = 1e-4
# Nor do more vectors than this get a whole factor, nor does one that changes the error by more than the second.
MOST_WHOLE, COARSE = 24, 1e3
# The program is solved so often at most, each time with the rows that its last answer broke, and so many branches.
ROUNDS, BRANCHES = 5, 200
# It starts from about so many rows for each vector, and may add as many.
ROWS_PER_VECTOR = 6
# The answer may miss the least error by this share.
GAP = 1e-6


def least_error(lattice: StepLattice, start: Sequence[fmpq], margin: Margin) -> list[fmpq] | None:
    """Return that point, from one of the lattice nearby, or None if there seems to be none."""
    grid, sizes = lattice.grid, np.maximum(abs(lattice.errors).max(axis=0), abs(lattice.ranges).max(axis=0))
    threshold = max(FINE, *np.sort(sizes[sizes <= COARSE])[: -MOST_WHOLE or None][-1:] * (1 + GAP), 0)
    is_whole = sizes > threshold
    scale = np.where(is_whole, 1, 1 / sizes)  # The unknown of a real factor is its change in the error.

    def values(rows: arb_mat) -> np.ndarray:
        return doubles(arb_mat(rows.nrows(), 1, grid.values(rows, start)), lattice.unit)[:, 0]

    errors, moves = values(grid.errors), doubles(lattice.moves(grid.inequalities), lattice.unit)
    reach = np.linalg.norm(moves / sizes, axis=1)
    is_moved = reach > 1e-30 * reach.max(initial=0)
    moves, slacks = moves[is_moved] / reach[is_moved, None], values(grid.inequalities)[is_moved] / reach[is_moved]
    slacks -= margin.share * np.linalg.norm((moves / sizes)[:, sizes <= margin.longest], axis=1)
    slacks -= abs(moves[:, ~is_whole]).sum(axis=1) / 2 * (margin.share > 0)
    # Each row says that matrix * (k, c) <= bound.
    blocks = [(lattice.errors, -1, -errors), (-lattice.errors, -1, errors), (-moves, 0, slacks)]
    lengths = np.maximum(abs(lattice.ranges * scale)[:, sizes <= COARSE].max(axis=1, initial=0), 1e-100)
    blocks += [(s * lattice.ranges / lengths[:, None], 0, lattice.room(start, s) / lengths) for s in (1, -1)]
    matrix = np.vstack([np.hstack([rows * scale, np.full((len(rows), 1), of_c)]) for rows, of_c, _ in blocks])
    bound = np.minimum(np.concatenate([each for *_, each in blocks]), 1e9)
    limit = np.append(np.where(sizes > COARSE, 0, np.inf), np.inf)
    x = _solved(matrix, bound, limit, np.append(is_whole, False), 2 * len(lattice.ranges), abs(errors).max())
    return None if x is None else lattice.along(start, list(x[:-1] * scale))


def _solved(
    matrix: np.ndarray, bound: np.ndarray, limit: np.ndarray, is_whole: np.ndarray, last: int, error: float
) -> np.ndarray | None:
    """Make the last unknown least, on a growing set of rows that always has the `last` ones. At 0 it is `error`."""
    count, cost = ROWS_PER_VECTOR * len(limit), np.eye(len(limit))[-1]
    is_taken, x, found = np.zeros(len(matrix), bool), cost * error, None
    is_taken[:: max(1, len(matrix) // (2 * count))] = is_taken[-last:] = True
    matrix = np.where(limit > 0, matrix, 0)
    for _ in range(ROUNDS):
        excess = matrix @ x - bound
        if found is not None and excess.max() < GAP:
            break
        is_peak = (excess >= np.roll(excess, 1)) & (excess >= np.roll(excess, -1))
        is_taken[np.argsort(-excess)[:count]] = is_taken[np.argsort(np.where(is_peak, -excess, np.inf))[:count]] = True
        rows = LinearConstraint(matrix[is_taken], ub=bound[is_taken])
        options = {"node_limit": BRANCHES, "mip_rel_gap": GAP}
        answer = milp(cost, integrality=is_whole, bounds=Bounds(-limit, limit), constraints=rows, options=options)
        if answer.x is None:
            break
        x = found = answer.x
    return found
