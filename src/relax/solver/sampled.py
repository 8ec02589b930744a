"""A goal's part of the operator at sample points, where each equation has rank one. Large goals use it.

An equation is a weight y at each point, and its matrix is P' diag(y) P, where P tabulates a block's basis times the
root of its multiplier. So A A* is Y' (sum of (P P')^2, squared entry by entry) Y, and nothing of the size of rows times
Gram entries is ever held. The sums cancel ever more as the gap closes, so they run in as many slices as that takes.
"""

import itertools
import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from flint import arb, arb_mat

from relax.precise import DOUBLE_BITS, WHITENING_ROUNDS, Floats, Stalled, lift
from relax.program.chart import terms
from relax.program.sampling import fekete_points, form_values
from relax.program.semidefinite import Block, Rows
from relax.program.symmetry import Combination, moved
from relax.solver import slices
from relax.solver.slices import Sliced, carried, product, product_terms, rounded_product, slices_for, times_doubles

STRIP = 64  # The entrywise squares are taken on so many rows at a time, which stay within the cache.
PROBES = 4  # So many random combinations of the equations measure how far they cancel.
GRID_BITS = 20  # The coordinates t of the points are integers, in units of 2^-GRID_BITS.
FIRST_SLICES = 7  # A table costs little more in so many slices than in one, and serves every round of the first frame.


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
        values = product(self._signed, self._times_blocks(entries, self.orders), np.vecdot)
        return rounded_product(values, self.weights)

    def adjoint(self, z: Floats) -> Floats:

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
                square = product_terms(kernel, kernel, np.multiply)
                if signs.min() < 0:
                    square = [np.outer(left_signs[first : first + STRIP], right_signs[first:]) * t for t in square]
                yield square

    def gram(self, loss: float, bits: float) -> Floats:
        count, points, scale = slices_for(2 * loss + bits), len(self.table.parts[0]), slices.power_above(self.size**0.5)
        table = Sliced(carried([part * (self.table.scale / scale) for part in self.table.parts], count), scale)
        total = np.zeros((count, points, points))
        for first in range(0, points, STRIP):
            strip = total[:, first : first + STRIP, first:]
            for square in self._squares(table, first):
                for level, term in zip(strip, square):
                    level += term
            total[:, first + STRIP :, first : first + STRIP] = strip[:, :, STRIP:].swapaxes(1, 2)
        half = product(Sliced.cut(list(total), count), self.weights.recut(count), by_column=True)
        count = min(count, slices_for(2 * loss - min(loss, self.loss(None, self.weights.scale)) + bits))
        transposed = Sliced(self.weights.recut(count).each(np.transpose).parts, scale**4)
        gram = rounded_product(transposed, half.tight(count)) * self.weights.scale[:, None]
        return np.asarray((gram + gram.T) / 2)

    def congruent(self, changes: Sequence[Floats]) -> "SampledPart":
        orders = [s.shape[1] for s in changes]
        return replace(self, table=self._times_blocks(np.concatenate(changes, axis=None), orders), orders=orders)

    def combined(self, change: Floats) -> "SampledPart":
        count = len(self.table.parts)
        return replace(self, weights=times_doubles(self.weights, change, count).tight(count))

    def times(self, factors: Sequence[Floats]) -> Floats:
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
        count = min(slices_for(bits), len(self.table.parts))
        return replace(self, table=self.table.recut(count), weights=self.weights.recut(count))


