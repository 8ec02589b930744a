"""Proofs that expressions of one variable are defined and >= 0 on intervals: "Bisection" in docs/format-2.md.

An interval is cut into *halves*, each of which starts at an exact point, its *anchor*. On a half a goal is a Taylor
polynomial with balls for coefficients, from `series`. Where that does not show it to be >= 0, the half is halved.
A polynomial of high degree has a short series too, from `windows`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from flint import arb, arb_poly, ctx, fmpq, fmpq_mpoly, fmpq_poly

from certify.checker.limits import MAX_SERIES_ORDER, MAX_TERMS, MAX_WORKING_PRECISION
from certify.checker.version2.bisection import series
from certify.checker.version2.bisection.series import Expansion, composed, lower_bound, pay, series_of, terms, values
from certify.checker.version2.bisection.windows import Windows
from certify.errors import Rejected
from certify.problem.balls import FUNCTION_COST, Unclear, apply
from certify.problem.budget import lent_memory, spend, within
from certify.problem.constants import MAX_ORDER, ball_of, compare, series_at, sign, value_at
from certify.problem.expression import NODE_COST, Call, Expression, add, call, calls_in, folded, multiply, subtract
from certify.problem.identities import Identities
from certify.problem.intervals import Segment, in_order, univariate

# To prove sqrt(x) <= t near 0, a half must be as short as t^2. So there may be more halvings than the balls have bits.
HALVINGS_PER_BIT = 4


class Unproved(Rejected):
    """A goal is negative or undefined near a place, or is too near 0 there for the order and the bits."""

    def __init__(self, what: str, place: arb) -> None:
        super().__init__(f"an inequality {what} near {float(place.mid()):.12g}")
        self.place = place


def _dense(u: fmpq_mpoly) -> fmpq_poly:
    """Return a polynomial with all its coefficients listed, once that is paid for."""
    within(n := int(u.total_degree()) + 1, MAX_TERMS, "coefficients of a polynomial in a bisection")
    pay(n, n)
    return univariate(u)


@dataclass
class Cache:
    """What all halves share, at one precision. The keys are the ids of parts of the goals, which outlive it.

    If there are `places`, a polynomial that is longer than a series is known only to so many binary places.
    """

    places: int | None = None
    windows: dict[int, Windows] = field(default_factory=dict)
    polynomials: dict[int, arb_poly] = field(default_factory=dict)
    identities: dict[tuple[int, tuple[int, ...]], bool] = field(default_factory=dict)

    def polynomial(self, u: Expression) -> arb_poly:
        """Return a rational polynomial or a constant, in balls."""
        if id(u) not in self.polynomials:
            self.polynomials[id(u)] = arb_poly(_dense(u) if isinstance(u, fmpq_mpoly) else [ball_of(u)])
        return self.polynomials[id(u)]


@dataclass(frozen=True)
class Anchor:
    """The point start + fraction * (end - start), and a ball around it.

    Its halves share the polynomials that are `shifted` to it, and which Taylor coefficients are exact `zeros` there.
    """

    ball: arb
    start: Expression
    end: Expression
    fraction: fmpq
    shifted: dict[int, arb_poly] = field(default_factory=dict)
    zeros: dict[tuple[int, tuple[int, ...], int], bool] = field(default_factory=dict)

    @cached_property
    def exact(self) -> Expression:
        """The point as a constant."""
        if self.fraction == 0:
            return self.start
        return add(self.start, multiply(self.start.context().constant(self.fraction), subtract(self.end, self.start)))

    def middle(self, step: arb, depth: int) -> "Anchor":
        """Return the middle of the half that starts here, whose step is 2^-depth times end - start."""
        return Anchor(self.ball + step / 2, self.start, self.end, self.fraction + fmpq(1, 2 ** (depth + 1)))


class Half:
    """The points anchor + step * t for t in [0, 1], for a step that is not 0. Use it within `series_of`."""

    def __init__(self, anchor: Anchor, step: arb, cache: Cache) -> None:
        self._anchor, self._step, self._cache = anchor, step, cache
        self._expansions: dict[int, Expansion] = {}
        self._signs: dict[int, int] = {}  # of the arguments of `abs` and `sign`, where there is one on the whole half
        self._kinks: set[int] = set()  # each `abs` and cusp whose argument may be 0 at the anchor

    def expansion(self, u: Expression) -> Expansion:
        """Return what is known of an expression on the half, or raise Unclear unless it is defined there."""
        if id(u) not in self._expansions:
            spend(NODE_COST)
            found = self._of_call(u) if isinstance(u, Call) and not u.is_constant() else self._of_polynomial(u)
            self._expansions[id(u)] = found
        return self._expansions[id(u)]

    def has_sign(self, u: Expression, side: int) -> bool:
        """Return True only if side * u >= 0 on the half. Raise Unclear unless u is defined there."""
        known = self.expansion(u)
        if isinstance(known, arb):
            return side * known >= 0 or (side > 0 and self._is_plainly_nonnegative(u)) or self._vanishes(u)
        coefficients = terms(known) if side > 0 else [-c for c in terms(known)]
        if all(c.contains(0) for c in coefficients) and self._vanishes(u):
            return True
        return lower_bound(coefficients[self._order_of_zero(u, coefficients) :]) >= 0

    def _is_plainly_nonnegative(self, u: Expression) -> bool:
        """A root and an `abs` are >= 0, and so are sums, products, quotients and powers of what is."""
        if not isinstance(u, Call) or u.name not in ("+", "*", "/", "^", "abs"):
            return False
        return u.is_root or u.name == "abs" or all(self.has_sign(v, 1) for v in u.arguments)

    def _of_polynomial(self, u: Expression) -> Expansion:
        if (places := self._cache.places) and isinstance(u, fmpq_mpoly) and u.total_degree() >= ctx.cap:
            if id(u) not in (windows := self._cache.windows):
                windows[id(u)] = Windows(_dense(u), places)
            return windows[id(u)].series(self._anchor.ball, self._step)
        polynomial, shifted = self._cache.polynomial(u), self._anchor.shifted
        if len(polynomial) <= 1:
            return polynomial
        if id(u) not in shifted:
            shifted[id(u)] = composed(polynomial, self._anchor.ball, arb(1))
        return composed(shifted[id(u)], arb(0), self._step)

    def _of_call(self, part: Call) -> Expansion:
        """Return a series if the call is analytic on the half once 0/0 is filled in, and else a ball of its values."""
        arguments = [self.expansion(u) for u in part.arguments]
        smooth = [u for u in arguments if not isinstance(u, arb)]
        if part.name == "abs":
            return self._absolute(part, arguments[0])
        if part.name == "sign":
            self._signs[id(part)] = 1 if apply(part, [values(arguments[0])]) > 0 else -1
            return arb_poly([self._signs[id(part)]])
        if part.is_root and not (base := values(arguments[0])) > 0:
            self._kinks.add(id(part))
            if not (self.has_sign(part.arguments[0], 1) and base.is_finite()):
                raise Unclear
            return arb(0).union(apply(part, [base.upper(), arb(0)])) if base.upper() > 0 else arb(0)
        if (function := part.elementary) and function.has_cusp and (base := values(arguments[0])).contains(0):
            self._kinks.add(id(part))
            if not (base.is_finite() and all(self.has_sign(part.arguments[0], side) for side, _ in function.ends)):
                raise Unclear
            return function.ball(base)
        if len(smooth) < len(arguments):
            pay(FUNCTION_COST + len(arguments), 1)
            return apply(part, list(map(values, arguments)))
        if part.name == "/" and (k := self._order_of_zero(part.arguments[1], terms(smooth[1]))):
            is_analytic = not any(id(inner) in self._kinks for inner in calls_in(part))
            if not (is_analytic and self._order_of_zero(part.arguments[0], terms(smooth[0], k + 1)[: k + 1]) == k):
                raise Unclear
            smooth = [series.divided_by_t(u, k) for u in smooth]
        return series.expansion_of_call(part, smooth)

    def _absolute(self, part: Call, known: Expansion) -> Expansion:
        if isinstance(known, arb) or terms(known)[0].contains(0):
            self._kinks.add(id(part))
        for side in (1, -1):
            if self.has_sign(part.arguments[0], side):
                self._signs[id(part)] = side
                return known if side > 0 else -known
        return abs(values(known))

    def _order_of_zero(self, u: Expression, coefficients: Sequence[arb]) -> int:
        """Return how many leading coefficients are proved to be 0. The last one, a remainder, is never counted."""
        for k, c in enumerate(coefficients[:-1]):
            if not (c.is_zero() or (c.contains(0) and k < MAX_ORDER and self._is_zero_at_anchor(u, k))):
                return k
        return len(coefficients) - 1

    def _is_zero_at_anchor(self, u: Expression, k: int) -> bool:
        """Return True only if coefficient k of the series is exactly 0."""
        zeros = self._anchor.zeros
        if (key := (id(u), self._signs_in(u), k)) not in zeros:
            zeros[key] = sign(series_at(self._resolved(u), self._anchor.exact, k + 1)[k]) == 0
        return zeros[key]

    def _signs_in(self, u: Expression) -> tuple[int, ...]:
        """Return the sign of the argument of each `abs` and `sign` that is not a constant, or 0 if it is unknown."""
        parts = (part for part in calls_in(u) if part.name in ("abs", "sign") and not part.is_constant())
        return tuple(self._signs.get(id(part), 0) for part in parts)

    def _resolved(self, u: Expression) -> Expression:
        """Return what the expression is on the half, without `abs` and `sign`. Raise Unclear if a sign is unknown."""

        def node(part: Call, arguments: list[Expression]) -> Expression:
            if part.name not in ("abs", "sign"):
                rebuilt = call(part.name, arguments, part.ring)
                return value_at(rebuilt, ()) if part.is_root and rebuilt.is_constant() else rebuilt
            if part.is_constant():
                return value_at(part, ())
            if id(part) not in self._signs:
                raise Unclear
            return multiply(part.ring.constant(self._signs[id(part)]), *(arguments if part.name == "abs" else ()))

        return folded(lambda g: g, node)(u)

    def _vanishes(self, u: Expression) -> bool:
        """Return True only if an expression that is defined on the half is identically 0 there.

        A quotient that is filled in has a denominator that is 0 at the anchor alone, where continuity decides.
        """
        if isinstance(u, fmpq_mpoly):
            return u.is_zero()
        if (key := (id(u), signs := self._signs_in(u))) not in self._cache.identities:
            identities = Identities(u.context().names(), lambda _: 1, len(list(calls_in(u))) + 1)
            self._cache.identities[key] = all(signs) and identities.vanishes(self._resolved(u))
        return self._cache.identities[key]


def prove_on_segments(
    goals: Sequence[Expression],
    segments: Sequence[Segment],
    cuts: Sequence[Expression],
    order: int,
    bits: int,
    places: int | None = None,
    origins: Sequence[Expression] = (),
) -> None:
    """Raise Rejected unless each expanded goal is defined and >= 0 on the segments. The rest is advice."""
    within(order, MAX_SERIES_ORDER, "on the order of a bisection")
    within(max(bits, places or 0), MAX_WORKING_PRECISION, "bits in a bisection")
    cache, ordered = Cache(places), in_order(cuts)
    with series_of(max(order, 1) + 1, max(bits, 2)), lent_memory():
        for a, b in segments:
            if compare(a, b) == 0:
                if any(sign(value_at(goal, [a])) < 0 for goal in goals):
                    raise Unproved("is false", ball_of(a))
                continue
            points = [a, *(x for x in ordered if compare(a, x) < 0 < compare(b, x)), b]
            for left, right in pairwise((x, ball_of(x), dict[int, arb_poly]()) for x in points):
                if any(_hold_from(origin, goals, (left[1], right[1]), cache) for origin in origins):
                    continue
                for (start, ball, shifted), (end, other, _) in ((left, right), (right, left)):
                    anchor = Anchor(ball, start, end, fmpq(0), shifted)
                    _prove_to_middle(goals, anchor, other - ball, cache, HALVINGS_PER_BIT * bits)


def _hold_from(origin: Expression, goals: Sequence[Expression], ends: tuple[arb, arb], cache: Cache) -> bool:
    """Return True only if the goals hold between the ends, by their series at a point that lies just outside."""
    anchor = Anchor(ball_of(origin), origin, origin, fmpq(0))
    near, far = (end - anchor.ball for end in (ends if anchor.ball < ends[0] else ends[::-1]))
    if not 0 < (start := near / far) < 0.5:
        return False
    try:
        known = list(map(Half(anchor, far, cache).expansion, goals))
    except Unclear:
        return False
    moved = (composed(arb_poly([u] if isinstance(u, arb) else terms(u)), start, 1 - start) for u in known)
    return all(lower_bound(u.coeffs()) >= 0 for u in moved)


def _prove_to_middle(goals: Sequence[Expression], first: Anchor, length: arb, cache: Cache, halvings: int) -> None:
    """Prove the goals from an end of a part to its middle. A half of depth d has 2^-d of the part's signed length."""
    pending = [(goals, first, 1)]
    while pending:
        unproved, anchor, depth = pending.pop()
        step = length * arb((1, -depth))
        half = Half(anchor, step, cache)
        if unproved := [goal for goal in unproved if not _holds(goal, half, anchor)]:
            if depth > halvings:
                raise Unproved("could not be proved to be defined and true", anchor.ball)
            pending += [(unproved, anchor.middle(step, depth), depth + 1), (unproved, anchor, depth + 1)]


def _holds(goal: Expression, half: Half, anchor: Anchor) -> bool:
    try:
        if half.has_sign(goal, 1):
            return True
        known = half.expansion(goal)
    except Unclear:
        return False
    if (known if isinstance(known, arb) else terms(known)[0]) < 0:
        raise Unproved("is false", anchor.ball)
    return False
