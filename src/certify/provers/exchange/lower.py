"""The lower proof in one variable: weights at the contacts or, if that fails, at clusters of samples near them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from flint import arb, fmpq

from certify.algebra.dependence import Recogniser
from certify.problem.requirements import Requirement
from certify.provers.exchange.arcs import Arc
from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.exchange import ExchangeResult
from certify.provers.exchange.newton import merged
from certify.provers.exchange.optimum import NumericProblem, numeric_problem
from certify.provers.exchange.samples import Sample
from certify.provers.exchange.simplex import PERTURBATION_DIGITS, Ray, SimplexBasis, WeightedSample
from certify.provers.exchange.start import SKEW, first_basis
from certify.rounding.lower.sites import SiteBound, site_bound
from relax.precise import log10, rational

# The pivots on a fixed pool are resumed at most this often.
ROUNDS = 20


def lower_bound(
    requirements: Sequence[Requirement], numeric: NumericProblem, found: ExchangeResult | Ray
) -> SiteBound | None:
    """Return the best of the proofs that are tried, up to the first that has the digits or shows a contradiction."""
    best = None
    for bound in filter(None, _bounds(requirements, numeric, found)):
        if bound.bound is None:
            return bound
        if best is None or best.bound is None or bound.bound > best.bound:
            best = bound
        with long_floats(numeric.precision):
            if isinstance(found, ExchangeResult) and 1 - bound.bound / found.c < fmpq(1, 10 ** (numeric.digits + 2)):
                break
    return best


def _bounds(
    requirements: Sequence[Requirement], numeric: NumericProblem, found: ExchangeResult | Ray
) -> Iterator[SiteBound | None]:
    has_forced_zeros = any(not arc.is_stated or arc.relation != arc.requirement.relation for arc in numeric.exact_arcs)
    with long_floats(numeric.precision):
        if isinstance(found, Ray):
            support, c = found.weighted, arb(1)
        else:
            support, c = _binding(merged(found.contacts, found.extrema)), found.c
    if not has_forced_zeros:
        yield proof_from(
            requirements, numeric, support, numeric.span.padding if isinstance(found, ExchangeResult) else ()
        )
    samples = [s for s, _ in support] if isinstance(found, Ray) else [c.sample for c in found.contacts]
    yield _proof_from_clusters(requirements, numeric, samples, max(0, -int(log10(c))) if c > 0 else 0)


def _binding(contacts: Sequence[WeightedSample]) -> list[tuple[Sample, arb]]:
    return [(contact.sample, contact.weight) for contact in contacts if contact.binds]


def proof_from(
    requirements: Sequence[Requirement],
    numeric: NumericProblem,
    support: Sequence[tuple[Sample, arb]],
    padding: Sequence[Sample],
    recognise: Recogniser | None = None,
) -> SiteBound | None:
    """Return the proof with about these weights, if there is one. The padding may take what they leave uncancelled."""
    with long_floats(numeric.precision):
        weighted = [(sample.site, sample.side * rational(weight)) for sample, weight in support]
        return site_bound(requirements, weighted, [sample.site for sample in padding], numeric.digits, recognise)


def as_stated(numeric: NumericProblem, digits: int) -> tuple[NumericProblem, list[Arc]]:
    """Return the problem without the forced zeros, which a proof cannot cite, and the arc that each of its arcs was."""
    arcs = [arc for arc in numeric.exact_arcs if arc.is_stated]
    stated = [replace(arc, relation=arc.requirement.relation, orders=(0, 0)) for arc in arcs]
    return numeric_problem(stated, digits), arcs


def best_support(stated: NumericProblem, pool: Sequence[Sample]) -> list[tuple[Sample, arb]]:
    """Solve the linear program of the pool and the spanning samples. Return the optimal weights, or a ray's."""
    with long_floats(stated.precision):
        basis, tiny = (
            first_basis(stated.arcs, stated.span, stated.digits),
            arb(10) ** -(stated.digits + PERTURBATION_DIGITS),
        )
        for _ in range(ROUNDS):
            if not isinstance(basis, SimplexBasis):
                break
            tolerance = tiny * max(abs(basis.point(arb(0)).entries()[-1]), tiny)
            if all(s >= -tolerance for s in basis.slacks(pool, arb(0))):
                break
            basis = basis.improved(pool, arb(0), tolerance, tolerance)
        return basis.weighted if isinstance(basis, Ray) else _binding(basis.weighted())


def _proof_from_clusters(
    requirements: Sequence[Requirement], numeric: NumericProblem, samples: Sequence[Sample], zeros: int
) -> SiteBound | None:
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
    return proof_from(requirements, stated, support, stated.span.padding if is_bound else ())
