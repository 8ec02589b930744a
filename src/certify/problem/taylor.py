"""The recurrences for Taylor coefficients, on exact constants. A series is the list of its first coefficients."""

from collections.abc import Callable, Sequence
from functools import cache, reduce
from itertools import chain

from flint import fmpq, fmpq_mpoly_ctx

from certify.problem.expression import (
    Call,
    Expression,
    add,
    divide,
    folded,
    formula_at,
    multiply,
    rational_value,
    subtract,
)
from certify.problem.functions import Elementary, elementary_named
from certify.problem.products import by_squaring

Coefficients = list[Expression]


def _times(number: fmpq | int, u: Expression) -> Expression:
    return multiply(u.context().constant(number), u)


def _convolved(u: Sequence[Expression], v: Sequence[Expression], k: int) -> Expression:
    """Return the sum of u[k - j] v[j], over the j <= k that v has."""
    pairs = ((u[k - j], c) for j, c in enumerate(v[: k + 1]))
    products = (multiply(a, b) for a, b in pairs if rational_value(a) != 0 and rational_value(b) != 0)
    return add(u[0].context().constant(0), *products)


def _product(u: Coefficients, v: Coefficients) -> Coefficients:
    return [_convolved(u, v, k) for k in range(min(len(u), len(v)))]


def quotient_series(u: Coefficients, v: Coefficients) -> Coefficients:
    """Return u / v, for a v that does not start with 0."""
    found: Coefficients = []
    for k in range(min(len(u), len(v))):
        found.append(divide(subtract(u[k], _convolved(v, found, k)), v[0]))
    return found


def _slope(u: Coefficients) -> Coefficients:
    return [_times(k, c) for k, c in enumerate(u) if k]


def operator_series(part: Call, arguments: Sequence[Coefficients], value: Expression) -> Coefficients:
    """Return the series of a sum, a product or a power that has this value and is analytic."""
    u = arguments[0]
    match part.name:
        case "+":
            return [add(*column) for column in zip(*arguments)]
        case "*":
            return reduce(_product, arguments)
        case "^" if not part.is_root:
            one: Coefficients = [part.ring.constant(int(k == 0)) for k in range(len(u))]
            return by_squaring(u, int(part.exponent.p), _product, one)
        case "^":  # y = u^r has y' = (r u'/u) y.
            found, rate = [value], [_times(part.exponent, c) for c in quotient_series(_slope(u), u)]
            for k in range(len(rate)):
                found.append(_times(fmpq(1, k + 1), _convolved(rate, found, k)))
            return found
    raise ValueError(f"{part.name} must be expanded before its series is taken")


@cache
def _linear_derivative(name: str) -> dict[str, fmpq] | None:
    """Return the factor of each G if F' is a sum of multiples of calls G(u), as {"sin": -1} for cos."""
    function, line = elementary_named(name), fmpq_mpoly_ctx.get(("u",))
    assert function

    def node(part: Call, parts: list[dict[str, fmpq] | None]) -> dict[str, fmpq] | None:
        factor, known = rational_value(part.arguments[0]) if parts else None, [each for each in parts if each]
        if part.elementary and part.arguments[0] == line.gen(0):
            return {part.name: fmpq(1)}
        if part.name == "*" and factor and len(parts) == 2 and known:
            return {other: factor * c for other, c in known[0].items()}
        if part.name == "+" and len(known) == len(parts):
            return {other: sum((each[other] for each in known if other in each), fmpq(0)) for other in chain(*known)}
        return None

    return folded(lambda _: None, node)(formula_at(function.derivative, line.gens(), line))


def elementary_series(function: Elementary, u: Coefficients, series_of: Callable[[str], Coefficients]) -> Coefficients:
    """Return the series of y = F(u), from y' = u' F'(u). `series_of` gives that of a formula at u.

    If each derivative is a sum of multiples of calls at u, as for sin and cos, their series grow together.
    """
    rate, context = _slope(u), u[0].context()

    @cache
    def term(name: str, k: int) -> Expression:
        if k == 0:
            return Call(name, (u[0],), context)
        derivative = _linear_derivative(name)
        assert derivative
        sums = ((c, _convolved(rate, [term(other, j) for j in range(k)], k - 1)) for other, c in derivative.items())
        return add(*(_times(c / k, total) for c, total in sums))

    if _linear_derivative(function.name):
        return [term(function.name, k) for k in range(len(u))]
    slope = _product(rate, series_of(function.derivative)) if rate else []
    return [term(function.name, 0), *(_times(fmpq(1, k), c) for k, c in enumerate(slope, 1))]
