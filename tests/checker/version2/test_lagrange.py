"""Lagrange's formula for the weights is used for the powers of one variable, and for no other space."""

import pytest
from cases.specimens_2 import UNIT, UNIT_SQUARE, condition, general, term

from certify.checker.version2.lower import is_error_of_powers
from certify.checker.version2.statement import read_problem
from certify.problem.requirements import requirements


def is_used(space, domain=UNIT, **more):
    return [is_error_of_powers(each) for each in requirements(read_problem(general("x", space, domain, **more)))]


def test_it_serves_the_error_of_a_degree():
    assert is_used(3, subject=[condition(term(factor="-1"))]) == [True, False]


@pytest.mark.parametrize("space", [-1, ("1", "x^2"), ("x", "1"), ("1", "2*x"), ("1", "sin(x)")], ids=str)
def test_it_serves_no_other_space(space):
    assert is_used(space) == [False]


def test_it_does_not_serve_two_variables():
    assert is_used(("1", "x"), UNIT_SQUARE, variables="xy") == [False]
