from fractions import Fraction

from flint import fmpq

from certify.checker import theorem as proved
from certify.present.finding.signature import signature
from certify.present.finding.unified import Layout, SignedPermutation, UnifiedTheorem
from certify.present.formulas.signature import SignatureTable, orbits, symmetries_text
from certify.present.signature import Atom
from certify.problem.statement import ring
from certify.reading import read_keys

NUMBERS = ring(("_a", "_t"))
SQUARE = ((Fraction(-1), Fraction(1)),) * 2
SWAP, MIRROR = SignedPermutation((1, 0), (1, 1), 1), SignedPermutation((0, 1), (-1, 1), -1)
TINY = fmpq(1, 10**28)


def shown(*atoms, box=SQUARE):
    problem = read_keys({"f": "x*y", "domain": "cube"}).problem
    atoms = tuple(proved.SignedAtom(tuple(map(NUMBERS.constant, x)), sign, NUMBERS.constant(1)) for x, sign in atoms)
    return signature(UnifiedTheorem(proved.Theorem(problem, fmpq(1), fmpq(2), signature=atoms)), 40, box)


def test_points_that_differ_by_rounding_are_merged_at_their_centre():
    atoms = shown(((TINY, 1), 1), ((-TINY, 1), 1), ((1, 1), -1))
    assert atoms == (Atom((0, 1), 1, Fraction(2, 3)), Atom((1, 1), -1, Fraction(1, 3)))


def test_close_points_of_a_small_domain_or_of_opposite_signs_stay_apart():
    narrow = ((Fraction(-1, 10**28), Fraction(1, 10**28)), SQUARE[1])
    assert len(shown(((TINY, 1), 1), ((-TINY, 1), 1), box=narrow)) == 2
    assert len(shown(((TINY, 1), 1), ((-TINY, 1), -1))) == 2


def test_opposite_weights_at_one_point_cancel():
    assert shown(((0, 1), 1), ((0, 1), -1), ((1, 1), 1)) == (Atom((1, 1), 1, 1),)


def test_opposite_weights_cancel_on_one_piece_but_not_on_two_that_overlap():
    problem = read_keys({"f": "x", "domain": "[0,1] or [1,2]"}).problem
    one, two = (ring(("x",)).constant(x) for x in (1, 2))

    def signs(piece):
        sites = (0, one, 1), (piece, one, -1), (1, two, 1)
        contacts = tuple(proved.Contact("error", index, (x,), fmpq(weight)) for index, x, weight in sites)
        theorem = UnifiedTheorem(proved.Theorem(problem, fmpq(1), fmpq(2), contacts=contacts))
        return [(*atom.point, atom.sign) for atom in signature(theorem, 40, None)]

    assert signs(0) == [(2, 1)]
    assert signs(1) == [(1, 1), (1, -1), (2, 1)]


def test_a_symmetry_is_used_only_if_it_permutes_the_atoms_and_joins_some():
    atoms = shown(((1, 0), 1), ((-1, 0), -1))
    groups, used = orbits(atoms, [SWAP, MIRROR, MIRROR])
    assert (list(map(set, groups)), used) == ([set(atoms)], [MIRROR])


def test_a_long_table_has_one_row_for_each_orbit():
    atoms, layout = shown(((1, TINY), 1), ((TINY, 1), 1), ((1, 1), -1)), Layout((SWAP,), SQUARE)
    assert SignatureTable(atoms, layout, False, 2).rows == [["+", "1", "0", "1/3", "2"], ["-", "1", "1", "1/3", "1"]]
    assert SignatureTable(atoms, layout, True, 3).rows[0] == ["+", "1", "1e-28", "1/3"]


def test_maps_are_named_by_what_they_move():
    text = symmetries_text([MIRROR, SWAP, SignedPermutation((1, 0), (-1, 1), 1)], "xy")
    assert text == "x <-> y, (x, y) -> (-y, x) and, with a change of sign, x -> -x"
