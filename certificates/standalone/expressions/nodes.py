"""Expressions as trees."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from math import inf
from typing import Any

from standalone.arithmetic.polynomials import A, Polynomial, exponent
from standalone.rejection import limit


class Expression:
    """A node: a number or a variable with its `value`, or an operation on `parts`. A power's value is its exponent.

    Only rationals are ever simplified, so no part that may be undefined is lost. `degree` is that of a polynomial with
    constant coefficients, as written, and is infinite for any other expression.
    """

    def __init__(self, op: str, parts: tuple[Expression, ...], value: Any) -> None:
        self.op, self.parts, self.value = op, parts, value
        self.names: frozenset[str] = frozenset([value] if op == "variable" else (x for u in parts for x in u.names))
        self.constant = not self.names
        self.depth: int = 1 + max((u.depth for u in parts), default=0)
        limit(self.depth, 1000, "operations inside one another")
        degrees = [u.degree for u in parts]
        self.degree: float = 0 if self.constant else 1 if op == "variable" else inf
        if op in ("+", "*", "^") or (op == "/" and parts[1].constant):
            self.degree = min(sum(degrees) if op == "*" else max(degrees) * (value or 1), inf)
            self.degree = self.degree if self.degree == inf else min(self.degree, 2**40)

    @staticmethod
    def of(x: Expression | Fraction | int) -> Expression:
        return x if isinstance(x, Expression) else node("number", value=Fraction(x))

    @staticmethod
    def dot(xs: Iterable[Expression], ys: Iterable[Expression]) -> Expression:
        return gather("+", (x * y for x, y in zip(xs, ys)))

    def __add__(self, other: Expression | Fraction | int) -> Expression:
        return gather("+", (self, Expression.of(other)))

    def __neg__(self) -> Expression:
        return self * -1

    def __sub__(self, other: Expression | Fraction | int) -> Expression:
        return self + -other

    def __mul__(self, other: Expression | Fraction | int) -> Expression:
        return gather("*", (self, Expression.of(other)))

    def __truediv__(self, other: Expression | Fraction | int) -> Expression:
        v = Expression.of(other)
        return self * (1 / v.value) if v.op == "number" and v.value else node("/", self, v)

    def __pow__(self, r: Fraction | int) -> Expression:
        if r < 0:
            return Expression.of(1) / self**-r
        if r.denominator > 1:
            return node("root", self, value=r)
        if self.op == "number" and r * (abs(self.value.numerator) | self.value.denominator).bit_length() < 2**20:
            return Expression.of(self.value**r)
        return node("^", self, value=int(r)) if r > 1 else self if r else self * 0 + 1

    @cached_property
    def coefficients(self) -> dict[int, Expression]:
        """Expand a polynomial in one variable."""
        if self.constant or self.op == "variable":
            return {0: self} if self.constant else {1: Expression.of(1)}
        if self.op == "/":
            return {k: c / self.parts[1] for k, c in self.parts[0].coefficients.items()}
        if self.op == "+":
            return collected(item for u in self.parts for item in u.coefficients.items())
        factors = (u.coefficients for u in self.factors)
        return reduce(lambda p, q: collected((j + k, p[j] * q[k]) for j in p for k in q), factors)

    @cached_property
    def factors(self) -> tuple[Expression, ...]:
        """Return the factors of a product, or two of a whole power."""
        u, n = self.parts[0], self.value
        return (u ** (n // 2), u ** (n - n // 2)) if self.op == "^" else self.parts


@lru_cache(maxsize=2**18)  # equal nodes are mostly one object, which only saves work
def node(op: str, *parts: Expression, value: Any = None) -> Expression:
    return Expression(op, parts, value)


def gather(op: str, parts: Iterable[Expression]) -> Expression:
    """Return the sum or the product, with its rationals combined."""
    others, neutral = [], int(op == "*")
    number = Fraction(neutral)
    for u in parts:
        if u.op == "number":
            number = number * u.value if neutral else number + u.value
        else:
            others.append(u)
    others += [Expression.of(number)] if number != neutral or not others else []
    return node(op, *others) if len(others) > 1 else others[0]


def collected(terms: Iterable[tuple[int, Expression]]) -> dict[int, Expression]:
    """Return the sum of the coefficients of each power."""
    groups = defaultdict(list)
    for k, c in terms:
        groups[k].append(c)
    return {k: gather("+", group) for k, group in groups.items()}


def substitute(p: Polynomial, values: Sequence[Expression]) -> Expression:
    """Return the polynomial with these values for its names, in their numbered order."""
    monomials = (gather("*", (x**e for name, x in enumerate(values) if (e := exponent(k, name)))) for k in p.terms)
    return Expression.dot(monomials, (Expression.of(Fraction(c, p.denominator)) for c in p.terms.values()))


def root_of(q: Polynomial, low: Fraction, high: Fraction) -> Expression:
    """Return the one root of q(_a) in [low, high]. The caller has proved that, and that q changes sign there."""
    monic = (Expression.of(Fraction(q.terms.get(k, 0), q.terms[max(q.terms)])) for k in range(q.degree(A)))
    return node("rootof", *monic, value=(low, high))


NOUGHT, UNITY, PI = Expression.of(0), Expression.of(1), node("pi")  # 0, 1 and pi as expressions
VARIABLE = node("variable", value="t")  # of the checker's own bisections
