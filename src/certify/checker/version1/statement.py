"""The `problem` of version 1, and what version 3 (docs/format-3.md) adds to it."""

from dataclasses import replace
from math import comb, prod
from typing import Any

from flint import fmpq_mpoly

from certify.checker import limits, text
from certify.checker.claim import read_variables
from certify.checker.polynomial import proof_ring
from certify.checker.text import require
from certify.problem.budget import within
from certify.problem.statement import Piece, Problem, ring

_KEYS = ("variables", "f", "degree", "least", "domain", "interpolate")


def read_problem(value: Any) -> Problem:
    """Read the problem of version 1."""
    fields = text.record(value, "problem", _KEYS)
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
    f = read(fields["f"]).in_ring(ring(variables))
    domain = tuple(Piece(polynomials(piece["inequalities"]), polynomials(piece["equations"])) for piece in pieces)
    nodes = tuple(text.rationals(node, "a node", d) for node in text.items(fields["interpolate"], "interpolate"))
    return Problem(variables, f, degree, domain, least, nodes)


def read_problem_3(value: Any) -> Problem:
    """Read the problem of version 3, which may have a weight, a parity or a degree for each variable."""
    fields = text.record(value, "problem", _KEYS, ("weight", "parity"))
    has_list = isinstance(fields["degree"], list)
    problem = read_problem({key: fields[key] for key in _KEYS} | ({"degree": -1} if has_list else {}))
    require(not (problem.least and (has_list or "parity" in fields)), "least needs a total degree, and no parity")
    if has_list:
        degrees = [text.integer(n, "a degree") for n in text.items(fields["degree"], "degree", len(problem.variables))]
        require(min(degrees) >= 0, "a degree in a list must be at least 0")
        within(max(degrees), limits.MAX_DEGREE, "on the degree")
        within(prod(n + 1 for n in degrees), limits.MAX_DIRECTIONS, "directions")
        problem = replace(problem, degrees=tuple(degrees))
    if "parity" in fields:
        require(fields["parity"] in ("even", "odd"), "parity must be even or odd")
        problem = replace(problem, parity=fields["parity"])
    if "weight" in fields:
        read = text.Reader(proof_ring(problem.variables), problem.variables)
        problem = replace(problem, weight=read(fields["weight"]).in_ring(ring(problem.variables)))
    return problem
