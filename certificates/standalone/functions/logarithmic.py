"""The records of asinh, cbrt and xlogx. The last is u log u, and 0 at 0."""

from fractions import Fraction

from standalone.expressions.nodes import NOUGHT, UNITY
from standalone.expressions.table import End, Function, define, fractional_power, from_derivative
from standalone.functions.elementary import LOG
from standalone.reals.balls import Real, precision
from standalone.reals.elementary import log, monotone, odd_series, real_power, sqrt


def asinh(x: Real) -> Real:
    """Enclose it at a point, in ways that cancel nothing: near 0 it is atanh(x / sqrt(1 + x^2))."""
    with precision(Real.bits + 16):
        if x.below(-2):
            return odd_series(x / sqrt(x * x + 1), 1)
        return log(abs(x) + sqrt(x * x + 1)) * x.sign()


def x_log_x(x: Real) -> Real:
    """Enclose it for the members >= 0. Up to b, its size is at most b |log b| if b < 1/4, and else 1 + b^2."""
    if x.sign() > 0:
        return x * monotone(log, x)
    b = x.from_zero().end(1)
    return Real(0).widened(b * log(b) if b.below(-2) else b * b + 1) if b.m else Real(0)


ASINH = define(
    Function(
        name="asinh",
        ends=(),
        at_integers={0: NOUGHT},
        at_right_angles=(),
        derivative=lambda u: (u**2 + 1) ** Fraction(-1, 2),
        ball=lambda x: monotone(asinh, x),
        series=from_derivative,
    )
)
CBRT = define(
    Function(
        name="cbrt",
        ends=(End(0, 1, closed=True, joined=True),),
        at_integers={0: NOUGHT, 1: UNITY, -1: -UNITY},
        at_right_angles=(),
        derivative=lambda u: (u**2) ** Fraction(-1, 3) / 3,
        ball=lambda x: monotone(lambda y: real_power(abs(y), Fraction(1, 3)) * (-1 if y.m < 0 else 1), x),
        series=fractional_power(Fraction(1, 3)).series,  # y' = y u' / (3 u) holds for either sign
    )
)
XLOGX = define(
    Function(
        name="xlogx",
        ends=(End(0, 1, closed=True, joined=False),),
        at_integers={0: NOUGHT, 1: NOUGHT},
        at_right_angles=(),
        derivative=lambda u: LOG(u) + 1,
        ball=x_log_x,
        series=from_derivative,
    )
)
