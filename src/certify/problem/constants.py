"""Constants, such as sqrt(2) - pi(): their exact signs, and the values and series of expressions at them."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate
from typing import cast

from flint import acb, arb, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from certify.errors import Rejected
from certify.problem import expression
from certify.problem.balls import Unclear, ball_sign, enclose
from certify.problem.budget import doubling_precisions, paid_factors, within
from certify.problem.expression import Call, Expression, call, folded, formula_at, multiply, polynomial_at
from certify.problem.identities import Identities
from certify.problem.taylor import Coefficients, elementary_series, operator_series, quotient_series

FIRST_PRECISION, MAX_PRECISION = 128, 2**16
# The most terms that are taken off a series to fill in 0/0.
MAX_ORDER = 32


class Undefined(Rejected):
    """An expression has no value at a point."""


def sign(number: Expression) -> int:
    """Return the sign of a constant: 1, 0 or -1. Raise Undefined if it has no value, or Rejected at the limit."""
    if (rational := expression.rational_value(number)) is not None:
        return (rational > 0) - (rational < 0)
    if found := _ball_sign(number, FIRST_PRECISION):
        return found
    number = value_at(number, ())
    symbols = sum(part.name not in "+*/^" or part.is_root for part in expression.calls_in(number))
    if Identities((), lambda _: 1, symbols + 1).vanishes(number):
        return 0
    signs = (_ball_sign(number, precision) for precision in doubling_precisions(2 * FIRST_PRECISION, MAX_PRECISION))
    return next(found for found in signs if found)


def _ball_sign(number: Expression, precision: int) -> int:
    with ctx.workprec(precision), suppress(Unclear):
        return ball_sign(enclose(number))
    return 0


def compare(a: Expression, b: Expression) -> int:
    """Return the sign of a - b."""
    return 0 if a is b else sign(expression.subtract(a, b))


def ball_of(number: Expression) -> arb:
    """Return a ball around a constant, computed at the working precision or, if it must be, a higher one."""
    with suppress(Unclear):
        return enclose(number)
    number, precision = value_at(number, ()), ctx.prec
    while True:
        with ctx.workprec(precision), suppress(Unclear):
            return enclose(number)
        within(precision := 2 * precision, 2 * MAX_PRECISION, "bits of precision")


def value_at(u: Expression, point: Sequence[Expression]) -> Expression:
    """Return the value at a point of constants, or raise Undefined. A constant needs no point.

    The result has no `abs` or `sign`, no root of 0, and no call that is undefined. In one variable 0/0 is filled in.
    """
    context = u.context()

    def node(part: Call, arguments: list[Expression]) -> Expression:
        if part.name == "/" and sign(arguments[1]) == 0:
            if len(point) != 1 or part.arguments[1].is_constant():
                raise Undefined("a division by 0")
            return series_at(part, point[0], 1)[0]
        return _call_at(part, arguments)

    values = [value_at(x, ()) for x in point]
    return folded(lambda g: g if g.is_constant() else polynomial_at(g, values, context), node)(u)


def _call_at(part: Call, values: Sequence[Expression], analytic: bool = False) -> Expression:
    """Return a call at these values, where no denominator is 0. With `analytic`, abs(0) and sqrt(0) are undefined."""
    is_unchanged = all(new is old for new, old in zip(values, part.arguments))  # Then what shares it still does.
    if part.name == "rootof":
        return _valid_root(part if is_unchanged else Call("rootof", tuple(values), part.ring))
    if function := part.elementary:
        if function.has_cusp and sign(values[0]) == 0:
            if analytic:
                raise Undefined("a division by 0")
            return part.ring.constant(0)
        for side, end in function.ends:
            if (found := side * compare(values[0], part.ring.constant(end))) <= 0:
                raise Undefined(function.refusal(side, end, is_at_end=found == 0))
    elif part.critical and part.name != "/":  # `abs`, `sign` or a fractional power
        if (found := sign(values[0])) < 0 and part.is_root:
            raise Undefined("a root of a negative number")
        if found == 0 and (analytic or part.name == "sign"):
            raise Undefined("the sign of 0" if part.name == "sign" else "a division by 0")
        if part.name == "sign" or found == 0:
            return part.ring.constant(found)
        if part.name == "abs":
            return multiply(part.ring.constant(found), values[0])
    return part if is_unchanged else call(part.name, values, part.ring)


def series_at(u: Expression, x: Expression, count: int) -> Coefficients:
    """Return the first Taylor coefficients at x, as `value_at` writes values. Raise Undefined unless u is analytic."""
    x, lost = value_at(x, ()), 0
    while len(found := _series(u, x, count + lost)) < count:
        if lost >= MAX_ORDER:
            raise Undefined("a division by 0")
        lost = 2 * lost or 1
    return found[:count]


def _series(u: Expression, x: Expression, length: int) -> Coefficients:
    """Return so many coefficients, less those that filling in 0/0 takes off. There may be none left."""
    context = u.context()

    def leaf(g: fmpq_mpoly) -> Coefficients:
        slopes = accumulate(range(1, length), lambda h, k: h.derivative(0) / k, initial=g)
        return [polynomial_at(h, [x], context) for h in slopes]

    def node(part: Call, arguments: list[Coefficients]) -> Coefficients:
        if part.is_constant():
            return [value_at(part, ()), *[context.constant(0)] * (length - 1)]
        if not all(arguments):
            return []
        if part.name == "/":
            return _filled(*arguments)
        first = arguments[0]
        value = _call_at(part, [series[0] for series in arguments], analytic=True)
        if part.name == "abs":
            return first if sign(first[0]) > 0 else [-c for c in first]
        if part.name == "sign":
            return [value, *[context.constant(0)] * (len(first) - 1)]
        if function := part.elementary:
            return elementary_series(function, first, lambda text: series_of(formula_at(text, part.arguments, context)))
        return operator_series(part, arguments, value)

    series_of = folded(leaf, node)
    return series_of(u)


def _filled(u: Coefficients, v: Coefficients) -> Coefficients:
    """Return the series of u / v, after the leading zeros of v are taken off both."""
    for k, (top, bottom) in enumerate(zip(u, v)):
        if sign(bottom):
            return quotient_series(u[k:], v[k:])
        if sign(top):
            raise Undefined("a division by 0")
    return []


def _valid_root(root: Call) -> Call:
    """Return a `rootof` once a ball around it shows that it is defined."""
    precisions = doubling_precisions(FIRST_PRECISION, MAX_PRECISION)
    while True:
        with ctx.workprec(next(precisions)), suppress(Unclear):
            enclose(root)
            return root


def root_balls(polynomial: fmpq_poly | fmpz_poly) -> list[acb]:
    """Return a ball around each distinct root. Those of the real ones have no imaginary part."""
    roots = cast(list[tuple[acb, int]], fmpq_poly(polynomial).numer().complex_roots())  # The stub omits multiplicities.
    return [z for z, _ in roots]


def real_root_balls(polynomial: fmpq_poly) -> list[arb]:
    """Return disjoint balls around the real roots, from left to right, at the working precision."""
    return sorted((z.real for z in root_balls(polynomial) if z.imag.is_zero()), key=lambda x: x.mid().fmpq())


def real_roots(polynomial: fmpq_poly, context: fmpq_mpoly_ctx) -> list[Expression]:
    """Return the distinct real roots as constants of the ring, in no special order."""
    found: list[Expression] = []
    for factor, _ in paid_factors(polynomial):
        lower = [context.constant(c) for c in (factor / factor.leading_coefficient()).coeffs()[:-1]]
        found += [-lower[0]] if len(lower) == 1 else _irrational_roots(factor, lower, context)
    return found


def _irrational_roots(factor: fmpq_poly, lower: list[fmpq_mpoly], context: fmpq_mpoly_ctx) -> list[Expression]:
    """Each interval holds the root that FLINT isolated, and `enclose` shows that it holds no other."""
    precisions = doubling_precisions(FIRST_PRECISION, MAX_PRECISION)
    while True:
        with ctx.workprec(precision := next(precisions)), suppress(Unclear):
            grid, roots = fmpq(1, 2 ** (precision // 2)), list[Expression]()
            for z in real_root_balls(factor):
                ends = (z.lower().fmpq() / grid).floor() - 1, (z.upper().fmpq() / grid).ceil() + 1
                roots.append(Call("rootof", (*(context.constant(end * grid) for end in ends), *lower), context))
            for root in roots:
                enclose(root)
            return roots


def root_between(polynomial: fmpq_poly, a: fmpq, b: fmpq, context: fmpq_mpoly_ctx) -> Expression:
    """Return the one real root that the polynomial is known to have between a and b."""
    low, high = context.constant(a), context.constant(b)
    return next(x for x in real_roots(polynomial, context) if compare(low, x) <= 0 <= compare(high, x))
