"""A requirement g = 0 as linear equations on z, and the steps that prove it for a z that solves them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from certify.algebra.equations import LinearEquation
from certify.algebra.roots import AlgebraicPoint
from certify.cells.planning import PolynomialRequirement, plan
from certify.certificate.proofs import BoundedCell, EquationMultiple, Inequality, NonnegativeSum
from certify.certificate.version2 import Derivation, InequalityStep, Step
from certify.problem.expression import Expression, add, in_ring, multiply
from certify.problem.statement import Exponent, ring
from certify.provers.relaxation.reductions.lifting.leaves import Leaf
from certify.provers.relaxation.reductions.lifting.points import point_inside
from certify.provers.relaxation.reductions.lifting.regions import Region
from certify.provers.relaxation.reductions.lifting.ring import LiftedRing, collected
from certify.rounding.lower.points import Rounder
from certify.rounding.lower.sites import Site
from certify.rounding.lower.varieties import simple_points


def _equations(region: Region) -> list[fmpq_mpoly]:
    """Return the region's equations in the lifted ring, those with irrational constants last."""
    irrational = [h for h in region.assumed if -h in region.assumed and h.leading_coefficient() > 0]
    return [*(h.project_to_context(region.lifted.ring) for h in region.piece.equations), *irrational]


def _order(lifted: LiftedRing, h: fmpq_mpoly) -> fmpq_mpoly_ctx:
    """Return the ring in an order of terms in which no constant leads h, if one is found: y leads y - pi^2 x."""
    names = lifted.ring.names()
    for i in range(lifted.variables if lifted.has_symbols(h) else 0):
        order = fmpq_mpoly_ctx.get((names[i], *names[:i], *names[i + 1 :]), "lex")
        if not any(h.project_to_context(order).monomial(0)[lifted.variables :]):
            return order
    return lifted.ring


def _divided(leaf: Leaf, g: fmpq_mpoly) -> tuple[list[fmpq_mpoly], fmpq_mpoly]:
    """Return the quotient by each of the region's equations, and the remainder."""
    lifted, equations = leaf.region.lifted, _equations(leaf.region)
    quotients, orders = [0 * g for _ in equations], [_order(lifted, h) for h in equations]
    for _ in equations:
        for i, (h, order) in enumerate(zip(equations, orders)):
            quotient = (g.project_to_context(order) // h.project_to_context(order)).project_to_context(lifted.ring)
            g, quotients[i] = g - quotient * h, quotients[i] + quotient
    return quotients, g


def identity_equations(leaf: Leaf) -> Iterator[LinearEquation]:
    """Yield equations that are enough for the form to vanish on the leaf. On a thin set they may be too many."""
    lifted = leaf.region.lifted
    constants = lifted.symbol_places(constant=True)
    moving = [place for place in range(lifted.ring.nvars()) if place not in constants]
    rows: dict[Exponent, dict[int, Expression]] = defaultdict(dict)
    for j, numerator in enumerate(leaf.numerators, -1):
        for monomial, coefficient in collected(_divided(leaf, numerator)[1], moving).items():
            rows[monomial][j] = lifted.expression(coefficient)
    for row in rows.values():
        yield LinearEquation(row.pop(-1, lifted.context.constant(0)), row)


def identity_sites(leaf: Leaf, digits: int) -> list[Site]:
    """Return enough sites to span the leaf's rows, if it has that many simple points."""
    points, one = [AlgebraicPoint.at(())], leaf.scale**0
    if leaf.requirement.variables:
        (goal,) = plan([PolynomialRequirement(leaf.region.piece, one, (), one)]).task.goals
        points = list(simple_points(Rounder(goal), len(leaf.requirement.slopes) + 5, 0))
    inside = (point_inside(leaf.region, x, x.values, digits) for x in points)
    return [Site(leaf.index, tuple(x)) for x in inside if x is not None]


def identity_steps(leaf: Leaf, z: Sequence[Expression]) -> list[Step]:
    """Return the steps that make g and -g evident: each is a sum of multiples of the region's equations."""
    region, lifted = leaf.region.continued(), leaf.region.lifted
    if not (equations := _equations(region)):
        return []
    one = lifted.context.constant(1)
    columns = zip(*(_divided(leaf, numerator)[0] for numerator in leaf.numerators))
    factors = [add(*(multiply(c, lifted.expression(q)) for c, q in zip((one, *z), column))) for column in columns]
    for side in (one, -one):
        pairs = [(lifted.expression(h), multiply(side, q)) for h, q in zip(equations, factors)]
        region.steps += [InequalityStep(_multiple_of_zero(), pair) for pair in pairs]
        region.add_sum(*([multiply(*pair), *lifted.reciprocals(leaf.denominator)] for pair in pairs))
    return region.steps


def identity_ending(z: Sequence[Expression]) -> Callable[[Leaf], Derivation]:
    """Return how the derivation of g = 0 ends on each leaf, for a z that solves its equations."""

    def ending(leaf: Leaf) -> Derivation:
        coefficients = [in_ring(x, leaf.region.lifted.context) for x in z]
        return Derivation(tuple(identity_steps(leaf, coefficients)) if leaf.requirement.variables else ())

    return ending


def _multiple_of_zero() -> Inequality:
    h, q = ring(names := ("h", "q")).gens()
    return Inequality(names, BoundedCell((h, -h)), h * q, NonnegativeSum(multiples=(EquationMultiple(0, q),)))
