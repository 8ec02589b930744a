"""Tell the checker how to bisect in one variable: the cuts, the order, the bits, and any windows or origins."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from flint import arb, fmpq, fmpq_mpoly

from certify.certificate.version2 import Bisection, Derivation, RequirementProofs
from certify.checker.version2.bisection import MAX_SERIES_ORDER, prove_on_segments
from certify.problem.balls import Unclear
from certify.problem.budget import budget
from certify.problem.constants import MAX_ORDER, Undefined, ball_of, series_at
from certify.problem.expression import Expression, calls_in
from certify.problem.intervals import in_order, segments
from certify.provers.exchange.arcs import root_order
from certify.provers.exchange.curves import curves
from certify.provers.exchange.points import zeros_between
from certify.provers.exchange.samples import Sample
from certify.provers.exchange.start import NumericProblem
from certify.provers.exchange.upper import EXTRA_BITS, RoundingTolerance
from relax.precise import bits, log10, rational

# The order of a series exceeds the degree by this much, so that its remainder is small on a long interval.
EXTRA_ORDER = 12
# A denominator's zero counts as near if it lies within this share of the arc's width.
NEAR_POLE = 1e-4
# The series at an origin is tried on so many parts, each a quarter of the next, of the way to the first peak.
ORIGIN_CUTS = 3
# A zero that is not filled in is taken to have this order.
POLE_ORDER = 3


def bisection_proofs(numeric: NumericProblem, peaks: list[Sample], precision: int, effort: int) -> RequirementProofs:
    """Return a proof for each requirement, cut at the peaks and the arcs' ends. Effort k has 2^k times the bits."""
    proofs: list[Bisection | Derivation] = []
    for index, requirement in enumerate(numeric.requirements):
        if not requirement.variables:
            proofs.append(Derivation())
            continue
        arcs = [arc for arc in numeric.arcs if arc.exact.index == index and arc.is_interval]
        points = [x for arc in arcs for x in arc.exact.ends]
        points += [sample.point[0] for sample in peaks if sample.arc in arcs and sample.end is None]
        orders = [a.degree + 1 if a.is_polynomial else (a.expected_turns + EXTRA_ORDER) << effort for a in arcs]
        # Where an n-th root is 0, the intervals get as short as the n-th power of the tolerance.
        needed = (precision + (root_order(requirement) - 1) * bits(numeric.digits + 4)) << effort
        proof = Bisection(tuple(in_order(points)[1:-1]), min(max(orders, default=1), MAX_SERIES_ORDER), needed)
        for end in (end for arc in arcs for end in arc.ends if not arc.is_polynomial):
            proof = _beside_pole(proof, end, numeric.digits)
        proofs.append(proof)
    return RequirementProofs(tuple(proofs))


def _beside_pole(proof: Bisection, end: Sample, digits: int) -> Bisection:
    """Return the advice for an end at which a denominator is nearly 0, as that of sin(x)/x is at 1e-19.

    The balls of a series at the end hold only as far as that zero is away. So if the zero can be filled in, it becomes
    an origin. If not, the series need more terms and bits, for what cancels in them.
    """
    arc, side, row = end.arc, -1 if end.end else 1, end.arc.exact.requirement.row()[:2]
    denominators = (part.arguments[1] for each in row for part in calls_in(each) if part.name == "/")
    near = [
        (u, distance) for u in denominators if 0 < (distance := side * _newton_step(u, end)) < NEAR_POLE * arc.width
    ]
    for u, distance in near:
        beyond, lost = arc.ring.constant(rational(end.x - side * MAX_ORDER * distance)), -int(log10(distance))
        with suppress(Unclear, Undefined):
            a, b = in_order([beyond, end.point[0]])
            for x, other in zeros_between(u, a, b, 2 * digits + abs(lost), ()):
                if x is other and all(series_at(v, x, 2) for v in row):
                    gaps = ((side * (ball_of(cut) - end.x)).mid() for cut in proof.cuts)
                    reach = min((gap for gap in gaps if gap > NEAR_POLE**2 * arc.width), default=arc.width)
                    cuts = (arc.sample(end.x + side * reach / 4**k).point[0] for k in range(1, ORIGIN_CUTS + 1))
                    return replace(proof, cuts=tuple(in_order([*proof.cuts, *cuts])), origins=(*proof.origins, x))
    if lost := max((int(log10(arc.width / distance)) for _, distance in near), default=0):
        order = min(max(proof.order, digits + lost), MAX_SERIES_ORDER)
        return replace(proof, order=order, bits=proof.bits + bits(POLE_ORDER * lost))
    return proof


def _newton_step(u: Expression, end: Sample) -> arb:
    """Return u / u' at the end, which is about how far it lies to the right of a zero. It may have no value."""
    try:
        series = curves([u])[0](ball_of(end.point[0]))
    except Unclear:
        return arb(0)
    return series[0] / series[1]


def windowed_proofs(tolerance: RoundingTolerance, peaks: list[Sample], effort: int) -> RequirementProofs:
    """Return `bisection_proofs` for a plain problem of high degree, where the checker sees p in windows.

    Between two peaks, a series must resolve E, and each term gains a digit or more. Balls must resolve the tolerance
    beside f and beside x, but no longer beside the terms of p.
    """
    numeric, (of_f, of_weight, *_) = tolerance.numeric, map(log10, tolerance.sizes)
    arcs = [arc for arc in numeric.arcs if arc.is_interval]
    of_x = max(log10(max(abs(arc.a), abs(arc.b)) / arc.width) for arc in arcs) + 2 * log10(len(tolerance.z))
    # A rational polynomial and p are added before any ball is made.
    is_merged = all(isinstance(each.offset, fmpq_mpoly) for each in numeric.requirements)
    order = min((EXTRA_ORDER + int(max(0, 0 if is_merged else of_f - numeric.digits))) << effort, MAX_SERIES_ORDER)
    places = max(1, EXTRA_BITS + bits(of_weight)) << effort
    proofs = bisection_proofs(numeric, peaks, EXTRA_BITS + bits(max(of_f, numeric.digits) + of_x), effort).proofs
    bisections = (each for each in proofs if isinstance(each, Bisection))
    return RequirementProofs(tuple(replace(each, order=order, places=places) for each in bisections))


def check_bisections(numeric: NumericProblem, z: Sequence[Expression], bound: fmpq, proofs: RequirementProofs) -> None:
    """Run the bisections as the checker will, within its budget. Raise Unproved, with the place, if one fails."""
    with budget(0):
        for requirement, proof in zip(numeric.requirements, proofs.proofs):
            if isinstance(proof, Bisection):
                goals = requirement.goals(z, numeric.arcs[0].ring.constant(bound))
                intervals = segments([requirement.piece])
                prove_on_segments(goals, intervals, proof.cuts, proof.order, proof.bits, proof.places, proof.origins)
