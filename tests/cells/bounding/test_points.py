"""The search for points shows a side to be tight, or a piece to be unbounded, only where that is so."""

import pytest
from flint import fmpq

from certify.cells.bounding.points import contradictory, is_unbounded, limit_bits, loose_sides
from certify.problem.statement import ring

x, y, z = ring("xyz").gens()


@pytest.mark.parametrize(
    ("constraints", "greatest"),
    [
        # Repeated squaring takes short coefficients far out.
        ([x, y, z, 1000 - z, z**4 - y, y**4 - x], fmpq(1000) ** 16),
        ([1 - x**2 + x**4 / 10**40 - x**6 / 10**200 - y**2], fmpq(10) ** 79),
        # The two lines are nearly parallel, and meet far away.
        ([x, y - x * fmpq(10**9, 10**9 + 1), x * fmpq(10**9 - 1, 10**9) + 1 - y], fmpq(10) ** 18),
        ([x, y**2 - 2 * x**2, 99 * x + 1 - 70 * y, y, 3 + 140 * x - 99 * y], 3 / fmpq(72, 10000)),
    ],
)
def test_a_bounded_set_that_reaches_far_does_not_escape(constraints, greatest):
    assert not is_unbounded(constraints, x)
    assert 2 ** limit_bits(constraints, 0) > greatest


def test_a_set_escapes_only_in_the_directions_in_which_it_is_unbounded():
    parabola = [y - x**2, x, 1 - z**2]
    found = {str(s * t) for t in (x, y, z) for s in (1, -1) if is_unbounded(parabola, s * t)}
    assert found == {"x", "y"}


def test_only_the_sides_that_the_piece_does_not_come_near_are_loose():
    ball, box = [1 - x**2 - y**2 - z**2], [(-1, 1), (-2, fmpq(101, 100)), (-1, fmpq(3, 2))]
    assert list(loose_sides(ball, [tuple(map(fmpq, side)) for side in box])) == [(1, -1), (2, 1)]


def test_a_variable_without_a_value_is_a_contradiction():
    assert contradictory([x + y, z**2 - 2, 1 - z**4], 3)
    assert not contradictory([x + y, z**2 - 2, 4 - z**4], 3)
