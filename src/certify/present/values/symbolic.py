"""Exact values as SymPy objects, in plain symbols whatever their names. SymPy is slow to load: import this late."""

import itertools
from collections.abc import Callable, Sequence
from contextlib import suppress

import sympy
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from certify.algebra.chebyshev import ChebyshevBasis
from certify.checker.theorem import Root
from certify.errors import Rejected
from certify.present.values.algebraic import Algebraic, PolynomialForm, free_name, is_in_square_roots
from certify.problem.constants import Undefined
from certify.problem.expression import Call, Expression, call, folded, formula_at, rational_value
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
    "cbrt": lambda u: sympy.real_root(u, 3),
    "xlogx": lambda u: u * sympy.log(u),
    "lgamma": sympy.loggamma,
    "rgamma": lambda n, u: (1 / sympy.gamma(t := sympy.Dummy())).diff(t, n).subs(t, u),
}

# Nested radicals that take more characters than this say less to a reader than the minimal polynomial does.
LONGEST_RADICAL = 70


def _rational(number: fmpq) -> sympy.Rational:
    return sympy.Rational(int(number.p), int(number.q))


def radicals(number: Algebraic) -> sympy.Expr | None:
    """Return the number in square roots, if its degree is 1, 2 or 4 and it has a short form of that kind."""
    degree, height = number.minimal.degree(), number.minimal.height_bits()
    monic = fmpq_poly(number.minimal) / number.minimal[degree]
    centre = -monic[degree - 1] / degree
    if degree == 1:
        return _rational(centre)
    if not is_in_square_roots(number) or height > 4 * degree * LONGEST_RADICAL:
        return None
    centred = monic(fmpq_poly([centre, 1]))
    offsets = [sympy.sqrt(_rational(-centred[0]))] if degree == 2 else _quartic_roots(centred)
    candidates = [_rational(centre) + side * offset for offset in offsets for side in (1, -1)]
    for x in candidates:
        with suppress(Rejected):  # It is not real.
            if len(str(x)) <= LONGEST_RADICAL and number.equals(_constant(x, ring(("t",)))):
                return x
    return None


def _constant(x: sympy.Expr, context: fmpq_mpoly_ctx) -> Expression:
    if x.is_Rational:
        return context.constant(fmpq(int(x.p), int(x.q)))
    if not (x.is_Add or x.is_Mul or x.is_Pow):
        raise Undefined("a root of a negative number")
    return call("+" if x.is_Add else "*" if x.is_Mul else "^", [_constant(y, context) for y in x.args], context)


def _quartic_roots(quartic: fmpq_poly) -> list[sympy.Expr]:
    """Return numbers among which, up to sign, are the real roots of y^4 + p y^2 + q y + r, which square roots give.

    The roots z of the resolvent cubic are the squares of the sums of two roots y.
    """
    resolvent = fmpq_poly([-(quartic[1] ** 2), quartic[2] ** 2 - 4 * quartic[0], 2 * quartic[2], 1])
    squares = [_rational(z) for z, _ in resolvent.roots()]
    r, q, p = (_rational(quartic[i]) for i in range(3))
    signs = list(itertools.product((1, -1), repeat=2))
    if len(squares) == 3:
        u, v, w = map(sympy.sqrt, squares)
        return [(u + s * v + t * w) / 2 for s, t in signs]
    if squares[0] == 0:
        return [_nested_root((s * sympy.sqrt(p**2 - 4 * r) - p) / 2) for s in (1, -1)]
    u = sympy.sqrt(squares[0])
    return [s * u / 2 + t * _nested_root(-(u**2) - 2 * p - 2 * s * q / u) / 2 for s, t in signs]


def _nested_root(radicand: sympy.Expr) -> sympy.Expr:
    """Return the square root, with integers under it."""
    content, primitive = radicand.as_content_primitive()
    outside, inside = sympy.sqrt(content).as_coeff_Mul()
    return outside * sympy.sqrt(sympy.expand(inside**2 * primitive))


