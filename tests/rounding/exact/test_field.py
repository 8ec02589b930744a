import pytest
from flint import arb, ctx, fmpq, fmpz_poly

from certify.algebra.fields import Number
from certify.rounding.exact.field import NotFound, RecognisingField
from certify.rounding.exact.relations import minimal_polynomial


@pytest.fixture(autouse=True)
def long_floats():
    with ctx.workprec(800):
        yield


@pytest.fixture
def field(long_floats):
    return RecognisingField(fmpz_poly([-2, 0, 0, 1]), arb(1.26))


def test_a_minimal_polynomial_is_found():
    assert minimal_polynomial(arb(2).sqrt() + arb(3).sqrt(), [1, 2, 6], 100) == fmpz_poly([1, 0, -10, 0, 1])


@pytest.mark.parametrize("scale", [1, fmpq(1, 10**30)])
def test_a_transcendental_number_has_none(scale):
    assert minimal_polynomial(arb.pi() * scale, [1, 2, 4, 9], 100) is None


def test_a_near_miss_is_no_relation():
    assert minimal_polynomial(fmpq(1, 1512) + arb.pi() / 10**20, [1, 2], 100) is None


def test_numbers_are_recognised(field):
    number = field.times(Number([3, -1, 7]), field.inverse(Number([101, 5, -33])))
    assert field.number(field.value(number), 100, "it") == number
    with pytest.raises(NotFound, match="it was not recognised"):
        field.number(arb(2).sqrt(), 100, "it")


def test_a_larger_field_holds_both_generators(field):
    larger = field.adjoined(arb(5).sqrt(), 8, 150)
    both = larger.number(arb(5).sqrt() * arb(2).root(3), 150, "it")
    assert (larger.degree, larger.minimal_polynomial(both)) == (6, fmpz_poly([-500, 0, 0, 0, 0, 0, 1]))
    assert field.adjoined(arb(4).root(3), 8, 150) is None
