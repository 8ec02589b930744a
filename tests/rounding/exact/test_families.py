"""A peak with its conjugates."""

import pytest
from cases.requirements import DISC, INTERVAL, T, X, Y, errors, plan
from flint import arb, ctx, fmpq, fmpq_poly
from harness.stages import square_root_field

from certify.rounding.exact.families import RING, family, trace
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
