"""Cut the requirements of one variable into arcs: intervals inside which every function is analytic.

For f = |x| on [-1, 1] the arcs are [-1, 0] with f = -x, and [0, 1] with f = x.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal

from flint import arb, fmpq, fmpq_mpoly

from certify.algebra.decimals import grid_below, nearest
from certify.algebra.polynomials import written_degree
from certify.errors import InputError, Rejected
from certify.problem.constants import ball_of, compare, real_roots, series_at, sign, value_at
from certify.problem.expression import (
    Call,
    Expression,
    call,
    calls_in,
    divide,
    expanded,
    folded,
    is_polynomial,
    multiply,
)
from certify.problem.intervals import Segment, Unbounded, in_order, segments, univariate
from certify.problem.requirements import Requirement
from certify.problem.statement import Problem
from certify.provers.exchange.curves import chebyshev_points, crossings, curves, long_floats, points_near
from certify.provers.exchange.points import simple_points
from certify.provers.exchange.undefined import refuse_between, require_defined
from relax.precise import bits

# A kink that is at no simple point is placed to this many more digits than are asked for.
GUARD_DIGITS = 15
# Zeros are sought on a grid, which is refined until it has so many points for each turning point, or is the largest.
FIRST_GRID, MAX_GRID, POINTS_PER_TURN = 64, 2**13, 6


@dataclass(frozen=True)
class Arc:
    """The requirement with this index, with no `abs` or `sign` left. It has two ends, one, or no variable at all.

    The relation is "=" for an inequality that is found to be forced to be 0 throughout. The orders are those of the
    zeros that it is forced to have at its ends. Rows that the prover adds, such as those zeros, have the index -1.
    """

    index: int
    requirement: Requirement
    relation: Literal["bounded", ">=", "="]
    ends: tuple[Expression, ...] = ()
    orders: tuple[int, int] = (0, 0)

    @property
    def is_stated(self) -> bool:
        """Whether it is part of a requirement of the problem."""
        return self.index >= 0


@dataclass(frozen=True)
class _Interval:
    """An interval, and the sign there of the argument of each `abs` and `sign` so far, by the id of the call."""

    a: Expression
    b: Expression
    signs: dict[int, int] = field(default_factory=dict)

    def resolved(self, expressions: Sequence[Expression]) -> list[Expression]:
        """Return the expressions with u or -u for abs(u), and 1 or -1 for sign(u)."""

        def node(part: Call, arguments: list[Expression]) -> Expression:
            if id(part) not in self.signs:
                return call(part.name, arguments, part.ring)
            return multiply(part.ring.constant(self.signs[id(part)]), *(arguments if part.name == "abs" else ()))

        return list(map(folded(lambda g: g, node), expressions) if self.signs else expressions)


def arcs_of(problem: Problem, requirements: Sequence[Requirement], digits: int, hints: Sequence[arb] = ()) -> list[Arc]:
    """Return the arcs, or raise InputError. The hints are places where a bisection failed, which get a finer grid.

    An inequality is also cut at each point that a condition names, as it may be forced to be 0 there.
    """
    stated = [x for condition in problem.conditions for term in condition.terms for x in term.at or ()]
    context = requirements[0].offset.context()
    named_points = [*map(expanded, stated), *(context.constant(node[0]) for node in problem.nodes)]
    found: list[Arc] = []
    for index, requirement in enumerate(requirements):
        if requirement.variables:
            cuts = named_points if requirement.relation == ">=" else []
            found += _Cutter(index, requirement, digits, hints).arcs(cuts)
        else:
            found.append(Arc(index, requirement, requirement.relation))
    if not any(arc.relation == "bounded" for arc in found):
        raise InputError("the domain is empty")
    return found


def root_order(requirement: Requirement) -> int:
    """Return the greatest n, up to 4, for which an n-th root depends on x. Near its zero x needs n times the digits."""
    parts = (part for u in requirement.row() for part in calls_in(u))
    return min(4, max((int(part.exponent.q) for part in parts if part.is_root and not part.is_constant()), default=1))


class _Cutter:
    """Cuts one requirement at the zeros of u in each 1/u, |u|, sign(u), log(u) and root of u, innermost first."""

    def __init__(self, index: int, requirement: Requirement, digits: int, hints: Sequence[arb]) -> None:
        self.index, self.requirement, self.hints = index, requirement, hints
        self.ring = requirement.offset.context()
        self.digits = (digits + GUARD_DIGITS) * root_order(requirement)

    def arcs(self, named_points: Sequence[Expression]) -> Iterator[Arc]:
        requirement = self.requirement
        entries = (requirement.offset, *requirement.slopes, requirement.weighted(self.ring.constant(1)))
        calls = {id(part): part for u in entries for part in calls_in(u)}
        critical = [(part, u) for part in calls.values() for u in part.critical if not u.is_constant()]
        for a, b in self._segments():
            with long_floats(3 * bits(self.digits)):
                require_defined(self.requirement, a, b)
                points = in_order([a, b, *(x for x in named_points if compare(a, x) < 0 < compare(b, x))])
                intervals = [_Interval(*ends) for ends in pairwise(points)]
                for part, u in critical:
                    intervals = [shorter for interval in intervals for shorter in self._cut(interval, part, u)]
            if not intervals:
                yield Arc(self.index, requirement, requirement.relation, (a,))
            for interval in intervals:
                yield Arc(self.index, self._resolved(interval), requirement.relation, (interval.a, interval.b))

    def _segments(self) -> list[Segment]:
        try:
            return segments([self.requirement.piece])
        except Unbounded:
            owner = "the domain" if self.requirement.role == "error" else "the set of a condition"
            raise InputError(f"{owner} is unbounded") from None

    def _resolved(self, interval: _Interval) -> Requirement:
        old = self.requirement
        offset, *slopes = interval.resolved([old.offset, *old.slopes])
        factor, divisor = (None if u is None else interval.resolved([u])[0] for u in (old.factor, old.divisor))
        return replace(old, offset=offset, slopes=tuple(slopes), factor=factor, divisor=divisor)

    def _cut(self, interval: _Interval, part: Call, critical: Expression) -> Iterator[_Interval]:
        (u,) = interval.resolved([critical])
        zeros = self._zeros(u, interval.a, interval.b)
        ends = [interval.a, *(x for pair in zeros for x in pair), interval.b]
        for a, b in zip(ends[::2], ends[1::2]):
            low, high = ball_of(a), ball_of(b)
            middle = self.ring.constant(nearest((low + high) / 2, grid_below(high - low) / 10))
            require_defined(self.requirement, middle)
            side = {id(part): sign(value_at(u, [middle])) or 1} if part.name in ("abs", "sign") else {}
            yield _Interval(a, b, interval.signs | side)
        for left, right in zeros:
            require_defined(self.requirement, left, right)
            if left is not right and part.name != "abs" and not part.is_root:
                refuse_between(self.requirement, part, critical, left, right)

    def _zeros(self, u: Expression, a: Expression, b: Expression) -> list[Segment]:
        """Return the zeros between a and b from left to right: (x, x) if x is exact, else a point either side."""
        if isinstance(u, fmpq_mpoly):
            exact = [] if u.is_constant() else real_roots(univariate(u), self.ring)
        elif is_polynomial(u) and written_degree(u) <= 1:
            value, slope = series_at(u, self.ring.constant(0), 2)
            exact = [divide(-value, slope)] if sign(slope) else []
        else:
            grid = grid_below(ball_of(b) - ball_of(a)) / fmpq(10) ** self.digits
            return [
                self._exact_or_bracketed(u, x, grid) for x in self._numeric_zeros(u, ball_of(a), ball_of(b), arb(grid))
            ]
        return [(x, x) for x in in_order([x for x in exact if compare(a, x) < 0 < compare(b, x)])]

    def _numeric_zeros(self, u: Expression, a: arb, b: arb, resolution: arb) -> list[arb]:
        """Return the sign changes of u, and the turning points at which it seems to be 0."""
        (curve,), count = curves([u]), FIRST_GRID
        close = points_near((a, b, *self.hints), a, b, self.digits // 2)
        while True:
            grid = sorted([*close, *chebyshev_points(a, b, count)])
            turns = [x for x, _ in crossings(curve, 1, grid, resolution / 1000)]
            if POINTS_PER_TURN * len(turns) < count or count >= MAX_GRID:
                break
            count *= 4
        multiple = [x for x in turns if abs(curve(x)[0]) < abs(curve(x)[2]) * resolution**2 or curve(x)[0].contains(0)]
        apart = sorted(x for x in (*grid, *turns) if not any(abs(x - y) < resolution for y in multiple))
        return sorted([*multiple, *(x for x, _ in crossings(curve, 0, apart, resolution / 1000))])

    def _exact_or_bracketed(self, u: Expression, x: arb, grid: fmpq) -> Segment:
        # A multiple zero is found to fewer digits.
        radius = max(abs(x).mid(), arb(grid).sqrt()) * arb(10) ** (-self.digits * 2 // 3)
        for guess in simple_points(arb(x, radius), self.ring):
            if _is_proved_zero(u, guess):
                return guess, guess
        return self.ring.constant(nearest(x, grid) - grid), self.ring.constant(nearest(x, grid) + grid)


def _is_proved_zero(u: Expression, x: Expression) -> bool:
    """Return True only if u(x) = 0. Some true zeros, as sin(pi/6) - 1/2, follow from no rule that the checker has."""
    try:
        return sign(value_at(u, [x])) == 0
    except Rejected:
        return False
