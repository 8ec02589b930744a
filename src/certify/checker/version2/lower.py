"""The lower proof of version 2: the requirements at finitely many points, with weights that cancel all of z."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from flint import arb, ctx, fmpq, fmpq_mpoly_ctx

from certify.checker import costs, limits, text
from certify.checker.text import require
from certify.checker.theorem import Contact
from certify.checker.version2.expressions import ExpressionReader, Readers
from certify.errors import Rejected
from certify.problem.balls import Unclear, cancelling, enclosing, midpoint
from certify.problem.budget import doubling_precisions, spend
from certify.problem.constants import ball_of, sign, value_at
from certify.problem.expression import Constants, Expression, add, in_ring, multiply, subtract
from certify.problem.requirements import Requirement
from certify.problem.table import F

Rows = list[list[arb]]  # For each site, balls around a0 and the entries of the kept members.
Combination = list[tuple[int, Expression]]  # Members, each with its factor.


@dataclass
class ProofSite:
    """A point of a requirement's piece, with the row a0, a1, ..., am of its form. The weight None is solved for."""

    requirement: Requirement
    row: list[Expression]
    point: list[Expression]
    weight: fmpq | None

    def value(self, k: int) -> Expression:
        """Return entry k of the row, or raise Undefined."""
        return value_at(self.row[k], self.point)

    def balls(self, entries: Sequence[int]) -> list[arb]:
        """Enclose these entries, which shows that they are defined. They are negated unless they are the error's."""
        enclose, found = enclosing(list(map(ball_of, self.point))), []
        for k in entries:
            try:
                found.append(enclose(self.row[k]))
            except Unclear:
                found.append(ball_of(self.value(k)))
        return found if self.requirement.role == "error" else [-ball for ball in found]


def lower_proof(
    value: Any,
    required: list[Requirement],
    lower: fmpq,
    exact: tuple[Expression, Constants] | None,
    readers: Readers,
    problem_ring: fmpq_mpoly_ctx,
) -> list[Contact]:
    """Prove that E is at least `lower`, or with `exact`, a value and coefficients z, at least that value."""
    fields = text.record(value, "the lower proof", ("kind", "sites", "dependent"))
    require(fields["kind"] == "sites", f"unknown kind of lower proof: {text.quoted(fields['kind'])}")
    sites = read_sites(fields["sites"], required, readers)
    members = len(required[0].slopes)
    dependent = dependent_members(fields["dependent"], members, sites, readers(problem_ring))
    kept = [j for j in range(members) if j not in dependent]
    require(sum(site.weight is None for site in sites) == len(kept), "one weight must be null for each kept member")

    weights = _weights(sites, kept, lower, exact is not None)
    if exact:
        _require_tight(sites, weights, *exact)
    return [contact(site, weight, problem_ring) for site, weight in zip(sites, weights)]


def read_sites(value: Any, requirements: Sequence[Requirement], readers: Readers) -> list[ProofSite]:
    """Read a list of sites, and prove that each lies in its piece."""
    row_of, sites = cache(lambda index: requirements[index].row()), []
    for each in text.items(value, "sites"):
        fields = text.record(each, "a site", ("requirement", "point", "weight"))
        index = text.integer(fields["requirement"], "a site's requirement")
        require(0 <= index < len(requirements), "a site names no requirement")
        requirement = requirements[index]
        coordinates = text.items(fields["point"], "a site's point", len(requirement.variables))
        point = list(map(readers(requirement.offset.context()).constant, coordinates))
        is_inside = all(sign(value_at(g, point)) >= 0 for g in requirement.piece.constraints)
        require(is_inside, "a site lies outside its piece")
        if requirement.rows is not None:
            spend(200 * len(requirement.rows))
            row = tuple(map(text.rational, coordinates[: requirement.variables.index(F) + 1]))
            require(row in requirement.rows, "a site is no row of the table in its cell and its set")
        weight = None if fields["weight"] is None else text.rational(fields["weight"])
        sites.append(ProofSite(requirement, row_of(index), point, weight))
    return sites


def dependent_members(value: Any, count: int, sites: list[ProofSite], read: ExpressionReader) -> dict[int, Combination]:
    """Return each dependent member's combination, and prove that it holds in every row."""

    def member(index: Any) -> int:
        require(0 <= text.integer(index, "a member") < count, "an index names no member of the basis")
        return int(index)

    combinations: dict[int, Combination] = {}
    for each in text.items(value, "dependent"):
        entry = text.record(each, "an entry of dependent", ("member", "combination"))
        require(member(entry["member"]) not in combinations, "a member is listed twice as dependent")
        pairs = (text.items(pair, "a pair", 2) for pair in text.items(entry["combination"], "a combination"))
        combinations[entry["member"]] = [(member(i), read.constant(c)) for i, c in pairs]
    for j, combination in combinations.items():
        require(all(i not in combinations for i, _ in combination), "a combination uses a dependent member")
        differences: dict[int, Expression] = {}  # for each requirement, by the id of its row
        for site in sites:
            if id(row := site.row) not in differences:
                terms = (multiply(in_ring(c, row[0].context()), row[i + 1]) for i, c in combination)
                differences[id(row)] = add(-row[j + 1], *terms)
            is_zero = sign(value_at(differences[id(row)], site.point)) == 0
            require(is_zero, "a dependent member is not its combination at a site")
    return combinations


