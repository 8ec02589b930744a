"""The upper proof in one variable: round z so that the conditions stay true, and tell the checker how to bisect."""

from collections.abc import Sequence

from flint import arb, arb_mat, fmpq

from certify.algebra.decimals import grid_below, nearest
from certify.algebra.dependence import combinations, echelon
from certify.certificate.version2 import Bisection, Derivation, RequirementProofs
from certify.checker.version2.bisection import MAX_SERIES_ORDER, prove_on_segments
from certify.problem.budget import budget
from certify.problem.expression import Expression, add, multiply, rational_value
from certify.problem.intervals import in_order, segments
from certify.provers.exchange.arcs import root_order
from certify.provers.exchange.exchange import ExchangeResult
from certify.provers.exchange.samples import Sample
from certify.provers.exchange.start import NumericProblem
from certify.rounding.lower.sites import exact_row
from relax.precise import Stalled, bits, log10

# Rounding uses this share of the tolerance at the samples, which may not be where a member is largest.
SHARE_USED = 1e-3
# The order of a series exceeds the degree by this much, so that its remainder is small on a long interval.
EXTRA_ORDER = 12
# The balls have this many bits more than it takes to tell the tolerance from 0.
EXTRA_BITS = 64


class RoundingTolerance:
    """How far rounding z may move g: the error by the given tolerance, and an inequality by half its margin.

    `rows` are those of some samples, in units of their tolerance, and `sizes` has the largest entry of each column.
    It takes `bits` to tell the tolerance from the largest term of g.
    """

    def __init__(self, numeric: NumericProblem, solution: ExchangeResult, tolerance: arb) -> None:
        self.numeric, self.solution, self.z = numeric, solution, solution.z
        ends = [sample for arc in numeric.arcs for sample in arc.ends]
        samples = [*ends, *numeric.span.pivots.values(), *(contact.sample for contact in solution.contacts)]
        tolerances = {"bounded": tolerance, ">=": solution.margin / 2}
        self.rows = [[a.mid() / tolerances[s.relation] for a in s.row] for s in samples if s.relation != "="]
        self.sizes = [max(abs(a.mid()) for a in column) for column in zip(*self.rows)]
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
            part = arb_mat([[0], *([c if j % 2 == first else 0] for j, c in enumerate(self.z))])
            if all(abs(g) < SHARE_USED * 100 for g in (arb_mat(self.rows) * part).entries()):
                return [arb(0) if j % 2 == first else c for j, c in enumerate(self.z)]
        return self.z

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
        proofs.append(Bisection(tuple(in_order(points)[1:-1]), min(max(orders, default=1), MAX_SERIES_ORDER), needed))
    return RequirementProofs(tuple(proofs))


def check_bisections(numeric: NumericProblem, z: Sequence[Expression], bound: fmpq, proofs: RequirementProofs) -> None:
    """Run the bisections as the checker will, within its budget. Raise Unproved, with the place, if one fails."""
    with budget(0):
        for requirement, proof in zip(numeric.requirements, proofs.proofs):
            if isinstance(proof, Bisection):
                goals = requirement.goals(z, numeric.arcs[0].ring.constant(bound))
                prove_on_segments(goals, segments([requirement.piece]), proof.cuts, proof.order, proof.bits)
