"""The lower proof in one variable: the contacts as sites, or else the best that can be made of samples near them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from flint import arb, fmpq

from certify.algebra.dependence import Recogniser
from certify.problem.requirements import Requirement
from certify.provers.exchange.arcs import Arc
from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.exchange import Levelled
from certify.provers.exchange.newton import Hold, contacts_of, merged
from certify.provers.exchange.optimum import Setting, setting
from certify.provers.exchange.simplex import TILT_DIGITS, Ray, Vertex
from certify.provers.exchange.start import SKEW, first_basis
from certify.provers.exchange.tracks import Sample
from certify.rounding.lower.sites import SiteBound, site_bound
from relax.precise import log10, rational

# The pivots on a fixed pool are resumed at most this often.
ROUNDS = 20


def lower_bound(requirements: Sequence[Requirement], current: Setting, found: Levelled | Ray) -> SiteBound | None:
    """Return the best of the proofs that are tried, up to the first that has the digits or shows a contradiction."""
    best = None
    for bound in filter(None, _bounds(requirements, current, found)):
        if bound.bound is None:
            return bound
        if best is None or best.bound is None or bound.bound > best.bound:
            best = bound
        with long_floats(current.precision):
            if isinstance(found, Levelled) and 1 - bound.bound / found.level < fmpq(1, 10 ** (current.digits + 2)):
                break
    return best


def _bounds(requirements: Sequence[Requirement], current: Setting, found: Levelled | Ray) -> Iterator[SiteBound | None]:
    is_narrowed = any(arc.index < 0 or arc.relation != arc.requirement.relation for arc in current.arcs)
    with long_floats(current.precision):
        if isinstance(found, Ray):
            support, level = found.weighted, arb(1)
        else:
            support, level = _binding(merged(found.contacts, found.extremes)), found.level
    if not is_narrowed:
        yield proof_from(requirements, current, support, current.span.spare if isinstance(found, Levelled) else ())
    samples = [s for s, _ in support] if isinstance(found, Ray) else [c.sample for c in found.contacts]
    yield _from_clusters(requirements, current, samples, max(0, -int(log10(level))) if level > 0 else 0)


def _binding(contacts: Sequence[Hold]) -> list[tuple[Sample, arb]]:
    return [(contact.sample, contact.weight) for contact in contacts if contact.binds]


def proof_from(
    requirements: Sequence[Requirement],
    current: Setting,
    support: Sequence[tuple[Sample, arb]],
    spare: Sequence[Sample],
    recognise: Recogniser | None = None,
) -> SiteBound | None:
    """Return the proof that has these weights on the slacks of samples, if there is one."""
    with long_floats(current.precision):
        weighted = [(sample.site, sample.side * rational(weight)) for sample, weight in support]
        return site_bound(requirements, weighted, [sample.site for sample in spare], current.digits, recognise)


def stated_arcs(arcs: Sequence[Arc]) -> list[Arc]:
    """Return the arcs as the problem states them, without what was found to be forced."""
    return [replace(arc, relation=arc.requirement.relation, orders=(0, 0)) for arc in arcs if arc.index >= 0]


def best_support(plain: Setting, pool: Sequence[Sample]) -> list[tuple[Sample, arb]]:
    """Return the weights of the greatest bound that the pool and the span give, or of a contradiction."""
    with long_floats(plain.precision):
        basis, tiny = first_basis(plain.tracks, plain.span, plain.digits), arb(10) ** -(plain.digits + TILT_DIGITS)
        for _ in range(ROUNDS):
            if not isinstance(basis, Vertex):
                break
            tolerance = tiny * max(abs(basis.point(arb(0)).entries()[-1]), tiny)
            if all(s >= -tolerance for s in basis.slacks(pool, arb(0))):
                break
            basis = basis.improved(pool, arb(0), tolerance, tolerance)
        return basis.weighted if isinstance(basis, Ray) else _binding(contacts_of(basis))


def _from_clusters(
    requirements: Sequence[Requirement], current: Setting, samples: Sequence[Sample], zeros: int
) -> SiteBound | None:
    """A site has no derivative, so k + 1 close ones stand for a forced zero of order k, and two for a contact.

    Their distance has the digits that are asked for, and the zeros of the level.
    """
    arcs, close = [arc for arc in current.arcs if arc.index >= 0], current.digits + TILT_DIGITS + zeros
    plain = setting(stated_arcs(arcs), close * (1 + max(max(arc.orders) for arc in arcs)))
    pool: list[Sample] = []
    with long_floats(plain.precision):
        for arc, track in zip(arcs, plain.tracks):
            if arc.requirement.relation == "=":
                continue
            inner = [sample for sample in samples if sample.track.arc is arc and sample.end is None]
            own = track.spread(track.rank if arc.relation == "=" else 0, SKEW)
            own = [*own, *(Sample(track, sample.point) for sample in inner)]
            if track.is_interval and arc.requirement.relation == ">=":
                step = track.width / arb(10) ** close
                own += [track.sample(track.a + k * step) for k in range(1, arc.orders[0] + 1)]
                own += [track.sample(track.b - k * step) for k in range(1, arc.orders[1] + 1)]
                wide = track.width / arb(10) ** (close // 2)
                own += [track.sample(sample.x + side * wide) for sample in inner for side in (-1, 1)]
            pool += own + ([sample.on_side(-1) for sample in own] if arc.relation == "bounded" else [])
    support = best_support(plain, pool)
    is_bound = any(sample.relation == "bounded" for sample, _ in support)
    return proof_from(requirements, plain, support, plain.span.spare if is_bound else ())
