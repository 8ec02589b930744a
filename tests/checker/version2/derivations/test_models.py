"""A Chebyshev model lies within its error of the expression, and that error is near the tolerance."""

import itertools

import pytest
from flint import arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.checker.version2.derivations.models import Model, Modeller
from certify.checker.version2.expressions import ExpressionReader
from certify.errors import Rejected
from certify.problem.balls import enclose
from certify.problem.statement import ring

READ = ExpressionReader(ring(("x", "y")))
BOX = [(fmpq(-1), fmpq(1)), (fmpq(0), fmpq(3, 2))]
TOLERANCE = fmpq(1, 10**9)
TEXTS = ["exp(x*y)", "sin(pi()*x + y)*cos(y)/3", "log(2 + x + y^2)", "1/(1 + x^2 + y^2)", "sqrt(3 + x*y)^3", "abs(y)*x"]
# In these a later step magnifies the error of an earlier one.
MAGNIFIED = ["1000*x*exp(y)", "exp(y)*(1000*x)", "exp(4*sin(x + y))", "sin(3*x)^2", "x/sqrt(1/10^6)", "x*exp(9)"]


@pytest.fixture(scope="module", params=TEXTS)
def modelled(request):
    modeller, u = Modeller(BOX, TOLERANCE, lambda _: 1), READ(request.param)
    return modeller, u, modeller.model(u)


def distance(modeller, u, model, angles):
    """Return how far the model is from u at the point of the box with these angles."""
    with ctx.workprec(150):
        s, t = map(arb, angles)
        point = [(a + b) / 2 + (b - a) / 2 * angle.cos() for (a, b), angle in zip(BOX, (s, t))]
        value = sum((c * (i * s + j * t).cos() for (i, j), c in model.terms.items()), arb(0)) * modeller.unit
        return abs(enclose(u, point) - value)


@settings(max_examples=10, derandomize=True, deadline=None)
@given(angles=st.tuples(*[st.floats(0, 3.14)] * 2))
def test_a_model_holds_its_expression(modelled, angles):
    modeller, u, model = modelled
    assert distance(modeller, u, model, angles) <= model.error * modeller.unit < 50 * TOLERANCE


@pytest.mark.parametrize("tolerance", [fmpq(1, 4), fmpq(1, 100)], ids=str)
@pytest.mark.parametrize("text", MAGNIFIED)
def test_a_coarse_model_carries_the_errors_of_its_parts(text, tolerance):
    modeller, u = Modeller(BOX, tolerance, lambda _: 1), READ(text)
    model = modeller.model(u)
    for angles in itertools.product((0, 1, 2, 3), repeat=2):
        assert distance(modeller, u, model, angles) <= model.error * modeller.unit


def test_the_error_of_a_product_covers_the_worst_case():
    modeller = Modeller(BOX, TOLERANCE, lambda _: 1)
    one = 2**modeller.bits
    product = modeller._product(Model({(0, 0): 3 * one}, 2 * one), Model({(0, 0): 7 * one}, 4 * one))
    assert 0 <= product.terms[0, 0] + product.error - (3 + 2) * (7 + 4) * one < 10


@pytest.mark.parametrize("text", ["log(x + y)", "1/(x - 1/3)", "sqrt(x)", "tan(2*x)"])
def test_a_function_that_is_undefined_on_its_range_has_no_model(text):
    with pytest.raises(Rejected):
        Modeller(BOX, TOLERANCE, lambda _: 1).model(READ(text))
