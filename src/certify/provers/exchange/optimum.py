"""Run the exchange, and again with more bits, a smaller margin or a forced zero if it fails for lack of one.

A zero that the inequalities force on every p becomes an equation, and is divided out. With p(0) = 0, the condition
p >= 0 on [-1, 1] forces p'(0) = 0 too. What is left, p / x^2 >= 0, can have a margin.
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
from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.exchange import MARGIN_DIGITS, ExchangeResult, TooFewBits, exchange
from certify.provers.exchange.points import place_text, simple_points
from certify.provers.exchange.remez import remez
from certify.provers.exchange.samples import SKEW, Sample, taylor_row
from certify.provers.exchange.simplex import PERTURBATION_DIGITS, FiniteProgram, Ray, SimplexBasis
from certify.provers.exchange.start import DOUBLINGS, NumericProblem, first_basis, numeric_problem
from certify.rounding.lower.sites import exact_row
from relax.precise import Stalled

# If the conditions cannot hold by the margin, so many smaller ones are tried before they are taken to force a zero.
SMALLER_MARGINS = 2
# With more members than this, the simplex method would take hours.
MOST_PIVOTED = 201


def without_error(arcs: Sequence[Arc]) -> list[Arc]:
    """Return the problem of finding a p with no error. An added row |1| <= c gives the program an objective."""
    ring, count = arcs[0].requirement.offset.context(), len(arcs[0].requirement.slopes)
    floor = _added_row(arcs[0], [ring.constant(int(k == 0)) for k in range(count + 1)], "bounded")
    return [*(replace(arc, relation="=") if arc.relation == "bounded" else arc for arc in arcs), floor]


def optimum(
    numeric: NumericProblem, start: ExchangeResult | None = None
) -> tuple[NumericProblem, ExchangeResult | Ray]:
    """Return the problem as it was last posed, and a solution or a ray that refutes the conditions. Or raise Stalled.

    The start is a solution for the same arcs with fewer digits.
    """
    doublings, digits, hints = 0, numeric.digits, numeric.hints
    while True:
        try:
            with long_floats(numeric.precision):
                found = _solved(numeric, start)
                if isinstance(found, ExchangeResult) or _is_contradiction(found, numeric):
                    return numeric, found
                arcs = _with_forced_zeros(numeric.exact_arcs, found, numeric.span.equations, digits)
            numeric = numeric_problem(numeric.requirements, arcs, digits, hints, numeric.precision)
        except TooFewBits:
            if (doublings := doublings + 1) > DOUBLINGS:
                raise Stalled(f"the error is too small to tell from 0 with {numeric.precision} bits") from None
            numeric = numeric_problem(numeric.requirements, numeric.exact_arcs, digits, hints, 2 * numeric.precision)


def _noise(numeric: NumericProblem) -> arb:
    return arb((1, numeric.span.lost + 64 - numeric.precision))


def _is_contradiction(ray: Ray, numeric: NumericProblem) -> bool:
    return greatest_margin(ray) < -_noise(numeric) or all(sample.relation == "=" for sample, _ in ray.support)


def _earlier_basis(numeric: NumericProblem, start: ExchangeResult | None) -> list[Sample] | None:
    """Return the contacts of an earlier solution at the present precision, if there are as many as unknowns."""
    arcs = {id(arc.exact): arc for arc in numeric.arcs}
    earlier = [each.sample for each in start.contacts] if start else []
    if len(earlier) != len(numeric.span.pivots) + 1 or any(id(s.arc.exact) not in arcs for s in earlier):
        return None
    return [replace(s, arc=arcs[id(s.arc.exact)]) for s in earlier]


def _solved(numeric: NumericProblem, start: ExchangeResult | None) -> ExchangeResult | Ray:
    """Exchange by Remez's rule if that serves, and else by the simplex method."""
    span, earlier = numeric.span, _earlier_basis(numeric, start)
    count = len(numeric.arcs[0].exact.requirement.slopes)
    if numeric.step and span.extra and len(span.pivots) == count:
        if found := remez(numeric, earlier):
            return found
        if count > MOST_PIVOTED:
            raise Stalled("the error seems not to alternate. Try a lower degree, or only a parity that f has")
    resumed = earlier and SimplexBasis(FiniteProgram(list(span.pivots), count, numeric.digits), earlier)
    if resumed and resumed.is_feasible:
        return _with_margin(numeric, resumed)
    return _with_margin(numeric, first_basis(numeric.arcs, span, numeric.digits))


def _with_margin(numeric: NumericProblem, basis: SimplexBasis | Ray) -> ExchangeResult | Ray:
    """Run the exchange, and again with a smaller margin if a ray shows that the conditions allow only that."""
    margin = arb(10) ** -(numeric.digits + 2 * MARGIN_DIGITS)
    if not isinstance(basis, SimplexBasis):
        return basis
    for _ in range(1 + SMALLER_MARGINS):
        found = exchange(numeric.arcs, basis, margin.mid())
        if isinstance(found, ExchangeResult) or not greatest_margin(found) > _noise(numeric) * 2**64:
            break
        margin = greatest_margin(found) / arb(10) ** PERTURBATION_DIGITS
    return found


def _added_row(arc: Arc, row: Sequence[Expression], relation: Literal["=", "bounded"]) -> Arc:
    """Return an arc without variables that has this row. It stands for no requirement of the problem."""
    requirement = Requirement("condition", arc.requirement.index, "=", (), Piece(), row[0], tuple(row[1:]))
    return Arc(-1, requirement, relation)


def greatest_margin(ray: Ray) -> arb:
    """Return a bound on the margin by which any p meets the ray's inequalities. If it is 0, they are forced zeros."""
    total = sum((w * sample.row[0] for sample, w in ray.support), arb(0))
    mass = sum((w for sample, w in ray.support if sample.relation == ">="), arb(0))
    return total / mass if mass > 0 else total


def _with_forced_zeros(arcs: Sequence[Arc], ray: Ray, equations: Sequence[Sample], digits: int) -> list[Arc]:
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
        ball = arb(sample.x, sample.arc.width * arb(10) ** -(digits // 2 + 5))  # A double zero has half the digits.
        x, (a, b) = next(simple_points(ball, sample.arc.ring), sample.point[0]), arc.ends
        if compare(a, x) < 0 < compare(b, x):
            left = replace(arc, ends=(a, x), orders=(arc.orders[0], 1))
            right = replace(arc, ends=(x, b), orders=(1, arc.orders[1]))
            return [left, right, _added_row(arc, exact_row(arc.requirement, [x]), "=")]
        sample = sample.arc.ends[compare(a, x) < 0]
    end = sample.end or 0
    deeper = replace(arc, orders=(arc.orders[0] + 1 - end, arc.orders[1] + end))
    with suppress(Undefined):
        if deeper.orders[end] < MAX_ORDER and taylor_row(deeper, end):
            return [deeper, _added_row(arc, taylor_row(arc, end), "=")]
    raise Stalled(f"the conditions hold only just {place_text(arc.ends[end])}, where they are not smooth. Loosen one")
