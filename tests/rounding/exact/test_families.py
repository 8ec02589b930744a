"""A peak with its conjugates, and the peaks to many digits."""

from itertools import islice

import pytest
from cases.requirements import DISC, INTERVAL, T, X, Y, errors, plan
from flint import arb, ctx, fmpq, fmpq_poly
from harness.stages import agrees, square_root_field
from harness.tight import DIGITS, tight

from certify.algebra.dependence import simple_fraction
from certify.rounding.exact.families import RING, exact_peaks, family, trace
from certify.rounding.exact.field import NotFound

(t, a), HALF = RING.gens(), fmpq(1, 2)


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(600):
        yield


def family_of(piece, height, point, n=1):
    return family(square_root_field(n), plan(errors(piece, height, [])), 0, height, point, 100)


def test_conjugates_are_the_roots_of_one_polynomial_each_in_its_interval():
    s = arb(0.5).sqrt()
    found = family_of(DISC, -2 * X * Y, (s, -s))
    assert (found.q, found.coordinates) == (t**2 - HALF, (t, -t))
    (a, b), (c, d) = found.intervals()
    assert a < -s < b < c < s < d


def test_a_second_coordinate_is_a_polynomial_in_the_first():
    x = arb(2).sqrt() / 4
    found = family_of(DISC, 1 - (8 * X**2 - 1) ** 2 - (Y - X - fmpq(1, 5)) ** 2, (x, x + fmpq(1, 5)))
    assert (found.q, found.coordinates) == (t**2 - fmpq(1, 8), (t, t + fmpq(1, 5)))


def test_a_point_of_the_field_stands_alone():
    found = family_of(DISC, 2 * X * Y, (arb(0.5).sqrt(),) * 2, n=2)
    assert (found.q, found.coordinates, found.intervals()) == (t, (a / 2, a / 2), ())


def test_a_conjugate_outside_the_piece_asks_for_a_larger_field():
    with pytest.raises(NotFound) as raised:
        family_of(INTERVAL, 1 - (2 * T**2 - 1) ** 2, (arb(0.5).sqrt(),))
    assert float(raised.value.number) == pytest.approx(0.5**0.5)


def test_the_trace_is_the_sum_over_the_roots():
    # The points are 1/2 +- 3^(1/2) / 6, and a is 2^(1/2).
    found = family_of(INTERVAL, 1 - (6 * T**2 - 6 * T + 1) ** 2, (HALF + arb(3).sqrt() / 6,), n=2)
    sums = [trace(square_root_field(2), found, g) for g in (t**0, t, t**3, a * t**2 + a**2, 0 * t)]
    assert sums == [2, 1, HALF, fmpq_poly([4, fmpq(2, 3)]), 0]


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
