"""What the checker assumes of python-flint. The comment on each test names the documentation that promises it."""

import random
from importlib.metadata import requires

import flint
import pytest
from cases.specimens import VALID
from flint import (
    arb,
    arb_mat,
    arb_poly,
    ctx,
    fmpq,
    fmpq_mpoly,
    fmpq_mpoly_ctx,
    fmpq_poly,
    fmpz,
    fmpz_mat,
    fmpz_mpoly_ctx,
    fmpz_poly,
)

from certify.checker import check

RING = fmpz_mpoly_ctx.get(("x", "_t", "_a"), "lex")
X, T, A = RING.gens()
THIRD = fmpq(1, 3)


def holds(ball, number):
    """Decide in exact arithmetic, not by the comparisons under test."""
    return abs(ball.mid().fmpq() - number) <= ball.rad().fmpq()


def test_the_version_is_one_that_is_declared():
    declared = next(line for line in requires("chebyshev-certify") if line.startswith("python-flint"))
    assert sorted(declared.removeprefix("python-flint").split(",")) == ["<0.10", ">=0.9"]
    assert flint.__version__.startswith("0.9.")


def test_integers_are_read_in_base_ten_at_any_length():
    # fmpz: the constructor takes a decimal string.
    assert (fmpz("010"), fmpz("-007"), fmpz("-0")) == (10, -7, 0)
    assert int(fmpz("1" + "0" * 5000)) == 10**5000


def test_rationals_are_exact_and_in_lowest_terms():
    # fmpq: canonical form, with a positive denominator. Python's Fraction is never mixed in.
    assert (fmpq(6, -4).p, fmpq(6, -4).q) == (-3, 2)
    close = THIRD + fmpq(1, 10**400)
    assert close > THIRD and max(THIRD, close) == close and len({THIRD, close, fmpq(2, 6)}) == 2


def test_a_comparison_of_balls_is_true_only_if_it_is_certain():
    # General concepts, "Inexact numbers and numerical evaluation"; arb.h, arb_gt and its kin.
    for unknown in (arb(0, 1), arb(1, 1) * arb(-1, 2), arb("nan"), arb(1) / arb(0, 1)):
        assert not any([unknown > 0, unknown < 0, unknown <= 0, unknown == 0])
    assert arb(2, 1) > 0 and arb(-2, 1) < 0 and arb(0) <= 0 and arb(0) == 0 and not arb(0) > 0


def test_a_rational_is_not_rounded_to_one_side_in_a_comparison():
    with ctx.workprec(20):
        cut = arb(1) / 4
        assert not fmpq(1, 4) + fmpq(1, 10**40) < cut and not cut < fmpq(1, 4) - fmpq(1, 10**40)
        assert fmpq(1, 5) < cut < THIRD


def test_a_midpoint_is_an_exact_number():
    # arb.mid, arb.fmpq.
    with ctx.workprec(200):
        middle = arb(THIRD).mid()
    with ctx.workprec(20):
        assert middle.mid().rad() == 0 and 0 < abs(middle.mid().fmpq() - THIRD) < fmpq(1, 2**199)


@pytest.mark.parametrize("precision", [10, 53, 300])
def test_ball_arithmetic_encloses_the_exact_result(precision):
    # General concepts; arb.union; arb_poly evaluation.
    rng = random.Random(precision)
    for _ in range(20):
        u, v = (fmpq(rng.randint(-(10**99), 10**99), rng.randint(1, 10**99)) for _ in range(2))
        integers = [fmpz(rng.randint(-(10**99), 10**99)) for _ in range(5)]
        with ctx.workprec(precision):
            a, b = arb(u), arb(v)
            assert holds(abs(a - v * b), abs(u - v * v)) and holds(-a * b / integers[0], -u * v / integers[0])
            assert all(holds(a.union(b), x) for x in (u, v, (u + v) / 2))
            assert holds(arb_poly(integers)(a), fmpz_poly(integers)(u))
            assert holds(arb_poly([u, b, v])(a), u + v * u + v * u * u)
    assert holds(abs(arb(0, 1)), fmpq(0)) and holds(abs(arb(0, 1)), fmpq(1))
    assert arb_poly([])(arb(1)) == 0


