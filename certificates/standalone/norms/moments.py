"""Integrals of products: of polynomials, by the moments of a part, and of Taylor models on halves."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial, reduce
from itertools import count, repeat
from math import factorial, prod
from operator import add, mul
from typing import Any

from standalone.expressions.nodes import PI, UNITY, Expression
from standalone.norms.polygons import area
from standalone.norms.sparse import Sparse, multiplied
from standalone.reals.balls import Real

Moment = Callable[[tuple[int, ...]], Any]  # gives the integral of x^k


def moments(kind: str, data: list[Any], number: Callable[[Expression], Any]) -> Moment:
    """Return the moments of a part, by the table of the specification. `number` turns a constant into a number."""
    points, one = [[*map(number, point)] for point in data], number(UNITY)

    def on_simplex(k: tuple[int, ...]) -> Fraction:
        return Fraction(prod(map(factorial, k)), factorial(sum(k) + len(k)))

    @cache
    def series(corners: int, i: int, j: int) -> Any:  # of the product of 1/(1 - v.t), over so many corners
        if not corners or min(i, j) < 0:
            return one * (i == j == 0)
        x, y = points[corners - 1]
        return series(corners - 1, i, j) + x * series(corners, i - 1, j) + y * series(corners, i, j - 1)

    @cache
    def along(i: int, n: int) -> Any:
        a, b = (reduce(mul, repeat(end, n + 1)) for end in points[i])
        return (b - a) / (n + 1)

    @cache
    def moment(k: tuple[int, ...]) -> Any:
        if kind == "box":
            return reduce(mul, map(along, count(), k))
        if kind == "triangle":
            return area(points) * series(3, *k) * (2 * on_simplex(k))
        if kind == "simplex":
            return one * on_simplex(k)
        if any(n % 2 for n in k):
            return one * 0
        if kind == "cross-polytope":
            return one * (2 ** len(k) * on_simplex(k))
        volume = reduce(mul, (number(PI * 2 / n) for n in range(len(k), 1, -2)), one * (1 + len(k) % 2))
        above, below = prod(prod(range(n - 1, 0, -2)) for n in k), prod(range(len(k) + sum(k), len(k), -2))
        return volume * Fraction(above, below)

    return moment


def inner_products(patches: list[tuple[list[Sparse], Moment]], d: int, n: int) -> list[list[Any]]:
    """Return the integral of e^n u v over all the patches, for u and v among e, a1, ..., am."""

    def on_patch(rows: list[Sparse], moment: Moment) -> list[list[Any]]:
        zero = moment((0,) * d) * 0
        dot: Any = Real.dot if isinstance(zero, Real) else lambda xs, ys: sum(map(mul, xs, ys), zero)

        def against(u: Sparse, then: Moment) -> Moment:
            return cache(lambda k: dot(u.values(), (then(tuple(map(add, i, k))) for i in u)))

        weighted = against(reduce(multiplied, repeat(rows[0], n), {(0,) * d: zero + 1}), moment)
        return [[dot(v.values(), map(each, v)) for v in rows] for each in (against(u, weighted) for u in rows)]

    tables = [on_patch(*patch) for patch in patches]
    return [[reduce(add, entries) for entries in zip(*rows)] for rows in zip(*tables)]


def products_on_halves(halves: list[tuple[Real, list[list[Real]]]], n: int) -> list[list[Real]]:
    """Return the integrals of `inner_products` for Taylor models, whose coefficients vary with t inside their balls.

    So only the middles are integrated. A function is within R, the sum of the radii, of the middles' polynomial, which
    is at most S in size. A product of balls that hold S and S + R holds both products, and so bounds the rest.
    """
    middles: list[tuple[list[Sparse], Moment]] = []
    sizes: list[tuple[list[Sparse], Moment]] = []
    for length, rows in halves:
        moment = cache(partial(lambda length, k: length / (k[0] + 1), length))
        middles.append(([{(k,): c.end(0) for k, c in enumerate(row)} for row in rows], moment))
        sizes.append(([{(0,): sum((Real(abs(c.m), c.r, c.e) for c in row), Real(0))} for row in rows], moment))
    tables = zip(inner_products(middles, 1, n), inner_products(sizes, 1, n))
    return [[value.widened(largest - largest) for value, largest in zip(*rows)] for rows in tables]
