"""Interval propagation, against bounds worked by hand."""

import pytest
from cases.requirements import X, Y
from harness.lemmas import facts_follow

from certify.cells.bounding import quadrics
from certify.cells.bounding.facts import Empty, Fact
from certify.cells.bounding.powers import propagated
from relax.program.chart import Chart


def hull_of(constraints):
    facts = list(map(Fact, constraints))
    return propagated(facts, quadrics.polyhedron(facts, (X, Y)), Chart.of_local((X, Y)))


@pytest.mark.parametrize(
    ("constraints", "box"),
    [
        ([256 - X**8 - 256 * Y**6], [(-2, 2), (-1, 1)]),
        ([Y - X**5, X**5 - Y, X + 1, 2 - X], [(-1, 2), (-32, 32)]),
        ([1 - X**4, 13 + 2 * X**3 - X - Y**4], [(-1, 1), (-2, 2)]),
    ],
    ids=["a ball", "a graph", "one after the other"],
)
def test_each_variable_gets_the_bound_of_interval_arithmetic(constraints, box):
    hull = hull_of(constraints)
    assert hull.box((X, Y)) == box
    assert facts_follow(constraints, [hull.ceiling(form) for form in (X, -X, Y, -Y)])


def test_a_power_beside_an_unbounded_term_gives_no_bound():
    assert hull_of([1 - X**4 - Y**4 + X * Y]).ceiling(X) is None


def test_a_sum_of_even_powers_is_not_negative():
    with pytest.raises(Empty):
        hull_of([-1 - X**4 - Y**6])
