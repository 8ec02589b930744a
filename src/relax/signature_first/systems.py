"""The linear system of a step: M y + F v = q for each goal, and the sum of the F' y is h.

M is the kernel of the goal's points, y has a weight for each of them, and F is how the slack changes with v.
"""

import contextlib
from collections.abc import Sequence

import numpy as np
from scipy.linalg import cho_factor, cho_solve, solve_triangular

from relax.precise import Floats
from relax.signature_first.tables import BlockTable

# A matrix that does not factor gains these shares of its diagonal's mean in turn.
DAMPINGS = (1e-14, 1e-13, 1e-12)


class System:
    """The factors, for the sum over the blocks of (P P') (Q Q'). Each M's diagonal gains a share of its mean first.

    Raise LinAlgError if it is singular in doubles.
    """

    def __init__(
        self, blocks: Sequence[BlockTable], others: Sequence[Floats], free: Sequence[Floats], damping: float
    ) -> None:
        self._roots, self._free = list[Floats](), list[Floats]()
        for k, f in enumerate(free):
            kernel = np.zeros((len(f), len(f)))
            for block, other in zip(blocks, others):
                if block.goal == k and block.values.size:
                    block.add_kernel(kernel, other)
            self._roots.append(_damped_root(kernel, damping))
            self._free.append(solve_triangular(self._roots[-1], f, trans="T", check_finite=False))
        self._reduced = _damped_root(sum((f.T @ f for f in self._free), np.zeros(())), 0), False

    def solve(self, q: Sequence[Floats], h: Floats | float) -> tuple[list[Floats], Floats]:
        """Return y for each goal, and v."""
        halves = [solve_triangular(root, each, trans="T", check_finite=False) for root, each in zip(self._roots, q)]
        v = cho_solve(self._reduced, sum(each @ f for each, f in zip(halves, self._free)) - h, check_finite=False)
        triples = zip(self._roots, halves, self._free)
        return [solve_triangular(root, each - f @ v, check_finite=False) for root, each, f in triples], v


def _damped_root(matrix: Floats, damping: float) -> Floats:
    """Return Cholesky's upper factor of a matrix that is given by its lower triangle, with more damping if need be."""
    diagonal = matrix.diagonal().copy()
    for share in (damping, *(share for share in DAMPINGS if share > damping)):
        np.fill_diagonal(matrix, diagonal + share * diagonal.mean())
        with contextlib.suppress(np.linalg.LinAlgError):
            return np.asarray(cho_factor(matrix.T, check_finite=False)[0])
    raise np.linalg.LinAlgError


def by_goal(blocks: Sequence[BlockTable], values: Sequence[Floats]) -> list[Floats]:
    """Return the sum for each goal of its blocks' values at the points."""
    count = 1 + max(block.goal for block in blocks)
    return [np.sum([x for block, x in zip(blocks, values) if block.goal == k], axis=0) for k in range(count)]
