"""From a problem to checked certificates: choose the prover, and let the checker decide on what it proposes."""

from collections.abc import Callable, Iterator

from certify.certificate.version2 import GeneralCertificate
from certify.errors import InputError
from certify.problem.statement import Problem
from certify.provers.doubles import quiet_doubles
from certify.provers.outcome import Outcome, Shortfall, checked_outcomes
from certify.stopwatch import Stopwatch

# From this degree on, the exchange is much faster than the relaxation. Below it, the proof keeps to version 1.
EXCHANGE_DEGREE = 16


def prove(
    problem: Problem,
    digits: int = 30,
    exact: bool | None = None,
    solver: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Outcome:
    """Return the strongest result found. Raise InputError for a problem that is ill-posed or too large."""
    *_, last = outcomes(problem, digits, exact, solver, progress)
    return last


def outcomes(
    problem: Problem,
    digits: int = 30,
    exact: bool | None = None,
    solver: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Iterator[Outcome]:
    """Yield one or more checked outcomes, each at least as strong as those before, so that the work may be stopped."""
    found = _outcomes(problem, digits, exact, solver, Stopwatch(progress))
    while True:
        with quiet_doubles():
            outcome = next(found, None)
        if outcome is None:
            return
        yield outcome


def _outcomes(
    problem: Problem, digits: int, exact: bool | None, solver: str | None, watch: Stopwatch
) -> Iterator[Outcome]:
    """Each prover is imported only if it is used, as that takes longer than a small problem."""
    by_exchange = len(problem.variables) == 1 and solver is None
    if problem.is_classical and not (by_exchange and problem.degree >= EXCHANGE_DEGREE):
        from certify.provers.relaxation.classical.outcomes import classical_outcomes

        return classical_outcomes(problem, digits, exact, solver, watch)

    def uniform(problem: Problem) -> Iterator[GeneralCertificate | Shortfall]:
        if by_exchange:
            from certify.provers import exchange as line

            return line.drafts(problem, digits, exact, watch)
        from certify.provers.relaxation.general.drafts import drafts

        return drafts(problem, digits, exact, solver, watch)

    if problem.norm is None:
        return checked_outcomes(uniform(problem), problem, digits, exact, watch)
    if solver is not None:
        raise InputError(f"norm={problem.norm} has no relaxation for --solver {solver} to solve: leave the solver out")
    from certify.provers import integral as norms

    return checked_outcomes(norms.drafts(problem, digits, exact, watch, uniform), problem, digits, exact, watch)
