"""The requirements that the checker derives from a condition, against rows worked out on paper."""

import pytest
from cases.specimens_2 import BOTH_SIDES, SQUARE, UNIT, between, condition, general, term

from certify.checker.version2.expressions import ExpressionReader
from certify.checker.version2.statement import read_problem
from certify.errors import Rejected
from certify.problem.constants import compare, value_at
from certify.problem.requirements import requirements

# The members are 1, x, (x - 1)+, (x - 2)+ and (x - 3)+.
BROKEN_LINES = {"knots": [["1", "2", "3"]], "smooth": 0}
# The members are 1, x, x^2 and (x - 0)+^2.
PARABOLAS = {"knots": [["0"]], "smooth": 1}


def derived(subject, f, space, *domain, **more):
    problem = read_problem(general(f, space, *domain, subject=[subject], **more))
    return [each for each in requirements(problem) if each.role == "condition"]


def has_row(requirement, row, point="0"):
    read = ExpressionReader(requirement.offset.context())
    at = list(map(read, point.split()))
    return all(compare(value_at(u, at), read(v)) == 0 for u, v in zip(requirement.row(), row.split(), strict=True))


@pytest.mark.parametrize(
    ("point", "row"), [("1/2", "0 1 1/2 0 0 0"), ("2", "0 1 2 1 0 0"), ("5/2", "0 1 5/2 3/2 1/2 0")]
)
def test_a_value_of_a_spline_is_taken_on_its_own_cell(point, row):
    (requirement,) = derived(condition(term(at=point)), "x", 1, between(0, 4), **BROKEN_LINES)
    assert has_row(requirement, row)


@pytest.mark.parametrize(("point", "row"), [("1/2", "0 0 1 0 0 0"), ("7/2", "0 0 1 1 1 1")])
def test_a_broken_line_has_a_slope_between_its_knots(point, row):
    (requirement,) = derived(condition(term("p", 1, at=point)), "x", 1, between(0, 4), **BROKEN_LINES)
    assert has_row(requirement, row)


@pytest.mark.parametrize("order", [0, 1])
def test_a_smooth_spline_has_a_value_and_a_slope_at_its_knot(order):
    (requirement,) = derived(condition(term("p", order, at="0")), "x", 2, BOTH_SIDES, **PARABOLAS)
    assert has_row(requirement, ["0 1 0 0 0", "0 0 1 0 0"][order])


@pytest.mark.parametrize(
    ("a", "b", "parts"),
    [
        ("1", "3", [("1", "2", "0 0 1 1 0 0"), ("2", "3", "0 0 1 1 1 0")]),
        ("5/2", "4", [("5/2", "3", "0 0 1 1 1 0"), ("3", "4", "0 0 1 1 1 1")]),
        ("1/2", "1/2", [("1/2", "1/2", "0 0 1 0 0 0")]),
    ],
)
def test_a_slope_counts_only_on_the_cells_that_its_set_enters(a, b, parts):
    found = derived(condition(term("p", 1), on=between(a, b)), "x", 1, between(0, 4), **BROKEN_LINES)
    for requirement, (low, high, row) in zip(found, parts, strict=True):
        read = ExpressionReader(requirement.offset.context())
        assert requirement.piece.constraints == (read(f"x - {low}"), read(f"{high} - x"))
        assert has_row(requirement, row)


def test_a_second_derivative_of_a_broken_line_is_its_jump():
    subject = condition(term("p", 2, factor="x + 1"), term("p", 1, factor="7"), on=between("3/2", "5/2"))
    *cells, jump = derived(subject, "x", 1, between(0, 4), **BROKEN_LINES)
    assert len(cells) == 2 and has_row(jump, "0 0 0 0 3 0")


@pytest.mark.parametrize(
    ("subject", "f", "reason"),
    [
        (condition(term("p", 1), on=between(2, 2)), "x", "at a knot"),
        (condition(term("p", 3)), "x", "more derivatives"),
        (condition(term("p", 1), term("f")), ["x"], "given in pieces"),
    ],
)
def test_a_condition_without_a_meaning_for_broken_lines_is_rejected(subject, f, reason):
    with pytest.raises(Rejected, match=reason):
        derived(subject, f, 1, between(0, 4), **BROKEN_LINES)


def test_in_two_variables_a_derivative_may_not_jump():
    with pytest.raises(Rejected, match="more derivatives"):
        derived(condition(term("p", 1, 0)), "x", 1, SQUARE, variables="xy", knots=[["0"], []], smooth=0)


@pytest.mark.parametrize(("relation", "row"), [("convex", "0 18 12"), ("concave", "0 -18 -12")])
def test_curvature_is_the_second_derivative_along_a_direction(relation, row):
    (requirement,) = derived(condition(relation=relation), "x", ("x^2", "x*y"), SQUARE, variables="xy")
    assert has_row(requirement, row, "0 0 3 2")


def test_curvature_needs_splines_with_two_derivatives():
    def on_splines(smooth):
        return derived(condition(relation="convex"), "x", 3, SQUARE, variables="xy", knots=[["0"], []], smooth=smooth)

    assert len(on_splines(2)) == 2
    with pytest.raises(Rejected, match="smooth=2"):
        on_splines(1)


@pytest.mark.parametrize(("order", "row"), [(0, "1 0"), (1, "2 1"), (3, "8 -1")])
def test_a_derivative_of_a_function_at_a_point(order, row):
    subject = condition(term("f", order, at="0"), term("p", order, at="0"))
    (requirement,) = derived(subject, "exp(2*x)", ("sin(x)",), UNIT)
    assert has_row(requirement, row)
