"""A in a frame's coordinates, as the numerical methods see it: doubles go in, and doubles come out.

Gram matrices travel as one vector of all their entries. Each goal has a part, which meets its own blocks and equations.
A part is dense or sampled. Its methods do for that goal what those of `Operator` do for all.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from flint import arb_mat

from relax.precise import Floats, Stalled
from relax.program.semidefinite import Block
from relax.solver.sampled import SampledPart
from relax.solver.slices import WIDTH, Sliced, product, rounded_product, slices_for

# Added to a normalised Gram matrix that is singular in doubles, so that it factors.
SHIFTS = (0, 1e-15, 1e-14, 1e-13, 1e-12, 1e-11, 1e-10)
LOSS_PER_STEP = 3  # From one normaliser to the next, about this many more bits cancel.
SMALL_TRIANGLE = 48  # NumPy inverts a triangular matrix of this order as fast as one that is split further.
CHUNK = 100_000  # The most doubles in one intermediate array, so that long products stay within the cache.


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
    """The part of a goal that is small or has many symmetries: each row holds an equation's matrices for all blocks."""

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
                columns = Sliced(tuple(np.ascontiguousarray(p[:, chunk]) for p in moments.parts), moments.scale[chunk])
                local = product(adjoint, columns, by_column=True)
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
        return self.matrix @ entries

    def adjoint(self, z: Floats) -> Floats:
        return z @ self.matrix

    def gram(self, loss: float, bits: float) -> Floats:
        return self.matrix @ self.matrix.T

    def congruent(self, changes: Sequence[Floats]) -> "DensePart":
        orders = [s.shape[1] for s in changes]
        part = DensePart(np.empty((len(self.matrix), sum(n * n for n in orders))), orders)
        for a, s, result in zip(self.blocks(), changes, part.blocks()):
            for chunk in _chunks(len(a), len(s) ** 2):
                np.matmul(s.T, a[chunk] @ s, out=result[chunk])
        return part

    def combined(self, change: Floats) -> "DensePart":
        return DensePart(change.T @ self.matrix, self.orders)

    def times(self, factors: Sequence[Floats]) -> Floats:
        return np.hstack([(a @ y).reshape(len(a), y.size) for a, y in zip(self.blocks(), factors)])

    def loss(self, change: Floats | None, rows: np.ndarray) -> float:
        return 0.0  # What cancels did so while the matrix was computed.

    def rounded(self, bits: float) -> "DensePart":
        return self


@dataclass(frozen=True)
class Normaliser:
    """The rows of change' A are orthonormal. With it come A's condition number, roughly, and the bits that cancel."""

    change: Floats
    condition: float
    loss: float


def flat(matrices: Sequence[Floats]) -> Floats:
    """Return all the entries as one vector."""
    return np.concatenate(matrices, axis=None)


def unflat(entries: Floats, like: Sequence[Floats]) -> list[Floats]:
    """Undo `flat`, for arrays with the shapes of these."""
    ends = itertools.accumulate(array.size for array in like)
    return [entries[end - array.size : end].reshape(array.shape) for array, end in zip(like, ends)]


def triangular_inverse(upper: Floats) -> Floats:
    if len(upper) <= SMALL_TRIANGLE:
        return np.triu(np.linalg.inv(upper))
    half, inverse = len(upper) // 2, np.zeros_like(upper)
    inverse[:half, :half] = triangular_inverse(upper[:half, :half])
    inverse[half:, half:] = triangular_inverse(upper[half:, half:])
    inverse[:half, half:] = -inverse[:half, :half] @ upper[:half, half:] @ inverse[half:, half:]
    return inverse


def _inverse_root(gram: Floats) -> tuple[Floats, float] | None:
    """Return an upper triangular D with D' gram D near the identity, and about the condition number that it removes."""
    if not np.all(np.isfinite(gram)) or np.diag(gram).min(initial=1.0) <= 0:
        return None
    lengths = np.sqrt(np.diag(gram))
    gram = gram / np.outer(lengths, lengths)
    for shift in SHIFTS:
        np.fill_diagonal(gram, 1 + shift)
        try:
            inverse = triangular_inverse(np.linalg.cholesky(gram).T)
        except np.linalg.LinAlgError:
            continue
        return inverse / lengths[:, None], float(np.abs(inverse).max(initial=1.0))
    return None


