"""Compare an approximant with E: bound E, look for a point or a bound that beats it, and else prove it exactly."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from flint import ctx

from certify.algebra.decimals import meets, power_of_ten
from certify.checker.theorem import Theorem
from certify.checker.verdict.refutation import error_on, error_problem, excess, gap
from certify.errors import InputError
from certify.problem.expression import Call, Expression, expanded, is_algebraic
from certify.problem.statement import Problem
from certify.provers.outcome import Outcome
from certify.provers.pipeline import outcomes
from certify.provers.relaxation.writers.on_orbits import is_written_on_orbits
from certify.provers.verdict.allowed import Standing, broken_condition, meets_conditions, plain_refusal, standing
from certify.provers.verdict.defined import is_proved_defined
from certify.provers.verdict.judgement import (
    Approximant,
    Judgement,
    exceeding,
    not_allowed,
    optimal,
    point_text,
)
from certify.provers.verdict.polynomial import START_DIGITS, PolynomialError
from certify.provers.verdict.sampling import Constants, highest, samples
from certify.provers.verdict.transfer import transferred
from certify.rounding.proofs import GUARD
from certify.stopwatch import Stopwatch
from relax.precise import bits, log10

# Before a polynomial is called undecided, its maximum is compared with E to at least this many digits.
LAST_RESORT = 1000


def compared(
    problem: Problem, p: Approximant, digits: int, solver: str | None, watch: Stopwatch
) -> Iterator[Judgement]:
    """Yield "undecided" with each better bound on E, and then the verdict."""
    if not is_proved_defined(problem, p.expression, watch):
        yield Judgement(
            "undecided", "it was not proved to be defined on the whole domain and wherever a condition takes it"
        )
        return
    polynomial = (
        PolynomialError(problem, p, watch) if p.polynomial is not None and is_written_on_orbits(problem) else None
    )
    with watch.stage("build", "testing the space and the conditions"):
        found = Standing(plain_refusal(problem, p.expression)) if polynomial else standing(problem, p.expression)
    if found.refusal:
        yield not_allowed(p, found.refusal)
        return
    z, best, obstacle = found.coefficients, Outcome(None, None), None
    first = max(digits, START_DIGITS) if polynomial else digits
    finest = max(first, p.needed_digits) if _digits_are_cheap(problem, p) else first
    for places in sorted({first, finest, max(finest, LAST_RESORT if polynomial else 0)}):
        for outcome in outcomes(problem, places, places == finest and z is not None, solver, watch.progress):
            if outcome.theorem is None or outcome.certificate == best.certificate:
                best = best if best.theorem else outcome
                continue
            has_digits = meets(outcome.theorem.lower, outcome.theorem.upper, digits)
            best = replace(outcome, shortfall=None) if has_digits else outcome
            yield Judgement("undecided", "", best)
            if verdict := _decided(best, p, z, polynomial, places, watch):
                yield verdict
                return
        if polynomial and obstacle is None and (places == finest or outcome.shortfall):
            if isinstance(proof := polynomial.proof(digits, solver), Outcome):
                yield optimal(p, proof)
                return
            obstacle = proof
        if polynomial and (outcome.shortfall or (best.theorem and best.theorem.upper == 0)):
            yield Judgement("undecided", f"{outcome.shortfall or obstacle}", best)
            return
    if polynomial:
        reason = f"no point was found where |f - p| exceeds E to {places} digits, but it was not proved optimal"
        yield Judgement("undecided", f"{reason}: {obstacle}", best)
    else:
        yield _by_its_own_error(problem, p, z, best, finest, solver, watch)


def _digits_are_cheap(problem: Problem, p: Approximant) -> bool:
    """Where they are not, the error is compared with E to no more digits than were asked."""
    functions = problem.f if isinstance(problem.f, tuple) else (problem.f,)
    return len(problem.variables) == 1 or (problem.norm != 1 and all(map(is_algebraic, (*functions, p.expression))))


def _decided(
    outcome: Outcome,
    p: Approximant,
    z: Sequence[Expression] | None,
    polynomial: PolynomialError | None,
    digits: int,
    watch: Stopwatch,
) -> Judgement | None:
    """Return the verdict that this theorem and some point give, if there is one."""
    theorem = outcome.theorem
    assert theorem is not None
    if p.is_certified_by(outcome):
        return optimal(p, outcome)
    precision = bits(3 * digits + (p.needed_digits + 10 * GUARD if polynomial else 0))
    with watch.stage("extract", "looking for a point where the error exceeds E"), ctx.workprec(precision):
        if z is not None and (reason := broken_condition(theorem.problem, z, theorem.contacts)):
            return replace(not_allowed(p, reason), outcome=outcome)
        if theorem.upper is None or theorem.problem.norm is not None:
            return None
        points = polynomial.high_points(theorem.upper, digits) if polynomial else _high_points(theorem, p.expression)
        size = "the error" if not (polynomial and theorem.problem.is_classical) else "|P|" if p.as_error else "|f - p|"
        for point in points:
            if found := excess(theorem, p.expression, point):
                reason = f"at {point_text(point)} of the domain, {size} {exceeding(theorem, found)}"
                return Judgement("not optimal", reason, outcome)
    return None


def _high_points(theorem: Theorem, p: Expression) -> Iterator[Constants]:
    """The lower proof's points serve an approximant that is near the best, and the samples one that is not."""
    problem = theorem.problem
    assert theorem.upper is not None
    contacts = [contact.point for contact in theorem.contacts if contact.role == "error"]
    for index, piece in enumerate(problem.domain):
        size = Call("abs", (expanded(error_on(problem, p, index)),), p.context())
        yield from highest(size, piece, [*samples(piece, problem.variables), *contacts], theorem.upper)


