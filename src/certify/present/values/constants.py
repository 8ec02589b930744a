"""The exact constants of a theorem, of both kinds: expressions such as exp(1)/2, and numbers of a number field."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import cast

from flint import ctx, fmpq_mpoly

from certify.present.values.decimals import GUARD_DIGITS, fraction, rational, rounded
from certify.present.values.reals import Embedding
from certify.problem.constants import ball_of, sign
from certify.problem.expression import Call, Expression, call, expanded, folded, rational_value, substituted

# A constant is evaluated with at most this many bits to spare, as a zero that no algebra shows would take them all.
MOST_CANCELLED_BITS = 2**14


@dataclass(frozen=True)
class FieldNumber:
    """A polynomial in the generator and the parameter, with the real values that the embedding gives to those."""

    number: fmpq_mpoly
    embedding: Embedding


Constant = Expression | FieldNumber


def constant_value(number: Constant, digits: int) -> Fraction:
    """Return the constant itself if it is written as a rational, else a decimal of that many digits.

    An expression that cancels past MOST_CANCELLED_BITS comes out as 0. No claim rests on that.
    """
    if isinstance(number, FieldNumber):
        return number.embedding.approximate(number.number, digits)
    if (found := rational_value(number)) is not None:
        return fraction(found)
    needed, spare, number = 4 * (digits + GUARD_DIGITS), 64, expanded(number)
    while spare <= MOST_CANCELLED_BITS:
        with ctx.workprec(needed + spare):
            ball = ball_of(number)
        if ball.rel_accuracy_bits() >= needed:
            return Fraction(rounded(fraction(ball.mid().fmpq()), digits))
        spare *= 4
    return Fraction(0)


def point_value(point: Sequence[Constant], digits: int) -> tuple[Fraction, ...]:
    """Return the `constant_value` of each coordinate."""
    return tuple(constant_value(x, digits) for x in point)


def sign_at(g: Expression, point: Sequence[Constant]) -> int:
    """Return the exact sign of an expanded polynomial at the point, or raise Rejected if that cannot be decided.

    The coordinates are all expressions, or all numbers of one embedding. In the second case g is rational.
    """
    if isinstance(first := point[0], FieldNumber):
        assert isinstance(g, fmpq_mpoly)
        coordinates = [x.number for x in cast(Sequence[FieldNumber], point)]
        return first.embedding.sign(g.compose(*coordinates, ctx=first.number.context()))
    return sign(substituted(g, list(map(expanded, cast(Sequence[Expression], point))), first.context()))


def rationalised(u: Expression, digits: int) -> Expression:
    """Return the expression with its irrational constants rounded. A polynomial becomes a rational one."""

    def if_constant(part: Expression, value: Expression) -> Expression:
        return part.context().constant(rational(constant_value(part, digits))) if part.is_constant() else value

    def node(part: Call, values: list[Expression]) -> Expression:
        return (
            part if part.is_constant() else call(part.name, list(map(if_constant, part.arguments, values)), part.ring)
        )

    return if_constant(u, folded(lambda g: g, node)(u))


def rational_polynomial(g: Expression, digits: int) -> fmpq_mpoly:
    """Return a polynomial with its irrational coefficients rounded."""
    found = rationalised(g, digits)
    assert isinstance(found, fmpq_mpoly), "the expression is a polynomial"
    return found
