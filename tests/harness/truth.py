"""Expressions of the format as functions of mpmath, which shares no code with either checker."""

import re
from fractions import Fraction
from functools import partial

import mpmath

# Far more than any ball that is compared with these values has.
MP = mpmath.mp.clone()
MP.dps = 60
SLACK = MP.mpf(10) ** -45


def _reciprocal_gamma(n, x):
    return MP.diff(MP.rgamma, x, int(n)) if n else MP.rgamma(x)


_NAMES = {
    "abs": abs,
    "max": max,
    "min": min,
    "pi": lambda: +MP.pi,
    "pow": MP.power,
    "log2": lambda x: MP.log(x, 2),
    "cbrt": lambda x: MP.sign(x) * MP.cbrt(abs(x)),
    "xlogx": lambda x: x * MP.log(x) if x else MP.zero,
    "lgamma": lambda x: MP.loggamma(x) if x > 0 else MP.nan,
    "polygamma": lambda n, x: MP.polygamma(int(n), x) if x > 0 else MP.nan,
    "rgamma": _reciprocal_gamma,
}


def named(name):
    """Return the function that a call names. A name such as "besselj 2" has its order in it."""
    first, *order = name.split()
    return partial(_NAMES.get(first) or getattr(MP, first), *map(int, order))


def is_real(function, x):
    """Say whether the function has a finite real value there."""
    try:
        value = function(MP.mpf(x))
    except (ValueError, ZeroDivisionError):
        return False
    return isinstance(value, MP.mpf) and MP.isfinite(value)


def real(number):
    """Return a rational of Python or FLINT, or its text, in mpmath."""
    exact = Fraction(str(number))
    return MP.mpf(exact.numerator) / exact.denominator


def function(text, names="x"):
    """Return the expression as a function of the names."""
    source = re.sub(r"(?<![\w.])\d+(\.\d+)?", lambda number: f"real('{number[0]}')", text).replace("^", "**")
    called = {name: named(name) for name in re.findall(r"([a-z]\w*)\(", text)}
    return eval(f"lambda {', '.join(names)}: {source}", called | {"real": real})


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
