"""Each rounding errs upward, and by no more than it says."""

from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.cells.bounding.facts import rounded_up
from certify.cells.bounding.powers import root_above
from certify.cells.bounding.quadrics import square_root

sizes = st.builds(
    lambda p, q, n: fmpq(p, q) * fmpq(10) ** n, st.integers(1, 999), st.integers(1, 999), st.integers(-40, 40)
)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(sizes, sizes, st.sampled_from([1, -1]))
def test_rounding_up_stays_within_the_slack(number, slack, sign):
    assert 0 <= rounded_up(sign * number, slack) - sign * number <= slack


def test_rounding_up_takes_few_places():
    found = [rounded_up(fmpq(2, 3), fmpq(1, n)) for n in (2, 20, 100, 1000)]
    assert found == [1, fmpq(7, 10), fmpq(67, 100), fmpq(667, 1000)]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(sizes, st.integers(2, 12))
def test_roots_are_exact_or_just_above(number, n):
    assert square_root(number**2) == root_above(number**n, n) == number
    assert number <= square_root(number) ** 2 < number * fmpq(1_000_001, 1_000_000) ** 2
    assert number <= root_above(number, n) ** n <= number * fmpq(51, 50) ** n