def _call(part: Call, arguments: list[sympy.Expr]) -> sympy.Expr:
    """An abbreviation that SymPy lacks is written out, and any other function that it lacks has no value there."""
    name, *order = part.name.split()
    arguments = [*map(sympy.Integer, order), *arguments]
    if name == "rootof":
        return _root(part, arguments)
    if known := _RENAMED.get(name) or getattr(sympy, name, None) or getattr(sympy, name.capitalize(), None):
        return known(*arguments)
    if not isinstance(function := FUNCTIONS[name], Abbreviation):
        return sympy.Function(name)(*arguments)
    plane, values = ring(("u", "v")), dict(zip(sympy.symbols("u v"), arguments))
    return expression(formula_at(function.means, plane.gens(), plane)).xreplace(values)


def chebyshev_products(basis: ChebyshevBasis) -> tuple[sympy.Expr, ...]:
    """Return the members, which stay Chebyshev polynomials until `doit` multiplies them out."""
    sides = zip(map(sympy.Symbol, basis.problem.variables), basis.maps)
    arguments = [expression(scale) * x + expression(shift) for x, (scale, shift) in sides]
    factors = ([sympy.chebyshevt(n, t, evaluate=False) for n, t in zip(k, arguments) if n] for k in basis.exponents)
    return tuple(sympy.Mul(*each) for each in factors)


def _sum_of_terms(terms: dict[Exponent, sympy.Expr], variables: Sequence[str]) -> sympy.Expr:
    symbols = [sympy.Symbol(name) for name in variables]
    return sympy.Add(*(sympy.Mul(c, *(x ** int(n) for x, n in zip(symbols, k))) for k, c in terms.items()))


def expression(u: Expression) -> sympy.Expr:
    def leaf(g: fmpq_mpoly) -> sympy.Expr:
        return _sum_of_terms({k: _rational(c) for k, c in g.terms()}, g.context().names())

    return folded(leaf, _call)(u)


def _root(part: Call, arguments: list[sympy.Expr]) -> sympy.Expr:
    """SymPy has no root of a polynomial with irrational coefficients, so that one stays a function with no value."""
    values = [c for c in map(rational_value, part.arguments) if c is not None]
    if len(values) < len(arguments):
        return sympy.Function("rootof")(*arguments)
    a, b, *coefficients = values
    factor = next(q for q, _ in irreducible_factors(fmpq_poly([*coefficients, 1])) if q(a) * q(b) < 0)
    if factor.degree() == 1:
        return _rational(-factor[0] / factor[1])
    return number_expression(Algebraic(fmpq_poly([0, 1]), Root(factor, (a, b)), factor.numer()), part.ring.names())


def number_expression(number: Algebraic, variables: Sequence[str]) -> sympy.Expr:
    """Return the number in radicals, or else as a CRootOf whose own symbol is none of the variables."""
    if (found := radicals(number)) is not None:
        return found
    coefficients = [int(c) for c in reversed(number.minimal.coeffs())]
    return sympy.CRootOf(sympy.Poly(coefficients, sympy.Symbol(free_name(variables))), number.index())


def exact_coefficients(form: PolynomialForm, variables: Sequence[str]) -> dict[Exponent, sympy.Expr]:
    powers = [sympy.Integer(1)]
    if form.generator:
        generator = number_expression(form.generator, variables)
        while len(powers) < form.generator.minimal.degree():
            powers.append(powers[-1] * generator)
    terms = {}
    for exponent, number in form.terms.items():
        coefficient = sympy.Add(*(_rational(c) * power for c, power in zip(number.coeffs(), powers)))
        terms[exponent] = coefficient if coefficient.has(sympy.CRootOf) else sympy.expand(coefficient)
    return terms


def polynomial_expression(form: PolynomialForm, variables: Sequence[str]) -> sympy.Expr:
    """Return the polynomial, with one coefficient for each monomial."""
    return _sum_of_terms(exact_coefficients(form, variables), variables)
