import pytest
from flint import arb, arb_series, ctx
from harness.written import written

from certify.problem.constants import Undefined, ball_of, compare, series_at, value_at
from certify.problem.derivatives import derivative_of_orders

FUNCTIONS = {
    "exp(x^2) * log(1 + x)": lambda x: (x * x).exp() * (1 + x).log(),
    "sin(x^2) / cos(x)": lambda x: (x * x).sin() / x.cos(),
    "atan(x^2) + erf(x^2 + x)": lambda x: (x * x).atan() + (x * x + x).erf(),
    "(1 + x^2)^(2/3) + abs(x - 1) + exp(x)^5": lambda x: (1 + x * x) ** (arb(2) / 3) + 1 - x + (5 * x).exp(),
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_exact_coefficients_agree_with_arbs(name):
    with ctx.workprec(128):
        expected = FUNCTIONS[name](arb_series([arb(1) / 3, 1]))
        for k, c in enumerate(series_at(written(name), written("1/3"), 6)):
            assert abs(ball_of(c) - expected[k]) < 1e-30


@pytest.mark.parametrize(
    ("text", "order", "value"), [("sin(x)/x", 2, "-1/3"), ("(sin(x)/x - 1)/x^2", 0, "-1/6"), ("x/expm1(x)", 2, "1/6")]
)
def test_a_filled_quotient_has_derivatives(text, order, value):
    assert compare(value_at(derivative_of_orders(written(text), [order]), [written(0)]), written(value)) == 0


@pytest.mark.parametrize("text", ["sin(x)/x^2", "x*abs(x)/x", "x*sqrt(x)/x", "x/(exp(x) - exp(x))", "0/(0*exp(x))"])
def test_only_an_analytic_quotient_is_filled_in(text):
    with pytest.raises(Undefined):
        value_at(written(text), [written(0)])
