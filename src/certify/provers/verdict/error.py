"""The proved error of the p that was typed, whatever the verdict on it."""

from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from certify.checker.verdict.refutation import error_problem, errors_of
from certify.errors import InputError, Rejected
from certify.problem.expression import Expression
from certify.problem.statement import Problem
from certify.provers.given import bounds_at_rows
from certify.provers.pipeline import outcomes
from certify.provers.relaxation.settings import Settings


def error_bounds(problem: Problem, p: Expression, settings: Settings) -> Iterator[tuple[fmpq, fmpq]]:
    """Yield ever closer bounds. There are none for an error that is undefined somewhere, and so infinite."""
    with suppress(InputError, Rejected):
        if (own := error_problem(problem, p)) is None:
            errors = (each for each in errors_of(problem, p) if each.rows)
            bounds = [bounds_at_rows(each, [each.offset.context().constant(1)], settings.digits) for each in errors]
            yield max(lower for lower, _ in bounds), max(upper for _, upper in bounds)
            return
        for outcome in outcomes(own, settings.digits, False, settings.solver, settings.watch.progress):
            if (theorem := outcome.theorem) and theorem.upper is not None:
                yield theorem.lower or fmpq(0), theorem.upper
