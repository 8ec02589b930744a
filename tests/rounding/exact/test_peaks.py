"""The peaks to many digits."""

from itertools import islice

from cases.requirements import DISC, INTERVAL, T, X, Y, errors
from flint import arb
from harness.stages import agrees
from harness.tight import DIGITS, tight

from certify.algebra.dependence import simple_fraction
from certify.rounding.exact.peaks import exact_peaks


def test_isolated_peaks_have_all_the_digits():
    with tight(errors(INTERVAL, T**4, [T**k for k in range(4)])) as (_, _, peaks):
        found = sorted((x, goal) for goal, (x,) in exact_peaks(peaks, DIGITS))
        assert [goal for _, goal in found] == [1, 0, 1, 0, 1]
        assert all(agrees(x, (1 - (k * arb.pi() / 4).cos()) / 2, DIGITS) for k, (x, _) in enumerate(found))


def test_a_ridge_gives_points_with_one_simple_coordinate():
    with tight(errors(DISC, X**2 + Y**2, [X**0])) as (_, _, peaks):
        centre, *others = (point for _, point in islice(exact_peaks(peaks, DIGITS), 6))
        assert all(agrees(x, 0, DIGITS) for x in centre) and len(others) == 5
        for x, y in others:
            assert agrees(x**2 + y**2, 1, DIGITS)
            assert any(simple_fraction(arb(c, 1e-50)) is not None for c in (x, y))
