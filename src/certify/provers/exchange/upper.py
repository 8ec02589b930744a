"""The upper proof in one variable: round z so that the conditions stay true, and tell the checker how to bisect."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from operator import mul

from flint import arb, arb_mat, arb_poly, fmpq, fmpq_mpoly

from certify.algebra.decimals import grid_below, nearest
from certify.algebra.dependence import combinations, echelon
from certify.certificate.version2 import Bisection, Derivation, RequirementProofs
from certify.checker.version2.bisection import MAX_SERIES_ORDER, prove_on_segments
from certify.problem.balls import Unclear
from certify.problem.budget import budget
from certify.problem.constants import MAX_ORDER, Undefined, ball_of, series_at
from certify.problem.expression import Expression, add, calls_in, multiply, rational_value
from certify.problem.intervals import in_order, segments
from certify.provers.exchange.arcs import root_order
from certify.provers.exchange.curves import curves
from certify.provers.exchange.exchange import ExchangeResult
from certify.provers.exchange.points import zeros_between
from certify.provers.exchange.powers import abscissa
from certify.provers.exchange.samples import Sample
from certify.provers.exchange.start import NumericProblem
from certify.rounding.lower.sites import exact_row
from relax.precise import Stalled, bits, log10, rational

# Rounding uses this share of the tolerance at the samples, which may not be where a member is largest.
SHARE_USED = 1e-3
# The order of a series exceeds the degree by this much, so that its remainder is small on a long interval.
EXTRA_ORDER = 12
# The balls have this many bits more than it takes to tell the tolerance from 0.
EXTRA_BITS = 64
# A denominator's zero counts as near if it lies within this share of the arc's width.
NEAR_POLE = 1e-4
# The series at an origin is tried on so many parts, each a quarter of the next, of the way to the first peak.
ORIGIN_CUTS = 3
# A zero that is not filled in is taken to have this order.
POLE_ORDER = 3


class RoundingTolerance:
    """How far rounding z may move g: the error by the given tolerance, and an inequality by half its margin.

    `sizes` has the largest entry of each column of the rows at some samples, in units of their tolerance. It takes
    `bits` to tell the tolerance from the largest term of g.
    """

    def __init__(self, numeric: NumericProblem, solution: ExchangeResult, tolerance: arb) -> None:
        self.numeric, self.solution, self.z = numeric, solution, solution.z
        ends = [sample for arc in numeric.arcs for sample in arc.ends]
        samples = [*ends, *numeric.span.pivots.values(), *(contact.sample for contact in solution.contacts)]
        tolerances = {"bounded": tolerance, ">=": solution.margin / 2}
        self._samples = [(sample, tolerances[sample.relation]) for sample in samples if sample.relation != "="]
        rows = ([abs(a.mid() / unit).mid() for a in (s.head if numeric.step else s.row)] for s, unit in self._samples)
        self.sizes = list(map(max, zip(*rows)))
        if numeric.step:  # Each member is y times the one before.
            reach = max(abs(abscissa(sample, numeric.step)) for sample in ends)
            self.sizes += [(self.sizes[1] * reach**k).mid() for k in range(1, len(self.z))]
        largest = max(abs(c * size).mid() for c, size in zip((arb(1), *self.z), self.sizes))
        self.bits = EXTRA_BITS + bits(max(log10(largest), numeric.digits))

    def coefficients(self) -> list[Expression]:
        """Return z as decimals, but for one entry for each equation, which is solved for exactly."""
        equations, ring = self.numeric.span.equations, self.numeric.arcs[0].ring
        kept = list(self.numeric.span.pivots)
        solved = [kept[k] for k in echelon([[sample.row[1 + j] for j in kept] for sample in equations]).pivots]
        z, sizes = self._with_parity(), self._sizes_with(equations, solved)
        rounded: list[Expression] = [
            ring.constant(nearest(c, grid_below(SHARE_USED / (len(z) * size))) if size > 0 and j not in solved else 0)
            for j, (c, size) in enumerate(zip(z, sizes))
        ]
        for j, c in zip(solved, _exact_solution(equations, rounded, solved) if equations else ()):
            rounded[j] = c
        return rounded

    def _with_parity(self) -> list[arb]:
        """Return z, with 0 for its odd or its even entries if those hardly move g, as where f is even or odd."""
        for first in (0, 1) if not self.numeric.span.equations else ():
            part = [c if j % 2 == first else arb(0) for j, c in enumerate(self.z)]
            moves = zip(self._values(part), self._samples)
            if all(abs(move) < SHARE_USED * 100 * unit for move, (_, unit) in moves):
                return [arb(0) if j % 2 == first else c for j, c in enumerate(self.z)]
        return self.z

    def _values(self, z: list[arb]) -> Iterator[arb]:
        """Yield z1 a1 + ... + zm am at each sample."""
        q, step = arb_poly(z), self.numeric.step
        for sample, _ in self._samples:
            yield sample.head[1] * q(abscissa(sample, step)) if step else sum(map(mul, z, sample.row[1:]), arb(0))

    def _sizes_with(self, equations: Sequence[Sample], solved: Sequence[int]) -> list[arb]:
        """Return how far a unit change of each z[j] moves g, as the solved entries follow it by the equations."""
        if not equations:
            return self.sizes[1:]
        square = arb_mat([[sample.row[1 + j] for j in solved] for sample in equations])
        along = square.solve(arb_mat([sample.row[1:] for sample in equations]), algorithm="approx")
        return [
            sum((abs(along[k, j]) * self.sizes[1 + i] for k, i in enumerate(solved)), size).mid()
            for j, size in enumerate(self.sizes[1:])
        ]


def _exact_solution(equations: Sequence[Sample], z: Sequence[Expression], solved: Sequence[int]) -> list[Expression]:
    """Return the values of the solved entries that make the equations true. Those entries are 0 in the given z."""
    rows = [exact_row(sample.arc.exact.requirement, sample.point) for sample in equations]
    rest = [-add(row[0], *(multiply(c, a) for c, a in zip(z, row[1:]) if rational_value(c) != 0)) for row in rows]
    found = combinations([[row[1 + j] for row in rows] for j in solved], [rest])
    if found is None:
        raise Stalled("the equations on p could not be solved exactly. State fewer of them at irrational points")
    return found[0]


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

    A series at the end holds only as far as that zero is away. So if the zero can be filled in, it becomes an origin.
    If not, the series need more terms and bits, for what cancels in them.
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
    """Return the same for a plain problem of high degree, where the checker sees p in windows, as a short series.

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
