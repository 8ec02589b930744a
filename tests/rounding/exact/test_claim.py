"""The bounds of an exact claim."""

from flint import arb, ctx, fmpq, fmpq_poly
from harness.stages import square_root_field

from certify.rounding.exact.claim import exact_claim


def test_the_bounds_hold_the_value_to_the_digits():
    with ctx.workprec(300):
        claim, (lower, upper) = exact_claim(square_root_field(2), fmpq_poly([-1, 1]), 20)
        assert claim.minimal_polynomial == (1, 2, -1)
        assert lower < arb(2).sqrt() - 1 < upper and 0 < upper - lower < upper / 10**20


def test_the_bounds_leave_out_a_close_conjugate():
    with ctx.workprec(600):
        _, (lower, upper) = exact_claim(square_root_field(2), fmpq_poly([fmpq(4, 3), fmpq(1, 10**40)]), 5)
        assert fmpq(4, 3) < lower < fmpq(4, 3) + arb(2).sqrt() / 10**40 < upper


def test_a_short_decimal_is_both_its_bounds():
    assert exact_claim(square_root_field(1), fmpq_poly([fmpq(1, 8)]), 5)[1] == (fmpq(1, 8), fmpq(1, 8))