def test_solving_encloses_the_solution_or_refuses():
    # arb_mat.solve: ZeroDivisionError unless the matrix is certainly invertible. Only algorithm="approx" is no proof.
    n = 12
    hilbert = [fmpq(1, i + k + 1) for i in range(n) for k in range(n)]
    sums = [sum(hilbert[n * i : n * i + n]) for i in range(n)]
    with ctx.workprec(100):
        solution = arb_mat(n, n, hilbert).solve(arb_mat(n, 1, sums)).entries()
    assert all(holds(x, fmpq(1)) and x.rad() > 0 for x in solution)
    for singular in ([THIRD, 1, 1, 3], [1, 0, 0, arb(1, 2)]):
        with pytest.raises(ZeroDivisionError):
            arb_mat(2, 2, singular).solve(arb_mat(2, 1, [0, 0]))
    assert arb_mat(0, 0, []).solve(arb_mat(0, 1, [])).entries() == []


def test_factoring_is_complete_and_leaves_out_constants():
    # fmpq_poly.factor: a constant, and the irreducible factors with their multiplicities.
    t = fmpq_poly([0, 1])
    splits_modulo_every_prime = t**4 - 10 * t**2 + 1
    assert [m for _, m in (6 * splits_modulo_every_prime).factor()[1]] == [1]
    assert sorted(m for _, m in ((t**2 - 2) ** 2 * (t**2 + 2 * t + 2) * (t**2 - 2 * t + 2)).factor()[1]) == [1, 1, 2]
    assert fmpq_poly([6]).factor()[1] == []


def test_polynomials_in_one_variable():
    # fmpq_poly: coefficients come lowest first, a gcd is monic, and a call composes. The denominator is positive.
    p = fmpq_poly([1, 0, -2], 4)
    assert p(fmpq(2)) == fmpq(-7, 4) and p(fmpq_poly([1, 1])) == fmpq_poly([-1, -4, -2], 4)
    assert (p.numer().coeffs(), p.denom()) == ([1, 0, -2], 4)
    assert p.gcd(p.derivative()) == 1 and (p * p).gcd(p) == -2 * p
    assert fmpz_poly([-4, -6]).content() == 2


def test_the_echelon_form_has_its_pivots_in_the_first_independent_columns():
    # fmpz_mat.rref returns the form, a denominator and the rank.
    echelon, _, rank = fmpz_mat([[0, 2, 4, 1], [0, 1, 2, 1], [0, 3, 6, 2]]).rref()
    assert [next(i for i in range(4) if echelon[row, i] != 0) for row in range(rank)] == [1, 3]
    assert fmpz_mat([]).rref()[2] == fmpz_mat([[], []]).rref()[2] == 0


def test_terms_are_canonical_and_in_lexicographic_order():
    # fmpz_mpoly: no zero terms; the first name is the most significant; zero has the degrees -1.
    p = RING.from_dict({(0, 0, 9): 4, (0, 1, 0): -6, (5, 0, 0): 0})
    assert (p.monoms(), p.coeffs(), p.degrees()) == ([(0, 1, 0), (0, 0, 9)], [-6, 4], (0, 1, 9))
    assert (p.leading_coefficient(), p.content(), p / 2) == (-6, 2, 2 * A**9 - 3 * T)
    zero = p - p
    assert (zero.degrees(), zero.content(), zero.leading_coefficient()) == ((-1, -1, -1), 0, 0)
    assert zero.is_constant() and zero.is_zero() and not A.is_constant()
    assert (X**1000) ** 2**60 != X ** (1000 * 2**60 % 2**64)


def test_division_clears_the_leading_monomial_once_it_divides_exactly():
    # fmpz_mpoly.h, fmpz_mpoly_divrem: coefficients on multiples of that monomial are reduced modulo its coefficient.
    assert (9 * (X * A**3 + T)) % (3 * A**2 - A - 1) == 4 * X * A + X + 9 * T
    assert (4 * T**3) % (-2 * T**2 + A**5 * T + 1) == A**10 * T + 2 * T + A**5
    assert (3 * X * T**2 + A * T**2 + 5 * T + X) // T**2 == 3 * X + A
    assert (T**3 * A).derivative("_t") == 3 * T**2 * A


def test_a_polynomial_keeps_its_names_in_another_ring():
    # fmpq_mpoly.project_to_context maps by name, and a call takes the values in the ring's order.
    p = fmpq_mpoly(X**2 + 3 * A, fmpq_mpoly_ctx.get(RING.names(), "lex")) / 2
    a, x = (other := fmpq_mpoly_ctx.get(("_a", "x"), "deglex")).gens()
    assert p.project_to_context(other) == (x**2 + 3 * a) / 2
    assert p(THIRD, fmpq(7), fmpq(1)) == fmpq(14, 9)


@pytest.mark.parametrize("precision", [2, 5000])
def test_the_callers_precision_neither_matters_nor_changes(precision):
    # ctx.workprec restores the precision on leaving.
    with ctx.workprec(precision):
        for name in ("family over a field", "nearby"):
            assert check(VALID[name].data).lower > 0
        assert ctx.prec == precision
