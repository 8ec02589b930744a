"""A dual function bounds E from below however poor the approximant is, and closely when it is good."""

from fractions import Fraction

import pytest
from cases.specimens import bounds, encoded
from cases.specimens_2 import EVIDENT, ONE_AT_ZERO, between, certificate, dual, general, integral, site

from certify.checker import check
from certify.errors import Rejected


def norm(q, length, z):
    """The norm of x - z on [0, length], for z in that interval."""
    return ((z ** (q + 1) + (length - z) ** (q + 1)) / (q + 1)) ** (1 / q)


def proves(problem, lower, upper, *proofs):
    try:
        check(encoded(certificate(problem, bounds(str(Fraction(lower)), str(Fraction(upper))), *proofs)))
    except Rejected as reason:
        assert "does not exceed the lower bound" in str(reason)
        return False
    return True


@pytest.mark.parametrize("length", [Fraction(1, 8), Fraction(1), Fraction(64)], ids=str)
@pytest.mark.parametrize("share", [Fraction(499, 1000), Fraction(9, 20), Fraction(1, 4)], ids=str)
@pytest.mark.parametrize("q", [2, 4, 6])
def test_no_approximant_gives_a_bound_above_the_least_error(q, share, length):
    problem, z = general("x", 0, between(0, length), norm=q), share * length
    least, upper = norm(q, length, length / 2), norm(q, length, z) * (1 + 1e-9)
    assert not proves(problem, least * (1 + 1e-7), upper, integral(str(z)), dual(0))
    if share > 0.49:
        assert proves(problem, least * 0.8, upper, integral(str(z)), dual(0))


@pytest.mark.parametrize(("weight", "is_proved"), [("4", True), ("2", False), ("-4", False)])
def test_a_given_weight_at_an_equation_enters_the_correction(weight, is_proved):
    problem = general("0", 0, between(0, 4), subject=[ONE_AT_ZERO], norm=2)
    lower = dual(0, sites=[site("", weight, of=1)])
    assert proves(problem, 1.99, 2.01, integral("1", proofs=[EVIDENT]), lower) == is_proved
