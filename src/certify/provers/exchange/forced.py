"""Inequalities that hold only just. A zero that every approximant has becomes an equation, and is divided out."""

from collections.abc import Sequence
from dataclasses import replace

from flint import arb

from certify.algebra.dependence import echelon
from certify.problem.constants import MAX_ORDER, Undefined, compare
from certify.problem.expression import Expression
from certify.problem.requirements import Requirement
from certify.problem.statement import Piece
from certify.provers.exchange.arcs import Arc
from certify.provers.exchange.points import place_text, simple_points
from certify.provers.exchange.simplex import Ray
from certify.provers.exchange.start import SKEW
from certify.provers.exchange.tracks import Sample, taylor_row
from certify.rounding.lower.sites import exact_row
from relax.precise import Stalled


def pointwise(arc: Arc, row: Sequence[Expression], relation: str) -> Arc:
    """Return an arc without variables that has this row. It stands for no requirement of the problem."""
    requirement = Requirement("condition", arc.requirement.index, "=", (), Piece(), row[0], tuple(row[1:]))
    return Arc(-1, requirement, "=" if relation == "=" else "bounded")


def room(ray: Ray) -> arb:
    """Return a margin that no p exceeds at all the inequalities of the ray. A ball that holds 0 may be 0."""
    total = sum((w * sample.row[0] for sample, w in ray.weighted), arb(0))
    mass = sum((w for sample, w in ray.weighted if sample.relation == ">="), arb(0))
    return total / mass if mass > 0 else total


def narrowed(arcs: Sequence[Arc], ray: Ray, equations: Sequence[Sample], digits: int) -> list[Arc]:
    """Return the arcs, given that each inequality of a ray without room must be 0. The equations are those so far."""
    found = []
    for arc in arcs:
        zeros = [sample for sample, _ in ray.weighted if sample.track.arc is arc and sample.relation == ">="]
        if not zeros:
            found.append(arc)
        elif len(arc.ends) < 2 or _is_flat(zeros[0], equations):
            found.append(replace(arc, relation="="))
        else:
            found += _with_zero(arc, min(zeros, key=lambda sample: sample.end is None), digits)
    return found


def _is_flat(sample: Sample, equations: Sequence[Sample]) -> bool:
    """Say whether the equations make g vanish on all the arc."""
    rows = [other.row for other in (*equations, *sample.track.spread(3, SKEW)[2:])]
    return len(echelon(rows).pivots) == len(equations)


def _with_zero(arc: Arc, sample: Sample, digits: int) -> list[Arc]:
    if sample.end is None:
        x, (a, b) = _simplified(sample, digits), arc.ends
        if compare(a, x) < 0 < compare(b, x):
            halves = (
                replace(arc, ends=(a, x), orders=(arc.orders[0], 1)),
                replace(arc, ends=(x, b), orders=(1, arc.orders[1])),
            )
            return [*halves, pointwise(arc, exact_row(arc.requirement, [x]), "=")]
        sample = sample.track.ends[compare(a, x) < 0]
    end = sample.end or 0
    deeper = replace(arc, orders=(arc.orders[0] + 1 - end, arc.orders[1] + end))
    try:
        if deeper.orders[end] < MAX_ORDER and taylor_row(deeper, end):
            return [deeper, pointwise(arc, taylor_row(arc, end), "=")]
    except Undefined:
        pass
    raise Stalled(f"the conditions hold only just {place_text(arc.ends[end])}, where they are not smooth. Loosen one")


def _simplified(sample: Sample, digits: int) -> Expression:
    """A double zero is found to half the digits."""
    ball = arb(sample.x, sample.track.width * arb(10) ** -(digits // 2 + 5))
    return next(simple_points(ball, sample.track.ring), sample.point[0])
