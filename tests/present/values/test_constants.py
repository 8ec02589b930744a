from fractions import Fraction

import pytest
from flint import ctx, fmpq, fmpq_poly

from certify.checker.theorem import Root
from certify.present.values.constants import TOWER, Embedding

T, A, _ = TOWER.gens()
SQRT2 = Root(fmpq_poly([-2, 0, 1]), (fmpq(1), fmpq(2)))


def family(polynomial, low, high, field=SQRT2):
    return Embedding(field, (polynomial, (fmpq(low), fmpq(high))))


@pytest.mark.parametrize("digits", [1, 30, 2000])
def test_bounds_hold_the_number_and_agree_to_the_digits(digits):
    low, high = family(T**2 - A, 1, 2).bounds(T, digits)
    assert low**4 <= 2 <= high**4
    assert high - low <= low / 10**digits


def test_the_interval_chooses_the_conjugate():
    assert Embedding(SQRT2).sign(A) == 1
    assert Embedding(Root(SQRT2.polynomial, (fmpq(-2), fmpq(0)))).sign(A) == -1


def test_a_number_that_reduces_to_a_rational_is_exact():
    assert family(T**2 - A, 1, 2).bounds(T**4 / 3, 5) == (Fraction(2, 3), Fraction(2, 3))


def test_zero_at_one_root_of_a_family_is_decided():
    assert family(T**2 - 2, 1, 2).sign(T - A) == 0
    assert family(T**2 - 2, -2, -1).sign(T - A) == -1
    assert family(T**3 - 2 * T, -1, 1).bounds(T, 30) == (0, 0)


def test_a_tiny_number_is_not_taken_for_zero():
    assert Embedding(SQRT2).sign((A - 1) ** 500) == 1
    assert family(T**2 - 2, 1, 2).sign(T - A - fmpq(1, 10**300)) == -1


def test_a_triple_root_is_enclosed():
    low, high = family((T**2 - 3) ** 3, 1, 2, field=None).bounds(T, 100)
    assert low**2 <= 3 <= high**2
    assert high - low < Fraction(1, 10**99)


def test_the_precision_is_left_alone():
    with ctx.workprec(20):
        Embedding(SQRT2).bounds(A, 500)
        assert ctx.prec == 20
