"""Cut the requirements of one variable into arcs: intervals inside which every function is analytic.

For f = |x| on [-1, 1] the arcs are [-1, 0] with f = -x, and [0, 1] with f = x. A requirement that is undefined
somewhere is refused, with a message that names the function, the place and the cause.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal, NoReturn

from flint import arb

from certify.algebra.decimals import grid_below, nearest
from certify.algebra.polynomials import greatest_root_order
from certify.errors import InputError
from certify.problem.balls import Unclear, enclosing
from certify.problem.constants import Undefined, ball_of, compare, sign, value_at
from certify.problem.expression import Call, Expression, call, calls_in, expanded, folded, multiply, rational_value
from certify.problem.intervals import Unbounded, in_order, segments
from certify.problem.requirements import Requirement
from certify.problem.statement import Problem
from certify.provers.causes import cause_at, cause_within, outside_its_interval
from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.points import place_text, zeros_between
from relax.precise import Stalled, bits

# A kink that is at no simple point is placed to this many more digits than are asked for.
GUARD_DIGITS = 15

FILLED_IN = ". Only one quotient of analytic functions, as in sin(x)/x, is filled in, even where there is a limit"
ADVICE = {
    "the logarithm of 0": ". Only u^r*log(u) and u^u take their limits there: multiply a product out",
    "a division by 0": FILLED_IN,
    "the sign of 0": ". Write it by abs, or give an expression for each set",
}
RELATIVE_ADVICE = ". A zero of f is taken only in the uniform norm, at a simple point where f and p are analytic"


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

    An inequality is also cut at each point that a condition names, as it may be forced to be 0 there, and at each
    one where it is 0 for every p. One with the index -1 is a prover's own, and knows nothing of those points.
    """
    stated = [x for condition in problem.conditions for term in condition.terms for x in term.at or ()]
    context = requirements[0].offset.context()
    named_points = [*map(expanded, stated), *(context.constant(node[0]) for node in problem.nodes)]
    found: list[Arc] = []
    for index, requirement in enumerate(requirements):
        if requirement.variables:
            cuts = named_points if requirement.relation == ">=" and requirement.index >= 0 else []
            found += _Cutter(problem, index, requirement, digits, hints).arcs(cuts)
        else:
            found.append(Arc(index, requirement, requirement.relation))
    if not any(arc.relation == "bounded" for arc in found):
        raise InputError("the domain is empty")
    return found


def root_order(requirement: Requirement) -> int:
    """Return the greatest n, up to 4, for which an n-th root depends on x. Near its zero x needs n times the digits."""
    return min(4, greatest_root_order(requirement.row()))


