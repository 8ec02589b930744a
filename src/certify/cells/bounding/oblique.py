"""Coordinates that fit a thin, slanting piece, which fills little of its box. They only condition a relaxation."""

from collections.abc import Iterator, Sequence

from flint import fmpq_mat, fmpq_mpoly

from certify.cells.bounding.frame import adapted_frame
from certify.cells.bounding.polyhedron import Polyhedron, gradient
from certify.cells.bounding.quadrics import completed_squares

# Slanting coordinates are used only if their box has less than 1 / GAIN of the volume.
GAIN = 4


def oblique_coordinates(
    constraints: Sequence[fmpq_mpoly], hull: Polyhedron, upright: list[fmpq_mpoly]
) -> list[fmpq_mpoly]:
    """Return d affine forms that lie in [-1, 1] on the bounded hull: `upright`, or forms whose box is far smaller."""
    best, least = upright, GAIN * abs(fmpq_mat([gradient(u) for u in upright]).det())
    for forms in _candidates(constraints):
        extents = hull.box(forms) if len(forms) == len(upright) else None
        if extents and all(a < b for a, b in extents):
            scaled = [(2 * form - a - b) / (b - a) for form, (a, b) in zip(forms, extents)]
            if (density := abs(fmpq_mat([gradient(u) for u in scaled]).det())) > least:
                best, least = scaled, density
    return best


def _candidates(constraints: Sequence[fmpq_mpoly]) -> Iterator[Sequence[fmpq_mpoly]]:
    yield adapted_frame(constraints).forms
    yield from ([root for _, root in completed_squares(g)[0]] for g in constraints if g.total_degree() == 2)
