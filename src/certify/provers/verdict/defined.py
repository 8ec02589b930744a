"""A typed approximant must be defined on the domain and the conditions' sets, even in its parts that cancel."""

import re

from certify.checker.verdict.identity import definedness_problem
from certify.errors import InputError
from certify.problem.expression import Expression
from certify.problem.statement import Problem
from certify.provers.pipeline import outcomes
from certify.stopwatch import Stopwatch


def is_proved_defined(problem: Problem, p: Expression, watch: Stopwatch) -> bool:
    """Return True only if p is defined on those sets, given that f and the space are. Refuse one that is not."""
    if (own := definedness_problem(problem, p)) is None:
        return True
    try:
        theorems = (outcome.theorem for outcome in outcomes(own, 1, False, None, watch.progress))
        return any(theorem and theorem.upper is not None for theorem in theorems)
    except InputError as error:
        raise InputError(re.sub(r"^(f|the error) (?=is|has)", "the approximant ", str(error))) from None
