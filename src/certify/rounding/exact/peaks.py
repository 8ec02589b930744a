"""The peaks to many digits. Where they form a ridge (a curve or a surface), points on it with simple coordinates."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import scipy.linalg
from flint import arb, fmpq

from certify.rounding.exact.families import LongPoint
from relax.peaks.extrema import FacePoint
from relax.peaks.polishing import PeakPolisher
from relax.peaks.signature import DOUBLE_ACCURACY, Peaks
from relax.precise import log10, rational

# A peak is flat in a direction whose curvature is below this. Doubles place a flat peak only to about 1e-4.
FLAT = 1e-6
# Free coordinates, local to the cell, are set to multiples of one over each of these in turn.
DENOMINATORS = (1, 2, 5, 4, 3, 10, 13, 16, 64)
# The most points that are offered on curves.
MOST_PINNED = 60


def _free_axes(peaks: Peaks, site: FacePoint) -> list[int]:
    """Return local coordinates that tell apart the points of the ridge through the site: none, if it is isolated."""
    if peaks.height_functions[site.goal].is_singular(site):
        return []
    slope, curvature, normals, constraint_curvatures = peaks.height_functions[site.goal].at(site)
    multipliers = np.linalg.lstsq(normals.T, slope, rcond=FLAT)[0]
    tangent = scipy.linalg.null_space(np.vstack([normals, 0 * slope]), rcond=FLAT)
    hessian = curvature - np.tensordot(multipliers, constraint_curvatures, 1)
    sizes, axes = np.linalg.eigh(tangent.T @ hessian @ tangent)
    ridge = tangent @ axes[:, np.abs(sizes) < FLAT]
    return scipy.linalg.qr(ridge.T, mode="r", pivoting=True)[1][: ridge.shape[1]].tolist() if ridge.size else []


def _polished(peaks: Peaks, site: FacePoint, pins: dict[int, fmpq], digits: float) -> tuple[int, LongPoint] | None:
    """Return the goal and the peak with the pinned coordinates, if it is as high as the rest and lies in the cell."""
    goal, height = peaks.task.goals[site.goal], peaks.heights[site.goal]
    count = len(goal.inequalities) + len(goal.equations)
    cut = replace(goal, equations=(*goal.equations, *(goal.chart.functions[i + 1] - x for i, x in pins.items())))
    face = PeakPolisher(cut, height) if pins else peaks.polishers[site.goal]
    start = [pins.get(i, rational(arb(x))) for i, x in enumerate(site.local)]
    point = goal.chart.point(face.polish(start, (*site.active, *range(count, count + len(pins))), digits))
    misses = [height(*point) - 1, *(min(g(*point), fmpq(0)) for g in goal.inequalities)]
    if max(log10(miss) for miss in [*misses, *(h(*point) for h in goal.equations)]) > -digits / 2:
        return None
    return site.goal, tuple(map(arb, point))


def exact_peaks(peaks: Peaks, digits: float) -> Iterator[tuple[int, LongPoint]]:
    """Yield goals with peaks: isolated ones, those of a signature first, and then ever less simple ones on ridges."""
    chosen = [id(site) for site, _ in peaks.select(DOUBLE_ACCURACY * 10, DOUBLE_ACCURACY)[0]]
    sites = [(site, _free_axes(peaks, site)) for site in sorted(peaks.sites, key=lambda site: id(site) not in chosen)]
    yield from filter(None, (_polished(peaks, site, {}, digits) for site, axes in sites if not axes))
    tried: set[tuple[object, ...]] = set()
    for denominator in DENOMINATORS:
        for site, axes in sites:
            pins = {i: fmpq(round(site.local[i] * denominator), denominator) for i in axes}
            place = (site.goal, site.active, *pins.items(), *np.round(site.local * denominator).tolist())
            if axes and place not in tried and len(tried) < MOST_PINNED * denominator**0.5:
                tried.add(place)
                yield from filter(None, [_polished(peaks, site, pins, digits)])
