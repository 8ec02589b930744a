"""The series in balls that the bisection uses, against mpmath."""

import math
import random

import mpmath
import pytest
from flint import arb, arb_poly, arb_series, ctx, fmpq
from harness.written import written

from certify.checker.version2.bisection.series import (
    Series,
    composed,
    divided_by_t,
    expansion_of_call,
    lower_bound,
    series_of,
    series_of_call,
    terms,
)
from certify.problem.balls import Unclear

FUNCTIONS = {
    "exp(x)": mpmath.exp,
    "log(x)": mpmath.log,
    "sin(x)": mpmath.sin,
    "cos(x)": mpmath.cos,
    "atan(x)": mpmath.atan,
    "erf(x)": mpmath.erf,
    "x^(1/2)": mpmath.sqrt,
    "x^(5/3)": lambda x: mpmath.cbrt(x) ** 5,
}


def holds(ball, number):
    return ball.overlaps(arb(mpmath.nstr(number, 40), 1e-30))


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize("degree", [1, 2])
def test_a_series_holds_the_taylor_coefficients_at_every_point(name, degree):
    chance = random.Random(name)
    for _ in range(4):
        inner = [1 + chance.random(), *(chance.uniform(-0.3, 0.3) for _ in range(degree))]
        with series_of(7, 64), mpmath.workdps(50):
            found = expansion_of_call(written(name), [arb_poly(inner)])
            for t in (0, 1, chance.random()):
                exact = mpmath.taylor(lambda s: FUNCTIONS[name](mpmath.polyval(inner[::-1], s)), t, 6)  # noqa: B023
                assert all(holds(found.over[k], c) for k, c in enumerate(exact))
                assert t or all(holds(found.at[k], c) and found.at[k].rad() < 1e-15 for k, c in enumerate(exact))


@pytest.mark.parametrize("sign", [1, -1])
def test_abs_sign_and_a_quotient_follow_the_sign_of_the_argument(sign):
    with series_of(3, 64):
        u = arb_series([sign / 4, 3])
        assert series_of_call(written("abs(x)"), [u]).coeffs() == [0.25, 3 * sign]
        assert series_of_call(written("sign(x)"), [u]).coeffs() == [sign]
        assert series_of_call(written("1/x"), [arb_series([1]), u]).coeffs() == [4 * sign, -48, 576 * sign]
        assert expansion_of_call(written("1/x"), [arb_poly([1, 3]), arb_poly([sign / 4])]).coeffs() == [
            4 * sign,
            12 * sign,
        ]


@pytest.mark.parametrize("n", [0, 2, 3, 4, 5])
def test_a_whole_power_has_the_binomial_coefficients(n):
    with series_of(8, 64):
        found = series_of_call(written(f"sin(x)^{n}"), [arb_series([1, 1])])
        assert found.coeffs() == [math.comb(n, k) for k in range(n + 1)]


def test_a_quotient_of_wide_balls_holds_each_quotient():
    with series_of(6, 64):
        wide = series_of_call(written("1/x"), [arb_series([arb(0, 1), 1]), arb_series([arb(2, 1), 1])])
    for a, b in ((-1, 1), (1, 3), (0, 2)):
        exact = [fmpq(a, b), *((a - b) * fmpq(-1, b) ** k / b for k in range(1, 6))]
        assert all(wide[k].contains(c) for k, c in enumerate(exact))


@pytest.mark.parametrize("name", ["log(x)", "x^(1/2)", "1/x", "abs(x)", "sign(x)"])
@pytest.mark.parametrize("value", [arb(0), arb(1, 1), arb("nan")])
def test_there_is_no_series_where_the_argument_may_be_zero(name, value):
    with series_of(4, 64), pytest.raises(Unclear):
        series_of_call(written(name), [arb_series([value, 1])] * 2)


def test_a_series_knows_how_many_of_its_terms_are_true():
    with series_of(6, 64):
        sine = expansion_of_call(written("sin(x)"), [arb_poly([0, 1])])
        shorter = divided_by_t(sine, 1)
        for name in ("exp(x) + sin(x)", "exp(x) * sin(x)", "sin(x) / x", "exp(x)", "x^(1/2)", "erf(x)"):
            arguments = [shorter, shorter if "/ x" in name else sine][: 1 + (" " in name)]
            assert len(terms(expansion_of_call(written(name), arguments))) == 5
        assert len(terms(Series(arb_series([]), arb_series([])))) == 6
    assert ctx.cap == 10


def test_a_polynomial_is_moved_to_every_point_of_a_ball():
    moved = composed(arb_poly([1, 0, -3, 1]), arb(1, 1), arb(2))
    for x in (0, 1, 2):
        assert all(
            moved[k].contains(c) for k, c in enumerate([1 - 3 * x**2 + x**3, 6 * x * x - 12 * x, 12 * x - 12, 8])
        )


@pytest.mark.parametrize("bad", [arb("nan"), arb(0, "inf"), arb("-inf")])
def test_a_ball_that_is_not_finite_proves_nothing(bad):
    assert not any(lower_bound([bad if k == place else arb(1) for k in range(3)]) >= 0 for place in range(3))


def test_the_least_value_lets_a_low_term_outweigh_a_higher_one():
    assert lower_bound([arb(0), arb(2), arb(-1)]) == 0
    assert lower_bound([arb(1), arb(-2), arb(5)]) == -1
