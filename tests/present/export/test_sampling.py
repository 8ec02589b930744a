from fractions import Fraction

import mpmath
import numpy as np
import pytest
from harness.written import written

from certify.present.export.sampling import Sampler
from certify.reading import read_keys

UNIT = ((Fraction(0), Fraction(1)),)
POINTS = np.r_[0, np.random.default_rng(0).uniform(0, 1, 40), 1]


def sampled(text, points=POINTS):
    return Sampler(written(text), UNIT)(np.array(points, dtype=float)[:, None])


def test_monomials_that_cancel_to_forty_digits_keep_twelve():
    shifted = read_keys({"f": "T(60, 2*x - 1)", "domain": "[0,1]"}).problem.f
    points = np.r_[POINTS, -0.5, 3]
    with mpmath.workdps(80):
        expected = [float(mpmath.chebyt(60, 2 * mpmath.mpf(x) - 1)) for x in points]
    assert list(Sampler(shifted, UNIT)(points[:, None])) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("exp(x/10^9) - 1 - x/10^9", lambda x: mpmath.exp(x / 10**9) - 1 - x / 10**9),
        ("sqrt(1 + x^40) - 1", lambda x: mpmath.sqrt(1 + x**40) - 1),
        ("sin(10^5*x)/(pi + erf(x))", lambda x: mpmath.sin(10**5 * x) / (mpmath.pi + mpmath.erf(x))),
        ("log(1 + abs(x - 1/3)^30)*atan(x)", lambda x: mpmath.log1p(abs(3 * x - 1) ** 30 / 3**30) * mpmath.atan(x)),
    ],
)
def test_functions_agree_with_mpmath_under_cancellation(text, function):
    with mpmath.workdps(200):
        expected = [float(function(mpmath.mpf(x))) for x in POINTS]
    assert list(sampled(text)) == pytest.approx(expected, rel=1e-12, abs=0)


def test_a_quotient_is_filled_in_and_what_is_undefined_is_nan():
    assert list(sampled("sin(x)/x + sqrt(x)", [0])) == [1]
    for text in ("1/x", "sign(x)", "log(x)", "sqrt(x - 1)"):
        assert np.isnan(sampled(text, [0, np.nan])).all()


def test_a_long_polynomial_that_is_tiny_beside_its_chebyshev_series_keeps_its_digits():
    power = read_keys({"f": "(2*x - 1)^300", "domain": "[0,1]"}).problem.f
    points = np.array([0.25, 0.375, 0.5, 0.625])
    assert np.allclose(Sampler(power, UNIT)(points[:, None]), (2 * points - 1) ** 300, rtol=1e-12, atol=0)
