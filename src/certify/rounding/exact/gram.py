"""One exact Gram matrix as weighted squares.

The optimal Gram matrices of greatest rank all have the same range, which is therefore algebraic. In a basis of it, a
matrix is written L L' + D + C. The factor L and the diagonal D are short rationals. The correction C has one entry for
each equation, solved for exactly, and is so small that D + C is diagonally dominant. That makes D + C a sum of squares
of one or two terms, and keeps the long numbers few.
"""

import math
from dataclasses import dataclass
from functools import reduce

from flint import arb, arb_mat, fmpq, fmpz

from certify.algebra.decimals import grid_below, nearest
from certify.algebra.fields import ONE, Number, NumberField, length
from certify.algebra.polynomials import lifted
from certify.cells.planning import Plan
from certify.certificate.proofs import Square, SquareBlock
from certify.rounding.exact.field import NotFound, RecognisingField
from certify.rounding.exact.stand_ins import TrueData, over_field
from certify.rounding.upper import block_basis, block_multiplier
from relax.precise import cholesky, log10, magnitude
from relax.program.semidefinite import Block

# A block, and a row and a column of its Gram matrix.
Entry = tuple[int, int, int]
SparseMatrix = dict[tuple[int, int], Number]


@dataclass(frozen=True)
class Range:
    """Sparse columns over the field. Column a starts in row leads[a], where no other column has an entry."""

    leads: list[int]
    columns: list[dict[int, Number]]


@dataclass(frozen=True)
class RoundedGram:
    """The matrix S (grid^2 L L' + margin I) S, where L is in integers and S is the diagonal of the scales."""

    scales: list[fmpq]
    factor: list[list[fmpz]]
    grid: fmpq
    margin: fmpq

    def entry(self, a: int, b: int) -> fmpq:
        product = sum(x * y for x, y in zip(self.factor[a], self.factor[b]))
        return (self.grid**2 * product + self.margin * int(a == b)) * self.scales[a] * self.scales[b]


def _echelon(factor: arb_mat, noise: arb) -> tuple[list[int], list[list[arb]]]:
    """Return the reduced echelon form of the factor's columns, with its leading rows."""
    vectors, leads = factor.transpose().tolist(), list[int]()
    vectors = [[x / size for x in v] for v in vectors for size in [max(abs(x).mid() for x in v)]]
    for i in range(factor.nrows()):
        a = len(leads)
        best = max(range(a, len(vectors)), key=lambda k: abs(vectors[k][i]).mid(), default=None)
        if best is not None and abs(vectors[best][i]).mid() > noise:
            vectors[a], vectors[best] = vectors[best], vectors[a]
            lead = [(x / vectors[a][i].mid()).mid() for x in vectors[a]]
            vectors = [[(x - v[i] * y).mid() for x, y in zip(v, lead)] for v in vectors]
            vectors[a] = lead
            leads.append(i)
    return leads, vectors[: len(leads)]


def _primitive(column: dict[int, Number]) -> dict[int, Number]:
    """Return the multiple whose coefficients are coprime integers."""
    common = reduce(fmpz.lcm, (entry.denom() for entry in column.values()))
    content = reduce(fmpz.gcd, ((entry * common).numer().content() for entry in column.values()))
    return {i: entry * common / content for i, entry in column.items()}


def recognised_range(field: RecognisingField, factor: arb_mat, digits: float) -> Range:
    """Return the range of the factor, or raise NotFound. Each column is scaled to its shortest integer form."""
    columns, noise = [], arb(10) ** -int(digits / 2)
    leads, vectors = _echelon(factor, noise)
    for lead, vector in zip(leads, vectors):
        column, denominators = {lead: ONE}, [ONE]
        for i, x in enumerate(vector):
            if i != lead and abs(x) > noise:
                numerator, denominator = field.quotient(x, digits, "the kernel of a sum of squares")
                column[i] = field.times(numerator, field.inverse(denominator))
                denominators += [denominator, field.times(denominator, field.modulus.derivative())]
        forms = (_primitive({i: field.times(entry, scale) for i, entry in column.items()}) for scale in denominators)
        columns.append(min(forms, key=lambda form: sum(map(length, form.values()))))
    return Range(leads, columns)


def rounded_gram(field: NumberField, gram: arb_mat, span: Range, digits: int) -> RoundedGram:
    """Return L and D for a matrix given in the block's whole basis, with L rounded to so many digits below D."""
    leads = [field.value(entries[lead]) for lead, entries in zip(span.leads, span.columns)]
    scales = [fmpq(2) ** round(log10(gram[i, i] / x**2) / math.log10(4)) for i, x in zip(span.leads, leads)]
    units = [x * scale for x, scale in zip(leads, scales)]
    scaled = arb_mat([[gram[i, j] / (x * y) for j, y in zip(span.leads, units)] for i, x in zip(span.leads, units)])
    identity = arb_mat(len(units), len(units), 1)
    margin = grid_below(1 / (2 * len(units) * magnitude(scaled.solve(identity, algorithm="approx"))))
    grid = margin / 10**digits
    rows = cholesky(scaled - identity * margin)
    if not all(row[-1] > 0 for row in rows):
        raise NotFound("a sum of squares lost its margin")
    factor = [[(nearest(x, grid) / grid).p for x in row] for row in rows]
    return RoundedGram(scales, factor, grid, margin)


def diagonal_left(rounded: RoundedGram, k: int, correction: dict[Entry, arb]) -> list[arb]:
    """Return what is left of the diagonal of D + C, over that of D, once the two-term squares are taken out."""
    left = [arb(1)] * len(rounded.scales)
    for (block, a, b), c in correction.items():
        for index in {a, b} if block == k else ():
            left[index] -= abs(c) / (rounded.scales[a] * rounded.scales[b] * rounded.margin)
    return left


def exact_block(
    data: TrueData, plan: Plan, block: Block, span: Range, rounded: RoundedGram, correction: SparseMatrix
) -> SquareBlock:
    """Return the certificate's block: the columns of L, the two-term squares of C, and what is left of D."""
    context, size, scales = over_field(plan.task.goals[block.goal].offset), len(span.leads), rounded.scales
    members = list(map(data.polynomial, block_basis(plan, block)))
    basis = [sum((lifted(x, context) * members[i] for i, x in v.items()), 0 * members[0]) for v in span.columns]
    squares = [(ONE * rounded.grid**2, {a: rounded.factor[a][b] for a in range(b, size)}) for b in range(size)]
    diagonal = [ONE * rounded.margin] * size
    for (a, b), c in correction.items():
        c = c / (scales[a] * scales[b])
        if a == b:
            diagonal[a] = diagonal[a] + c
        else:
            sign = 1 if data.field.value(c) > 0 else -1
            squares.append((sign * c, {a: fmpz(1), b: fmpz(sign)}))
            diagonal[a], diagonal[b] = diagonal[a] - sign * c, diagonal[b] - sign * c
    squares += [(weight, {a: fmpz(1)}) for a, weight in enumerate(diagonal)]
    written, least = [], min(scales)
    for weight, terms in squares:
        if not weight.is_zero():
            coefficients = tuple(terms.get(a, 0) * scales[a] / least for a in range(size))
            written.append(Square(lifted(weight * block.unit * least**2, context), coefficients))
    return SquareBlock(block_multiplier(plan, block), tuple(basis), tuple(written))
