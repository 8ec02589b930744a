"""What every version writes alike: typed values, the problem and the claim as JSON, and that as bytes."""

import json
from dataclasses import dataclass, fields, is_dataclass
from functools import lru_cache
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz

from certify.algebra.polynomials import lifted
from certify.checker.theorem import GENERATOR, Root
from certify.problem.expression import Call, flattened
from certify.problem.statement import Problem, ring
from certify.problem.writing import expression_text, full_decimal, polynomial_text, rational_text

Json = dict[str, Any]

# Lists and objects that fit in this many characters stay on one line.
LINE_WIDTH = 110
# A number of a table that has more bits is written as a fraction. Python prints no integer of over 4,300 digits.
LONGEST_CELL = 3000


@dataclass(frozen=True)
class ExactValue:
    """E as a polynomial in the field's generator, with its minimal polynomial, highest coefficient first."""

    value: fmpq_poly
    minimal_polynomial: tuple[int, ...]


ZERO_VALUE = ExactValue(fmpq_poly(), (1, 0))


def written(value: Any) -> Any:
    """Return the value as JSON: rationals and expressions become text, and integers stay integers.

    A dataclass with no method `json` becomes an object of its `kind`, if it has one, and its fields. So their names and
    their order are part of the format.
    """
    match value:
        case fmpq():
            return rational_text(value)
        case fmpq_mpoly():
            return polynomial_text(value)
        case Call():
            return expression_text(flattened(value))
        case tuple() | list():
            return list(map(written, value))
        case dict():
            return {key: written(item) for key, item in value.items()}
    if hasattr(value, "json"):
        return value.json()
    if not is_dataclass(value):
        return value
    kind = {"kind": value.kind} if hasattr(value, "kind") else {}
    return kind | {field.name: written(getattr(value, field.name)) for field in fields(value)}


def number_text(number: fmpq_poly, name: str) -> str:
    """Return a polynomial in one name."""
    return polynomial_text(lifted(number, ring((name,))))


def root_json(root: Root, name: str) -> Json:
    return {"polynomial": number_text(root.polynomial, name), "interval": written(root.interval)}


def opening_json(
    version: int, problem: Problem, lower: fmpq | None, upper: fmpq | None, exact: ExactValue | None, field: Root | None
) -> Json:
    """Return the keys that every version starts with."""
    bounds = {"lower": lower, "upper": upper}
    claim: Json = {side: None if bound is None else full_decimal(bound) for side, bound in bounds.items()}
    if exact:
        claim["value"] = number_text(exact.value, GENERATOR)
        claim["minimal_polynomial"] = [fmpq(c).p for c in exact.minimal_polynomial]
    opening = {"format": "chebyshev-certify", "version": version, "problem": problem_json(problem), "claim": claim}
    return opening | ({"field": root_json(field, GENERATOR)} if field else {})


def problem_json(problem: Problem) -> Json:
    """Return the statement of a problem, without the optional keys that it leaves unset."""
    required = {
        "variables": problem.variables,
        "f": None if problem.data else problem.f,
        "degree": None if problem.basis is not None else problem.degrees or problem.degree,
        "least": problem.least,
        "domain": problem.domain,
        "interpolate": [list(map(rational_text, node)) for node in problem.nodes],
    }
    optional = {
        "weight": True if isinstance(problem.weight, str) else problem.weight,
        "basis": problem.basis,
        "parity": problem.parity,
        "knots": problem.knots or None,
        "smooth": problem.smooth if problem.knots else None,
        "subject": problem.conditions or None,
        "norm": problem.norm,
        "error": problem.errors or None,
        "cell_degrees": problem.cell_degrees or None,
    }
    stated = written(required | {key: value for key, value in optional.items() if value is not None})
    return stated | ({"data": [list(map(_cell_text, row)) for row in problem.data.rows]} if problem.data else {})


def _cell_text(number: fmpq) -> str:
    """Return a number of a table as a decimal if it is one. This is `full_decimal`, but quick for a million numbers."""
    places, factor = _decimal_places(int(number.q))
    if not places or number.height_bits() > LONGEST_CELL:
        return str(number)
    digits = str(abs(int(number.p)) * factor).zfill(places + 1)
    return f"{'-' if number < 0 else ''}{digits[:-places]}.{digits[-places:]}"


@lru_cache(maxsize=1024)
def _decimal_places(denominator: int) -> tuple[int, int]:
    """Return the least n for which the denominator divides 10^n, and the quotient. If there is none, return 0 and 0."""
    found = (n for n in range(min(denominator.bit_length(), LONGEST_CELL) + 1) if 10**n % denominator == 0)
    return (n, 10**n // denominator) if (n := next(found, None)) is not None else (0, 0)


def document_bytes(document: Json) -> bytes:
    """Return JSON that a person can read: indented near the top, with one line for each atom, square or list."""

    def lay_out(value: Any, depth: int) -> str:
        if isinstance(value, fmpz):
            return str(value)  # Python's own integers refuse to print past 4,300 digits.
        if not isinstance(value, dict | list):
            return json.dumps(value)
        if isinstance(value, dict):
            brackets, items = "{}", [f'"{key}": {lay_out(item, depth + 1)}' for key, item in value.items()]
            flat = "weight" in value
        elif all(isinstance(item, str) for item in value):
            return json.dumps(value)
        else:
            brackets, items, flat = "[]", [lay_out(item, depth + 1) for item in value], False
        if flat or sum(map(len, items)) <= LINE_WIDTH:
            return brackets[0] + ", ".join(items) + brackets[1]
        indent = "\n" + " " * (depth + 1)
        return brackets[0] + indent + f",{indent}".join(items) + indent[:-1] + brackets[1]

    return (lay_out(document, 0) + "\n").encode()
