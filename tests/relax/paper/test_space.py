"""The conditioned space is the given one, exactly, even on an interval far from zero."""

import numpy as np
import pytest
from cases.programs import T
from flint import fmpq

from relax.paper.space import conditioned
from relax.program.chart import Chart


def test_a_far_quintic_becomes_chebyshevs_polynomial():
    chart = Chart.of_box(T.context(), ((fmpq(10**9 - 1), fmpq(10**9 + 1)),))
    space = conditioned(T**5, [T**k for k in range(5)], [chart], 5)
    (matrix,) = space.matrices
    assert matrix.T @ matrix == pytest.approx(np.eye(6), abs=1e-2)
    assert float(space.scale) == pytest.approx(1 / 16)
    assert (space.polynomial(np.arange(5) / 7) - T**5).total_degree() < 5
