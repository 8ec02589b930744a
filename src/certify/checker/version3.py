"""Version 3, docs/format-3.md: the proofs of version 1, with a weight, a parity or a degree for each variable."""

from dataclasses import replace
from math import prod
from typing import Any

from certify.checker import limits, text, version1
from certify.checker.polynomial import proof_ring
from certify.checker.text import require
from certify.checker.theorem import Theorem
from certify.checker.version1.statement import PROBLEM_KEYS, read_problem
from certify.problem.budget import within
from certify.problem.statement import Problem, ring


def proved_theorem(value: Any) -> Theorem:
    """Return the theorem that a certificate of this version proves, or raise Rejected."""
    return version1.proved_theorem(value, _read_problem)


def _read_problem(value: Any) -> Problem:
    fields = text.record(value, "problem", PROBLEM_KEYS, ("weight", "parity"))
    has_list = isinstance(fields["degree"], list)
    problem = read_problem({key: fields[key] for key in PROBLEM_KEYS} | ({"degree": -1} if has_list else {}))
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
