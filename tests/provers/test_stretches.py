"""Between its jumps a spline is as good as it can be, though only the worst stretch decides E."""

import numpy as np
import pytest

import certify


def greatest_error(result, a, b):
    return abs(result.residual(np.linspace(a, b, 2001)[1:-1])).max()


def test_each_step_is_the_middle_of_its_values():
    result = certify.solve(f="x^2", degree=0, knots="1/4, 1/2", domain="[0,1]")
    assert (str(result.exact), result.p(np.array([0.1, 0.3, 0.9])).tolist()) == ("3/8", [1 / 32, 5 / 32, 5 / 8])


@pytest.mark.parametrize("keys", [{}, {"subject": "above"}, {"weight": "2+x"}])
def test_each_stretch_is_as_good_as_it_is_alone(keys):
    keys = {"f": "sin(3x)", "digits": 8, **keys}
    whole = certify.solve(**keys, domain="[-1,2]", degree="2,0,1,2", knots="-1/2, sqrt(1/8), 1", smooth="-1,-1,0")
    assert whole.status == "enclosed"
    for ends, a, b, space in (
        ("[-1,-1/2]", -1, -0.5, {"degree": 2}),
        ("[-1/2,sqrt(1/8)]", -0.5, 8**-0.5, {"degree": 0}),
        ("[sqrt(1/8),2]", 8**-0.5, 2, {"degree": "1,2", "knots": 1, "smooth": 0}),
    ):
        alone = certify.solve(**keys, **space, domain=ends)
        assert greatest_error(whole, a, b) == pytest.approx(greatest_error(alone, a, b), rel=1e-5)


def test_so_is_each_stretch_of_a_table():
    result = certify.solve(data=[(0, 0), (1, 2), (3, 0), (4, 10), (7, 5)], degree=0, knots="2, 5, 6")
    assert (result.exact, result.p(np.array([0, 3, 7])).tolist()) == (5, [1, 5, 5])


def test_a_condition_that_ties_two_stretches_still_holds():
    result = certify.solve(f="x^2", degree=0, knots="1/2", domain="[0,1]", subject="p(1)-p(0)<=1/4")
    assert str(result.exact) == "3/8" and result.p(1) - result.p(0) <= 0.25
