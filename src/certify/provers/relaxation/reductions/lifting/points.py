"""Points of a region's lifted piece as exact points of its requirement's own piece."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from flint import fmpq

from certify.algebra.constants import polynomial_in
from certify.algebra.decimals import decimal_below, nearest
from certify.algebra.roots import AlgebraicPoint
from certify.problem.constants import ball_of, root_between, value_at
from certify.problem.derivatives import derivative
from certify.problem.expression import Expression
from certify.problem.requirements import Requirement
from certify.problem.statement import Point
from certify.provers.relaxation.reductions.lifting.regions import Region
from certify.provers.relaxation.reductions.lifting.samples import constants, holds

# A coordinate that may be a simple fraction is tried with denominators up to this.
SIMPLE_DENOMINATOR = 10**4
# A constraint counts as active where its zero is nearer than this share of the box.
ACTIVE = 1e-9
# A point is moved into its piece by 10^-(digits + k) of the box, for each k in turn.
INWARD_DIGITS = (12, 6, 2)


def coordinates(point: AlgebraicPoint, requirement: Requirement) -> list[Expression]:
    """Return the point in the requirement's variables, as constants."""
    context = requirement.offset.context()
    t = root_between(point.root.polynomial, *point.root.interval, context) if point.root else context.constant(0)
    return [polynomial_in(x, t) for x in point.coordinates[: len(requirement.variables)]]


def simple_fractions(point: Point) -> Point:
    """Return the nearest point of simple fractions."""
    near = (Fraction(float(x)).limit_denominator(SIMPLE_DENOMINATOR) for x in point)
    return tuple(fmpq(x.numerator, x.denominator) for x in near)


def point_inside(region: Region, point: AlgebraicPoint | None, near: Point, digits: int) -> list[Expression] | None:
    """Return a point of the requirement's piece that agrees with `near` to so many digits, if one is found.

    The given point lies in the lifted piece, which is a little larger where a constraint is irrational.
    """
    requirement = region.requirement
    if (apex := _apex(region, near)) is not None:
        return apex
    if point is not None and holds(requirement.piece, exact := coordinates(point, requirement)):
        return exact
    moved = _moved_inward(region, (point.values if point else near)[: len(requirement.variables)], digits)
    return next((x for x in moved if holds(requirement.piece, x)), None)


def _apex(region: Region, near: Point) -> list[Expression] | None:
    """Return a nearby point of simple fractions, if a lifted root is 0 there, as sqrt(x^2 + y^2) is at the origin.

    The lifted piece is singular at such a point, so the relaxation finds it to far fewer digits than other peaks.
    """
    requirement = region.requirement
    point, roots = near[: len(requirement.variables)], near[len(requirement.variables) :]
    if not any(abs(float(y)) < ACTIVE for y in roots):
        return None
    simple = simple_fractions(point)
    apex = constants(simple, requirement.offset)
    is_near = all(abs(float((x - y) / (b - a))) < ACTIVE for x, y, (a, b) in zip(simple, point, region.box))
    return apex if is_near and holds(requirement.piece, apex) else None


def _moved_inward(region: Region, near: Point, digits: int) -> Iterator[list[Expression]]:
    """Yield points along a direction in which every active constraint rises. Lengths go by the sides of the box."""
    requirement, units = region.requirement, [10 * decimal_below(b - a) for a, b in region.box]
    at = constants(near, requirement.offset)

    def value(u: Expression) -> float:
        return float(ball_of(value_at(u, at)))

    active = []
    for g in requirement.piece.inequalities:
        gradient = np.array([value(derivative(g, i)) * float(unit) for i, unit in enumerate(units)])
        if abs(value(g)) < ACTIVE * (length := np.linalg.norm(gradient)):
            active.append(gradient / length)
    gradients = np.array(active).reshape(-1, len(near))
    direction = [fmpq(round(1000 * x), 1000) for x in np.linalg.lstsq(gradients, np.ones(len(active)))[0]]
    for more in INWARD_DIGITS:
        steps = [unit / fmpq(10) ** (digits + more) for unit in units]
        moved = (nearest(x + step * v, step / 1000) for x, v, step in zip(near, direction, steps))
        yield constants(tuple(moved), requirement.offset)
