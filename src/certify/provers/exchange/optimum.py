"""From arcs to a solution: choose the precision, run the exchange, and start again after each forced zero."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import arb, ctx

from certify.algebra.polynomials import written_degree
from certify.problem.constants import ball_of
from certify.problem.requirements import Requirement
from certify.provers.exchange.arcs import Arc
from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.exchange import MARGIN_DIGITS, ExchangeResult, TooFewBits, exchange
from certify.provers.exchange.forced import added_row, greatest_margin, with_forced_zeros
from certify.provers.exchange.samples import NumericArc
from certify.provers.exchange.simplex import PERTURBATION_DIGITS, FiniteProgram, Ray, SimplexBasis
from certify.provers.exchange.start import SpanningSamples, first_basis, span
from relax.precise import Stalled, bits, log10

# The precision is doubled at most this often, to tell a small number from 0.
DOUBLINGS = 4
# If the conditions cannot hold by the margin, so many smaller ones are tried before they are taken to force a zero.
SMALLER_MARGINS = 2


@dataclass(frozen=True)
class NumericProblem:
    """The requirements' arcs at one precision, in bits, with samples that span them, and the digits asked for."""

    requirements: Sequence[Requirement]
    arcs: list[NumericArc]
    span: SpanningSamples
    precision: int
    digits: int
    hints: Sequence[arb]

    @property
    def exact_arcs(self) -> list[Arc]:
        """The arcs, with the zeros that were found to be forced."""
        return [arc.exact for arc in self.arcs]


def _spare_bits(arcs: Sequence[Arc], digits: int) -> int:
    """Return the bits needed beyond those lost in the span: for the perturbation, and for close samples."""
    order = max(max(arc.orders) for arc in arcs)
    return 2 * bits(digits + PERTURBATION_DIGITS) + 128 + order * bits(digits / 2 + 8)


def _monomial_bits(arcs: Sequence[Arc]) -> int:
    """Guess the bits that the monomials lose by cancellation on the domain's hull, which saves a second start."""
    errors = [arc for arc in arcs if arc.relation == "bounded" and len(arc.ends) == 2]
    with ctx.workprec(128):
        ends = [ball_of(x).mid() for arc in errors for x in arc.ends] or [arb(0), arb(1)]
        growth = log10(1 + 12 * max(map(abs, ends)) / max(max(ends) - min(ends), arb(2) ** -100)) * math.log2(10)
    return 32 + int(growth * max((written_degree(u) for arc in errors for u in arc.requirement.slopes[-1:]), default=0))


def numeric_problem(
    requirements: Sequence[Requirement], arcs: Sequence[Arc], digits: int, hints: Sequence[arb] = (), precision: int = 0
) -> NumericProblem:
    """Return the arcs at a precision that leaves the spare bits, and whose doubling shows no greater rank."""
    spare, rank = _spare_bits(arcs, digits), None
    precision = max(precision, spare + _monomial_bits(arcs))
    for _ in range(2 * DOUBLINGS):
        with long_floats(precision):
            numeric = [NumericArc(arc, digits, hints) for arc in arcs]
            found = NumericProblem(requirements, numeric, span(numeric), precision, digits, hints)
        new_rank = len(found.span.pivots) + bool(found.span.extra)
        if found.span.lost + spare > precision:
            precision = found.span.lost + spare + 64
        elif new_rank in (rank, len(arcs[0].requirement.slopes) + 1):
            break
        else:
            precision, rank = 2 * precision, new_rank
    return found


def without_error(arcs: Sequence[Arc]) -> list[Arc]:
    """Return the problem of finding a p with no error. An added row |1| <= c gives the program an objective."""
    ring, count = arcs[0].requirement.offset.context(), len(arcs[0].requirement.slopes)
    floor = added_row(arcs[0], [ring.constant(int(k == 0)) for k in range(count + 1)], "bounded")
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
                found = _with_margin(numeric, start)
                if isinstance(found, ExchangeResult) or _is_contradiction(found, numeric):
                    return numeric, found
                arcs = with_forced_zeros(numeric.exact_arcs, found, numeric.span.equations, digits)
            numeric = numeric_problem(numeric.requirements, arcs, digits, hints, numeric.precision)
        except TooFewBits:
            if (doublings := doublings + 1) > DOUBLINGS:
                raise Stalled(f"the error is too small to tell from 0 with {numeric.precision} bits") from None
            numeric = numeric_problem(numeric.requirements, numeric.exact_arcs, digits, hints, 2 * numeric.precision)


def _noise(numeric: NumericProblem) -> arb:
    return arb((1, numeric.span.lost + 64 - numeric.precision))


def _is_contradiction(ray: Ray, numeric: NumericProblem) -> bool:
    return greatest_margin(ray) < -_noise(numeric) or all(sample.relation == "=" for sample, _ in ray.support)


def _resumed(numeric: NumericProblem, start: ExchangeResult) -> SimplexBasis | None:
    """Return the basis of an earlier solution at the present precision, if its contacts are one."""
    arcs, earlier = {id(arc.exact): arc for arc in numeric.arcs}, [each.sample for each in start.contacts]
    if len(earlier) != len(numeric.span.pivots) + 1 or any(id(s.arc.exact) not in arcs for s in earlier):
        return None
    samples = [replace(s, arc=arcs[id(s.arc.exact)]) for s in earlier]
    basis = SimplexBasis(FiniteProgram(list(numeric.span.pivots), len(start.z), numeric.digits), samples)
    return basis if basis.is_feasible else None


def _with_margin(numeric: NumericProblem, start: ExchangeResult | None) -> ExchangeResult | Ray:
    """Run the exchange, and again with a smaller margin if a ray shows that the conditions allow only that."""
    basis = (start and _resumed(numeric, start)) or first_basis(numeric.arcs, numeric.span, numeric.digits)
    margin = arb(10) ** -(numeric.digits + 2 * MARGIN_DIGITS)
    if not isinstance(basis, SimplexBasis):
        return basis
    for _ in range(1 + SMALLER_MARGINS):
        found = exchange(numeric.arcs, basis, margin.mid())
        if isinstance(found, ExchangeResult) or not greatest_margin(found) > _noise(numeric) * 2**64:
            break
        margin = greatest_margin(found) / arb(10) ** PERTURBATION_DIGITS
    return found