@dataclass(frozen=True)
class Operator:
    """There are `count` equations. Goal k takes part in `equations[k]`, and has the blocks `block_indices[k]`."""

    count: int
    equations: Sequence[np.ndarray]
    block_indices: Sequence[Sequence[int]]
    parts: Sequence[DensePart | SampledPart]

    @cached_property
    def orders(self) -> list[int]:
        """The order of each block."""
        found = {j: n for blocks, part in zip(self.block_indices, self.parts) for j, n in zip(blocks, part.orders)}
        return [found[j] for j in range(len(found))]

    def _places(self, sizes: Sequence[int]) -> list[np.ndarray]:
        """Return where each goal's entries lie in a vector that has so many for each block."""
        ranges = [np.arange(end - size, end) for size, end in zip(sizes, np.cumsum(sizes))]
        return [np.concatenate([ranges[j] for j in blocks]) for blocks in self.block_indices]

    @cached_property
    def _entries(self) -> list[np.ndarray]:
        return self._places([n * n for n in self.orders])

    def matrices(self, entries: Floats) -> list[Floats]:
        """Return the blocks that `flat` made this vector of."""
        return [x.reshape(n, n) for x, n in zip(np.split(entries, np.cumsum(np.square(self.orders))), self.orders)]

    def apply(self, entries: Floats) -> Floats:
        """Return A(X)."""
        total = np.zeros(self.count)
        for part, rows, places in zip(self.parts, self.equations, self._entries):
            total[rows] += part.apply(entries[places])
        return total

    def adjoint(self, z: Floats) -> Floats:
        """Return A*(z)."""
        entries = np.empty(sum(map(len, self._entries)))
        for part, rows, places in zip(self.parts, self.equations, self._entries):
            entries[places] = part.adjoint(z[rows])
        return entries

    def loss(self, change: Floats | None = None) -> float:
        """Return how many bits cancel in evaluating A, or change' A, if its rows have length 1."""
        return max(part.loss(change, rows) for part, rows in zip(self.parts, self.equations))

    def gram(self, loss: float, bits: float) -> Floats:
        """Return A A* to so many bits, for combinations of the equations that lose so many to cancellation."""
        total = np.zeros((self.count, self.count))
        for part, rows in zip(self.parts, self.equations):
            total[np.ix_(rows, rows)] += part.gram(loss, bits)
        return total

    def normaliser(self, bits: float, previous: Normaliser | None = None) -> Normaliser:
        """Return a normaliser to so many bits, as far as doubles allow, or raise Stalled.

        That of a nearby operator tells how many bits will cancel. If more do, the work is done again.
        """
        loss, failed = self.loss(previous.change if previous else None) + LOSS_PER_STEP, False
        while True:
            found = _inverse_root(self.gram(loss, bits))
            if found is None and failed:
                raise Stalled
            actual, failed = self.loss(found[0]) if found else loss + WIDTH, found is None
            if found and slices_for(2 * actual + bits) <= slices_for(2 * loss + bits):
                return Normaliser(*found, actual)
            loss = actual + LOSS_PER_STEP

    def congruent(self, changes: Sequence[Floats]) -> "Operator":
        """Return X -> A(S X S')."""
        pairs = zip(self.parts, self.block_indices)
        return replace(self, parts=[part.congruent([changes[j] for j in blocks]) for part, blocks in pairs])

    def combined(self, change: Floats) -> "Operator":
        """Return change' A. An equation that a goal has no part in must not come to involve it."""
        return replace(self, parts=[p.combined(change[np.ix_(k, k)]) for p, k in zip(self.parts, self.equations)])

    def rounded(self, bits: float) -> "Operator":
        """Return the operator with about so many bits before cancellation, which is faster to apply."""
        return replace(self, parts=[part.rounded(bits) for part in self.parts])

    def times(self, factors: Sequence[Floats]) -> Floats:
        """Return the entries of A Y for all blocks, as a row for each equation's A."""
        whole, places = np.zeros((self.count, sum(y.size for y in factors))), self._places([y.size for y in factors])
        for part, rows, blocks, columns in zip(self.parts, self.equations, self.block_indices, places):
            whole[np.ix_(rows, columns)] = part.times([factors[j] for j in blocks])
        return whole

    def matrix(self) -> Floats:
        return self.times([np.eye(n) for n in self.orders])
