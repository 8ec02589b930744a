"""The price of each step that can grow, paid before it is taken: FLINT ends the process when memory runs out.

These are rough upper estimates, in nanoseconds and bits. Nothing here can make a claim pass.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby
from math import comb, prod

from flint import ctx, fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_mpoly

from certify.checker.limits import MAX_ORBIT
from certify.problem.budget import multiplication_time, require_room, reserve, spend, within
from certify.problem.statement import Problem

STEP = 200  # one operation on a FLINT number, called from Python


def length(integers: Iterable[fmpz]) -> int:
    """Return the number of bits of the longest integer."""
    return max(map(fmpz.bit_length, integers), default=0)


def _gcd(bits: int) -> float:
    return 10 * multiplication_time(bits, bits)


def _height(polynomial: fmpq_poly) -> int:
    return polynomial.numer().height_bits() + polynomial.denom().bit_length()


def steps(count: int, kept: int = 0) -> None:
    """Pay for so many small operations, and for keeping so many small objects until the end."""
    spend(count * STEP)
    if kept:
        reserve(kept * 512)


class Priced:
    """A `Polynomial` as prices see it: so many terms, of about so many bits. Its memory is paid for while it lives."""

    __slots__ = ("_budget", "bits", "denominator", "held", "numerator", "terms")
    numerator: fmpz_mpoly
    denominator: fmpz

    def __init__(self, numerator: fmpz_mpoly, denominator: fmpz, bits: int | None) -> None:
        self.held, self.terms = 0, len(numerator)
        self.bits = bits = length(numerator.coeffs()) if bits is None else bits
        below = denominator.bit_length()
        spend(50 * STEP + (_gcd(max(bits, below)) if below > 2**10 else 0))
        held = self.terms * (bits + 512) + below + 2**12
        self._budget, self.held = reserve(held), held

    def __del__(self) -> None:
        if self.held:
            self._budget.memory += self.held

    def note_division(self, common: fmpz) -> None:
        self.bits = max(self.bits - common.bit_length() + 1, 1) if self.terms else 0


def _degree(u: Priced, name: int) -> int:
    """The name -2 is `_t`, and -1 is `_a`."""
    return int(u.numerator.degrees()[name])


def height(u: Priced) -> int:
    """Return about how long the longest integer of a polynomial is."""
    return max(u.bits, u.denominator.bit_length())


def common_denominator(count: int, common: fmpz, denominator: fmpz) -> None:
    """Pay for one more factor in the common denominator of so many numbers."""
    bits = common.bit_length() + denominator.bit_length()
    spend((10 + count / 16) * multiplication_time(bits, denominator.bit_length()))
    require_room(count, bits)


def addition(u: Priced, v: Priced, for_u: fmpz, for_v: fmpz) -> int:
    """Pay for the sum of two polynomials, each scaled by an integer. Return the length of its coefficients."""
    i, j = for_u.bit_length(), for_v.bit_length()
    bits = max(u.bits + i, v.bits + j) - 1
    work = (u.terms + 10) * multiplication_time(u.bits, i) + (v.terms + 10) * multiplication_time(v.bits, j)
    spend(work, u.terms + v.terms, bits)
    return bits


def scaling(u: Priced, bits: int) -> int:
    """Pay for multiplying by an integer of so many bits. Return the length of the product's coefficients."""
    spend(u.terms * multiplication_time(u.bits, bits), u.terms, u.bits + bits)
    return u.bits + max(bits - 1, 0)


def multiplication(u: Priced, v: Priced) -> int:
    """Pay for the product of two polynomials. Return the length of its coefficients."""
    terms = pairs = u.terms * v.terms
    if pairs > 2000:
        degrees = [int(i + j) for i, j in zip(u.numerator.degrees(), v.numerator.degrees())]
        used, degree = sum(map(bool, degrees)), int(u.numerator.total_degree() + v.numerator.total_degree())
        terms = min(pairs, prod(k + 1 for k in degrees), comb(degree + used, used))
    bits, below = u.bits + v.bits + min(u.terms, v.terms).bit_length(), u.denominator.bit_length()
    work = pairs * multiplication_time(u.bits, v.bits) + multiplication_time(below, v.denominator.bit_length())
    spend(work, terms, bits)
    return bits


def products(factors: Sequence[Priced]) -> None:
    """Refuse at once a product of many factors that would be too large."""
    if len(factors) > 2:
        degrees = [max(sum(column), 0) for column in zip(*(g.numerator.degrees() for g in factors))]
        degree, used = sum(max(g.numerator.total_degree(), 0) for g in factors), sum(map(bool, degrees))
        terms = min(prod(int(k) + 1 for k in degrees), comb(int(degree) + used, used))
        terms = min(terms, prod(g.terms for g in factors)) if len(factors) < 99 else terms
        require_room(terms, sum(map(height, factors)))


def power(u: Priced, n: int) -> int:
    """Pay for a power of a polynomial. Return the length of its coefficients."""
    terms, bits = comb(n + max(u.terms - 1, 0), n), n * (height(u) + u.terms.bit_length()) + 1
    require_room(terms, bits)
    work = terms * (u.terms + 1) * 2 * multiplication_time(bits, height(u)) + multiplication_time(bits, bits)
    spend(work, terms, bits)
    return bits


