"""Inequalities that no p meets with a margin. A zero that every p has becomes an equation, and is divided out.

With p(0) = 0, the condition p >= 0 on [-1, 1] forces p'(0) = 0 too. What is left, p / x^2 >= 0, can have a margin.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Literal

from flint import arb

from certify.algebra.dependence import echelon
from certify.problem.constants import MAX_ORDER, Undefined, compare
from certify.problem.expression import Expression
from certify.problem.requirements import Requirement
from certify.problem.statement import Piece
from certify.provers.exchange.arcs import Arc
from certify.provers.exchange.points import place_text, simple_points
from certify.provers.exchange.samples import Sample, taylor_row
from certify.provers.exchange.simplex import Ray
from certify.provers.exchange.start import SKEW
from certify.rounding.lower.sites import exact_row
from relax.precise import Stalled


def added_row(arc: Arc, row: Sequence[Expression], relation: Literal["=", "bounded"]) -> Arc:
    """Return an arc without variables that has this row. It stands for no requirement of the problem."""
    requirement = Requirement("condition", arc.requirement.index, "=", (), Piece(), row[0], tuple(row[1:]))
    return Arc(-1, requirement, relation)


def greatest_margin(ray: Ray) -> arb:
    """Return a bound on the margin by which any p meets the ray's inequalities. If it is 0, they are forced zeros."""
    total = sum((w * sample.row[0] for sample, w in ray.support), arb(0))
    mass = sum((w for sample, w in ray.support if sample.relation == ">="), arb(0))
    return total / mass if mass > 0 else total


def with_forced_zeros(arcs: Sequence[Arc], ray: Ray, equations: Sequence[Sample], digits: int) -> list[Arc]:
    """Return the arcs, with a zero forced by a ray whose greatest margin is 0. The equations are those so far."""
    found = []
    for arc in arcs:
        zeros = [sample for sample, _ in ray.support if sample.arc.exact is arc and sample.relation == ">="]
        if not zeros:
            found.append(arc)
        elif len(arc.ends) < 2 or _vanishes_throughout(zeros[0], equations):
            found.append(replace(arc, relation="="))
        else:
            found += _with_zero(arc, min(zeros, key=lambda sample: sample.end is None), digits)
    return found


def _vanishes_throughout(sample: Sample, equations: Sequence[Sample]) -> bool:
    """Say whether the equations make g vanish on all the arc."""
    rows = [other.row for other in (*equations, *sample.arc.spread(3, SKEW)[2:])]
    return len(echelon(rows).pivots) == len(equations)


def _with_zero(arc: Arc, sample: Sample, digits: int) -> list[Arc]:
    """Cut the arc at an inner zero, or raise the order of the zero at an end. Add the equation that says so."""
    if sample.end is None:
        x, (a, b) = _simple_point(sample, digits), arc.ends
        if compare(a, x) < 0 < compare(b, x):
            left = replace(arc, ends=(a, x), orders=(arc.orders[0], 1))
            right = replace(arc, ends=(x, b), orders=(1, arc.orders[1]))
            return [left, right, added_row(arc, exact_row(arc.requirement, [x]), "=")]
        sample = sample.arc.ends[compare(a, x) < 0]
    end = sample.end or 0
    deeper = replace(arc, orders=(arc.orders[0] + 1 - end, arc.orders[1] + end))
    with suppress(Undefined):
        if deeper.orders[end] < MAX_ORDER and taylor_row(deeper, end):
            return [deeper, added_row(arc, taylor_row(arc, end), "=")]
    raise Stalled(f"the conditions hold only just {place_text(arc.ends[end])}, where they are not smooth. Loosen one")


def _simple_point(sample: Sample, digits: int) -> Expression:
    """Return the exact point that the sample seems to stand for. A double zero is known to only half the digits."""
    ball = arb(sample.x, sample.arc.width * arb(10) ** -(digits // 2 + 5))
    return next(simple_points(ball, sample.arc.ring), sample.point[0])
