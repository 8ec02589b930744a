"""The members of a basis as formulas, and p as a series in the Chebyshev basis of a box."""

from collections.abc import Sequence
from fractions import Fraction

from certify.algebra.chebyshev import ChebyshevBasis
from certify.present.finding import approximant
from certify.present.formulas.notation import Notation
from certify.present.formulas.polynomials import sum_text
from certify.present.values.algebraic import free_name
from certify.present.values.decimals import decimal_text, exact_text
from certify.problem.expression import add, multiply
from certify.problem.statement import Problem, ring


def basis_texts(problem: Problem, series: ChebyshevBasis | None, is_short: bool = False) -> list[str]:
    """Return the members in the syntax of the reader, as x^2 or T(2, 2*x - 1). The short form of that is T(2, t)."""
    if series is None:
        return list(map(Notation(problem.variables).expression, approximant.basis(problem)))
    of = _names(series) if is_short else _arguments(series)
    return ["*".join(f"T({n}, {t})" for n, t in zip(k, of) if n) or "1" for k in series.exponents]


def _arguments(series: ChebyshevBasis) -> list[str]:
    """Return for each variable the formula that takes its side to [-1, 1]."""
    notation, variables = Notation(series.problem.variables), ring(series.problem.variables).gens()
    return [notation.expression(add(multiply(scale, x), shift)) for x, (scale, shift) in zip(variables, series.maps)]


def _names(series: ChebyshevBasis) -> list[str]:
    """Return a name for each argument that is not its variable."""
    variables = series.problem.variables
    stems = [x.rstrip("0123456789") for x in variables]
    stem = free_name(stems) if "t" in stems else "t"
    numbered = [stem] if len(variables) == 1 else [f"{stem}{i + 1}" for i in range(len(variables))]
    return [x if x == formula else name for x, formula, name in zip(variables, _arguments(series), numbered)]


def definitions(series: ChebyshevBasis) -> str:
    """Return what the names in the short forms stand for, if there are any."""
    return ", ".join(f"{t} = {formula}" for t, formula in zip(_names(series), _arguments(series)) if t != formula)


def series_text(series: ChebyshevBasis, coefficients: Sequence[Fraction], digits: int | None) -> str:
    """Return p in the short forms, exactly or to so many digits."""
    numbers = (decimal_text(c, digits) if digits else exact_text(c) for c in coefficients)
    members = ("" if member == "1" else member for member in basis_texts(series.problem, series, is_short=True))
    return sum_text((c, member) for c, member in zip(numbers, members) if c != "0")
