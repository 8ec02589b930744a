"""An exact solution of the demands as an exact certificate of the problem."""

from collections.abc import Iterator

from flint import arb, ctx, fmpq, fmpq_mpoly_ctx

from certify.algebra.constants import polynomial_in, root_near
from certify.algebra.fields import Number
from certify.certificate.version2 import GeneralCertificate
from certify.problem.constants import root_between
from certify.problem.expression import Expression, in_ring, polynomial_at
from certify.problem.statement import Problem
from certify.provers.relaxation.general.approximation import rational_near
from certify.provers.relaxation.general.lifting import collected
from certify.provers.relaxation.general.lower import Peak, SiteWriter
from certify.provers.relaxation.general.system import System
from certify.rounding.exact.field import NotFound
from certify.rounding.exact.search import ExactSolution
from certify.rounding.exact.weights import WeightedFamily
from relax.precise import bits, rational

# The weights, which are algebraic, are rounded to so many digits. The checker solves for those that must be exact.
WEIGHT_DIGITS = 40
# A root of a family's polynomial is written with an interval of this length.
ISOLATION = fmpq(1, 10**12)


def exact_certificate(problem: Problem, system: System, solution: ExactSolution) -> GeneralCertificate | None:
    """Return the certificate, or None if the members' dependence at the sites was not written exactly."""
    context, root = system.context, solution.root
    generator = context.constant(0) if root is None else root_between(root.polynomial, *root.interval, context)

    def constant(number: Number) -> Expression:
        return polynomial_in(number, generator)

    def recognised(ball: arb) -> Expression | None:
        try:
            return constant(solution.field.number(ball, 4 * WEIGHT_DIGITS, "a factor of a dependent member"))
        except NotFound:
            return None

    with ctx.workprec(8 * bits(WEIGHT_DIGITS)):
        peaks = [peak for family in solution.signature for peak in _peaks(family, system, generator)]
        found = SiteWriter(system).bound(peaks, [], WEIGHT_DIGITS, recognised)
    if found is None or system.space is None:
        return None
    z = system.space.point(list(map(constant, solution.coefficients)))
    upper = system.upper_proof(constant(solution.value.value), z, solution.inequalities, generator)
    return GeneralCertificate(problem, *solution.bounds, z, upper, found.proof, solution.value, root)


def _peaks(weighted: WeightedFamily, system: System, generator: Expression) -> Iterator[tuple[Peak, fmpq]]:
    side, family = system.sides[weighted.demand], weighted.family
    leaf = system.leaves[side.leaf]
    context, count = leaf.region.lifted.context, len(leaf.requirement.variables)
    a = in_ring(generator, context)
    for t in _parameters(weighted, a, context):
        point = [polynomial_at(x, (t, a), context) for x in family.coordinates]
        grid = fmpq(1, 10 ** (2 * WEIGHT_DIGITS))
        scale = leaf.scale(*(rational_near(x, grid) for x in point[: leaf.scale.context().nvars()]))
        yield (side, tuple(point[:count])), scale * rational_near(polynomial_at(weighted.weight, (t, a), context), grid)


def _parameters(weighted: WeightedFamily, generator: Expression, context: fmpq_mpoly_ctx) -> list[Expression]:
    """Return the roots of the family's polynomial as constants. A single point uses none."""
    family, zero = weighted.family, context.constant(0)
    if len(family.roots) == 1:
        return [zero]
    terms = {k: polynomial_at(c, (zero, generator), context) for (k,), c in collected(family.q, [0]).items()}
    lower = [terms.get(k, zero) for k in range(max(terms))]
    return [root_near(lower, rational(t), ISOLATION) for t in family.roots]
