"""The functions of maths libraries in both checkers, against mpmath: with few bits, on wide balls, at ends, far out."""

from fractions import Fraction

import pytest
from flint import arb, arb_series, ctx, fmpq
from harness.truth import MP, ends, function, real
from referee.checkers import verify

from certify.checker.version2.bisection.series import series_of, series_of_call
from certify.checker.version2.expressions import ExpressionReader
from certify.errors import Rejected
from certify.problem.balls import Unclear, enclose
from certify.problem.expression import folded
from certify.problem.statement import ring

NEAR_ONE, ABOVE_ONE, TINY = "1048575/1048576", "1048577/1048576", "1/1073741824"
PLACES = {
    "asin(x)": [f"-{NEAR_ONE}", TINY, "1/2", NEAR_ONE],
    "acos(x)": [f"-{NEAR_ONE}", "0", NEAR_ONE],
    "asinh(x)": ["-1000000000000", "-1/4", TINY, "3"],
    "acosh(x)": [ABOVE_ONE, "2", "1000000000000"],
    "atanh(x)": [f"-{NEAR_ONE}", TINY, NEAR_ONE],
    "cbrt(x)": ["-1000000000000", f"-{TINY}", TINY, "1"],
    "xlogx(x)": [TINY, "1/4", "3/8", "1", "1000000000000"],
    "erfc(x)": ["-6", "0", "3", "9", "25", "1000"],
    "sigmoid(x)": ["-700", "0", "30"],
    "gamma(x)": ["-201/2", f"-{NEAR_ONE}", TINY, "3/2", "170", "1000"],
    "rgamma(0, x)": ["-100", "-1", "0", "200"],
    "rgamma(2, x)": ["-7/2", "0", "30"],
    "lgamma(x)": [TINY, "1", "3/2", "2", "1000000000000"],
    "polygamma(0, x)": [TINY, "3/2", "1000000"],
    "polygamma(5, x)": ["1/64", "2", "1000"],
    "besselj(0, x)": ["-8", "0", "77/32", "100", "1000"],
    "besselj(7, x)": ["-30", TINY, "7", "300"],
    "besselj(100, x)": ["1", "120"],
    "besseli(0, x)": ["-8", "0", "700"],
    "besseli(3, x)": ["-2", TINY, "50"],
}
TERMS = 4
FINE_BITS = 160


def by_package(text, x, radius, bits, count):
    """Return balls around so many Taylor coefficients on the ball, or None if the checker can tell nothing."""
    u = ExpressionReader(ring(("x",)))(text)
    with ctx.workprec(bits), series_of(count, bits):
        ball = arb(fmpq(*x.as_integer_ratio())) + arb(fmpq(*radius.as_integer_ratio())) * arb(0, 1)
        line = arb_series([ball, 1])

        def leaf(g):
            return sum((line ** int(k) * arb(c) for (k,), c in g.terms()), arb_series([]))

        try:
            return [enclose(u, [ball])] if count == 1 else [folded(leaf, series_of_call)(u)[k] for k in range(count)]
        except (Unclear, Rejected):
            return None


def by_script(text, x, radius, bits, count):
    e = verify.Parser(text, {"x": verify.node("variable", value="x")}).expression
    with verify.precision(max(bits, 8)):  # It adds 64 to whatever a certificate advises.
        place = verify.Place({"x": verify.Expression.of(x - radius)}, verify.Real.of(2 * radius))
        try:
            return place.series(e, count, verify.HALF) if radius else place.series(e, count)
        except (verify.TooWide, verify.Imprecise, verify.Rejected):
            return None


def true_terms(text, x):
    """The step of mpmath's differences is far below the distance to any end."""
    return MP.taylor(function(text), real(x), TERMS - 1, chop=False)


def holds(ball, value, scale):
    low, high = ends(ball)
    return low - 1e-45 * scale <= value <= high + 1e-45 * scale


@pytest.mark.parametrize("text", PLACES)
def test_balls_and_series_hold_the_truth_at_any_precision_and_width(text):
    for x in map(Fraction, PLACES[text]):
        for radius in (Fraction(0), Fraction(1, 2**32), Fraction(1, 8)):
            found = [
                balls
                for checker in (by_package, by_script)
                for bits in (2, 9, 24, 64)
                for count in (1, TERMS)
                if (balls := checker(text, x, radius, bits, count))
            ]
            assert found or radius > 1e-3, x
            for y in {x - radius, x, x + radius} if found else ():
                true = true_terms(text, y) if max(map(len, found)) > 1 else [function(text)(real(y))]
                assert all(holds(*pair, max(map(abs, true))) for balls in found for pair in zip(balls, true)), (x, y)


@pytest.mark.parametrize("checker", [by_package, by_script])
@pytest.mark.parametrize("text", PLACES)
def test_with_many_bits_each_term_has_many_digits(text, checker):
    """So erfc(25), which is 8e-274, is no difference from 1."""
    for x in map(Fraction, PLACES[text]):
        true = true_terms(text, x)
        scale = max(map(abs, true))
        for ball, value in zip(checker(text, x, Fraction(0), FINE_BITS, TERMS), true, strict=True):
            low, high = ends(ball)
            assert holds(ball, value, scale) and high - low <= 1e-25 * scale, x


@pytest.mark.parametrize("checker", [by_package, by_script])
@pytest.mark.parametrize(
    ("text", "end"),
    [
        *(("asin(x)", 1), ("asin(x)", -1), ("acos(x)", 1), ("acos(x)", -1), ("acosh(x)", 1), ("atanh(x)", 1)),
        *(("cbrt(x)", 0), ("xlogx(x)", 0), ("lgamma(x)", 0), ("polygamma(1, x)", 0), ("gamma(x)", 0), ("gamma(x)", -3)),
    ],
)
def test_there_is_no_series_at_an_end_a_cusp_or_a_pole(text, end, checker):
    radii = (Fraction(0), Fraction(1, 2**40), Fraction(1, 4))
    assert not any(checker(text, Fraction(end), radius, bits, 2) for radius in radii for bits in (2, 64))