class Samples:
    """The points for the rows of a goal. Goals with the same chart, maps and degree can share them.

    Each moment is given times 2^n, for n in `Rows.shifts`.
    """

    def __init__(self, rows: Rows) -> None:
        points = fekete_points(rows.goal.chart, rows.degree, rows.orbits)
        self.t, self.degree = list(np.round(points.T * 2**GRID_BITS).astype(int).astype(object)), rows.degree
        # A point's moments are the means over the orbits. This common multiple keeps them integers.
        self._mass = math.lcm(*map(len, rows.orbits))
        means = [
            {e: sign * self._mass // len(orbit) << shift for e, sign in orbit.items()}
            for orbit, shift in zip(rows.orbits, rows.shifts())
        ]
        self._tables: dict[Hashable, tuple[Sliced, Floats]] = {}
        self._moments = form_values(means, np.array(self.t)).T
        rough = np.linalg.inv((self._moments.T / 2 ** (GRID_BITS * rows.degree)).astype(float)).T
        self._inverse = Sliced.cut([rough], 1)

    def inverse(self, count: int) -> Sliced:
        """Return, in so many slices, the matrix that takes moments to the weights at the points which have them."""
        if len(self._inverse.parts) < count:
            moments = Sliced.of_integers(self._moments, -GRID_BITS * self.degree, count + 1)
            self._inverse = _inverted(moments, self._inverse)
        return self._inverse.recut(count)

    def table(self, block: Block, count: int) -> tuple[Sliced, Floats]:
        """Return basis * sqrt(|multiplier|) * 2^-root_bits, and the multiplier's signs, for each image in turn."""
        multiplier = {e: int(c) for e, c in terms(block.summand.multiplier * block.unit).items()}
        key = str((multiplier, block.summand.basis, block.images, block.root_bits))
        if key not in self._tables or len(self._tables[key][0].parts) < count:
            self._tables[key] = self._table(block, multiplier, max(count, FIRST_SLICES))
        table, signs = self._tables[key]
        return table.recut(count), signs

    def _table(self, block: Block, multiplier: Combination, count: int) -> tuple[Sliced, Floats]:
        tables, signs, extra = [], [], DOUBLE_BITS + slices.WIDTH * count
        for t in (np.array(moved(self.t, g)) for g in block.images):
            values = form_values([multiplier], t)[:, 0]
            roots = [math.isqrt((abs(x) * self._mass << 2 * extra) // len(block.images)) for x in values]
            tables.append(form_values(block.summand.basis, t) * np.array(roots, dtype=object)[:, None])
            signs.append(np.where(values < 0, -1.0, 1.0))
        exponent = -extra - GRID_BITS * self.degree // 2 - block.root_bits
        return Sliced.of_integers(np.vstack(tables), exponent, count), np.array(signs)

    def orthonormal(self, block: Block) -> arb_mat:
        """Return a change of basis that makes the block's table orthonormal, as far as doubles can."""
        table = self.table(block, 1)[0].floats() / (len(self.t[0]) * self._mass) ** 0.5
        return lift(np.linalg.inv(np.linalg.qr(table, mode="r"))) * arb(2) ** -block.root_bits

    def part(self, blocks: Sequence[Block], bases: Sequence[arb_mat], moments: Sliced) -> tuple[SampledPart, Floats]:
        """Return G' A*(y) G for each column y, and how large it is before cancellation."""
        count, tables, signs, largest = len(moments.parts), [], [], 0.0
        for block, basis in zip(blocks, bases):
            (table, image_signs), change = self.table(block, count), Sliced.of(basis * 2**block.root_bits, count)
            unscaled = product_terms(table.parts, change.parts)
            tables += np.split(np.array(unscaled) * (table.scale * change.scale), len(image_signs), axis=1)
            signs.append(image_signs)
            largest = max(largest, table.scale * change.scale)
        wide, inverse = Sliced.cut(list(np.concatenate(tables, axis=2)), count).tight(count), self.inverse(count)
        weights = product(inverse, moments, by_column=True).tight(count)
        part = SampledPart(wide, signs, [block.size for block in blocks], weights)
        by_weights, by_tables = inverse.scale * part.size * moments.scale, largest * part.size**0.5 * part.weights.scale
        return part, np.maximum(by_weights, by_tables)


def _inverted(matrix: Sliced, inverse: Sliced) -> Sliced:
    """Return the inverse in as many slices as the matrix has: by Rump's iteration from afar, and Newton's from near."""
    identity, known = np.eye(len(matrix.parts[0])), 0.0
    for _ in range(WHITENING_ROUNDS):
        condition = math.log2(inverse.scale * matrix.scale * len(identity))
        count = min(len(matrix.parts), slices_for(condition + max(2 * known, 2 * DOUBLE_BITS)))
        inverse = inverse.recut(count)
        near = product(inverse, matrix.recut(count)).tight(count)
        first, *others = (part * -near.scale for part in near.parts)
        before, error = known, np.abs(sum(others, first + identity)).sum(axis=1).max()
        if error > 1 / 4:
            factor, known = Sliced.cut([np.linalg.inv(near.floats()).astype(float)], count), 0.0
        else:
            factor = Sliced.cut([first + 2 * identity, *others], count)
            known = -2 * math.log2(error or 2.0**-slices.MOST_BITS)
        inverse = product(factor, inverse).tight(count)
        if count == len(matrix.parts) and known and (known < before or slices_for(condition + known) > count):
            return inverse
    raise Stalled
