"""A goal's part of the operator at sample points, where each equation has rank one. Large goals use it.

An equation is a weight y at each point, and its matrix is P' diag(y) P, where P tabulates a block's basis times the
root of its multiplier. So A A* is Y' (sum of (P P')^2, squared entry by entry) Y, and nothing of the size of rows times
Gram entries is ever held. The sums cancel ever more as the gap closes, so they run in as many slices as that takes.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from relax.precise import Floats
from relax.solver.slices import (
    Sliced,
    carried,
    power_above,
    product,
    product_terms,
    rounded_product,
    slices_for,
    times_doubles,
)

# The entrywise squares are taken on so many rows at a time, which stay within the cache.
STRIP = 64
# So many random combinations of the equations measure how far they cancel.
PROBES = 4


@dataclass(frozen=True)
class SampledPart:
    """The tables P side by side, the signs of their multipliers, and a column of weights for each equation.

    Under symmetry a block has several tables, one for each of its images, and its matrix is the sum of theirs.
    """

    table: Sliced
    signs: Sequence[Floats]
    orders: Sequence[int]
    weights: Sliced

    @cached_property
    def _columns(self) -> list[list[slice]]:
        """The columns of each image of each block."""
        ends = itertools.accumulate(n for n, signs in zip(self.orders, self.signs) for _ in signs)
        return [[slice(end - n, end) for _, end in zip(signs, ends)] for n, signs in zip(self.orders, self.signs)]

    @cached_property
    def _signed(self) -> Sliced:
        """The table, with each multiplier's sign."""
        if all(signs.min() > 0 for signs in self.signs):
            return self.table
        wide = np.hstack([np.repeat(signs.T, n, axis=1) for signs, n in zip(self.signs, self.orders)])
        return self.table.each(wide.__mul__)

    @cached_property
    def size(self) -> float:
        """The largest entry of any P P'."""
        squares = self.table.floats() ** 2
        return max(float(squares[:, image].sum(axis=1).max()) for image in itertools.chain(*self._columns))

    def _times_blocks(self, entries: Floats, orders: Sequence[int]) -> Sliced:
        """Return each table times its block's matrix. The matrices have so many columns, and these entries."""
        ends = np.cumsum(np.multiply(self.orders, orders))

        def times(table: Floats, flat: Floats) -> Floats:
            matrices = (x.reshape(n, r) for x, n, r in zip(np.split(flat, ends), self.orders, orders))
            return np.hstack([table[:, image] @ x for x, images in zip(matrices, self._columns) for image in images])

        return product(self.table, Sliced.cut([entries], len(self.table.parts)), times)

    def apply(self, entries: Floats) -> Floats:
        """Return A(X)."""
        values = product(self._signed, self._times_blocks(entries, self.orders), np.vecdot)
        return rounded_product(values, self.weights)

    def adjoint(self, z: Floats) -> Floats:
        """Return the entries of A*(z)."""

        def times(left: Floats, right: Floats) -> Floats:
            sums = (sum(left[:, image].T @ right[:, image] for image in images) for images in self._columns)
            return np.concatenate(list(sums), axis=None)

        y = times_doubles(self.weights, z[:, None], len(self.table.parts))
        return rounded_product(self.table, product(self._signed, y, np.multiply), times)

    def _squares(self, table: Sliced, first: int) -> Iterator[list[Floats]]:
        """Yield the terms of each (P P')^2, on one strip of rows and from the diagonal on."""
        for images, signs in zip(self._columns, self.signs):
            for (left, left_signs), (right, right_signs) in itertools.product(zip(images, signs), repeat=2):
                rows = [part[first : first + STRIP, left] for part in table.parts]
                kernel = carried(product_terms(rows, [part[first:, right].T for part in table.parts]), len(rows))
                terms = product_terms(kernel, kernel, np.multiply)
                if signs.min() < 0:
                    terms = [np.outer(left_signs[first : first + STRIP], right_signs[first:]) * t for t in terms]
                yield terms

    def gram(self, loss: float, bits: float) -> Floats:
        """Return A A* to so many bits, for combinations of the equations that lose so many to cancellation."""
        count, points, scale = slices_for(2 * loss + bits), len(self.table.parts[0]), power_above(self.size**0.5)
        table = Sliced(carried([part * (self.table.scale / scale) for part in self.table.parts], count), scale)
        total = np.zeros((count, points, points))
        for first in range(0, points, STRIP):
            strip = total[:, first : first + STRIP, first:]
            for terms in self._squares(table, first):
                for level, term in zip(strip, terms):
                    level += term
            total[:, first + STRIP :, first : first + STRIP] = strip[:, :, STRIP:].swapaxes(1, 2)
        half = product(Sliced.cut(list(total), count), self.weights.recut(count), by_column=True)
        count = min(count, slices_for(2 * loss - min(loss, self.loss(None, self.weights.scale)) + bits))
        transposed = Sliced(self.weights.recut(count).each(np.transpose).parts, scale**4)
        gram = rounded_product(transposed, half.tight(count)) * self.weights.scale[:, None]
        return np.asarray((gram + gram.T) / 2)

    def congruent(self, changes: Sequence[Floats]) -> "SampledPart":
        """Return X -> A(S X S')."""
        orders = [s.shape[1] for s in changes]
        return replace(self, table=self._times_blocks(np.concatenate(changes, axis=None), orders), orders=orders)

    def combined(self, change: Floats) -> "SampledPart":
        """Return change' A."""
        count = len(self.table.parts)
        return replace(self, weights=times_doubles(self.weights, change, count).tight(count))

    def times(self, factors: Sequence[Floats]) -> Floats:
        """Return the entries of A Y, as a row for each equation's A."""
        other = self.congruent(factors)

        def outer(left: Floats, right: Floats) -> Floats:
            pairs = map(zip, self._columns, other._columns)
            sums = (np.asarray(sum(left[:, a, None] * right[:, None, b] for a, b in images)) for images in pairs)
            return np.hstack([each.reshape(len(left), -1) for each in sums])

        return rounded_product(product(self._signed, other.table, outer).each(np.transpose), self.weights).T

    def loss(self, change: Floats | None, rows: np.ndarray) -> float:
        """Estimate how many bits cancel in evaluating A, or change[rows]' A."""
        probes = np.random.default_rng(0).normal(size=(len(rows if change is None else change), PROBES)) / PROBES**0.5
        probes = probes if change is None else (change @ probes)[rows]
        weights = sum(part @ (self.weights.scale[:, None] * probes) for part in self.weights.parts)
        return math.log2(max(1.0, self.size * float(np.linalg.norm(weights))))

    def rounded(self, bits: float) -> "SampledPart":
        """Return the part in no more slices than carry so many bits."""
        count = min(slices_for(bits), len(self.table.parts))
        return replace(self, table=self.table.recut(count), weights=self.weights.recut(count))
