"""Derivatives of expressions."""

from collections.abc import Sequence
from functools import lru_cache

from standalone.expressions.nodes import Expression, gather, node
from standalone.expressions.table import function_of


@lru_cache(maxsize=2**18)
def prime(e: Expression, x: Expression) -> Expression:
    """Return e' by the usual rules."""
    if x.value not in e.names or e.op in ("variable", "sign"):
        return Expression.of(e.op == "variable" and e.value == x.value)
    if e.op == "+":
        return gather("+", (prime(u, x) for u in e.parts))
    if e.op == "*":
        varying = [(i, u) for i, u in enumerate(e.parts) if x.value in u.names]
        return gather("+", (gather("*", (*e.parts[:i], prime(u, x), *e.parts[i + 1 :])) for i, u in varying))
    u, v = e.parts[0], e.parts[-1]
    if e.op == "/":
        return prime(u, x) / v if v.constant else (prime(u, x) * v - u * prime(v, x)) / v**2
    if e.op == "^":
        return u ** (e.value - 1) * e.value * prime(u, x)
    return (node("sign", u) if e.op == "abs" else function_of(e).derivative(u)) * prime(u, x)


def derivative(e: Expression, variables: Sequence[Expression], orders: Sequence[int]) -> Expression:
    """Differentiate so many times by each variable. Each step gives 0*e + e', which is undefined wherever e is."""
    for x, order in zip(variables, orders):
        for _ in range(order):
            e = e * 0 + prime(e, x)
    return e
