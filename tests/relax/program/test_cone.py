"""The products of constraints, and the sizes of their bases, counted by hand."""

from dataclasses import replace

import pytest
from cases.programs import X, Y, approximation

from relax.program.cone import cone_degree, summands


def goal_of(f, constraints=None, **changes):
    return replace(approximation(f, [], constraints).goals[0], **changes)


TRIANGLE, DISC = [X, Y, 1 - X - Y], [1 - X**2 - Y**2]
CASES = {
    "opposite sides are paired": (goal_of(X**4), [((), 6), ((0, 1), 3), ((2, 3), 3), ((0, 1, 2, 3), 1)]),
    "an odd degree on a simplex": (goal_of(X**3, TRIANGLE), [((0,), 3), ((1,), 3), ((2,), 3), ((0, 1, 2), 1)]),
    "an equation shortens the basis": (goal_of(X**4, DISC, inequalities=(), equations=tuple(DISC)), [((), 5)]),
    "a reflection splits it": (goal_of(X**4, DISC, maps=((-1, 2),)), [((), 4), ((), 2), ((0,), 2), ((0,), 1)]),
    "one product stands for its orbit": (goal_of(X + Y, TRIANGLE, maps=((2, 1),)), [((0,), 1), ((2,), 1)]),
}


@pytest.mark.parametrize(("goal", "expected"), CASES.values(), ids=CASES)
def test_the_summands_of_the_lowest_level(goal, expected):
    assert [(each.constraints, len(each.basis)) for each in summands(goal, cone_degree(goal, 0), 0)] == expected
