"""Compare an approximant with E: bound E, look for a point or a bound that beats it, and else prove it exactly."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from flint import ctx, fmpq

from certify.algebra.decimals import meets, power_of_ten
from certify.checker.theorem import Theorem
from certify.checker.verdict.refutation import error_problem, errors_of, excess, gap
from certify.errors import InputError
from certify.problem.expression import Call, Expression, is_algebraic
from certify.problem.statement import Problem
from certify.provers.outcome import Outcome
from certify.provers.pipeline import outcomes
from certify.provers.relaxation.settings import Settings
from certify.provers.relaxation.writers.on_orbits import is_written_on_orbits
from certify.provers.verdict import allowed
from certify.provers.verdict.judgement import Approximant, Judgement, exceeding, not_allowed, optimal, point_text
from certify.provers.verdict.polynomial import START_DIGITS, PolynomialError
from certify.provers.verdict.sampling import Constants, highest, highest_rows, samples
from certify.provers.verdict.transfer import transferred
from certify.rounding.proofs import GUARD
from relax.precise import bits, log10

# Before a polynomial is called undecided, its maximum is compared with E to at least this many digits.
LAST_RESORT = 1000


def compared(problem: Problem, p: Approximant, settings: Settings) -> Iterator[Judgement]:
    """Yield "undecided" with each better bound on E. The first judgement that has a reason is the verdict."""
    if not allowed.is_proved_defined(problem, p.expression, settings.watch):
        reason = "it was not proved to be defined on the whole domain and wherever a condition takes it"
        yield Judgement("undecided", reason)
        return
    is_polynomial = p.polynomial is not None and is_written_on_orbits(problem)
    with settings.watch.stage("build", "testing the space and the conditions"):
        found = allowed.standing(problem, p.expression, by_terms=is_polynomial)
    # A classical problem is known to have an approximant. Its domain is tested even if p is none.
    has_approximant = problem.is_classical or not found.refusal
    polynomial = PolynomialError(problem, p, settings) if is_polynomial and has_approximant else None
    if found.refusal:
        yield not_allowed(p, found.refusal)
        return
    comparison = _Comparison(problem, p, found.coefficients, polynomial, settings)
    first = max(settings.digits, START_DIGITS) if polynomial else settings.digits
    finest = max(first, p.needed_digits) if _digits_are_cheap(problem, p) else first
    for digits in sorted({first, finest}):
        yield from comparison.at_points(digits, exact=digits == finest and found.coefficients is not None)
    yield from comparison.by_squares(polynomial, finest) if polynomial else comparison.by_its_error(finest)


def _digits_are_cheap(problem: Problem, p: Approximant) -> bool:
    """Where they are not, the error is compared with E to no more digits than were asked."""
    functions = problem.f if isinstance(problem.f, tuple) else (problem.f,)
    return len(problem.variables) == 1 or (problem.norm != 1 and all(map(is_algebraic, (*functions, p.expression))))


@dataclass
class _Comparison:
    """p has the coefficients z, if they were found. `best` holds the closest bounds on E so far."""

    problem: Problem
    p: Approximant
    z: Sequence[Expression] | None
    polynomial: PolynomialError | None
    settings: Settings
    best: Outcome = Outcome(None, None)

    def at_points(self, digits: int, exact: bool) -> Iterator[Judgement]:
        """Bound E to so many digits, and with each theorem look for a point that decides."""
        p, watch = self.p, self.settings.watch
        for outcome in outcomes(self.problem, digits, exact, self.settings.solver, watch.progress):
            if (theorem := outcome.theorem) is None or outcome.certificate == self.best.certificate:
                self.best = self.best if self.best.theorem else outcome
                continue
            has_digits = meets(theorem.lower, theorem.upper, self.settings.digits)
            self.best = replace(outcome, shortfall=None) if has_digits else outcome
            yield optimal(p, self.best) if p.is_certified_by(outcome) else Judgement("undecided", "", self.best)
            places = 3 * digits + (p.needed_digits + 10 * GUARD if self.polynomial else 0)
            with watch.stage("extract", "looking for a point where the error exceeds E"), ctx.workprec(bits(places)):
                verdict = self._refuted(theorem, digits)
            if verdict:
                yield replace(verdict, outcome=self.best)

    def _refuted(self, theorem: Theorem, digits: int) -> Judgement | None:
        p, polynomial, size = self.p, self.polynomial, "the error"
        if self.z is not None and (reason := allowed.broken_condition(theorem.problem, self.z, theorem.contacts)):
            return not_allowed(p, reason)
        if theorem.upper is None or self.problem.norm is not None:
            return None
        if polynomial and self.problem.is_classical:
            size = "|P|" if p.as_error else "|f - p|"
        points = polynomial.high_points(theorem.upper, digits) if polynomial else self._sampled(theorem, theorem.upper)
        for point in points:
            if found := excess(theorem, p.expression, point):
                place = point_text(point[: len(self.problem.variables)])
                return Judgement("not optimal", f"at {place} of the domain, {size} {exceeding(theorem, found)}")
        return None

    def _sampled(self, theorem: Theorem, bound: fmpq) -> Iterator[Constants]:
        """The lower proof's points serve an approximant that is near the best, and the samples one that is not."""
        problem, p = theorem.problem, self.p.expression
        contacts = [contact.point for contact in theorem.contacts if contact.role == "error"]
        for each in errors_of(problem, p):
            context = each.offset.context()
            size = Call("abs", (each.form([context.constant(1)]),), context)
            if each.rows is None:
                yield from highest(size, each.piece, [*samples(each.piece, problem.variables), *contacts], bound)
            else:
                yield from highest_rows(size, each.rows, bound)

    def by_squares(self, polynomial: PolynomialError, digits: int) -> Iterator[Judgement]:
        """Prove that the error of p is E, or else look for a point once more, to far more digits."""
        if isinstance(found := polynomial.proof(), Outcome):
            yield optimal(self.p, found)
        if self.best.theorem is None or self.best.shortfall or self.best.theorem.upper == 0:
            yield Judgement("undecided", f"{self.best.shortfall or found}", self.best)
        if digits < LAST_RESORT:
            yield from self.at_points(digits := LAST_RESORT, exact=False)
        reason = f"no point was found where |{polynomial.name}| exceeds E to {digits} digits"
        yield Judgement("undecided", f"{reason}, but it was not proved optimal: {found}", self.best)

    def by_its_error(self, digits: int) -> Iterator[Judgement]:
        """Prove that p attains an exact E. Or else bound its error, which refutes it or says how near to E it is."""
        p, z, best, solver, watch = self.p, self.z, self.best, self.settings.solver, self.settings.watch
        if (theorem := best.theorem) is None or theorem.upper is None:
            yield Judgement("undecided", f"{_known(self.problem, z)}, but {best.shortfall}", best)
            return
        proved = transferred(best, z, digits, solver, watch) if z is not None and best.is_exact else None
        if proved and p.is_certified_by(proved):
            yield optimal(p, proved)
        of_p = None
        try:
            own = error_problem(self.problem, p.expression)
            for outcome in outcomes(own, digits, False, solver, watch.progress) if own else ():
                of_p = outcome.theorem or of_p
                if of_p and (found := gap(theorem, p.expression, of_p)):
                    reason = f"a proved lower bound for its error {exceeding(theorem, found)}"
                    yield Judgement("not optimal", reason, best)
        except InputError as error:
            known = _known(self.problem, z)
            yield Judgement("undecided", f"{known}, but its error could not be bounded: {error}", best)
        bounds = (of_p.lower or fmpq(0), of_p.upper) if of_p and of_p.upper is not None else None
        lacking = "no certificate was found for it" if best.is_exact else "E was not found exactly"
        yield Judgement(
            "undecided", f"{_known(self.problem, z)}. {_nearness(theorem, of_p)}, but {lacking}", best, bounds
        )


def _known(problem: Problem, z: Sequence[Expression] | None) -> str:
    if z is None:
        return "it was not decided whether it lies in the space"
    if allowed.meets_conditions(problem, z):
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
