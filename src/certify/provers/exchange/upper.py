"""The upper proof in one variable: round z so that the conditions stay true, and advise the bisections."""

from collections.abc import Sequence

from flint import arb, arb_mat

from certify.algebra.decimals import grid_below, nearest
from certify.algebra.dependence import combinations, echelon
from certify.certificate.version2 import Bisection, Derivation, RequirementProofs
from certify.checker.version2.bisection import MAX_SERIES_ORDER, prove_on_segments
from certify.problem.budget import budget
from certify.problem.expression import Expression, add, multiply, rational_value
from certify.problem.intervals import in_order, segments
from certify.problem.requirements import Requirement
from certify.provers.exchange.arcs import root_order
from certify.provers.exchange.exchange import Levelled
from certify.provers.exchange.optimum import Setting
from certify.provers.exchange.tracks import Sample
from certify.rounding.lower.sites import exact_row
from relax.precise import Stalled, bits, log10

# Rounding uses this share of the room at the samples, which may not be where a member is largest.
ROOM_USED = 1e-3
# The order of a series exceeds the degree by this much, so that its remainder is small on a whole half.
EXTRA_ORDER = 12
# The balls have this many bits more than it takes to tell the room from 0.
EXTRA_BITS = 64


class Leeway:
    """How far g may move at each of some samples, which between them see every member at about its largest."""

    def __init__(self, current: Setting, solution: Levelled, room: arb) -> None:
        self.current, self.z = current, solution.z
        ends = [sample for track in current.tracks for sample in track.ends]
        samples = [*ends, *current.span.pivots.values(), *(contact.sample for contact in solution.contacts)]
        rooms = {"bounded": room, ">=": solution.margin / 2}
        self.rows = [[a.mid() / rooms[s.relation] for a in s.row] for s in samples if s.relation != "="]
        self.sizes = [max(abs(a.mid()) for a in column) for column in zip(*self.rows)]

    @property
    def bits(self) -> int:
        """The bits that tell the room from the largest term of g."""
        largest = max(abs(c * size).mid() for c, size in zip((arb(1), *self.z), self.sizes))
        return EXTRA_BITS + bits(max(log10(largest), self.current.digits))

    def coefficients(self) -> list[Expression]:
        """Return z as decimals, but for one member for each equation, which is solved for exactly."""
        equations, ring = self.current.span.equations, self.current.tracks[0].ring
        kept = list(self.current.span.pivots)
        solved = [kept[k] for k in echelon([[sample.row[1 + j] for j in kept] for sample in equations]).pivots]
        z, sizes = self._symmetric(), self._sizes_with(equations, solved)
        rounded: list[Expression] = [
            ring.constant(nearest(c, grid_below(ROOM_USED / (len(z) * size))) if size > 0 and j not in solved else 0)
            for j, (c, size) in enumerate(zip(z, sizes))
        ]
        for j, c in zip(solved, _exact_solution(equations, rounded, solved) if equations else ()):
            rounded[j] = c
        return rounded

    def _symmetric(self) -> list[arb]:
        """Return z, without every other member if those add up to nothing, as where f is even."""
        for first in (0, 1) if not self.current.span.equations else ():
            part = arb_mat([[0], *([c if j % 2 == first else 0] for j, c in enumerate(self.z))])
            if all(abs(g) < ROOM_USED * 100 for g in (arb_mat(self.rows) * part).entries()):
                return [arb(0) if j % 2 == first else c for j, c in enumerate(self.z)]
        return self.z

    def _sizes_with(self, equations: Sequence[Sample], solved: Sequence[int]) -> list[arb]:
        """Return how much each member moves g, with the members that the equations move along with it."""
        if not equations:
            return self.sizes[1:]
        square = arb_mat([[sample.row[1 + j] for j in solved] for sample in equations])
        along = square.solve(arb_mat([sample.row[1:] for sample in equations]), algorithm="approx")
        return [
            sum((abs(along[k, j]) * self.sizes[1 + i] for k, i in enumerate(solved)), size).mid()
            for j, size in enumerate(self.sizes[1:])
        ]


def _exact_solution(equations: Sequence[Sample], z: Sequence[Expression], solved: Sequence[int]) -> list[Expression]:
    """Return the members that make the equations true, where they are 0 in z."""
    rows = [exact_row(sample.track.arc.requirement, sample.point) for sample in equations]
    rest = [-add(row[0], *(multiply(c, a) for c, a in zip(z, row[1:]) if rational_value(c) != 0)) for row in rows]
    found = combinations([[row[1 + j] for row in rows] for j in solved], [rest])
    if found is None:
        raise Stalled("the equations on p could not be solved exactly. State fewer of them at irrational points")
    return found[0]


def advice(
    requirements: Sequence[Requirement], current: Setting, peaks: Sequence[Sample], precision: int, effort: int = 0
) -> RequirementProofs:
    """Return a proof for each requirement, cut at the peaks and the ends of arcs. More effort has longer series."""
    proofs: list[Bisection | Derivation] = []
    for index, requirement in enumerate(requirements):
        if not requirement.variables:
            proofs.append(Derivation())
            continue
        tracks = [track for track in current.tracks if track.arc.index == index and track.is_interval]
        points = [x for track in tracks for x in track.arc.ends]
        points += [sample.point[0] for sample in peaks if sample.track in tracks and sample.end is None]
        orders = [t.degree + 1 if t.is_polynomial else (t.freedom + EXTRA_ORDER) << effort for t in tracks]
        # Near a root of 0, the halves get as short as a power of the room.
        own = (precision + (min(root_order(requirement), 4) - 1) * bits(current.digits + 4)) << effort
        proofs.append(Bisection(tuple(in_order(points)[1:-1]), min(max(orders, default=1), MAX_SERIES_ORDER), own))
    return RequirementProofs(tuple(proofs))


def rehearse(
    requirements: Sequence[Requirement], z: Sequence[Expression], c: Expression, proofs: RequirementProofs
) -> None:
    """Run the bisections as the checker will, within its budget. Raise Unproved, with the place, if one fails."""
    with budget(0):
        for requirement, proof in zip(requirements, proofs.proofs):
            if isinstance(proof, Bisection):
                goals = requirement.goals(z, c)
                prove_on_segments(goals, segments([requirement.piece]), proof.cuts, proof.order, proof.bits)
