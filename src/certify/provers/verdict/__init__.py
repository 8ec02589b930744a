"""The verdict on a user's own approximant p. This folder proposes, and `checker.verdict` proves.

`comparison` leads p through the others. In the order of the data, on p = 7x/10 for `f=x^3 domain=[-1,1]`:

    judgement   holds p, and the words of each verdict
    allowed     looks for a proof that p is undefined, is outside the space or breaks a condition. Here there is none
    comparison  has the provers enclose E = 1/4, to more digits the longer the numbers of p are
    polynomial  finds the peaks of a polynomial error: 3/10 at x = 1, so p is not optimal. If none beats E, as for
                p = 3x/4, it bounds that very error by sums of squares
    sampling    finds high points of any other error, and points that break a condition
    transfer    proves any other p optimal, by joining its upper proof to the lower proof of another best approximant
    error       bounds the error of p itself, after the verdict
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from certify.errors import Rejected
from certify.problem.expression import is_polynomial
from certify.problem.statement import Problem
from certify.provers.doubles import quiet_doubles, quietly
from certify.provers.relaxation.settings import Settings
from certify.provers.verdict.allowed import standing
from certify.provers.verdict.judgement import Approximant, Judgement
from certify.stopwatch import Stopwatch

__all__ = ["Approximant", "Judgement", "is_refused", "judgements"]


def is_refused(problem: Problem, p: Approximant) -> bool:
    """Return True only if p is proved not to be an approximant of the problem."""
    with quiet_doubles(), suppress(Rejected):
        return standing(problem, p.expression, problem.is_classical and is_polynomial(p.expression)).refusal is not None
    return False


def judgements(
    problem: Problem, p: Approximant, digits: int, solver: str | None, progress: Callable[[str], None] | None = None
) -> Iterator[Judgement]:
    """Yield "undecided" with each better bound on E, then the verdict, and then that with bounds on the error of p.

    Raise InputError for a bad problem.
    """
    from certify.provers.verdict.comparison import compared
    from certify.provers.verdict.error import error_bounds

    last, settings = Judgement("undecided", ""), Settings(digits, solver, Stopwatch(progress))
    try:
        for last in quietly(compared(problem, p, settings)):
            yield last
            if last.reason:
                break
    except Rejected as limit:
        last = replace(last, verdict="undecided", reason=f"two numbers could not be compared exactly ({limit})")
        yield last
    for bounds in quietly(error_bounds(problem, p.expression, settings)) if last.error is None else ():
        yield replace(last, error=bounds)
