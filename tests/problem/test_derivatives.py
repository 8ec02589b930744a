"""Each rule of differentiation, against mpmath's numerical derivative."""

import mpmath
import pytest
from mpmath import atan, cos, erf, exp, log, sin, sqrt

from certify.checker.version2.expressions import ExpressionReader
from certify.problem.constants import ball_of, value_at
from certify.problem.derivatives import derivative_of_orders
from certify.problem.statement import ring

READ = ExpressionReader(ring(("x", "y")))
FUNCTIONS = {
    "exp(x*y)/pi()": lambda x, y: exp(x * y) / mpmath.pi,
    "sin(x + y^2)^3*cos(x*y)": lambda x, y: sin(x + y**2) ** 3 * cos(x * y),
    "sqrt(2 + x*y)^3 + exp(x)^0": lambda x, y: sqrt(2 + x * y) ** 3 + 1,
    "(1 + x*y)^(2/3)": lambda x, y: mpmath.cbrt(1 + x * y) ** 2,
    "log(1 + x*y)/(x + y)": lambda x, y: log(1 + x * y) / (x + y),
    "atan(x*y)": lambda x, y: atan(x * y),
    "erf(x*y)": lambda x, y: erf(x * y),
    "x*abs(x - y)^3 + x*y*sign(x - y)": lambda x, y: x * (y - x) ** 3 - x * y,
}


@pytest.mark.parametrize("orders", [(1, 0), (1, 1), (0, 2)], ids=str)
@pytest.mark.parametrize("text", FUNCTIONS)
def test_a_derivative_has_the_right_value(text, orders):
    value = value_at(derivative_of_orders(READ(text), orders), [READ("1/2"), READ("3/4")])
    assert float(ball_of(value)) == pytest.approx(float(mpmath.diff(FUNCTIONS[text], (0.5, 0.75), orders)), rel=1e-9)
