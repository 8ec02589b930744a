"""Expressions: the grammar, and the functions that are short for others."""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial
from itertools import accumulate, count
from typing import Any

from standalone.all_versions.text import read_rational
from standalone.all_versions.values import integer, typed
from standalone.expressions.derivatives import prime
from standalone.expressions.nodes import PI, UNITY, VARIABLE, Expression, gather, node
from standalone.expressions.places import sign_at
from standalone.expressions.table import Function
from standalone.functions.elementary import ATAN, COS, EXP, LOG, SIN
from standalone.parts import PARTS, included
from standalone.rejection import limit, require
from standalone.version2.halving import bisect

TOKEN = re.compile(r"[0-9]+(?:\.[0-9]+)?|[A-Za-z_][A-Za-z0-9_]*|[^ ]")
HALVING = Fraction(1, 2)
FORMS: dict[str, Callable[..., Expression]] = {  # all that is written as a call, but for rootof and the table
    "abs": partial(node, "abs"),
    "sign": partial(node, "sign"),
    "pi": lambda: PI,
    "sqrt": lambda u: u**HALVING,
    "max": lambda u, v: (u + v + node("abs", u - v)) / 2,
    "min": lambda u, v: (u + v - node("abs", u - v)) / 2,
    "pow": lambda u, v: EXP(v * LOG(u)),
    "tan": lambda u: SIN(u) / COS(u),
    "expm1": lambda u: EXP(u) - 1,
    "log1p": lambda u: LOG(u + 1),
    "log2": lambda u: LOG(u) / LOG(Expression.of(2)),
    "tanh": lambda u: -(Expression.of(2) / (EXP(u * 2) + 1)) + 1,
    "sinh": lambda u: (EXP(u) - EXP(-u)) / 2,
    "cosh": lambda u: (EXP(u) + EXP(-u)) / 2,
    "asin": lambda u: ATAN(u / ((-u + 1) ** HALVING * (u + 1) ** HALVING + 1)) * 2,
    "acos": lambda u: ATAN((-u + 1) ** HALVING / (Expression.of(2) ** HALVING + (u + 1) ** HALVING)) * 4,
    "acosh": lambda u: LOG(u + (u - 1) ** HALVING * (u + 1) ** HALVING),
    "atanh": lambda u: (LOG(u + 1) - LOG(-u + 1)) / 2,
    "sigmoid": lambda u: UNITY / (EXP(-u) + 1),
    "gamma": lambda u: UNITY / included("the function rgamma")(0)(u),
}
ARGUMENTS = {"pi": 0, "max": 2, "min": 2, "pow": 2}  # the others take one, after any order


class Parser:
    """The grammar, with one method for each rule."""

    def __init__(self, text: Any, names: dict[str, Expression]) -> None:
        self.tokens, self.names = ["", *reversed(TOKEN.findall(typed(text, str)))], names
        limit(max(accumulate((t == "(") - (t == ")") for t in reversed(self.tokens))), 50, "brackets open at once")
        self.expression = self.sum()
        self.expect("")

    def take(self, *tokens: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in tokens else ""

    def expect(self, token: str) -> None:
        require((found := self.tokens.pop()) == token, f"an expression has {found[:40]!a} in place of {token!a}")

    def sum(self) -> Expression:
        terms = [-self.product() if self.take("-") else self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.product() if sign == "+" else -self.product())
        return gather("+", terms)

    def product(self) -> Expression:
        factors = [self.power()]
        while sign := self.take("*", "/"):
            if sign == "*":
                factors.append(self.power())
            else:
                factors = [gather("*", factors) / self.power()]
        return gather("*", factors)

    def power(self) -> Expression:
        base = self.primary()
        if not self.take("^"):
            return base
        if not self.take("("):
            return base ** self.digits(4000)
        sign, numerator = -1 if self.take("-") else 1, self.digits()
        denominator = self.digits() if self.take("/") else 1
        require(denominator, "an exponent has the denominator 0")
        self.expect(")")
        return base ** Fraction(sign * numerator, denominator)

    def digits(self, most: int = 1000) -> int:
        require(re.fullmatch("[0-9]+", token := self.tokens.pop()), "an exponent is not written in digits")
        limit(n := integer(token), most, "on an exponent")
        return n

    def primary(self) -> Expression:
        require(token := self.tokens.pop(), "an expression ends too soon")
        if token == "(":
            inner = self.sum()
            self.expect(")")
            return inner
        if token[0].isdigit():
            return Expression.of(read_rational(token))
        if not self.take("("):
            require(token in self.names, f"{token[:40]!a} is not a name that is allowed there")
            return self.names[token]
        arguments = [] if self.tokens[-1] == ")" else [self.sum()]
        while self.take(","):
            arguments.append(self.sum())
        self.expect(")")
        if token == "rootof":
            return read_rootof(arguments)
        f: Any = FORMS.get(token) or (f"the function {token}" in PARTS and included(f"the function {token}"))
        has_order = token not in FORMS and not isinstance(f, Function)
        known = f and len(arguments) == ARGUMENTS.get(token, 1 + has_order)
        require(known, f"{token[:40]!a} is not a function of {len(arguments)} arguments")
        if not has_order:
            return f(*arguments)
        order, u = arguments
        require(order.op == "number" and order.value in range(201), f"the order of {token} is not one of 0, ..., 200")
        return f(int(order.value))(u)


def read_rootof(arguments: list[Expression]) -> Expression:
    require(len(arguments) > 2 and all(u.constant for u in arguments), "rootof needs three or more constants")
    limit(len(arguments) - 2, 256, "on the degree of a root")
    a, b, *lower = arguments
    require(a.op == b.op == "number" and a.value < b.value, "the ends of a rootof are not rationals a < b")
    return checked_root(node("rootof", *lower, value=(a.value, b.value)))


@lru_cache(maxsize=2**12)
def checked_root(root: Expression) -> Expression:
    """Return a rootof, once q(a) q(b) < 0 and q' has no zero in [a, b]."""
    q, (a, b) = Expression.dot([*root.parts, UNITY], (VARIABLE**k for k in count())), map(Expression.of, root.value)
    left, right = (sign_at(q, {"t": end}) for end in (a, b))
    require(left * right < 0, "the polynomial of a rootof does not change sign")
    bisect([node("sign", prime(q, VARIABLE)) * right], "t", [a, b], 1, 64)  # defined only if q' has no zero
    return root
