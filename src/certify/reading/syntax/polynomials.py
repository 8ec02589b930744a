"""Polynomial arithmetic that estimates the size and cost of each result, and refuses it before computing it."""

from collections.abc import Sequence
from functools import reduce
from math import comb

from flint import fmpq, fmpq_mpoly, fmpz_poly

from certify.problem.expression import rational_value
from certify.problem.products import exact_product
from certify.problem.statement import ring
from certify.reading import limits
from certify.reading.syntax.tokens import Token, check_limit

# Visiting a term from Python costs about as much as this many products of machine words.
TERM_COST = 400
STEP_COST = 5000  # The same for one operation, however small.
WORD_BITS = 64


def height(p: fmpq_mpoly) -> int:
    """Return the bits of p's longest numerator over the common denominator, or of that denominator if it is longer."""
    coefficients = p.coeffs()
    denominator = reduce(fmpq.gcd, coefficients, fmpq(1)).q
    largest = max(map(abs, coefficients), default=fmpq(0)) * denominator
    return max(largest.p.bit_length(), denominator.bit_length())


def rational_root(number: fmpq, order: int) -> fmpq | None:
    """Return the root of this order of a number that is not negative, or None if it is not rational."""
    root = fmpq(number.p.root(order), number.q.root(order))
    return root if root**order == number else None


