"""The exchange method: solve for the samples so far, find where that p is worst, and take those points in."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import arb, arb_mat

from certify.provers.exchange.newton import Hold, contacts_of, merged, polished
from certify.provers.exchange.simplex import Ray, Vertex
from certify.provers.exchange.tracks import Extreme, Sample, Track
from relax.precise import log10

# The error may exceed the level by a share that is this many digits below those asked for.
GUARD_DIGITS = 8
# Inequalities hold by a margin, so that rounding keeps them. It costs a share this many digits below those asked for.
MARGIN_DIGITS = 4
# Where a contact lies between two samples, a round gains half a digit even if Newton's method fails, and less if
# the contact is flat.
ROUNDS, ROUNDS_PER_DIGIT = 60, 10
# Samples that have left the basis stay on offer. Without them, a best p that is not unique keeps wandering.
KEPT_PER_UNKNOWN, FEWEST_KEPT = 2, 400
# Newton's method is first tried at this relative gap, and again each time that it has shrunk by as much.
NEWTON_GAP = 1e-2
# The rounding errors in g must stay this many bits below its tolerance.
QUIET_BITS = 24


class TooFewBits(Exception):
    """The level is lost in the rounding errors of the terms that cancel to it."""


@dataclass(frozen=True)
class Levelled:
    """Coefficients and a level, the contacts that hold them there, and the extremes of every track."""

    z: list[arb]
    level: arb
    margin: arb
    contacts: list[Hold]
    extremes: list[Extreme]
    digits: int

    def _values(self, relation: str) -> list[arb]:
        return [extreme.value for extreme in self.extremes if extreme.sample.relation == relation]

    @cached_property
    def error(self) -> arb:
        """The greatest error."""
        return max(abs(g.mid()) for g in self._values("bounded"))

    @cached_property
    def breach(self) -> arb:
        """How far an inequality falls below the margin."""
        return max([arb(0), *((self.margin - g).mid() for g in self._values(">="))])

    @cached_property
    def price(self) -> arb:
        """By how much the level rises with the margin."""
        return sum((abs(c.weight) for c in self.contacts if c.sample.relation == ">="), arb(0)).mid()

    @cached_property
    def noise(self) -> arb:
        """What the rounding errors in the error may be."""
        return max(g.rad() for g in self._values("bounded")) * 2**QUIET_BITS

    @property
    def wanted(self) -> arb:
        """By how much the error may exceed the level."""
        return (self.error / arb(10) ** (self.digits + GUARD_DIGITS)).mid()

    @property
    def tolerance(self) -> arb:
        """That, or as little as the precision allows."""
        return max(self.wanted, self.noise, arb((1, -(2**30))))

    @property
    def keeps_conditions(self) -> bool:
        """Whether the inequalities hold by most of the margin."""
        return self.breach <= self.margin / 10

    @property
    def is_level(self) -> bool:
        """Whether no sample is broken by more than its tolerance."""
        return self.error - self.level <= self.tolerance and self.keeps_conditions

    @property
    def gap(self) -> float:
        """About how far the level may be below E, as a share of the error, in digits: a number below 0."""
        return log10(max((self.error - self.level).mid(), (self.breach * self.price).mid())) - log10(self.error)

    @property
    def affordable_margin(self) -> arb:
        """The margin that would cost what it may."""
        return (self.error / self.price / arb(10) ** (self.digits + MARGIN_DIGITS)).mid()


def exchange(tracks: Sequence[Track], basis: Vertex, margin: arb) -> Levelled | Ray:
    """Return the last solution, which is level unless the rounds ran out, or a ray. Or raise TooFewBits."""
    digits, earlier, newton_gap = basis.program.digits, list[Sample](), log10(arb(NEWTON_GAP))
    for _ in range(ROUNDS + ROUNDS_PER_DIGIT * digits):
        solution = _surveyed(tracks, basis, basis.point(margin), contacts_of(basis), margin)
        if solution.is_level and solution.noise > solution.wanted:
            raise TooFewBits
        is_near = solution.is_level or solution.gap < newton_gap
        if is_near and solution.price > 0 and margin > solution.affordable_margin:
            margin = (solution.affordable_margin / 100).mid()
            continue
        if is_near and len(contacts := merged(solution.contacts, solution.extremes)) < len(basis.samples):
            if better := _by_newton(tracks, basis, contacts, margin):
                return better
            newton_gap = 2 * solution.gap
        if solution.is_level:
            break
        pool = [extreme.sample for extreme in solution.extremes] + [s for s in earlier if s not in basis.samples]
        found = basis.improved(pool, margin, solution.tolerance / 2, margin / 20)
        if isinstance(found, Ray):
            return found
        dropped = [s for s in basis.samples if s not in found.samples]
        kept = [s for s in earlier if s not in found.samples and s not in dropped]
        basis, earlier = found, (dropped + kept)[: max(FEWEST_KEPT, KEPT_PER_UNKNOWN * len(found.samples))]
    return solution


def _surveyed(tracks: Sequence[Track], basis: Vertex, u: arb_mat, contacts: list[Hold], margin: arb) -> Levelled:
    z, extremes = basis.program.coefficients(u), list[Extreme]()
    for track in tracks:
        if track.arc.relation != "=":
            extremes += track.extremes(z, [c.sample for c in contacts if c.sample.track is track])
    return Levelled(z, u.entries()[-1], margin, contacts, extremes, basis.program.digits)


def _by_newton(tracks: Sequence[Track], basis: Vertex, contacts: list[Hold], margin: arb) -> Levelled | None:
    """Return where Newton's method ends, if that is an optimum of the whole problem."""
    if (found := polished(basis, contacts, margin)) is None:
        return None
    if any(c.binds and c.weight < 0 and c.sample.relation != "=" for c in found[1]):
        return None
    solution = _surveyed(tracks, basis, *found, margin)
    is_cheap = not (solution.price > 0 and margin > solution.affordable_margin)
    return solution if solution.is_level and is_cheap and solution.noise <= solution.wanted else None
