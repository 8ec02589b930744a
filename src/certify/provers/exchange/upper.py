"""The upper proof in one variable: round z so that the conditions stay true."""

from collections.abc import Iterator, Sequence
from operator import mul

from flint import arb, arb_mat, arb_poly, fmpq_mpoly

from certify.algebra.decimals import grid_below, nearest
from certify.algebra.dependence import combinations, echelon
from certify.problem.expression import Expression, add, calls_in, multiply, rational_value
from certify.provers.exchange.exchange import ExchangeResult
from certify.provers.exchange.powers import abscissa
from certify.provers.exchange.samples import NumericArc, Sample
from certify.provers.exchange.start import NumericProblem
from certify.rounding.lower.sites import exact_row
from relax.precise import Stalled, bits, log10

# Rounding uses this share of the tolerance at the samples, which may not be where a member is largest.
SHARE_USED = 1e-3
# The balls have this many bits more than it takes to tell the tolerance from 0.
EXTRA_BITS = 64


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
        if not self.z:  # A given p is part of a0, where its terms may cancel.
            terms = [(_largest_term(arc) / tolerance).mid() for arc in numeric.arcs if arc.is_interval]
            largest = max([largest, *terms])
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


def _largest_term(arc: NumericArc) -> arb:
    """Return about the size of the largest term of any polynomial in a0."""
    reach, offset = abs(arc.a).max(abs(arc.b)), arc.exact.requirement.offset
    parts = (offset, *(u for part in calls_in(offset) for u in part.arguments))
    terms = (abs(c) * reach ** int(k) for g in parts if isinstance(g, fmpq_mpoly) for (k,), c in g.terms())
    return max((term.mid() for term in terms), default=arb(0))


def _exact_solution(equations: Sequence[Sample], z: Sequence[Expression], solved: Sequence[int]) -> list[Expression]:
    """Return the values of the solved entries that make the equations true. Those entries are 0 in the given z."""
    rows = [exact_row(sample.arc.exact.requirement, sample.point) for sample in equations]
    rest = [-add(row[0], *(multiply(c, a) for c, a in zip(z, row[1:]) if rational_value(c) != 0)) for row in rows]
    found = combinations([[row[1 + j] for row in rows] for j in solved], [rest])
    if found is None:
        raise Stalled("the equations on p could not be solved exactly. State fewer of them at irrational points")
    return found[0]
