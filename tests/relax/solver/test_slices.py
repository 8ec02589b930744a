import numpy as np
import pytest
from flint import arb, ctx

from relax.precise import lift, log10, magnitude
from relax.solver.slices import Sliced, carried, product


@pytest.mark.parametrize("count", [1, 2, 5, 12])
def test_a_sliced_product_has_the_bits_that_it_promises(count):
    random = np.random.default_rng(count)
    with ctx.workprec(600):
        left, right = (lift(random.normal(size=shape)) * arb.pi() for shape in ((7, 300), (300, 5)))
        found = product(Sliced.of(left, count), Sliced.of(right, count)).long()
        assert log10(magnitude(found - left * right) / magnitude(left * right)) < -0.3 * (43 + 20 * (count - 1))


def test_a_term_that_overflows_its_slice_is_carried():
    random = np.random.default_rng(0)
    terms = [np.round(random.normal(size=50) * 2**24) * 2.0 ** (-20 * k - 26 + 8 * bool(k)) for k in range(4)]
    total, parts = sum(terms[::-1]), carried([term.copy() for term in terms], 4)
    assert sum(parts[::-1]) == pytest.approx(total, rel=1e-15)
    assert all(np.abs(part).max() <= 2.0 ** (-20 * k) for k, part in enumerate(parts))
