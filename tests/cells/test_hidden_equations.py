"""Equations that inequalities imply are found and proved, and the piece keeps its points."""

from itertools import product

import pytest
from flint import fmpq
from harness.lemmas import lemmas_prove

from certify.cells.lemmas import LemmaList
from certify.cells.simplification import with_hidden_equations
from certify.problem.statement import Piece, ring

x, y, z = ring("xyz").gens()
BALL = 1 - x**2 - y**2 - z**2
GRID = list(product([fmpq(k, 2) for k in range(-3, 4)], repeat=3))
# Each piece, and how many linear equations it hides.
HIDDEN = {
    "a cycle": (Piece((x - y, y - z, z - x, 1 - x**2)), 2),
    "a tangent plane": (Piece((BALL, x - 1)), 3),
    "two balls that touch": (Piece((2 * BALL - 1, 2 * BALL.compose(x - 1, y - 1, z) - 1)), 3),
    "an edge of a cube": (Piece((x, 1 - x, y, 1 - y, z, 1 - z), (x + y - 2,)), 2),
}
PLAIN = {
    "a half ball": Piece((BALL, x)),
    "a simplex": Piece((x, y, z, 1 - x - y - z)),
    "a stated plane": Piece((BALL,), (x - y,)),
    "an empty piece": Piece((x - y, y - x, x - y - 1)),
}


def points(piece):
    return [point for point in GRID if all(g(*point) >= 0 for g in piece.constraints)]


@pytest.mark.parametrize(("piece", "count"), HIDDEN.values(), ids=HIDDEN)
def test_hidden_equations_are_stated_and_proved(piece, count):
    found = with_hidden_equations(piece, known := LemmaList(piece))
    assert [h.total_degree() for h in found.equations] == [1] * count
    assert points(found) == points(piece) != []
    assert lemmas_prove(piece.constraints, known.lemmas, found.constraints)


@pytest.mark.parametrize("piece", PLAIN.values(), ids=PLAIN)
def test_a_piece_that_hides_none_is_left_alone_without_lemmas(piece):
    known = LemmaList(piece)
    assert with_hidden_equations(piece, known) is piece and known.lemmas == []