def _by_its_own_error(
    problem: Problem,
    p: Approximant,
    z: Sequence[Expression] | None,
    best: Outcome,
    digits: int,
    solver: str | None,
    watch: Stopwatch,
) -> Judgement:
    """Bound the error of p as a problem of its own. That refutes it, or says how near to E it is."""
    theorem, of_p = best.theorem, None
    if theorem is None or theorem.upper is None:
        return Judgement("undecided", f"{_known(problem, z)}, but {best.shortfall}", best)
    proved = transferred(best, z, digits, solver, watch) if z is not None and best.is_exact else None
    if proved and p.is_certified_by(proved):
        return optimal(p, proved)
    try:
        for outcome in outcomes(error_problem(problem, p.expression), digits, False, solver, watch.progress):
            of_p = outcome.theorem or of_p
            if of_p and (found := gap(theorem, p.expression, of_p)):
                return Judgement("not optimal", f"a proved lower bound for its error {exceeding(theorem, found)}", best)
    except InputError as error:
        return Judgement("undecided", f"{_known(problem, z)}, but its error could not be bounded: {error}", best)
    lacking = "no certificate was found for it" if best.is_exact else "E was not found exactly"
    return Judgement("undecided", f"{_known(problem, z)}. {_nearness(theorem, of_p)}, but {lacking}", best)


def _known(problem: Problem, z: Sequence[Expression] | None) -> str:
    if z is None:
        return "it was not decided whether it lies in the space"
    if meets_conditions(problem, z):
        return "it is an allowed approximant"
    return "it lies in the space, and no point was found where it breaks a condition"


def _nearness(theorem: Theorem, of_p: Theorem | None) -> str:
    """Return what the bounds prove of the distance between the error of p and E."""
    if of_p is None or of_p.lower is None or of_p.upper is None or theorem.lower is None or theorem.upper is None:
        return "Its error was not shown to exceed E"
    distance = max(of_p.upper - theorem.lower, theorem.upper - of_p.lower)
    if distance == 0:
        return "Its error is E"
    exponent = math.floor(log10(distance))
    while power_of_ten(exponent) < distance:
        exponent += 1
    return f"Its error is proved to be within 1e{exponent} of E"
