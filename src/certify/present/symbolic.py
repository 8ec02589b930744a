"""Exact results as SymPy objects, in radicals where that is short. SymPy is slow to load: import this module late."""

import itertools
from collections.abc import Sequence

import sympy
from flint import fmpq, fmpq_poly

from certify.present.algebraic import Algebraic, Form
from certify.present.formulas import free_name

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
    if degree not in (2, 4) or height > 4 * degree * LONGEST_RADICAL:
        return None
    centred = monic(fmpq_poly([centre, 1]))
    offsets = [sympy.sqrt(_rational(-centred[0]))] if degree == 2 else _quartic_roots(centred)
    candidates = [_rational(centre) + sign * offset for offset in offsets for sign in (1, -1)]
    # One candidate is the number, and by Mahler's bound the others differ from it well within these digits.
    digits = 30 + 4 * height
    target = sympy.Rational(number.bounds(digits)[0])
    best = min(candidates, key=lambda x: abs(x.evalf(digits) - target), default=None)
    return best if best is not None and len(str(best)) <= LONGEST_RADICAL else None


def _quartic_roots(quartic: fmpq_poly) -> list[sympy.Expr]:
    """Return numbers among which, up to sign, are the real roots of y^4 + p y^2 + q y + r, if square roots give them.

    The roots z of the resolvent cubic are the squares of the sums of two roots y.
    """
    resolvent = fmpq_poly([-(quartic[1] ** 2), quartic[2] ** 2 - 4 * quartic[0], 2 * quartic[2], 1])
    squares = [_rational(z) for z, _ in resolvent.roots()]
    r, q, p = (_rational(quartic[i]) for i in range(3))
    signs = list(itertools.product((1, -1), repeat=2))
    if not squares:
        return []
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


def number_expression(number: Algebraic, variables: Sequence[str]) -> sympy.Expr:
    """Return the number in radicals, or else as a CRootOf whose own symbol is none of the variables."""
    if (found := radicals(number)) is not None:
        return found
    coefficients = [int(c) for c in reversed(number.minimal.coeffs())]
    return sympy.CRootOf(sympy.Poly(coefficients, sympy.Symbol(free_name(variables))), number.index())


def polynomial_expression(form: Form, variables: Sequence[str]) -> sympy.Expr:
    """Return the polynomial, with one coefficient for each monomial, in plain symbols whatever their names."""
    symbols = [sympy.Symbol(name) for name in variables]
    powers = [sympy.Integer(1)]
    if form.generator:
        generator = number_expression(form.generator, variables)
        while len(powers) < form.generator.minimal.degree():
            powers.append(powers[-1] * generator)
    terms = []
    for exponent, number in form.terms.items():
        coefficient = sympy.Add(*(_rational(c) * power for c, power in zip(number.coeffs(), powers)))
        if not coefficient.has(sympy.CRootOf):
            coefficient = sympy.expand(coefficient)
        terms.append(sympy.Mul(coefficient, *(x**k for x, k in zip(symbols, exponent))))
    return sympy.Add(*terms)
