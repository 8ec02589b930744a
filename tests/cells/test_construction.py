"""A cell has its piece's points, a box around them, and its singular points."""

import pytest
from cases.requirements import DISC, X, Y, verified
from flint import fmpq
from harness.solving import theorem_of

from certify.cells.construction import box_inequalities, cell_of, joint_widths
from certify.problem.statement import Piece

DELTOID = Piece((8 * (X**3 - 3 * X * Y**2) + 27 - (X**2 + Y**2) ** 2 - 18 * (X**2 + Y**2),))
GRID = [(fmpq(i, 4), fmpq(j, 4)) for i in range(-14, 15) for j in range(-14, 15)]
PIECES = {
    "a disc": DISC,
    "a cubed constraint": Piece(((1 - X**2 - Y**2) ** 3,)),
    "a segment": Piece((X, 1 - X, 2 - X - Y), (X + Y - 2,)),
    "the deltoid": DELTOID,
}


def holds(piece, point):
    return all(g(*point) >= 0 for g in piece.constraints)


@pytest.mark.parametrize("piece", PIECES.values(), ids=PIECES)
def test_the_simpler_piece_has_the_same_points_and_the_box_holds_them(piece):
    cell, inside = cell_of(piece, ("x", "y")), [point for point in GRID if holds(piece, point)]
    assert inside and inside == [point for point in GRID if holds(cell.simpler, point)]
    box, proofs = box_inequalities(piece, ("x", "y"))
    assert all(a <= x <= b for point in inside for x, (a, b) in zip(point, box))
    assert len(proofs) == 4 and all(map(verified, proofs))


def test_an_empty_piece_comes_with_the_proof_of_that():
    box, (proof,) = box_inequalities(Piece((1 - X**2 - Y**2, X - 2)), ("x", "y"))
    assert box is None and proof.polynomial == -1 and verified(proof)


def test_each_step_simplifies_a_cubed_disc_on_a_diagonal():
    cell = cell_of(Piece(((1 - X**2 - Y**2) ** 3, X - Y, Y - X)), ("x", "y"))
    assert cell.simpler == Piece((1 - 2 * Y**2,), (X - Y,))
    assert cell.proved.box == ((fmpq(-71, 100), fmpq(71, 100)),) * 2


def test_a_point_gets_a_box_of_the_size_of_all_the_pieces_together():
    tiny = fmpq(1, 10**12)
    pieces = [Piece((), (X, Y)), Piece((X - tiny, 2 * tiny - X, Y, 3 * tiny - Y))]
    radii = joint_widths([cell_of(piece, ("x", "y")) for piece in pieces])
    assert radii == [(2 * tiny, 3 * tiny), ()]
    assert cell_of(pieces[0], ("x", "y"), radii[0]).proved.box == ((-2 * tiny, 2 * tiny), (-3 * tiny, 3 * tiny))


@pytest.mark.parametrize(
    ("words", "value"),
    [
        ("f=x^2+y^2 domain=(x^2+y^2)^2+18(x^2+y^2)-27<=8(x^3-3x*y^2)", fmpq(9, 2)),
        ("f=x^2 vars=x,y domain=y^2<=x^3,x<=1", fmpq(1, 8)),
        ("f=x^2 domain=x^2*(x-1)*(2-x)>=0", fmpq(1, 2)),
        ("f=sqrt(x^2+y^2) degree=2 domain=disc", fmpq(1, 8)),
    ],
)
def test_a_peak_at_a_singular_point_costs_no_digits(words, value):
    theorem = theorem_of(*words.split())
    assert theorem.lower <= value <= theorem.upper
