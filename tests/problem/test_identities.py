"""What the test for 0 proves, and near misses that it must not."""

import pytest

from certify.checker.version2.expressions import ExpressionReader
from certify.problem.identities import Identities
from certify.problem.statement import ring

READ = ExpressionReader(ring(("x", "y")))


def vanishes(text, sign=1):
    return Identities(("x", "y"), lambda _: sign).vanishes(READ(text))


@pytest.mark.parametrize("turns", range(-5, 10))
def test_the_sine_and_cosine_at_quarter_turns(turns):
    point = 1j**turns
    for name, true in (("cos", point.real), ("sin", point.imag)):
        assert [v for v in (-1, 0, 1) if vanishes(f"{name}(({turns})*pi()/2) - ({v})")] == [round(true)]


@pytest.mark.parametrize(
    "text",
    [
        "log(exp(x)/exp(x))",
        "sqrt(x/y)^5 - (x/y)^2*sqrt(x/y)",
        "sqrt(x/3)^4*sqrt(x/3) - x^2/9*sqrt(x/3)",
        "x*(sqrt(2) + sqrt(3) - sqrt(5 + 2*sqrt(6)))",
        "sign(x) - 1",
    ],
)
def test_an_identity_is_proved(text):
    assert vanishes(text)


@pytest.mark.parametrize(
    "text",
    [
        "log(x)",
        "sin(pi()/3)",
        "sin(x) - cos(x)",
        "cos(x) - sin(x)",
        "sqrt(x/y)^5 + (x/y)^2*sqrt(x/y)",
        "sqrt(2) + sqrt(3) - sqrt(5 + 2*sqrt(6) + 1/10^300)",
        "(sqrt(2) - 1)^500",
        "sqrt(10^200 + 1) + sqrt(10^200 - 1) - 2*10^100",
    ],
)
def test_a_near_miss_is_not(text):
    assert not vanishes(text)


def test_a_sign_from_outside_is_used():
    assert vanishes("sign(x) + 1 + abs(y) + y", sign=-1)
    assert vanishes("sqrt(x)", sign=0)
