"""Typed values and whole documents as text, in the grammar of the certificate format."""

import json
from dataclasses import fields, is_dataclass
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz

from certify.algebra.polynomials import lifted
from certify.checker.theorem import Root
from certify.problem.expression import Call, flattened
from certify.problem.statement import ring
from certify.problem.writing import expression_text, polynomial_text, rational_text

Json = dict[str, Any]

# Lists and objects that fit in this many characters stay on one line.
LINE_WIDTH = 110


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
