"""Points of a cell that has too few rational ones: each is algebraic, with a root of its own."""

from collections.abc import Iterator, Sequence

import numpy as np
from flint import arb, fmpq, fmpq_poly

from certify.algebra.decimals import nearest, power_of_ten
from certify.algebra.roots import AlgebraicPoint, nearest_root
from certify.cells.solutions import parametrised
from certify.problem.statement import Point
from certify.rounding.lower.points import Rounder
from relax.linear import ranked_rows
from relax.peaks.extrema import HeightFunction
from relax.precise import rational

# Starts of the search for each simple point that is wanted.
SAMPLES = 12
# The free coordinates of a simple point have this many digits.
SIMPLE_DIGITS = 4
# A rounded point may lie this many steps of its grid away.
STEPS_AWAY = 10**4
# Gradients, or rows of values, are dependent if elimination leaves less than this share of them.
DEPENDENT = 1e-9
# A constraint that vanishes at an algebraic point is above minus this at its long floats.
VANISHING = fmpq(1, 2**100)


def point_near(rounder: Rounder, local: Point, active: Sequence[int], digits: int) -> AlgebraicPoint | None:
    """Round the coordinates along the face, and solve for the others."""
    d, chart, grid = len(local), rounder.goal.chart, power_of_ten(-digits)
    if exact := rounder.on_face(local, active, grid, grid * STEPS_AWAY if digits > 2 * SIMPLE_DIGITS else None):
        return AlgebraicPoint.at(chart.point(exact))
    equations = [rounder.constraints[j] / max(map(abs, rounder.constraints[j].coeffs())) for j in active]
    normals = np.array([[float(h.derivative(i)(*local)) for i in range(d)] for h in equations]).reshape(-1, d)
    if not normals.any():
        return None
    order, rank = ranked_rows(normals.T, DEPENDENT)
    unknown = order[:rank]
    form = [2**k for k in range(rank)]
    fixed: dict[int | str, fmpq] = {i: nearest(local[i], grid) for i in range(d) if i not in unknown}
    if (curve := parametrised([h.subs(fixed) for h in equations], unknown, form)) is None:
        return None
    if (found := nearest_root(curve.polynomial, sum((c * local[i] for c, i in zip(form, unknown)), fmpq(0)))) is None:
        return None
    root, value = found
    solved = {i: x % root.polynomial for i, x in zip(unknown, curve.coordinates)}
    point = chart.point([solved.get(i, 0) + fmpq_poly([fixed.get(i, 0)]) for i in range(d)])
    if root.polynomial.degree() == 1:
        return AlgebraicPoint.at(tuple(x[0] for x in point))
    return AlgebraicPoint(point, root, tuple(rational(arb(x(rational(value)))) for x in point))


def simple_points(rounder: Rounder, count: int, seed: int) -> Iterator[AlgebraicPoint]:
    """Yield up to twice so many random points of the cell, with few digits."""
    goal = rounder.goal
    landscape = HeightFunction(0, goal, 0 * goal.offset)
    for sample in landscape.distinct(*landscape.search(SAMPLES * count, seed, climbing=False))[-2 * count :]:
        point = point_near(rounder, tuple(rational(arb(x)) for x in sample.local), sample.active, SIMPLE_DIGITS)
        if point and all(g(*point.values) > -VANISHING for g in goal.inequalities):
            yield point
