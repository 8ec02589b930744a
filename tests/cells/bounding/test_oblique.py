"""Slanting coordinates are chosen only where they gain much."""

from cases.requirements import X, Y
from flint import fmpq_mat

from certify.cells.bounding import bound
from certify.cells.bounding.frame import oblique_coordinates
from certify.cells.bounding.polyhedron import gradient
from certify.problem.statement import Piece


def coordinates(thinness):
    g = 1 - (X + Y) ** 2 - (thinness * (X - Y)) ** 2
    found = bound(Piece((g,)), "xy")
    upright = [(2 * x - a - b) / (b - a) for x, (a, b) in zip((X, Y), found.box)]
    return oblique_coordinates([g], found.hull, upright), upright, found.hull


def test_a_thin_ellipse_fills_its_slanting_box():
    found, _, hull = coordinates(1000)
    assert hull.box(found) == [(-1, 1)] * 2
    # The least box around the ellipse has the area 4 / 2000.
    assert 1800 < abs(fmpq_mat(list(map(gradient, found))).det()) <= 2000


def test_a_round_ellipse_keeps_the_upright_box():
    found, upright, _ = coordinates(2)
    assert found == upright
