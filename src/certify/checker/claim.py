"""What both versions state alike: the `variables`, the `field` and the `claim`."""

import re
from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from certify.checker import limits, text
from certify.checker.fields import Field
from certify.checker.polynomial import A, Polynomial
from certify.checker.roots import count_roots, is_irreducible, read_root
from certify.checker.text import require
from certify.checker.theorem import GENERATOR, Theorem
from certify.errors import Rejected
from certify.problem.budget import within
from certify.problem.statement import Problem

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


@dataclass(frozen=True)
class Claim:
    """lower <= E <= upper, and E = value if that is given."""

    lower: fmpq | None
    upper: fmpq | None
    value: Polynomial | None = None
    minimal_polynomial: tuple[int, ...] | None = None

    def theorem(self, problem: Problem, field: Field, **witnesses: Any) -> Theorem:
        """Return the claim as a theorem, with the approximant and the points that have proved it."""
        value = None if self.value is None else self.value.univariate(A)
        return Theorem(problem, self.lower, self.upper, field.root, value, self.minimal_polynomial, **witnesses)


def read_variables(value: Any) -> tuple[str, ...]:
    variables = tuple(text.items(value, "variables"))
    within(len(variables), limits.MAX_VARIABLES, "variables")
    for name in variables:
        require(isinstance(name, str) and bool(_NAME.fullmatch(name)), f"{text.quoted(name)} cannot name a variable")
        within(len(name), limits.MAX_NAME, "characters in a name")
    require(len(set(variables)) == len(variables) >= 1, "the variables must be one or more distinct names")
    return variables


def read_field(value: Any, variables: tuple[str, ...]) -> Field:
    """Read the field, which is the rationals if the certificate names none."""
    if value is None:
        return Field(variables, None)
    root = read_root(value, GENERATOR)
    require(root.polynomial.degree() >= 2, "the field's polynomial must have degree 2 or more")
    require(is_irreducible(root.polynomial), "the field's polynomial is reducible")
    return Field(variables, root)


def read_claim(value: Any, field: Field) -> Claim:
    """Read the claim. If it is exact, prove all that it says of the value."""
    fields = text.record(value, "claim", ("lower", "upper"), ("value", "minimal_polynomial"))
    lower, upper = (None if fields[key] is None else text.rational(fields[key]) for key in ("lower", "upper"))
    require(lower is not None or upper is not None, "the claim has no bound")
    require(lower is None or lower >= 0, "the lower bound is negative")
    require(upper is None or upper >= 0, "the upper bound is negative")
    require(("value" in fields) == ("minimal_polynomial" in fields), "value and minimal_polynomial go together")
    if "value" not in fields:
        require(field.root is None, "only an exact certificate has a field")
        return Claim(lower, upper)

    number = field.read_number(fields["value"])
    if lower is None or upper is None:
        raise Rejected("an exact claim needs both bounds")
    require(field.sign(number - field.constant(lower)) >= 0, "the value is below the lower bound")
    require(field.sign(field.constant(upper) - number) >= 0, "the value is above the upper bound")
    listed = text.items(fields["minimal_polynomial"], "minimal_polynomial")
    integers = [text.integer(c, "a minimal polynomial's coefficient") for c in listed]
    _check_minimal_polynomial(integers, number, lower, upper, field)
    return Claim(lower, upper, number, tuple(integers))


def _check_minimal_polynomial(integers: list[int], value: Polynomial, lower: fmpq, upper: fmpq, field: Field) -> None:
    require(2 <= len(integers) <= field.degree + 1, "the minimal polynomial's degree does not fit the field")
    require(integers[0] > 0, "the minimal polynomial's leading coefficient must be positive")
    require(fmpz_poly(integers).content() == 1, "the minimal polynomial has a common factor")
    polynomial = fmpq_poly(integers[::-1])
    require(is_irreducible(polynomial), "the minimal polynomial is reducible")
    at_value = field.constant(0)
    for coefficient in integers:
        at_value = field.reduce(at_value * value + field.constant(coefficient))
    require(not at_value, "the minimal polynomial does not vanish at the value")
    require(count_roots(polynomial, lower, upper) == 1, "the minimal polynomial has another root between the bounds")
