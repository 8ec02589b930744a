"""Exact numbers and polynomials as text that SymPy or Sage reads, in radicals where that is short."""

from collections.abc import Sequence

from certify.present.formulas.polynomials import (
    form_coefficients,
    free_name,
    grouped_text,
    monomial_text,
    sum_text,
    univariate_text,
)
from certify.present.values.algebraic import Algebraic, Form, is_in_square_roots


def radical_text(number: Algebraic) -> str | None:
    """Return the number as a fraction or in square roots, if that is short."""
    if number.minimal.degree() == 1:
        return str(number.number[0])
    if not is_in_square_roots(number):
        return None
    from certify.present.values.radicals import radicals

    found = radicals(number)
    return None if found is None else str(found)


def portable_number(number: Algebraic, variables: Sequence[str]) -> str:
    """Return the number for SymPy or Sage: in radicals, or as CRootOf(polynomial, how many real roots lie below)."""
    if text := radical_text(number):
        return text
    return f"CRootOf({univariate_text(number.minimal, free_name(variables))}, {number.index()})".replace("^", "**")


def portable_polynomial(form: Form, variables: Sequence[str]) -> str:
    """Return the polynomial for SymPy or Sage. Past one square root it is arranged by powers of the long generator."""
    generator = portable_number(form.generator, variables) if form.generator else ""
    if not form.generator or generator.removeprefix("sqrt(").removesuffix(")").isdigit():
        return grouped_text(form_coefficients(form, generator), variables).replace("^", "**")
    parts = []
    for power in range(form.generator.minimal.degree()):
        text = sum_text((str(c[power]), monomial_text(k, variables)) for k, c in form.terms.items() if c[power])
        if text != "0":
            parts.append(f"({text})*{monomial_text((power,), [f'({generator})'])}" if power else text)
    return " + ".join(parts).replace("^", "**")
