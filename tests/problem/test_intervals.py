"""A set in one variable as intervals."""

import pytest

from certify.checker.version2.expressions import ExpressionReader
from certify.errors import Rejected
from certify.problem.constants import ball_of
from certify.problem.intervals import segments
from certify.problem.statement import Piece, ring

READ = ExpressionReader(ring(("x",)))


def ends(*pieces):
    found = segments([Piece(tuple(map(READ, constraints))) for constraints in pieces])
    return [float(ball_of(end)) for segment in found for end in segment]


def test_intervals_that_meet_are_joined_and_a_point_is_kept():
    pieces = ["(x + 3)*(-2 - x)"], ["x*(2 - x)"], ["x - 1", "4 - x"], ["-(x - 5)^2"]
    assert ends(*pieces) == [-3, -2, 0, 4, 5, 5]


def test_a_linear_constraint_may_have_irrational_coefficients():
    assert ends(["sqrt(2)*x - 1", "pi()^2 - x"]) == pytest.approx([0.70710678, 9.8696044])


@pytest.mark.parametrize("constraint", ["pi() - x^2", "1 - (x - pi())^2", "(x + pi())*(pi() - x)"])
def test_one_of_higher_degree_may_not(constraint):
    with pytest.raises(Rejected, match="linear or have rational"):
        ends([constraint, "x + 9", "9 - x"])
