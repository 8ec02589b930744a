"""Expressions: trees of calls whose leaves are rational polynomials of one ring.

Building one combines polynomials, and simplifies nothing else: 0*log(x) stays, as it is undefined for x <= 0.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TypeAlias, TypeVar

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from certify.problem.budget import coefficient_bits, multiplication_time, paid_power, paid_product, spend
from certify.problem.functions import FUNCTIONS, Abbreviation, Elementary, WithOrder, elementary_named

# One step through a tree costs about this many nanoseconds.
NODE_COST = 5000

Value = TypeVar("Value")


@dataclass(frozen=True)
class Call:
    """One of FUNCTIONS or `rootof`; "+" or "*" of any number of arguments; "/"; or "^" with a rational >= 0.

    Build one with the functions of this module. A constant's leaves belong to the ring too.
    """

    name: str
    arguments: tuple[Expression, ...]
    ring: fmpq_mpoly_ctx

    def context(self) -> fmpq_mpoly_ctx:
        """Return the ring, as a polynomial does."""
        return self.ring

    def is_constant(self) -> bool:
        """Say whether no variable occurs, as a polynomial does."""
        return self._is_constant

    @cached_property
    def _is_constant(self) -> bool:
        return all(u.is_constant() for u in self.arguments)

    @property
    def exponent(self) -> fmpq:
        return rational_value(self.arguments[1]) or fmpq(0)

    @property
    def is_root(self) -> bool:
        """Whether this is a fractional power."""
        return self.name == "^" and self.exponent.q != 1

    @property
    def elementary(self) -> Elementary | None:
        """The record of the function, if that is an elementary one."""
        return elementary_named(self.name)

    @property
    def has_cusp(self) -> bool:
        """Whether the call has the value 0, but no series, where its argument is 0."""
        return self.is_root or (self.elementary is not None and self.elementary.has_cusp)

    @property
    def as_written(self) -> tuple[str, tuple[Expression, ...]]:
        """The name and the arguments in a text. An order comes first among those."""
        name, *order = self.name.split()
        return name, (*(self.ring.constant(int(n)) for n in order), *self.arguments)

    @cached_property
    def critical(self) -> tuple[Expression, ...]:
        """The expressions whose signs say where an expanded call is defined. It is analytic if all are positive.

        That is v for u/v, and u for `abs`, `sign` and what has a cusp. For another elementary function it is the
        distance of u from each end of its interval: u for log(u), and none for exp(u).
        """
        if self.name in ("/", "abs", "sign") or self.has_cusp:
            return (self.arguments[1 if self.name == "/" else 0],)
        if self.name in ("+", "*", "^", "pi", "rootof"):
            return ()
        if (function := self.elementary) is None:
            raise ValueError(f"{self.name} must be expanded first")
        u, number = self.arguments[0], self.ring.constant
        return tuple(multiply(number(side), subtract(u, number(end))) for side, end in function.ends)

    def __neg__(self) -> Expression:
        return multiply(self.ring.constant(-1), self)


Expression: TypeAlias = fmpq_mpoly | Call
Constants: TypeAlias = Sequence[Expression]


def rational_value(u: Expression) -> fmpq | None:
    """Return the rational that the expression is written as, if it is one."""
    return u.leading_coefficient() if isinstance(u, fmpq_mpoly) and u.is_constant() else None


def _gathered(name: str, operands: Sequence[Expression], polynomial: fmpq_mpoly, neutral: int) -> Expression:
    """Return the sum or the product of the calls among the operands, after the polynomial unless that is neutral."""
    calls = [u for u in operands if isinstance(u, Call)]
    parts: Sequence[Expression] = calls if polynomial == neutral and calls else [polynomial, *calls]
    return parts[0] if len(parts) == 1 else Call(name, tuple(parts), polynomial.context())


def add(*terms: Expression) -> Expression:
    """Return the sum of one or more terms."""
    total = terms[0].context().constant(0)
    for u in terms:
        if isinstance(u, fmpq_mpoly):
            spend(200 * (len(total) + len(u)))
            total = total + u
    return _gathered("+", terms, total, 0)


def subtract(u: Expression, v: Expression) -> Expression:
    return add(u, -v)


def multiply(*factors: Expression) -> Expression:
    """Return the product of one or more factors."""
    polynomials = [u for u in factors if isinstance(u, fmpq_mpoly)] or [factors[0].context().constant(1)]
    product = polynomials[0]
    for u in polynomials[1:]:
        product = paid_product(product, u)
    return _gathered("*", factors, product, 1)


def divide(u: Expression, v: Expression) -> Expression:
    if number := rational_value(v):
        return multiply(u, v.context().constant(1 / number))
    return Call("/", (u, v), u.context())


def power(u: Expression, exponent: fmpq | int) -> Expression:
    exponent, context = fmpq(exponent), u.context()
    if exponent < 0:
        return divide(context.constant(1), power(u, -exponent))
    if isinstance(u, fmpq_mpoly) and exponent.q == 1:
        return paid_power(u, int(exponent.p))
    return u if exponent == 1 else Call("^", (u, context.constant(exponent)), context)


def call(name: str, arguments: Sequence[Expression], context: fmpq_mpoly_ctx) -> Expression:
    """Return any function or operator at the arguments. An order must be a whole number >= 0."""
    if isinstance(FUNCTIONS.get(name), WithOrder):
        return Call(f"{name} {rational_value(arguments[0])}", (arguments[1],), context)
    match name:
        case "+":
            return add(*arguments)
        case "*":
            return multiply(*arguments)
        case "/":
            return divide(*arguments)
        case "^":
            return power(arguments[0], rational_value(arguments[1]) or 0)
        case "sqrt":
            return power(arguments[0], fmpq(1, 2))
    return Call(name, tuple(arguments), context)


@cache
def _parsed(formula: str) -> ast.expr:
    return ast.parse(formula.replace("^", "**"), mode="eval").body


def formula_at(formula: str, arguments: Sequence[Expression], context: fmpq_mpoly_ctx) -> Expression:
    """Return a formula of the table of functions, with the arguments in place of u and v. It is never a user's text."""

    def terms(node: ast.expr) -> list[Expression]:
        match node:
            case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
                return [*terms(left), built(right) if isinstance(sign, ast.Add) else -built(right)]
        return [built(node)]

    def built(node: ast.expr) -> Expression:
        match node:
            case ast.Name(name):
                return arguments["uv".index(name)]
            case ast.Constant(int(number)):
                return context.constant(number)
            case ast.UnaryOp(ast.USub(), operand):
                return -built(operand)
            case ast.BinOp(_, ast.Add() | ast.Sub(), _):
                return add(*terms(node))
            case ast.BinOp(left, operator, right):
                name = {ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}[type(operator)]
                return call(name, [built(left), built(right)], context)
            case ast.Call(ast.Name(name), operands):
                return call(name, list(map(built, operands)), context)
        raise ValueError(f"{formula} is not a formula")

    return built(_parsed(formula))


