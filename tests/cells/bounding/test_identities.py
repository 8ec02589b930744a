"""The programs behind a box, on b - x = (1, x) X (1, x)' + s (1 - x^2), where the least b is 1."""

import numpy as np
import pytest
from flint import fmpq
from scipy.sparse import csc_array

from certify.cells.bounding.squares import column_space, deepest, lowest

# The rows are the coefficients of 1, x and x^2.
BLOCKS = [[1, 0, 0, 0], [0, 1, 1, 0], [0, 0, 0, 1]], [[1], [0], [-1]], [[0], [1], [0]]
IDENTITY = [*(csc_array(np.array(block, float)) for block in BLOCKS), csc_array([[-1.0], [0], [0]])]


def test_the_lowest_solution_is_the_tangent():
    found = lowest(IDENTITY)
    assert found.free == pytest.approx([1], abs=1e-5)
    assert found.grams[0] == pytest.approx(np.array([[1, -1], [-1, 1]]) / 2, abs=1e-3)


def test_the_deepest_solution_is_definite_and_has_a_larger_bound():
    found = deepest(IDENTITY)
    assert found.margin > 0.1 and sum(map(np.trace, found.grams)) == pytest.approx(1)
    assert found.normalised().free[0] > 1 and lowest(IDENTITY).towards(found.normalised(), 0.01).margin > 1e-3


def test_a_rational_range_is_recovered():
    rows = np.array([[3.0, 0, 1], [0, 3, -2]])
    assert sorted(column_space(rows.T @ rows)) == [[0, 1, fmpq(-2, 3)], [1, 0, fmpq(1, 3)]]
