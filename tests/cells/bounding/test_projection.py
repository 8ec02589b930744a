"""The limit of the projection lies beyond every bounded piece."""

import pytest

from certify.cells.bounding.points import limit_bits
from certify.problem.statement import ring

x, y, z = ring("xyz").gens()


@pytest.mark.parametrize(
    ("constraints", "greatest"),
    [
        ([1 - (x - 1000 * y) ** 2 - (y - 1000 * z) ** 2, 1 - z**2], 10**6),
        ([y - 1, 1000 - y, z, y**3 - z, x, y * z - x], 10**12),
        ([y, y * (10**6 - x) - 1], 10**6),
    ],
    ids=["discriminants", "resultants", "an asymptote"],
)
def test_the_limit_is_beyond_the_piece_but_not_absurdly(constraints, greatest):
    assert greatest < 2 ** limit_bits(constraints, 0) < greatest**4


def test_a_costly_projection_is_given_up():
    assert limit_bits([(x + y + z + 1) ** 20 + x * y - z**3], 0) is None
