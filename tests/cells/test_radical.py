"""Needless powers go, and the checker derives the new constraints from the old."""

import pytest
from cases.requirements import X, Y
from harness.lemmas import lemmas_prove

from certify.cells.lemmas import LemmaList
from certify.cells.simplification import without_powers
from certify.problem.statement import Piece

CASES = {
    "a cube": (Piece((5 * (1 - X**2) ** 3,)), Piece((1 - X**2,))),
    "an eleventh power": (Piece(((X - Y) ** 11,)), Piece((X - Y,))),
    "an even power keeps its zeros": (Piece((X**3 * Y**4,)), Piece((X * Y**2,))),
    "a repeated equation": (Piece((), (X**5 * (Y - 1) ** 2,)), Piece((), (X * (Y - 1),))),
    "minus a square": (Piece((-3 * (X**2 + Y**2 - 1) ** 2,)), Piece((), (X**2 + Y**2 - 1,))),
    "minus a definite quadric": (Piece((-((X - 1) ** 2) - 2 * (Y + 2) ** 2,)), Piece((), (X - 1, Y + 2))),
    "a sum of even monomials": (Piece((), (X**4 + 2 * Y**6,)), Piece((), (X, Y))),
}


def sorted_texts(piece):
    return sorted(map(str, piece.inequalities)), sorted(map(str, piece.equations))


@pytest.mark.parametrize(("piece", "expected"), CASES.values(), ids=CASES)
def test_the_constraints_found_by_hand_are_derived(piece, expected):
    simpler = without_powers(piece, known := LemmaList(piece))
    assert sorted_texts(simpler) == sorted_texts(expected)
    assert lemmas_prove(piece.constraints, known.lemmas, simpler.constraints)


@pytest.mark.parametrize("g", [1 - X**2 - Y**2, X**2 - Y**2, X**2 + Y**2, X**2 * (1 - X), -(X**4) - Y**4 - 1])
def test_other_constraints_stay(g):
    known = LemmaList(Piece((g,)))
    assert without_powers(Piece((g,)), known) == Piece((g,)) and known.lemmas == []
