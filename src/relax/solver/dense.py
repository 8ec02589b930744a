"""A goal's part of the operator as a dense matrix of doubles, for a goal that is small or has many symmetries."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb_mat

from relax.precise import Floats
from relax.program.semidefinite import Block
from relax.solver.slices import Sliced, product, rounded_product

# The most doubles in one intermediate array, so that long products stay within the cache.
CHUNK = 100_000


def _chunks(count: int, size: int) -> Iterator[slice]:
    stride = max(1, CHUNK // max(1, size))
    return (slice(start, start + stride) for start in range(0, count, stride))


def _adjoint(block: Block, first_row: int, rows: int, count: int) -> Sliced:
    """Return A* as a matrix in so many slices, times 4^-root_bits."""
    values = Sliced.of_integers(block.values, -2 * block.root_bits, count)
    places, shape = (block.columns, block.rows - first_row), (block.size**2, rows)
    if math.prod(shape) > CHUNK:
        import scipy.sparse

        return values.each(lambda part: scipy.sparse.csr_array((part, places), shape))
    positions = np.ravel_multi_index(places, shape)
    return values.each(lambda part: np.bincount(positions, part, math.prod(shape)).reshape(shape))


@dataclass(frozen=True)
class DensePart:
    """A row for each equation, which holds its matrices for all the goal's blocks. These have the given orders."""

    matrix: Floats
    orders: Sequence[int]

    @staticmethod
    def of(
        blocks: Sequence[Block], first: int, bases: Sequence[arb_mat], moments: Sliced
    ) -> tuple["DensePart", Floats]:
        """Return G' A*(y) G for each column y, and how large it is before cancellation."""
        count, width, largest = len(moments.parts), len(moments.scale), 0.0
        part = DensePart(np.empty((width, sum(block.size**2 for block in blocks))), [block.size for block in blocks])
        for block, basis, result in zip(blocks, bases, part.blocks()):
            n, left = block.size, Sliced.of(basis.transpose() * 2**block.root_bits, count)
            adjoint = _adjoint(block, first, len(moments.parts[0]), count)
            for chunk in _chunks(width, n * n):
                local = product(adjoint, moments.columns(chunk), by_column=True)
                half = product(left, Sliced(tuple(each.reshape(n, -1) for each in local.parts), 1.0))
                total = rounded_product(left, half.each(lambda each: each.reshape(len(each), len(each), -1)))
                result[chunk] = (total.T + total.transpose(2, 0, 1)) * (local.scale[:, None, None] / 2)
            largest = max(largest, adjoint.scale * left.scale**2)
        return part, largest * moments.scale

    def blocks(self) -> list[Floats]:
        """Return a view for each block, with one matrix for each equation."""
        ends = itertools.accumulate(n * n for n in self.orders)
        return [self.matrix[:, end - n * n : end].reshape(len(self.matrix), n, n) for n, end in zip(self.orders, ends)]

    def apply(self, entries: Floats) -> Floats:
        """Return A(X)."""
        return self.matrix @ entries

    def adjoint(self, z: Floats) -> Floats:
        """Return the entries of A*(z)."""
        return z @ self.matrix

    def gram(self, loss: float, bits: float) -> Floats:
        """Return A A*."""
        return self.matrix @ self.matrix.T

    def congruent(self, changes: Sequence[Floats]) -> "DensePart":
        """Return X -> A(S X S')."""
        orders = [s.shape[1] for s in changes]
        part = DensePart(np.empty((len(self.matrix), sum(n * n for n in orders))), orders)
        for a, s, result in zip(self.blocks(), changes, part.blocks()):
            for chunk in _chunks(len(a), len(s) ** 2):
                np.matmul(s.T, a[chunk] @ s, out=result[chunk])
        return part

    def combined(self, change: Floats) -> "DensePart":
        """Return change' A."""
        return DensePart(change.T @ self.matrix, self.orders)

    def times(self, factors: Sequence[Floats]) -> Floats:
        """Return the entries of A Y, as a row for each equation's A."""
        return np.hstack([(a @ y).reshape(len(a), y.size) for a, y in zip(self.blocks(), factors)])

    def loss(self, change: Floats | None, rows: np.ndarray) -> float:
        """Return 0 bits: what cancels did so while the matrix was computed."""
        return 0.0

    def rounded(self, bits: float) -> "DensePart":
        """Return the part itself, which is in doubles."""
        return self
