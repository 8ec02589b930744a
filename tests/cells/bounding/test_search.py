"""The rounds of the search shrink a poor hull to a nearly tight one."""

import pytest
from cases.requirements import X, Y
from harness.lemmas import facts_follow

from certify.cells.bounding.facts import Fact
from certify.cells.bounding.polyhedron import Polyhedron
from certify.cells.bounding.search import tightened
from relax.program.chart import Chart


@pytest.mark.parametrize("scale", [1, 100])
def test_a_lemniscate_is_boxed_within_a_tenth_from_a_frame_of_the_wrong_size(scale):
    u, v = scale * X, scale * Y
    g = u**2 - v**2 - (u**2 + v**2) ** 2
    hull = tightened([Fact(g)], Polyhedron([], 2), Chart.of_local((X, Y)))
    for (a, b), radius in zip(hull.box((u, v)), (1, 8**-0.5), strict=True):
        assert all(radius <= float(end) < 1.2 * radius for end in (-a, b))
    assert facts_follow([g], [hull.ceiling(X), hull.ceiling(-Y)])
