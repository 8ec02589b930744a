"""Recognising the range of a matrix from any basis of it."""

import pytest
from flint import arb, arb_mat, ctx, fmpq_poly
from harness.stages import agrees, square_root_field

from certify.rounding.exact.field import NotFound
from certify.rounding.exact.ranges import Range, recognised_range


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(600):
        yield


def mixed(*columns):
    """Return transcendental combinations of two columns."""
    return (arb_mat(columns).transpose() * arb_mat([[arb.pi(), 1], [arb(2).log(), -arb(1).exp()]])).mid()


def test_the_range_is_found_in_echelon_form_with_coprime_whole_coefficients():
    a = arb(2).sqrt()
    found = recognised_range(square_root_field(2), mixed([0, 6, 4, 0, 2 * a], [0, 0, 0, 5, -10]), 100)
    assert found == Range([1, 3], [{1: 3, 2: 2, 4: fmpq_poly([0, 1])}, {3: 1, 4: -2}])


def test_a_column_keeps_a_denominator_of_the_field_if_that_is_shorter():
    a, b = 9_182_736_457 + 5_647_382_911 * arb(2).sqrt(), 1_029_384_751 + 7_364_528_193 * arb(2).sqrt()
    field = square_root_field(2)
    (column,) = recognised_range(field, arb_mat([[a], [b]]), 60).columns
    assert agrees(field.value(column[1]) / field.value(column[0]), b / a, 100)
    assert all(abs(c) < 10**11 for entry in column.values() for c in entry.coeffs())


def test_an_entry_outside_the_field_is_named_so_that_the_field_can_grow():
    with pytest.raises(NotFound) as raised:
        recognised_range(square_root_field(2), mixed([1, 0, arb(3).sqrt()], [0, 1, 0]), 100)
    assert float(raised.value.number) == pytest.approx(3**0.5)
