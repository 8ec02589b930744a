"""From arcs to a solution: the exchange at a precision that is enough, again after each zero that proves forced."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import arb, ctx

from certify.problem.constants import ball_of
from certify.problem.intervals import written_degree
from certify.provers.exchange.arcs import Arc
from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.exchange import MARGIN_DIGITS, Levelled, TooFewBits, exchange
from certify.provers.exchange.forced import narrowed, pointwise, room
from certify.provers.exchange.simplex import TILT_DIGITS, Discrete, Ray, Vertex
from certify.provers.exchange.start import Spanning, first_basis, span
from certify.provers.exchange.tracks import Sample, Track
from relax.precise import Stalled, bits, log10

# The precision is doubled at most this often, to tell a small number from 0.
DOUBLINGS = 4
# A ray with less room than the margin is tried so often with a smaller one, before its room is taken to be 0.
SMALLER_MARGINS = 2


@dataclass(frozen=True)
class Setting:
    """The arcs at one precision, with samples that span them."""

    tracks: list[Track]
    span: Spanning
    precision: int
    digits: int

    @property
    def arcs(self) -> list[Arc]:
        """The arcs, with the zeros that were found to be forced."""
        return [track.arc for track in self.tracks]


def spare_bits(arcs: Sequence[Arc], digits: int) -> int:
    """Return the bits that the exchange needs beyond those lost in the span: for the tilt, and for close samples."""
    order = max(max(arc.orders) for arc in arcs)
    return 2 * bits(digits + TILT_DIGITS) + 128 + order * bits(digits / 2 + 8)


def _monomial_bits(arcs: Sequence[Arc]) -> int:
    """Guess what the monomials lose on the hull of the domain, which saves a second start."""
    errors = [arc for arc in arcs if arc.relation == "bounded" and len(arc.ends) == 2]
    with ctx.workprec(128):
        ends = [ball_of(x).mid() for arc in errors for x in arc.ends] or [arb(0), arb(1)]
        growth = log10(1 + 12 * max(map(abs, ends)) / max(max(ends) - min(ends), arb(2) ** -100)) * math.log2(10)
    return 32 + int(growth * max((written_degree(u) for arc in errors for u in arc.requirement.slopes[-1:]), default=0))


def setting(arcs: Sequence[Arc], digits: int, hints: Sequence[arb] = (), precision: int = 0) -> Setting:
    """Return the arcs at a precision that leaves the spare bits, and whose doubling shows no greater rank."""
    spare, rank = spare_bits(arcs, digits), None
    precision = max(precision, spare + _monomial_bits(arcs))
    for _ in range(2 * DOUBLINGS):
        with long_floats(precision):
            tracks = [Track(arc, digits, hints) for arc in arcs]
            found = Setting(tracks, span(tracks), precision, digits)
        own = len(found.span.pivots) + bool(found.span.extra)
        if found.span.lost + spare > precision:
            precision = found.span.lost + spare + 64
        elif own in (rank, len(arcs[0].requirement.slopes) + 1):
            break
        else:
            precision, rank = 2 * precision, own
    return found


def without_error(arcs: Sequence[Arc]) -> list[Arc]:
    """Return the problem of finding a p with no error. Its level is held at 1, so that it has a scale."""
    ring, count = arcs[0].requirement.offset.context(), len(arcs[0].requirement.slopes)
    floor = pointwise(arcs[0], [ring.constant(int(k == 0)) for k in range(count + 1)], "bounded")
    return [*(replace(arc, relation="=") if arc.relation == "bounded" else arc for arc in arcs), floor]


def optimum(first: Setting, hints: Sequence[arb] = (), start: Levelled | None = None) -> tuple[Setting, Levelled | Ray]:
    """Return a solution, or a ray that shows that the conditions cannot hold, with its setting. Or raise Stalled.

    The start is a solution for the same arcs with fewer digits.
    """
    current, doublings, digits = first, 0, first.digits
    while True:
        try:
            with long_floats(current.precision):
                found = _with_margin(current, start)
                if isinstance(found, Levelled) or _is_contradiction(found, current):
                    return current, found
                arcs = narrowed(current.arcs, found, current.span.equations, digits)
            current = setting(arcs, digits, hints, current.precision)
        except TooFewBits:
            if (doublings := doublings + 1) > DOUBLINGS:
                raise Stalled(f"the error is too small to tell from 0 with {current.precision} bits") from None
            current = setting(current.arcs, digits, hints, 2 * current.precision)


def _noise(current: Setting) -> arb:
    return arb((1, current.span.lost + 64 - current.precision))


def _is_contradiction(ray: Ray, current: Setting) -> bool:
    return room(ray) < -_noise(current) or all(sample.relation == "=" for sample, _ in ray.weighted)


def _resumed(current: Setting, start: Levelled) -> Vertex | None:
    """Return the basis of an earlier solution at the present precision, if its contacts are one."""
    tracks, earlier = {id(track.arc): track for track in current.tracks}, [each.sample for each in start.contacts]
    if len(earlier) != len(current.span.pivots) + 1 or any(id(s.track.arc) not in tracks for s in earlier):
        return None
    samples = [Sample(tracks[id(s.track.arc)], s.point, s.side, s.end) for s in earlier]
    basis = Vertex(Discrete(list(current.span.pivots), len(start.z), current.digits), samples)
    return basis if basis.is_feasible else None


def _with_margin(current: Setting, start: Levelled | None) -> Levelled | Ray:
    basis = (start and _resumed(current, start)) or first_basis(current.tracks, current.span, current.digits)
    margin = arb(10) ** -(current.digits + 2 * MARGIN_DIGITS)
    if not isinstance(basis, Vertex):
        return basis
    for _ in range(1 + SMALLER_MARGINS):
        found = exchange(current.tracks, basis, margin.mid())
        if isinstance(found, Levelled) or not room(found) > _noise(current) * 2**64:
            break
        margin = room(found) / arb(10) ** TILT_DIGITS
    return found
