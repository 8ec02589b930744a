"""The top level's `problem`, `field` and `claim`: what is to be proved."""

import re
from dataclasses import dataclass
from math import comb
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz_poly

from certify.checker import limits, text
from certify.checker.algebra import Field, multiply
from certify.checker.limits import require, within
from certify.checker.problem import Piece, Problem, ring
from certify.checker.roots import count_roots, is_irreducible, read_root
from certify.checker.theorem import GENERATOR

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


@dataclass(frozen=True)
class Claim:
    """lower <= E <= upper, and E = value if that is given."""

    lower: fmpq | None
    upper: fmpq | None
    value: fmpq_mpoly | None = None
    minimal_polynomial: tuple[int, ...] | None = None


def read_problem(value: Any) -> Problem:
    """Read the problem."""
    fields = text.record(value, "problem", ("variables", "f", "degree", "least", "domain", "interpolate"))
    variables = tuple(text.items(fields["variables"], "variables"))
    d = len(variables)
    within(d, limits.MAX_VARIABLES, "variables")
    for name in variables:
        require(isinstance(name, str) and bool(_NAME.fullmatch(name)), f"{text.quoted(name)} cannot name a variable")
        within(len(name), limits.MAX_NAME, "characters in a name")
    require(len(set(variables)) == d >= 1, "the variables must be one or more distinct names")

    degree, least = text.integer(fields["degree"], "degree"), fields["least"]
    require(degree >= -1, "degree must be at least -1")
    require(isinstance(least, bool), "least must be true or false")
    within(degree, limits.MAX_DEGREE, "on the degree")
    within(comb(degree + least + d, d) - least, limits.MAX_DIRECTIONS, "directions")

    def polynomials(value: Any) -> tuple[fmpq_mpoly, ...]:
        return tuple(text.polynomial(g, ring(variables), variables) for g in text.items(value, "a piece's constraints"))

    pieces = [text.record(p, "a piece", ("inequalities", "equations")) for p in text.items(fields["domain"], "domain")]
    require(len(pieces) >= 1, "the domain must have a piece")
    return Problem(
        variables=variables,
        f=text.polynomial(fields["f"], ring(variables), variables),
        degree=degree,
        domain=tuple(Piece(polynomials(piece["inequalities"]), polynomials(piece["equations"])) for piece in pieces),
        least=least,
        nodes=tuple(text.rationals(node, "a node", d) for node in text.items(fields["interpolate"], "interpolate")),
    )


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
    require(("value" in fields) == ("minimal_polynomial" in fields), "value and minimal_polynomial go together")
    if "value" not in fields:
        require(field.root is None, "only an exact certificate has a field")
        return Claim(lower, upper)

    number = field.read(fields["value"])
    require(lower is not None and upper is not None, "an exact claim needs both bounds")
    require(field.sign(number - lower) >= 0, "the value is below the lower bound")
    require(field.sign(upper - number) >= 0, "the value is above the upper bound")
    integers = text.items(fields["minimal_polynomial"], "minimal_polynomial")
    claim = Claim(lower, upper, number, tuple(text.integer(c, "a minimal polynomial's coefficient") for c in integers))
    _minimal_polynomial(integers, claim, field)
    return claim


def _minimal_polynomial(integers: list[int], claim: Claim, field: Field) -> None:
    require(2 <= len(integers) <= field.degree + 1, "the minimal polynomial's degree does not fit the field")
    require(integers[0] > 0, "the minimal polynomial's leading coefficient must be positive")
    require(fmpz_poly(integers).content() == 1, "the minimal polynomial has a common factor")
    polynomial = fmpq_poly(integers[::-1])
    require(is_irreducible(polynomial), "the minimal polynomial is reducible")
    at_value = field.ring.constant(0)
    for coefficient in integers:
        at_value = field.reduce(multiply(at_value, claim.value) + coefficient)
    require(at_value.is_zero(), "the minimal polynomial does not vanish at the value")
    count = count_roots(polynomial, claim.lower, claim.upper)
    require(count == 1, "the minimal polynomial has another root between the bounds")