def _weights(sites: list[ProofSite], kept: Sequence[int], lower: fmpq, exact: bool) -> list[arb]:
    """Enclose the weights, at a precision that rises until the balls prove their signs and the bound."""
    steps = {power_step(each) for each in {id(site.requirement): site.requirement for site in sites}.values()}
    step = steps.pop() if len(steps) == 1 and len(kept) == len(sites[0].row) - 1 else None
    entries = [0, 1] if step else [0, *(j + 1 for j in kept)]
    # No lower precision can do: the claim has so many bits, and a matrix of monomials loses about 4 for each row.
    start = 64 + min(lower.height_bits(), 4096) + 4 * (len(entries) - 1)
    for precision in doubling_precisions(128, limits.MAX_PRECISION):
        with ctx.workprec(min(start * precision // 128, limits.MAX_WORKING_PRECISION)):
            costs.balls(0, kept=len(entries) * len(sites))
            rows = [site.balls(entries) for site in sites]
            weights = _by_lagrange(sites, [row[1] for row in rows], step) if step else _by_elimination(sites, rows)
            if weights is not None and _prove_the_bound(sites, rows, weights, lower, exact):
                return weights
            if ctx.prec == limits.MAX_WORKING_PRECISION:
                break
    raise Rejected("the sites are singular, or the lower bound is undecided at the limit on precision")


def _by_elimination(sites: Sequence[ProofSite], rows: Rows) -> list[arb] | None:
    """Return the weights whose sum of the rows is (L, 0, ..., 0), or None if the balls do not show that they exist."""
    free = [row for site, row in zip(sites, rows) if site.weight is None]
    costs.balls(len(free) ** 3 // 3)
    given = [(arb(site.weight), row) for site, row in zip(sites, rows) if site.weight is not None]
    if (solved := cancelling(free, given, range(1, len(free) + 1))) is None:
        return None
    return [solved.pop(0) if site.weight is None else arb(site.weight) for site in sites]


def _by_lagrange(sites: Sequence[ProofSite], scales: Sequence[arb], step: int) -> list[arb] | None:
    """The same, n times faster, for rows a0, s, s y, s y^2, ..., where y = x^step at the site and s is its scale."""
    points = [math.prod([ball_of(site.point[0])] * step, start=arb(1)) for site in sites]
    given = [(y, s * site.weight) for site, y, s in zip(sites, points, scales) if site.weight is not None]
    solved = iter(cancelling_weights([y for site, y in zip(sites, points) if site.weight is None], given))
    weights = [next(solved) / s if site.weight is None else arb(site.weight) for site, s in zip(sites, scales)]
    return weights if all(w.is_finite() for w in weights) else None


def power_step(requirement: Requirement) -> int | None:
    """Return 1 or 2 if the row at x is a0, s, s y, s y^2, ..., for some s, with y = x or y = x^2. Else return None."""
    if requirement.role != "error" or len(requirement.variables) != 1 or not requirement.slopes:
        return None
    x, slopes = requirement.offset.context().gen(0), requirement.slopes
    for first, step in ((0, 1), (0, 2), (1, 2)):
        if all(isinstance(u, type(x)) and u == -(x ** (first + step * k)) for k, u in enumerate(slopes)):
            return step
    return None


def cancelling_weights(nodes: Sequence[arb], given: Sequence[tuple[arb, arb]]) -> list[arb]:
    """Return weights at n nodes that cancel 1, x, ..., x^(n-1), with those of the given pairs of a point and a weight.

    This is Lagrange's formula. They are finite only if the nodes are proved distinct.
    """
    costs.balls(2 * len(nodes) ** 2 * (len(given) + 1))
    weights = []
    for i, node in enumerate(nodes):
        others = [*nodes[:i], *nodes[i + 1 :]]
        at_given = (math.prod((x - other for other in others), start=weight) for x, weight in given)
        weights.append(-sum(at_given, arb(0)) / math.prod((node - other for other in others), start=arb(1)))
    return weights


def _prove_the_bound(sites: list[ProofSite], rows: Rows, weights: list[arb], lower: fmpq, exact: bool) -> bool:
    """Return True if the balls prove the signs and the bound, and False if they are too wide. Reject what is false."""
    one_sided = [w for site, w in zip(sites, weights) if site.requirement.relation == ">="]
    at_error = [w for site, w in zip(sites, weights) if site.requirement.role == "error"]
    require(not any(w < 0 for w in one_sided), "a weight at an inequality is negative")
    if exact:
        require(bool(at_error) and not any(w == 0 for w in at_error), "an exact proof needs weight at the error")
        return all(w >= 0 for w in one_sided) and all(w > 0 or w < 0 for w in at_error)
    excess = sum((w * row[0] for w, row in zip(weights, rows)), arb(0)) - lower * sum(map(abs, at_error), arb(0))
    require(not excess <= 0, "the sites do not exceed the lower bound")
    return all(w >= 0 for w in one_sided) and excess > 0


def _require_tight(sites: Sequence[ProofSite], weights: Sequence[arb], value: Expression, z: Constants) -> None:
    """Reject unless the error is the value, with the weight's sign, and each inequality is an equality, at its site."""
    for site, weight in zip(sites, weights):
        g = value_at(site.requirement.form(z), site.point)
        if site.requirement.role == "error":
            g = subtract(g, in_ring(value if weight > 0 else -value, g.context()))
        require(site.requirement.relation == "=" or sign(g) == 0, "a site of an exact certificate is not tight")


def contact(site: ProofSite, weight: arb, problem_ring: fmpq_mpoly_ctx) -> Contact:
    """Return what a theorem keeps of a site, given a ball around its weight."""
    requirement = site.requirement
    point = tuple(in_ring(x, problem_ring) for x in site.point[: problem_ring.nvars()]) or requirement.knot
    rational = midpoint(weight) if site.weight is None else site.weight
    return Contact(requirement.role, requirement.index, point, rational, requirement.component)
