"""The exchange method: solve for the samples so far, find where that p is worst, and bring those points in.

The basis's c is a lower bound on E, and the greatest error of its p is an upper bound. The rounds end when they meet.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import arb

from certify.provers.exchange.newton import Iterate, merged, polished
from certify.provers.exchange.samples import Extremum, NumericArc, Sample
from certify.provers.exchange.simplex import Ray, SimplexBasis, WeightedSample
from relax.precise import log10

# The error may exceed c by a share that is this many digits below those asked for.
GUARD_DIGITS = 8
# g >= 0 is solved as g >= margin, so that rounding z keeps it. That raises c this many digits below those asked for.
MARGIN_DIGITS = 4
# Where a contact lies between two samples, a round gains half a digit even if Newton's method fails, and less if
# the contact is flat.
ROUNDS, ROUNDS_PER_DIGIT = 60, 10
# Samples that have left the basis may enter it again. Without them, a best p that is not unique keeps wandering.
KEPT_PER_UNKNOWN, FEWEST_KEPT = 2, 400
# Newton's method is first tried at this relative gap, and again each time that it has shrunk by as much.
NEWTON_GAP = 1e-2
# The rounding errors in g must stay this many bits below its tolerance.
NOISE_BITS = 24


class TooFewBits(Exception):
    """c is lost in the rounding errors of the terms that cancel to it."""


@dataclass(frozen=True)
class ExchangeResult:
    """A solution (z, c) for finitely many samples, with those that have weight, and the extrema of g on every arc."""

    z: list[arb]
    c: arb
    margin: arb
    contacts: list[WeightedSample]
    extrema: list[Extremum]
    digits: int

    def _values(self, relation: str) -> list[arb]:
        return [extremum.value for extremum in self.extrema if extremum.sample.relation == relation]

    @cached_property
    def error(self) -> arb:
        """The greatest error."""
        return max(abs(g.mid()) for g in self._values("bounded"))

    @cached_property
    def violation(self) -> arb:
        """How far an inequality falls below the margin."""
        return max([arb(0), *((self.margin - g).mid() for g in self._values(">="))])

    @cached_property
    def shadow_price(self) -> arb:
        """The derivative of c by the margin."""
        return sum((abs(w.weight) for w in self.contacts if w.sample.relation == ">="), arb(0)).mid()

    @cached_property
    def noise(self) -> arb:
        """A generous bound on the rounding errors in `error`."""
        return max(g.rad() for g in self._values("bounded")) * 2**NOISE_BITS

    @property
    def wanted_gap(self) -> arb:
        """By how much the error may exceed c."""
        return (self.error / arb(10) ** (self.digits + GUARD_DIGITS)).mid()

    @property
    def tolerance(self) -> arb:
        """The wanted gap, or as small a one as the precision allows."""
        return max(self.wanted_gap, self.noise, arb((1, -(2**30))))

    @property
    def keeps_conditions(self) -> bool:
        """Whether the inequalities hold by most of the margin."""
        return self.violation <= self.margin / 10

    @property
    def is_converged(self) -> bool:
        """Whether the error is within the tolerance of c, and the conditions hold."""
        return self.error - self.c <= self.tolerance and self.keeps_conditions

    @property
    def gap(self) -> float:
        """An estimate of log10((E - c) / E)."""
        return log10(max((self.error - self.c).mid(), (self.violation * self.shadow_price).mid())) - log10(self.error)

    @property
    def affordable_margin(self) -> arb:
        """The greatest margin that leaves c the digits. The shadow price must be positive."""
        return (self.error / self.shadow_price / arb(10) ** (self.digits + MARGIN_DIGITS)).mid()

    @property
    def has_costly_margin(self) -> bool:
        """Whether the margin raises c by more than the digits allow."""
        return self.shadow_price > 0 and self.margin > self.affordable_margin


def exchange(arcs: Sequence[NumericArc], basis: SimplexBasis, margin: arb) -> ExchangeResult | Ray:
    """Return the last solution, which has converged unless the rounds ran out, or a ray. Or raise TooFewBits."""
    digits, earlier, newton_gap = basis.program.digits, list[Sample](), log10(arb(NEWTON_GAP))
    for _ in range(ROUNDS + ROUNDS_PER_DIGIT * digits):
        solution = _with_extrema(arcs, basis, (basis.point(margin), basis.weighted), margin)
        if solution.is_converged and solution.noise > solution.wanted_gap:
            raise TooFewBits
        is_near = solution.is_converged or solution.gap < newton_gap
        if is_near and solution.has_costly_margin:
            margin = (solution.affordable_margin / 100).mid()
            continue
        if is_near and len(contacts := merged(solution.contacts, solution.extrema)) < len(basis.samples):
            if better := _by_newton(arcs, basis, contacts, margin):
                return better
            newton_gap = 2 * solution.gap
        if solution.is_converged:
            break
        pool = [extremum.sample for extremum in solution.extrema] + [s for s in earlier if s not in basis.samples]
        found = basis.improved(pool, margin, solution.tolerance / 2, margin / 20)
        if isinstance(found, Ray):
            return found
        dropped = [s for s in basis.samples if s not in found.samples]
        kept = [s for s in earlier if s not in found.samples and s not in dropped]
        basis, earlier = found, (dropped + kept)[: max(FEWEST_KEPT, KEPT_PER_UNKNOWN * len(found.samples))]
    return solution


def _with_extrema(arcs: Sequence[NumericArc], basis: SimplexBasis, iterate: Iterate, margin: arb) -> ExchangeResult:
    u, contacts = iterate
    z, extrema = basis.program.coefficients(u), list[Extremum]()
    for arc in arcs:
        if arc.exact.relation != "=":
            extrema += arc.extrema(z, [w.sample for w in contacts if w.sample.arc is arc])
    return ExchangeResult(z, u.entries()[-1], margin, contacts, extrema, basis.program.digits)


def _by_newton(
    arcs: Sequence[NumericArc], basis: SimplexBasis, contacts: list[WeightedSample], margin: arb
) -> ExchangeResult | None:
    """Return where Newton's method ends, if that is an optimum of the whole problem."""
    if (found := polished(basis, contacts, margin)) is None:
        return None
    if any(w.binds and w.weight < 0 and w.sample.relation != "=" for w in found[1]):
        return None
    solution = _with_extrema(arcs, basis, found, margin)
    is_accurate = solution.is_converged and solution.noise <= solution.wanted_gap
    return solution if is_accurate and not solution.has_costly_margin else None
