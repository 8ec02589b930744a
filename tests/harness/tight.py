"""A tight solution of the relaxation to many digits, as the steps of the exact search are given it."""

from contextlib import contextmanager

from cases.requirements import enclosed, plan

from certify.provers.doubles import quiet_doubles
from certify.rounding.proofs import peaks_of, precision
from relax.peaks.span import Span
from relax.solver.solve import deepened

DIGITS = 60


@contextmanager
def tight(demands):
    """Give the plan, its solution and the peaks, at a precision that recognises numbers from DIGITS digits."""
    planned, solution = plan(demands), enclosed(demands, 10).solution
    with quiet_doubles(), precision(planned, solution.equations.program, 2 * DIGITS):
        solution = deepened(solution, DIGITS + 30)
        yield (
            planned,
            solution,
            peaks_of(Span(planned.task.goals, list(solution.equations.program.z_columns)), solution),
        )
