"""The search in doubles finds every local maximum, once for each orbit."""

from dataclasses import replace

import numpy as np
import pytest
from cases.programs import T, X, Y, approximation
from flint import fmpq, fmpz_poly

from relax.peaks.extrema import HeightFunction
from relax.program.task import SingularPoint

DISC = [1 - X**2 - Y**2]


def highest(goal, height, level):
    function = HeightFunction(0, goal, height)
    local, active = function.search(300, 0)
    high = function.heights(local) > level - 1e-9
    return function.distinct(local[high], active[high])


def test_all_the_peaks_of_a_chebyshev_polynomial():
    wave = sum(c * T**k for k, c in enumerate(fmpz_poly.chebyshev_t(20).coeffs()))
    found = sorted(highest(approximation(T, [], [1 - T**2]).goals[0], wave, 1), key=lambda peak: -peak.local[0])
    assert [peak.local[0] for peak in found] == pytest.approx(np.cos(np.pi * np.arange(11) / 10), abs=1e-9)
    assert [peak.active for peak in found] == [(0,), *[()] * 9, (0,)]


@pytest.mark.parametrize(("maps", "count"), [((), 4), (((-1, 2),), 2), (((-1, 2), (1, -2), (2, 1)), 1)])
def test_one_peak_stands_for_its_orbit(maps, count):
    found = highest(approximation(X, [], DISC, maps).goals[0], X**2 * Y**2, 0.25)
    assert [np.abs(peak.local) for peak in found] == [pytest.approx([0.5**0.5] * 2)] * count


def test_samples_lie_on_the_cell():
    goal = replace(approximation(X, [], DISC).goals[0], equations=(Y - X**2,))
    x, y = HeightFunction(0, goal, 0 * X).search(100, 0, climbing=False)[0].T
    assert len(x) > 20 and np.abs(y - x**2).max() < 1e-7 and (x**2 + y**2).max() < 1 + 1e-7


def test_a_singular_point_is_a_peak_with_equations_of_its_own():
    tip = SingularPoint((fmpq(0), fmpq(0)), (X, Y))
    goal = replace(approximation(X, [], [X**3 - Y**2, 1 - X]).goals[0], singular=(tip,))
    (peak,) = highest(goal, -X, 0)
    assert (peak.local.tolist(), peak.active) == ([0, 0], (2, 3))
