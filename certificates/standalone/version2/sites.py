"""What the lower proofs of all norms share: the sites, the dependent members, and the solving for null weights."""

from fractions import Fraction
from functools import cache
from typing import Any

from standalone.all_versions.text import read_rational
from standalone.all_versions.values import entries, lookup, records
from standalone.expressions.nodes import Expression
from standalone.expressions.places import sign_at, value_at
from standalone.reals.balls import UNIT, Imprecise, Real
from standalone.rejection import require
from standalone.version2.requirements import Requirement
from standalone.version2.statement import Statement

Site = tuple[Requirement, dict[str, Expression], Fraction | None]  # with its point, and its weight unless that is null
Dependent = dict[int, tuple[list[int], list[Expression]]]  # j: the members i and the constants whose sum is aj


def read_sites(listed: Any, statement: Statement) -> list[Site]:
    """Check 1: each point lies in its piece. Its row is enclosed later, which shows that it is defined."""
    sites = []
    for index, texts, weight in records(listed, "requirement point weight"):
        _, _, names, piece, rows, _ = r = lookup(statement.requirements, index)
        point = {name: value_at(statement.read(x), {}) for name, x in zip(names, entries(texts, len(names)))}
        require(all(sign_at(g, point) >= 0 for g in piece), "a site lies outside its piece")
        if rows is not None:
            require(tuple(map(read_rational, texts[: names.index("_f") + 1])) in rows, "a site is no row of its set")
        sites.append((r.without_set(), point, None if weight is None else read_rational(weight)))
    return sites


def read_dependent(listed: Any, sites: list[Site], statement: Statement) -> Dependent:
    """Check 2: each entry holds exactly, in every row. Return the combinations, with members numbered from 1."""
    found: Dependent = {}
    numbers, member = range(1, len(statement.basis) + 1), cache(lambda r, j: r.form(statement.basis[j - 1], False))
    for index, pairs in records(listed, "member combination"):
        require((j := lookup(numbers, index)) not in found, "a dependent member is listed twice")
        others = [lookup(numbers, entries(pair, 2)[0]) for pair in entries(pairs)]
        found[j] = others, [value_at(statement.read(text), {}) for _, text in pairs]
    for j, (others, factors) in found.items():
        require(found.keys().isdisjoint(others), "a combination uses a dependent member")
        for r, point, _ in sites:
            difference = member(r, j) - Expression.dot(factors, (member(r, i) for i in others))
            require(not sign_at(difference, point), "a dependent member differs from its combination")
    return found


def solve(rows: list[list[Real]]) -> list[Real]:
    """Solve a square system, whose right side is the last column, and so prove it invertible (Crout's method)."""
    n = len(rows)
    upper: list[list[Real]] = [[] for _ in range(n + 1)]  # the columns of the upper factor. The lower replaces the rows
    for i in range(n):
        for row in rows[i:]:
            row[i] -= Real.dot(row, upper[i])
        usable = [j for j in range(i, n) if rows[j][i].sign()]
        if not usable:
            require(any(row[i].m or row[i].r for row in rows[i:]), "the matrix of the kept members is singular")
            raise Imprecise
        best = max(usable, key=lambda j: rows[j][i].scale())
        rows[i], rows[best] = rows[best], rows[i]
        inverse = UNIT / rows[i][i]
        for k in range(i + 1, n + 1):
            upper[k].append((rows[i][k] - Real.dot(rows[i], upper[k])) * inverse)
    solution: list[Real] = []
    for i in reversed(range(n)):
        solution.insert(0, upper[n][i] - Real.dot((column[i] for column in upper[i + 1 : n]), solution))
    return solution
