"""A level's goals at sample points, in doubles. At each one the squares must sum to the slack over the goal's norm."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy.linalg
from flint import arb, arb_mat, fmpq_mpoly

from relax.peaks.span import Span
from relax.precise import Floats, Stalled, floats, lift, magnitude, rational
from relax.program.chart import forms, terms
from relax.program.sampling import fekete_points, form_values, small_group, summand_images
from relax.program.semidefinite import Block, Level, Rows
from relax.program.symmetry import Map, moved
from relax.program.task import Unknowns

STRIP = 256  # The entrywise squares are taken on so many rows at a time, which stay within the cache.


@dataclass(frozen=True)
class BlockTable:
    """Polynomials (columns) times the root of a block's multiplier, at each of its images of each point (rows).

    The rows come image by image. `change` writes the polynomials by the block's basis.
    """

    goal: int
    values: Floats
    images: int
    change: Floats

    def times(self, factor: Floats) -> "BlockTable":
        """Return the table of these combinations of the polynomials."""
        return replace(self, values=self.values @ factor, change=self.change @ factor)

    def sums(self, left: Floats, right: Floats) -> Floats:
        """Return at each point the sum of the products of two tables' columns, such as the squares of one."""
        return np.asarray(np.vecdot(left, right).reshape(self.images, -1).sum(axis=0))

    def weighted(self, weights: Floats, other: Floats) -> Floats:
        """Return the inner products of the polynomials with another table's, for a weight at each point."""
        return np.asarray(self.values.T @ (np.tile(weights, self.images)[:, None] * other))

    def add_kernel(self, total: Floats, other: Floats) -> None:
        """Add (P P') (Q Q'), entry by entry, to the lower triangle, for this table P and another Q."""
        images, count = self.images, len(total)
        tables = [table.reshape(images, count, -1) for table in (self.values, other)]
        for first in range(0, count, STRIP):
            rows, columns = slice(first, first + STRIP), slice(first + STRIP)
            pairs = ((each[:, rows], each[:, columns]) for each in tables[: 1 + (other is not self.values)])
            kernels = [a.reshape(-1, a.shape[2]) @ b.reshape(-1, b.shape[2]).T for a, b in pairs]
            kernels[0] *= kernels[-1]
            shape = (images, len(kernels[0]) // images, images, -1)
            total[rows, columns] += kernels[0].reshape(shape).sum(axis=(0, 2)) if images > 1 else kernels[0]


def multiplier_values(block: Block, t: np.ndarray) -> np.ndarray:
    """Return the block's multiplier, times its unit, at each point. `t` has a row for each coordinate."""
    return form_values([{e: int(c) for e, c in terms(block.summand.multiplier * block.unit).items()}], t)[:, 0]


class _Points:
    """The sample points of a goal, which goals with one shape share, with the chart's basis there."""

    def __init__(self, rows: Rows) -> None:
        chart, self.t = rows.goal.chart, fekete_points(rows.goal.chart, rows.degree, rows.orbits).T
        exponents = forms(chart.d + 1, rows.degree)
        self.places = {e: i for i, e in enumerate(exponents)}
        self.basis = chart.basis(np.array(exponents))(self.t[1:].T)
        self._tables: dict[Hashable, BlockTable] = {}

    def table(self, block: Block, images: Sequence[Map]) -> BlockTable:
        """Return the table of a basis that is orthonormal on the points."""
        if (key := str((block.summand.multiplier, block.summand.basis))) not in self._tables:
            t = np.hstack([np.array(moved(list(self.t), g)) for g in images])
            roots = np.sqrt(multiplier_values(block, t) / len(images))
            values, triangle = np.linalg.qr(form_values(block.summand.basis, t) * roots[:, None])
            change = scipy.linalg.solve_triangular(triangle, np.eye(len(triangle)))
            self._tables[key] = BlockTable(block.goal, values, len(images), change)
        return replace(self._tables[key], goal=block.goal)


class Tables:
    """`free` has how each goal's slack changes with coordinates v of (z, c), which are orthogonal on the points.

    The last coordinate alone changes c. `whitening` takes v to the span's coordinates.
    """

    def __init__(self, level: Level, span: Span) -> None:
        self.level, self.span = level, span
        shared = {shape: _Points(rows) for shape, rows in {rows.shape: rows for rows in level.rows}.items()}
        self._points = [shared[rows.shape] for rows in level.rows]
        groups = [small_group(rows.goal) or [] for rows in level.rows]
        self.images = [summand_images(block.summand, groups[block.goal]) for block in level.blocks]
        self.blocks = [self._points[block.goal].table(block, maps) for block, maps in zip(level.blocks, self.images)]
        rows = [span.rows(k, points.t[1:].T) for k, points in enumerate(self._points)]
        whole, count = np.vstack(rows), sum(map(len, rows))
        triangle = np.linalg.qr(whole, mode="r") / count**0.5
        self.whitening = scipy.linalg.solve_triangular(triangle, np.diag(np.sign(np.diag(triangle))))
        self.free = [each @ self.whitening for each in rows]

    def moved(self, u: Unknowns, v: Floats, unit: arb) -> Unknowns:
        """Return the unknowns after a step of v times the unit. Without its last coordinate, c stays."""
        *y, c = (lift(self.whitening[:, : len(v)] @ v) * unit).entries()
        z = (rational(change + x) for x, change in zip(u.z, self.span.coefficients(y), strict=True))
        return Unknowns(rational(c + u.c) if len(v) > len(y) else u.c, tuple(z), ())

    def slack_forms(self, u: Unknowns) -> list[fmpq_mpoly]:
        """Return each goal's slack over its norm, as a form of the level's degree."""
        pairs = zip(self.level.rows, self.span.norms)
        return [rows.goal.chart.form(rows.goal.slack(u.c, u.z) / norm, rows.degree) for rows, norm in pairs]

    def values(self, goal_forms: Sequence[fmpq_mpoly]) -> tuple[list[Floats], arb]:
        """Return a form of each goal at its points, in multiples of a unit that makes the greatest 1, and that unit."""
        expansions: list[tuple[np.ndarray, arb_mat]] = [
            rows.goal.chart.coordinates([form]) for rows, form in zip(self.level.rows, goal_forms)
        ]
        if not (unit := magnitude(*(coefficients for _, coefficients in expansions))) > 0:
            return [np.zeros(len(points.basis)) for points in self._points], unit
        found = []
        for points, (exponents, coefficients) in zip(self._points, expansions):
            vector = np.zeros(len(points.places))
            vector[[points.places[tuple(e)] for e in exponents.tolist()]] = floats(coefficients * (1 / unit))[:, 0]
            found.append(points.basis @ vector)
        if not (size := max(np.abs(each).max() for each in found)) > 0:
            raise Stalled
        return [each / size for each in found], (unit * float(size)).mid()
