"""The lower proof of version 2, in any number of variables: from approximate weights at exact sites to a proof."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, arb_mat, ctx, fmpq

from certify.algebra.dependence import Recogniser, combinations, echelon
from certify.certificate.version2 import Dependence, SiteProof, WeightedSite
from certify.problem.balls import Unclear, enclosing
from certify.problem.constants import ball_of, value_at
from certify.problem.expression import Expression, in_ring, rational_value
from certify.problem.requirements import Requirement
from relax.precise import bits, rational

# The given weights are written, and the bound is computed, to this many more digits than are asked for.
GUARD_DIGITS = 12
# The precision is doubled at most this often, to tell a small pivot from one that is 0.
DOUBLINGS = 3
# A support that has one site more than there are members needs no padding if solving moves no weight by this share.
SAME_WEIGHT = 1e-3


@dataclass(frozen=True)
class Site:
    """A requirement, by its index, at a point of expanded constants that lies in its piece."""

    requirement: int
    point: tuple[Expression, ...]


@dataclass(frozen=True)
class SiteBound:
    """A proof of E >= b for every b <= bound. If the bound is None, it proves that no p meets the conditions."""

    proof: SiteProof
    bound: fmpq | None


def site_bound(
    requirements: Sequence[Requirement],
    support: Sequence[tuple[Site, fmpq]],
    spare: Sequence[Site],
    digits: int,
    recognise: Recogniser | None = None,
) -> SiteBound | None:
    """Return a lower proof with a positive bound, or None. The work starts at the working precision, if that is high.

    The weights have the format's signs: that of g at the error, and > 0 at g >= 0. They cancel the members to about
    so many digits. Spare sites, of the error or of equations, pad a support whose rows do not span. Members that still
    depend on others must do so exactly, and `recognise` may help to write how. An exact value allows no spare sites.
    """
    fixed = max(support, key=lambda pair: (requirements[pair[0].requirement].role == "error", abs(pair[1])))
    scaled = [(site, weight / abs(fixed[1])) for site, weight in (fixed, *(p for p in support if p is not fixed))]
    builder = _Builder(requirements, scaled, spare, digits, recognise)
    for doubling in range(DOUBLINGS + 1):
        with ctx.workprec(max(ctx.prec, 2 * bits(digits + GUARD_DIGITS)) << doubling):
            try:
                return builder.bound()
            except Unclear:
                continue
    return None


def exact_row(requirement: Requirement, point: Sequence[Expression]) -> list[Expression]:
    """Return a0, a1, ..., am at the point, or raise Undefined."""
    at = [in_ring(x, requirement.offset.context()) for x in point]
    return [value_at(u, at) for u in requirement.row()]


def ball_row(requirement: Requirement, point: Sequence[Expression]) -> list[arb]:
    """Return balls around a0, a1, ..., am at the point, or raise Undefined."""
    try:
        return list(map(enclosing(list(map(ball_of, point))), requirement.row()))
    except Unclear:
        return list(map(ball_of, exact_row(requirement, point)))


def signed_row(requirement: Requirement, point: Sequence[Expression]) -> list[arb]:
    """Return the row as the lower proof weighs it: negated, unless it is the error's."""
    return [a if requirement.role == "error" else -a for a in ball_row(requirement, point)]


def dependences(
    rows: Sequence[Sequence[Expression]], kept: Sequence[int], others: list[int], recognise: Recogniser | None = None
) -> tuple[Dependence, ...]:
    """Return each of the other columns as an exact combination of those that are kept, or raise Unclear."""
    columns = {j: [row[j] for row in rows] for j in (*kept, *others)}
    if (found := combinations([columns[j] for j in kept], [columns[j] for j in others], recognise)) is None:
        raise Unclear
    terms = (tuple((i, c) for i, c in zip(kept, factors) if rational_value(c) != 0) for factors in found)
    return tuple(map(Dependence, others, terms))


