"""Arithmetic in number fields, against SymPy and against balls."""

import subprocess
import sys

import pytest
import sympy
from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz_poly
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.algebra.fields import ONE, RATIONALS, ZERO, Number, NumberField, X
from certify.checker.theorem import Root
from certify.problem.constants import real_root_balls

CUBE_ROOT = NumberField(Root(X**3 - 2, (fmpq(1), fmpq(2))))
SQUARE_ROOT = NumberField(Root(X**2 - 2, (fmpq(1), fmpq(2))))
T = sympy.Symbol("t")

seeded = settings(max_examples=25, derandomize=True, deadline=None)
numbers = st.lists(st.integers(-9, 9), min_size=3, max_size=3).filter(any).map(Number)


def symbolic(polynomial):
    return sympy.Poly([sympy.Rational(str(c)) for c in reversed(polynomial.coeffs())], T, domain="QQ")


def product(field, g, h):
    found = [ZERO] * (len(g) + len(h) - 1)
    for i, a in enumerate(g):
        for j, b in enumerate(h):
            found[i + j] = found[i + j] + field.times(a, b)
    return found


@seeded
@given(numbers, numbers)
def test_products_inverses_and_compositions_are_sympys(a, b):
    modulus = symbolic(CUBE_ROOT.modulus)
    assert symbolic(CUBE_ROOT.times(a, b)) == (symbolic(a) * symbolic(b)).rem(modulus)
    assert symbolic(CUBE_ROOT.inverse(a)) == symbolic(a).invert(modulus)
    assert symbolic(CUBE_ROOT.evaluate(a, b)) == symbolic(a).compose(symbolic(b)).rem(modulus)


@seeded
@given(numbers)
def test_the_minimal_polynomial_is_sympys(a):
    expected = sympy.minimal_polynomial(symbolic(a / 6).as_expr().subs(T, sympy.cbrt(2)), T, polys=True)
    assert CUBE_ROOT.minimal_polynomial(a / 6) == fmpz_poly([int(c) for c in reversed(expected.all_coeffs())])


def test_numbers_are_rewritten_as_far_as_they_lie_in_the_subfield():
    field = NumberField(Root(X**4 - 2, (fmpq(1), fmpq(2))))
    assert field.in_powers_of(X**2 + 1, [3 * X**2, ONE, X, ONE]) == [3 * X - 3, ONE]


@seeded
@given(st.lists(numbers, min_size=3, max_size=3, unique_by=str))
def test_common_and_repeated_factors_are_found(roots):
    f, g, h = ([-root, ONE] for root in roots)
    fg, fh = product(CUBE_ROOT, f, g), product(CUBE_ROOT, f, h)
    assert CUBE_ROOT.gcd(fg, product(CUBE_ROOT, [X], fh)) == f
    assert CUBE_ROOT.squarefree(product(CUBE_ROOT, fg, fh)) == product(CUBE_ROOT, fg, h)


def test_two_square_roots_have_their_sum_as_a_primitive_element():
    shift, polynomial, (a, y) = SQUARE_ROOT.primitive_element([-3 * ONE, ZERO, ONE], [[X], [ZERO, ONE]])
    assert (shift, polynomial) == (1, X**4 - 10 * X**2 + 1)
    assert (a, y) == ((X**3 - 9 * X) / 2, (11 * X - X**3) / 2)


def test_a_root_that_the_field_has_already_gives_a_reducible_polynomial():
    shift, polynomial, _ = SQUARE_ROOT.primitive_element([-2 * ONE, ZERO, ONE], [])
    assert (shift, polynomial) == (2, (X**2 - 2) * (X**2 - 18))


def test_a_value_survives_cancellation():
    with ctx.workprec(800):
        tiny = CUBE_ROOT.evaluate(fmpq_poly([-1, 1]) ** 500, X)
        assert abs(CUBE_ROOT.value(tiny) / (arb(2).root(3) - 1) ** 500 - 1) < 1e-200


@pytest.mark.parametrize("bits", [20, 64, 3000])
def test_the_generator_is_enclosed_even_next_to_another_root(bits):
    polynomial = X**9 - 2 * (1000 * X - 1) ** 2  # Mignotte's: two roots lie within 10^-16 of 1/1000.
    field = NumberField(Root(polynomial, (fmpq(1, 1000), fmpq(1, 2))))
    with ctx.workprec(bits):
        ball = field.generator()
    with ctx.workprec(4 * bits + 200):
        assert ball.rel_accuracy_bits() >= bits and arb_poly(polynomial.coeffs())(ball).contains(0)
        assert ball.overlaps(real_root_balls(polynomial)[1])
    assert RATIONALS.generator() == 0


def test_the_reader_gets_its_fields_without_numpy():
    code = "import sys, certify.algebra.fields, certify.reading; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
