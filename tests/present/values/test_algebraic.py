import pytest
import sympy
from flint import fmpq, fmpq_poly, fmpz_poly

from certify.checker.theorem import Root
from certify.present.export.record import portable_number, portable_polynomial
from certify.present.formulas.numbers import radical_text
from certify.present.formulas.polynomials import form_coefficients, grouped_text
from certify.present.values.algebraic import Algebraic, shortest_form
from certify.present.values.constants import TOWER, Embedding, FieldNumber
from certify.present.values.symbolic import number_expression, polynomial_expression
from certify.problem.expression import power
from certify.problem.statement import ring

X, A = ring(("x", "_a")).gens()
GENERATOR = fmpq_poly([0, 1])


def real_roots(*coefficients):
    """Return the real roots, in order, each as the generator of its own field."""
    minimal = fmpz_poly(list(coefficients[::-1]))
    intervals = sympy.Poly(coefficients, sympy.Symbol("t")).intervals(eps=sympy.Rational(1, 10**6))
    fields = [Root(fmpq_poly(minimal), tuple(fmpq(end.p, end.q) for end in ends)) for ends, _ in intervals]
    return [Algebraic(GENERATOR, field, minimal) for field in fields]


def error_over(generator, value, minimal):
    return Algebraic(value, generator.field, fmpz_poly(list(minimal[::-1])))


def agrees(expression, number):
    return abs(
        sympy.N(expression, 60) - sympy.Rational(Embedding(number.field).bounds(number.number, 60)[0])
    ) < sympy.Rational(1, 10**50)


@pytest.mark.parametrize(
    ("minimal", "index", "text"),
    [
        ((1, -52, 1), 0, "26 - 15*sqrt(3)"),
        ((27, 0, -1), 1, "sqrt(3)/9"),
        ((1, 0, -10, 0, 1), 3, "sqrt(2) + sqrt(3)"),
        ((3125, 0, -625, 0, 1), 2, "sqrt(250 - 110*sqrt(5))/50"),
        ((1, 0, 0, -1, -1), 0, None),
        ((1, 0, 0, -2), 0, None),
    ],
)
def test_radicals_are_short_or_absent(minimal, index, text):
    assert radical_text(real_roots(*minimal)[index]) == text


@pytest.mark.parametrize(
    "minimal",
    [(1, 0, -4, 0, 2), (1, 0, 0, 0, -2), (1, 1, -4, -4, 1), (1, -2, 1, -2, 1), (1, -4, -16, -8, 4), (1, 0, -3, 1)],
)
def test_every_conjugate_is_written_as_itself(minimal):
    for index, number in enumerate(real_roots(*minimal)):
        assert number.index() == index
        assert (radical_text(number) is None) == (len(minimal) == 4)
        assert agrees(number_expression(number, ["a"]), number)
        assert agrees(sympy.sympify(portable_number(number, ["a"])), number)


def test_coefficients_in_a_quadratic_subfield_use_its_square_root():
    error = error_over(real_roots(1, 0, -4, 0, 2)[0], fmpq_poly([1]), (1, -1))
    form = shortest_form(X**2 - 3 * A**2 * X / 4 + 1, error)
    assert form.generator.minimal == fmpz_poly([-2, 0, 1])
    assert grouped_text(form_coefficients(form, "sqrt(2)"), ["x"]) == "x^2 - (3*sqrt(2) + 6)/4*x + 1"


def test_the_error_is_the_generator_when_that_is_as_short():
    error = error_over(real_roots(1, 0, 0, -2)[0], GENERATOR**2, (1, 0, 0, -4))
    form = shortest_form(X - A**2 + A, error)
    assert form.generator == error
    assert grouped_text(form_coefficients(form, "E"), ["x"]) == "x + (E^2 - 2*E)/2"


def test_a_lone_irrational_coefficient_is_its_own_generator():
    error = error_over(real_roots(1, 0, 0, 0, 0, 0, -2)[1], fmpq_poly([1]), (1, -1))
    form = shortest_form(X**2 - (A**4 + A**2) * X, error)
    assert form.generator.minimal == fmpz_poly([6, -6, 0, 1])
    assert grouped_text(form_coefficients(form, "a"), ["x"]) == "x^2 + a*x"


@pytest.mark.parametrize("minimal", [(1, -1, -1), (1, 0, -4, 0, 2), (1, 0, -3, 1)])
def test_text_and_expression_are_the_same_exact_polynomial(minimal):
    generator = real_roots(*minimal)[0]
    form = shortest_form(X**2 * (A + fmpq(1, 10)) - X * A**2 / 3 + 5, error_over(generator, fmpq_poly([1]), (1, -1)))
    x, a = sympy.Symbol("x"), sympy.Rational(Embedding(generator.field).bounds(generator.number, 60)[0])
    for found in (polynomial_expression(form, ["x"]), sympy.sympify(portable_polynomial(form, ["x"]))):
        assert not found.atoms(sympy.Float)
        assert sympy.Poly(found, x).degree() == 2
        assert abs(sympy.N(found.subs(x, 3), 60) - (9 * (a + sympy.Rational(1, 10)) - a**2 + 5)) < 1e-50


def test_a_number_equals_itself_in_either_kind_of_constant_but_no_conjugate_or_near_miss():
    negative, positive = real_roots(1, 0, -2)
    root = power(ring(("x",)).constant(2), fmpq(1, 2))
    generator = FieldNumber(TOWER.gen(1), Embedding(positive.field))
    assert positive.equals(root) and positive.equals(generator) and negative.equals(-root)
    assert not negative.equals(root) and not negative.equals(generator)
    assert not positive.equals(FieldNumber(TOWER.gen(1) + fmpq(1, 10**100), generator.embedding))
