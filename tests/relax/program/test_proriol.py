"""Proriol's polynomials are orthogonal on the triangle, by Gauss's rule."""

import numpy as np
import pytest
from cases.programs import X, Y

from relax.program.chart import ORTHOGONAL_DEGREE, Chart, forms


def test_the_members_are_orthogonal_and_their_factors_nearly_normalise_them():
    nodes, weights = np.polynomial.legendre.leggauss(ORTHOGONAL_DEGREE + 2)
    u, v = (grid.ravel() for grid in np.meshgrid((nodes + 1) / 2, (nodes + 1) / 2))
    shares, members = np.outer(weights, weights).ravel() * (1 - u) / 2, forms(3, ORTHOGONAL_DEGREE)
    values = Chart.of_simplex([X, Y, 1 - X - Y]).basis(np.array(members))(np.column_stack([u, (1 - u) * v])).T
    gram = values * shares @ values.T
    assert gram == pytest.approx(np.diag(np.diag(gram)), abs=1e-12)
    assert all(0.25 < entry < 1 + 1e-12 for entry in np.diag(gram))
