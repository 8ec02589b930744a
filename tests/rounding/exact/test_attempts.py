"""The loop over precisions and the growth of the field, with a callback in place of a prover."""

import pytest
from flint import arb, ctx
from harness.stages import agrees, square_root_field

from certify.rounding.exact.attempts import RefinedSolution, attempts, in_growing_field
from certify.rounding.exact.claim import Effort, Miss
from certify.rounding.exact.field import NotFound
from certify.stopwatch import Stopwatch
from relax.precise import Stalled

EFFORT = Effort((40, 100, 250), 4, 1000)


def searched(error, cost=1, complete=lambda field: field.modulus.coeffs()):
    def refine(digits):
        with ctx.workprec(8 * digits):
            return RefinedSolution(error(digits).mid(), ctx.prec, complete)

    return list(attempts(refine, EFFORT, cost, "too large", Stopwatch()))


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
    found = searched(lambda _: arb(2), complete=lambda _: fail(exception))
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
