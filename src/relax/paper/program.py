"""The least c with c + P and c - P in the module of each piece, through CVXPY. The multipliers are the moments."""

import contextlib
import io
import math
import threading
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse

from relax.paper.basis import Basis
from relax.paper.module import Module
from relax.precise import Floats

SETTINGS: dict[str, dict[str, Any]] = {
    "scs": {"eps": 1e-8, "max_iters": 20_000},
    "clarabel": {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10, "max_threads": 1},
}
# SCS catches Ctrl-C itself, and returns this status.
SCS_INTERRUPTED = -5


class Unsolved(Exception):
    """The solver returned no solution."""


class Infeasible(Unsolved):
    """The solver finds that no c will do."""


@dataclass(frozen=True)
class Part:
    """One piece. The columns are the coefficients of the origin and of each direction, in the start of the basis."""

    module: Module
    basis: Basis
    columns: Floats


@dataclass(frozen=True)
class Measure:
    """The pseudo-moments of the points of one piece at which P has one sign."""

    piece: int
    sign: int
    moments: Floats


@dataclass(frozen=True)
class Optimum:
    """The values ub_t and ub'_t, the coefficients z of the directions, and the pseudo-moments.

    The defect adds up the gap and what either solution lacks to be feasible, and so estimates the error of the values.
    """

    primal: float
    dual: float
    z: Floats
    measures: list[Measure]
    defect: float


def solve(parts: Sequence[Part], solver: str, settings: dict[str, Any] | None = None) -> Optimum:
    """Solve the pair of programs, or raise Unsolved. Nothing is printed."""
    free = cp.Variable(parts[0].columns.shape[1])  # c, then z
    sides = []
    for piece, part in enumerate(parts):
        squares, ideal = part.module.squares(part.basis), part.module.ideal(part.basis)
        columns = np.pad(part.columns, ((0, squares[0].shape[0] - len(part.columns)), (0, 0)))
        for sign in (1, -1):
            linear = np.column_stack([np.eye(len(columns), 1), -sign * columns[:, 1:]])
            grams = [cp.Variable((math.isqrt(a.shape[1]),) * 2, PSD=True) for a in squares]
            member = sum(a @ cp.vec(x, order="C") for a, x in zip(squares, grams))
            member += sum(a @ cp.Variable(a.shape[1]) for a in ideal)
            identity = member - scipy.sparse.csr_array(linear) @ free == -sign * columns[:, 0]
            sides.append((piece, sign, identity, columns[:, 0], list(zip(squares, grams))))
    _run(cp.Problem(cp.Minimize(free[0]), [side[2] for side in sides]), solver, dict(settings or SETTINGS[solver]))

    dual, lacking, measures = 0.0, [], []
    for piece, sign, identity, origin, blocks in sides:
        moments = np.atleast_1d(identity.dual_value)
        measures.append(Measure(piece, sign, moments))
        dual += sign * float(origin @ moments)
        matrices = [m for a, x in blocks for m in (x.value, (a.T @ moments).reshape(x.shape))]
        lacking.append(np.linalg.norm(identity.residual) + sum(max(0, -np.linalg.eigvalsh(m)[0]) for m in matrices))
    primal = float(free.value[0])
    return Optimum(primal, dual, free.value[1:], measures, abs(primal - dual) + float(max(lacking)))


def _run(problem: cp.Problem, solver: str, settings: dict[str, Any]) -> None:
    """Give the problem's variables finite values, or raise Unsolved. CVXPY's own `solve` would hide an interrupt."""
    with warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()):
        warnings.simplefilter("ignore")  # The defect says how inaccurate a solution is.
        try:
            data, chain, inverse = problem.get_problem_data(solver.upper(), solver_opts=settings)
            raw = _interruptible(lambda: chain.solve_via_data(problem, data, solver_opts=settings))
            if solver == "scs" and raw["info"]["status_val"] == SCS_INTERRUPTED:
                raise KeyboardInterrupt
            problem.unpack_results(raw, chain, inverse)
        except cp.SolverError:
            raise Unsolved from None
    if problem.status in (cp.INFEASIBLE, cp.INFEASIBLE_INACCURATE):
        raise Infeasible
    values = [*(x.value for x in problem.variables()), *(row.dual_value for row in problem.constraints)]
    if any(value is None or not np.isfinite(value).all() for value in values):
        raise Unsolved


def _interruptible(work: Callable[[], Any]) -> Any:
    """Wait for the work in another thread, as Python handles Ctrl-C only once compiled code has returned."""
    outcome: Future[Any] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)
        except BaseException:  # A panic in Clarabel's Rust is no Exception.
            outcome.set_exception(Unsolved())

    threading.Thread(target=run, daemon=True).start()
    return outcome.result()
