"""Rounding a Gram matrix to L L' + D, and recognising its range from any basis of it."""

import numpy as np
import pytest
from flint import arb, arb_mat, ctx, fmpq, fmpq_poly
from harness.stages import agrees, square_root_field

from certify.algebra.fields import ONE
from certify.rounding.exact.field import NotFound
from certify.rounding.exact.gram import Range, RoundedGram, diagonal_left, recognised_range, rounded_gram

WHOLE = Range([0, 1, 2, 3], [{i: ONE} for i in range(4)])


@pytest.mark.parametrize("digits", [3, 10])
@pytest.mark.parametrize("seed", range(4))
def test_what_rounding_leaves_is_far_below_the_diagonal_at_any_scale(seed, digits):
    factor = np.random.default_rng(seed).normal(size=(4, 4)) * np.array([[1e-9], [1], [1e3], [1e12]])
    with ctx.workprec(300):
        gram = arb_mat(factor.tolist()) * arb_mat(factor.T.tolist())
        rounded = rounded_gram(square_root_field(1), gram, WHOLE, digits)
        correction = {(0, a, b): gram[a, b] - rounded.entry(a, b) for a in range(4) for b in range(a, 4)}
        assert float(rounded.margin) > 1e-7
        assert min(diagonal_left(rounded, 0, correction)) > 1 - 10.0 ** (2 - digits)


def test_the_matrix_is_written_in_the_basis_of_its_range():
    gram = arb_mat([[3], [-2]]) * arb_mat([[3, -2]]) * 5
    rounded = rounded_gram(square_root_field(1), gram, Range([0], [{0: 3 * ONE, 1: -2 * ONE}]), 6)
    assert float(rounded.entry(0, 0)) == pytest.approx(5, 1e-6)


def test_a_correction_off_the_diagonal_takes_from_both_of_its_rows():
    rounded = RoundedGram([fmpq(1), fmpq(2), fmpq(1)], [], fmpq(1), fmpq(1, 2))
    assert diagonal_left(rounded, 0, {(0, 0, 1): arb(-0.25), (0, 0, 0): arb(0.25), (1, 2, 2): arb(9)}) == [
        0.25,
        0.75,
        1,
    ]


def test_an_indefinite_matrix_is_refused():
    with pytest.raises(NotFound, match="lost its margin"):
        rounded_gram(square_root_field(1), arb_mat([[1, 2], [2, 1]]), Range([0, 1], WHOLE.columns[:2]), 3)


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