class _Cutter:
    """Cuts one requirement at the zeros of u in each 1/u, |u|, sign(u), log(u) and root of u, innermost first."""

    def __init__(
        self, problem: Problem, index: int, requirement: Requirement, digits: int, hints: Sequence[arb]
    ) -> None:
        self.index, self.requirement, self.hints = index, requirement, hints
        self.ring, self.problem = requirement.offset.context(), problem
        self.digits = (digits + GUARD_DIGITS) * root_order(requirement)
        self.named = list(_named_functions(requirement, bool(problem.errors)))

    def arcs(self, named_points: Sequence[Expression]) -> Iterator[Arc]:
        requirement = self.requirement
        entries = (requirement.offset, *requirement.slopes, requirement.weighted(self.ring.constant(1)))
        calls = {id(part): part for u in entries for part in calls_in(u)}
        critical = [(part, u) for part in calls.values() for u in part.critical if not u.is_constant()]
        try:
            pieces = segments([requirement.piece])
        except Unbounded:
            owner = "the domain" if requirement.role == "error" else "the set of a condition"
            raise InputError(f"{owner} is unbounded") from None
        for a, b in pieces:
            with long_floats(3 * bits(self.digits)):
                self._require_defined(a, b)
                points = in_order([a, b, *(x for x in named_points if compare(a, x) < 0 < compare(b, x))])
                intervals = [_Interval(*ends) for ends in pairwise(points)]
                for part, u in critical:
                    intervals = [shorter for interval in intervals for shorter in self._cut(interval, part, u)]
                if requirement.relation == ">=":
                    intervals = [shorter for interval in intervals for shorter in self._cut_at_zeros(interval)]
            if not intervals:
                yield Arc(self.index, requirement, requirement.relation, (a,))
            for interval in intervals:
                yield Arc(self.index, self._resolved(interval), requirement.relation, (interval.a, interval.b))

    def _resolved(self, interval: _Interval) -> Requirement:
        old = self.requirement
        offset, *slopes = interval.resolved([old.offset, *old.slopes])
        factor, divisor = (None if u is None else interval.resolved([u])[0] for u in (old.factor, old.divisor))
        return replace(old, offset=offset, slopes=tuple(slopes), factor=factor, divisor=divisor)

    def _cut(self, interval: _Interval, part: Call, critical: Expression) -> Iterator[_Interval]:
        (u,) = interval.resolved([critical])
        zeros = zeros_between(u, interval.a, interval.b, self.digits, self.hints)
        ends = [interval.a, *(x for pair in zeros for x in pair), interval.b]
        for a, b in zip(ends[::2], ends[1::2]):
            low, high = ball_of(a), ball_of(b)
            middle = self.ring.constant(nearest((low + high) / 2, grid_below(high - low) / 10))
            self._require_defined(middle)
            side = {id(part): sign(value_at(u, [middle])) or 1} if part.name in ("abs", "sign") else {}
            yield _Interval(a, b, interval.signs | side)
        for left, right in zeros:
            self._require_defined(left, right)
            if left is not right and part.name != "abs" and not part.has_cusp:
                self._refuse_between(part, critical, left, right)

    def _cut_at_zeros(self, interval: _Interval) -> Iterator[_Interval]:
        """Cut where the whole row is 0, as that of (4/9 - x^2) p'' >= 0 is at x = 2/3."""
        row = [u for u in self._resolved(interval).row() if rational_value(u) != 0]
        pairs = zeros_between(row[0], interval.a, interval.b, self.digits, ()) if row else []
        zeros = [x for x, other in pairs if x is other and all(ball_of(value_at(u, [x])).contains(0) for u in row)]
        return (_Interval(a, b, interval.signs) for a, b in pairwise([interval.a, *zeros, interval.b]))

    def _require_defined(self, *points: Expression) -> None:
        """Raise InputError if a function of the requirement is undefined at one of the points."""
        for x in points:
            enclose = enclosing([ball_of(x)])
            for name, u in self.named:
                try:
                    if isinstance(u, Call):
                        enclose(u)
                except Unclear:
                    _require_value(name, u, x, self.problem)

    def _refuse_between(self, part: Call, u: Expression, left: Expression, right: Expression) -> NoReturn:
        """Refuse a quotient, `log` or `sign` whose argument u seems to have a zero between two close points.

        Raise InputError if a change of sign proves that, as for 1/(exp(x) - 2), and else Stalled. An argument that
        changes its sign without a zero is not continuous, and so is undefined itself.
        """
        owners = (name for name, v in self.named if any(inner is part for inner in calls_in(v)))
        place, owner = place_text(left), next(owners, "the relative error")
        if sign(value_at(u, [left])) * sign(value_at(u, [right])) < 0:
            for name, whole in self.named:
                if cause := cause_within(whole, part, [ball_of(left).union(ball_of(right))]):
                    raise InputError(f"{name} has {cause} {place}")
            if part.name == "sign":
                raise InputError(f"{owner} is undefined {place}: the sign of 0{ADVICE['the sign of 0']}")
        raise Stalled(f"{owner} may be undefined {place}, which is no simple point. Leave that place out")


def _require_value(name: str, u: Expression, x: Expression, problem: Problem) -> None:
    try:
        value_at(u, [x])
    except Undefined as error:
        cause = cause_at(u, x) or outside_its_interval(problem, x) or str(error)
        advice = RELATIVE_ADVICE if name == "the relative error" else ADVICE.get(cause, "")
        raise InputError(f"{name} is undefined {place_text(x)}: {cause}{advice}") from None


def _named_functions(requirement: Requirement, is_stated_error: bool) -> Iterator[tuple[str, Expression]]:
    if requirement.role != "error":
        yield from ((f"condition {requirement.index + 1}", u) for u in requirement.row())
        return
    if is_stated_error:
        yield from (("the error", u) for u in requirement.row())
        return
    yield "f", requirement.offset
    yield from (("a function of the basis", u) for u in requirement.slopes)
    if requirement.factor is not None:
        yield "the weight", requirement.factor
    if requirement.divisor is not None:
        yield from (("the relative error", u) for u in requirement.row())
