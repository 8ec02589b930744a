"""The verdict on a user's own approximant p. This folder proposes, and `checker.verdict` proves.

`comparison` leads p through the others. In the order of the data, on p = 7x/10 for `f=x^3 domain=[-1,1]`:

    judgement   holds p, and the words of each verdict
    defined     refuses a p that is undefined somewhere on the domain
    allowed     looks for a proof that p is outside the space, or breaks a condition. Here it is neither
    comparison  has the provers enclose E = 1/4, to more digits the longer the numbers of p are
    peaks       finds where the error of a polynomial is highest: 3/10 at x = 1, so p is not optimal
    sampling    does that for any other error, and for the conditions

If no point beats E, as for p = 3x/4, one of two files looks for the exact certificate whose approximant is p:

    polynomial  bounds that very error by sums of squares, in a problem of rational polynomials
    transfer    joins an upper proof for p to the lower proof of another best approximant, in any other problem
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
    from certify.provers.verdict.comparison import compared

    found, last = compared(problem, p, digits, solver, Stopwatch(progress)), Judgement("undecided", "")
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
