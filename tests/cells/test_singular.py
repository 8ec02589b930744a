"""The singular points of the classical curves."""

import pytest
from cases.requirements import DISC, T, X, Y
from flint import ctx, fmpq_mat

from certify.cells.singular import singularities
from certify.problem.statement import Piece

DELTOID = 8 * (X**3 - 3 * X * Y**2) + 27 - (X**2 + Y**2) ** 2 - 18 * (X**2 + Y**2)
# Each piece, with the coordinates and the multiplicity of each point.
CASES = {
    "the deltoid": (Piece((DELTOID,)), [(-1.5, -(6.75**0.5), 2), (-1.5, 6.75**0.5, 2), (3, 0, 2)]),
    "a part of it": (Piece((DELTOID, -X, Y)), [(-1.5, 6.75**0.5, 2)]),
    "a node": (Piece((), ((Y - 2) ** 2 - (X - 1) ** 2 * X,)), [(1, 2, 1)]),
    "an isolated point": (Piece((X**2 * (X - 1) - Y**2,)), [(0, 0, 1)]),
    "double roots": (Piece(((T**2 - 2) ** 2 * (1 - T**2),)), [(-(2**0.5), 1), (2**0.5, 1)]),
    "the disc": (DISC, []),
    "a smooth quartic": (Piece((1 - X**4 - Y**4,)), []),
}


@pytest.mark.parametrize(("piece", "expected"), CASES.values(), ids=CASES)
def test_each_singular_point_in_the_piece_is_found_once(piece, expected):
    with ctx.workprec(200):
        found = [(*map(float, point), each.multiplicity) for each in singularities(piece) for point in each.points]
    assert sorted(found) == [pytest.approx(row) for row in expected]


def test_the_equations_of_a_cusp_hold_there_and_are_regular():
    cusps = [(each.equations(), point) for each in singularities(Piece((DELTOID,))) for point in each.points]
    assert len(cusps) == 3
    for equations, point in cusps:
        assert all(abs(h(*point)) * 10**100 < 1 for h in equations)
        assert abs(fmpq_mat([[h.derivative(i)(*point) for i in (0, 1)] for h in equations]).det()) >= 1


@pytest.mark.parametrize(
    ("order", "expected"), [(1, [X, Y, X**2, X * Y, Y**2]), (2, [Y, X**2, X * Y, Y**2])], ids=["at it", "along it"]
)
def test_the_polynomials_that_vanish_at_a_cusp(order, expected):
    (cusp,) = singularities(Piece((X**3 - Y**2,)))
    assert cusp.vanishing([X, Y], 2, order) == expected
    assert cusp.is_zero_of(X + Y) and not cusp.is_zero_of(X + 1)
