"""Newton's method on the integral of an even power."""

from itertools import pairwise

import pytest
from flint import arb, arb_mat
from harness.stages import agrees, assert_derivatives, fit_for

from certify.provers.integral import newton
from certify.provers.integral.newton import Quadratic, even_minimiser, minimiser
from relax.precise import log10

# The integral of (exp(x) - z)^4 over [0, 1] is least where that of the cube is 0.
WORDS = "f=exp(x) degree=0 norm=4 domain=[0,1]"


def integral_of_cube(z):
    e = arb(1).exp()
    return (e**3 - 1) / 3 - 3 * z * (e**2 - 1) / 2 + 3 * z**2 * (e - 1) - z**3


def test_each_step_doubles_the_digits(monkeypatch):
    with fit_for(WORDS, 40) as fit:
        digits = []
        for steps in range(5):
            monkeypatch.setattr(newton, "STEPS", steps)
            digits.append(-log10(integral_of_cube(even_minimiser(fit, 4)[0, 0])))
        assert digits[0] > 1 and all(b > 1.8 * a for a, b in pairwise(digits))


def test_the_steps_end_with_all_the_digits():
    with fit_for(WORDS, 40) as fit:
        assert agrees(integral_of_cube(even_minimiser(fit, 4)[0, 0]), 0, 46)


@pytest.mark.parametrize("words", ["f=exp(x) degree=2 domain=[0,1]", "k=2,1 degree=1 domain=simplex"])
def test_the_gradient_and_the_hessian_agree_with_differences(words, monkeypatch):
    monkeypatch.setattr(newton, "minimiser", lambda fit, model_at: model_at)
    with fit_for(f"{words} norm=6") as fit:
        assert_derivatives(fit, even_minimiser(fit, 6), fit.start * 1.125)


def model(formulas, points):
    """Return the model of a function of one unknown, given its value and its two derivatives."""

    def model_at(y):
        value, first, second = formulas(y[0, 0])
        points.append(y)
        return Quadratic(value, arb_mat([[0], [first]]), arb_mat([[0, 0], [0, second]]))

    return model_at


def test_a_step_that_overshoots_is_halved():
    def hyperbola(y):
        value = (1 + (y - 9) ** 2).sqrt()
        return value, (y - 9) / value, 1 / value**3

    with fit_for(WORDS) as fit:
        assert agrees(minimiser(fit, model(hyperbola, []))[0, 0], 9, 20)


def test_a_step_that_falls_short_is_doubled():
    def steep(y):
        return (y - 500).cosh(), (y - 500).sinh(), (y - 500).cosh()

    with fit_for(WORDS) as fit:
        assert agrees(minimiser(fit, model(steep, points := []))[0, 0], 500, 20) and len(points) < 60
