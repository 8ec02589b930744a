"""The relative error where f has zeros. It is finite only for the p that vanish there to the same order.

`with_zeros_of_f` states that as conditions, so that the theorem says it. A member that does not vanish still has no
row at such a zero. So `VanishingSpace` solves the conditions, and the exchange works in the members that are left.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from flint import arb, ctx, fmpq

from certify.algebra.decimals import grid_below, nearest
from certify.algebra.dependence import combinations, echelon
from certify.certificate.version2 import (
    Dependence,
    Derivation,
    GeneralCertificate,
    RequirementProofs,
    SiteProof,
    WeightedSite,
)
from certify.checker.verdict.refutation import contains
from certify.errors import InputError, Rejected
from certify.problem.constants import MAX_ORDER, Undefined, ball_of, series_at, sign, value_at
from certify.problem.expression import Expression, add, multiply, rational_value
from certify.problem.intervals import in_order, segments
from certify.problem.requirements import Requirement, requirements
from certify.problem.statement import Condition, Derivative, Problem
from certify.provers.exchange.arcs import arcs_of
from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.points import zeros_between
from certify.provers.outcome import Posed
from certify.rounding.lower.sites import exact_row
from relax.precise import Stalled, bits

# Zeros are sought, and equations compared, with so many digits.
DIGITS = 100
# Conditions need matrices, which are too large above this degree.
HIGHEST_DEGREE = 200
# A site moves off a zero by so many more digits than are asked for, and the bound gives up one digit so far past them.
MOVED_DIGITS, LOST_DIGITS = 20, 3


def with_zeros_of_f(problem: Problem) -> Problem:
    """Return the problem with p(a) = 0, p'(a) = 0, ... for each zero a of f, where that does not hold already.

    A zero that is at no simple point, or at which f is not analytic, is left for the provers to refuse.
    """
    is_uniform_on_line = len(problem.variables) == 1 and not problem.data and problem.norm is None
    if problem.weight != "relative" or not is_uniform_on_line or problem.degree > HIGHEST_DEGREE:
        return problem
    with suppress(InputError, Rejected, Stalled), long_floats(bits(3 * DIGITS)):
        alone = Problem(problem.variables, problem.f, -1, problem.domain, weight="relative")
        zeros = [(x, _order(each.offset, x)) for each in requirements(alone) for x in _zeros(alone, each)]
        if new := [_vanishing(x, k) for x, order in zeros for k in range(order)]:
            equations = _homogeneous(derived := requirements(replace(problem, conditions=(*problem.conditions, *new))))
            needed = (derived[i] for i in _independent(derived, equations) if derived[i].role == "condition")
            places = (each.index - len(problem.conditions) for each in needed)
            return replace(problem, conditions=(*problem.conditions, *(new[i] for i in places if i >= 0)))
    return problem


def _vanishing(x: Expression, order: int) -> Condition:
    one = x.context().constant(1)
    return Condition((Derivative(one, "p", (order,), (x,)),), 0 * one, "=")


def _zeros(problem: Problem, error: Requirement) -> list[Expression]:
    """Return the exact points of a relative error's set at which f is 0."""
    found: list[Expression] = []
    for arc in arcs_of(problem, [replace(error, slopes=(), divisor=None)], DIGITS // 3):
        a, b = arc.ends[0], arc.ends[-1]
        pairs = zeros_between(arc.requirement.offset, a, b, DIGITS // 2, ()) if a is not b else []
        found += [*arc.ends, *(x for x, other in pairs if x is other)]
    return in_order([x for x in found if sign(value_at(error.offset, [x])) == 0])


def _order(f: Expression, x: Expression) -> int:
    return next((k for k in range(MAX_ORDER) if sign(series_at(f, x, k + 1)[k])), 0)


def _homogeneous(derived: Sequence[Requirement]) -> list[int]:
    """Return the numbers of the equations that have no variable and no constant term."""
    equations = ((i, each) for i, each in enumerate(derived) if each.relation == "=" and not each.variables)
    return [i for i, each in equations if sign(each.offset) == 0]


def _independent(derived: Sequence[Requirement], equations: Sequence[int]) -> list[int]:
    """Return those of the equations that do not seem to follow from earlier ones."""
    columns = [list(map(ball_of, derived[i].slopes)) for i in equations]
    return [equations[k] for k in echelon(list(zip(*columns))).pivots]


class VanishingSpace:
    """Requirements with their homogeneous equations solved. Free member j is b_j less its `factors` times the others.

    `posed` has what is left of the requirements, in the free members.
    """

    def __init__(self, whole: Posed, zeros: Sequence[tuple[int, Expression]], digits: int) -> None:
        self._whole, self._zeros, self._digits = whole, zeros, digits
        derived = whole.requirements
        equations = _homogeneous(derived)
        with ctx.workprec(bits(3 * DIGITS)):
            self._equations = _independent(derived, equations)
            rows = [exact_row(derived[i], ())[1:] for i in self._equations]
            self._solved = list(echelon([list(map(ball_of, row)) for row in rows]).pivots)
            self._free = [j for j in range(len(derived[0].slopes)) if j not in self._solved]
            columns = list(zip(*rows))
            factors = combinations([columns[j] for j in self._solved], [columns[j] for j in self._free])
        if factors is None:
            raise Stalled("the p that vanish at the zeros of f were not found exactly. Give them as a basis")
        self._factors, self._kept = factors, [i for i in range(len(derived)) if i not in equations]
        left = [replace(derived[i], slopes=self._free_slopes(derived[i].slopes)) for i in self._kept]
        self.posed = Posed(whole.problem, left, whole.back and self._back, whole.is_padded)

    @classmethod
    def of(cls, whole: Posed, digits: int) -> "VanishingSpace | None":
        """Return the space, if there are equations to solve and some member has no row at a zero of f."""
        errors = [(i, each) for i, each in enumerate(whole.requirements) if each.divisor is not None and each.variables]
        if not errors or not _homogeneous(whole.requirements):
            return None
        with long_floats(bits(3 * DIGITS)):
            zeros = [(i, x) for i, each in errors for x in _zeros(whole.problem, each)]
        try:
            for i, x in zeros:
                exact_row(whole.requirements[i], [x])
        except Undefined:
            return cls(whole, zeros, digits)
        return None

    def _free_slopes(self, slopes: Sequence[Expression]) -> tuple[Expression, ...]:
        solved = [slopes[i] for i in self._solved]
        return tuple(_less(slopes[j], factors, solved) for j, factors in zip(self._free, self._factors))

    def _back(self, proof: SiteProof) -> SiteProof:
        assert self._whole.back
        return self._whole.back(self._lower_proof(proof))

    def restored(self, draft: GeneralCertificate) -> GeneralCertificate | None:
        """Return a draft of `posed` as one of the whole. An exact one that weighs a zero of f has no such form."""
        if (y := draft.coefficients) is not None and isinstance(draft.upper_proof, RequirementProofs):
            z, zero = dict(zip(self._free, y)), self._zeros[0][1].context().constant(0)
            z |= {i: _less(zero, [factors[k] for factors in self._factors], y) for k, i in enumerate(self._solved)}
            proofs = dict(zip(self._kept, draft.upper_proof.proofs))
            every = tuple(proofs.get(i, Derivation()) for i in range(len(self._whole.requirements)))
            draft = replace(draft, coefficients=tuple(z[j] for j in sorted(z)), upper_proof=RequirementProofs(every))
        if not (isinstance(proof := draft.lower_proof, SiteProof) and draft.lower):
            return draft
        draft = replace(draft, lower_proof=self._lower_proof(proof))
        if not any(map(self._is_at_zero, proof.sites)):
            return draft
        assert draft.lower
        lower = draft.lower - grid_below(draft.lower) / 10 ** (self._digits + LOST_DIGITS)
        return None if draft.exact else replace(draft, lower=lower)

    def _lower_proof(self, proof: SiteProof) -> SiteProof:
        """The equations become sites, whose weights cancel the members that were solved for."""
        points = (self._beside(site) if self._is_at_zero(site) else site.point for site in proof.sites)
        sites = [WeightedSite(self._kept[s.requirement], point, s.weight) for s, point in zip(proof.sites, points)]
        sites += [WeightedSite(i, (), None) for i in self._equations]
        return SiteProof(tuple(sites), tuple(map(self._dependence, proof.dependent)))

    def _dependence(self, free: Dependence) -> Dependence:
        def solved() -> Iterator[tuple[int, Expression]]:
            for k, i in enumerate(self._solved):
                of_others = [self._factors[j][k] for j, _ in free.combination]
                yield i, _less(self._factors[free.member][k], [c for _, c in free.combination], of_others)

        return Dependence(self._free[free.member], (*((self._free[j], c) for j, c in free.combination), *solved()))

    def _is_at_zero(self, site: WeightedSite) -> bool:
        divisor = self.posed.requirements[site.requirement].divisor
        return divisor is not None and sign(value_at(divisor, site.point)) == 0

    def _beside(self, site: WeightedSite) -> tuple[Expression, ...]:
        """Return a point of the site's set that is so near that the bound keeps its digits."""
        piece, (x,) = self.posed.requirements[site.requirement].piece, site.point
        with ctx.workprec(bits(2 * self._digits + DIGITS)):
            width = min((w.mid() for a, b in segments([piece]) if (w := ball_of(b) - ball_of(a)) > 0), default=arb(1))
            step = grid_below(width) / fmpq(10) ** (self._digits + MOVED_DIGITS)
            points = [(x.context().constant(nearest(ball_of(x), step) + side * step),) for side in (1, -1)]
        return next((point for point in points if contains(piece, point)), site.point)


def _less(u: Expression, factors: Sequence[Expression], others: Sequence[Expression]) -> Expression:
    pairs = ((c, v) for c, v in zip(factors, others) if rational_value(c) != 0 and rational_value(v) != 0)
    return add(u, *(-multiply(c, v) for c, v in pairs))
