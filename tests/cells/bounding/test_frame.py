"""Frames go there and back, and bring a far, thin or slanting piece to about the unit box."""

import numpy as np
import pytest
from cases.requirements import X, Y
from flint import fmpq

from certify.cells.bounding.facts import Fact, constant
from certify.cells.bounding.frame import adapted_frame, fitted
from certify.cells.bounding.polyhedron import Polyhedron, gradient
from relax.program.chart import Chart


def test_a_polynomial_goes_there_and_back():
    frame, g = Chart.of_local((X + 2 * Y - 5, Y / 3 - X + 1)), X**3 * Y - 7 * Y**2 + X
    assert [frame.localised(form) for form in frame.local] == [X, Y]
    assert frame.in_x(frame.localised(g)) == g


@pytest.mark.parametrize(
    ("u", "v"),
    [(X - 10**9, Y * 10**6), (X + Y - 3, (X - Y) * 10**5 + 1), ((X + 7 * Y) / 10**30, Y + fmpq(1, 3))],
    ids=["far", "slanting", "huge"],
)
def test_an_affine_image_of_a_quartic_ball_is_nearly_undone(u, v):
    frame = adapted_frame([1 - u**4 - v**4])
    rows = np.array([list(map(float, gradient(frame.localised(form)))) for form in (u, v)])
    assert all(0.3 < size < 3 for size in np.linalg.svd(rows)[1])
    assert constant(frame.localised(u)) == constant(frame.localised(v)) == 0


def test_a_power_of_a_linear_form_becomes_one_monomial():
    assert adapted_frame([1 - (X + Y) ** 4]).local[0] == X + Y


def test_a_bounded_hull_is_fitted_to_about_the_unit_box():
    constraints = [X - 1000, 1003 - X, Y + fmpq(1, 7000), -Y]
    hull = Polyhedron(list(map(Fact, constraints)), 2)
    for a, b in hull.box(fitted(Chart.of_local((X, Y)), constraints, hull).local):
        assert -1.06 < float(a) < -0.7 and 0.7 < float(b) < 1.06
