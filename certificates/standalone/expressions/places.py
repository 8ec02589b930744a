"""The Taylor series of an expression at a point, and on an interval that starts there (see "Bisection")."""

from contextlib import suppress
from functools import lru_cache, partial, reduce
from itertools import repeat, zip_longest
from typing import Any

from standalone.expressions.nodes import NOUGHT, UNITY, Expression, node
from standalone.expressions.table import function_of
from standalone.reals.balls import UNIT, Imprecise, Real, settle
from standalone.reals.elementary import atan
from standalone.reals.series import convolve, divide, least, only_root, scaled, shifted
from standalone.reals.windows import Windows
from standalone.rejection import Rejected, require

WHOLE_DEGREE = 1200  # A polynomial up to this degree keeps all its terms, and so has no remainder.


class TooWide(Exception):
    """No series is known on this half. A shorter one may have one."""


@lru_cache(maxsize=64)
def polynomial_at(e: Expression, x: Expression, _bits: int) -> list[Real]:
    """Return the whole series at x of a polynomial in one variable. The bits only key the cache."""
    p = [ball(e.coefficients.get(k, NOUGHT)) for k in range(max(e.coefficients) + 1)]
    return shifted(p, ball(x))


@lru_cache(maxsize=64)
def windows_of(e: Expression, places: int) -> Windows | None:
    """Return the windows of a polynomial in one variable, if its coefficients are rational."""
    if e.degree > 8000 or any(c.op != "number" for c in e.coefficients.values()):
        return None
    return Windows([e.coefficients.get(k, NOUGHT).value for k in range(max(e.coefficients) + 1)], places)


@lru_cache(maxsize=2**18)
def kinks(e: Expression) -> frozenset[Expression]:
    """Return the arguments of abs and the distances to closed ends, but for constants. If none is 0, e is analytic."""
    if e.constant:
        return frozenset()
    if e.op in ("variable", "+", "*", "^", "/", "sign", "abs"):
        here = e.parts if e.op == "abs" else ()
    else:
        here = tuple(end.distance(e.parts[0]) for end in function_of(e).ends if end.closed)
    return frozenset(here).union(*map(kinks, e.parts))


EXACT, ANCHOR, HALF = "constants at the anchor", "balls at the anchor", "balls that hold on the whole half"


