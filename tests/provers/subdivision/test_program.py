"""The linear program, against HiGHS."""

import numpy as np
import pytest
from scipy.optimize import linprog

from certify.provers.subdivision.program import central


@pytest.mark.parametrize("seed", range(6))
def test_the_least_largest_residual_is_that_of_highs(seed):
    draw = np.random.default_rng(seed)
    members, values = draw.normal(size=(200, 8)) * 10.0 ** -(seed % 3), draw.normal(size=200)
    rows, offsets = np.c_[np.r_[members, -members], np.ones(400)], np.r_[-values, values]
    found = central(rows, offsets, 1e-9)
    assert found.gap <= 1e-9
    assert found.unknowns[-1] == pytest.approx(linprog(np.eye(9)[-1], -rows, offsets, bounds=(None, None)).fun, 1e-7)


def test_of_many_solutions_the_one_in_the_middle_is_found():
    rows, offsets = np.array([[0.0, 1], [1, 0], [-1, 0]]), np.array([-1.0, -2, 6])
    assert central(rows, offsets, 1e-9).unknowns == pytest.approx([4, 1], abs=0.5)
