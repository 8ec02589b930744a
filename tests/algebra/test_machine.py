"""The machine's formats against NumPy's."""

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.algebra.machine import FORMATS, hexadecimal

TYPES = {"half": np.float16, "float": np.float32, "double": np.float64}


def exact(x):
    return fmpq(*float(x).as_integer_ratio())


@pytest.mark.parametrize("name", TYPES)
def test_the_range_is_numpys(name):
    numbers, info = FORMATS[name], np.finfo(TYPES[name])
    ours = numbers.greatest, numbers.least_normal, numbers.spacing(fmpq(0)), numbers.spacing(fmpq(1))
    assert ours == tuple(map(exact, (info.max, info.smallest_normal, info.smallest_subnormal, info.eps)))
    assert not numbers.holds(fmpq(2) ** numbers.top) and not numbers.holds(ours[2] / 2)


@settings(derandomize=True, deadline=None)
@given(st.floats(-2, 2), st.integers(-160, 13), st.sampled_from(list(TYPES)))
def test_a_number_is_rounded_as_numpy_does_and_written_exactly(mantissa, exponent, name):
    x = mantissa * 2.0**exponent
    assert FORMATS[name].nearest(exact(x)) == exact(TYPES[name](x))
    assert float.fromhex(hexadecimal(x)) == x
