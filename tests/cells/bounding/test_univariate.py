"""Constraints in one variable, against their known roots."""

from math import prod

from flint import fmpq, fmpq_poly
from hypothesis import example, given, settings
from hypothesis import strategies as st

from certify.cells.bounding.points import solutions


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.sets(st.integers(-5, 5), max_size=4), st.sets(st.sampled_from([2, 3, 512, 10**30 + 1, -1, -7]), min_size=1))
@example({0, 1}, {512})
def test_each_real_root_is_found_once(roots, squares):
    t = fmpq_poly([0, 1])
    h = prod(t - r for r in roots) * prod(t**2 - s for s in squares) * (t**2 + t + 1)
    found = solutions([h, -h])
    assert sorted(found.rational_roots) == sorted(roots)
    assert found.count - len(roots) == 2 * sum(s > 0 for s in squares)
    assert found.inner == []


def test_intervals_and_isolated_points_are_told_apart():
    t = fmpq_poly([0, 1])
    found = solutions([t**2 * (t - 1) * (3 - t) * (t**2 - 4) ** 2, 7 - t**2])
    assert (found.rational_roots, found.count) == ([-2, 0, 1, 2], 4 + 1 + 2)
    first, second = found.inner
    assert 1 < first < 2 < second and second**2 < 7


def test_roots_that_doubles_cannot_separate_are_ordered():
    t, tiny = fmpq_poly([0, 1]), fmpq(1, 10**60)
    assert solutions([t**2 - 2, 2 + tiny - t**2]).count == 6
    assert solutions([t**2 - 2, 2 - tiny - t**2]).count == 0
