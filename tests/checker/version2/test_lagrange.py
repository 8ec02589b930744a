"""Lagrange's formula for the weights is used for the powers of one variable, and for no other space."""

import pytest
from cases.specimens_2 import UNIT, UNIT_SQUARE, condition, general, term

from certify.checker.version2.lower import power_step
from certify.checker.version2.statement import read_problem
from certify.problem.requirements import requirements


def steps(space, domain=UNIT, **more):
    return [power_step(each) for each in requirements(read_problem(general("x", space, domain, **more)))]


def test_it_serves_the_error_of_a_degree():
    assert steps(3, subject=[condition(term(factor="-1"))]) == [1, None]


@pytest.mark.parametrize("parity", ["even", "odd"])
def test_it_serves_a_parity_in_the_square_of_x(parity):
    assert steps(5, parity=parity) == [2]


@pytest.mark.parametrize(
    "space", [-1, ("1", "x^3"), ("x", "x^2"), ("1", "x^2", "x^3"), ("x", "1"), ("1", "2*x"), ("1", "sin(x)")], ids=str
)
def test_it_serves_no_other_space(space):
    assert steps(space) == [None]


def test_it_does_not_serve_two_variables():
    assert steps(("1", "x"), UNIT_SQUARE, variables="xy") == [None]
