"""A finding as the JSON object that programs read. Every real number is a string that `Fraction` reads."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from certify.certificate.writing import problem_json
from certify.present.finding import Finding, approximant
from certify.present.formulas import polynomials
from certify.present.formulas.numbers import radical_text
from certify.present.formulas.series import basis_texts
from certify.present.signature import Atom, Binding
from certify.present.values.algebraic import Algebraic, PolynomialForm, free_name, shortest_form
from certify.present.values.decimals import exact_text, number_text
from certify.problem.writing import rational_text


def claim_record(finding: Finding) -> dict[str, Any]:
    """Return the proved bounds, exactly as claimed, and the minimal polynomial."""
    return {
        "lower": None if finding.lower is None else exact_text(finding.lower),
        "upper": None if finding.upper is None else exact_text(finding.upper),
        "minimal_polynomial": None if finding.minimal_polynomial is None else list(finding.minimal_polynomial),
    }


def result_record(finding: Finding, file: str | None) -> dict[str, Any]:
    """Return the whole finding. Rational coefficients are exact, and others long enough to survive cancellation."""
    error, digits = finding.proved.error, finding.working_digits

    def entry(each: Atom | Binding, **fields: int) -> dict[str, Any]:
        point = [number_text(x, digits) for x in each.point]
        return {"point": point, **fields, "weight": number_text(each.weight, digits)}

    def expression(atom: Atom) -> dict[str, int]:
        return {"expression": atom.expression} if finding.problem.errors else {}

    return {
        "status": finding.status,
        **claim_record(finding),
        "value": portable_number(error, finding.variables) if error else None,
        "variables": list(finding.variables),
        **_approximant_record(finding),
        "signature": [entry(atom, sign=atom.sign) | expression(atom) for atom in finding.signature],
        "active": [entry(binding, condition=binding.condition) for binding in finding.active],
        "sign_changes": [number_text(x, finding.digits) for x in finding.sign_changes],
        "location": asdict(finding.location) if finding.location else None,
        "problem": problem_json(finding.problem),
        "shortfall": finding.shortfall,
        "search": finding.search,
        "certificate": file,
    }


def _approximant_record(finding: Finding) -> dict[str, Any]:
    theorem, variables, digits = finding.proved, finding.variables, finding.working_digits
    record = dict.fromkeys(("approximant", "polynomial", "basis", "coefficients"))
    if theorem.upper is None:
        return record
    if (p := approximant.rounded_polynomial(theorem, digits)) is not None:
        record["approximant"] = [{"exponent": list(map(int, k)), "coefficient": rational_text(c)} for k, c in p.terms()]
    if (residual := approximant.residual_polynomial(theorem)) is not None:
        record["polynomial"] = portable_polynomial(shortest_form(residual, theorem.error), variables)
    basis, coefficients = basis_texts(theorem.problem, finding.series), map(exact_text, finding.shown_coefficients)
    return record | {"basis": basis, "coefficients": list(coefficients)}


def portable_number(number: Algebraic, variables: Sequence[str]) -> str:
    """Return the number for SymPy or Sage: in radicals, or as CRootOf(polynomial, how many real roots lie below)."""
    if text := radical_text(number):
        return text
    minimal = polynomials.univariate_text(number.minimal, free_name(variables))
    return f"CRootOf({minimal}, {number.index()})".replace("^", "**")


def portable_polynomial(form: PolynomialForm, variables: Sequence[str]) -> str:
    """Return the polynomial for SymPy or Sage. A generator longer than sqrt(n) is written once for each power."""
    generator = portable_number(form.generator, variables) if form.generator else ""
    if not form.generator or generator.removeprefix("sqrt(").removesuffix(")").isdigit():
        return polynomials.grouped_text(polynomials.form_coefficients(form, generator), variables).replace("^", "**")
    parts = []
    for power in range(form.generator.minimal.degree()):
        terms = ((str(c[power]), polynomials.monomial_text(k, variables)) for k, c in form.terms.items() if c[power])
        if (text := polynomials.sum_text(terms)) != "0":
            parts.append(f"({text})*{polynomials.monomial_text((power,), [f'({generator})'])}" if power else text)
    return " + ".join(parts).replace("^", "**")
