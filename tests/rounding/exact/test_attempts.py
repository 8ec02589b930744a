"""The loop over precisions with callbacks in place of a prover, the growth of the field, and the claim's bounds."""

import pytest
from flint import arb, ctx, fmpq, fmpq_poly
from harness.stages import agrees, square_root_field

from certify.rounding.exact.attempts import Effort, Miss, attempts, exact_claim, in_growing_field
from certify.rounding.exact.field import NotFound
from certify.stopwatch import Stopwatch
from relax.precise import Stalled

EFFORT = Effort((40, 100, 250), 4, 1000)


def searched(error, cost=1, complete=lambda field, *_: field.modulus.coeffs()):
    def refine(digits):
        with ctx.workprec(8 * digits):
            return error(digits).mid(), ctx.prec

    return list(attempts(refine, complete, EFFORT, cost, "too large", Stopwatch()))


def fail(exception):
    raise exception


def test_a_long_minimal_polynomial_shows_only_with_more_digits():
    miss, *found = searched(lambda _: arb(10**15 + 37).sqrt() / 10**7)
    assert miss == Miss("in 40 digits, E showed no minimal polynomial of degree 4 or less")
    assert found == [[-(10**15) - 37, 0, 10**14]] * 2


def test_only_the_digits_that_the_effort_affords_are_tried():
    assert len(searched(lambda _: arb(2), cost=10)) == 2
    assert searched(lambda _: arb(2), cost=26) == [Miss("the problem is too large for the default search")]


@pytest.mark.parametrize("exception", [Stalled, ZeroDivisionError])
def test_a_solution_that_cannot_be_refined_ends_the_search(exception):
    found = searched(lambda digits: arb(2) if digits < 100 else fail(exception))
    assert found == [[-2, 1], Miss("the solution could not be refined to 100 digits")]


@pytest.mark.parametrize(
    ("exception", "reason"), [(NotFound("z hid"), "z hid"), (ValueError, "the solution could not be rounded")]
)
def test_a_later_step_that_fails_leads_on_to_more_digits(exception, reason):
    found = searched(lambda _: arb(2), complete=lambda *_: fail(exception))
    assert found == [Miss(f"in {digits} digits, {reason}") for digits in EFFORT.digits]


def grown(squares, preferred=()):
    numbers = [arb(n).sqrt() for n in squares]
    return in_growing_field(
        square_root_field(1), lambda field: [field.number(x, 100, "x") for x in numbers], EFFORT, 100, preferred
    )


def test_the_field_grows_by_each_number_that_it_lacks_up_to_the_highest_degree():
    with ctx.workprec(800):
        field, numbers = grown([2, 3, 6])
        assert field.degree == 4 and [field.times(x, x) for x in numbers] == [2, 3, 6]
        with pytest.raises(NotFound, match="x was not recognised"):
            grown([2, 3, 5])


def test_a_preferred_number_becomes_the_generator():
    with ctx.workprec(800):
        field, _ = grown([200], [arb(1), arb(2).sqrt()])
        assert agrees(field.generator(), arb(2).sqrt(), 100)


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
