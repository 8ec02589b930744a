"""The finitely many solutions of polynomial equations, as the points of a curve at the roots of one polynomial."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly, fmpq_poly


@dataclass(frozen=True)
class Parametrisation:
    """The solutions are x = coordinates(t), for the roots t of the polynomial. At each of them t = form . x.

    For x^2 = 2, y = x and the form (1, 2), the polynomial is t^2 - 18, and x = y = t / 3.
    """

    form: tuple[int, ...]
    polynomial: fmpq_poly
    coordinates: tuple[fmpq_poly, ...]


def parametrised(system: Sequence[fmpq_mpoly], unknown: Sequence[int], form: Sequence[int]) -> Parametrisation | None:
    """Solve for the variables with these indices, or return None if the Groebner basis is not x_i - p_i(t), q(t)."""
    import sympy

    *symbols, t = sympy.symbols(f"u:{len(unknown) + 1}")
    tables = ({(*(e[i] for i in unknown), 0): sympy.Rational(int(c.p), int(c.q)) for e, c in h.terms()} for h in system)
    members = [sympy.Poly.from_dict(table, *symbols, t) for table in tables]
    separating = t - sum(c * x for c, x in zip(form, symbols))
    basis = sympy.groebner([*members, separating], *symbols, t, order="lex", domain="QQ").exprs
    tails = [x - member for x, member in zip(symbols, basis)] + basis[len(symbols) :]
    if len(basis) != len(symbols) + 1 or any(tail.free_symbols - {t} for tail in tails):
        return None
    *coordinates, q = (fmpq_poly([fmpq(c.p, c.q) for c in sympy.Poly(tail, t).all_coeffs()[::-1]]) for tail in tails)
    return Parametrisation(tuple(form), q, tuple(coordinates))
