"""From the requirements to an exchange: the samples, the equations on z, and a p that leaves the conditions room."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import arb

from certify.algebra.equations import AffineSpace, LinearEquation
from certify.problem.expression import in_ring
from certify.problem.requirements import Requirement
from certify.provers.relaxation.reductions.lifting.boxes import ProvedBox
from certify.provers.subdivision.exchange import UNMET, Estimate, Exchange, FaceSample, Grid
from certify.provers.subdivision.faces import sampled_faces
from certify.provers.subdivision.forced import Forced, at_samples, forced_slopes, forced_values
from certify.provers.subdivision.frame import DEPENDENT_DIGITS, frame_of
from certify.provers.subdivision.parts import Part, parts_of
from certify.provers.subdivision.values import Long, doubles, product, spanning, values_at
from certify.rounding.lower.sites import Site
from relax.precise import Stalled

# The grid has about so many points for each member of the basis, within these limits, and so many steps at the least.
POINTS_PER_MEMBER, LEAST_POINTS, MOST_POINTS, LEAST_STEPS = 14, 200, 3000, 4
# Conditions leave no room if the linear program finds less than this. It is solved to a hundredth of that.
NO_ROOM = 1e-8
# Equations that conditions force are sought so often.
FORCING_ROUNDS = 8


@dataclass(frozen=True)
class Setting:
    """The exchange on the z that meet the `equations`, given or forced. `strict` is a y with room in the conditions."""

    requirements: Sequence[Requirement]
    boxes: Sequence[ProvedBox]
    parts: Sequence[Part]
    exchange: Exchange
    equations: Sequence[Forced]
    strict: Estimate | None = None

    @cached_property
    def sites(self) -> list[Site]:
        """The site of each equation, in the order of their rows."""
        return [site for each in self.equations for site in each.sites]


def setting_of(requirements: Sequence[Requirement], boxes: Sequence[ProvedBox], digits: int) -> Setting:
    """Return the setting, in which equations are forced to so many digits, or raise Stalled."""
    bounded = [(i, each, box.sides) for i, (each, box) in enumerate(zip(requirements, boxes)) if box.sides is not None]
    parts, m = [part for each in bounded for part in parts_of(*each)], len(requirements[0].slopes)
    grids = _grids(parts, m)
    equal = [grid for grid in grids if grid.face.part.requirement.relation == "="]
    grids = [grid for grid in grids if grid.face.part.requirement.relation != "="]
    errors = _rows([grid for grid in grids if grid.face.part.owner < 0], m)
    conditions = _rows([grid for grid in grids if grid.face.part.owner >= 0], m)
    if not len(errors):
        raise Stalled("no point of the domain was found")
    space = AffineSpace.whole(m, requirements[0].offset.context())
    equations = [_given(space, equal, errors, conditions)] if equal else []
    for _ in range(FORCING_ROUNDS):
        space = _restricted(space, equations[-1]) if equations else space
        frame, size = frame_of(space, errors, conditions)
        exchange = Exchange(grids, frame)
        if not exchange.error_unit > size * arb(10) ** -DEPENDENT_DIGITS:
            raise Stalled("f seems to lie in the space, by an identity that the checker does not know")
        if all(sample.is_error for sample in exchange.samples):
            return Setting(requirements, boxes, parts, exchange, equations)
        if slopes := forced_slopes(exchange, digits):
            equations.append(slopes)
        elif (room := exchange.with_room(NO_ROOM)).c < -NO_ROOM:
            return Setting(requirements, boxes, parts, exchange, equations, room)
        elif room.c <= NO_ROOM:
            equations.append(forced_values(exchange, room))
        else:
            break
    raise Stalled(UNMET)


def _grids(parts: Sequence[Part], members: int) -> list[Grid]:
    count = min(max(POINTS_PER_MEMBER * members, LEAST_POINTS), MOST_POINTS)
    faces = (each for part in parts for each in sampled_faces(part, _steps(count, part)))
    grids = [Grid(face, points, values_at(face.part.row, points)) for face, points in faces]
    if not all(a.is_finite() for grid in grids for a in grid.rows.ravel()):
        raise Stalled("an expression has no value at a point of its set")
    return grids


def _steps(count: int, part: Part) -> int:
    """A third variable of the problem triples the points. The direction that `convex` adds has few peaks."""
    directions = sum(name.startswith("_") for name in part.requirement.variables)
    own = len(part.box) - directions
    return max(LEAST_STEPS, round((count * 3 ** max(0, own - 2)) ** (1 / max(len(part.box) - directions // 2, 1))))


def _rows(grids: Sequence[Grid], members: int) -> Long:
    return np.concatenate([np.empty((0, 1 + members), dtype=object), *(grid.rows for grid in grids)])


def _given(space: AffineSpace, equal: Sequence[Grid], errors: Long, conditions: Long) -> Forced:
    """Return the equations at points, and those on sets at enough of their samples."""
    rows = _rows(equal, len(space.origin))
    frame, _ = frame_of(space, errors, np.concatenate([conditions, rows]))
    samples = [FaceSample(grid.face, -1, x) for grid in equal for x in grid.points]
    at_points = [i for i, sample in enumerate(samples) if not len(sample.point)]
    return at_samples([samples[i] for i in sorted({*at_points, *spanning(doubles(product(rows, frame.to_z))[:, 1:])})])


def _restricted(space: AffineSpace, equations: Forced) -> AffineSpace:
    rows = ([in_ring(a, space.origin[0].context()) for a in row] if space.origin else row for row in equations.rows)
    if (found := space.restricted([LinearEquation(row[0], dict(enumerate(row[1:]))) for row in rows])) is None:
        raise Stalled(UNMET)
    return found
