"""Derivatives of expanded expressions. The expression for u' is undefined wherever u has no derivative."""

from collections.abc import Sequence

from flint import fmpq_mpoly

from certify.problem.expression import Call, Expression, add, divide, folded, formula_at, multiply, power, subtract


def derivative(u: Expression, variable: int) -> Expression:
    """Return 0 * u + u'. The first part keeps it undefined wherever u is: the rules alone would give |x|'' = 0."""
    zero = u.context().constant(0)
    return add(multiply(zero, u), folded(lambda g: g.derivative(variable), _chain_rule)(u))


def derivative_of_orders(u: Expression, orders: Sequence[int]) -> Expression:
    """Return the derivative that has one order for each variable."""
    for variable, order in enumerate(orders):
        for _ in range(order):
            u = derivative(u, variable)
    return u


def _chain_rule(part: Call, slopes: list[Expression]) -> Expression:
    zero, arguments = part.ring.constant(0), part.arguments
    if part.name == "/" and not arguments[1].is_constant():
        # As one quotient, so that the derivative is filled in wherever the quotient is.
        return divide(subtract(slopes[0], multiply(part, slopes[1])), arguments[1])
    varying = [(i, slope) for i, slope in enumerate(slopes) if not (isinstance(slope, fmpq_mpoly) and slope.is_zero())]
    return add(zero, *(multiply(slope, _partial(part, i, arguments[i])) for i, slope in varying))


def _partial(part: Call, i: int, u: Expression) -> Expression:
    """Return the derivative of the call by its argument number i, which is u."""
    context = part.ring
    one = context.constant(1)
    match part.name:
        case "+":
            return one
        case "*":
            return multiply(one, *part.arguments[:i], *part.arguments[i + 1 :])
        case "/":
            return divide(one, part.arguments[1])
        case "^":
            return multiply(part.arguments[1], power(u, part.exponent - 1) if part.exponent else one)
        case "abs":
            return Call("sign", (u,), context)
        case "sign":
            return context.constant(0)
    if function := part.elementary:
        slope = formula_at(function.derivative, [u], context)
        return part if slope == part else slope  # A part that is shared is evaluated once.
    raise ValueError(f"{part.name} must be expanded before it is differentiated")
