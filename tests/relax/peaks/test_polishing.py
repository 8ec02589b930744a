"""The search for peaks, against Lagrange's multipliers worked by hand."""

import numpy as np
import pytest
from cases.requirements import DISC, SQUARE, X, Y, errors
from flint import arb, ctx, fmpq

from certify.cells.planning import plan
from relax.peaks.extrema import HeightFunction
from relax.peaks.polishing import PeakPolisher
from relax.precise import log10, rational

# Each has its one highest point where the last entry is 0: on an arc, inside, and at a corner.
PEAKS = [
    (DISC, (X + 2 * Y) / 3, (5**-0.5, 2 * 5**-0.5), 5 * X**2 - 1),
    (SQUARE, X - X**3 - (Y - fmpq(1, 4)) ** 2, (3**-0.5, 0.25), 3 * X**2 - 1),
    (SQUARE, (X - 2 * Y) / 3, (1, 0), X - 1),
]


@pytest.mark.parametrize(("piece", "height", "expected", "equation"), PEAKS)
def test_the_highest_point_is_found_in_doubles_and_polished_to_any_digits(piece, height, expected, equation):
    goal = plan(errors(piece, height, [])).task.goals[0]
    landscape = HeightFunction(0, goal, height)
    sites = landscape.distinct(*landscape.search(60, 0))
    best = sites[int(np.argmax(landscape.heights(np.array([site.local for site in sites]))))]
    with ctx.workprec(600):
        local = [rational(arb(x)) for x in best.local]
        assert list(map(float, goal.chart.point(local))) == pytest.approx(expected, abs=1e-8)
        assert log10(equation(*goal.chart.point(PeakPolisher(goal, height).polish(local, best.active, 60)))) < -58


def test_a_flat_peak_is_polished_although_its_hessian_vanishes():
    height = -((X - fmpq(1, 3)) ** 4) - (Y - fmpq(1, 4)) ** 2
    goal = plan(errors(SQUARE, height, [])).task.goals[0]
    point = goal.chart.point(PeakPolisher(goal, height).polish([fmpq(-333, 1000), fmpq(-499, 1000)], (), 60))
    assert log10(height(*point)) < -60
