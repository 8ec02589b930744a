import pytest
from harness.plain_program import plain_bound

import certify
from certify.problem.statement import ring

x, y, z = ring("xyz").gens()


@pytest.mark.parametrize("solver", ["scs", "clarabel"])
def test_the_plain_program_gives_the_error(solver):
    assert plain_bound(x * y * z, 2, [1 - x**2 - y**2 - z**2], 3, solver) == pytest.approx(3**-1.5, rel=1e-6)


def test_conditioning_changes_no_value_at_a_level_that_is_not_tight():
    plain = plain_bound(x * y * z, 2, [x, y, z, 1 - x - y - z], 2, "clarabel")
    assert plain > 1.3 / 72
    assert float(certify.relax(k=(1, 1, 1), domain="simplex", level=2).primal) == pytest.approx(plain, rel=1e-3)
