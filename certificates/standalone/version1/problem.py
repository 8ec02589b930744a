"""The problem: approximate the polynomial f on the pieces by a combination of the directions, equal at the nodes."""

from itertools import combinations_with_replacement as multisets
from itertools import pairwise
from math import comb
from typing import Any

from standalone.all_versions.text import Scope, read_interval, read_number, read_rational, read_root
from standalone.all_versions.values import entries, keys, records, typed
from standalone.arithmetic.points import Point
from standalone.arithmetic.polynomials import ONE, Polynomial, T, X, power, term
from standalone.arithmetic.roots import SINGLE, Root
from standalone.rejection import limit, require


class ClassicalProblem:
    """Each piece is the set of its constraints. `free` holds the monomials of degree <= N, and `top` those of N + 1."""

    w = ONE  # the weight of the error, which only version 3 changes

    def __init__(self, problem: Any, field: Root) -> None:
        variables, f, degree, least, domain, nodes = keys(problem, "variables f degree least domain interpolate")
        self.scope, self.field, d = Scope(variables, field), field, len(variables)
        require(-1 <= typed(degree, int) <= 1000, "the degree is outside the limits of -1 and 1,000")
        limit(comb(d + degree + typed(least, bool), d) - least, 200_000, "directions")
        self.f, self.pieces = self.scope.plain(f), []
        for piece in records(domain, "inequalities equations"):
            inequalities, equations = ([self.scope.plain(g) for g in entries(texts)] for texts in piece)
            self.pieces.append(frozenset(inequalities + equations + [-h for h in equations]))
        require(self.pieces, "the domain has no piece")
        self.nodes = {tuple(term(read_rational(x)) for x in entries(node, d)) for node in entries(nodes)}
        powers = [power(X + i) for i in range(d)]
        self.free = [sum(k) for n in range(degree + 1) for k in multisets(powers, n)]
        self.top = [sum(k) for k in multisets(powers, degree + 1)] if least else []

    def weighted_directions(self) -> list[Polynomial]:
        """Return w v for each direction v."""
        directions = [term(1, k) for k in self.free] + [term(1, k) - term(1, self.top[0]) for k in self.top[1:]]
        return [self.w * v for v in directions]

    def read_point(self, value: Any, more: str = "", optional: str = "root") -> Point:
        """Read a site, or an atom, which has `more` keys. In a signature, the optional key is "roots": a family."""
        texts = entries(keys(value, f"point {more}", optional)[0], len(self.scope.variables))
        roots = [read_root(value["root"], T) if "root" in value else SINGLE]
        if "roots" in value:
            text, intervals = keys(value["roots"], "polynomial intervals")
            q, ends = read_number(text, self.field, with_t=True), [*map(read_interval, entries(intervals))]
            limit(q.degree(T), 256, "on the degree of a family")
            require(1 <= len(ends) == q.degree(T), "a family does not have one interval for each root")
            require(q.collect(T)[power(T, len(ends))] == ONE, "a family's polynomial is not monic")
            require(all(u[1] <= v[0] for u, v in pairwise(ends)), "a family's intervals overlap, or are out of order")
            roots = [Root(q, low, high, self.field) for low, high in ends]
        return Point((read_number(x, self.field, with_t=roots[0] is not SINGLE) for x in texts), self.field, roots)

    def is_node(self, x: Point) -> bool:
        return x.roots[0] is SINGLE and x.coordinates in self.nodes
