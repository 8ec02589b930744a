"""The lower proof on a variety with too few rational points: each point is algebraic, with a root of its rows."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from flint import arb, arb_mat, ctx, fmpq, fmpq_mpoly

from certify.algebra.decimals import nearest, power_of_ten
from certify.algebra.roots import AlgebraicPoint
from certify.cells.planning import Plan
from certify.certificate.version1 import NearbyProof, PointProof
from certify.rounding.lower.points import Rounder
from certify.rounding.lower.signature import ErrorSpace, LowerProof, Signature
from certify.rounding.lower.varieties import DEPENDENT, simple_points
from relax.linear import ranked_rows
from relax.peaks.span import Span
from relax.precise import column, rational
from relax.program.chart import Chart
from relax.program.symmetry import moved, signed_orbit

# So many points more than the directions are sought in each cell.
EXTRA_POINTS = 5

Weighted = list[tuple[AlgebraicPoint, fmpq]]


def _images(errors: ErrorSpace, site: AlgebraicPoint, sign: int) -> list[tuple[AlgebraicPoint, int]]:
    maps = signed_orbit(range(1, len(site.values) + 1), sign, errors.symmetries)
    distinct = {(moved(site.values, g), s): g for g, s in maps}
    return [(AlgebraicPoint(moved(site.coordinates, g), site.root, values), s) for (values, s), g in distinct.items()]


def _padding(errors: ErrorSpace, signature: Signature, directions: Sequence[fmpq_mpoly]) -> list[AlgebraicPoint]:
    """Return as many well-spread sites as the directions have independent values on the domain."""
    sites = list(map(AlgebraicPoint.at, errors.nodes))
    simple = signature.simple_points(len(directions) + EXTRA_POINTS)
    sites += [x for _, site in simple for x, _ in _images(errors, site, 1)]
    if not sites or not directions:
        return []
    extents = [(min(axis), max(axis)) for axis in zip(*(site.values for site in sites))]
    box = tuple((a, b) if a < b else (a - 1, a + 1) for a, b in extents)
    chart = Chart.of_box(errors.origin.context(), box)
    local = np.array([[float(t(*site.values)) for t in chart.functions[1:]] for site in sites])
    span = Span([replace(signature.plan.task.goals[0], chart=chart, slopes=tuple(directions))])
    order, rank = ranked_rows(span.rows(0, local)[:, :-1], DEPENDENT)
    return [sites[i] for i in order[:rank]]


def _balancing(sites: Sequence[AlgebraicPoint], weighted: Weighted, directions: Sequence[fmpq_mpoly]) -> Weighted:
    """Return the weights on the sites that come nearest to annihilating the directions, beside the given ones."""
    if not sites or not directions:
        return []

    def values(points: Iterable[AlgebraicPoint]) -> arb_mat:
        return arb_mat([[v(*site.values) for v in directions] for site in points])

    rows, residual = values(sites), values(site for site, _ in weighted).transpose() * column(w for _, w in weighted)
    normal = rows * rows.transpose()
    for i in range(len(sites)):  # The sites may be dependent.
        normal[i, i] += (normal[i, i] if normal[i, i] > 0 else 1) * arb(2) ** (-ctx.prec * 3 // 4)
    return list(zip(sites, map(rational, normal.solve(-rows * residual, algorithm="approx").entries())))


def round_nearby(errors: ErrorSpace, signature: Signature) -> LowerProof[NearbyProof] | None:
    """Return the proof, or None if a peak has no algebraic point nearby."""
    grid, directions = power_of_ten(-signature.digits), errors.directions
    weighted: Weighted = []
    for peak in signature.weighted():
        if peak.point is None:
            return None
        images = _images(errors, peak.point, errors.signs[peak.requirement])
        weighted += [(image, nearest(sign * peak.weight / len(images), grid)) for image, sign in images]
    if (mass := sum(abs(weight) for _, weight in weighted)) == 0:
        return None
    nodes, padding = list(map(AlgebraicPoint.at, errors.nodes)), _padding(errors, signature, directions)
    weighted += [(node, nearest(w, grid)) for node, w in _balancing(nodes, weighted, directions)]
    balancing = _balancing(padding, weighted, directions)
    integral = sum((weight * errors.origin(*site.values) for site, weight in weighted + balancing), fmpq(0))
    # The checker's intervals cannot decide a tie, so the bound keeps half a unit away.
    bound = abs(integral) / (mass + sum(abs(weight) for _, weight in balancing)) - signature.ulp / 2
    return LowerProof(bound, NearbyProof(tuple((site, w) for site, w in weighted if w != 0), tuple(padding)))


def some_point(plan: Plan) -> LowerProof[PointProof] | None:
    """Return the proof that the domain has a point, and so that E >= 0."""
    goals = enumerate(plan.task.goals)
    site = next((site for k, goal in goals for site in simple_points(Rounder(goal), EXTRA_POINTS, k)), None)
    return LowerProof(fmpq(0), PointProof(site)) if site else None
