"""The records of exp, log, sin, cos and atan."""

from typing import Any

from standalone.expressions.nodes import NOUGHT, UNITY
from standalone.expressions.table import End, Function, Slope, define, from_derivative, from_rate
from standalone.reals.elementary import atan, cos_and_sin, exp, log, monotone
from standalone.reals.series import differentiate


def sinusoid(first: Any, u: list[Any], slope: Slope, n: int) -> list[Any]:
    """Return the series of y = f(u) where f'' = -f. With s = f'(u), y' = s u' and s' = -y u'."""
    y, s, du = [first], slope(1), differentiate(u)
    for k in range(1, n):
        y, s = [*y, first.dot(du, reversed(s)) / k], [*s, first.dot(du, reversed(y)) / -k]
    return y


EXP: Function = define(
    Function(
        name="exp",
        ends=(),
        at_integers={0: UNITY},
        at_right_angles=(),
        derivative=lambda u: EXP(u),
        ball=exp,
        series=lambda first, u, _, n: from_rate(first, differentiate(u), n),
    )
)
LOG = define(
    Function(
        name="log",
        ends=(End(0, 1, closed=False, joined=False),),
        at_integers={1: NOUGHT},
        at_right_angles=(),
        derivative=lambda u: u**-1,
        ball=lambda x: monotone(log, x),
        series=from_derivative,
    )
)
SIN: Function = define(
    Function(
        name="sin",
        ends=(),
        at_integers={0: NOUGHT},
        at_right_angles=(0, 1, 0, -1),
        derivative=lambda u: COS(u),
        ball=lambda x: cos_and_sin(x)[1],
        series=sinusoid,
    )
)
COS: Function = define(
    Function(
        name="cos",
        ends=(),
        at_integers={0: UNITY},
        at_right_angles=(1, 0, -1, 0),
        derivative=lambda u: -SIN(u),
        ball=lambda x: cos_and_sin(x)[0],
        series=sinusoid,
    )
)
ATAN = define(
    Function(
        name="atan",
        ends=(),
        at_integers={0: NOUGHT},
        at_right_angles=(),
        derivative=lambda u: (u**2 + 1) ** -1,
        ball=lambda x: monotone(atan, x),
        series=from_derivative,
    )
)
