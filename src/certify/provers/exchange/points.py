"""Exact points that long floats seem to stand for, and a point's name in a message."""

from collections.abc import Iterator

from flint import arb, ctx, fmpq_mpoly_ctx, fmpq_poly

from certify.algebra.dependence import simple_fraction
from certify.problem.constants import ball_of, real_roots
from certify.problem.expression import Call, Expression, multiply
from certify.problem.writing import expression_text
from certify.rounding.exact.relations import minimal_polynomial
from relax.precise import log10

# A kink or a forced zero is looked for among the algebraic numbers of these degrees.
DEGREES = (2, 4)
# A point is named exactly in a message if that takes at most so many characters.
SHORT_TEXT = 20


def simple_points(ball: arb, context: fmpq_mpoly_ctx) -> Iterator[Expression]:
    """Yield the fraction, the multiple of pi and the algebraic number of low degree that the ball seems to hold."""
    if (fraction := simple_fraction(ball)) is not None:
        yield context.constant(fraction)
    elif (fraction := simple_fraction(ball / arb.pi())) is not None:
        yield multiply(context.constant(fraction), Call("pi", (), context))
    elif polynomial := minimal_polynomial(ball.mid(), DEGREES, log10(ball / ball.rad())):
        yield from (x for x in real_roots(fmpq_poly(polynomial), context) if ball_of(x).overlaps(ball))


def place_text(x: Expression) -> str:
    """Return "at x = 1/2", or "near x = 1.4142135624" for a point that is long to write."""
    name, text = x.context().names()[0], expression_text(x).replace("pi()", "pi")
    with ctx.workprec(128):
        return f"at {name} = {text}" if len(text) <= SHORT_TEXT else f"near {name} = {float(ball_of(x)):.11g}"
