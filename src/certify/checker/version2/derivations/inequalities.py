"""The inequalities of version 2: a polynomial is >= 0 wherever some constraints are, by a sum of squares."""

from dataclasses import dataclass
from typing import Any

from flint import fmpq_mpoly

from certify.checker import text
from certify.checker.claim import read_variables
from certify.checker.fields import Field
from certify.checker.maps import Symmetry, mean
from certify.checker.polynomial import A
from certify.checker.squares import box_corner, known_on_cell, least_on_box, nonnegative_sum
from certify.checker.text import require
from certify.checker.theorem import GENERATOR, Root
from certify.problem.statement import ring

_KEYS = ("variables", "constraints", "lemmas", "polynomial", "average", "blocks", "multiples")


@dataclass(frozen=True)
class ProvedInequality:
    """The polynomial is >= 0 wherever the constraints are. The last variable of their ring is the field's generator."""

    constraints: tuple[fmpq_mpoly, ...]
    polynomial: fmpq_mpoly


def proved_inequality(value: Any, root: Root | None) -> ProvedInequality:
    """Return what an inequality says, once it is proved."""
    fields = text.record(value, "an inequality", _KEYS, ("box",))
    field = Field(read_variables(fields["variables"]), root)
    constraints = [field.read_rational(g) for g in text.items(fields["constraints"], "an inequality's constraints")]
    known = known_on_cell(constraints, fields["lemmas"], field)
    corner = box_corner(fields["box"], known, field) if "box" in fields else None
    polynomial, members = field.read(fields["polynomial"]), frozenset(constraints)
    maps = [Symmetry(entry, field.variables) for entry in text.items(fields["average"], "average")]
    for by in maps:
        require(by.polynomial(polynomial) == polynomial, "a map in average changes the polynomial")
        require(by.polynomials(members) == members, "a map in average changes the constraints")
    if r := mean(polynomial - nonnegative_sum(fields, known, field), maps):
        covered = corner is not None and r.degree(A) <= 0 and least_on_box(r, corner) >= 0
        require(covered, "the squares of an inequality leave a remainder that is not covered")
    context = ring((*field.variables, GENERATOR))
    return ProvedInequality(tuple(g.in_ring(context) for g in constraints), polynomial.in_ring(context))
