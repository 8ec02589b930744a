"""The recurrences for Taylor coefficients, on exact constants. A series is the list of its first coefficients."""

from collections.abc import Callable, Sequence
from functools import reduce

from flint import fmpq

from certify.problem.expression import Call, Expression, add, divide, multiply, rational_value, subtract
from certify.problem.functions import FUNCTIONS, Elementary, NamedFunction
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


def _signed_call(function: NamedFunction | None) -> tuple[int, str]:
    """Return (s, G) if the derivative is s G(u), as (-1, "sin") for cos. Otherwise G is the name of no function."""
    formula = function.derivative if isinstance(function, Elementary) else ""
    return -1 if formula.startswith("-") else 1, formula.removeprefix("-").removesuffix("(u)")


def elementary_series(function: Elementary, u: Coefficients, series_of: Callable[[str], Coefficients]) -> Coefficients:
    """Return the series of y = F(u), from y' = u' F'(u). `series_of` gives that of a formula at u.

    If F' = +-G and G' = +-F, as for sin and cos or for exp alone, the two series grow together, term by term.
    """
    rate, (_, partner) = _slope(u), _signed_call(function)
    derivatives = {name: _signed_call(FUNCTIONS.get(name)) for name in (function.name, partner)}
    found: dict[str, Coefficients] = {name: [Call(name, (u[0],), u[0].context())] for name in derivatives}
    if derivatives[partner][1] != function.name:
        slope = _product(rate, series_of(function.derivative)) if rate else []
        return [*found[function.name], *(_times(fmpq(1, k), c) for k, c in enumerate(slope, 1))]
    for k in range(len(rate)):
        for name, (side, other) in derivatives.items():
            found[name].append(_times(fmpq(side, k + 1), _convolved(rate, found[other], k)))
    return found[function.name]
