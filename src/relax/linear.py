"""Independent rows and columns of a matrix: exactly by elimination, and in doubles by pivoted QR."""

from typing import TypeVar

import numpy as np
from flint import fmpq_mat, nmod_mat

from relax.precise import Floats

Matrix = TypeVar("Matrix", fmpq_mat, nmod_mat)


def pivots(matrix: Matrix) -> tuple[Matrix, list[int]]:
    """Return the reduced echelon form, and the columns that are no combination of earlier ones."""
    echelon, rank = matrix.rref()
    found: list[int] = []
    for j in range(matrix.ncols()):
        if len(found) < rank and echelon[len(found), j] != 0:
            found.append(j)
    return echelon, found


def ranked_rows(matrix: Floats, tolerance: float = 0) -> tuple[list[int], int]:
    """Order the rows so that each is the farthest from the span of those before it, and return the numerical rank too.

    That counts the rows whose distance is more than `tolerance` times the length of the first.
    """
    import scipy.linalg

    triangle, order = scipy.linalg.qr(matrix.T, mode="r", pivoting=True)
    return order.tolist(), int(np.sum(np.abs(np.diag(triangle)) > tolerance * abs(triangle[0, 0])))


def independent_columns(matrix: Floats) -> list[int]:
    """Return the columns of a well conditioned square submatrix, for a matrix whose rows are independent."""
    return ranked_rows(matrix.T)[0][: len(matrix)]
