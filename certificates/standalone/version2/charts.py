"""Charts of a subdivision, and the exact polynomials on them (see "Subdivision" in docs/format-3.md)."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import factorial, perm, prod
from operator import mul
from typing import NamedTuple

from standalone.arithmetic.polynomials import ONE, ZERO, Polynomial, dot, exponent, power, term, total
from standalone.expressions.symbols import Symbols
from standalone.rejection import limit

DEGREE = 256  # the most in one coordinate


class Chart(NamedTuple):
    """The names s, xd, ..., x1 as polynomials in the coordinates t0, t1, .... The `level` is h - s, once there is one.

    In that order of the names, the greatest monomial of a polynomial is its leading one.
    """

    values: tuple[Polynomial, ...]
    coordinates: int
    level: Polynomial = ZERO

    def moved(self, i: int, image: Polynomial) -> Chart:
        """Return the chart with this polynomial in place of ti."""
        images = [image if j == i else coordinate(j) for j in range(self.coordinates)]
        return self._replace(values=tuple(composed(x, images) for x in self.values))

    def cut(self, i: int, r: Fraction) -> list[Chart]:
        return [self.moved(i, stretched(i, 0, r)), self.moved(i, stretched(i, r, 1))]

    def of(self, p: Polynomial) -> Polynomial:
        """Return a polynomial in the coordinates that equals p wherever s = h."""
        return composed(remainder(p, self.level) if self.level else p, self.values)


def coordinate(i: int, k: int = 1) -> Polynomial:
    return term(1, power(i, k))


def stretched(i: int, a: Fraction | int, b: Fraction | int) -> Polynomial:
    """Return a + (b - a) ti."""
    return total([term(a), term(b - a, power(i))])


def composed(p: Polynomial, values: Sequence[Polynomial]) -> Polynomial:
    """Return p with these values for its names."""
    rows = [[exponent(k, name) for name in range(len(values))] for k in p.terms]
    for i in range(len(values)):  # there are no more coordinates than names
        degrees = [max(x.degree(i), 0) for x in values]
        limit(max((sum(map(mul, row, degrees)) for row in rows), default=0), DEGREE, "on a degree on a chart")
    powers = [[ONE] for _ in values]

    def up_to(name: int, q: Polynomial) -> Polynomial:
        if not any(q.terms):
            return q
        groups = {exponent(k, name): c for k, c in q.collect(name).items()}
        while len(powers[name]) <= max(groups):
            powers[name].append(powers[name][-1] * values[name])
        return dot((up_to(name - 1, c), powers[name][k]) for k, c in groups.items())

    return up_to(len(values) - 1, p)


@lru_cache(maxsize=256)
def remainder(p: Polynomial, q: Polynomial) -> Polynomial:
    """Subtract multiples of q from p, until the leading term of q divides no term."""
    lead = max(q.terms)
    monic = Polynomial(q.terms, q.terms[lead])
    needed = [(name, exponent(lead, name)) for name in range(34) if exponent(lead, name)]
    while terms := {k - lead: c for k, c in p.terms.items() if all(exponent(k, name) >= n for name, n in needed)}:
        p -= Symbols().times(Polynomial(terms, p.denominator), monic)  # a product within the limits
    return p


@lru_cache(maxsize=64)
def to_bernstein(n: int) -> list[list[int]]:
    """Return n! times the matrix whose entry k, j is the k-th Bernstein coefficient of t^j in the degree n."""
    return [[perm(k, j) * factorial(n - j) for j in range(k + 1)] for k in range(n + 1)]


def bernstein_bound(terms: dict[int, int], coordinates: int) -> Fraction:
    """Return the least Bernstein coefficient. Each pass converts the fastest axis, and makes it the slowest."""
    degrees = [max((exponent(k, i) for k in terms), default=0) for i in range(coordinates)]
    limit(prod(n + 1 for n in degrees), 2**20, "Bernstein coefficients")
    axes = ([power(i, k) for k in range(n + 1)] for i, n in enumerate(degrees))
    table = [terms.get(sum(powers), 0) for powers in product(*axes)]
    for n in reversed(degrees):
        rows = [table[start : start + n + 1] for start in range(0, len(table), n + 1)]
        table = [sum(map(mul, weights, row)) for weights in to_bernstein(n) for row in rows]
    return Fraction(min(table), prod(map(factorial, degrees)))
