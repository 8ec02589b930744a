"""The theorem that is returned is the one that was checked."""

import pytest
from cases.malformed import changed
from cases.specimens import PARABOLA, VALID, atom, encoded, nearby, piece, signature, site
from cases.specimens_2 import VALID_2
from flint import fmpq, fmpq_poly
from forged import at_least, greatest

from certify.checker import check
from certify.checker.theorem import Root
from certify.problem.statement import Piece, Problem, ring


def shown(atoms):
    return [(*map(str, each.point), each.sign, str(each.weight)) for each in atoms]


def test_an_exact_theorem_over_a_field():
    theorem, (x,) = check(VALID["field and node"].data), ring("x").gens()
    assert theorem.problem == Problem(("x",), x**2, 1, (Piece((x, 2 - x**2)),), False, ((fmpq(0),),))
    assert theorem.field == Root(fmpq_poly([-2, 0, 1]), (fmpq(1), fmpq(2)))
    assert (theorem.value, str(theorem.approximant)) == (fmpq_poly([6, -4]), "-2*x*_a + 4*x")
    assert shown(theorem.signature) == [("_a", 1, "-_a + 2"), ("-_a + 2", -1, "_a"), ("0", 1, "2*_a - 2")]


@pytest.mark.parametrize(
    ("name", "p"),
    [("a kink", "x^2 + 1/8"), ("a field", "1/2*_a"), ("a convex spline", "None"), ("no error", "None")],
)
def test_an_approximant_of_version_2_is_given_only_if_it_is_one_polynomial(name, p):
    assert str(check(VALID_2[name].data).approximant) == p


def test_orbits_are_shown_whole():
    symmetries = [(["y", "z", "-x"], -1)]
    lower = signature(atom(["1", "2", "3"], 1, "1/7"))
    theorem = check(encoded(at_least(greatest("x*y*z", piece(), variables="xyz"), "6", lower, symmetries)))
    points = ["1 2 3", "2 3 -1", "3 -1 -2", "-1 -2 -3", "-2 -3 1", "-3 1 2"]
    assert shown(theorem.signature) == [(*x.split(), (-1) ** i, "1/7") for i, x in enumerate(points)]
    assert theorem.value is theorem.approximant is theorem.field is None


def test_a_family_is_shown_with_its_roots():
    family = check(VALID["family"].data).signature[-1]
    assert (*shown([family]), str(family.polynomial)) == (("-_t", -1, "1"), "_t^2 - 1/2")
    assert family.intervals == ((-1, 0), (0, 1))


def test_padding_is_shown_apart():
    theorem = check(VALID["enclosure with padding"].data)
    assert (len(theorem.signature), shown(theorem.padding)) == (3, [("1", 1, "1/500"), ("0", -1, "1/500")])
    theorem = check(changed("lower/atoms/0/weight", "0.999", of="nearby with a dependent direction and a node"))
    assert shown(theorem.signature) == [("_t", "_t", 1, "999/1000"), ("_t", "_t", 1, "1001/1000"), ("0", "0", -1, "2")]
    assert [point[:3] for point in shown(theorem.padding)] == [("0", "0", -1), ("1", "1", 1)]
    assert [float(atom.weight(0, 0)) for atom in theorem.padding] == pytest.approx([0.002 * 2**0.5] * 2)


def test_nearby_padding_may_be_almost_singular_and_weights_small():
    atoms = atom("-1", 1, "1/8"), atom("0", -1, "1/4"), atom("1", 1, "1/8")
    lower = nearby(*atoms, padding=[site("1/3"), site("0." + "3" * 60)])
    theorem = check(encoded(at_least(PARABOLA, "0.499", lower)))
    assert shown(theorem.signature) == [("-1", 1, "1/8"), ("0", -1, "1/4"), ("1", 1, "1/8")]


def test_a_cell_need_not_use_its_orthant():
    assert check(changed("upper/split", ["x"])) == check(VALID["exact"].data)


def test_the_directions():
    def directions(degree, least):
        return list(map(str, Problem(("x", "y"), ring("xy").constant(0), degree, (), least).directions()))

    assert directions(2, False) == ["1", "x", "y", "x^2", "x*y", "y^2"]
    assert directions(1, True) == ["1", "x", "y", "-x^2 + x*y", "-x^2 + y^2"]
    assert directions(-1, False) == directions(-1, True) == []
    assert len(Problem(("x", "y", "z"), ring("xyz").constant(0), 3, ()).directions()) == 20


def test_a_problem_has_no_conditions_by_default():
    (x,) = ring("x").gens()
    assert check(VALID["exact"].data).problem == Problem(("x",), x**2, 1, (Piece((1 + x, 1 - x)),))
