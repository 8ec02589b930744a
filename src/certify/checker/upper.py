"""The upper proof: |P| <= c on the domain, where P = f - p for an approximant p."""

from itertools import product
from typing import Any

from flint import fmpq, fmpq_mpoly

from certify.checker import limits, text
from certify.checker.algebra import Field, total
from certify.checker.limits import require, spend, within
from certify.checker.maps import Map, Numbering, Symmetry, closure
from certify.checker.points import Point
from certify.checker.problem import Exponent, Problem
from certify.checker.statement import Claim
from certify.checker.sums import Known, nonnegative_sum

# (S, s) says that s * P <= c wherever all the polynomials numbered in S are >= 0.
Statement = tuple[frozenset[int], int]


def upper_proof(
    value: Any, problem: Problem, claim: Claim, p: fmpq_mpoly, symmetries: list[Symmetry], field: Field
) -> fmpq_mpoly:
    """Prove that E is at most the claim's value, or else its upper bound, and return P."""
    fields = text.record(value, "the upper proof", ("kind", "split", "cells"))
    require(fields["kind"] == "squares", f"unknown kind of upper proof: {text.quoted(fields['kind'])}")
    split = _read_split(fields["split"], field)
    error = _approximant(p, problem, field)
    for symmetry in symmetries:
        require(symmetry.map.polynomial(error) == symmetry.sign * error, "a symmetry does not hold for f - p")
    numbering = Numbering()
    cells = text.items(fields["cells"], "cells")
    proved = [statement for cell in cells for statement in _cell(cell, error, claim, numbering, field)]
    _cover(proved, symmetries, split, problem, numbering, field)
    return error


def _read_split(value: Any, field: Field) -> list[fmpq_mpoly]:
    names = text.items(value, "split")
    within(len(names), limits.MAX_SPLIT, "variables in split")
    require(all(name in field.variables for name in names), "split must list variables")
    require(len(set(names)) == len(names), "split lists a variable twice")
    return [field.read_rational(name) for name in names]


def _approximant(p: fmpq_mpoly, problem: Problem, field: Field) -> fmpq_mpoly:
    """Prove that p is a combination of the directions and that P is 0 at every node, and return P."""
    top_sums: dict[int, fmpq] = {}
    for (*x, _, j), coefficient in p.terms():
        if sum(x) > problem.degree:
            require(problem.least and sum(x) == problem.degree + 1, "the approximant's degree is too high")
            top_sums[j] = top_sums.get(j, 0) + coefficient
    require(all(s == 0 for s in top_sums.values()), "the approximant's top coefficients do not sum to zero")
    error = total(problem.f.project_to_context(field.ring), [-p])
    for node in problem.nodes:
        point = Point([field.ring.constant(x) for x in node], field)
        require(point.value(error).is_zero(), "the approximant does not equal f at a node")
    return error


def _cell(value: Any, error: fmpq_mpoly, claim: Claim, numbering: Numbering, field: Field) -> list[Statement]:
    """Return the statements that a cell proves."""
    fields = text.record(value, "a cell", ("constraints", "lemmas", "box", "sides"))
    constraints = [field.read_rational(g) for g in text.items(fields["constraints"], "a cell's constraints")]
    members, known = numbering.numbers(constraints), Known(numbering)
    for g in constraints:
        known.append(g)
    for each in text.items(fields["lemmas"], "lemmas"):
        lemma = text.record(each, "a lemma", ("polynomial", "blocks", "multiples"))
        g = field.read_rational(lemma["polynomial"])
        require(g == nonnegative_sum(lemma, known, field), "a lemma does not equal its sum")
        known.append(g)
    corner = _box(fields["box"], known, field)

    statements = []
    c = field.ring.constant(claim.upper) if claim.value is None else claim.value
    for each in text.items(fields["sides"], "sides"):
        side = text.record(each, "a side", ("sign", "average", "blocks", "multiples"))
        sign = text.sign(side["sign"])
        maps = [Map.read(entry, field.variables) for entry in text.items(side["average"], "average")]
        for by in maps:
            require(by.polynomial(error) == error, "a map in average changes f - p")
            require(numbering.image(members, by) == members, "a map in average changes the cell")
        r = _mean(total(c, [-sign * error, -nonnegative_sum(side, known, field)]), maps)
        if claim.value is None:
            require(_least_on_box(r, corner) >= 0, "the squares leave a remainder that the upper bound does not cover")
        else:
            require(r.is_zero(), "the squares of an exact certificate leave a remainder")
        statements.append((members, sign))
    return statements


