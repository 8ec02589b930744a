"""Best approximation in the norms 1, 2, 4, ...: Newton's method on the checker's own integrals.

The files, in the order of the data, on `f=x^2 degree=0 domain=[0,1] norm=1 digits=6`:

    task       refuses what the checker cannot integrate, cuts at the kinks, and solves equations on p. Here z is free
    exact      ends the work in the norm 2, if the integrals are rational. That would give p = 1/3 and E^2 = 4/45
    squares    finds the bits that the integrals need, and the least squares as a start: p = 1/3
    newton     minimises the integral of |e|^q: p = 0.267, 0.2508, 0.250002, ...
    signs      gives it the derivatives for q = 1, from the roots of e. The last root is 1/2
    smoothing  takes the place of those two for q = 1 in the plane
    inequalities  takes the place of `newton` if a condition is an inequality
    enclosure  rounds z, and runs the checker's integrals: 0.24999999998 <= E <= 0.25000000002
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from certify.algebra.decimals import meets
from certify.certificate.version2 import GeneralCertificate
from certify.errors import InputError, Rejected
from certify.problem.requirements import requirements
from certify.problem.statement import Problem
from certify.provers import auxiliary
from certify.provers.integral.enclosure import constrained_enclosure, enclosure
from certify.provers.integral.exact import exact_draft, exact_under_inequalities
from certify.provers.integral.inequalities import constrained_minimum
from certify.provers.integral.squares import least_squares
from certify.provers.integral.task import IntegralTask
from certify.provers.outcome import Draft, Posed, Shortfall
from certify.provers.relaxation.reductions.lifting.survey import survey
from certify.provers.relaxation.settings import Settings
from certify.provers.relaxation.writers.on_sites import proof_of_no_error
from certify.stopwatch import Stopwatch
from relax.precise import Stalled

# Under inequalities, the start is a best approximant in the uniform norm to so many digits.
START_DIGITS = 4

Drafts = Iterable[Draft | Shortfall]


def drafts(
    problem: Problem, digits: int, exact: bool | None, watch: Stopwatch, uniform: Callable[[Problem], Drafts]
) -> Iterator[GeneralCertificate | Shortfall]:
    """Yield an exact form or an enclosure. Raise InputError for a problem that is ill-posed, or not covered.

    That E is 0, and that no p meets the equations, are the same in every norm, and are proved as in the `uniform` one.
    """
    if problem.norm == 1 and any(condition.relation != "=" for condition in problem.conditions):
        raise InputError("norm=1 takes only equations in subject: an inequality on p needs norm=inf or an even norm")
    try:
        if len(problem.variables) > 1 and (zero := _no_error(problem, Settings(digits, None, watch))):
            yield zero
        task = IntegralTask(problem, digits, watch)
        if not task.equations.are_solvable:
            yield from (draft for draft in uniform(replace(problem, norm=None)) if isinstance(draft, Shortfall))
            return
        if task.has_inequalities:
            yield from _under_inequalities(task, exact, watch)
            return
        if exact is not False and (found := exact_draft(task)):
            yield found
        for attempt, fit in enumerate(least_squares(task, watch)):
            if fit:
                yield from enclosure(fit, watch)
                return
            if attempt == 0 and len(problem.variables) == 1:
                first = next(iter(uniform(replace(problem, norm=None))), None)
                if isinstance(first, GeneralCertificate) and first.upper == 0:
                    yield replace(first, problem=problem)
        yield Shortfall("the error is too small to tell from 0. If f lies in the space, write it by the basis")
    except (Stalled, Rejected) as obstacle:
        yield Shortfall(f"{obstacle}. Try fewer digits, or a smaller space")


def _under_inequalities(task: IntegralTask, exact: bool | None, watch: Stopwatch) -> Iterator[GeneralCertificate]:
    """Start from a rough best approximant in the uniform norm, which also shows if E is 0 or no p is allowed."""
    uniform = auxiliary.solved(Posed(replace(task.problem, norm=None), task.requirements), START_DIGITS, watch)
    if uniform.upper == 0:
        yield replace(uniform, problem=task.problem)
        return
    if (fit := next(filter(None, least_squares(task, watch, uniform.coefficients)), None)) is None:
        raise Stalled("the error is too small to tell from 0")
    minimum = constrained_minimum(fit, watch)
    yield (draft := constrained_enclosure(fit, minimum, watch))
    if exact is not False and (found := exact_under_inequalities(task, minimum)):
        if (draft.lower or 0) <= (found.upper or 0) and (found.lower or 0) <= (draft.upper or 0):
            yield found
    elif not meets(draft.lower, draft.upper, task.digits):
        raise Stalled("the minimisation stalled")


def _no_error(problem: Problem, settings: Settings) -> GeneralCertificate | None:
    """In several variables this comes first, as it needs no integral, and so serves any function and any domain."""
    with suppress(InputError, Rejected), settings.watch.stage("build", "bounding the sets"):  # The task says why.
        surveyed = survey(derived := requirements(problem), settings)
        return proof_of_no_error(problem, derived, surveyed) if surveyed.seems_exact else None
    return None
