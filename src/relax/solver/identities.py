"""The semidefinite programs behind a bound on a linear form. Only the search for a domain's box needs them.

An identity reads sum_j <A_j, X_j> + B z = 0, with one row for each monomial, X_j >= 0 and z free. The last X is a
single number, the weight of the form, and z[0] is the bound times that weight.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import cvxpy as cp
import numpy as np
import scipy.sparse

from relax.linear import independent_columns
from relax.precise import Floats
from relax.solver.backend import Unsolved, run

# With traces that sum to one, an eigenvalue below this is the solver's noise about zero.
NOISE = 3e-7
# The price of large Gram matrices, which keeps the optimum attained where a constraint has a multiple zero.
TRACE_PRICE = 1e-6
# On an empty set every bound holds. Two opposite bounds this low contradict each other.
FLOOR = -100.0


@dataclass(frozen=True)
class Identity:
    """Each block A_j has one column for each entry of X_j, row by row."""

    blocks: Sequence[scipy.sparse.csc_array]
    free: scipy.sparse.csc_array


@dataclass(frozen=True)
class Grams:
    """The Gram matrices X_j and the free variables z."""

    grams: list[Floats]
    free: Floats

    @property
    def margin(self) -> float:
        """The least eigenvalue of any Gram matrix."""
        return min(float(np.linalg.eigvalsh(gram)[0]) for gram in self.grams)

    def towards(self, other: "Grams", share: float) -> "Grams":
        """Return the solution that lies this share of the way to the other."""
        grams = [mine + share * (theirs - mine) for mine, theirs in zip(self.grams, other.grams)]
        return Grams(grams, self.free + share * (other.free - self.free))

    def normalised(self) -> "Grams":
        """Return the multiple in which the form has weight one."""
        weight = self.grams[-1][0, 0]
        return Grams([gram / weight for gram in self.grams], self.free / weight)


def deepest(identity: Identity) -> Grams | None:
    """Return the solution of trace one with the greatest margin, or None if the solver fails."""
    margin = cp.Variable()
    grams = [gram + margin * np.eye(gram.shape[0]) for gram in _grams(identity)]
    free = cp.Variable(identity.free.shape[1])
    return _solved(identity, grams, free, -margin, [sum(map(cp.trace, grams)) == 1])


def lowest(identity: Identity) -> Grams | None:
    """Return a solution of weight one whose bound is about the least, or None if the solver fails."""
    grams, free = _grams(identity), cp.Variable(identity.free.shape[1])
    cost = free[0] + TRACE_PRICE * sum(map(cp.trace, grams))
    return _solved(identity, grams, free, cost, [grams[-1] == 1, free[0] >= FLOOR])


def _grams(identity: Identity) -> list[cp.Variable]:
    return [cp.Variable((round(block.shape[1] ** 0.5),) * 2, PSD=True) for block in identity.blocks]


def _solved(
    identity: Identity, grams: list[cp.Expression], free: cp.Variable, cost: cp.Expression, more: list[cp.Constraint]
) -> Grams | None:
    rows = identity.free @ free + sum(block @ cp.vec(gram, order="C") for block, gram in zip(identity.blocks, grams))
    try:
        run(cp.Problem(cp.Minimize(cost), [rows == 0, *more]), "clarabel", {"max_threads": 1})
    except Unsolved:
        return None
    return Grams([gram.value for gram in grams], free.value)


def column_space(gram: Floats) -> Floats:
    """Return rows that span the range of a Gram matrix. They are in echelon form, so rational if the range is."""
    values, vectors = np.linalg.eigh(gram)
    rows = vectors[:, values > NOISE].T
    return np.linalg.solve(rows[:, independent_columns(rows)], rows) if len(rows) else rows
