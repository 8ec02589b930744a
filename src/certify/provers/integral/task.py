"""A problem in an integral norm, prepared for the later steps. What the checker cannot integrate is refused here."""

from collections.abc import Sequence

from certify.checker.version2.integrals.integrand import Advice, Integrand
from certify.checker.version2.integrals.parts import Triangle
from certify.errors import InputError, Rejected
from certify.problem.expression import Expression, is_polynomial
from certify.problem.requirements import requirements
from certify.problem.statement import Problem
from certify.provers.exchange import kinks
from certify.provers.integral.equations import Equalities
from certify.stopwatch import Stopwatch


class IntegralTask:
    """Minimise the integral of |e|^q, for the error e = a0 + z1 a1 + ... + zm am, over the z that meet the equations.

    In one variable the domain is cut at the kinks of a0, ..., am.
    """

    def __init__(self, problem: Problem, digits: int, watch: Stopwatch) -> None:
        """Raise InputError for a problem that is ill-posed, or not covered."""
        if any(condition.relation != "=" for condition in problem.conditions):
            raise InputError(f"norm={problem.norm} takes only equations in subject: an inequality on p needs norm=inf")
        try:
            self.requirements = requirements(problem)
        except Rejected as refusal:
            raise InputError(str(refusal)) from None
        self.problem, self.digits, self.q = problem, digits, problem.norm or 1
        self.ring, self.is_univariate = self.requirements[0].offset.context(), len(problem.variables) == 1
        with watch.stage("build", "cutting the domain into parts"):
            self.cuts = tuple(kinks(problem, digits)) if self.is_univariate else ()
            self._require_integrable()
            self.equations = Equalities(self.requirements, digits, watch)

    def integrand(self, advice: Advice, z: Sequence[Expression] | None = None) -> Integrand:
        """Return the checker's integrand: a0, a1, ..., am, with e in place of a0 if z is given."""
        return Integrand(self.problem, self.requirements, z, advice)

    def _require_integrable(self) -> None:
        functions = (u for each in self.requirements if each.role == "error" for u in each.row())
        if not (self.is_univariate or all(map(is_polynomial, functions))):
            raise InputError(f"in several variables norm={self.q} needs f, the weight and the basis to be polynomials")
        try:
            parts = self.integrand(Advice()).parts
        except Rejected as refusal:
            raise InputError(f"norm={self.q}: {refusal}") from None
        if self.q == 1 and not (self.is_univariate or all(isinstance(body, Triangle) for _, body in parts)):
            raise InputError("norm=1 needs one variable, or a box or a polygon in two")
