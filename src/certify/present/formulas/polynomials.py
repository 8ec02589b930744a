"""Polynomials as one line of text."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from flint import fmpq_poly, fmpz_poly

from certify.present.values.algebraic import PolynomialForm
from certify.problem.statement import Exponent

SYMMETRIC_SUM = "sym"
Terms = dict[Exponent, str]


def monomial_text(exponent: Exponent, variables: Sequence[str]) -> str:
    """Return the product of powers, which is empty for the constant monomial."""
    return "*".join(name if k == 1 else f"{name}^{k}" for name, k in zip(variables, exponent) if k)


def signed_sum(terms: Iterable[str]) -> str:
    """Return the sum of the terms that are not "0". A term's leading minus applies to all of it."""
    first, *others = [term for term in terms if term != "0"] or ["0"]
    return first + "".join(f" - {term[1:]}" if term.startswith("-") else f" + {term}" for term in others)


def term_text(coefficient: str, monomial: str) -> str:
    """Return the product, without a factor of 1 or an empty monomial."""
    if not monomial:
        return coefficient
    return coefficient[:-1] + monomial if coefficient in ("1", "-1") else f"{coefficient}*{monomial}"


def sum_text(terms: Iterable[tuple[str, str]]) -> str:
    return signed_sum(term_text(coefficient, monomial) for coefficient, monomial in terms)


def univariate_text(polynomial: fmpz_poly | fmpq_poly, name: str) -> str:
    """Return a polynomial in the name, the highest power first."""
    terms = reversed(list(enumerate(polynomial.coeffs())))
    return sum_text((str(c), monomial_text((k,), [name])) for k, c in terms if c)


def grouped_text(terms: Terms, variables: Sequence[str], symmetric_sums: bool = False) -> str:
    """Return the polynomial, with one coefficient for the monomials that share it and permute into each other.

    With `symmetric_sums`, all the permutations of a monomial m are written sym(m).
    """
    groups: dict[tuple[str, Exponent], list[Exponent]] = {}
    for k, coefficient in terms.items():
        groups.setdefault((coefficient, tuple(sorted(k))), []).append(k)
    parts = []
    for (coefficient, shape), group in groups.items():
        monomials = [monomial_text(k, variables) for k in group]
        permutations = math.factorial(len(shape)) // math.prod(map(math.factorial, Counter(shape).values()))
        if symmetric_sums and 1 < len(group) == permutations:
            monomials = [f"{SYMMETRIC_SUM}({monomials[0]})"]
        elif len(group) > 1 and coefficient not in ("1", "-1"):
            monomials = [f"({' + '.join(monomials)})"]
        parts += [(coefficient, monomial) for monomial in monomials]
    return sum_text(parts)


def form_coefficients(form: PolynomialForm, name: str) -> Terms:
    """Return the coefficients that are not 0, with this name for the generator."""

    def coefficient(number: fmpq_poly) -> str:
        if sum(c != 0 for c in number.coeffs()) == 1:
            return univariate_text(number, name)
        negative = number[number.degree()] < 0
        top = univariate_text(-number.numer() if negative else number.numer(), name)
        return f"{'-' * negative}({top})" + (f"/{number.denom()}" if number.denom() != 1 else "")

    return {k: coefficient(c) for k, c in form.terms.items() if c}
