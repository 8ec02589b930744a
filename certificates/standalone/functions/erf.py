"""The error function and its complement."""

from fractions import Fraction
from itertools import count
from math import ceil

from standalone.expressions.nodes import NOUGHT, PI, UNITY
from standalone.expressions.places import ball
from standalone.expressions.table import Function, define, from_derivative
from standalone.functions.elementary import EXP
from standalone.reals.balls import Real, precision
from standalone.reals.elementary import exponential, moderate, monotone, sqrt


def erf(x: Real) -> Real:
    """Sum 2/sqrt(pi) exp(-x^2) (x + 2 x^3/3 + 4 x^5/15 + ...). Far out, 1 - |erf x| < exp(-x^2) is enough."""
    if (x * x - Real.bits).sign() > 0:
        return Real(x.sign()).widened(Real(1, 0, -Real.bits))
    with precision(Real.bits + 32):
        result, y, step = Real(0), x, x * x * 2
        for k in count(3, 2):
            result, y = result + y, y * step / k
            if (step / k).below(-1) and y.below(result.scale() - Real.bits):
                break
        return result.widened(y * 2) * exponential(-x * x, False)[0] / sqrt(ball(PI)) * 2


def erfc(x: Real) -> Real:
    """Take 1 - erf x with room for what cancels. Far out, sum exp(-x^2)/(x sqrt(pi)) (1 - 1/(2 x^2) + ...).

    The rest of that series is below its first term in size, as integration by parts shows.
    """
    with precision(32):
        square = x * x if x.sign() > 0 else Real(0)
    if square.fraction(-1) <= Real.bits + 8:
        with precision(Real.bits + 16 + 2 * ceil(square.fraction(1))):
            return -erf(x) + 1
    with precision(Real.bits + 48):
        result, y = Real(0), Real(1)
        for k in range(1, 2 * Real.bits - 96, 2):
            result, y = result + y, y * -k / (x * x * 2)
        return result.widened(y) * exponential(-x * x, False)[0] / (x * sqrt(ball(PI)))


ERF = define(
    Function(
        name="erf",
        ends=(),
        at_integers={0: NOUGHT},
        at_right_angles=(),
        derivative=lambda u: EXP(-(u**2)) * 2 / PI ** Fraction(1, 2),
        ball=lambda x: monotone(erf, moderate(x)),
        series=from_derivative,
    )
)
ERFC = define(
    Function(
        name="erfc",
        ends=(),
        at_integers={0: UNITY},
        at_right_angles=(),
        derivative=lambda u: -ERF.derivative(u),
        ball=lambda x: monotone(erfc, moderate(x)),
        series=from_derivative,
    )
)
