"""Polynomials as {exponents: coefficient}. The coefficients are constants, balls, or fractions for an exact value."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, partial, reduce
from operator import add
from typing import Any

from standalone.expressions.nodes import UNITY, Expression
from standalone.expressions.places import ball, sign_of, value_at
from standalone.reals.balls import settle
from standalone.rejection import Rejected, limit, require

Sparse = dict[tuple[int, ...], Any]


def summed(terms: Iterable[tuple[tuple[int, ...], Any]]) -> Sparse:
    result: Sparse = {}
    for k, c in terms:
        result[k] = result[k] + c if k in result else c
    return result


def multiplied(p: Sparse, q: Sparse) -> Sparse:
    limit(len(p) * len(q), 2**26, "terms in one product")
    return summed((tuple(map(add, i, k)), a * b) for i, a in p.items() for k, b in q.items())


def sparse(e: Expression, names: Sequence[str], side: Callable[[Expression], int] | None = None) -> Sparse:
    """Expand a polynomial, whose constants must be defined. `side` proves the sign that abs or sign meets."""
    origin = (0,) * len(names)

    @cache
    def of(e: Expression) -> Sparse:
        if e.constant:
            return {origin: e if e.op == "number" else value_at(e, {})}
        if e.op == "variable":
            return {tuple(int(name == e.value) for name in names): UNITY}
        if e.op == "+":
            return summed(term for u in e.parts for term in of(u).items())
        if e.op in ("*", "^"):
            return reduce(multiplied, map(of, e.factors))
        if e.op == "/" and e.parts[1].constant:
            return multiplied(of(e.parts[0]), of(UNITY / e.parts[1]))
        if side is None or e.op not in ("abs", "sign"):
            raise Rejected("in several variables, and for an exact value, only polynomials are integrated")
        inner, sign = of(e.parts[0]), {origin: Expression.of(side(e))}
        return multiplied(inner, sign) if e.op == "abs" else sign

    return of(e)


def exactly(e: Expression) -> Fraction:
    """Return the rational that a constant is proved to equal, or reject it."""
    guess = e.value if e.op == "number" else settle(partial(ball, e), 2048).fraction().limit_denominator(2**900)
    require(not sign_of(e - guess), "an exact integral needs rational numbers")
    return guess
