"""Passage between doubles and FLINT's long floats. Only midpoints count here: nothing is an enclosure."""

import math
from collections.abc import Iterable

import numpy as np
from flint import arb, arb_mat, fmpq, fmpz
from numpy.typing import NDArray

Floats = NDArray[np.float64]

DOUBLE_BITS = 53
SAFE_RANGE = (1e-300, 1e300)  # Between these, a double has all its bits.
WELL_CONDITIONED = 1e4  # A matrix counts as orthonormal once its condition number is below this.
DOUBLE_NOISE = 1e-14  # Singular values below this share of the largest are noise in double precision.
WHITENING_ROUNDS = 40  # Each round of whitening gains some 14 digits, so this covers any basis within the limits.


class Stalled(Exception):
    """A numerical method made no further progress."""


def bits(digits: float) -> int:
    """Return the number of bits that holds so many decimal digits."""
    return math.ceil(digits * math.log2(10))


def lift(array: Floats) -> arb_mat:
    """Return the matrix, or the vector as a column, in long floats."""
    rows, columns = array.shape if array.ndim == 2 else (len(array), 1)
    return arb_mat(rows, columns, array.ravel().tolist())


def column(entries: Iterable[arb | fmpq | int]) -> arb_mat:
    entries = list(entries)
    return arb_mat(len(entries), 1, entries)


def floats(matrix: arb_mat) -> Floats:
    return np.fromiter(map(float, matrix.entries()), dtype=float).reshape(matrix.nrows(), matrix.ncols())


def magnitude(*matrices: arb_mat) -> arb:
    """Return the largest absolute entry, which may be far outside the range of doubles."""
    entries = [x for matrix in matrices for x in matrix.entries()]
    sizes = np.abs(np.array(list(map(float, entries))))
    if SAFE_RANGE[0] < sizes.max(initial=0.0) < SAFE_RANGE[1]:
        return abs(entries[sizes.argmax()].mid())
    return max((abs(x.mid()) for x in entries), default=arb(0))


def log10(number: arb | fmpq | fmpz | int) -> float:
    """Return the logarithm of the absolute value, or minus infinity."""
    mantissa, exponent = arb(number).mid().man_exp()
    return math.log10(abs(int(mantissa))) + int(exponent) * math.log10(2) if mantissa else -math.inf


def rational(number: arb | float) -> fmpq:
    """Return the double, or the midpoint of the ball, exactly."""
    return arb(number).mid().fmpq()


def whitening(matrix: arb_mat) -> arb_mat:
    """Return W such that matrix * W has nearly orthonormal columns. The columns must be independent."""
    size = matrix.ncols()
    change = arb_mat(size, size)
    for j, entries in enumerate(matrix.transpose().tolist()):
        change[j, j] = (1 / max(abs(x.mid()) for x in entries)).mid()
    for _ in range(WHITENING_ROUNDS if size else 0):
        _, singular, right = np.linalg.svd(floats(matrix * change), full_matrices=False)
        change = (change * lift(right.T / np.maximum(singular, DOUBLE_NOISE * singular[0]))).mid()
        if singular[-1] > DOUBLE_NOISE * WELL_CONDITIONED * singular[0]:
            break
    return change


def cholesky(matrix: arb_mat) -> list[list[arb]]:
    """Return the rows of L, each up to the diagonal, with L L' = matrix. All end in > 0 only if it is definite."""
    rows: list[list[arb]] = []
    for entries in matrix.tolist():
        row: list[arb] = []
        for earlier in rows:
            row.append(((entries[len(row)] - sum(x * y for x, y in zip(row, earlier))) / earlier[-1]).mid())
        rows.append([*row, (entries[len(row)] - sum(x * x for x in row)).mid().sqrt().mid()])
    return rows
