"""The keys that state the space."""

import shlex

import pytest

from certify.errors import InputError
from certify.problem.writing import expression_text
from certify.reading import read_words


def read(line):
    return read_words([*shlex.split(line), "domain=ball"]).problem


def test_a_basis_names_variables():
    problem = read("f=1 basis='t, max(t,0), cos(t)'")
    assert (problem.variables, problem.degree) == (("t",), -1)
    assert list(map(expression_text, problem.basis)) == ["t", "max(t, 0)", "cos(t)"]


def test_degrees_follow_the_order_of_the_variables():
    problem = read("f=1 degree='y:2, x:3' parity=odd")
    assert (problem.variables, problem.degree, problem.degrees, problem.parity) == (("x", "y"), -1, (3, 2), "odd")


@pytest.mark.parametrize(
    ("line", "knots", "smooth"),
    [
        ("f=x^4 knots='pi/4, -1/2, 0'", [["-1/2", "0", "1/4*pi()"]], 2),
        ("f=xy degree='x:3, y:2' knots='y: -1/2, 1/2'", [[], ["-1/2", "1/2"]], 1),
        ("f=xy degree=3 smooth=0 knots='x: 0; y: 1, 2'", [["0"], ["1", "2"]], 0),
    ],
)
def test_knots_are_sorted(line, knots, smooth):
    problem = read(line)
    assert [list(map(expression_text, own)) for own in problem.knots] == knots and problem.smooth == smooth


@pytest.mark.parametrize(
    ("line", "cause"),
    {
        "f=x^2 basis=1,x degree=1": "conflict",
        "f=x^4 parity=even knots=0": "conflict",
        "least=3 d=2 parity=odd": "conflict",
        "least=3 degree=x:2,y:2": "conflict",
        "f=x^4 smooth=1": "needs knots",
        "f=x^4 parity=both": "even or odd",
        "f=x^4 knots='sqrt(2)/2, 1/sqrt(2)'": "repeated",
        "f=x^4 degree=-1 knots=0": "degree of 0 or more",
        "f=x^5 degree=1,2 knots=0,1/2": "degree has 2 entries, but there are 3 cells",
        "f=x^5 degree=2 knots=0,1/2 smooth=0,1,0": "smooth has 3 entries for 2 knots",
        "f=x^5 degree=2 knots=1/2,0 smooth=-1,0": "from left to right",
        "f=x^5 degree=2 knots=0 smooth=-2": "smooth",
        "f=xy knots=0": "name them",
        "f=xy degree=x:2": "one for y",
        "f=xy degree=x:2,x:1": "twice",
        "f=x vars=x degree=y:2": "y is not one of x",
    }.items(),
)
def test_a_fault_is_named(line, cause):
    with pytest.raises(InputError, match=cause):
        read(line)
