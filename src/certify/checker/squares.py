"""Proofs that a polynomial is >= 0 on a cell: its lemmas, its box, and the sum of blocks of squares and multiples."""

from collections import defaultdict
from collections.abc import Iterable
from operator import add
from typing import Any

from flint import fmpq, fmpz, fmpz_mat

from certify.checker import costs, limits, text
from certify.checker.fields import Field
from certify.checker.polynomial import ONE, A, Polynomial, Ratio, cleared, total
from certify.checker.text import require
from certify.problem import budget
from certify.problem.statement import Exponent

# The integer coefficients of a square's root, by their places in the basis. Zeros may be left out.
Row = dict[int, fmpz]
# Entry (i, k) with k <= i is the coefficient of b_i * b_k in a sum of squares, given as terms to be added.
Gram = dict[tuple[int, int], list[Polynomial]]


class Known:
    """The polynomials that are known to be >= 0 on a cell, in order."""

    def __init__(self, constraints: Iterable[Polynomial]) -> None:
        self._list = list(constraints)
        self._set = set(self._list)

    def append(self, lemma: Polynomial) -> None:
        self._list.append(lemma)
        self._set.add(lemma)

    def __contains__(self, polynomial: Polynomial) -> bool:
        return polynomial in self._set

    def __getitem__(self, index: Any) -> Polynomial:
        require(0 <= text.integer(index, "an index") < len(self._list), "an index names no known polynomial")
        return self._list[index]


def known_on_cell(constraints: list[Polynomial], lemmas: Any, field: Field) -> Known:
    """Prove the lemmas in turn, and return them after the constraints."""
    known = Known(constraints)
    for each in text.items(lemmas, "lemmas"):
        lemma = text.record(each, "a lemma", ("polynomial", "blocks", "multiples"), ("cubed",))
        require(lemma.get("cubed", True) is True, "cubed must be true, or left out")
        g = field.read_rational(lemma["polynomial"])
        power = g * g * g if "cubed" in lemma else g
        require(power == nonnegative_sum(lemma, known, field), "a lemma does not equal its sum")
        known.append(g)
    return known


def box_corner(value: Any, known: Known, field: Field) -> list[fmpq]:
    """Return the point M such that |x| <= M(x) on the cell, for each variable x."""
    corner = []
    for name, x, pair in zip(field.variables, field.gens, text.items(value, "a box", len(field.variables))):
        a, b = text.rationals(pair, "a side of a box", 2)
        require(x - field.constant(a) in known and field.constant(b) - x in known, f"the box is not proved for {name}")
        corner.append(max(abs(a), abs(b)))
    return corner


def least_on_box(r: Polynomial, corner: list[fmpq]) -> fmpq:
    """Return a lower bound of r on the box: its constant term, less |coefficient| * M^k for each other term x^k."""
    worst = {exponent: -abs(c) if any(exponent) else c for exponent, c in r.integers().items()}
    return Polynomial(r.ring.from_dict(worst), r.denominator).at(corner)


def nonnegative_sum(proof: dict[str, Any], known: Known, field: Field) -> Polynomial:
    """Return the sum of a lemma's or a side's blocks and multiples, reduced. It is >= 0 on the cell."""
    blocks = (_block(each, known, field) for each in text.items(proof["blocks"], "blocks"))
    multiples = (_multiple(each, known, field) for each in text.items(proof["multiples"], "multiples"))
    return field.reduce(total(blocks, field.ring) + total(multiples, field.ring))


def _multiple(value: Any, known: Known, field: Field) -> Polynomial:
    """Return h * factor, which is 0 on the cell."""
    fields = text.record(value, "a multiple", ("constraint", "factor"))
    h = known[fields["constraint"]]
    require(-h in known, "a multiple needs an equation: both h and -h must be known")
    return h * field.read(fields["factor"])


