"""Whether a goal's identity is cheaper to impose at sample points than coefficient by coefficient.

At a point, an equation's matrix has one term of rank one for each image of a summand under the symmetries.
"""

import math
from collections.abc import Sequence

from relax.program.cone import Summand
from relax.program.symmetry import Map, moved
from relax.program.task import Goal

FEWEST_OPERATIONS = 1.5e8  # With fewer operations in an iteration, samples cost more to set up than they save.
LARGEST_GROUP = 64  # A larger group of symmetries leaves a goal so small that coefficients are cheaper.
# An operation at samples costs about this many plain ones, as it runs in slices, and an entrywise square that many.
SLICED, ENTRYWISE = 3, 100


def _group(maps: Sequence[Map], size: int) -> list[Map] | None:
    found = [tuple(range(1, size + 1))]
    for g in found:
        found += {moved(g, h) for h in maps} - set(found)
        if len(found) > LARGEST_GROUP:
            return None
    return found


def _images(summand: Summand, group: Sequence[Map]) -> list[Map]:
    """Return one map for each distinct image of multiplier * basis * basis', told apart at one point of no symmetry."""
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
    if (group := _group([goal.chart.map(g) for g in goal.maps], goal.chart.d + 1)) is None:
        return None
    images = [_images(summand, group) for summand in cone]
    sampled = 4 * rows**3 + sum((rows * len(maps)) ** 2 * (n + ENTRYWISE) for maps, n in zip(images, orders))
    return images if SLICED * sampled < dense else None
