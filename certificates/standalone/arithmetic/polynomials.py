"""Polynomials with rational coefficients."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm

# A monomial is one integer, with WIDTH bits for the exponent of each name, so that monomials multiply by adding. No
# exponent overflows: a product has at most 2^23 factors, of degree at most 1,000. The names are _a, _t, the variables.
WIDTH, A, T, X = 34, 0, 1, 2


def power(name: int, exponent: int = 1) -> int:
    """Return the monomial name^exponent."""
    return exponent << WIDTH * name


def exponent(monomial: int, name: int) -> int:
    return (monomial >> WIDTH * name) % (1 << WIDTH)


class Polynomial:
    """An immutable {monomial: integer} over a positive denominator, in lowest terms. False only if it is zero."""

    def __init__(self, terms: dict[int, int], denominator: int = 1) -> None:
        common = gcd(denominator, *terms.values()) * (1 if denominator > 0 else -1)
        self.terms, self.denominator = {k: c // common for k, c in terms.items() if c}, denominator // common

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and (self.terms, self.denominator) == (other.terms, other.denominator)

    def __hash__(self) -> int:
        return hash((frozenset(self.terms.items()), self.denominator))

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __neg__(self) -> Polynomial:
        return Polynomial(self.terms, -self.denominator)

    def __sub__(self, other: Polynomial) -> Polynomial:
        return total([self, -other])

    def __mul__(self, other: Polynomial) -> Polynomial:
        return dot([(self, other)])

    def __mod__(self, q: Polynomial) -> Polynomial:
        return self.divide(q)[1]

    def divide(self, q: Polynomial) -> tuple[Polynomial, Polynomial]:
        """Return quotient and remainder. The divisor's leading term is a power of its last name alone."""
        lead = max(q.terms)
        name = max(lead.bit_length() - 1, 0) // WIDTH
        if not (steps := range(self.degree(name), exponent(lead, name) - 1, -1)):
            return ZERO, self
        scale = q.terms[lead] ** len(steps)  # so that each division below is exact
        rest, quotient = defaultdict(int, {k: c * scale for k, c in self.terms.items()}), {}
        for step in steps:
            for k, c in [(k - lead, c // q.terms[lead]) for k, c in rest.items() if exponent(k, name) == step]:
                quotient[k] = c * q.denominator
                for j, b in q.terms.items():
                    rest[k + j] -= c * b
        return Polynomial(quotient, scale * self.denominator), Polynomial(rest, scale * self.denominator)

    def degree(self, name: int) -> int:
        return max([exponent(k, name) for k in self.terms], default=-1)

    def collect(self, name: int) -> dict[int, Polynomial]:
        """Return the coefficients of the monomials in this name and the later ones, as polynomials in the earlier."""
        groups: dict[int, dict[int, int]] = defaultdict(dict)
        for k, c in self.terms.items():
            groups[k - k % power(name)][k % power(name)] = c
        return {k: Polynomial(terms, self.denominator) for k, terms in groups.items()}

    @cached_property
    def by_variables(self) -> dict[int, Polynomial]:
        return self.collect(X)

    def derivative(self, name: int) -> Polynomial:
        return Polynomial({k - power(name): c * exponent(k, name) for k, c in self.terms.items()}, self.denominator)

    def at(self, name: int, value: Fraction) -> Polynomial:
        """Return the polynomial with this value for the name."""
        return self % (term(1, power(name)) - term(value))

    def primitive(self) -> Polynomial:
        """Return the positive multiple whose coefficients are coprime integers."""
        return Polynomial(self.terms, gcd(*self.terms.values()) or 1)


def term(coefficient: Fraction | int, monomial: int = 0) -> Polynomial:
    return Polynomial({monomial: coefficient.numerator}, coefficient.denominator)


def dot(pairs: Iterable[tuple[Polynomial, Polynomial]]) -> Polynomial:
    """Return the sum of the products of the pairs."""
    products = [(p, q, p.denominator * q.denominator) for p, q in pairs]
    common = lcm(*{denominator for _, _, denominator in products})
    terms: dict[int, int] = defaultdict(int)
    for p, q, denominator in products:
        scale = common // denominator
        for k, c in p.terms.items():
            c *= scale
            for j, b in q.terms.items():
                terms[k + j] += c * b
    return Polynomial(terms, common)


def total(polynomials: Iterable[Polynomial]) -> Polynomial:
    return dot((ONE, p) for p in polynomials)


ZERO, ONE = term(0), term(1)
