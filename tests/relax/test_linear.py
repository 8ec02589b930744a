"""Pivots and ranks, on matrices whose dependences are known."""

import numpy as np
from flint import fmpq_mat, nmod_mat

from relax.linear import independent_columns, pivots, ranked_rows

ROWS = [[0, 1, 2, 1, 0], [0, 2, 4, 9, 1], [0, 3, 6, 10, 1]]


def test_the_pivots_are_the_first_independent_columns():
    assert pivots(fmpq_mat(ROWS))[1] == [1, 3]
    assert pivots(nmod_mat(ROWS, 7))[1] == [1, 4]


def test_a_row_that_nearly_repeats_another_comes_last():
    matrix = np.array([[1, 1e-9, 0], [0, 0, 0.5], [2, 0, 0]])
    assert ranked_rows(matrix, 1e-6) == ([2, 1, 0], 2) and ranked_rows(matrix, 1e-12)[1] == 3
    assert independent_columns(matrix.T[[0, 2]]) == [2, 1]
