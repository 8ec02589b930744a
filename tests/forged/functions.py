"""Forgeries with the functions of version 3: past where each is defined, at its special values, and by a digit."""

from fractions import Fraction
from math import inf

from cases.functions import PEAKS, attained, bounded, size_at
from cases.specimens import bounds, piece
from cases.specimens_2 import EVIDENT, SQUARE, above, between, bisection, condition, general, term
from cases.subdivisions import ON_BOTH_SIDES, of_version_3, subdivision, within

from forged import Forgery

# Each has a point in its interval at which it has no value.
UNDEFINED = {
    "asin(x)": (0, "1001/1000"),
    "acos(x)": ("-1001/1000", 0),
    "acosh(x)": ("999/1000", 2),
    "acosh(x - 3)": (0, 1),
    "atanh(x)": (0, 1),
    "asinh(1/x)": (0, 1),
    "cbrt(1/x)": (0, 1),
    "xlogx(x)": ("-1/1000", 1),
    "erfc(sqrt(x))": ("-1/1000", 1),
    "sigmoid(log(x))": (0, 1),
    "gamma(x)": ("-3/2", "-1/2"),
    "gamma(x - 20)": ("-1/2", "1/2"),
    "rgamma(1, 1/x)": (0, 1),
    "lgamma(x)": (0, 1),
    "lgamma(x - 1)": ("1/4", "1/2"),
    "polygamma(2, x)": (0, 1),
    "besselj(0, sqrt(x))": ("-1/1000", 1),
    "besseli(1, log(x))": (0, 1),
}
# Each is not 0 at its point, though a neighbour in the table of exact values is.
NOT_ZERO = {
    "asin(x)": 1,
    "acos(x)": 0,
    "asinh(x) - 1": 1,
    "acosh(x)": 2,
    "atanh(x) - 1/2": "1/2",
    "cbrt(x) - 1": -1,
    "xlogx(x) - 1": 0,
    "erfc(x)": 0,
    "erfc(x + 1)": 24,
    "sigmoid(x)": 0,
    "gamma(x) - 1": 3,
    "rgamma(0, x)": 1,
    "rgamma(1, x)": 0,
    "rgamma(1, x) - 1": 1,
    "lgamma(x)": 3,
    "polygamma(0, x)": 1,
    "besselj(0, x)": 0,
    "besselj(1, x) - 1": 0,
    "besseli(2, x) - 1": 0,
    "besselj(1, x) - besselj(2, x)": 1,
    "besselj(1, x) - besseli(1, x)": 1,
}


def forgery(document, error=inf):
    """The reasons differ with the function, so none is named."""
    return Forgery(document, error, "", alone=False)


def has_slope_zero(f):
    """A condition that asks for f'(0), which does not exist."""
    stated = general(f, 0, between(0, 1), subject=[condition(term("f", 1, factor="0", at="0"), term(at="0"))])
    return of_version_3(stated, bounds(upper="9"), above("0", bisection(bits=16), EVIDENT))


FORGED_FUNCTIONS = {
    f"{f} where it is undefined": forgery(bounded(f"0*{f}", a, b, "1", bits=8)) for f, (a, b) in UNDEFINED.items()
}
FORGED_FUNCTIONS |= {
    f"{f} taken for 0 at {x}": forgery(bounded(f, x, x, "0"), size_at(f, x)) for f, x in NOT_ZERO.items()
}
FORGED_FUNCTIONS |= {
    f"too low a bound on {f}": forgery(bounded(f, a, b, lower, *cuts, bits=24), size_at(f, x))
    for f, (a, b, x, lower, _, *cuts) in PEAKS.items()
}
FORGED_FUNCTIONS |= {
    f"{f} in a derivation, with no fact on x": forgery(within(f"0*{f}", "0", EVIDENT, SQUARE))
    for f in ("asin(2*x)", "acosh(x)", "atanh(x)", "xlogx(x)", "gamma(x)", "lgamma(x)", "polygamma(0, x)")
}
FORGED_FUNCTIONS |= {
    f"{f} in a subdivision, on both sides of 0": forgery(
        within(f"0*{f}", "1", subdivision("bound", "bound", box=[ON_BOTH_SIDES] * 2), SQUARE)
    )
    for f in ("acos(x + y)", "xlogx(x)", "gamma(x + 1/3)", "lgamma(x)")
}
FORGED_FUNCTIONS |= {f"the slope of {f} at 0": forgery(has_slope_zero(f)) for f in ("cbrt(x)", "xlogx(x)")}
FORGED_FUNCTIONS |= {
    f"{f} filled in at a cusp": forgery(bounded(f, 0, 1, "99", bits=8)) for f in ("cbrt(x)/x", "xlogx(x)/x")
}
FORGED_FUNCTIONS |= {
    "a cusp that a Taylor model steps over": forgery(
        within("1 - cbrt(x)^2", "0.9", subdivision("bound", "bound", box=[ON_BOTH_SIDES] * 2, order=2), SQUARE),
        Fraction(1),
    ),
    "a Bessel function filled in with another order": forgery(bounded("besselj(1, x)/x^2", 0, 1, "99", bits=8)),
    "a site that takes erfc for 1 - erf in few bits": forgery(
        attained("erfc(x)", 25, "1/1" + "0" * 273), size_at("erfc(x)", 25)
    ),
    "a pole of gamma as the whole domain": forgery(
        of_version_3(general("0*gamma(x)", -1, piece(equations=["x + 2"])), bounds(upper="0"), above("", bisection()))
    ),
}
