"""Propose points of the domain at which a given P is highest, simplest first."""

from collections.abc import Iterator

import numpy as np
from flint import arb, fmpq

from certify.algebra.roots import AlgebraicPoint
from certify.cells.planning import Plan
from certify.rounding.lower.points import Rounder
from certify.rounding.lower.signature import ErrorSpace
from certify.rounding.lower.varieties import point_near
from relax.peaks import extrema
from relax.peaks.polishing import PeakPolisher
from relax.peaks.signature import DOUBLE_ACCURACY
from relax.precise import magnitude, rational

STARTS = 600
# The most peaks that are polished, among those that doubles cannot tell from the highest.
MOST_PEAKS = 60


def highest_points(plan: Plan, errors: ErrorSpace, bound: fmpq, digits: int) -> Iterator[AlgebraicPoint]:
    """Yield ever finer roundings of the highest peak of the origin P, if that seems to be above the bound."""
    polynomial, found = errors.origin, list[tuple[float, extrema.FacePoint]]()
    if polynomial == 0:
        return
    charts, degree = [goal.chart for goal in plan.task.goals], int(polynomial.total_degree())
    size = rational(magnitude(*(chart.coordinates([chart.form(polynomial, degree)])[1] for chart in charts)))
    for k, goal in enumerate(plan.task.goals):
        height_function = extrema.HeightFunction(k, goal, errors.signs[plan.places[k]] * polynomial / size)
        sites = height_function.distinct(*height_function.search(STARTS, 0))
        found += zip(height_function.heights(np.array([site.local for site in sites])), sites) if sites else []
    found.sort(key=lambda pair: -pair[0])
    faces, peaks = [PeakPolisher(goal, polynomial / size) for goal in plan.task.goals], []
    for height, site in found[:MOST_PEAKS]:
        if height > found[0][0] - DOUBLE_ACCURACY:
            local = faces[site.goal].polish([rational(arb(x)) for x in site.local], site.active, digits)
            peaks.append((abs(polynomial(*charts[site.goal].point(local))), local, site))
    for value, local, site in sorted(peaks, key=lambda peak: -peak[0])[:3]:
        rounder, places = Rounder(plan.task.goals[site.goal]), 1
        while value > bound and places < 2 * digits:
            yield from filter(None, [point_near(rounder, local, site.active, places)])
            places *= 2
