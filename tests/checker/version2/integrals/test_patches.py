"""The polynomials that are integrated are those that were written."""

import pytest

from certify.checker.version2.expressions import ExpressionReader
from certify.errors import Rejected
from certify.problem.constants import compare
from certify.problem.statement import ring
from certify.problem.terms import terms_of

READ = ExpressionReader(ring(("x", "y")))


@pytest.mark.parametrize(
    ("text", "coefficients"),
    [
        ("(x + sqrt(2))^3", {(3, 0): "1", (2, 0): "3*sqrt(2)", (1, 0): "6", (0, 0): "2*sqrt(2)"}),
        ("x*y/sqrt(2)", {(1, 1): "sqrt(2)/2"}),
        ("abs(x - 3*y) + 5*sign(x)", {(1, 0): "-1", (0, 1): "3", (0, 0): "-5"}),
    ],
)
def test_the_terms_of_a_polynomial(text, coefficients):
    found = terms_of(READ(text), side=lambda _: -1)
    assert found.keys() == coefficients.keys()
    assert all(compare(found[k], READ(c)) == 0 for k, c in coefficients.items())


@pytest.mark.parametrize("text", ["x/y", "(x + pi())^(-1)", "x^(-2)", "sqrt(x)", "exp(x)", "abs(x)"])
def test_another_function_has_no_terms(text):
    with pytest.raises(Rejected, match="only polynomials"):
        terms_of(READ(text))