class PolynomialArithmetic:
    """The operations on polynomials with rational coefficients. Each raises InputError at the token that asked for it.

    The ring's first names are the variables; a subclass may add names that stand for numbers.
    """

    def __init__(self, variables: Sequence[str], others: Sequence[str] = ()) -> None:
        self.variables = tuple(variables)
        self.context = ring((*variables, *others))
        self.names: dict[str, fmpq_mpoly] = dict(zip(variables, self.context.gens()))
        self.work = 0

    def reduced(self, p: fmpq_mpoly, at: Token) -> fmpq_mpoly:
        """Return the normal form of p. Over the rationals that is p; a subclass reduces by its field's polynomial."""
        return p

    def degree(self, p: fmpq_mpoly) -> int:
        """Return the total degree in everything that is not a number."""
        return max(int(p.total_degree()), 0)

    def constant(self, number: fmpq | int) -> fmpq_mpoly:
        return self.context.constant(number)

    def negative(self, p: fmpq_mpoly, at: Token) -> fmpq_mpoly:
        return -p

    def sum(self, terms: list[fmpq_mpoly], at: Token) -> fmpq_mpoly:
        """Add in pairs, so that a long sum costs n log n."""
        while len(terms) > 1:
            totals = []
            for p, q in zip(terms[::2], terms[1::2]):
                totals.append(total := p + q)
                self.charge(len(total), height(total), len(total), at)
            terms = totals + terms[2 * len(totals) :]
        return self.reduced(terms[0], at)

    def product(self, p: fmpq_mpoly, q: fmpq_mpoly, at: Token) -> fmpq_mpoly:
        terms = self._terms(self.degree(p) + self.degree(q), len(p) * len(q), (p, q), at)
        self.charge(terms, height(p) + height(q) - 1, len(p) * len(q), at)
        return self.reduced(exact_product(p, q), at)

    def quotient(self, p: fmpq_mpoly, q: fmpq_mpoly, at: Token) -> fmpq_mpoly:
        return self.product(p, self.inverse(q, at), at)

    def inverse(self, p: fmpq_mpoly, at: Token) -> fmpq_mpoly:
        number = rational_value(p)
        if number is None:
            raise at.error("dividing by a variable does not give a polynomial")
        if number == 0:
            raise at.error("this divides by zero")
        return self.context.constant(1 / number)

    def power(self, p: fmpq_mpoly, q: fmpq_mpoly, at: Token) -> fmpq_mpoly:
        """Return p^q. Only a number has negative and fractional powers."""
        exponent = rational_value(q)
        if exponent is None:
            raise at.error("this is not a polynomial: an exponent must be a whole number")
        if self.degree(p) and (exponent < 0 or exponent.q != 1):
            raise at.error("a negative or fractional power of a variable is not a polynomial")
        if exponent.q != 1:
            check_limit(at, "the root is", int(exponent.q), limits.WORKING_FIELD_DEGREE, "order {}")
            p = self.radical(p, int(exponent.q), at)
        if exponent < 0:
            p = self.inverse(p, at)
        n = abs(int(exponent.p))
        self._charge_composition(p, n, 0, at)
        if not any(power > 0 for power in p.degrees()[len(self.variables) :]):  # Nothing will need reducing.
            return exact_product(p, p) if n == 2 else p**n  # FLINT finds a higher power term by term.
        return self._horner(fmpz_poly([0] * n + [1]), p, at)

    def chebyshev(self, kind: str, n: int, p: fmpq_mpoly, at: Token) -> fmpq_mpoly:
        """Return T_n(p) or U_n(p). The recurrence gives T_(-n) = T_n, U_(-1) = 0 and U_(-n) = -U_(n-2)."""
        check_limit(at, "the degree is", abs(n), limits.degree(at.key, len(self.variables)))
        if kind == "T":
            outer = fmpz_poly.chebyshev_t(abs(n))
        else:
            outer = fmpz_poly.chebyshev_t(abs(n + 1)).derivative() // (n + 1 or 1)
        self._charge_composition(p, max(outer.degree(), 0), outer.height_bits(), at)
        return self._horner(outer, p, at)

    def radical(self, p: fmpq_mpoly, order: int, at: Token) -> fmpq_mpoly:
        """Return the root of this order of a number that is not negative."""
        number = rational_value(p)
        if number is not None and number < 0:
            raise at.error("the root of a negative number is not real")
        if number is None or (root := rational_root(number, order)) is None:
            raise at.error("this root is not rational, as the number must be")
        return self.context.constant(root)

    def function(self, at: Token, arguments: list[fmpq_mpoly]) -> fmpq_mpoly:
        raise at.error(f"{at.text} is not a polynomial")

    def finished(self, p: fmpq_mpoly, at: Token) -> fmpq_mpoly:
        """Return the value of a whole text, once it is within the limits."""
        self.charge(len(p), height(p), 0, at)
        return p

    def unknown(self, at: Token) -> fmpq_mpoly:
        """Return what stands for the unknown in the polynomial of root(polynomial, near)."""
        raise at.error("a rational number is needed here, not root(...)")

    def root(self, p: fmpq_mpoly, near: fmpq, at: Token) -> fmpq_mpoly:
        return self.unknown(at)  # Rational arithmetic refuses both.

    def charge(self, terms: int, bits: int, products: int, at: Token) -> None:
        """Count the work of a result of this size, made by so many products of terms. Past a limit raise InputError."""
        if bits > limits.NUMBER_BITS:
            raise at.error(f"this gives numbers past the limit of {limits.NUMBER_DIGITS:,} digits")
        check_limit(at, "this expands", terms, limits.ALL_MONOMIALS, "{} terms")
        words = 1 + max(bits, 0) // WORD_BITS
        self.work += STEP_COST + products * words * words.bit_length() + terms * (TERM_COST + 20 * words)
        if terms * bits > limits.POLYNOMIAL_BITS or self.work > limits.WORK:
            raise at.error("expanding this is past the limit on size and work")

    def _terms(self, degree: int, sparse: int, factors: Sequence[fmpq_mpoly], at: Token) -> int:
        """Return a bound on the terms of a product of this degree: `sparse`, or the number of monomials if less."""
        check_limit(at, "the degree is", degree, limits.degree(at.key, len(self.variables)))
        if sparse <= 1:
            return sparse
        degrees = [max(column) for column in zip(*(p.degrees() for p in factors))]
        d = sum(n > 0 for n in degrees[: len(self.variables)])
        others = 1 + 2 * sum(int(n) for n in degrees[len(self.variables) :])
        return min(sparse, comb(degree + d, d) * others)

    def _charge_composition(self, p: fmpq_mpoly, n: int, outer_bits: int, at: Token) -> None:
        """Charge for q(p), where q has degree n and coefficients of so many bits. With 0 bits, q(p) is p^n."""
        check_limit(at, "the degree is", n * self.degree(p), limits.degree(at.key, len(self.variables)))
        if n > limits.NUMBER_BITS:
            raise at.error(f"this gives numbers past the limit of {limits.NUMBER_DIGITS:,} digits")
        summands = max(len(p), 1) + bool(outer_bits)
        terms = self._terms(n * self.degree(p), comb(n + summands - 1, n), (p,), at)
        growth = max(height(p) - 1, 0) + (summands - 1).bit_length()
        self.charge(terms, n * growth + outer_bits, n * terms * len(p), at)

    def _horner(self, outer: fmpz_poly, p: fmpq_mpoly, at: Token) -> fmpq_mpoly:
        value = self.context.constant(0)
        for coefficient in reversed(outer.coeffs()):
            value = self.reduced(exact_product(value, p) + coefficient, at)
        return value
