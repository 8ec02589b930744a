"""The constants that a certificate writes: for real algebraic numbers, and rounded to rationals."""

from collections.abc import Sequence

from flint import ctx, fmpq, fmpq_poly

from certify.algebra.decimals import decimal_below, nearest
from certify.problem.constants import ball_of
from certify.problem.expression import Call, Expression, add, multiply, power, rational_value


def polynomial_in(polynomial: fmpq_poly, number: Expression) -> Expression:
    """Return the polynomial at a constant."""
    context = number.context()
    terms = (multiply(context.constant(c), power(number, k)) for k, c in enumerate(polynomial.coeffs()) if k and c)
    return add(context.constant(polynomial[0]), *terms)


def root_near(lower: Sequence[Expression], x: fmpq, radius: fmpq) -> Expression:
    """Return the root near x of the monic polynomial with these lower coefficients. No other is within the radius."""
    if len(lower) == 1:
        return -lower[0]
    context, grid = lower[0].context(), decimal_below(radius)
    middle = round(x / grid) * grid
    return Call("rootof", (context.constant(middle - grid), context.constant(middle + grid), *lower), context)


def rational_near(number: Expression, grid: fmpq) -> fmpq:
    """Return the constant itself if it is written as a rational, and else its nearest multiple of the grid."""
    if (value := rational_value(number)) is not None:
        return value
    precision = 64 + grid.height_bits()
    while True:
        with ctx.workprec(precision := 2 * precision):
            if (ball := ball_of(number)).rad() < grid / 1000:
                return nearest(ball.mid().fmpq(), grid)
