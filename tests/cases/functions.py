"""Small valid certificates, built by hand, with the functions of version 3."""

from fractions import Fraction

from harness.truth import MP, function, real

from cases.specimens import Specimen, bounds, piece
from cases.specimens_2 import UNIT_SQUARE, above, below, between, bisection, general, site
from cases.subdivisions import of_version_3, subdivision, within


def size_at(f, x):
    """Return |f(x)| to 50 digits, by mpmath."""
    return Fraction(MP.nstr(abs(function(f)(real(x))), 50))


def bounded(f, a, b, upper, *cuts, bits=64):
    """The claim that |f| is at most so much on [a, b]."""
    proof = bisection(*cuts, order=4, bits=bits)
    return of_version_3(general(f, -1, between(a, b)), bounds(upper=upper), above("", proof))


def attained(f, x, lower):
    """The claim that |f| is at least so much at a point, which is the domain."""
    stated = general(f, -1, piece(equations=[f"x - ({x})"]))
    return of_version_3(stated, bounds(lower), below(site(f"{x}", "1")))


# For each function: an interval, the point where its size is greatest, bounds on that from both sides, and cuts.
PEAKS = {
    "asin(x)": (-1, 1, 1, "1.57", "1.571"),
    "acos(x)": (-1, 1, -1, "3.141", "3.142"),
    "asinh(x)": (-1, 2, 2, "1.443", "1.444"),
    "acosh(x + 1)": (0, 1, 1, "1.316", "1.317"),
    "atanh(x)": (0, "1/2", "1/2", "0.549", "0.55"),
    "cbrt(x)": (-2, 1, -2, "1.259", "1.26", "0"),
    "xlogx(x)": (0, "1/4", "1/4", "0.346", "0.347"),
    "erfc(x)*10^274": (25, 26, 25, "8.3", "8.31"),
    "sigmoid(x)": (-1, 1, 1, "0.731", "0.732"),
    "gamma(x)": ("-1/2", "-1/4", "-1/4", "4.901", "4.902"),
    "rgamma(0, x)": ("-1/4", "1/2", "1/2", "0.564", "0.565"),
    "lgamma(x)": ("1/4", 2, "1/4", "1.288", "1.289"),
    "polygamma(1, x)": (1, 2, 1, "1.644", "1.645"),
    "besselj(1, x)": (0, 1, 1, "0.44", "0.441"),
    "besseli(2, x)": (-2, 1, -2, "0.688", "0.689"),
}
WITH_FUNCTIONS = {
    f"a bound on {f}": Specimen(bounded(f, a, b, upper, *cuts), size_at(f, x))
    for f, (a, b, x, _, upper, *cuts) in PEAKS.items()
}
WITH_FUNCTIONS |= {
    "the value of gamma at 2": Specimen(bounded("gamma(x) - 1", 2, 2, "0"), Fraction(0)),
    "a cusp at a site": Specimen(attained("1 + cbrt(x) + xlogx(x)", 0, "0.999"), Fraction(1)),
    "a Bessel function filled in": Specimen(bounded("besselj(1, x)/x", 0, 1, "0.501"), Fraction(1, 2)),
    "a subdivision of a cube root": Specimen(
        within("cbrt(x*y - 2)", "2", subdivision("bound", "bound"), UNIT_SQUARE), size_at("cbrt(x)", 2)
    ),
}
