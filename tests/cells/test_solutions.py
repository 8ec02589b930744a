"""Finitely many solutions, written by the roots of one polynomial."""

from math import prod

import pytest
from flint import fmpq, fmpq_poly

from certify.cells.solutions import Parametrisation, parametrised
from certify.problem.statement import ring

x, y, z = ring("xyz").gens()


def test_two_conjugate_points():
    third = fmpq_poly([0, fmpq(1, 3)])
    expected = Parametrisation((1, 2), fmpq_poly([-18, 0, 1]), (third, third))
    assert parametrised([x**2 - 2, y - x], [0, 1], (1, 2)) == expected


def test_a_grid_of_rational_points_is_found_in_the_chosen_variables():
    system = [prod(z - c for c in (0, 1, fmpq(-1, 2))), (x - 3) * (x + 4)]
    found = parametrised(system, [2, 0], (1, 5))
    points = {t: tuple(p(t) for p in found.coordinates) for t, _ in found.polynomial.roots()}
    assert sorted(points.values()) == sorted((c, a) for c in (0, 1, fmpq(-1, 2)) for a in (3, -4))
    assert all(t == c + 5 * a for t, (c, a) in points.items())


@pytest.mark.parametrize(
    "system",
    [[x**2 + y**2 - 1], [x - 1, x - 2, y], [x**2 - 1, y**2 - 1], [x**2, x * y, y**2]],
    ids=["a curve", "no solution", "two points with one t", "a triple point"],
)
def test_other_systems_have_no_parametrisation(system):
    assert parametrised(system, [0, 1], (1, 1)) is None
