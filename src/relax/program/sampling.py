"""Sample points for a goal's identity, and whether it is cheaper to impose there than coefficient by coefficient.

At a point, an equation's matrix has one term of rank one for each image of a summand under the symmetries.
"""

import math
from collections.abc import Sequence

import numpy as np

from relax.linear import independent_columns
from relax.precise import Floats
from relax.program.chart import Chart, forms
from relax.program.cone import Summand
from relax.program.symmetry import Combination, Map, moved
from relax.program.task import Goal

FEWEST_OPERATIONS = 1.5e8  # With fewer operations in an iteration, samples cost more to set up than they save.
LARGEST_GROUP = 64  # A larger group of symmetries leaves a goal so small that coefficients are cheaper.
# An operation at samples costs about this many plain ones, as it runs in slices, and an entrywise square that many.
SLICED, ENTRYWISE = 3, 100
# The points are picked from a grid that is this much finer than the degree asks, or from so many draws for each row.
FINER, DRAWS = 1.5, 5


def fekete_points(chart: Chart, degree: int, orbits: Sequence[Combination]) -> Floats:
    """Return a point t (a row) for each orbit of monomials, at which interpolation is well conditioned.

    They are nearly Fekete's: pivoted QR picks them from a finer Chebyshev grid on the chart.
    """
    import scipy.linalg

    cloud, members = _candidates(chart, degree, len(orbits)), [pair for orbit in orbits for pair in orbit.items()]
    table = chart.products(np.array([e for e, _ in members]))(cloud[:, 1:]) * [sign for _, sign in members]
    sums = np.add.reduceat(table, np.cumsum([0, *map(len, orbits[:-1])]), axis=1)
    basis = scipy.linalg.qr(sums, mode="economic")[0].astype(np.float32)
    return cloud[independent_columns(basis.T)]


def simplex_grid(d: int, degree: int) -> Floats:
    """Return barycentric points (rows) that crowd toward the boundary, finer than polynomials of the degree vary."""
    fine = math.ceil(FINER * degree)
    cloud = np.sin(np.pi / 2 * np.array(forms(d + 1, fine)) / fine) ** 2
    return np.asarray(cloud / cloud.sum(axis=1, keepdims=True))


def _candidates(chart: Chart, degree: int, count: int) -> Floats:
    if chart.barycentric:
        return simplex_grid(chart.d, degree)
    fine = math.ceil(FINER * degree)
    angles = np.random.default_rng(0).integers(0, 2 * fine + 1, (DRAWS * count, chart.d)) / (2 * fine)
    return np.column_stack([np.ones(len(angles)), np.cos(np.pi * angles)])


def monomial_values(exponents: np.ndarray, x: np.ndarray) -> np.ndarray:
    """Return monomials (rows) at points (columns), given a row for each coordinate, in the type of its entries."""
    powers = np.cumprod([x * 0 + 1, *[x] * int(exponents.max())], axis=0)
    return np.asarray(np.prod([powers[column, i] for i, column in enumerate(exponents.T)], axis=0))


def form_values(combinations: Sequence[Combination], t: np.ndarray) -> np.ndarray:
    """Return forms (columns) at points (rows), given a row for each coordinate. Python's integers stay exact."""
    monomials = monomial_values(np.array([e for combination in combinations for e in combination]), t)
    coefficients = np.array([c for combination in combinations for c in combination.values()], dtype=t.dtype)
    starts = np.cumsum([0, *map(len, combinations[:-1])])
    return np.add.reduceat(monomials * coefficients[:, None], starts).T


def small_group(goal: Goal) -> list[Map] | None:
    """Return all the goal's symmetries, as maps of t, or None if they are too many for samples."""
    maps, found = [goal.chart.map(g) for g in goal.maps], [tuple(range(1, goal.chart.d + 2))]
    for g in found:
        found += {moved(g, h) for h in maps} - set(found)
        if len(found) > LARGEST_GROUP:
            return None
    return found


def summand_images(summand: Summand, group: Sequence[Map]) -> list[Map]:
    """Return one map for each distinct image of multiplier * basis * basis', told apart at one point of no symmetry."""
    if len(group) == 1:
        return list(group)
    point, found = [1009 * 1013**i + i for i in range(len(group[0]))], dict[tuple[object, ...], Map]()
    for g in group:
        t = moved(point, g)
        values = [sum(c * math.prod(map(pow, t, e)) for e, c in v.items()) for v in summand.basis]
        found.setdefault((summand.multiplier(*t), *(x * max(values, key=abs) for x in values)), g)
    return list(found.values())


def sampled_images(goal: Goal, rows: int, cone: Sequence[Summand]) -> list[list[Map]] | None:
    """Return the images of each summand, or None if the goal, with so many rows, is cheaper by coefficients."""
    orders = [len(summand.basis) for summand in cone]
    dense = sum(rows * n * n * (4 * n + rows) for n in orders)
    if goal.chart.d < 2 or dense < FEWEST_OPERATIONS:
        return None
    if (group := small_group(goal)) is None:
        return None
    images = [summand_images(summand, group) for summand in cone]
    sampled = 4 * rows**3 + sum((rows * len(maps)) ** 2 * (n + ENTRYWISE) for maps, n in zip(images, orders))
    return images if SLICED * sampled < dense else None
