"""Proriol's polynomials are orthogonal on the triangle, by Gauss's rule."""

import numpy as np
import pytest

from relax.program import proriol
from relax.program.chart import forms


def test_the_members_are_orthogonal_and_their_factors_nearly_normalise_them():
    nodes, weights = np.polynomial.legendre.leggauss(8)
    u, v = (grid.ravel() for grid in np.meshgrid((nodes + 1) / 2, (nodes + 1) / 2))
    shares, members = np.outer(weights, weights).ravel() * (1 - u) / 2, forms(3, 6)
    values = proriol.values(np.array(members), np.array([(1 - u) * (1 - v), u, (1 - u) * v]))
    values *= np.array(list(map(proriol.norm_factor, members)))[:, None]
    gram = values * shares @ values.T
    assert gram == pytest.approx(np.diag(np.diag(gram)), abs=1e-12)
    assert all(0.25 < entry < 1 + 1e-12 for entry in np.diag(gram))
