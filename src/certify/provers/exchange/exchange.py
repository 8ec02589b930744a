"""The exchange method: solve for the samples so far, find where that p is worst, and bring those points in.

The basis's c is a lower bound on E, and the greatest error of its p is an upper bound. The rounds end when they meet.
"""

from collections.abc import Sequence

from flint import arb

from certify.provers.exchange.newton import Iterate, merged, polished
from certify.provers.exchange.samples import Extremum, NumericArc, Sample
from certify.provers.exchange.simplex import FiniteProgram, Ray, SimplexBasis, WeightedSample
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


class ExchangeResult:
    """A solution (z, c) for finitely many samples, with those that have weight, and the extrema of g on every arc.

    `error` is the greatest error at the extrema, and `gap` estimates log10((E - c) / E). If there are `places`, the
    contacts are a reference of Remez's, and the search for extrema takes p only to so many binary places.
    """

    def __init__(
        self, arcs: Sequence[NumericArc], program: FiniteProgram, iterate: Iterate, margin: arb, places: int = 0
    ) -> None:
        self.alternates = places > 0
        u, self.contacts = iterate
        self.z, self.c, self.margin = program.coefficients(u), u.entries()[-1], margin
        self.extrema: list[Extremum] = []
        for arc in arcs:
            if arc.exact.relation != "=":
                self.extrema += arc.extrema(self.z, [w.sample for w in self.contacts if w.sample.arc is arc], places)
        errors = [each.value for each in self.extrema if each.sample.relation == "bounded"]
        self.error = max(abs(g.mid()) for g in errors)

        # The error may exceed c by the wanted gap or, if that is more, by a generous bound on its rounding errors.
        self.wanted_gap = (self.error / arb(10) ** (program.digits + GUARD_DIGITS)).mid()
        self.noise = max(g.rad() for g in errors) * 2**NOISE_BITS
        self.tolerance = max(self.wanted_gap, self.noise, arb((1, -(2**30))))

        # The inequalities must hold by most of the margin.
        violations = [(margin - each.value).mid() for each in self.extrema if each.sample.relation == ">="]
        violation = max([arb(0), *violations])
        self.keeps_conditions = violation <= margin / 10
        self.is_converged = self.error - self.c <= self.tolerance and self.keeps_conditions

        # The shadow price is the derivative of c by the margin. If it is positive, too great a margin costs c digits.
        self.shadow_price = sum((abs(w.weight) for w in self.contacts if w.sample.relation == ">="), arb(0)).mid()
        self.affordable_margin = (self.error / self.shadow_price / arb(10) ** (program.digits + MARGIN_DIGITS)).mid()
        self.has_costly_margin = self.shadow_price > 0 and margin > self.affordable_margin
        self.gap = log10(max((self.error - self.c).mid(), (violation * self.shadow_price).mid())) - log10(self.error)


def exchange(arcs: Sequence[NumericArc], basis: SimplexBasis, margin: arb) -> ExchangeResult | Ray:
    """Return the last solution, which has converged unless the rounds ran out, or a ray. Or raise TooFewBits."""
    digits, earlier, newton_gap = basis.program.digits, list[Sample](), log10(arb(NEWTON_GAP))
    for _ in range(ROUNDS + ROUNDS_PER_DIGIT * digits):
        solution = ExchangeResult(arcs, basis.program, (basis.point(margin), basis.weighted), margin)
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


def _by_newton(
    arcs: Sequence[NumericArc], basis: SimplexBasis, contacts: list[WeightedSample], margin: arb
) -> ExchangeResult | None:
    """Return where Newton's method ends, if that is an optimum of the whole problem."""
    if (found := polished(basis, contacts, margin)) is None:
        return None
    if any(w.binds and w.weight < 0 and w.sample.relation != "=" for w in found[1]):
        return None
    solution = ExchangeResult(arcs, basis.program, found, margin)
    is_accurate = solution.is_converged and solution.noise <= solution.wanted_gap
    return solution if is_accurate and not solution.has_costly_margin else None
