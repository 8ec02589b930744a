"""Run SCS or Clarabel through CVXPY, silently, and so that Ctrl-C stops it."""

import contextlib
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import clarabel
import cvxpy as cp
import numpy as np
import scipy.sparse
from cvxpy.reductions.solvers.conic_solvers.clarabel_conif import CLARABEL, dims_to_solver_cones

SCS_INTERRUPTED = -5  # SCS catches Ctrl-C itself, and returns this status.


class Unsolved(Exception):
    """The solver returned no solution."""


class Infeasible(Unsolved):
    """The solver finds that no c will do."""


class _MutedHere:
    """Standard output without what the present thread writes. SCS prints its failures even when told to be silent."""

    def __init__(self) -> None:
        self._stream, self._muted = sys.stdout, threading.get_ident()

    def write(self, text: str) -> int:
        return len(text) if threading.get_ident() == self._muted or not self._stream else self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def run(problem: cp.Problem, solver: str, settings: dict[str, Any]) -> None:
    """Give the problem's variables finite values, or raise Unsolved. CVXPY's own `solve` would hide an interrupt."""
    with warnings.catch_warnings(), contextlib.redirect_stdout(_MutedHere()):
        warnings.simplefilter("ignore")  # The caller measures how inaccurate a solution is.
        try:
            data, chain, inverse = problem.get_problem_data(solver.upper(), solver_opts=settings)
            if solver == "clarabel":
                raw = _clarabel(data, settings)
            else:
                raw = chain.solve_via_data(problem, data, solver_opts=settings)
                if raw["info"]["status_val"] == SCS_INTERRUPTED:
                    raise KeyboardInterrupt
            problem.unpack_results(raw, chain, inverse)
        except cp.SolverError:
            raise Unsolved from None
    if problem.status in (cp.INFEASIBLE, cp.INFEASIBLE_INACCURATE):
        raise Infeasible
    values = [*(x.value for x in problem.variables()), *(row.dual_value for row in problem.constraints)]
    if any(value is None or not np.isfinite(value).all() for value in values):
        raise Unsolved


def _clarabel(data: dict[str, Any], settings: dict[str, Any]) -> Any:
    """Solve in another thread, as Python handles Ctrl-C only once compiled code has returned.

    An interrupt ends the solve at its next iteration, and is passed on only then: a thread that is still inside
    Clarabel when Python exits aborts the process.
    """
    interrupted, n = threading.Event(), len(data["c"])

    def solve() -> Any:
        try:
            cones = dims_to_solver_cones(data["dims"])
            program = scipy.sparse.csc_array((n, n)), data["c"], data["A"], data["b"], cones
            solver = clarabel.DefaultSolver(*program, CLARABEL.parse_solver_opts(False, settings))
            solver.set_termination_callback(lambda _: interrupted.is_set())
            return solver.solve()
        except Exception:
            raise
        except BaseException:  # A panic in Clarabel's Rust is no Exception.
            raise Unsolved from None

    with ThreadPoolExecutor(1) as thread:
        try:
            return thread.submit(solve).result()
        finally:
            interrupted.set()
