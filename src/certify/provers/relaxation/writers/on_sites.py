"""The writer for any problem, in version 2: a derivation for each requirement, and a signature of single sites."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from flint import arb, ctx, fmpq, fmpq_mpoly_ctx

from certify.algebra.constants import polynomial_in, rational_near, root_near
from certify.algebra.fields import Number
from certify.cells.planning import Plan
from certify.certificate.version2 import GeneralCertificate, SiteProof
from certify.certificate.writing import ZERO_VALUE
from certify.errors import InputError
from certify.problem.constants import root_between
from certify.problem.expression import Expression, in_ring, polynomial_at
from certify.problem.requirements import Requirement
from certify.problem.statement import Problem, ring
from certify.provers.outcome import Posed, Shortfall
from certify.provers.relaxation.reductions import Reduced
from certify.provers.relaxation.reductions.lifting import Lifting
from certify.provers.relaxation.reductions.lifting.ring import collected
from certify.provers.relaxation.reductions.lifting.survey import Survey
from certify.provers.relaxation.reductions.lifting.vanishing import without_error
from certify.provers.relaxation.settings import OutOfReach, Settings
from certify.provers.relaxation.writers.sites import Peak, SiteProofs
from certify.rounding.enclosure import Enclosure, Status
from certify.rounding.exact.attempts import Effort, Miss
from certify.rounding.exact.field import NotFound
from certify.rounding.exact.search import ExactSolution, exact_solutions
from certify.rounding.exact.weights import WeightedFamily
from certify.rounding.lower.signature import LowerProof, Signature
from certify.rounding.lower.sites import SiteBound
from relax.precise import bits, rational
from relax.solver.solve import Solution

# Models serve an E that is at least this share of the one that they were made for.
TRUSTED_SHARE = fmpq(3, 4)
# Algebraic weights are rounded to so many digits. The checker solves for those that must be exact.
WEIGHT_DIGITS = 40
# A root of a family's polynomial is written with an interval of this length.
ISOLATION = fmpq(1, 10**12)


class ModelsTooCoarse(Exception):
    """E is about this small, and the models were made for a larger one."""

    def __init__(self, error: fmpq) -> None:
        self.error = error


def proof_of_no_error(
    problem: Problem, derived: Sequence[Requirement], survey: Survey, z: Sequence[Expression] | None = None
) -> GeneralCertificate | None:
    """Return the proof that E = 0, if the error of some approximant, or of the given z, vanishes as an identity."""
    found = without_error(derived, survey, z)
    return found and GeneralCertificate(problem, fmpq(0), fmpq(0), *found, exact=ZERO_VALUE)


class SiteWriter:
    """Reduces the forms of a lifting, and writes the certificates for them."""

    def __init__(self, posed: Posed, lifting: Lifting) -> None:
        """Raise InputError if the domain has no point."""
        if not any(form.relation == "bounded" for form in lifting.forms):
            raise InputError("the domain is empty: no point satisfies all its constraints")
        problem, self._posed = posed.problem, posed
        self.reduced = Reduced(problem, lifting.forms, lifting.grid)
        self._problem, self._lifting, self._ring = problem, lifting, ring(problem.variables)
        self._digits, self._sites = lifting.survey.settings.digits, SiteProofs(lifting, self.reduced)

    def require_solvable(self) -> None:
        """Unless some p meets the equations, raise InputError if it is proved that none does, and else OutOfReach."""
        if self.reduced.space is None:
            with ctx.workprec(4 * bits(self._digits)):
                _refuse_if_infeasible(self._posed, self._sites.contradiction(self._digits))
            raise OutOfReach("no approximant was found that meets the equations. Try fewer, or a larger space")

    def lower_proof(self, signature: Signature) -> LowerProof[SiteProof] | None:
        """Return the proof on the sites of all the orbits, or raise ModelsTooCoarse."""
        if (found := self._sites.near(signature, self._posed.is_padded)) is None or found.bound is None:
            return None
        if self._lifting.has_models and found.bound < self._lifting.survey.error * TRUSTED_SHARE:
            raise ModelsTooCoarse(found.bound)
        return LowerProof(found.bound, found.proof)

    def enclosure(self, enclosure: Enclosure[SiteProof]) -> Iterator[GeneralCertificate]:
        """Yield the certificate of the bounds. Raise InputError if it is proved that no p meets the conditions."""
        if enclosure.farkas and enclosure.status is Status.INFEASIBLE:
            with ctx.workprec(4 * bits(self._digits)):
                _refuse_if_infeasible(self._posed, self._sites.refutation(enclosure.farkas))
        draft, space = GeneralCertificate(self._problem), self.reduced.space
        upper, lower = enclosure.upper, enclosure.lower
        if lower and lower.bound > 0:
            draft = replace(draft, lower=lower.bound, lower_proof=lower.proof)
        if upper and space:
            z = space.point(list(map(self._ring.constant, upper.coefficients)))
            proof = self._lifting.upper_proof(self.reduced, self._ring.constant(upper.bound), z, upper.inequalities)
            draft = replace(draft, upper=upper.bound, coefficients=z, upper_proof=proof)
        if upper or lower:
            yield replace(draft, lower=fmpq(0), exact=ZERO_VALUE) if draft.upper == 0 else draft

    def exact_search(self, solution: Solution, effort: Effort, settings: Settings) -> Iterator[ExactSolution | Miss]:
        """Yield what each attempt finds. There is none with pi or a function that a model stands for."""
        plan, finer = self.reduced.plan, self._finer if self.reduced.is_approximate else None
        if finer is None or self._lifting.is_algebraic:
            yield from exact_solutions(plan, solution, effort, settings.digits, settings.watch, finer=finer)

    def _finer(self, digits: int) -> Plan:
        """Return the plan with so many more digits of each irrational constant."""
        survey = self._lifting.survey
        settings = replace(survey.settings, smallness=survey.settings.smallness / 10**digits)
        lifting = Lifting(self._lifting.requirements, replace(survey, settings=settings), self._digits)
        return Reduced(self._problem, lifting.forms, lifting.grid).plan

    def exact(self, solution: ExactSolution) -> GeneralCertificate | Shortfall:
        """Return the exact certificate, which needs the linear relations among the members at the sites."""
        root, space = solution.root, self.reduced.space
        generator = root_between(root.polynomial, *root.interval, self._ring) if root else self._ring.constant(0)

        def constant(number: Number) -> Expression:
            return polynomial_in(number, generator)

        def recognised(ball: arb) -> Expression | None:
            try:
                return constant(solution.field.number(ball, 4 * WEIGHT_DIGITS, "a factor of a dependent member"))
            except NotFound:
                return None

        with ctx.workprec(8 * bits(WEIGHT_DIGITS)):
            peaks = [peak for family in solution.signature for peak in self._peaks(family, generator)]
            lower = self._sites.on_orbits_of(peaks, [], WEIGHT_DIGITS, recognised)
        if lower is None or space is None:
            return Shortfall("the signature was recognised, but not the relations among its rows")
        c, z = constant(solution.value.value), space.point(list(map(constant, solution.coefficients)))
        upper = self._lifting.upper_proof(self.reduced, c, z, solution.inequalities, generator)
        return GeneralCertificate(self._problem, *solution.bounds, z, upper, lower.proof, solution.value, root)

    def _peaks(self, weighted: WeightedFamily, generator: Expression) -> Iterator[tuple[Peak, fmpq]]:
        """Yield each point of a family as constants, with its weight rounded."""
        side, grid = self.reduced.sides[weighted.requirement], fmpq(1, 10 ** (2 * WEIGHT_DIGITS))
        leaf = self._lifting.leaves[side.form]
        context = leaf.region.lifted.context
        a = in_ring(generator, context)
        for t in _parameters(weighted, a, context):
            point = [polynomial_at(x, (t, a), context) for x in weighted.family.coordinates]
            scale = leaf.scale(*(rational_near(x, grid) for x in point[: leaf.scale.context().nvars()]))
            weight = rational_near(polynomial_at(weighted.weight, (t, a), context), grid)
            yield (side, tuple(point[: len(leaf.requirement.variables)])), scale * weight


def _parameters(weighted: WeightedFamily, generator: Expression, context: fmpq_mpoly_ctx) -> list[Expression]:
    """Return the roots of the family's polynomial as constants. A single point uses none."""
    family, zero = weighted.family, context.constant(0)
    if len(family.roots) == 1:
        return [zero]
    terms = {k: polynomial_at(c, (zero, generator), context) for (k,), c in collected(family.q, [0]).items()}
    lower = [terms.get(k, zero) for k in range(max(terms))]
    return [root_near(lower, rational(t), ISOLATION) for t in family.roots]


def _refuse_if_infeasible(posed: Posed, found: SiteBound | None) -> None:
    if found and found.bound is None:
        posed.refuse_contradiction(found.proof)
