"""Exact results as SymPy objects. SymPy is slow to load: import this module late."""

from collections.abc import Callable, Sequence
from typing import cast

import sympy
from flint import fmpq_mpoly, fmpq_poly

from certify.checker.theorem import Root
from certify.present.finding.unified import UnifiedTheorem, leading_exponents
from certify.present.formulas.polynomials import free_name
from certify.present.values.algebraic import Algebraic, PolynomialForm, shortest_form
from certify.present.values.constants import FieldNumber
from certify.present.values.radicals import radicals, sympy_rational
from certify.problem.expression import Call, Expression, folded, formula_at, rational_value
from certify.problem.functions import FUNCTIONS, Abbreviation
from certify.problem.products import irreducible_factors
from certify.problem.statement import Exponent, ring

# What SymPy has under another name. Every other function has its own name there, perhaps with a capital, or none.
_RENAMED: dict[str, Callable[..., sympy.Expr]] = {
    "+": sympy.Add,
    "*": sympy.Mul,
    "/": lambda u, v: u / v,
    "^": sympy.Pow,
    "pi": lambda: sympy.pi,
    "log2": lambda u: sympy.log(u, 2),
}


def _call(name: str, arguments: list[sympy.Expr]) -> sympy.Expr:
    """An abbreviation that SymPy lacks is written out, and any other function that it lacks has no value there."""
    if known := _RENAMED.get(name) or getattr(sympy, name, None) or getattr(sympy, name.capitalize(), None):
        return known(*arguments)
    if not isinstance(function := FUNCTIONS[name], Abbreviation):
        return sympy.Function(name)(*arguments)
    plane, values = ring(("u", "v")), dict(zip(sympy.symbols("u v"), arguments))
    return expression(formula_at(function.means, plane.gens(), plane)).xreplace(values)


def expression(u: Expression) -> sympy.Expr:
    """Return an expression of the problem, in plain symbols whatever their names."""

    def leaf(g: fmpq_mpoly) -> sympy.Expr:
        symbols = [sympy.Symbol(name) for name in g.context().names()]
        return sympy.Add(
            *(sympy.Mul(sympy_rational(c), *(x ** int(n) for x, n in zip(symbols, k))) for k, c in g.terms())
        )

    def node(part: Call, arguments: list[sympy.Expr]) -> sympy.Expr:
        return _root(part, arguments) if part.name == "rootof" else _call(part.name, arguments)

    return folded(leaf, node)(u)


def _root(part: Call, arguments: list[sympy.Expr]) -> sympy.Expr:
    """SymPy has no root of a polynomial with irrational coefficients, so that one stays a function with no value."""
    values = [c for c in map(rational_value, part.arguments) if c is not None]
    if len(values) < len(arguments):
        return sympy.Function("rootof")(*arguments)
    a, b, *coefficients = values
    factor = next(q for q, _ in irreducible_factors(fmpq_poly([*coefficients, 1])) if q(a) * q(b) < 0)
    if factor.degree() == 1:
        return sympy_rational(-factor[0] / factor[1])
    return number_expression(Algebraic(fmpq_poly([0, 1]), Root(factor, (a, b)), factor.numer()), part.ring.names())


def number_expression(number: Algebraic, variables: Sequence[str]) -> sympy.Expr:
    """Return the number in radicals, or else as a CRootOf whose own symbol is none of the variables."""
    if (found := radicals(number)) is not None:
        return found
    coefficients = [int(c) for c in reversed(number.minimal.coeffs())]
    return sympy.CRootOf(sympy.Poly(coefficients, sympy.Symbol(free_name(variables))), number.index())


def _exact_coefficients(form: PolynomialForm, variables: Sequence[str]) -> dict[Exponent, sympy.Expr]:
    powers = [sympy.Integer(1)]
    if form.generator:
        generator = number_expression(form.generator, variables)
        while len(powers) < form.generator.minimal.degree():
            powers.append(powers[-1] * generator)
    terms = {}
    for exponent, number in form.terms.items():
        coefficient = sympy.Add(*(sympy_rational(c) * power for c, power in zip(number.coeffs(), powers)))
        terms[exponent] = coefficient if coefficient.has(sympy.CRootOf) else sympy.expand(coefficient)
    return terms


def polynomial_expression(form: PolynomialForm, variables: Sequence[str]) -> sympy.Expr:
    """Return the polynomial, with one coefficient for each monomial, in plain symbols whatever their names."""
    symbols, terms = [sympy.Symbol(name) for name in variables], _exact_coefficients(form, variables)
    return sympy.Add(*(sympy.Mul(c, *(x**n for x, n in zip(symbols, k))) for k, c in terms.items()))


def coefficient_expressions(theorem: UnifiedTheorem) -> tuple[sympy.Expr, ...]:
    """Return the coefficients of p. Numbers of the field are all written in the one generator that is shortest."""
    coefficients = theorem.coefficients or ()
    if theorem.polynomial is None or not any(isinstance(z, FieldNumber) for z in coefficients):
        return tuple(map(expression, cast(Sequence[Expression], coefficients)))
    terms = _exact_coefficients(shortest_form(theorem.polynomial, theorem.error), theorem.problem.variables)
    return tuple(terms.get(k, sympy.Integer(0)) for k in leading_exponents(theorem.problem))
