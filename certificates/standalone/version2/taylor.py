"""Taylor models of expressions on a chart (see "Bounds" in docs/format-3.md)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache, reduce
from math import isqrt
from typing import NamedTuple

from standalone.arithmetic.polynomials import ONE, ZERO, Polynomial, exponent, power, term, total
from standalone.expressions.facts import Facts
from standalone.expressions.nodes import UNITY, VARIABLE, Expression, gather, node
from standalone.expressions.places import EXACT, HALF, Place, TooWide, ball
from standalone.expressions.symbols import Symbols
from standalone.expressions.table import function_of
from standalone.reals.balls import Real, precision, settle
from standalone.reals.elementary import real_power
from standalone.rejection import Rejected
from standalone.version2.charts import DEGREE, Chart, bernstein_bound, coordinate


class Summands:
    """Writes expressions, on the set where the facts hold, as one exact polynomial plus multiples of other parts."""

    def __init__(self, names: Sequence[str], facts: Facts) -> None:
        self.names, self.facts = ["", *reversed(names)], facts
        self.evident, self.resolved, self.of = cache(self.is_evident), cache(self.resolve), cache(self.gathered)

    def is_evident(self, e: Expression) -> bool:
        """Return whether the facts show that e is defined and >= 0. Only the end of the time rejects."""
        try:
            return self.facts.evident(e)
        except Rejected as reason:
            if "limit of time" in str(reason):
                raise
            return False

    def resolve(self, e: Expression) -> Expression:
        """Replace abs(u) by u or -u where that is evident, from the inside out."""
        parts = [*map(self.resolved, e.parts)]
        if e.op == "abs" and (side := self.evident(parts[0]) or -self.evident(-parts[0])):
            return parts[0] * side
        if e.op in ("+", "*"):
            return gather(e.op, parts)
        return parts[0] / parts[1] if e.op == "/" else node(e.op, *parts, value=e.value)

    def gathered(self, e: Expression) -> tuple[Polynomial, dict[Expression, Fraction]]:
        """Return the polynomial, and the factor of each other part. A part with the factor 0 stays, to be defined."""
        if e.op in ("number", "variable"):
            return term(e.value) if e.constant else coordinate(self.names.index(e.value)), {}
        if e.op == "+":
            others: dict[Expression, Fraction] = defaultdict(Fraction)
            for u, r in (item for part in e.parts for item in self.of(part)[1].items()):
                others[u] += r
            return total(self.of(part)[0] for part in e.parts), others
        if e.op == "*" or (e.op == "^" and not e.constant):
            factors = [*map(self.of, e.factors)]
            exact = reduce(Symbols().times, (p for p, others in factors if not others), ONE)
            if not (rest := [(p, others) for p, others in factors if others]):
                return exact, {}
            if len(rest) == 1 and not any(exact.terms):
                r = Fraction(exact.terms.get(0, 0), exact.denominator)
                return rest[0][0] * exact, {u: r * c for u, c in rest[0][1].items()}
        return ZERO, {e: Fraction(1)}


class Taylor(NamedTuple):
    """For each monomial in the coordinates, the two ends of its coefficient, as multiples of a unit > 0."""

    terms: dict[int, tuple[int, int]]
    unit: Fraction = Fraction(1)

    @staticmethod
    def of(x: Real) -> Taylor:
        return Taylor({0: (x.m - x.r, x.m + x.r)}, Real(1, 0, x.e).fraction())

    def scaled(self, r: Fraction | int) -> Taylor:
        terms = self.terms if r > 0 else {k: (-b, -a) for k, (a, b) in self.terms.items()}
        return Taylor(terms, self.unit * max(r, -r)) if r else Taylor({})

    def width(self) -> Fraction:
        return sum(b - a for a, b in self.terms.values()) * self.unit

    def times(self, other: Taylor, order: int) -> Taylor:
        """Return the product, in which a power of a coordinate above the order becomes that one times [0, 1]."""
        lows: dict[int, int] = defaultdict(int)
        highs: dict[int, int] = defaultdict(int)
        for j, (a, b) in self.terms.items():
            for k, (c, d) in other.terms.items():
                if a >= 0:
                    low, high = (a if c >= 0 else b) * c, (b if d >= 0 else a) * d
                elif b <= 0:
                    low, high = (a if d >= 0 else b) * d, (b if c >= 0 else a) * c
                else:
                    low, high = min(a * d, b * c), max(a * c, b * d)
                lows[j + k] += low
                highs[j + k] += high
        for k in [*lows]:
            if (j := capped(k, order)) != k:
                lows[j] += min(lows.pop(k), 0)
                highs[j] += max(highs.pop(k), 0)
        return Taylor({k: (low, highs[k]) for k, low in lows.items()}, self.unit * other.unit)


@lru_cache(maxsize=2**16)
def capped(monomial: int, order: int) -> int:
    return sum(power(i, min(exponent(monomial, i), order)) for i in range(33))


def rounded_sum(*models: Taylor) -> Taylor:
    """Return the sum, rounded outward so that its largest term has the precision in force. A term that is 0 goes."""
    sizes = (max((max(-a, b) for a, b in u.terms.values()), default=0) * u.unit for u in models)
    scale = max((x.numerator.bit_length() - x.denominator.bit_length() for x in sizes if x), default=0)
    unit, terms = Real(1, 0, scale - Real.bits).fraction(), dict[int, tuple[int, int]]()
    for u in models:
        n, d = (u.unit / unit).as_integer_ratio()
        for k, (a, b) in u.terms.items():
            low, high = terms.get(k, (0, 0))
            terms[k] = low + a * n // d, high - -b * n // d
    return Taylor({k: ends for k, ends in terms.items() if ends != (0, 0)}, unit)


class TaylorModels:
    """Models on one chart. Whoever gets one knows that the expression is defined at each real point of the chart.

    Where that is not shown, the chart is `TooWide` or the balls are `Imprecise`. If `wary`, the root of a positive
    argument is a plain ball where that is narrower than its series: the writer's range may have reached 0.
    """

    def __init__(self, chart: Chart, summands: Summands, order: int, wary: bool = False) -> None:
        self.chart, self.summands, self.order, self.wary = chart, summands, order, wary
        self.known: dict[Expression, Taylor] = {}

    def least(self, u: Taylor) -> Fraction:
        """Bound a model from below. The monomials are >= 0, so the lower end of each coefficient is the worst."""
        return bernstein_bound({k: a for k, (a, _) in u.terms.items()}, self.chart.coordinates) * u.unit

    def ends(self, u: Taylor) -> tuple[Fraction, Fraction]:
        return self.least(u), -self.least(u.scaled(-1))

    def of(self, e: Expression) -> Taylor:
        """Return the model of an expression. That of a rational polynomial is exact."""
        p, others = self.summands.of(e)
        p = self.chart.of(p)
        exact = Taylor({k: (c, c) for k, c in p.terms.items()}, Fraction(1, p.denominator))
        for u in others:
            self.known[u] = self.known.get(u) or self.of_part(u)
        return rounded_sum(exact, *(self.known[u].scaled(r) for u, r in others.items())) if others else exact

    def multiply(self, u: Taylor, v: Taylor) -> Taylor:
        """Return the product. A constant factor leaves all the terms of the other."""
        return rounded_sum(u).times(rounded_sum(v), self.order if any(u.terms) and any(v.terms) else DEGREE)

    def of_part(self, e: Expression) -> Taylor:
        if e.constant:
            return Taylor.of(settle(lambda: ball(e), Real.bits, 2**17))
        if e.op in ("*", "^"):
            return reduce(self.multiply, map(self.of, e.factors))
        if e.op == "/" and (e.parts[0].op, e.parts[0].value) != ("number", 1):
            return self.multiply(self.of(e.parts[0]), self.of(UNITY / e.parts[1]))
        if e.op == "root":
            return self.of_root(e.parts[0], e.value)
        low, high = self.ends(u := self.of(e.parts[-1]))
        if e.op == "abs" and low < 0 < high:
            return Taylor({0: (0, 1)}, max(-low, high))
        if e.op == "abs":
            return u.scaled(1 if low >= 0 else -1)
        if e.op in ("/", "sign") and low <= 0 <= high:
            raise TooWide
        if e.op == "sign":
            return Taylor({0: (1, 1)}).scaled(1 if low > 0 else -1)
        for end in function_of(e).ends if e.op != "/" else ():
            near, far = sorted(map(end.distance, (low, high)))
            if near <= 0 and not (end.joined and far < 0):
                raise TooWide
        return self.expansion(Fraction(-1) if e.op == "/" else node(e.op, VARIABLE), u, low, high)

    def of_root(self, argument: Expression, r: Fraction) -> Taylor:
        """Write the argument as w^q v for a monomial w, and return w^p v^r, where r = p/q. If w is 0, v may be < 0."""
        u, (p, q) = self.of(argument), r.as_integer_ratio()
        w = sum(power(i, min((exponent(k, i) for k in u.terms), default=0) // q) for i in range(self.chart.coordinates))
        low, high = self.ends(v := Taylor({k - w * q: ends for k, ends in u.terms.items()}, u.unit))
        if low < 0 and not self.summands.evident(argument):
            raise TooWide
        choices = [self.expansion(r, v, low, high)] if low > 0 else []
        if self.wary or not choices:
            choices.append(Taylor({0: (0, 1)}, real_power(Real.of(high), r).fraction(1)) if high > 0 else Taylor({}))
        return Taylor({w * p: (1, 1)}).times(min(choices, key=Taylor.width), self.order)

    def expansion(self, f: Expression | Fraction, u: Taylor, low: Fraction, high: Fraction) -> Taylor:
        """Sum Taylor's formula for f(u) by Horner's rule. The range of u holds its constant term, and so holds m."""
        a, b = u.terms.get(0, (0, 0))
        m = (a + b) // 2
        model = Taylor.of(term_between(f, low, high, self.order))
        step = rounded_sum(Taylor(u.terms | {0: (a - m, b - m)}, u.unit))
        for c in reversed(terms_at(f, m * u.unit, self.order, Real.bits)):
            model = rounded_sum(step.times(model, self.order), Taylor.of(c))
        return model


@lru_cache(maxsize=2**10)
def terms_at(f: Expression | Fraction, m: Fraction, n: int, _bits: int) -> list[Real]:
    """Return n Taylor coefficients at m, of a call f(t) or of the power t^f. The bits only key the cache."""
    if isinstance(f, Fraction):
        return power_series(f, m, n)
    place, facts = Place({"t": Expression.of(m)}), Facts()
    terms = place.series(f, n)
    if m in function_of(f).at_integers:  # so that the terms of exp(x) - 1 - x cancel
        terms = [ball(facts.symbols.expression(facts.quotient(c))) for c in place.series(f, n, EXACT)]
    return terms + [Real(0)] * (n - len(terms))


@lru_cache(maxsize=2**10)
def term_between(f: Expression | Fraction, low: Fraction, high: Fraction, n: int) -> Real:
    """Enclose the n-th coefficient on all of [low, high]. That of a power is a power, and so is monotone there."""
    with precision(64):
        if isinstance(f, Fraction):
            return power_series(f, low, n + 1)[n].to(power_series(f, high, n + 1)[n])
        half = Place({"t": Expression.of(low)}, Real.of(high - low))
        return [*half.series(f, n + 1, HALF), *[Real(0)] * n][n]


def power_series(r: Fraction, x: Fraction, n: int) -> list[Real]:
    """Return n Taylor coefficients of t^r at x > 0, or of 1/t at any x but 0. A guess y may give x^r exactly."""
    (p, q), inverse = r.as_integer_ratio(), Real.of(1 / x)
    y = Fraction(*map(isqrt, x.as_integer_ratio())) if q == 2 else x if q == 1 else Fraction(1)
    terms = [Real.of(y**p) if y**q == x else real_power(Real.of(x), r)]
    for k in range(1, n):
        terms.append(terms[-1] * inverse * ((r - k + 1) / k))
    return terms