def folded(
    leaf: Callable[[fmpq_mpoly], Value], node: Callable[[Call, list[Value]], Value]
) -> Callable[[Expression], Value]:
    """Return the function that maps a polynomial g to leaf(g), and a call to node(call, the values of its arguments).

    It remembers its values, so a part that occurs twice, in one expression or in several, is computed once.
    """
    known: dict[int, tuple[Expression, Value]] = {}

    def value(u: Expression) -> Value:
        if id(u) not in known:
            spend(NODE_COST)
            known[id(u)] = u, leaf(u) if isinstance(u, fmpq_mpoly) else node(u, [value(v) for v in u.arguments])
        return known[id(u)][1]

    return value


def calls_in(u: Expression) -> Iterator[Call]:
    """Yield each call once, inner ones first."""
    found: list[Call] = []
    folded(lambda _: None, lambda part, _: found.append(part))(u)
    yield from found


def is_polynomial(u: Expression) -> bool:
    """Say whether the variables occur only in sums, products, whole powers and numerators."""
    varying = [part for part in calls_in(u) if not part.is_constant()]
    has_only_operators = all(part.name in "+*/^" and not part.is_root for part in varying)
    return has_only_operators and all(part.arguments[1].is_constant() for part in varying if part.name == "/")


def is_algebraic(u: Expression) -> bool:
    """Say whether no elementary function and no pi occurs."""
    return not any(part.elementary or part.name == "pi" for part in calls_in(expanded(u)))


def polynomial_at(polynomial: fmpq_mpoly, values: Sequence[Expression], context: fmpq_mpoly_ctx) -> Expression:
    """Return the polynomial with each variable replaced by its value, which is an expression of the given ring."""
    numbers = [number for u in values if (number := rational_value(u)) is not None]
    if len(numbers) == polynomial.context().nvars():
        bits = sum(max(0, int(k)) * x.height_bits() for k, x in zip(polynomial.degrees(), numbers) if x != 0)
        bits += coefficient_bits(polynomial)
        spend(NODE_COST + len(polynomial) * multiplication_time(bits, bits // 4), 1, bits)
        return context.constant(polynomial(*numbers))
    raised = cache(lambda i, k: power(values[i], k))
    terms = (
        multiply(context.constant(c), *(raised(i, int(k)) for i, k in enumerate(exponent) if k))
        for exponent, c in polynomial.terms()
    )
    return add(context.constant(0), *terms)


def substituted(u: Expression, values: Sequence[Expression], context: fmpq_mpoly_ctx) -> Expression:
    """Return u with each variable replaced by its value, which is an expression of the given ring."""
    return folded(lambda g: polynomial_at(g, values, context), lambda part, args: call(part.name, args, context))(u)


def in_ring(u: Expression, context: fmpq_mpoly_ctx) -> Expression:
    """Return the expression in another ring, which has all the variables that it uses."""
    return folded(lambda g: g.project_to_context(context), lambda part, args: call(part.name, args, context))(u)


def flattened(u: Expression) -> Expression:
    """Return the expression with no sum right inside a sum, nor a product inside a product, as its text reads back."""

    def node(part: Call, arguments: list[Expression]) -> Expression:
        merges = [part.name in ("+", "*") and isinstance(v, Call) and v.name == part.name for v in arguments]
        parts = (v.arguments if merge and isinstance(v, Call) else (v,) for v, merge in zip(arguments, merges))
        return call(part.name, [v for each in parts for v in each], part.ring)

    return folded(lambda g: g, node)(u)


def expanded(u: Expression) -> Expression:
    """Return the expression with each abbreviation written out, as tan(x) is by sin(x)/cos(x)."""

    def node(part: Call, arguments: list[Expression]) -> Expression:
        if isinstance(function := FUNCTIONS.get(part.name), Abbreviation):
            return formula_at(function.means, arguments, part.ring)
        unchanged = all(new is old for new, old in zip(arguments, part.arguments))
        return part if unchanged else call(part.name, arguments, part.ring)

    return folded(lambda g: g, node)(u)
