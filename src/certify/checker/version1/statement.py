"""The `problem` of version 1."""

from math import comb
from typing import Any

from flint import fmpq_mpoly

from certify.checker import limits, text
from certify.checker.claim import read_variables
from certify.checker.polynomial import proof_ring
from certify.checker.text import require
from certify.problem.budget import within
from certify.problem.statement import Piece, Problem, ring

PROBLEM_KEYS = ("variables", "f", "degree", "least", "domain", "interpolate")


def read_problem(value: Any) -> Problem:
    """Read the problem of version 1."""
    fields = text.record(value, "problem", PROBLEM_KEYS)
    variables = read_variables(fields["variables"])
    d = len(variables)
    degree, least = text.integer(fields["degree"], "degree"), fields["least"]
    require(degree >= -1, "degree must be at least -1")
    require(isinstance(least, bool), "least must be true or false")
    within(degree, limits.MAX_DEGREE, "on the degree")
    within(comb(degree + least + d, d) - least, limits.MAX_DIRECTIONS, "directions")

    read = text.Reader(proof_ring(variables), variables)

    def polynomials(value: Any) -> tuple[fmpq_mpoly, ...]:
        return tuple(read(g).in_ring(ring(variables)) for g in text.items(value, "a piece's constraints"))

    pieces = [text.record(p, "a piece", ("inequalities", "equations")) for p in text.items(fields["domain"], "domain")]
    require(len(pieces) >= 1, "the domain must have a piece")
    return Problem(
        variables=variables,
        f=read(fields["f"]).in_ring(ring(variables)),
        degree=degree,
        domain=tuple(Piece(polynomials(piece["inequalities"]), polynomials(piece["equations"])) for piece in pieces),
        least=least,
        nodes=tuple(text.rationals(node, "a node", d) for node in text.items(fields["interpolate"], "interpolate")),
    )
