"""Tables that are degenerate, badly scaled or not rational. tests/test_objectives.py has the random ones."""

import math
from fractions import Fraction

import numpy as np
import pytest
from referee.checkers import by_script

import certify

PARABOLA = [(0, 0), (1, 1), (2, 4)]
CHEBYSHEV = [(Fraction(k, 200), Fraction(k, 200) ** 3) for k in range(-200, 201)]
GRID = [(x, y, x * y) for x in range(-2, 3) for y in range(-2, 3)]


@pytest.mark.parametrize(
    ("data", "keys", "error"),
    [
        (CHEBYSHEV, {"degree": 2}, "1/4"),
        (CHEBYSHEV, {"degree": 2, "parity": "odd"}, "1/4"),
        ([(x + 10**9, f / 10**30) for x, f in CHEBYSHEV], {"degree": 2}, f"1/{4 * 10**30}"),
        (CHEBYSHEV, {"degree": 5}, "0"),
        (PARABOLA, {"degree": 9}, "0"),
        (PARABOLA, {"degree": -1}, "4"),
        (PARABOLA, {"basis": "1, x, 1+x"}, "1/2"),
        (PARABOLA, {"degree": 1, "interpolate": "0"}, "2/3"),
        (PARABOLA, {"degree": 1, "subject": "p(5)=0"}, "5/2"),
        (PARABOLA, {"degree": 1, "error": "f-p; p'"}, "1"),
        ([(0, 0), (0, 2), (1, 7)], {"degree": 3}, "1"),
        ([(3, 5)], {"degree": 0, "subject": "p<=1"}, "4"),
        (GRID, {"degree": 1}, "4"),
        (GRID, {"degree": "x:1, y:1"}, "0"),
        ([(t, 2 * t, t * t) for t in range(3)], {"degree": 1}, "1/2"),
    ],
)
def test_a_rational_table_is_solved_exactly(data, keys, error):
    result = certify.solve(data=data, **keys)
    assert str(result.exact) == error and by_script(result.certificate).valid


@pytest.mark.parametrize(
    ("data", "keys", "error"),
    [
        ([(0, 1), (1, 1)], {"basis": "exp(x)"}, math.tanh(0.5)),
        ([(0, 0), (1, 0)], {"degree": 0, "subject": "p>=sin(3x) on [0,1]"}, 1),
        ([(-1, 1), (0, 0), (1, 1)], {"degree": 2, "subject": "p'>=0 on [-1,1]"}, 0.5),
        ([(x, y, -x * x) for x, y, _ in GRID], {"degree": 2, "subject": "convex"}, 2),
    ],
)
def test_any_other_is_enclosed(data, keys, error):
    result = certify.solve(data=data, digits=10, **keys)
    assert result.status != "short" and float(result.value) == pytest.approx(error, rel=1e-9)
    assert by_script(result.certificate).valid


def test_a_column_may_be_a_weight():
    rows = {"x": [0, 1], "sigma": [1, 3], "f": [0, 4]}
    assert certify.solve(data=rows, degree="x:0, sigma:0", weight="1/sigma").exact == 1


@pytest.mark.parametrize(("x", "degree"), [(np.arange(1959, 2025), 40), (np.geomspace(10, 1e6, 60).round(2), 22)])
def test_rows_at_which_the_powers_are_nearly_dependent(x, degree):
    """The noise alternates at every row, so no polynomial of the degree takes any of it away."""
    rows = [(float(t), Fraction(str(t)) ** 2 + (-1) ** k) for k, t in enumerate(x)]
    assert certify.solve(data=rows, degree=degree).exact == 1


def test_a_long_table_finds_its_one_stray_row():
    x = np.arange(5000)
    result = certify.solve(data=np.column_stack([x, 3 * x + 8 * (x == 1234)]), degree=1)
    assert result.exact == 4 and [atom.point for atom in result.signature if atom.sign > 0] == [(1234,)]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"degree": 1, "weight": "1/x"}, r"undefined at the point \(0\) of the table"),
        ({"basis": "log(x)"}, r"undefined at the point \(0\) of the table"),
        ({"degree": 1, "subject": "p=f"}, "meets the conditions"),
        ({"degree": 1, "solver": "scs"}, "leave the solver out"),
        ({}, "the space is needed"),
        ({"degree": 400}, "past the limit"),
    ],
)
def test_a_problem_without_an_answer_is_refused(keys, cause):
    with pytest.raises(certify.InputError, match=cause):
        certify.solve(data=PARABOLA, **keys)
