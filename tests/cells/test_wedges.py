"""Wedges are proved, vanish at the singular point, and give it the gradients that it lacks."""

import numpy as np
import pytest
from cases.requirements import T, X, Y
from flint import fmpq
from harness.lemmas import lemmas_prove
from scipy.optimize import nnls

from certify.cells.construction import box_sides
from certify.cells.singular import singularities
from certify.cells.wedges import wedges
from certify.problem.statement import Piece
from relax.program.chart import Chart


def proved_wedges(piece):
    context = piece.constraints[0].context()
    box = ((fmpq(-2), fmpq(2)),) * context.nvars()
    sides = box_sides(box, context.names())
    found, lemmas = wedges(piece, sides, Chart.of_box(context, box), singularities(piece))
    assert not found or lemmas_prove((*piece.constraints, *sides), lemmas, found)
    return found


# The last entry has gradients of polynomials that are least at the origin, among the piece's points near it.
@pytest.mark.parametrize(
    ("piece", "gradients"),
    [
        (Piece((-(X**3) - Y**2, 1 + X)), [(-1, 0), (-1, 3), (-1, -3)]),
        (Piece((T**2 * (T - 1) * (2 - T),)), [(1,), (-1,)]),
    ],
    ids=["a cusp", "an isolated point"],
)
def test_the_wedges_gradients_generate_those_of_a_minimum(piece, gradients):
    found, origin = proved_wedges(piece), [0] * len(gradients[0])
    assert found and all(h(*origin) == 0 for h in found)
    normals = np.array([[float(h.derivative(i)(*origin)) for h in found] for i in range(len(origin))])
    assert all(nnls(normals, np.array(gradient, float))[1] < 1e-9 for gradient in gradients)


def test_a_node_needs_no_wedge():
    piece = Piece((X**2 * (1 - X**2) - Y**2,))
    assert len(singularities(piece)) == 1 and proved_wedges(piece) == []
