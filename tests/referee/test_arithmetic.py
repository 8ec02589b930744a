"""The script's own arithmetic, against FLINT, SymPy and exact fractions."""

import itertools
from fractions import Fraction
from math import isqrt

import pytest
import sympy
from flint import fmpq_poly, fmpz_poly
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from referee.checkers import verify

seeded = settings(derandomize=True, max_examples=60, deadline=None, database=None)
coefficients = st.integers(-9, 9) | st.integers(-(10**30), 10**30)
polynomials = st.lists(coefficients, min_size=2, max_size=6).map(fmpz_poly).filter(lambda p: p.degree() > 0)
balls = st.builds(verify.Ball, st.integers(-3000, 3000), st.integers(0, 40), st.just(6))


def in_a(p):
    p = fmpq_poly(p)
    return verify.Polynomial({verify.power(verify.A, e): int(c) for e, c in enumerate(p.numer())}, int(p.denom()))


def read(text):
    return verify.read_polynomial(text, ("_a", "_t", "x", "y", "z"))


def ends(ball):
    return [Fraction(ball.middle + s * ball.radius, 2**ball.bits) for s in (-1, 1)]


def holds(ball, number):
    return ends(ball)[0] <= number <= ends(ball)[1]


@seeded
@given(polynomials, polynomials, polynomials)
def test_products_and_division_match_flint(p, q, r):
    p, q, r = fmpq_poly(p) / 6, fmpq_poly(q) / 35, fmpq_poly(r) / 4
    assert (in_a(p) * in_a(q) - in_a(r)).divide(in_a(r)) == tuple(map(in_a, divmod(p * q - r, r)))


@seeded
@given(st.lists(polynomials, min_size=1, max_size=3))
def test_irreducibility_matches_flint(factors):
    f = sympy.prod(factors, start=fmpz_poly([1]))
    assume(f.gcd(f.derivative()).degree() == 0)
    assert verify.irreducible(in_a(f).primitive()) == (len(f.factor()[1]) == 1)


@pytest.mark.parametrize("n", [2, 3])
def test_a_polynomial_that_splits_modulo_every_prime_is_irreducible(n):
    f = fmpz_poly.swinnerton_dyer(n)
    assert verify.irreducible(in_a(f))
    assert not verify.irreducible(in_a(f * fmpz_poly([1, 0, 0, 0, 1])))


@seeded
@given(polynomials, st.integers(-12, 12), st.integers(1, 24))
def test_roots_are_counted_as_sympy_counts_them(p, low, width):
    assume(p.gcd(p.derivative()).degree() == 0)
    low, high = Fraction(low, 4), Fraction(low + width, 4)
    theirs = sympy.Poly([int(c) for c in reversed(p.coeffs())], sympy.Symbol("t"))
    assert verify.count_roots(in_a(p), verify.A, low, high) == theirs.count_roots(low, high) - (theirs(low) == 0)


@settings(seeded, max_examples=300)
@given(balls, balls, st.integers(0, 5))
def test_balls_round_outward(x, y, n):
    assert all(holds(x.times(y), u * v) for u, v in itertools.product(ends(x), ends(y)))
    assert all(holds(x.power(n), u**n) for u in ends(x))
    assert all(
        holds(verify.enclose(read("1/3*_a^2*_t - 2/7"), x, y), u * u * v / 3 - Fraction(2, 7))
        for u, v in itertools.product(ends(x), ends(y))
    )
    assert bool(x.sign()) != holds(x, 0)
    assert not x.sign() or all(holds(x.inverse(), 1 / u) for u in ends(x))


@pytest.mark.parametrize("digits", [1, 40, 2000])
def test_a_sign_survives_long_cancellation(digits):
    root = verify.Root(read("_a^2 - 2"), Fraction(0), Fraction(100))
    below = isqrt(2 * 100**digits)
    assert [root.sign(in_a([-below - step, 10**digits])) for step in (0, 1)] == [1, -1]


def test_a_root_is_enclosed_apart_from_a_close_neighbour():
    tiny = Fraction(1, 10**60)
    root = verify.Root(in_a([-2, 0, 10**120]), tiny, Fraction(1))
    for bits in (128, 256, 1024):
        low, high = ends(*root.balls(bits))
        assert max(low, 0) ** 2 <= 2 * tiny**2 <= high**2
    assert high - low < Fraction(1, 2**700)


def test_a_trace_is_the_sum_over_the_roots():
    q = read("_t^3 - 7*_t + 6")  # The roots are -3, 1 and 2.
    roots = [verify.Root(q, r - Fraction(1, 3), r + Fraction(1, 3), verify.RATIONALS) for r in (-3, 1, 2)]
    point = verify.Point([], verify.RATIONALS, roots)
    assert [point.trace(read(f"_t^{n}")) for n in range(7)] == [verify.term((-3) ** n + 1 + 2**n) for n in range(7)]


def test_a_mean_is_the_mean_over_the_whole_group():
    cycle, mirror = ((1, 1), (1, 2), (1, 0)), ((-1, 0), (1, 1), (1, 2))
    p = read("6*x^2*y + 3*_a*x^2 + x*y*z + 5")
    assert list(verify.means([p], [(cycle, 1)])) == [
        read("2*x^2*y + 2*y^2*z + 2*z^2*x + _a*x^2 + _a*y^2 + _a*z^2 + x*y*z + 5")
    ]
    assert list(verify.means([p], [(cycle, 1), (mirror, 1)])) == [read("_a*x^2 + _a*y^2 + _a*z^2 + 5")]
    assert list(verify.means([p], [(cycle, 1), (mirror, -1)])) == [read("x*y*z")]
