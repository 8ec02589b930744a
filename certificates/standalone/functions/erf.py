"""The error function."""

from fractions import Fraction
from itertools import count

from standalone.expressions.nodes import NOUGHT, PI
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
