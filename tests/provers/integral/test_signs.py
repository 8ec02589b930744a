"""The norm 1 in one variable. The best p meets a convex enough f at the zeros of Chebyshev's second polynomial."""

import math
from itertools import pairwise

import pytest
from harness.stages import agrees, assert_derivatives, fit_for, floats_of

from certify.provers.integral import newton, signs
from certify.provers.integral.signs import mean_minimiser
from relax.precise import log10


@pytest.mark.parametrize("degree", [0, 1, 4])
def test_the_error_changes_sign_at_markovs_points(degree):
    with fit_for(f"f=exp(x) degree={degree} norm=1 domain=[-1,1]") as fit:
        expected = [-math.cos(k * math.pi / (degree + 2)) for k in range(1, degree + 2)]
        assert floats_of(mean_minimiser(fit)[1]) == pytest.approx(expected, abs=1e-15)


def test_a_constant_is_the_median_over_all_parts():
    with fit_for("f=abs(x) degree=0 norm=1 'domain=[-1,2] or [3,5]'") as fit:
        y, roots = mean_minimiser(fit)
        assert agrees(y[0, 0], "3/2", 20) and floats_of(roots) == [1.5]


def test_each_step_doubles_the_digits(monkeypatch):
    with fit_for("f=x^2 degree=0 norm=1 domain=[0,1]", 40) as fit:
        digits = []
        for steps in range(2, 6):
            monkeypatch.setattr(newton, "STEPS", steps)
            digits.append(-log10(mean_minimiser(fit)[0][0, 0] - 0.25))
        assert digits[0] > 2 and all(b > 1.8 * a for a, b in pairwise(digits))


def test_the_gradient_and_the_hessian_agree_with_differences(monkeypatch):
    with fit_for("f=sin(3x)+abs(x-1/3) degree=2 norm=1 domain=[-1,1]") as fit:
        optimum, models = mean_minimiser(fit)[0], []
        monkeypatch.setattr(signs, "minimiser", lambda fit, model_at: models.append(model_at) or optimum)
        mean_minimiser(fit)
        assert_derivatives(fit, models[0], optimum)  # Only there is the Hessian not damped.
        assert_derivatives(fit, models[0], optimum * 1.125, hessian=False)
