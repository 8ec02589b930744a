"""The upper proof: |P| <= c on the domain, where P = w (f - p) for an approximant p."""

from itertools import product
from typing import Any

from flint import fmpz

from certify.checker import costs, limits, text
from certify.checker.claim import Claim
from certify.checker.fields import Field
from certify.checker.maps import Symmetry, closure, mean
from certify.checker.polynomial import Polynomial
from certify.checker.squares import box_corner, known_on_cell, least_on_box, nonnegative_sum
from certify.checker.text import require
from certify.checker.version1.points import Domain, Point
from certify.problem.budget import within
from certify.problem.statement import Problem

# (S, s) says that s * P <= c wherever all the polynomials in S are >= 0.
Statement = tuple[frozenset[Polynomial], int]


def upper_proof(
    value: Any, problem: Problem, claim: Claim, p: Polynomial, symmetries: list[Symmetry], field: Field
) -> None:
    """Prove that E is at most the claim's value, or else its upper bound."""
    fields = text.record(value, "the upper proof", ("kind", "split", "cells"))
    require(fields["kind"] == "squares", f"unknown kind of upper proof: {text.quoted(fields['kind'])}")
    split = _read_split(fields["split"], field)
    error = _error_of_approximant(p, problem, field)
    for symmetry in symmetries:
        require(symmetry.polynomial(error) == error.scaled(symmetry.sign), "a symmetry does not hold for the error")
    cells = text.items(fields["cells"], "cells")
    proved = [statement for cell in cells for statement in _cell(cell, error, claim, field)]
    _cover(proved, symmetries, split, Domain(problem, field))


def _read_split(value: Any, field: Field) -> list[Polynomial]:
    names = text.items(value, "split")
    within(len(names), limits.MAX_SPLIT, "variables in split")
    require(all(name in field.variables for name in names), "split must list variables")
    require(len(set(names)) == len(names), "split lists a variable twice")
    return [field.read_rational(name) for name in names]


def _error_of_approximant(p: Polynomial, problem: Problem, field: Field) -> Polynomial:
    """Prove that p is a combination of the directions and equals f at every node, and return P."""
    top_sums: dict[int, fmpz] = {}
    for (*x, _, j), coefficient in p.integers().items():
        if problem.least and sum(x) == problem.degree + 1:
            top_sums[j] = top_sums.get(j, 0) + coefficient
        else:
            require(problem.allows(x), "the approximant's degree is too high, or it has the wrong parity")
    require(all(s == 0 for s in top_sums.values()), "the approximant's top coefficients do not sum to zero")
    error = Polynomial.of_problem(field.ring, problem.polynomial) - p
    for node in problem.nodes:
        point = Point([field.constant(x) for x in node], field)
        require(not point.value(error), "the approximant does not equal f at a node")
    return error if problem.weight is None else error * Polynomial.of_problem(field.ring, problem.polynomial_weight)


def _cell(value: Any, error: Polynomial, claim: Claim, field: Field) -> list[Statement]:
    """Return the statements that a cell proves."""
    fields = text.record(value, "a cell", ("constraints", "lemmas", "box", "sides"))
    constraints = [field.read_rational(g) for g in text.items(fields["constraints"], "a cell's constraints")]
    members, known = frozenset(constraints), known_on_cell(constraints, fields["lemmas"], field)
    corner = box_corner(fields["box"], known, field)

    statements = []
    c = field.constant(claim.upper or 0) if claim.value is None else claim.value
    for each in text.items(fields["sides"], "sides"):
        side = text.record(each, "a side", ("sign", "average", "blocks", "multiples"))
        sign = text.sign(side["sign"])
        maps = [Symmetry(entry, field.variables) for entry in text.items(side["average"], "average")]
        for by in maps:
            require(by.polynomial(error) == error, "a map in average changes the error")
            require(by.polynomials(members) == members, "a map in average changes the cell")
        r = mean(c - error.scaled(sign) - nonnegative_sum(side, known, field), maps)
        if claim.value is None:
            require(least_on_box(r, corner) >= 0, "the squares leave a remainder that the upper bound does not cover")
        else:
            require(not r, "the squares of an exact certificate leave a remainder")
        statements.append((members, sign))
    return statements


def _cover(proved: list[Statement], symmetries: list[Symmetry], split: list[Polynomial], domain: Domain) -> None:
    """Prove that the statements and their images cover each piece, each orthant and each sign."""

    def images(statement: Statement) -> list[Statement]:
        members, sign = statement
        return [(symmetry.polynomials(members), sign * symmetry.sign) for symmetry in symmetries]

    size = max((len(members) for members, _ in proved), default=0)
    statements, choices = closure(proved, images, size), [(x, -x) for x in split]
    for number, piece in enumerate(map(frozenset, domain.pieces), 1):
        for s in (1, -1):
            costs.steps(len(statements) * (size + 1))
            needs = {members - piece for members, sign in statements if sign == s}
            for orthant in map(frozenset, product(*choices)):
                costs.steps(5 * len(split) + (1 if orthant in needs else len(needs)))
                covered = orthant in needs or any(need <= orthant for need in needs)
                require(covered, f"the cells do not cover piece {number} of the domain for the sign {s:+}")
