"""A problem in an integral norm, prepared for the later steps. What the checker cannot integrate is refused here."""

from collections.abc import Iterable, Sequence

from flint import fmpq

from certify.algebra.equations import AffineSpace, LinearEquation, solutions
from certify.certificate.version2 import RequirementProofs, WeightedSite
from certify.checker.version2.integrals.integrand import Advice, Integrand
from certify.checker.version2.integrals.parts import Triangle
from certify.errors import InputError, Rejected
from certify.problem.expression import Expression, in_ring, is_polynomial
from certify.problem.requirements import Requirement, requirements
from certify.problem.statement import Problem
from certify.provers.exchange import kinks
from certify.provers.relaxation.reductions.lifting.identities import identity_ending, identity_equations, identity_sites
from certify.provers.relaxation.reductions.lifting.leaves import tree
from certify.provers.relaxation.reductions.lifting.survey import survey
from certify.provers.relaxation.settings import OutOfReach, Settings
from certify.rounding.lower.sites import exact_row
from certify.stopwatch import Stopwatch
from relax.precise import Stalled


class IntegralTask:
    """Minimise the integral of |e|^q, for the error e = a0 + z1 a1 + ... + zm am, over the z that meet the conditions.

    In one variable the domain is cut at the kinks of a0, ..., am. The integral is summed over the objective.
    """

    def __init__(self, problem: Problem, digits: int, watch: Stopwatch) -> None:
        """Raise InputError for a problem that is ill-posed, or not covered."""
        try:
            self.requirements = requirements(problem)
        except Rejected as refusal:
            raise InputError(str(refusal)) from None
        self.problem, self.digits, self.q = problem, digits, problem.norm or 1
        self.has_inequalities = any(each.relation == ">=" for each in self.requirements)
        self.ring, self.is_univariate = self.requirements[0].offset.context(), len(problem.variables) == 1
        with watch.stage("build", "cutting the domain into parts"):
            self.cuts = tuple(kinks(problem, digits)) if self.is_univariate else ()
            self._require_integrable()
            self.equations = Equalities(self.requirements, digits, watch)

    def integrand(self, advice: Advice, z: Sequence[Expression] | None = None) -> Integrand:
        """Return the checker's integrand: a0, a1, ..., am, with e in place of a0 if z is given."""
        return Integrand(self.problem, self.requirements, z, advice)

    def row_at(self, site: WeightedSite) -> list[Expression]:
        """Return a0, a1, ..., am at a site, as constants of the problem's ring."""
        return [in_ring(a, self.ring) for a in exact_row(self.requirements[site.requirement], site.point)]

    def _require_integrable(self) -> None:
        functions = (u for each in self.requirements if each.role == "error" for u in each.row())
        if not (self.is_univariate or all(map(is_polynomial, functions))):
            what = "the error" if self.problem.errors else "f, the weight"
            raise InputError(f"in several variables norm={self.q} needs {what} and the basis to be polynomials")
        try:
            parts = self.integrand(Advice()).parts
        except Rejected as refusal:
            raise InputError(f"norm={self.q}: {refusal}") from None
        if self.q == 1 and not (self.is_univariate or all(isinstance(body, Triangle) for _, body in parts)):
            raise InputError("norm=1 needs one variable, or a box or a polygon in two")


class Equalities:
    """The equations among the requirements. An identity on a set, as p = 0 on a circle, becomes linear equations in z.

    The lower proof weighs them at the `sites`, and `rows` has a1, ..., am at each of those.
    """

    def __init__(self, requirements: Sequence[Requirement], digits: int, watch: Stopwatch) -> None:
        self._ring, self._count = requirements[0].offset.context(), len(requirements[0].slopes)
        settings, distance, self._trees = Settings(digits, None, watch), fmpq(1, 10**digits), []
        try:
            for index, each in enumerate(requirements):
                if each.relation == "=":
                    surveyed = survey([each], settings)
                    self._trees.append(tree(index, each, surveyed.boxes[0], surveyed.samples[0], distance, settings))
        except OutOfReach as obstacle:
            raise Stalled(str(obstacle)) from None
        leaves = [leaf for each in self._trees for leaf in each.leaves()]
        self._linear = [equation for leaf in leaves for equation in identity_equations(leaf)]
        sites = (site for leaf in leaves for site in identity_sites(leaf, digits))
        self.sites = [WeightedSite(site.requirement, site.point, None) for site in sites]
        self.rows = [exact_row(requirements[site.requirement], site.point)[1:] for site in self.sites]
        self.are_solvable = solutions(self._linear, self._count, self._ring) is not None

    def space(self, unused: Iterable[int] = ()) -> AffineSpace:
        """Return the z that meet the equations, and are 0 at the unused members."""
        zeros = [LinearEquation(self._ring.constant(0), {j: self._ring.constant(1)}) for j in unused]
        if (found := solutions([*self._linear, *zeros], self._count, self._ring)) is None:
            raise Stalled("the equations on p could not be solved")
        return found

    def proofs(self, z: Sequence[Expression]) -> RequirementProofs:
        """Return the proof of each equation, for a z of `space`."""
        return RequirementProofs(tuple(each.derivation(identity_ending(z)) for each in self._trees))