class Place:
    """A point, called the anchor. In one variable it may have a half, from the anchor to anchor + h.

    Whoever gets a series of balls from it may rely on this: the expression is defined at the anchor, or on the whole
    half, and has there as many derivatives as the series has terms after the first.
    """

    def __init__(self, point: dict[str, Expression], h: Real | None = None, order: int = 1, places: int = 0) -> None:
        self.point, self.h, self.order, self.places = point, h, order, places
        self.whole = order if places else WHOLE_DEGREE  # the highest degree at which a polynomial keeps all its terms
        self.known: dict[tuple[Expression, str], tuple[int, list[Any]]] = {}
        self.sides: dict[Expression, int] = {}

    def series(self, e: Expression, n: int, kind: str = ANCHOR) -> list[Any]:
        """Return at most n terms of the Taylor series, of one of the three kinds above."""
        if e.constant and (kind == EXACT or self.point):
            return [e if kind == EXACT else ball(e)]
        length, terms = self.known.get((e, kind), (0, []))
        if length < n:
            terms = self.expand(e, n, kind)[:n]
            self.known[e, kind] = n, terms
        return terms[:n]

    def expand(self, e: Expression, n: int, kind: str) -> list[Any]:
        """Compute the series from those of the parts. A polynomial in one variable is shifted as a whole."""
        if self.h and kind != EXACT and e.degree <= self.whole:
            terms = polynomial_at(e, *self.point.values(), Real.bits)
            return shifted(terms, self.h * Real(1, 1, -1)) if kind == HALF else terms
        if self.h and kind != EXACT and self.places and (windows := windows_of(e, self.places)) is not None:
            return windows.series(ball(*self.point.values()), self.h, max(n, self.order + 1), kind == HALF)
        if e.op == "variable":
            return [self.point[e.value], UNITY] if kind == EXACT else [ball(self.point[e.value]), UNIT]
        if e.op in ("number", "pi"):
            return [Real.of(e.value) if e.op == "number" else atan(UNIT) * 4]
        if e.op == "rootof":
            return [only_root([*map(ball, e.parts), UNIT], *e.value)]
        if e.op == "+":
            columns = zip_longest(*(self.series(u, n, kind) for u in e.parts))
            one: Any = UNITY if kind == EXACT else UNIT
            return [one.dot(filter(None, column), repeat(one)) for column in columns]
        if e.op in ("*", "^"):
            return reduce(partial(convolve, n=n), (self.series(u, n, kind) for u in e.factors))
        if e.op == "/":
            k = self.filled(*e.parts)
            u, v = (self.series(part, n + k, kind)[k:] for part in e.parts)
            if kind == HALF and not (v := v if k else self.narrowed(e.parts[1], v))[0].sign():
                raise TooWide
            return divide(u or [v[0] * 0], v, n)
        u = self.series(e.parts[0], n, kind)
        return self.abs_or_sign(e, u, n, kind) if e.op in ("abs", "sign") else self.call(e, u, n, kind)

    def abs_or_sign(self, e: Expression, u: list[Any], n: int, kind: str) -> list[Any]:
        """Return the series of abs or sign, from the series u of its argument."""
        (argument,) = e.parts
        if e.op == "abs":
            if n == 1:
                return [node("abs", u[0]) if kind == EXACT else abs(u[0])]
            side = (kind != HALF and self.series(argument, 1)[0].sign()) or self.side(argument)
            return [c * side for c in u]
        sign, u = self.sign(argument), self.narrowed(argument, u) if kind == HALF else u
        require(sign, "a sign is undefined at a point of its set")
        if kind != EXACT and not u[0].sign():
            raise Imprecise if kind == ANCHOR else TooWide
        return [u[0].of(sign)]

    def call(self, e: Expression, u: list[Any], n: int, kind: str) -> list[Any]:
        """Return the series of a function of the table, from the series u of its argument."""
        f, (argument,) = function_of(e), e.parts
        signs = {end: self.sign(end.distance(argument)) for end in f.ends}
        u = self.narrowed(argument, u) if f.ends and kind == HALF else u
        for end, sign in signs.items():
            is_defined = sign > 0 or end.joined or (sign == 0 and end.closed)
            require(is_defined, f"a {e.op} is undefined at a point of its set")
        for end, sign in signs.items():
            if sign and (kind == EXACT or end.distance(u[0]).sign() == sign):
                continue
            # The argument may be at this end. There f has at most a value, and no derivative.
            if end.closed and n == 1 and kind != HALF and not sign:
                return [f.at_integers[end.at] if kind == EXACT else ball(f.at_integers[end.at])]
            if not (end.closed and n == 1 and kind == HALF and (end.joined or self.side(end.distance(argument)) > 0)):
                raise Imprecise if sign and kind == ANCHOR else TooWide
        try:
            first = node(e.op, u[0], value=e.value) if kind == EXACT else f.ball(u[0])
        except Imprecise:
            raise TooWide if kind == HALF else Imprecise from None
        return f.series(first, u, lambda k: self.series(f.derivative(argument), k, kind), n) if u[1:] else [first]

    def sign(self, e: Expression, k: int = 0) -> int:
        """Return the sign of the k-th term at the anchor: 0 only if it is exactly 0."""
        from standalone.expressions.facts import vanishes  # late, as the test for 0 needs balls in its turn

        if not (terms := self.series(e, k + 1)[k:]) or terms[0].sign():
            return terms[0].sign() if terms else 0
        if (terms[0].m or terms[0].r) and not all(map(vanishes, self.series(e, k + 1, EXACT)[k:])):
            raise Imprecise
        return 0

    def filled(self, u: Expression, v: Expression) -> int:
        """Return the order of the zero that v has at the anchor, if u/v is defined there."""
        if self.sign(v):
            return 0
        analytic = len(self.point) == 1 and not v.constant and all(map(self.sign, kinks(u) | kinks(v)))
        for k in range(1, 257 if analytic else 0):
            require(not self.sign(u, k - 1), "a quotient has a pole at a point of its set")
            if self.sign(v, k):
                return k
        raise Rejected("a quotient is undefined at a point of its set, or 0/0 is past the limit of order 256")

    def side(self, u: Expression) -> int:
        """Return 1 or -1 if that times u is proved >= 0 on the half. Otherwise the half is too wide."""
        if u not in self.sides:
            self.sides[u] = 0
            with suppress(Imprecise):
                self.sides[u] = self.series(u, 1, HALF)[0].sign() or self.holds(u) or -self.holds(-u)
        if not self.sides[u]:
            raise TooWide
        return self.sides[u]

    def model(self, e: Expression) -> list[Real]:
        """Return c0, ..., cn such that e at anchor + h t is c0 + c1 t + ... + cn t^n, for t in [0, 1]."""
        n = int(e.degree) + 1 if e.degree <= self.whole else self.order
        last = self.series(e, n + 1, HALF)[n:] if e.degree >= n else []
        terms = self.series(e, n)
        terms += [Real(0)] * (n - len(terms)) + last if last else []
        assert self.h
        return scaled(terms, self.h)

    def narrowed(self, e: Expression, u: list[Real]) -> list[Real]:
        """Return the series u of e on the half, with the bound on its values that the model gives if that is closer."""
        if 8 * u[0].r > abs(u[0].m):
            with suppress(TooWide, Imprecise):
                terms = self.model(e)
                values = least(terms).to(-least([-c for c in terms]))
                if (values.radius() - u[0].radius()).sign() < 0:
                    return [values, *u[1:]]
        return u

    def holds(self, goal: Expression) -> bool:
        """Return whether the goal is proved defined and >= 0 on the half: steps 2 and 4 of "Bisection"."""
        from standalone.expressions.facts import OnHalf  # late, as above

        try:
            if goal.degree > self.whole and self.series(goal, 1, HALF)[0].at_least_zero():
                return True
        except TooWide:
            return False
        with suppress(TooWide):
            terms = self.model(goal)
            if not any(c.sign() for c in terms) and OnHalf(self).vanishes(goal):
                return True
            zeros = next((k for k in range(len(terms) - 1) if self.sign(goal, k)), len(terms) - 1)
            return least(terms[zeros:]).at_least_zero()
        if self.sign(goal):
            return False
        with suppress(TooWide):
            if OnHalf(self).vanishes(goal):
                return True
        return goal.op in ("abs", "root") or (goal.op in ("+", "*", "^", "/") and all(map(self.holds, goal.parts)))


@lru_cache(maxsize=32)
def constants(_bits: int) -> Place:
    """Return the place that keeps the balls of all constants, at one precision."""
    return Place({})


def ball(e: Expression) -> Real:
    """Enclose a constant at the precision in force, and so prove that it is defined."""
    return constants(Real.bits).series(e, 1)[0]


def sign_at(e: Expression, point: dict[str, Expression]) -> int:
    """Return the exact sign at a point. Reject an expression that is undefined there."""
    return settle(lambda: (Place(point) if point else constants(Real.bits)).sign(e), most=2**16)


def sign_of(e: Expression) -> int:
    return (e.value > 0) - (e.value < 0) if e.op == "number" else sign_at(e, {})


def value_at(e: Expression, point: dict[str, Expression]) -> Expression:
    """Return the value as a constant, filled in if need be. Reject it if it is undefined."""

    def attempt() -> Expression:
        (place := Place(point)).series(e, 1)
        return place.series(e, 1, EXACT)[0]

    return settle(attempt)
