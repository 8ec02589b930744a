"""Where the best approximant is not unique, choose one with few terms and short coefficients."""

import math

from flint import fmpq

from relax.precise import log10
from relax.solver.face import OptimalFace

# The grids that are tried for a coefficient start this many doublings above its present room to move.
COARSEST = 3
# A value on a grid this many halvings below that room is feasible, unless doubles fail.
FINEST = 12


def pin_simplest(face: OptimalFace) -> dict[int, fmpq]:
    """Fix every entry of z that can move, and return the values by their index in u.

    From the highest degree down each is made 0 if it can be. The rest go on the coarsest binary grid that works, so
    that the coefficients which they determine share a short denominator.
    """
    program, pinned = face.program, {}
    indices = sorted(program.z_columns.values(), reverse=True)
    for i in indices:
        if face.room(i) and face.pin(i, fmpq(0)):
            pinned[i] = fmpq(0)
    for i in indices:
        if room := face.room(i):
            top, now = round(log10(room) / math.log10(2)), face.value(i)
            grids = (fmpq(2) ** k for k in range(top + COARSEST, top - FINEST, -1))
            for value in dict.fromkeys((now / grid + fmpq(1, 2)).floor() * grid for grid in grids):
                if value != 0 and face.pin(i, value):
                    pinned[i] = value
                    break
    return pinned
