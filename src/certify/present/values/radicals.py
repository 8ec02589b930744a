"""Algebraic numbers in square roots, where that is short. SymPy is slow to load: import this module late."""

import itertools

import sympy
from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from certify.errors import Rejected
from certify.present.values.algebraic import Algebraic
from certify.problem.constants import Undefined
from certify.problem.expression import Expression, call
from certify.problem.statement import ring

# Nested radicals that take more characters than this say less to a reader than the minimal polynomial does.
LONGEST_RADICAL = 70


def sympy_rational(number: fmpq) -> sympy.Rational:
    return sympy.Rational(int(number.p), int(number.q))


def radicals(number: Algebraic) -> sympy.Expr | None:
    """Return the number in square roots, if its degree is 1, 2 or 4 and it has a short form of that kind."""
    degree, height = number.minimal.degree(), number.minimal.height_bits()
    monic = fmpq_poly(number.minimal) / number.minimal[degree]
    centre = -monic[degree - 1] / degree
    if degree == 1:
        return sympy_rational(centre)
    if degree not in (2, 4) or height > 4 * degree * LONGEST_RADICAL:
        return None
    centred = monic(fmpq_poly([centre, 1]))
    offsets = [sympy.sqrt(sympy_rational(-centred[0]))] if degree == 2 else _quartic_roots(centred)
    candidates = [sympy_rational(centre) + side * offset for offset in offsets for side in (1, -1)]
    short = (x for x in candidates if len(str(x)) <= LONGEST_RADICAL)
    return next((x for x in short if _is_proved_equal(x, number)), None)


def _is_proved_equal(candidate: sympy.Expr, number: Algebraic) -> bool:
    try:
        return number.equals(_constant(candidate, ring(("t",))))
    except Rejected:  # It is not real.
        return False


def _constant(x: sympy.Expr, context: fmpq_mpoly_ctx) -> Expression:
    if x.is_Rational:
        return context.constant(fmpq(int(x.p), int(x.q)))
    if not (x.is_Add or x.is_Mul or x.is_Pow):
        raise Undefined("a root of a negative number")
    return call("+" if x.is_Add else "*" if x.is_Mul else "^", [_constant(y, context) for y in x.args], context)


def _quartic_roots(quartic: fmpq_poly) -> list[sympy.Expr]:
    """Return numbers among which, up to sign, are the real roots of y^4 + p y^2 + q y + r, if square roots give them.

    The roots z of the resolvent cubic are the squares of the sums of two roots y.
    """
    resolvent = fmpq_poly([-(quartic[1] ** 2), quartic[2] ** 2 - 4 * quartic[0], 2 * quartic[2], 1])
    squares = [sympy_rational(z) for z, _ in resolvent.roots()]
    r, q, p = (sympy_rational(quartic[i]) for i in range(3))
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