def remainder(u: Priced, q: Priced, name: int, excess: int) -> None:
    """Pay for lowering the power of `_t` or `_a` by the excess."""
    rows = sum(1 for _ in groupby(exponent[:name] for exponent in u.numerator.monoms()))
    columns = _degree(u, -1) + 1 + excess * _degree(q, -1) if name == -2 else 1
    bits, width = height(u) + excess * height(q), rows * columns
    of_terms = u.terms * (10 * STEP + multiplication_time(height(u), bits))
    work = width * excess * q.terms * multiplication_time(bits, height(q)) + of_terms
    spend(work, width * (_degree(u, name) + 1), bits)


def evaluation(u: Priced, point: Sequence[fmpq]) -> None:
    """Pay for the value of a polynomial at a rational point."""
    bits = height(u) + int(sum(u.numerator.degrees())) * max(map(fmpq.height_bits, point)) if u.terms else 0
    spend(50 * STEP + (u.terms + 10) * multiplication_time(bits, bits), 64, bits)


def each_term(u: Priced) -> None:
    """Pay for a loop over the terms of a polynomial."""
    names = u.numerator.context().nvars()
    spend(u.terms * STEP * (names + 10), u.terms, height(u) + 64 * names + 2048)


def dictionary(u: Priced, count: int) -> None:
    """Make sure that so many terms like those of the polynomial have room in a Python dictionary."""
    require_room(count, height(u) + 64 * u.numerator.context().nvars() + 2048)


def matrix_product(rows: int, inner: int, columns: int, bits: int, other_bits: int) -> None:
    """Pay for a product of integer matrices, and for writing out its factors."""
    spend(STEP * inner * (rows + columns), inner * (rows + columns), max(bits, other_bits))
    work = rows * columns * (5 * STEP + inner * multiplication_time(bits, other_bits) / 4)
    spend(work, rows * columns, bits + other_bits)


def values(problem: Problem, sites: int) -> None:
    """Pay in advance for the values of the directions at so many sites."""
    d, degrees = len(problem.variables), problem.degrees
    count = (sites + 2) * (prod(n + 1 for n in degrees) if degrees else comb(problem.degree + problem.least + d, d))
    spend(50 * STEP * count, count, 2**12)


def echelon_form(matrix: fmpz_mat) -> None:
    """Pay for the echelon form of an integer matrix."""
    rows, columns, bits = matrix.nrows(), matrix.ncols(), length(matrix.entries())
    rank = min(rows, columns)
    spend(rank * columns * (rows + rank**2 / 32) * (bits / 64 + 1), rank * columns, bits * (rank // 32 + 2))


def gcds(polynomial: fmpq_poly, count: int) -> None:
    """Pay for so many greatest common divisors of the coefficients: the cost of a gcd or of factoring."""
    spend(count * _gcd(_height(polynomial) + len(polynomial)))


def substitution(polynomial: fmpq_poly, a: fmpq, b: fmpq) -> None:
    """Pay for moving the roots between a and b to the positive axis."""
    bits = _height(polynomial) + 2 * len(polynomial) * max(a.height_bits(), b.height_bits())
    spend(len(polynomial) * (50 * STEP + _gcd(bits)), 2 * len(polynomial), bits)


def balls(count: int, kept: int = 0) -> None:
    """Pay for so many products of balls at the working precision, of which some are kept for a time."""
    spend(count * (STEP + multiplication_time(ctx.prec, ctx.prec)), kept, ctx.prec)


def horner(q: Priced, t: fmpq) -> None:
    """Pay for putting a rational in place of `_t`."""
    bits = height(q) + _degree(q, -2) * t.height_bits()
    work = q.terms * (STEP + multiplication_time(bits, t.height_bits())) + (_degree(q, -1) + 1) * _gcd(bits)
    spend(work, q.terms, bits)


def precision_of_zero(u: Priced, q: Priced, modulus: Priced) -> int:
    """Return a precision past which the search for a sign is given up, as the value must be zero.

    By Liouville's inequality, an algebraic number that is not zero is at least about 2^-(degree * height) in size.
    """
    return 8 * _degree(q, -2) * _degree(modulus, -1) * (height(u) + height(q) + height(modulus) + 64)


def orbit(members: int, images: int, size: int) -> None:
    """Pay for the images of one more member of an orbit. Each has so many parts."""
    within(members, MAX_ORBIT, "members of an orbit")
    require_room(members * size, 256)
    spend(STEP * (images + 1) * (size + 10))


def change_of_basis(gram: fmpz_mat, monomials: int, bits: int) -> None:
    """Pay for writing a Gram matrix in so many monomials, and for collecting its terms."""
    n, gram_bits = gram.nrows(), length(gram.entries())
    matrix_product(monomials, n, n, bits, gram_bits)
    matrix_product(monomials, n, monomials, bits + gram_bits, bits)
    require_room(monomials**2, 2**11)
