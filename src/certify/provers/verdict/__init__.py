"""The verdict on a user's own approximant. This folder proposes, and `checker.verdict` proves.

`defined` and `allowed` look for a reason why it is no approximant at all. Then `classical` or `general` compares its
error with E.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from certify.errors import Rejected
from certify.problem.statement import Problem
from certify.provers.doubles import quiet_doubles
from certify.provers.verdict.allowed import why_not_allowed
from certify.provers.verdict.judgement import Approximant, Judgement
from certify.stopwatch import Stopwatch

__all__ = ["Approximant", "Judgement", "is_refused", "judgements"]


def is_refused(problem: Problem, p: Approximant) -> bool:
    """Return True only if p is proved not to be an approximant of the problem."""
    with quiet_doubles(), suppress(Rejected):
        return why_not_allowed(problem, p.expression) is not None
    return False


def judgements(
    problem: Problem,
    p: Approximant,
    digits: int = 30,
    solver: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Iterator[Judgement]:
    """Yield "undecided" with each better bound on E, and then the verdict. Raise InputError for a bad problem."""
    found, last = _judgements(problem, p, digits, solver, Stopwatch(progress)), Judgement("undecided", "")
    while True:
        try:
            with quiet_doubles():
                last = next(found)
        except StopIteration:
            return
        except Rejected as limit:
            yield replace(last, verdict="undecided", reason=f"two numbers could not be compared exactly ({limit})")
            return
        yield last


def _judgements(
    problem: Problem, p: Approximant, digits: int, solver: str | None, watch: Stopwatch
) -> Iterator[Judgement]:
    if problem.is_classical and p.polynomial is not None:
        from certify.provers.verdict.classical import classical_judgements

        return classical_judgements(problem, p, digits, solver, watch)
    from certify.provers.verdict.general import general_judgements

    return general_judgements(problem, p, digits, solver, watch)
