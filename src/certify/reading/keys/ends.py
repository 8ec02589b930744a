"""The limits of u^r log(u) and u^u where u is 0, in one variable.

A certificate states them by xlogx(u), which is u log(u) for u > 0 and 0 at 0. So x^2 log(x) becomes x xlogx(x), and x^x
becomes exp(xlogx(x)). An expression whose u is not found to be 0 on the domain stays as it was typed.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from flint import fmpq, fmpq_mpoly

from certify.algebra.polynomials import factors_of
from certify.errors import Rejected
from certify.problem.constants import compare, real_roots, sign, value_at
from certify.problem.expression import (
    Call,
    Expression,
    add,
    call,
    calls_in,
    divide,
    expanded,
    flattened,
    folded,
    multiply,
    power,
)
from certify.problem.intervals import segments, univariate
from certify.problem.products import exact_product
from certify.problem.statement import LinearForm, Problem

Form = TypeVar("Form", bound=LinearForm)


def with_limits(problem: Problem) -> Problem:
    """Return the problem with the limits in each of its functions."""

    def each(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(each, value))
        return limits_in(value, problem) if isinstance(value, Call) else value

    def in_form(form: Form) -> Form:
        terms = tuple(replace(term, factor=each(term.factor)) for term in form.terms)
        return replace(form, terms=terms, rest=each(form.rest))

    problem = replace(problem, f=each(problem.f), weight=each(problem.weight), basis=each(problem.basis))
    conditions, errors = tuple(map(in_form, problem.conditions)), tuple(map(in_form, problem.errors))
    return replace(problem, conditions=conditions, errors=errors)


def limits_in(u: Expression, problem: Problem) -> Expression:
    """Return the expression with the same values wherever it has one, and with those limits too."""
    context = u.context()
    if context.nvars() > 1:
        return u

    def node(part: Call, arguments: list[Expression]) -> Expression:
        if part.name == "*" and (found := _with_limit(arguments, problem)) is not None:
            return found
        if part.name == "pow":
            factors = [*factors_of(arguments[1]), Call("log", (arguments[0],), context)]
            if (found := _with_limit(factors, problem)) is not None:
                return Call("exp", (found,), context)
        is_unchanged = all(new is old for new, old in zip(arguments, part.arguments))
        return part if is_unchanged else call(part.name, arguments, context)

    return u if (found := folded(lambda g: g, node)(u)) is u else flattened(found)


def _with_limit(factors: Sequence[Expression], problem: Problem) -> Expression | None:
    """Return the product with xlogx in place of each logarithm that needs it and has a partner, if there is one."""
    for i, factor in enumerate(factors):
        if (logarithm := _as_logarithm(factor)) is None or not _has_zero(logarithm[0], problem):
            continue
        (u, divisor), others = logarithm, [*factors[:i], *factors[i + 1 :]]
        for j, other in enumerate(others):
            if (pair := _times_logarithm(other, u)) is not None:
                product = factors_of(flattened(multiply(*others[:j], divide(pair, divisor), *others[j + 1 :])))
                return multiply(*product) if (further := _with_limit(product, problem)) is None else further
    return None


def _as_logarithm(factor: Expression) -> tuple[Expression, Expression] | None:
    """Return u and a constant c if the factor is log(u)/c."""
    context = factor.context()
    match factor:
        case Call("log", (u,)):
            return u, context.constant(1)
        case Call("log1p", (u,)):
            return flattened(add(context.constant(1), u)), context.constant(1)
        case Call("log2", (u,)):
            return u, Call("log", (context.constant(2),), context)
        case Call("/", (Call("log", (u,)), c)) if c.is_constant():
            return u, c
    return None


def _times_logarithm(factor: Expression, u: Expression) -> Expression | None:
    """Return factor * log(u) by xlogx, if the factor is a power or a polynomial multiple of u. It needs u >= 0."""
    context = u.context()
    if isinstance(factor, fmpq_mpoly) and isinstance(u, fmpq_mpoly):
        return multiply(factor // u, Call("xlogx", (u,), context)) if factor != 0 == factor % u else None
    match factor, u:  # x^2 is |x|^2.
        case fmpq_mpoly() as h, Call("abs", (fmpq_mpoly() as g,)) if h % exact_product(g, g) == 0:
            return multiply(h // exact_product(g, g), u, Call("xlogx", (u,), context))
    base, r = (factor.arguments[0], factor.exponent) if isinstance(factor, Call) and factor.name == "^" else (factor, 1)
    if base != u or r == 0:
        return None
    if r < 1:
        return multiply(context.constant(1 / fmpq(r)), Call("xlogx", (factor,), context))
    return multiply(*[power(u, r - 1)] * (r > 1), Call("xlogx", (u,), context))


def _has_zero(u: Expression, problem: Problem) -> bool:
    """Say whether u is 0 at an end of the domain, or at a root there of a polynomial inside u, as abs(x) is."""
    with suppress(Rejected):
        for x in () if u.is_constant() else _suspects(u, problem):
            with suppress(Rejected):
                if sign(value_at(expanded(u), [x])) == 0:
                    return True
    return False


def _suspects(u: Expression, problem: Problem) -> Iterator[Expression]:
    parts = (u, *(v for part in calls_in(u) for v in part.arguments))
    polynomials = [g for g in parts if isinstance(g, fmpq_mpoly) and not g.is_constant()]
    xs = [row[0] for row in problem.data.rows] if problem.data else []
    for a, b in [map(u.context().constant, (min(xs), max(xs)))] if xs else segments(problem.domain):
        yield from (a, b)
        roots = (x for g in polynomials for x in real_roots(univariate(g), u.context()))
        yield from (x for x in roots if compare(a, x) < 0 < compare(b, x))
