"""Expressions of the format as functions of mpmath, which shares no code with either checker."""

import re
from fractions import Fraction

import mpmath

# Far more than any ball that is compared with these values has.
MP = mpmath.mp.clone()
MP.dps = 60
SLACK = MP.mpf(10) ** -45

_NAMES = {
    name: getattr(MP, name) for name in ("exp", "log", "sin", "cos", "tan", "tanh", "atan", "erf", "sqrt", "sign")
}


def real(number):
    """Return a rational of Python or FLINT, or its text, in mpmath."""
    exact = Fraction(str(number))
    return MP.mpf(exact.numerator) / exact.denominator


def function(text, names="x"):
    """Return the expression as a function of the names."""
    source = re.sub(r"(?<![\w.])\d+(\.\d+)?", lambda number: f"real('{number[0]}')", text).replace("^", "**")
    return eval(f"lambda {', '.join(names)}: {source}", _NAMES | {"real": real, "pi": lambda: +MP.pi})


def ends(ball):
    """Return the ends of a ball of either checker."""
    if hasattr(ball, "fraction"):
        return tuple(MP.ldexp(ball.m + side * ball.r, ball.e) for side in (-1, 1))
    if hasattr(ball, "middle"):
        return tuple(MP.ldexp(ball.middle + side * ball.radius, -ball.bits) for side in (-1, 1))
    if not ball.is_finite():
        return -MP.inf, MP.inf
    middle, radius = (MP.ldexp(*map(int, x.man_exp())) for x in (ball.mid(), ball.rad()))
    return middle - radius, middle + radius


def holds(ball, value, slack=SLACK):
    """Say whether the ball holds the value, but for mpmath's own rounding."""
    low, high = ends(ball)
    return low - slack * (1 + abs(value)) <= value <= high + slack * (1 + abs(value))


def width(ball):
    low, high = ends(ball)
    return high - low
