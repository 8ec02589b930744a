"""Exact values where the domain, f, the space or a condition has irrational algebraic numbers."""

import shlex

import pytest
import sympy
from harness.solving import outcome_of
from referee.checkers import by_script

HEXAGON = "polygon((1,0), (1/2,sqrt(3)/2), (-1/2,sqrt(3)/2), (-1,0), (-1/2,-sqrt(3)/2), (1/2,-sqrt(3)/2))"
OCTAGON = "|x|<=1, |y|<=1, |x|+|y|<=sqrt(2)"

# On a box or a disc, E is that of the unit set times the powers of its size.
VALUES = {
    f"f=x^2*y domain='{HEXAGON}'": "3*sqrt(3)/32",
    f"f=x^2+y^2 degree=1 domain='{OCTAGON}'": "2 - sqrt(2)",
    "f=x^2+y^2 degree=1 domain=polygon((0,0),(1,0),(1/2,sqrt(3)/2))": "1/6",
    "f=x^2*y domain=[0,sqrt(2)]x[0,1]": "1/8",
    "f=x^2*y domain=[0,2^(1/3)]x[0,1]": "2**(2/3)/16",
    "f=x^2*y domain=[0,sqrt(2)]x[0,1] subject=above": "1/4",
    "f=x^2*y domain='x^2+y^2<=sqrt(2)'": "2**(3/4)/4",
    "f=sqrt(2)*x^2*y domain=square": "sqrt(2)/2",
    "f=sqrt(2)*x^2*y domain=circle": "sqrt(2)/4",
    "f=sqrt(2)*x^2*y^2 domain=diamond": "sqrt(2)/32",
    "f=abs(x-sqrt(2)/2) degree=1 domain=square": "1/4",
    "f=sqrt(x^2+y^2) degree=1 domain=[-sqrt(2),sqrt(2)]x[-1,1]": "sqrt(3)/2",
    "f=x*y degree=1 domain=square subject=p(0,0)=sqrt(2)": "1 + sqrt(2)",
    "f=x^2+y basis=1,sqrt(2)*y domain=square": "1/2",
    "f=x*y degree=1 weight=sqrt(3) domain=square": "sqrt(3)",
    # The conjugate of this box, for -sqrt(2), is longer and has a larger E.
    "f=x^2 degree=1 domain=[0,2-sqrt(2)]x[0,1]": "(2 - sqrt(2))**2/8",
}


@pytest.mark.parametrize("words", VALUES)
def test_the_value_is_proved_to_both_checkers(words):
    outcome, value = outcome_of(*shlex.split(words), exact=None), sympy.sympify(VALUES[words])
    assert outcome.is_exact and by_script(outcome.certificate).valid
    assert sympy.Rational(str(outcome.theorem.lower)) <= value <= sympy.Rational(str(outcome.theorem.upper))


def test_with_pi_there_is_no_search():
    outcome = outcome_of("f=x^2*y", "domain=[0,pi]x[0,1]", exact=None)
    assert not outcome.is_exact and outcome.shortfall is None and outcome.search is None
