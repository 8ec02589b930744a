"""The rows of the slopes: well conditioned, and the same in doubles and in long floats."""

import numpy as np
import pytest
from cases.programs import T, approximation

from relax.peaks.span import Span
from relax.precise import floats, rational

BASES = {"all of a degree": [T**k for k in range(20)], "far from orthogonal": [T**k for k in range(1, 20)]}


@pytest.mark.parametrize("basis", BASES.values(), ids=BASES)
def test_rows_are_well_conditioned_and_agree_with_long_floats(basis):
    span, local = Span(approximation(T**20, basis).goals), np.cos(np.linspace(0, np.pi, 60))[:, None]
    rows = span.rows(1, local)
    assert np.linalg.cond(rows[:, :-1]) < 1e3 and (rows[:, -1] == 1).all()
    assert span.rows(0, local)[:, :-1] == pytest.approx(-rows[:, :-1])
    assert floats(span.long_rows([(1, [rational(u)]) for (u,) in local])) == pytest.approx(rows, abs=1e-9)
    ahead, behind = span.rows(1, np.array([[0.3 + 1e-6], [0.3 - 1e-6]]))
    assert span.gradients(1, np.array([0.3]))[0] == pytest.approx((ahead - behind) / 2e-6, abs=1e-5)
