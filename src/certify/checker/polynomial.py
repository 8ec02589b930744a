"""The polynomials of a proof: exact, immutable and hashable, and each operation within the limits.

They all live in one ring, in the variables, `_t` and `_a`. Its order is lexicographic, so that division by a family's
polynomial lowers the power of `_t`, and division by the field's polynomial lowers the power of `_a`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz, fmpz_mpoly, fmpz_mpoly_ctx

from certify.checker import costs
from certify.checker.theorem import GENERATOR, PARAMETER
from certify.problem import budget
from certify.problem.products import exact_product
from certify.problem.statement import Exponent

T, A = -2, -1  # The places of `_t` and `_a` in an exponent.
ONE = fmpz(1)

# A numerator and a positive denominator, which need not be in lowest terms.
Ratio = tuple[fmpz, fmpz]


def proof_ring(variables: Sequence[str]) -> fmpz_mpoly_ctx:
    """Return the ring of the numerators."""
    return fmpz_mpoly_ctx.get((*variables, PARAMETER, GENERATOR), "lex")


@cache
def _rational_ring(ring: fmpz_mpoly_ctx) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(ring.names(), "lex")


def cleared(ratios: Sequence[Ratio]) -> tuple[list[fmpz], fmpz]:
    """Return the numerators of the ratios over one positive denominator, and that denominator."""
    common = ONE
    for _, denominator in ratios:
        if denominator != common and common % denominator:
            costs.common_denominator(len(ratios), common, denominator)
            common = common.lcm(denominator)
    return [p if q == common else p * (common // q) for p, q in ratios], common


class Polynomial(costs.Priced):
    """A numerator with integer coefficients over a positive denominator, in lowest terms. Only zero is false."""

    __slots__ = ("_hash",)

    def __init__(self, numerator: fmpz_mpoly, denominator: fmpz = ONE, bits: int | None = None) -> None:
        """`bits` estimates the length of the numerator's coefficients, for the limits, and saves measuring it."""
        super().__init__(numerator, denominator, bits)
        # FLINT's stub omits `content`.
        if denominator != 1 and (common := denominator.gcd(numerator.content())) != 1:  # type: ignore[attr-defined]
            numerator, denominator = numerator / common, denominator // common
            self.note_division(common)
        self.numerator, self.denominator = numerator, denominator
        self._hash: int | None = None

    @classmethod
    def of_terms(cls, ring: fmpz_mpoly_ctx, terms: Sequence[tuple[Exponent, Ratio]]) -> Polynomial:
        """Return the sum of the terms, among which an exponent may be repeated."""
        integers, denominator = cleared([ratio for _, ratio in terms])
        collected: dict[Exponent, fmpz] = {}
        for (exponent, _), integer in zip(terms, integers):
            collected[exponent] = collected[exponent] + integer if exponent in collected else integer
        return cls(ring.from_dict(collected), denominator)

    @classmethod
    def of_problem(cls, ring: fmpz_mpoly_ctx, polynomial: fmpq_mpoly) -> Polynomial:
        """Return a polynomial in the variables as a member of the ring."""
        return cls.of_terms(ring, [((*map(int, exponent), 0, 0), (c.p, c.q)) for exponent, c in polynomial.terms()])

    @property
    def ring(self) -> fmpz_mpoly_ctx:
        return self.numerator.context()

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Polynomial):
            return False
        return self.denominator == other.denominator and self.numerator == other.numerator

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash((str(self.numerator), self.denominator))
        return self._hash

    def __neg__(self) -> Polynomial:
        return self.scaled(-1)

    def __add__(self, other: Polynomial) -> Polynomial:
        if not (self and other):
            return self or other
        common = self.denominator.lcm(other.denominator)
        for_self, for_other = common // self.denominator, common // other.denominator
        bits = costs.addition(self, other, for_self, for_other)
        return Polynomial(self.numerator * for_self + other.numerator * for_other, common, bits)

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + -other

    def __mul__(self, other: Polynomial) -> Polynomial:
        bits = costs.multiplication(self, other)
        return Polynomial(exact_product(self.numerator, other.numerator), self.denominator * other.denominator, bits)

    def __pow__(self, n: int) -> Polynomial:
        """Return a power of a linear polynomial. For another, see `certify.problem.products`."""
        bits = costs.power(self, n)
        return Polynomial(self.numerator**n, self.denominator**n, bits)

    def scaled(self, factor: int | fmpz, divisor: fmpz = ONE) -> Polynomial:
        """Return the polynomial times an integer, over a positive one."""
        if factor == divisor:
            return self
        bits = costs.scaling(self, factor.bit_length())
        return Polynomial(self.numerator * factor, self.denominator * divisor, bits)

    def degree(self, name: int) -> int:
        """Return the highest power of the name at this place. It is -1 for zero."""
        return int(self.numerator.degrees()[name])

    def modulo(self, q: Polynomial, name: int) -> Polynomial:
        """Return the remainder by q, whose leading term is a rational times a power of the name at this place."""
        excess = self.degree(name) - q.degree(name) + 1
        if excess <= 0:
            return self
        costs.remainder(self, q, name, excess)
        scale = abs(q.numerator.leading_coefficient()) ** excess  # With it each step divides exactly.
        return Polynomial(self.numerator * scale % q.numerator, self.denominator * scale)

    def top_coefficient(self, name: int, power: int) -> Polynomial:
        """Return the coefficient of this power of the name, of which there is no higher power."""
        return Polynomial(self.numerator // self.ring.gens()[name] ** power, self.denominator)

    def integers(self) -> dict[Exponent, fmpz]:
        """Return the terms of the numerator."""
        costs.each_term(self)
        return {tuple(map(int, e)): c for e, c in zip(self.numerator.monoms(), self.numerator.coeffs())}

    def constant(self) -> Ratio | None:
        """Return the polynomial's value if it is a constant."""
        return (self.numerator.leading_coefficient(), self.denominator) if self.numerator.is_constant() else None

    def at(self, point: Sequence[fmpq]) -> fmpq:
        """Return the value of a polynomial in the variables alone at a rational point."""
        costs.evaluation(self, point)
        return self._rational()(*point, fmpq(0), fmpq(0))

    def univariate(self, name: int) -> fmpq_poly:
        """Return a polynomial that uses only the name at this place as one in a single variable."""
        terms = {exponent[name]: c for exponent, c in self.integers().items()}
        return fmpq_poly([terms.get(k, 0) for k in range(self.degree(name) + 1)], self.denominator)

    def in_ring(self, ring: fmpq_mpoly_ctx) -> fmpq_mpoly:
        """Return it as FLINT's rational polynomial, in a ring that has all the names that it uses."""
        budget.reserve(self.held)
        if constant := self.constant():
            return ring.constant(fmpq(*constant))
        return self._rational().project_to_context(ring)

    def _rational(self) -> fmpq_mpoly:
        return fmpq_mpoly(self.numerator, _rational_ring(self.ring)) / self.denominator


def total(polynomials: Iterable[Polynomial], ring: fmpz_mpoly_ctx) -> Polynomial:
    return sum(polynomials, Polynomial(ring.constant(0)))
