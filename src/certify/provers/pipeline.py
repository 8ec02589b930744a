"""From a problem to checked certificates: choose the prover, and let the checker decide on what it proposes."""

from collections.abc import Callable, Iterator

from certify.errors import InputError
from certify.problem.statement import Problem
from certify.provers.doubles import quietly
from certify.provers.outcome import Draft, Outcome, Shortfall, checked_outcomes
from certify.stopwatch import Stopwatch

# From this degree on, the exchange is much faster than the relaxation. Below it, the proof keeps to version 1.
EXCHANGE_DEGREE = 16


def outcomes(
    problem: Problem,
    digits: int = 30,
    exact: bool | None = None,
    solver: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Iterator[Outcome]:
    """Yield one or more checked outcomes, each at least as strong as those before, so that the work may be stopped.

    Raise InputError for a problem that is ill-posed or too large. Each prover is imported only if it is used, as that
    takes longer than a small problem.
    """
    watch, is_small_and_classical = Stopwatch(progress), problem.is_classical and problem.degree < EXCHANGE_DEGREE

    def uniform(in_sup_norm: Problem) -> Iterator[Draft | Shortfall]:
        if len(problem.variables) == 1 and solver is None and not is_small_and_classical:
            from certify.provers import exchange

            return exchange.drafts(in_sup_norm, digits, exact, watch)
        from certify.provers.relaxation.drafts import drafts

        # A proof that is to serve another norm must be in version 2.
        return drafts(in_sup_norm, digits, exact, solver, watch, may_use_orbits=problem.norm is None)

    if problem.norm is None:
        proposed = uniform(problem)
    elif solver is None:
        from certify.provers import integral

        proposed = integral.drafts(problem, digits, exact, watch, uniform)
    else:
        raise InputError(f"norm={problem.norm} has no relaxation for --solver {solver} to solve: leave the solver out")
    yield from quietly(checked_outcomes(proposed, problem, digits, exact, watch))
