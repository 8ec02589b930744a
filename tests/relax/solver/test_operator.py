"""The normaliser makes badly scaled equations orthonormal, or says that it cannot."""

import numpy as np
import pytest

from relax.precise import Stalled
from relax.solver.operator import DensePart, Operator, triangular_inverse


def test_a_large_triangular_matrix_is_inverted_by_halves():
    upper = np.triu(np.random.default_rng(0).normal(size=(101, 101))) + 20 * np.eye(101)
    assert triangular_inverse(upper) @ upper == pytest.approx(np.eye(101), abs=1e-12)


def two_goals(first, second):
    """They share the middle equation."""
    parts = [DensePart(np.array(first, float), [1, 1]), DensePart(np.array(second, float), [1])]
    return Operator(3, [np.array([0, 1]), np.array([1, 2])], [[0, 2], [1]], parts)


def test_the_parts_of_two_goals_make_one_matrix_with_a_normaliser():
    operator = two_goals([[1e9, 2e9], [3, 4]], [[5], [6e-9]])
    assert operator.matrix().tolist() == [[1e9, 0, 2e9], [3, 5, 4], [0, 6e-9, 0]]
    rows = operator.normaliser(20).change.T @ operator.matrix()
    assert rows @ rows.T == pytest.approx(np.eye(3), abs=1e-10)


def test_an_equation_that_is_zero_stalls():
    with pytest.raises(Stalled):
        two_goals([[1, 2], [3, 4]], [[5], [0]]).normaliser(20)
