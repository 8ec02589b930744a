"""The least c with c + P and c - P in the module of each piece, through CVXPY. The multipliers are the moments."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse

from relax.paper.basis import Basis
from relax.paper.module import Module, degree_of
from relax.precise import Floats
from relax.solver.backend import run

# The columns are the coefficients of the origin and of each direction, in the start of the basis.
PieceColumns = tuple[Module, Basis, Floats]

SETTINGS: dict[str, dict[str, Any]] = {
    "scs": {"eps": 1e-8, "max_iters": 20_000},
    "clarabel": {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10, "max_threads": 1},
}


@dataclass(frozen=True)
class LevelValues:
    """The values ub_t and ub'_t, the coefficients z of the directions, and pseudo-moments for each piece and sign.

    The defect adds up the gap and what either solution lacks to be feasible, and so estimates the error of the values.
    """

    primal: float
    dual: float
    z: Floats
    moments: dict[tuple[int, int], Floats]
    defect: float


def solve(parts: Sequence[PieceColumns], solver: str, settings: dict[str, Any] | None = None) -> LevelValues:
    """Solve the pair of programs, or raise Unsolved. Nothing is printed."""
    free = cp.Variable(parts[0][-1].shape[1])  # c, then z
    sides = []
    for piece, (module, basis, start) in enumerate(parts):
        # These matrices take each Gram matrix, and each equation's factor, to its term.
        multipliers = ({(0,) * module.d: 1.0}, *module.inequalities)
        squares = [basis.squares(g, order) for g, order in zip(multipliers, module.orders(basis.degree))]
        ideal = [basis.multiples(h, basis.degree - degree_of(h)) for h in module.equations]
        columns = np.pad(start, ((0, squares[0].shape[0] - len(start)), (0, 0)))
        for sign in (1, -1):
            linear = np.column_stack([np.eye(len(columns), 1), -sign * columns[:, 1:]])
            grams = [cp.Variable((math.isqrt(a.shape[1]),) * 2, PSD=True) for a in squares]
            member = sum(a @ cp.vec(x, order="C") for a, x in zip(squares, grams))
            member += sum(a @ cp.Variable(a.shape[1]) for a in ideal)
            identity = member - scipy.sparse.csr_array(linear) @ free == -sign * columns[:, 0]
            sides.append((piece, sign, identity, columns[:, 0], list(zip(squares, grams))))
    run(cp.Problem(cp.Minimize(free[0]), [side[2] for side in sides]), solver, dict(settings or SETTINGS[solver]))

    dual, lacking, measures = 0.0, [], {}
    for piece, sign, identity, origin, blocks in sides:
        measures[piece, sign] = moments = np.atleast_1d(identity.dual_value)
        dual += sign * float(origin @ moments)
        matrices = [m for a, x in blocks for m in (x.value, (a.T @ moments).reshape(x.shape))]
        lacking.append(np.linalg.norm(identity.residual) + sum(max(0, -np.linalg.eigvalsh(m)[0]) for m in matrices))
    primal = float(free.value[0])
    return LevelValues(primal, dual, free.value[1:], measures, abs(primal - dual) + float(max(lacking)))
