"""Coordinates y for the coefficients z that meet the equations, in which doubles can tell good from better."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb

from certify.algebra.decimals import grid_below, nearest
from certify.algebra.equations import AffineSpace
from certify.problem.constants import ball_of
from certify.problem.expression import Expression
from certify.provers.subdivision.values import Long, long, middles, product

# A direction is dropped if those before it span it to so many digits on the samples.
DEPENDENT_DIGITS = 45
# Rounding one coefficient moves the error by this share of the tolerance, at the samples.
ROUNDING_SHARE = 1e-3


@dataclass(frozen=True)
class CoefficientFrame:
    """z is the point of the space at `change` times (1, y). At y = 0 the error is that of least squares.

    `to_z` takes (1, y) to (1, z), so that a row times it is a row in y. A unit step along direction j of the space
    moves no sample's row by more than `sizes[j]`.
    """

    space: AffineSpace
    change: Long
    to_z: Long
    sizes: Sequence[arb]

    def coefficients(self, y: Long, tolerance: arb) -> tuple[Expression, ...]:
        """Return a z that meets the equations exactly, and is so near that at y that no row moves by the tolerance."""
        if not self.space.origin:
            return ()
        free, constant = product(self.change, np.array([arb(1), *y]))[1:], self.space.origin[0].context().constant
        grids = (grid_below(tolerance * ROUNDING_SHARE / (size if size > 0 else 1)) for size in self.sizes)
        return self.space.point([constant(nearest(c, grid)) for c, grid in zip(free, grids)])


def frame_of(space: AffineSpace, errors: Long, conditions: Long) -> tuple[CoefficientFrame, arb]:
    """Return the frame for samples with these rows, and the size of their offsets before least squares.

    In it the error's rows are orthonormal. The directions that the error does not see come last, if a condition does.
    """
    m, n = len(space.origin), len(space.directions)
    in_space = np.full((1 + m, 1 + n), arb(0), dtype=object)
    in_space[:, 0] = [arb(1), *map(ball_of, space.origin)]
    for k, direction in enumerate(space.directions):
        for j, entry in direction.items():
            in_space[1 + j, 1 + k] = ball_of(entry)
    offset, *unseen = long(np.eye(1 + n))
    columns, sizes = list[Long](), np.full(1 + n, arb(0), dtype=object)
    for rows in (errors, conditions)[: 1 + bool(len(conditions))]:
        gram = product(rows.T, rows)
        # A direction may be 0 by cancellation alone, which only the sizes of its terms can show.
        terms = product(np.abs(in_space.T), np.array([gram[j, j].sqrt() for j in range(1 + m)]))
        gram, seen, candidates = product(in_space.T, product(gram, in_space)), list[Long](), unseen
        unseen = []
        for column in (_orthogonal(each, seen, gram) for each in candidates):
            length = abs(_dot(column, product(gram, column))).sqrt().mid()
            if length > _dot(np.abs(column), terms) * arb(10) ** -DEPENDENT_DIGITS:
                seen.append(middles(column / length))
            else:
                unseen.append(column)
        if rows is errors:
            offset, sizes = _orthogonal(offset, seen, gram), terms
        columns += seen
    change = np.array([offset, *columns]).T
    return CoefficientFrame(space, change, product(in_space, change), list(sizes[1:])), sizes[0]


def _dot(u: Long, v: Long) -> arb:
    return sum(u * v, arb(0)).mid()


def _orthogonal(column: Long, others: Sequence[Long], gram: Long) -> Long:
    """Return the column less its parts along orthonormal others."""
    if not others:
        return column
    return middles(column - product(np.array(others).T, product(np.array(others), product(gram, column))))
