"""Points with algebraic coordinates, and the exact values of polynomials at them."""

from collections.abc import Iterable, Sequence

from standalone.arithmetic.polynomials import ONE, ZERO, Polynomial, T, X, dot, power
from standalone.arithmetic.roots import SINGLE, Root


class Point:
    """Coordinates in _a and _t, which give one real point for each of the roots. These share one polynomial q."""

    def __init__(self, coordinates: Iterable[Polynomial], field: Root, roots: Sequence[Root] = (SINGLE,)) -> None:
        self.field, self.roots, self.q = field, roots, roots[0].q
        self.coordinates = tuple(map(self.reduce, coordinates))
        self.monomials = {0: ONE} | {power(name): x for name, x in enumerate(self.coordinates, X)}

    def reduce(self, p: Polynomial) -> Polynomial:
        return p % self.q % self.field.q if any(p.terms) else p

    def monomial(self, k: int) -> Polynomial:
        if k not in self.monomials:
            j = 1 << ((k - 1).bit_length() - 1)  # a proper divisor: the top bit of k, or half of k if it has no other
            self.monomials[k] = self.reduce(self.monomial(j) * self.monomial(k - j))
        return self.monomials[k]

    def value(self, p: Polynomial) -> Polynomial:
        return self.reduce(dot((c, self.monomial(k)) for k, c in p.by_variables.items()))

    def trace(self, p: Polynomial) -> Polynomial:
        """Return the sum of p over the m roots. By Lagrange's formula it is the coefficient of _t^(m-1) in p * q'."""
        return self.reduce(p * self.q.derivative(T)).collect(T).get(power(T, len(self.roots) - 1), ZERO)

    def positive(self, value: Polynomial) -> bool:
        """Return whether a reduced value is > 0 at every root."""
        return all((self.field if root is SINGLE else root).sign(value) > 0 for root in self.roots)

    def inside(self, pieces: Iterable[Iterable[Polynomial]]) -> bool:
        """Return whether, for some one piece, each constraint is 0 here or is positive at every root."""
        return any(all(not v or self.positive(v) for v in map(self.value, piece)) for piece in pieces)
