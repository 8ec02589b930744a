"""A finding as the JSON object that programs read. Every real number is a string that `Fraction` reads."""

from dataclasses import asdict
from typing import Any

from certify.certificate.version2 import general_problem_json
from certify.present.finding import Finding, approximant
from certify.present.formulas.notation import Notation
from certify.present.formulas.portable import portable_number, portable_polynomial
from certify.present.values.algebraic import exact_error, shortest_form
from certify.present.values.decimals import exact_text, number_text


def claim_record(finding: Finding) -> dict[str, Any]:
    """Return the proved bounds, exactly as claimed, and the minimal polynomial."""
    return {
        "lower": None if finding.lower is None else exact_text(finding.lower),
        "upper": None if finding.upper is None else exact_text(finding.upper),
        "minimal_polynomial": None if finding.minimal_polynomial is None else list(finding.minimal_polynomial),
    }


def result_record(finding: Finding, file: str | None) -> dict[str, Any]:
    """Return the whole finding. Rational coefficients are exact, and others long enough to survive cancellation."""
    error, digits = finding.theorem and exact_error(finding.theorem), finding.working_digits
    return {
        "status": finding.status,
        **claim_record(finding),
        "value": portable_number(error, finding.variables) if error else None,
        "variables": list(finding.variables),
        **_approximant_record(finding),
        "signature": [
            {
                "point": [number_text(x, digits) for x in atom.point],
                "sign": atom.sign,
                "weight": number_text(atom.weight, digits),
            }
            for atom in finding.signature
        ],
        "active": [
            {
                "point": [number_text(x, digits) for x in binding.point],
                "condition": binding.condition,
                "weight": number_text(binding.weight, digits),
            }
            for binding in finding.active
        ],
        "sign_changes": [number_text(x, finding.digits) for x in finding.sign_changes],
        "location": asdict(finding.location) if finding.location else None,
        "problem": general_problem_json(finding.problem),
        "shortfall": finding.shortfall,
        "search": finding.search,
        "certificate": file,
    }


def _approximant_record(finding: Finding) -> dict[str, Any]:
    theorem, variables, digits = finding.theorem, finding.variables, finding.working_digits
    record = dict.fromkeys(("approximant", "polynomial", "basis", "coefficients"))
    if theorem is None or (coefficients := approximant.coefficients(theorem, digits)) is None:
        return record
    if (terms := approximant.monomial_terms(theorem, digits)) is not None:
        record["approximant"] = [{"exponent": list(k), "coefficient": exact_text(c)} for k, c in terms.items()]
    if (residual := approximant.error_polynomial(theorem)) is not None:
        record["polynomial"] = portable_polynomial(shortest_form(residual, theorem), variables)
    basis = map(Notation(variables).expression, approximant.basis(theorem.problem))
    return record | {"basis": list(basis), "coefficients": list(map(exact_text, coefficients))}
