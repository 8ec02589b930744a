from math import prod

import pytest
from flint import fmpq, fmpq_poly
from hypothesis import example, given, settings
from hypothesis import strategies as st

from certify.cells.bounding.points import is_unbounded
from certify.cells.bounding.projection import limit_bits
from certify.cells.bounding.univariate import solutions
from certify.problem.statement import ring

x, y, z = ring("xyz").gens()


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.sets(st.integers(-5, 5), max_size=4), st.sets(st.sampled_from([2, 3, 512, 10**30 + 1, -1, -7]), min_size=1))
@example({0, 1}, {512})
def test_each_real_root_is_found_once(roots, squares):
    t = fmpq_poly([0, 1])
    h = prod(t - r for r in roots) * prod(t**2 - s for s in squares) * (t**2 + t + 1)
    found = solutions([h, -h])
    assert sorted(found.rational_roots) == sorted(roots)
    assert found.irrational_roots == 2 * sum(s > 0 for s in squares)
    assert found.inner == []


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


def test_a_costly_projection_is_given_up():
    assert limit_bits([(x + y + z + 1) ** 20 + x * y - z**3], 0) is None
