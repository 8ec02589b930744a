"""The finitely many solutions of polynomial equations, as the points of a curve at the roots of one polynomial."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly, fmpq_poly


@dataclass(frozen=True)
class Parametrisation:
    """The unknowns as polynomials in t, which is this linear form in them and a root of the polynomial."""

    form: tuple[int, ...]
    polynomial: fmpq_poly
    coordinates: tuple[fmpq_poly, ...]


def parametrised(
    equations: Sequence[fmpq_mpoly], unknown: Sequence[int], form: Sequence[int]
) -> Parametrisation | None:
    """Return the shape of the equations' ideal in the variables with these indices, if its Groebner basis has one."""
    import sympy

    *symbols, t = sympy.symbols(f"u:{len(unknown) + 1}")
    tables = (
        {(*(e[i] for i in unknown), 0): sympy.Rational(int(c.p), int(c.q)) for e, c in h.terms()} for h in equations
    )
    members = [sympy.Poly.from_dict(table, *symbols, t) for table in tables]
    separating = t - sum(c * x for c, x in zip(form, symbols))
    basis = sympy.groebner([*members, separating], *symbols, t, order="lex", domain="QQ").exprs
    tails = [x - member for x, member in zip(symbols, basis)] + basis[len(symbols) :]
    if len(basis) != len(symbols) + 1 or any(tail.free_symbols - {t} for tail in tails):
        return None
    *coordinates, q = (fmpq_poly([fmpq(c.p, c.q) for c in sympy.Poly(tail, t).all_coeffs()[::-1]]) for tail in tails)
    return Parametrisation(tuple(form), q, tuple(coordinates))