class _Builder:
    """The sites are numbered: the one whose weight is surely given, the rest of the support, and the spare ones."""

    def __init__(
        self,
        requirements: Sequence[Requirement],
        support: Sequence[tuple[Site, fmpq]],
        spare: Sequence[Site],
        digits: int,
        recognise: Recogniser | None,
    ) -> None:
        self.digits, self.recognise, grid = digits, recognise, fmpq(1, 10 ** (digits + GUARD_DIGITS))
        self.weights = [round(weight / grid) * grid or weight for _, weight in support]
        padding = [site for site in spare if requirements[site.requirement].relation != ">="]
        self.sites = [*(site for site, _ in support), *padding]
        self.owners = [requirements[site.requirement] for site in self.sites]
        self.members = range(len(requirements[0].slopes))

    def bound(self) -> SiteBound | None:
        """Return the proof or None, or raise Unclear if more precision may help."""
        count = len(self.weights)
        rows = list(map(self._row, range(count)))
        if count == len(self.members) + 1:
            solved = self._solved(rows, dict(zip(self.members, range(1, count))))
            if all(abs(solved[i] - w) < SAME_WEIGHT * abs(arb(w)) for i, w in enumerate(self.weights)):
                return self._proof(rows, solved, range(1, count), ())
        rows += map(self._row, range(count, len(self.sites)))
        pivots = echelon([row[1:] for row in rows], self._merit).pivots
        if 0 in pivots.values():
            return None
        solved = self._solved(rows, pivots)
        return self._proof(rows, solved, list(pivots.values()), self._dependent(list(solved), list(pivots)))

    def _row(self, i: int) -> list[arb]:
        return signed_row(self.owners[i], self.sites[i].point)

    def _merit(self, i: int, size: arb) -> tuple[int, arb]:
        """Prefer a heavy site, whose weight can change by much. A spare one beats an entry that is all but 0."""
        weight = abs(self.weights[i]) if i < len(self.weights) else fmpq(1, 10 ** (self.digits // 2 + 1))
        return int(i > 0), (size * weight).mid()

    def _solved(self, rows: Sequence[Sequence[arb]], pivots: dict[int, int]) -> dict[int, arb]:
        """Return the weight of each site that is used, where those of the pivots cancel their members."""
        weights = {i: arb(w) for i, w in enumerate(self.weights) if i not in pivots.values()}
        if not pivots:
            return weights
        matrix = arb_mat([[rows[i][1 + j] for i in pivots.values()] for j in pivots])
        side = arb_mat([[-sum((w * rows[i][1 + j] for i, w in weights.items()), arb(0))] for j in pivots])
        return weights | dict(zip(pivots.values(), matrix.solve(side, nonstop=True, algorithm="lu").entries()))

    def _dependent(self, used: Sequence[int], kept: Sequence[int]) -> tuple[Dependence, ...]:
        if not (others := [j for j in self.members if j not in kept]):
            return ()
        context = self.owners[0].offset.context()
        rows = [[in_ring(a, context) for a in exact_row(self.owners[i], self.sites[i].point)[1:]] for i in used]
        return dependences(rows, kept, others, self.recognise)

    def _proof(
        self,
        rows: Sequence[Sequence[arb]],
        weights: dict[int, arb],
        solved: Sequence[int],
        dependent: tuple[Dependence, ...],
    ) -> SiteBound | None:
        total = sum((w * rows[i][0] for i, w in weights.items()), arb(0))
        mass = sum((abs(w) for i, w in weights.items() if self.owners[i].role == "error"), arb(0))
        bound = total if mass.is_zero() else total / mass
        if bound.rel_accuracy_bits() < bits(self.digits + GUARD_DIGITS):
            raise Unclear
        if not (bound > 0 and all(w > 0 for i, w in weights.items() if self.owners[i].relation == ">=")):
            return None
        sites = tuple(
            WeightedSite(self.sites[i].requirement, self.sites[i].point, None if i in solved else self.weights[i])
            for i in sorted(weights)
        )
        below = rational(bound) * (1 - fmpq(1, 10 ** (self.digits + GUARD_DIGITS // 2)))
        return SiteBound(SiteProof(sites, dependent), None if mass.is_zero() else below)
