"""A requirement g = 0 as linear equations on z, and the steps that prove it for a z that solves them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from flint import fmpq_mpoly

from certify.algebra.equations import LinearEquation
from certify.algebra.roots import AlgebraicPoint
from certify.cells.planning import PolynomialRequirement, plan
from certify.certificate.proofs import BoundedCell, EquationMultiple, Inequality, NonnegativeSum
from certify.certificate.version2 import InequalityStep, Step
from certify.problem.expression import Expression, add, multiply
from certify.problem.statement import Exponent, ring
from certify.provers.relaxation.reductions.lifting.leaves import Leaf
from certify.provers.relaxation.reductions.lifting.points import point_inside
from certify.provers.relaxation.reductions.lifting.ring import collected
from certify.rounding.lower.points import Rounder
from certify.rounding.lower.sites import Site
from certify.rounding.lower.varieties import simple_points


def _divided(leaf: Leaf, g: fmpq_mpoly) -> tuple[list[fmpq_mpoly], fmpq_mpoly]:
    """Return the quotient by each of the region's equations, and the remainder."""
    equations = [h.project_to_context(g.context()) for h in leaf.region.piece.equations]
    quotients = [0 * g for _ in equations]
    for _ in equations:
        for i, h in enumerate(equations):
            quotient, g = divmod(g, h)
            quotients[i] += quotient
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
    if not (equations := region.piece.equations):
        return []
    one = lifted.context.constant(1)
    columns = zip(*(_divided(leaf, numerator)[0] for numerator in leaf.numerators))
    factors = [add(*(multiply(c, lifted.expression(q)) for c, q in zip((one, *z), column))) for column in columns]
    for side in (one, -one):
        pairs = [(lifted.expression(h), multiply(side, q)) for h, q in zip(equations, factors)]
        region.steps += [InequalityStep(_multiple_of_zero(), pair) for pair in pairs]
        region.add_sum(*([multiply(*pair), *lifted.reciprocals(leaf.denominator)] for pair in pairs))
    return region.steps


def _multiple_of_zero() -> Inequality:
    h, q = ring(names := ("h", "q")).gens()
    return Inequality(names, BoundedCell((h, -h)), h * q, NonnegativeSum(multiples=(EquationMultiple(0, q),)))
