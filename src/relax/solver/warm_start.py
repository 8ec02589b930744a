"""A first solve by SCS or Clarabel, through CVXPY, handed over as a point on the central path."""

from collections.abc import Sequence

import cvxpy as cp
import numpy as np

from relax.precise import Floats, Stalled
from relax.solver.backend import Unsolved, run
from relax.solver.interior import Iterate, stacked
from relax.solver.operator import Operator

# The solvers' answers are good to about 1e-8, so they pass for central points at this mu.
HANDOVER = 1e-7
SETTINGS: dict[str, dict[str, float]] = {"scs": {"eps": 1e-9, "max_iters": 20_000}, "clarabel": {}}


def first_iterate(operator: Operator, b: Floats, cost: Sequence[Floats], solver: str) -> Iterate:
    """Solve min <C, X> with A(X) = b and X >= 0, or raise Stalled."""
    grams = [cp.Variable(c.shape, PSD=True) for c in cost]
    rows = operator.matrix() @ cp.hstack([cp.vec(x, order="C") for x in grams]) == b
    problem = cp.Problem(cp.Minimize(sum(cp.sum(cp.multiply(c, x)) for c, x in zip(cost, grams))), [rows])
    try:
        run(problem, solver, dict(SETTINGS[solver]))
    except Unsolved:
        raise Stalled from None
    z = np.atleast_1d(rows.dual_value)
    scalings, diagonals = [], []
    for a, c, x in zip(operator.matrices(operator.adjoint(z)), cost, grams):
        # X and Z are the two parts of X - Z. Soften the split so that their product is mu.
        difference, vectors = np.linalg.eigh(x.value - c - a)
        scalings.append(vectors * np.exp(np.arcsinh(difference / (2 * HANDOVER**0.5)) / 2))
        diagonals.append(np.full(len(c), HANDOVER**0.5))
    return Iterate(stacked(scalings), stacked(diagonals), z)