def _block(value: Any, known: Known, field: Field) -> Polynomial:
    """Return g * (the sum of weight * (c1 b1 + c2 b2 + ...)^2), which is >= 0 on the cell."""
    fields = text.record(value, "a block", ("multiplier", "basis", "squares"))
    factors = [known[index] for index in text.items(fields["multiplier"], "a multiplier")]
    basis = [field.read(b) for b in text.items(fields["basis"], "a basis")]
    squares = []
    for each in text.items(fields["squares"], "squares"):
        square = text.record(each, "a square", ("weight", "coefficients"))
        weight = field.read_number(square["weight"])
        require(field.sign(weight) >= 0, "a square has a negative weight")
        coefficients = text.items(square["coefficients"], "a square's coefficients", len(basis))
        places = [i for i, c in enumerate(coefficients) if c != "0"]
        integers, denominator = cleared([text.ratio(coefficients[i]) for i in places])
        budget.reserve(len(places) * denominator.bit_length())  # by which they are longer than in the file
        squares.append((weight.scaled(1, denominator**2), dict(zip(places, integers))))
    costs.products(factors)
    product = _sum_of_squares(squares, basis, field)
    for g in factors:
        product *= g
    return product


def _sum_of_squares(squares: list[tuple[Polynomial, Row]], basis: list[Polynomial], field: Field) -> Polynomial:
    """Return the sum of weight * (row . basis)^2. Long rows with rational weights are added up by matrices."""
    gram: Gram = defaultdict(list)
    weights, rows = [], []
    for weight, row in squares:
        if len(row) > 2 and (constant := weight.constant()):
            weights.append(constant)
            rows.append(row)
        else:
            for i, k in ((i, k) for i in row for k in row if k <= i):
                gram[i, k].append(weight.scaled(row[i] * row[k] * (1 if i == k else 2)))
    if not rows:
        return _form(gram, basis, field)
    matrix, denominator = _gram_matrix(weights, rows, len(basis))
    if all(b.degree(A) <= 0 for b in basis):
        return _form(gram, basis, field) + _rational_form(matrix, basis, field).scaled(1, denominator)
    for i, entries in enumerate(matrix.tolist()):
        for k in range(i + 1):
            gram[i, k].append(Polynomial(field.ring.constant(entries[k] * (1 if i == k else 2)), denominator))
    return _form(gram, basis, field)


def _form(gram: Gram, basis: list[Polynomial], field: Field) -> Polynomial:
    """Return the sum of gram[i, k] * b_i * b_k."""
    cofactors: dict[int, Polynomial] = {}
    for (i, k), terms in gram.items():
        term = total(terms, field.ring) * basis[k]
        cofactors[i] = cofactors[i] + term if i in cofactors else term
    return total((basis[i] * field.reduce(cofactor) for i, cofactor in cofactors.items()), field.ring)


def _gram_matrix(weights: list[Ratio], rows: list[Row], n: int) -> tuple[fmpz_mat, fmpz]:
    """Return G and D such that G / D is the sum of weight * row' * row."""
    scales, denominator = cleared(weights)
    bits = max(costs.length(row.values()) for row in rows)
    costs.matrix_product(n, len(rows), n, bits, bits + costs.length(scales))
    dense = [[row.get(i, 0) for i in range(n)] for row in rows]
    scaled = [row if scale == 1 else [scale * c for c in row] for scale, row in zip(scales, dense)]
    return fmpz_mat(dense).transpose() * fmpz_mat(scaled), denominator


def _rational_form(gram: fmpz_mat, basis: list[Polynomial], field: Field) -> Polynomial:
    """Return the sum of gram[i, k] * b_i * b_k for a symmetric matrix, by way of the monomials of the basis."""
    _, denominator = cleared([(ONE, b.denominator) for b in basis])
    terms = [b.scaled(denominator).integers() for b in basis]
    monomials = list(dict.fromkeys(exponent for b in terms for exponent in b))
    costs.change_of_basis(gram, len(monomials), max(map(costs.height, basis)) + denominator.bit_length())
    change = fmpz_mat([[b.get(e, 0) for e in monomials] for b in terms])

    base = 2 * limits.MAX_DEGREE + 1  # Written in this base, exponents add without a carry.
    codes = [sum(power * base**i for i, power in enumerate(exponent)) for exponent in monomials]
    sums: dict[int, fmpz] = {}
    exponents: dict[int, Exponent] = {}
    for i, entries in enumerate((change.transpose() * gram * change).tolist()):
        for k in range(i + 1):
            code, entry = codes[i] + codes[k], entries[k] if k == i else entries[k] + entries[k]
            if code in sums:
                sums[code] += entry
            else:
                sums[code], exponents[code] = entry, tuple(map(add, monomials[i], monomials[k]))
    return Polynomial(field.ring.from_dict({exponents[code]: entry for code, entry in sums.items()}), denominator**2)
