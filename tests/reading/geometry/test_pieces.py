"""Fourier-Motzkin elimination, against Z3."""

from hypothesis import example, given, settings
from hypothesis import strategies as st

from certify.problem.statement import ring
from certify.reading.geometry.constraints import SignConstraint
from certify.reading.geometry.decision import point_outside
from certify.reading.geometry.pieces import are_contradictory

X, Y = ring(("x", "y")).gens()
small = st.integers(-2, 2)
linear = st.builds(
    lambda a, b, c, is_strict: SignConstraint(a * X + b * Y + c, is_strict), small, small, small, st.booleans()
)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.lists(linear, min_size=1, max_size=5))
@example([SignConstraint(X - Y), SignConstraint(Y - X)])
@example([SignConstraint(X - Y), SignConstraint(Y - X, is_strict=True)])
def test_linear_inequalities_are_contradictory_just_when_z3_finds_no_point(constraints):
    assert are_contradictory(constraints, 2) == point_outside(constraints, (), 2).is_empty


def test_other_inequalities_are_passed_over():
    assert not are_contradictory([SignConstraint(-1 - X**2)], 2)
