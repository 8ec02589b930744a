"""The paper's program as it is printed, for timing: monomials, no scaling, no symmetry, and s0 of full degree."""

from collections.abc import Sequence

import numpy as np
from flint import fmpq_mpoly

from relax.paper.basis import Basis, Terms
from relax.paper.module import Module
from relax.paper.program import solve
from relax.program.chart import terms

SCS_SETTINGS = {"eps": 1e-8, "max_iters": 100_000}


def plain_bound(
    f: fmpq_mpoly, degree: int, inequalities: Sequence[fmpq_mpoly], level: int, solver: str = "scs"
) -> float:
    """Return ub_t for f, by approximants of the degree, where all the inequalities are >= 0. It may raise Unsolved."""

    def in_floats(g: fmpq_mpoly) -> Terms:
        return {e: float(c) for e, c in terms(g).items()}

    basis = Basis(f.context().nvars(), 2 * level, chebyshev=False)
    origin = basis.vector(in_floats(f))
    columns = np.column_stack([origin, np.eye(len(origin), basis.size(degree))])
    part = (Module(basis.d, tuple(map(in_floats, inequalities))), basis, columns)
    return solve([part], solver, SCS_SETTINGS if solver == "scs" else None).primal
