"""The requirements of one variable, cut into arcs inside which they are analytic. What is undefined is refused."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal

from flint import arb, fmpq, fmpq_mpoly

from certify.algebra.decimals import grid_below, nearest
from certify.errors import InputError, Rejected
from certify.problem.balls import Unclear, enclosing
from certify.problem.constants import Undefined, ball_of, compare, real_roots, series_at, sign, value_at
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
from certify.problem.intervals import Segment, Unbounded, in_order, segments, univariate, written_degree
from certify.problem.requirements import Requirement
from certify.problem.statement import Problem
from certify.provers.causes import cause_at, cause_within
from certify.provers.exchange.curves import chebyshev_points, crossings, curves, long_floats, near
from certify.provers.exchange.points import decimal_point, place_text, simple_points
from relax.precise import Stalled, bits

# A kink that is at no simple point is placed to this many more digits than are asked for.
GUARD_DIGITS = 15
# The zeros of an argument are sought on so many points at first, and on more while they are this dense or denser.
FIRST_GRID, MAX_GRID, POINTS_PER_TURN = 64, 2**13, 6

FILLED_IN = ". Only one quotient of analytic functions, as in sin(x)/x, is filled in, even where there is a limit"
ADVICE = {
    "the logarithm of 0": FILLED_IN,
    "a division by 0": FILLED_IN,
    "the sign of 0": ". Write it by abs, or give an expression for each set",
}
RELATIVE_ADVICE = ". Where f is 0, every function of the space must be 0 too, to the same order"


@dataclass(frozen=True)
class Arc:
    """A requirement between two ends, at one point, or with no variables. Its form has no `abs` or `sign` left.

    The relation is the requirement's own, or "=" where that is known to be forced. The orders are those of the zeros
    that an inequality is forced to have at its ends.
    """

    index: int
    requirement: Requirement
    relation: Literal["bounded", ">=", "="]
    ends: tuple[Expression, ...] = ()
    orders: tuple[int, int] = (0, 0)


@dataclass(frozen=True)
class _Stretch:
    """An interval, and the sign there of the argument of each `abs` and `sign` so far, by the id of the call."""

    a: Expression
    b: Expression
    signs: dict[int, int] = field(default_factory=dict)

    def resolved(self, expressions: Sequence[Expression]) -> list[Expression]:
        def node(part: Call, arguments: list[Expression]) -> Expression:
            if id(part) not in self.signs:
                return call(part.name, arguments, part.ring)
            return multiply(part.ring.constant(self.signs[id(part)]), *(arguments if part.name == "abs" else ()))

        return list(map(folded(lambda g: g, node), expressions) if self.signs else expressions)


def arcs_of(problem: Problem, requirements: Sequence[Requirement], digits: int, hints: Sequence[arb] = ()) -> list[Arc]:
    """Return the arcs, or raise InputError. The hints are places near which an earlier search missed something."""
    stated = [x for condition in problem.conditions for term in condition.terms for x in term.at or ()]
    context = requirements[0].offset.context()
    landmarks = [*map(expanded, stated), *(context.constant(node[0]) for node in problem.nodes)]
    found: list[Arc] = []
    for index, requirement in enumerate(requirements):
        if requirement.variables:
            found += _Survey(index, requirement, digits, hints).arcs(landmarks if requirement.relation == ">=" else ())
        else:
            found.append(Arc(index, requirement, requirement.relation))
    if not any(arc.relation == "bounded" for arc in found):
        raise InputError("the domain is empty")
    return found


def root_order(requirement: Requirement) -> int:
    """Return the highest order of a root of something that varies, or 1."""
    parts = (part for u in requirement.row() for part in calls_in(u))
    return max((int(part.exponent.q) for part in parts if part.is_root and not part.is_constant()), default=1)


class _Survey:
    """Cuts one requirement at the zeros of each argument that must keep a sign, from the innermost outward."""

    def __init__(self, index: int, requirement: Requirement, digits: int, hints: Sequence[arb]) -> None:
        self.index, self.requirement, self.hints = index, requirement, hints
        self.ring = requirement.offset.context()
        self.digits = (digits + GUARD_DIGITS) * min(root_order(requirement), 4)
        self.weight = requirement.weighted(self.ring.constant(1))

    def arcs(self, landmarks: Sequence[Expression]) -> Iterator[Arc]:
        requirement = self.requirement
        entries = (requirement.offset, *requirement.slopes, self.weight)
        calls = {id(part): part for u in entries for part in calls_in(u)}
        critical = [(part, u) for part in calls.values() for u in part.critical if not u.is_constant()]
        for a, b in self._segments():
            with long_floats(3 * bits(self.digits)):
                self._require_defined(a, b)
                points = in_order([a, b, *(x for x in landmarks if compare(a, x) < 0 < compare(b, x))])
                stretches = [_Stretch(*ends) for ends in pairwise(points)]
                for part, u in critical:
                    stretches = [shorter for stretch in stretches for shorter in self._cut(stretch, part, u)]
            if not stretches:
                yield Arc(self.index, requirement, requirement.relation, (a,))
            for stretch in stretches:
                yield Arc(self.index, self._resolved(stretch), requirement.relation, (stretch.a, stretch.b))

    def _segments(self) -> list[Segment]:
        try:
            return segments([self.requirement.piece])
        except Unbounded:
            owner = "the domain" if self.requirement.role == "error" else "the set of a condition"
            raise InputError(f"{owner} is unbounded") from None

    def _resolved(self, stretch: _Stretch) -> Requirement:
        old = self.requirement
        offset, *slopes = stretch.resolved([old.offset, *old.slopes])
        factor, divisor = (None if u is None else stretch.resolved([u])[0] for u in (old.factor, old.divisor))
        return replace(old, offset=offset, slopes=tuple(slopes), factor=factor, divisor=divisor)

    def _cut(self, stretch: _Stretch, part: Call, critical: Expression) -> Iterator[_Stretch]:
        (u,) = stretch.resolved([critical])
        zeros = self._zeros(u, stretch.a, stretch.b)
        ends = [stretch.a, *(x for pair in zeros for x in pair), stretch.b]
        for a, b in zip(ends[::2], ends[1::2]):
            middle = decimal_point((ball_of(a) + ball_of(b)) / 2, grid_below(ball_of(b) - ball_of(a)) / 10, self.ring)
            self._require_defined(middle)
            side = {id(part): sign(value_at(u, [middle])) or 1} if part.name in ("abs", "sign") else {}
            yield _Stretch(a, b, stretch.signs | side)
        for left, right in zeros:
            self._require_defined(left, right)
            if left is not right and part.name != "abs" and not part.is_root:
                self._refuse_between(part, critical, left, right)

    def _zeros(self, u: Expression, a: Expression, b: Expression) -> list[Segment]:
        """Return the zeros between a and b from left to right: each twice if it is exact, else a point either side."""
        if isinstance(u, fmpq_mpoly):
            exact = [] if u.is_constant() else real_roots(univariate(u), self.ring)
        elif is_polynomial(u) and written_degree(u) <= 1:
            value, slope = series_at(u, self.ring.constant(0), 2)
            exact = [divide(-value, slope)] if sign(slope) else []
        else:
            grid = grid_below(ball_of(b) - ball_of(a)) / fmpq(10) ** self.digits
            return [self._exactly(u, x, grid) for x in self._near_zeros(u, ball_of(a), ball_of(b), arb(grid))]
        return [(x, x) for x in in_order([x for x in exact if compare(a, x) < 0 < compare(b, x)])]

    def _near_zeros(self, u: Expression, a: arb, b: arb, resolution: arb) -> list[arb]:
        (curve,), count = curves([u]), FIRST_GRID
        close = [x for centre in (a, b, *self.hints) for x in near(centre, b - a, self.digits // 2) if a < x < b]
        while True:
            grid = sorted([*close, *chebyshev_points(a, b, count)])
            turns = [x for x, _ in crossings(curve, 1, grid, resolution / 1000)]
            if POINTS_PER_TURN * len(turns) < count or count >= MAX_GRID:
                break
            count *= 4
        touching = [x for x in turns if abs(curve(x)[0]) < abs(curve(x)[2]) * resolution**2 or curve(x)[0].contains(0)]
        apart = sorted(x for x in (*grid, *turns) if not any(abs(x - y) < resolution for y in touching))
        return sorted([*touching, *(x for x, _ in crossings(curve, 0, apart, resolution / 1000))])

    def _exactly(self, u: Expression, x: arb, grid: fmpq) -> Segment:
        # A multiple zero is found to fewer digits.
        for guess in simple_points(
            arb(x, max(abs(x).mid(), arb(grid).sqrt()) * arb(10) ** (-self.digits * 2 // 3)), self.ring
        ):
            if _is_proved_zero(u, guess):
                return guess, guess
        return self.ring.constant(nearest(x, grid) - grid), self.ring.constant(nearest(x, grid) + grid)

    def _refuse_between(self, part: Call, u: Expression, left: Expression, right: Expression) -> None:
        """A continuous argument that changes its sign has a zero. One that is not continuous is undefined itself."""
        place = place_text(left)
        if sign(value_at(u, [left])) * sign(value_at(u, [right])) < 0:
            box = [ball_of(left).union(ball_of(right))]
            for name, whole in self._named():
                if cause := cause_within(whole, part, box):
                    raise InputError(f"{name} has {cause} {place}")
            if part.name == "sign":
                raise InputError(f"{self._owner(part)} is undefined {place}: the sign of 0{ADVICE['the sign of 0']}")
        raise Stalled(f"{self._owner(part)} may be undefined {place}, which is no simple point. Leave that place out")

    def _named(self) -> Iterator[tuple[str, Expression]]:
        requirement = self.requirement
        if requirement.role != "error":
            yield from ((f"condition {requirement.index + 1}", u) for u in requirement.row())
            return
        yield "f", requirement.offset
        yield from (("a function of the basis", u) for u in requirement.slopes)
        if requirement.factor is not None:
            yield "the weight", requirement.factor
        if requirement.divisor is not None:
            yield from (("the relative error", u) for u in requirement.row())

    def _owner(self, part: Call) -> str:
        owners = (name for name, u in self._named() if any(inner is part for inner in calls_in(u)))
        return next(owners, "the relative error")

    def _require_defined(self, *points: Expression) -> None:
        for x in points:
            enclose = enclosing([ball_of(x)])
            for name, u in self._named():
                try:
                    if isinstance(u, Call):
                        enclose(u)
                except Unclear:
                    _require_value(name, u, x)


def _is_proved_zero(u: Expression, x: Expression) -> bool:
    """Return True only if u(x) = 0. Some true zeros, as sin(pi/6) - 1/2, follow from no rule that the checker has."""
    try:
        return sign(value_at(u, [x])) == 0
    except Rejected:
        return False


def _require_value(name: str, u: Expression, x: Expression) -> None:
    try:
        value_at(u, [x])
    except Undefined as error:
        cause = cause_at(u, x) or str(error)
        advice = RELATIVE_ADVICE if name == "the relative error" else ADVICE.get(cause, "")
        raise InputError(f"{name} is undefined {place_text(x)}: {cause}{advice}") from None
