"""The lower proof in one variable: weights at the contacts or, if that fails, at clusters of samples near them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from flint import arb, fmpq

from certify.algebra.dependence import Recogniser
from certify.certificate.version2 import SiteProof, WeightedSite
from certify.provers.exchange.arcs import Arc
from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.exchange import GUARD_DIGITS, ExchangeResult
from certify.provers.exchange.newton import merged
from certify.provers.exchange.samples import SKEW, Sample
from certify.provers.exchange.simplex import PERTURBATION_DIGITS, Ray, SimplexBasis, Support, WeightedSample
from certify.provers.exchange.start import NumericProblem, first_basis, numeric_problem
from certify.rounding.lower.sites import Site, SiteBound, site_bound
from relax.precise import log10, rational

# The pivots on a fixed pool are resumed at most this often.
ROUNDS = 20


def lower_bound(numeric: NumericProblem, found: ExchangeResult | Ray) -> SiteBound | None:
    """Return a proof of a bound or of a contradiction, if one is found. The second try is made only if needed."""
    if isinstance(found, ExchangeResult) and found.alternates:
        return _by_alternation(found, numeric.digits)
    has_forced_zeros = any(not arc.is_stated or arc.relation != arc.requirement.relation for arc in numeric.exact_arcs)
    with long_floats(numeric.precision):
        if isinstance(found, Ray):
            support, samples, padding, c = found.support, [s for s, _ in found.support], [], arb(0)
        else:
            support, samples = _binding(merged(found.contacts, found.extrema)), [w.sample for w in found.contacts]
            padding, c = list(numeric.span.pivots.values()), found.c
        first = None if has_forced_zeros else proof_from(numeric, support, padding)
        if first and (first.bound is None or (c > 0 and 1 - first.bound / c < fmpq(1, 10 ** (numeric.digits + 2)))):
            return first
    second = _proof_from_clusters(numeric, samples, max(0, -int(log10(c))) if c > 0 else 0)
    return max(filter(None, (first, second)), key=lambda proved: (proved.bound is None, proved.bound), default=None)


def _by_alternation(found: ExchangeResult, digits: int) -> SiteBound:
    """Return de la Vallée Poussin's proof for a reference. One weight is given, and the checker finds the others."""
    samples = [contact.sample for contact in found.contacts]
    sites = (WeightedSite(s.arc.exact.index, s.point, None if i else fmpq(s.side)) for i, s in enumerate(samples))
    return SiteBound(SiteProof(tuple(sites)), rational(found.c) * (1 - fmpq(1, 10 ** (digits + GUARD_DIGITS))))


def _binding(contacts: Sequence[WeightedSample]) -> Support:
    return [(contact.sample, contact.weight) for contact in contacts if contact.binds]


def proof_from(
    numeric: NumericProblem, support: Support, padding: Iterable[Sample], recognise: Recogniser | None = None
) -> SiteBound | None:
    """Return the proof with about these weights, if there is one. The padding may take what they leave uncancelled."""
    with long_floats(numeric.precision):
        weighted = [(Site(s.arc.exact.index, s.point), s.side * rational(weight)) for s, weight in support]
        spare = [Site(s.arc.exact.index, s.point) for s in padding]
        return site_bound(numeric.requirements, weighted, spare, numeric.digits, recognise)


def as_stated(numeric: NumericProblem, digits: int) -> tuple[NumericProblem, list[Arc]]:
    """Return the problem without the forced zeros, which a proof cannot cite, and the arc that each of its arcs was."""
    arcs = [arc for arc in numeric.exact_arcs if arc.is_stated]
    stated = [replace(arc, relation=arc.requirement.relation, orders=(0, 0)) for arc in arcs]
    return numeric_problem(numeric.requirements, stated, digits), arcs


def best_support(stated: NumericProblem, pool: list[Sample]) -> Support:
    """Solve the linear program of the pool and the spanning samples. Return the optimal weights, or a ray's."""
    with long_floats(stated.precision):
        basis = first_basis(stated.arcs, stated.span, stated.digits)
        tiny = arb(10) ** -(stated.digits + PERTURBATION_DIGITS)
        for _ in range(ROUNDS):
            if not isinstance(basis, SimplexBasis):
                break
            tolerance = tiny * max(abs(basis.point(arb(0)).entries()[-1]), tiny)
            if all(s >= -tolerance for s in basis.slacks(pool, arb(0))):
                break
            basis = basis.improved(pool, arb(0), tolerance, tolerance)
        return basis.support if isinstance(basis, Ray) else _binding(basis.weighted)


def _proof_from_clusters(numeric: NumericProblem, samples: Sequence[Sample], zeros: int) -> SiteBound | None:
    """Return the best proof on the samples and on points close to them, given how many zeros c has after its point.

    A proof weighs values, and no derivatives. So k + 1 close points stand for a forced zero of order k, as a divided
    difference does, and two more surround each inner contact of an inequality.
    """
    close = numeric.digits + PERTURBATION_DIGITS + zeros
    stated, originals = as_stated(numeric, close * (1 + max(max(arc.orders) for arc in numeric.exact_arcs)))
    pool: list[Sample] = []
    with long_floats(stated.precision):
        for original, arc in zip(originals, stated.arcs):
            if original.requirement.relation == "=":
                continue
            inner = [sample for sample in samples if sample.arc.exact is original and sample.end is None]
            cluster = arc.spread(arc.rank if original.relation == "=" else 0, SKEW)
            cluster = [*cluster, *(Sample(arc, sample.point) for sample in inner)]
            if arc.is_interval and original.requirement.relation == ">=":
                step, wide = arc.width / arb(10) ** close, arc.width / arb(10) ** (close // 2)
                cluster += [arc.sample(arc.a + k * step) for k in range(1, original.orders[0] + 1)]
                cluster += [arc.sample(arc.b - k * step) for k in range(1, original.orders[1] + 1)]
                cluster += [arc.sample(sample.x + side * wide) for sample in inner for side in (-1, 1)]
            pool += cluster + ([sample.on_side(-1) for sample in cluster] if original.relation == "bounded" else [])
    support = best_support(stated, pool)
    is_bound = any(sample.relation == "bounded" for sample, _ in support)
    return proof_from(stated, support, stated.span.pivots.values() if is_bound else ())
