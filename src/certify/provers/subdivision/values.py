"""Expressions at many points at once, in long floats. Nothing here is a proof."""

import operator
from collections.abc import Callable, Sequence
from functools import cache, reduce
from typing import Any

import numpy as np
from flint import arb, arb_mat, fmpq_mpoly
from numpy.typing import NDArray

from certify.problem.constants import ball_of
from certify.problem.expression import Call, Expression, folded
from certify.problem.products import by_squaring

Long = NDArray[Any]  # an array of long floats. Of points, it has one in each row
Doubles = NDArray[np.float64]

# Rows are independent if they differ by this much from the span of others.
INDEPENDENT = 1e-7

long: Callable[[Any], Long] = np.frompyfunc(arb, 1, 1)
middles: Callable[[Any], Long] = np.frompyfunc(arb.mid, 1, 1)


def doubles(numbers: Long) -> Doubles:
    return numbers.astype(float)


def product(left: Long, right: Long) -> Long:
    """Return the product of a matrix with a matrix or a vector."""
    (rows, inner), columns = left.shape, right.shape[1] if right.ndim == 2 else 1
    found = arb_mat(rows, inner, left.ravel().tolist()) * arb_mat(inner, columns, right.ravel().tolist())
    return np.array(found.mid().entries(), dtype=object).reshape(len(left), *right.shape[1:])


def spanning(rows: Doubles) -> list[int]:
    """Return the indices of rows that span them all."""
    from scipy.linalg import qr

    if not rows.size:
        return []
    r, order = qr(rows.T / np.maximum(np.linalg.norm(rows, axis=1).max(), 1e-300), mode="r", pivoting=True)
    return [int(i) for i, pivot in zip(order, np.diag(r)) if abs(pivot) > INDEPENDENT]


def values_at(expressions: Sequence[Expression], points: Long) -> Long:
    """Return a row of values for each point. A root of a negative number counts as 0, for a point just outside."""
    ones = np.full(len(points), arb(1), dtype=object)

    @cache
    def monomial(exponent: tuple[int, ...]) -> Long:
        i = next((i for i, k in enumerate(exponent) if k), None)
        if i is None:
            return ones
        half = (*exponent[:i], exponent[i] // 2, *exponent[i + 1 :])
        if exponent[i] > 8:
            return monomial(half) * monomial(tuple(exponent[i] - half[i] if j == i else 0 for j in range(len(half))))
        return monomial((*exponent[:i], exponent[i] - 1, *exponent[i + 1 :])) * points[:, i]

    def leaf(g: fmpq_mpoly) -> Long:
        terms = [monomial(tuple(map(int, k))) * arb(c) for k, c in g.terms()]
        return reduce(operator.add, terms) if terms else ones * 0

    def node(part: Call, arguments: list[Long]) -> Long:
        if part.is_constant():
            return ones * ball_of(part)
        if part.name in "+*/":
            return reduce({"+": operator.add, "*": operator.mul, "/": operator.truediv}[part.name], arguments)
        if part.name == "^" and not part.is_root:
            return by_squaring(arguments[0], int(part.exponent.p), operator.mul, ones)
        return np.array([_call_at(part, u.mid()) for u in arguments[0]], dtype=object)

    table = np.empty((len(points), len(expressions)), dtype=object)
    for j, column in enumerate(map(folded(leaf, node), expressions)):
        table[:, j] = column
    return table


def _call_at(part: Call, u: arb) -> arb:
    if function := part.elementary:
        return function.ball(u)
    if part.is_root:
        return u.root(int(part.exponent.q)) ** int(part.exponent.p) if u > 0 else arb(0)
    return abs(u) if part.name == "abs" else u.sgn()
