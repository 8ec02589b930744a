"""The sum of blocks and multiples: a polynomial that is >= 0 on a cell."""

from collections.abc import Iterator, Sequence
from operator import add
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpz, fmpz_mat

from certify.checker import limits, text
from certify.checker.algebra import Field, multiply, total, univariate
from certify.checker.limits import cleared, length, product_cost, require, spend
from certify.checker.maps import Numbering
from certify.checker.problem import Exponent
from certify.checker.theorem import GENERATOR


class Known:
    """The polynomials that are known to be >= 0 on a cell, in order."""

    def __init__(self, numbering: Numbering) -> None:
        self._numbering = numbering
        self._list: list[fmpq_mpoly] = []
        self._numbers: set[int] = set()

    def append(self, polynomial: fmpq_mpoly) -> None:
        """Add a constraint of the cell, or a lemma that has been proved."""
        self._list.append(polynomial)
        self._numbers.add(self._numbering.number(polynomial))

    def __contains__(self, polynomial: fmpq_mpoly) -> bool:
        return self._numbering.number(polynomial) in self._numbers

    def __getitem__(self, index: Any) -> fmpq_mpoly:
        require(0 <= text.integer(index, "an index") < len(self._list), "an index names no known polynomial")
        return self._list[index]


def nonnegative_sum(proof: dict[str, Any], known: Known, field: Field) -> fmpq_mpoly:
    """Return the sum of a lemma's or a side's blocks and multiples, which is >= 0 on the cell."""
    blocks = (_block(each, known, field) for each in text.items(proof["blocks"], "blocks"))
    multiples = (_multiple(each, known, field) for each in text.items(proof["multiples"], "multiples"))
    return total(total(field.ring.constant(0), blocks), multiples)


def _multiple(value: Any, known: Known, field: Field) -> fmpq_mpoly:
    """Return h * factor, which is 0 on the cell."""
    fields = text.record(value, "a multiple", ("constraint", "factor"))
    h = known[fields["constraint"]]
    product = multiply(h, field.read(fields["factor"], field.variables))
    require(-h in known, "a multiple needs an equation: both h and -h must be known")
    return product


def _block(value: Any, known: Known, field: Field) -> fmpq_mpoly:
    """Return g * (the sum of weight * (c1 b1 + c2 b2 + ...)^2), which is >= 0 on the cell."""
    fields = text.record(value, "a block", ("multiplier", "basis", "squares"))
    g = field.ring.constant(1)
    for index in text.items(fields["multiplier"], "a multiplier"):
        g = multiply(g, known[index])
    basis = [field.read(b, field.variables) for b in text.items(fields["basis"], "a basis")]
    weights, rows = [], []
    for each in text.items(fields["squares"], "squares"):
        square = text.record(each, "a square", ("weight", "coefficients"))
        weight = field.read(square["weight"])
        require(field.sign(weight) >= 0, "a square has a negative weight")
        row, denominator = cleared(text.rationals(square["coefficients"], "a square's coefficients", len(basis)))
        limits.hold(len(row), denominator.bit_length())
        weights.append(weight / denominator**2)
        rows.append(row)
    if not rows or all(b.is_zero() for b in basis):
        return field.ring.constant(0)
    over_field = any(b.degrees()[-1] > 0 for b in basis)
    return multiply(g, (_form_over_field if over_field else _rational_form)(basis, fmpz_mat(rows), weights, field))


def _grams(rows: fmpz_mat, weights: Sequence[fmpq_mpoly]) -> Iterator[tuple[int, list[list[fmpz]], fmpz]]:
    """Yield (j, G, D) such that the sum of weight * row' * row is the sum of _a^j * G / D."""
    polynomials, table, columns = [univariate(weight, GENERATOR) for weight in weights], rows.tolist(), rows.transpose()
    n, bits = rows.ncols(), max(map(length, table))
    for j in range(max(map(len, polynomials))):
        scales, denominator = cleared([polynomial[j] for polynomial in polynomials])
        size = bits + length(scales)
        spend(len(table) * n * n * product_cost(bits, size) / 8, n * (n + len(table)), bits + size)
        scaled = fmpz_mat([[scale * c for c in row] for scale, row in zip(scales, table)])
        yield j, (columns * scaled).tolist(), denominator


def _rational_form(basis: list[fmpq_mpoly], rows: fmpz_mat, weights: list[fmpq_mpoly], field: Field) -> fmpq_mpoly:
    """Write the squares in the monomials of the basis, and add up their Gram matrix."""
    terms = [{tuple(map(int, exponent)): c for exponent, c in b.terms()} for b in basis]
    monomials = list(dict.fromkeys(exponent for b in terms for exponent in b))
    m, denominator = len(monomials), fmpz(1)
    if terms != [{exponent: 1} for exponent in monomials]:
        spend(0, len(basis) * m)
        entries, denominator = cleared([b.get(exponent, fmpq(0)) for b in terms for exponent in monomials])
        bits = length(rows.entries()), length(entries)
        spend(rows.nrows() * len(entries) * product_cost(*bits) / 8, rows.nrows() * m, sum(bits))
        rows = rows * fmpz_mat(len(basis), m, entries)
    forms = (_collect(gram, monomials, j, field) / common for j, gram, common in _grams(rows, weights))
    return total(field.ring.constant(0), forms) / denominator**2


def _collect(gram: list[list[fmpz]], monomials: list[Exponent], power: int, field: Field) -> fmpq_mpoly:
    """Return _a^power * (the sum of gram[i][k] * monomial i * monomial k), for a symmetric matrix."""
    # Written in this base, exponents add without a carry.
    base = 2 * limits.MAX_DEGREE + 1
    codes = [sum(e * base**i for i, e in enumerate(exponent)) for exponent in monomials]
    sums: dict[int, fmpz] = {}
    exponents: dict[int, Exponent] = {}
    for i, row in enumerate(gram):
        for k in range(i + 1):
            code, entry = codes[i] + codes[k], row[k] if k == i else 2 * row[k]
            if code in sums:
                sums[code] += entry
            else:
                sums[code], exponents[code] = entry, (*map(add, monomials[i][:-1], monomials[k]), power)
        limits.within(len(sums), limits.MAX_TERMS, "terms in a block")
    return field.ring.from_dict({exponents[code]: entry for code, entry in sums.items()})


def _form_over_field(basis: list[fmpq_mpoly], rows: fmpz_mat, weights: list[fmpq_mpoly], field: Field) -> fmpq_mpoly:
    """Return the sum of G[i][k] * b_i * b_k, where G is the Gram matrix of the squares."""
    grams, zero, origin = [], field.ring.constant(0), (0,) * (field.ring.nvars() - 1)
    for j, gram, common in _grams(rows, weights):
        limits.hold(len(basis) ** 2, max(map(length, gram)))
        grams.append((j, gram, common))

    def entry(i: int, k: int) -> fmpq_mpoly:
        number = {(*origin, j): fmpq(gram[i][k], common) for j, gram, common in grams}
        spend(0, len(number), limits.height(list(number.values())))
        return field.ring.from_dict(number) * (1 if k == i else 2)

    def row(i: int) -> fmpq_mpoly:
        return field.reduce(total(zero, (multiply(entry(i, k), basis[k]) for k in range(i + 1))))

    return field.reduce(total(zero, (multiply(b, row(i)) for i, b in enumerate(basis))))
