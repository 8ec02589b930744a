"""Exact sums of squares for a given E, which the checker judges."""

import pytest
from cases.requirements import INTERVAL, SQUARE, T, X, Y, errors, verified
from flint import fmpq
from harness.stages import square_root_field
from harness.tight import DIGITS, tight

from certify.algebra.fields import Number
from certify.rounding.exact.field import NotFound
from certify.rounding.exact.gram import recognised_range
from certify.rounding.exact.squares import exact_upper
from relax.precise import Stalled


def upper_proof(demands, n, error):
    with tight(demands) as (planned, solution, _):
        field = square_root_field(n)
        ranges = [recognised_range(field, factor, DIGITS) for factor in solution.factors]
        z, inequalities = exact_upper(field, planned, solution, ranges, [], Number(list(map(fmpq, error))))
    assert all(verified(each, field.root if n > 1 else None) for each in inequalities)
    return z


@pytest.mark.parametrize(
    ("demands", "n", "error", "z"),
    [
        (errors(INTERVAL, T**3, [T**0, T, T**2]), 1, ["1/32"], [["1/32"], ["-9/16"], ["3/2"]]),
        (errors(INTERVAL, T**2, [T]), 2, [3, -2], [[-2, 2]]),
        (errors(INTERVAL, 1 - T / 3 - T**5 / 2, [T, T**2]), 1, [1], [[0], [0]]),
        (errors(SQUARE, X**2 * Y, [X**0, X, Y, X**2, X * Y, Y**2]), 1, ["1/16"], None),
    ],
    ids=["rational", "over a field", "large ranges", "two variables"],
)
def test_the_checker_accepts_the_squares_and_the_coefficients_are_exact(demands, n, error, z):
    found = upper_proof(demands, n, error)
    assert z is None or list(found) == [Number(list(map(fmpq, c))) for c in z]


def test_a_value_below_the_error_gives_no_proof():
    with pytest.raises((NotFound, Stalled)):
        upper_proof(errors(INTERVAL, T**3, [T**0, T, T**2]), 1, ["1/33"])
