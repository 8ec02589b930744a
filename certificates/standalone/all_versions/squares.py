"""Sums of squares: the lemmas, the box and the sides of a cell in version 1, and of an inequality in version 2."""

from collections import defaultdict
from math import prod
from typing import Any

from standalone.all_versions.text import Scope, read_number, read_rational
from standalone.all_versions.values import entries, keys, lookup, records
from standalone.arithmetic.points import Point
from standalone.arithmetic.polynomials import ONE, A, Polynomial, X, dot, power, term
from standalone.arithmetic.roots import RATIONALS, Root
from standalone.arithmetic.symmetry import compose, means
from standalone.rejection import require


class Known:
    """The polynomials that are known to be >= 0 on a cell: its constraints S, and then each lemma that is proved."""

    def __init__(self, scope: Scope, constraints: Any, lemmas: Any) -> None:
        self.scope, self.constraints = scope, [scope.plain(g) for g in entries(constraints)]
        self.S, self.known = frozenset(self.constraints), [*self.constraints]
        for lemma in entries(lemmas):
            text, blocks, multiples = keys(lemma, "polynomial blocks multiples", "cubed")
            require(lemma.get("cubed", True) is True, "cubed is not true")
            g, given = scope.plain(text), self.read_sum(blocks, multiples)
            require(given == (g * g * g if "cubed" in lemma else g), "a lemma differs from its sum")
            self.known.append(g)

    def read_box(self, box: Any) -> list[Polynomial]:
        """Return M, where |x| <= M(x) on the cell for each variable x."""
        M = []
        for name, pair in enumerate(entries(box, len(self.scope.variables)), X):
            x, (a, b) = term(1, power(name)), map(read_rational, entries(pair, 2))
            require(x - term(a) in self.known and term(b) - x in self.known, "a side of the box is not known")
            M.append(term(max(abs(a), abs(b))))
        return M

    def check_side(self, p: Polynomial, M: list[Polynomial] | None, average: Any, blocks: Any, multiples: Any) -> None:
        """Prove p >= 0 on the cell. The mean r of p - sum must be 0, or have a constant that outweighs the rest."""
        group = [(self.scope.read_map(map_), 1) for map_ in entries(average)]
        for map_, _ in group:
            unchanged = compose(p, map_) == p and {compose(g, map_) for g in self.S} == self.S
            require(unchanged, "an averaged map changes P or S")
        (r,) = means([p - self.read_sum(blocks, multiples)], group)
        if r:
            require(M and not r.degree(A), "an exact identity leaves a remainder")
            least = Point(M or (), RATIONALS).value(Polynomial({k: -abs(b) if k else b for k, b in r.terms.items()}))
            require(RATIONALS.sign(least) >= 0, "a remainder is too large for the upper bound")

    def read_sum(self, blocks: Any, multiples: Any) -> Polynomial:
        """Return the sum of the blocks and the multiples, which is >= 0 on the cell."""
        known, products = self.known, []
        for multiplier, basis, squares in records(blocks, "multiplier basis squares"):
            g = prod((lookup(known, index) for index in entries(multiplier)), start=ONE)
            products.append((g, read_squares([self.scope.mixed(b) for b in entries(basis)], squares, self.scope.field)))
        for index, factor in records(multiples, "constraint factor"):
            require(-lookup(known, index) in known, "a multiple's constraint is not an equation")
            products.append((known[index], self.scope.mixed(factor)))
        return dot(products)


def read_squares(basis: list[Polynomial], squares: Any, field: Root) -> Polynomial:
    """Return the sum of weight * (c1 b1 + c2 b2 + ...)^2, by way of the lower half of its Gram matrix."""
    gram: list[dict[int, Any]] = [defaultdict(list) for _ in basis]
    for text, coefficients in records(squares, "weight coefficients"):
        require(field.sign(weight := read_number(text, field)) >= 0, "a square has a negative weight")
        row = [(i, term(read_rational(c))) for i, c in enumerate(entries(coefficients, len(basis))) if c != "0"]
        for n, (i, c) in enumerate(row):
            once, twice = c * weight, term(2) * c * weight
            for j, other in row[: n + 1]:
                gram[i][j].append((other, twice if j < i else once))
    rows = (dot((dot(parts), basis[j]) for j, parts in G.items()) % field.q for G in gram)
    return dot(zip(basis, rows)) % field.q
