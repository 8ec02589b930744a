"""Best approximation in the norms 1, 2, 4, ...: Newton's method on the checker's own integrals."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from certify.certificate.version2 import GeneralCertificate
from certify.checker.version2.integrals.integrand import Advice, Integrand
from certify.checker.version2.integrals.parts import Triangle
from certify.errors import InputError, Rejected
from certify.problem.expression import is_polynomial
from certify.problem.requirements import Requirement, requirements
from certify.problem.statement import Problem
from certify.provers.exchange import kinks
from certify.provers.integral.enclosure import enclosure
from certify.provers.integral.equations import Equalities
from certify.provers.integral.exact import exact_draft
from certify.provers.integral.squares import least_squares
from certify.provers.outcome import Shortfall
from certify.stopwatch import Stopwatch
from relax.precise import Stalled

Drafts = Iterable[GeneralCertificate | Shortfall]


def drafts(
    problem: Problem, digits: int, exact: bool | None, watch: Stopwatch, uniform: Callable[[Problem], Drafts]
) -> Iterator[GeneralCertificate | Shortfall]:
    """Yield an exact form or an enclosure. Raise InputError for a problem that is ill-posed, or not covered.

    That E is 0, and that no p meets the equations, are the same in every norm. They are left to the `uniform` prover.
    """
    derived = _covered_requirements(problem)
    try:
        with watch.stage("build", "cutting the domain into parts"):
            cuts = tuple(kinks(problem, digits)) if len(problem.variables) == 1 else ()
            _require_covered_domain(problem, derived)
            equations = Equalities(derived, digits, watch)
        if not equations.are_solvable:
            yield from (draft for draft in uniform(replace(problem, norm=None)) if isinstance(draft, Shortfall))
            return
        if exact is not False and (found := exact_draft(problem, derived, equations, cuts, digits)):
            yield found
        for turn, fit in enumerate(least_squares(problem, derived, equations, cuts, digits, watch)):
            if fit:
                yield from enclosure(fit, watch)
                return
            if turn == 0:
                yield from _without_error(problem, uniform)
        yield Shortfall("the error is too small to tell from 0. If f lies in the space, write it by the basis")
    except (Stalled, Rejected) as obstacle:
        yield Shortfall(f"{obstacle}. Try fewer digits, or a smaller space")


def _covered_requirements(problem: Problem) -> list[Requirement]:
    if any(condition.relation != "=" for condition in problem.conditions):
        raise InputError(f"norm={problem.norm} takes only equations in subject: an inequality on p needs norm=inf")
    try:
        return requirements(problem)
    except Rejected as refusal:
        raise InputError(str(refusal)) from None


def _require_covered_domain(problem: Problem, derived: list[Requirement]) -> None:
    is_curve = len(problem.variables) == 1
    if not (is_curve or all(is_polynomial(u) for each in derived if each.role == "error" for u in each.row())):
        raise InputError(
            f"in several variables norm={problem.norm} needs f, the weight and the basis to be polynomials"
        )
    try:
        parts = Integrand(problem, derived, None, Advice()).parts
    except Rejected as refusal:
        raise InputError(f"norm={problem.norm}: {refusal}") from None
    if problem.norm == 1 and not (is_curve or all(isinstance(body, Triangle) for _, body in parts)):
        raise InputError("norm=1 needs one variable, or a box or a polygon in two")


def _without_error(problem: Problem, uniform: Callable[[Problem], Drafts]) -> Iterator[GeneralCertificate]:
    """Yield the proof that the error vanishes, if that is the uniform prover's first result."""
    first = next(iter(uniform(replace(problem, norm=None))), None)
    if isinstance(first, GeneralCertificate) and first.upper == 0:
        yield replace(first, problem=problem)
