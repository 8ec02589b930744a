"""Between doubles and long floats, at sizes that doubles cannot hold too."""

import numpy as np
import pytest
from flint import arb, ctx, fmpq

from relax.precise import column, floats, lift, log10, magnitude, rational, whitening


def test_doubles_and_midpoints_are_read_exactly():
    assert rational(0.1) == fmpq(*(0.1).as_integer_ratio()) and rational(arb(3 << 2000, 1)) == 3 << 2000


@pytest.mark.parametrize("exponent", [-5000, 0, 5000])
def test_the_largest_entry_is_found_at_any_scale(exponent):
    entries = [n * fmpq(10) ** exponent for n in (1, -100, 10)]
    assert log10(magnitude(column(entries))) == pytest.approx(exponent + 2)


def test_whitening_tames_a_matrix_that_doubles_call_singular():
    with ctx.workprec(600):
        matrix = lift(np.zeros((40, 30)))
        for i, j in np.ndindex(40, 30):
            matrix[i, j] = 1 / arb(i + j + 1)
        assert np.linalg.cond(floats(matrix)) > 1e15
        assert np.linalg.cond(floats(matrix * whitening(matrix))) < 1e4