def _box(value: Any, known: Known, field: Field) -> Point:
    """Return the point M such that |x| <= M(x) on the cell, for each variable x."""
    corner = []
    for x, pair in zip(field.ring.gens(), text.items(value, "a box", len(field.variables))):
        a, b = text.rationals(pair, "a side of a box", 2)
        require(x - a in known and b - x in known, f"the box is not proved for {x}")
        corner.append(field.ring.constant(max(abs(a), abs(b))))
    return Point(corner, field)


def _mean(polynomial: fmpq_mpoly, maps: list[Map]) -> fmpq_mpoly:
    """Return the mean of a polynomial over the group that the maps generate."""
    if not maps:
        return polynomial

    def images(member: tuple[Exponent, int]) -> list[tuple[Exponent, int]]:
        return [(image, sign * member[1]) for image, sign in (by.monomial(member[0]) for by in maps)]

    terms = {tuple(map(int, exponent)): coefficient for exponent, coefficient in polynomial.terms()}
    bits, mean = limits.polynomial_height(polynomial), {}
    for start in terms:
        if start not in mean:
            # If the orbit holds a monomial with both signs, it holds each of them so, and the share is zero.
            orbit = closure([(start, 1)], images, len(start))
            spend(len(orbit) * limits.gcd_cost(bits))
            within((len(mean) + len(orbit)) * (bits + 2**11), limits.MAX_STEP_BITS, "bits in a mean")
            share = sum((sign * terms.get(exponent, 0) for exponent, sign in orbit), fmpq(0)) / len(orbit)
            mean.update({exponent: sign * share for exponent, sign in orbit})
    return polynomial.context().from_dict(mean)


def _least_on_box(r: fmpq_mpoly, corner: Point) -> fmpq:
    """Return the constant term of r less the sum of |coefficient| * M^k over its other terms."""
    worst = r.context().from_dict({exponent: -abs(c) if any(exponent) else c for exponent, c in r.terms()})
    return sum(corner.value(worst).coeffs(), fmpq(0))


def _cover(
    proved: list[Statement],
    symmetries: list[Symmetry],
    split: list[fmpq_mpoly],
    problem: Problem,
    numbering: Numbering,
    field: Field,
) -> None:
    """Prove that the statements and their images cover each piece, each orthant and each sign."""

    def images(statement: Statement) -> list[Statement]:
        members, sign = statement
        return [(numbering.image(members, symmetry.map), sign * symmetry.sign) for symmetry in symmetries]

    size = max((len(members) for members, _ in proved), default=0)
    statements = closure(proved, images, size)
    choices = [(numbering.number(x), numbering.number(-x)) for x in split]
    for number, piece in enumerate(problem.domain, 1):
        constraints = numbering.numbers(g.project_to_context(field.ring) for g in piece.constraints)
        spend(limits.STEP * len(statements) * (size + 1))
        for s in (1, -1):
            needs = {members - constraints for members, sign in statements if sign == s}
            spend(limits.STEP * 2 ** len(split) * (len(needs) / 4 + 20))
            for orthant in map(frozenset, product(*choices)):
                covered = orthant in needs or any(need <= orthant for need in needs)
                require(covered, f"the cells do not cover piece {number} of the domain for the sign {s:+}")
