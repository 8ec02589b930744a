"""Multiplying out, with and without calls that stay as factors."""

import pytest
from harness.written import written

from certify.errors import Rejected
from certify.problem.constants import compare
from certify.problem.terms import multiplied_out, terms_of
from certify.problem.writing import expression_text


def test_constant_coefficients_are_collected():
    found = terms_of(written("(x + sqrt(2))^2/pi - abs(x)"), lambda _: -1)
    expected = {(2,): "1/pi", (1,): "2*sqrt(2)/pi + 1", (0,): "2/pi"}
    assert found.keys() == expected.keys()
    assert all(compare(found[k], written(c)) == 0 for k, c in expected.items())


@pytest.mark.parametrize("text", ["0*log(x)", "exp(x)^0", "0/x", "abs(x)", "sqrt(x)^2"])
def test_a_call_is_refused_even_where_it_would_drop_out(text):
    with pytest.raises(Rejected, match="only polynomials"):
        terms_of(written(text))


def test_other_calls_stay_as_factors_in_any_order():
    found = multiplied_out(written("x*sin(x)*exp(x) + exp(x)*sin(x)*2*x + 5/x"), lambda *_: 0, expression_text)
    assert found == {((1,), ("exp(x)", "sin(x)")): 3, ((0,), ("1/x",)): 5}
