"""Sample points that determine a goal's identity, and the weights there that have given moments.

The points are nearly Fekete's, picked by pivoted QR from a finer Chebyshev grid on the chart, so that interpolation at
them is well conditioned. Their coordinates t are integers, in units of 2^-GRID_BITS.
"""

import math
from collections.abc import Hashable, Sequence

import numpy as np
from flint import arb, arb_mat

from relax.linear import independent_columns
from relax.precise import DOUBLE_BITS, WHITENING_ROUNDS, Floats, Stalled, lift
from relax.program.chart import forms, terms
from relax.program.semidefinite import Block, Rows
from relax.program.symmetry import Combination, moved
from relax.solver.sampled import SampledPart
from relax.solver.slices import MOST_BITS, WIDTH, Sliced, product, product_terms, slices_for

GRID_BITS = 20
# The points are picked from a grid that is this much finer than the degree asks, or from so many draws for each row.
FINER, DRAWS = 1.5, 5
# A table costs little more in so many slices than in one, and then serves for every round of the first frame.
FIRST_SLICES = 7


def _candidates(rows: Rows) -> Floats:
    chart, fine = rows.goal.chart, math.ceil(FINER * rows.degree)
    if chart.barycentric:
        cloud = np.sin(np.pi / 2 * np.array(forms(chart.d + 1, fine)) / fine) ** 2
        return np.asarray(cloud / cloud.sum(axis=1, keepdims=True))
    angles = np.random.default_rng(0).integers(0, 2 * fine + 1, (DRAWS * len(rows.orbits), chart.d)) / (2 * fine)
    return np.column_stack([np.ones(len(angles)), np.cos(np.pi * angles)])


def _fekete(rows: Rows) -> np.ndarray:
    import scipy.linalg

    cloud, members = _candidates(rows), [(e, sign) for orbit in rows.orbits for e, sign in orbit.items()]
    table = rows.goal.chart.products(np.array([e for e, _ in members]))(cloud[:, 1:]) * [sign for _, sign in members]
    sums = np.add.reduceat(table, np.cumsum([0, *map(len, rows.orbits[:-1])]), axis=1)
    basis = scipy.linalg.qr(sums, mode="economic")[0].astype(np.float32)
    chosen = independent_columns(basis.T)
    return np.round(cloud[chosen].T * 2**GRID_BITS).astype(int).astype(object)


def _values(combinations: Sequence[Combination], t: Sequence[np.ndarray]) -> np.ndarray:
    """Return the exact values of forms (columns) at the points (rows)."""
    powers = [[x**n for n in range(sum(next(iter(combinations[0]))) + 1)] for x in t]
    sums = (sum(math.prod((p[n] for p, n in zip(powers, e)), start=c) for e, c in v.items()) for v in combinations)
    return np.column_stack(list(sums))


class Samples:
    """The points for the rows of a goal. Goals with the same chart, maps and degree can share them.

    Each moment is given times 2^n, for n in `Rows.shifts`.
    """

    def __init__(self, rows: Rows) -> None:
        self.t, self.degree = list(_fekete(rows)), rows.degree
        # A point's moments are the means over the orbits. This common multiple keeps them integers.
        self._mass = math.lcm(*map(len, rows.orbits))
        means = [
            {e: sign * self._mass // len(orbit) << shift for e, sign in orbit.items()}
            for orbit, shift in zip(rows.orbits, rows.shifts())
        ]
        self._tables: dict[Hashable, tuple[Sliced, Floats]] = {}
        self._moments = _values(means, self.t).T
        self._inverse = Sliced.cut(
            [np.linalg.inv((self._moments.T / 2 ** (GRID_BITS * rows.degree)).astype(float)).T], 1
        )

    @property
    def inverse_size(self) -> float:
        """About the largest weight that moments of size 1 can have."""
        return float(self._inverse.scale)

    def inverse(self, count: int) -> Sliced:
        """Return, in so many slices, the matrix that takes moments to the weights at the points which have them."""
        if len(self._inverse.parts) < count:
            self._inverse = _inverted(
                Sliced.of_integers(self._moments, -GRID_BITS * self.degree, count + 1), self._inverse
            )
        return self._inverse.recut(count)

    def table(self, block: Block, count: int) -> tuple[Sliced, Floats]:
        """Return the basis times the root of the multiplier, and the multiplier's signs, for each image in turn.

        The table is held times 2^-root_bits.
        """
        multiplier = {e: int(c) for e, c in terms(block.summand.multiplier * block.unit).items()}
        key = str((multiplier, block.summand.basis, block.images, block.root_bits))
        if key not in self._tables or len(self._tables[key][0].parts) < count:
            self._tables[key] = self._table(block, multiplier, max(count, FIRST_SLICES))
        table, signs = self._tables[key]
        return table.recut(count), signs

    def _table(self, block: Block, multiplier: Combination, count: int) -> tuple[Sliced, Floats]:
        tables, signs, extra = [], [], DOUBLE_BITS + WIDTH * count
        for t in (moved(self.t, g) for g in block.images):
            values = _values([multiplier], t)[:, 0]
            roots = [math.isqrt((abs(x) * self._mass << 2 * extra) // len(block.images)) for x in values]
            tables.append(_values(block.summand.basis, t) * np.array(roots, dtype=object)[:, None])
            signs.append(np.where(values < 0, -1.0, 1.0))
        return Sliced.of_integers(
            np.vstack(tables), -extra - GRID_BITS * self.degree // 2 - block.root_bits, count
        ), np.array(signs)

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
        part = SampledPart(
            wide, signs, [block.size for block in blocks], product(inverse, moments, by_column=True).tight(count)
        )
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
            factor, known = Sliced.cut([first + 2 * identity, *others], count), -2 * math.log2(error or 2.0**-MOST_BITS)
        inverse = product(factor, inverse).tight(count)
        if count == len(matrix.parts) and known and (known < before or slices_for(condition + known) > count):
            return inverse
    raise Stalled
