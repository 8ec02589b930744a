"""The peaks of a function on a face, by Newton's method within a trust region."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb

from certify.problem.expression import Expression
from certify.provers.subdivision.faces import SAME_POINT, Face, distinct
from certify.provers.subdivision.values import Doubles, Long, doubles, values_at

FIRST_RADIUS = 0.1
MOST_STEPS = 25
# A point that tries so often to leave the part is given up: its peak lies on another face.
MOST_EXITS = 3
# Along a ridge the curvature is below this, for an error of size 1 on a box of size 1.
FLAT = 1e-8


@dataclass(frozen=True, eq=False)
class Peak:
    """A point of a face where side * g is stationary, with that value and the directions in which it is flat."""

    face: Face
    side: int
    point: Long
    value: arb
    flat: Doubles


def climbed(face: Face, side: int, g: Expression, size: float, seeds: Long, digits: float, noise: float) -> list[Peak]:
    """Return the peaks that the seeds lead to, to so many digits. g / size is known to within the noise.

    Where it is flat to within that, as along a ridge, a point stays.
    """
    least_curvature, outside = max(FLAT, 10 * noise**0.5), 10.0 ** -max(digits, 13)
    points, radii, exits = seeds.copy(), np.full(len(seeds), FIRST_RADIUS), np.zeros(len(seeds))
    pending, found = np.arange(len(seeds)), list[Peak]()

    def height(at: Long) -> Long:
        return values_at([g], at) * side

    for turn in range(MOST_STEPS):
        jets = face.jets(height, points[pending], digits + 2)
        curvatures, axes = np.linalg.eigh(np.nan_to_num(-doubles(jets.hessians[..., 0]) / size))
        slopes = np.einsum("nij,ni->nj", axes, np.nan_to_num(doubles(jets.gradients[..., 0]) / size))
        directions = np.einsum("nij,nid->njd", axes, jets.tangents)
        steps = slopes / np.maximum(np.abs(curvatures), least_curvature)
        is_flat = np.abs(curvatures) < least_curvature
        steps[is_flat & (np.abs(slopes) < 30 * noise)] = 0
        is_done = (np.abs(steps) < 10.0**-digits).all(axis=1)
        is_done |= (turn == MOST_STEPS - 1) | (radii[pending] < 10.0**-digits)
        for k in np.flatnonzero(is_done):
            flat = directions[k][np.abs(curvatures[k]) < FLAT]
            found.append(Peak(face, side, points[pending[k]], jets.values[k, 0].mid(), flat))
        if not len(pending := pending[~is_done]):
            break
        steps = np.einsum("nj,njd->nd", steps, directions)[~is_done]
        lengths = np.linalg.norm(steps, axis=1)
        steps *= np.minimum(1, radii[pending] / lengths)[:, None]
        tried, is_on_face = face.projected(face.moved(points[pending], steps), 1.5 * digits + 14)
        is_inside = is_on_face & (face.depths(tried) > -outside)
        is_higher = (lengths < SAME_POINT) | (doubles(height(tried)[:, 0] - jets.values[~is_done, 0]) >= 0)
        is_taken = is_inside & is_higher
        points[pending[is_taken]] = tried[is_taken]
        radii[pending] = np.where(is_taken, radii[pending], np.minimum(radii[pending], lengths) / 4)
        exits[pending] += ~is_inside
        if not len(pending := pending[exits[pending] < MOST_EXITS]):
            break
    found = [peak for peak in found if not face.is_at_a_tip(peak.point[None])[0]]
    return apart([peak for peak in found if peak.value.is_finite()], max(SAME_POINT, 10.0 ** (1 - digits)))


def apart(peaks: Sequence[Peak], spacing: float) -> list[Peak]:
    """Return the highest of those peaks of one face that lie within this distance of one another."""
    if not (ordered := sorted(peaks, key=lambda peak: -peak.value)):
        return []
    return [ordered[i] for i in distinct(ordered[0].face.in_units(np.array([peak.point for peak in ordered])), spacing)]
