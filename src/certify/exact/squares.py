"""The exact upper proof: weighted squares over the field that equal E -+ P with no remainder.

In the basis of its range, a Gram matrix is written L L' + D + C. The factor L and the diagonal D are short rationals.
The correction C has one entry for each equation, solved for exactly, and is so small that D + C is diagonally
dominant. That makes D + C a sum of squares of one or two terms, and keeps the long numbers few.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb, arb_mat, ctx, fmpq, fmpq_mpoly, fmpz, nmod_mat, nmod_poly

from certify.checker.problem import ring
from certify.checker.theorem import GENERATOR
from certify.exact.field import ONE, ZERO, Field, NotFound, Number, lifted
from certify.exact.linear import Row, solved
from certify.exact.ranges import Range
from certify.planning.cover import Plan
from certify.rounding.decimals import grid_below, nearest
from certify.rounding.upper import block_basis, block_multiplier, equation_factors, upper_json
from certify.rounding.writing import Json, polynomial_text, rational_text
from relax.cone import pivots
from relax.face import OptimalFace
from relax.precise import bits, column, log10, magnitude
from relax.program import Block, Program

# Ranks are found modulo a prime below this, so that sums of products stay within 64 bits.
PRIMES = 2**25
# L is rounded to this many digits below D, or to more if the correction needs it.
MARGINS = (3, 6, 10, 16, 24, 40, 64, 100)
CONSTANT = "constant"

Entry = tuple[int, int, int]


@dataclass(frozen=True)
class _Rounded:
    """A Gram matrix near S (grid^2 L L' + margin I) S, where L is in integers and S is the diagonal of the scales."""

    scales: list[fmpq]
    factor: list[list[fmpz]]
    grid: fmpq
    margin: fmpq

    def entry(self, a: int, b: int) -> fmpq:
        product = sum(x * y for x, y in zip(self.factor[a], self.factor[b]))
        return (self.grid**2 * product + self.margin * int(a == b)) * self.scales[a] * self.scales[b]


def _cholesky(matrix: arb_mat) -> list[list[arb]]:
    rows: list[list[arb]] = []
    for entries in matrix.tolist():
        row: list[arb] = []
        for earlier in rows:
            row.append(((entries[len(row)] - sum(x * y for x, y in zip(row, earlier))) / earlier[-1]).mid())
        if not (rest := (entries[len(row)] - sum(x * x for x in row)).mid()) > 0:
            raise NotFound("a sum of squares lost its margin")
        rows.append([*row, rest.sqrt().mid()])
    return rows


def _rounded(field: Field, gram: arb_mat, span: Range, digits: int) -> _Rounded:
    leads = [field.value(entries[lead]) for lead, entries in zip(span.leads, span.columns)]
    scales = [fmpq(2) ** round(log10(gram[i, i] / x**2) / math.log10(4)) for i, x in zip(span.leads, leads)]
    units = [x * scale for x, scale in zip(leads, scales)]
    scaled = arb_mat([[gram[i, j] / (x * y) for j, y in zip(span.leads, units)] for i, x in zip(span.leads, units)])
    identity = arb_mat(len(units), len(units), 1)
    margin = grid_below(1 / (2 * len(units) * magnitude(scaled.solve(identity, algorithm="approx"))))
    grid = margin / 10**digits
    factor = [[(nearest(x, grid) / grid).p for x in row] for row in _cholesky(scaled - identity * margin)]
    return _Rounded(scales, factor, grid, margin)


def _residues(field: Field, numbers: Sequence[Number]) -> tuple[int, int]:
    """Return a prime that divides no denominator, and a root of the field's polynomial modulo it."""
    for p in range(PRIMES - 1, 2, -2):
        if fmpz(p).is_prime() and field.modulus.numer()[field.degree] % p and all(x.denom() % p for x in numbers):
            for root, _ in nmod_poly(field.modulus.numer(), p).roots():
                return p, int(root)
    raise NotFound("no prime suits the field")


def _unknowns(
    field: Field, program: Program, spans: Sequence[Range], free: Sequence[int]
) -> tuple[list[Entry], list[int]]:
    """Return Gram entries that, with the free variables, can meet the equations, and as many independent rows.

    Products that start in a row of their own come first: they form a triangle, which elimination leaves short.
    """
    p, root = _residues(field, [x for span in spans for entries in span.columns for x in entries.values()])
    entries, vectors = [], []
    for k, (block, span) in enumerate(zip(program.blocks, spans)):
        basis = np.zeros((block.size, len(span.leads)), dtype=np.int64)
        for a, entries_of in enumerate(span.columns):
            for i, x in entries_of.items():
                basis[i, a] = int(nmod_poly(x.numer(), p)(root)) * pow(int(x.denom()), -1, p) % p
        operator = np.zeros((program.height, block.size**2), dtype=np.int64)
        operator[block.rows, block.columns] = block.values % p
        products = basis.T @ (operator.reshape(-1, block.size, block.size) @ basis % p) % p
        for a, b in itertools.combinations_with_replacement(range(len(span.leads)), 2):
            entries.append((k, a, b))
            vectors.append(products[:, a, b])
    seen: dict[int, int] = defaultdict(int)
    turns = {}
    for j in sorted(range(len(entries)), key=lambda j: np.count_nonzero(vectors[j])):
        start = int(np.argmax(vectors[j] != 0))
        turns[j], seen[start] = seen[start], seen[start] + 1
    order = sorted(turns, key=turns.__getitem__)
    columns = [[int(x.p) * pow(int(x.q), -1, p) % p for x in program.free_columns[i]] for i in free]
    columns += [vectors[j].tolist() for j in order]
    _, chosen = pivots(nmod_mat(columns, p).transpose())
    _, rows = pivots(nmod_mat([columns[j] for j in chosen], p))
    return [entries[order[j - len(free)]] for j in chosen if j >= len(free)], rows


def _rows(field: Field, block: Block, gram: dict[tuple[int, int], Number]) -> dict[int, Number]:
    """Return A(X) for a sparse X."""
    total: dict[int, Number] = defaultdict(Number)
    wanted = np.isin(block.columns, [i * block.size + j for i, j in gram])
    for row, place, value in zip(block.rows[wanted].tolist(), block.columns[wanted].tolist(), block.values[wanted]):
        total[row] += value * gram[divmod(place, block.size)]
    return {row: value % field.modulus for row, value in total.items()}


def _expanded(span: Range, gram: dict[tuple[int, int], fmpq]) -> dict[tuple[int, int], Number]:
    """Return V Y V' for the range's basis V, not yet reduced."""
    halves: dict[int, dict[int, Number]] = defaultdict(lambda: defaultdict(Number))
    for (a, b), y in gram.items():
        for i, x in span.columns[a].items():
            halves[b][i] += y * x
    total: dict[tuple[int, int], Number] = defaultdict(Number)
    for b, half in halves.items():
        for (i, x), (j, y) in itertools.product(half.items(), span.columns[b].items()):
            total[i, j] += x * y
    return total


def _diagonal(rounded: _Rounded, k: int, correction: dict[Entry, arb]) -> list[arb]:
    """Return what is left of the diagonal of D + C, over that of D, once the two-term squares are taken out."""
    left = [arb(1)] * len(rounded.scales)
    for (block, a, b), c in correction.items():
        for index in {a, b} if block == k else ():
            left[index] -= abs(c) / (rounded.scales[a] * rounded.scales[b] * rounded.margin)
    return left


def _block(
    field: Field, plan: Plan, block: Block, span: Range, rounded: _Rounded, correction: dict[tuple[int, int], Number]
) -> Json:
    context, size, scales = ring((*plan.problem.variables, GENERATOR)), len(span.leads), rounded.scales
    members = [member.project_to_context(context) for member in block_basis(plan, block)]
    basis = [sum(lifted(x, context) * members[i] for i, x in entries.items()) for entries in span.columns]
    squares = [(ONE * rounded.grid**2, {a: rounded.factor[a][b] for a in range(b, size)}) for b in range(size)]
    diagonal = [ONE * rounded.margin] * size
    for (a, b), c in correction.items():
        c = c / (scales[a] * scales[b])
        if a == b:
            diagonal[a] = diagonal[a] + c
        else:
            sign = 1 if field.value(c) > 0 else -1
            squares.append((sign * c, {a: fmpz(1), b: fmpz(sign)}))
            diagonal[a], diagonal[b] = diagonal[a] - sign * c, diagonal[b] - sign * c
    squares += [(weight, {a: fmpz(1)}) for a, weight in enumerate(diagonal)]
    return {
        "multiplier": block_multiplier(plan, block),
        "basis": list(map(polynomial_text, basis)),
        "squares": [
            {
                "weight": polynomial_text(lifted(weight * block.unit * min(scales) ** 2, context)),
                "coefficients": [rational_text(terms.get(a, 0) * scales[a] / min(scales)) for a in range(size)],
            }
            for weight, terms in squares
            if not weight.is_zero()
        ],
    }


def exact_upper(
    field: Field, plan: Plan, face: OptimalFace, spans: Sequence[Range], origin: fmpq_mpoly, known: dict[int, Number]
) -> tuple[fmpq_mpoly, Json]:
    """Return P and the certificate's `upper`, or raise NotFound. `known` holds u[0] = -E and the pinned variables.

    The origin of P is in the variables and the generator. The program may hold a close rational stand-in for it.
    """
    program, context = face.program, origin.context()
    free = [i for i in range(len(program.free_columns)) if i not in known]
    entries, independent = _unknowns(field, program, spans, free)
    equations: list[Row] = [{i: ONE * program.free_columns[i][row] for i in free} for row in range(program.height)]
    for k, a, b in entries:
        products = _expanded(spans[k], {(a, b): fmpq(1 if a == b else 2)})
        for row, value in _rows(field, program.blocks[k], products).items():
            equations[row][k, a, b] = value
    parts: dict[int, dict] = defaultdict(dict)
    for (*exponent, power), c in origin.terms():
        parts[power][tuple(exponent)] = c
    given = [
        (ONE.left_shift(j), program.signed_rows(ring(plan.problem.variables).from_dict(p))) for j, p in parts.items()
    ]
    given += [(value, program.free_columns[i]) for i, value in known.items()]
    unknowns: list[Hashable] = [*free, *entries]

    for digits in MARGINS:
        with ctx.workprec(min(ctx.prec, bits(4 * digits + 120))):
            grams = face.grams(digits + 20)
            rounded = {k: _rounded(field, grams[k], span, digits) for k, span in enumerate(spans) if span.leads}
            constants = [sum((value * rows[row] for value, rows in given), ZERO) for row in range(program.height)]
            for k, block in rounded.items():
                pairs = itertools.product(range(len(block.scales)), repeat=2)
                gram = _expanded(spans[k], {(a, b): block.entry(a, b) for a, b in pairs})
                for row, value in _rows(field, program.blocks[k], gram).items():
                    constants[row] += value
            matrix = arb_mat([[field.value(equations[row].get(j, ZERO)) for j in unknowns] for row in independent])
            right = column(-field.value(constants[row]) for row in independent)
            trial = dict(zip(entries, matrix.solve(right, algorithm="approx").entries()[len(free) :]))
            if all(x > 0.1 for k, block in rounded.items() for x in _diagonal(block, k, trial)):
                break
    else:
        raise NotFound("the sums of squares could not be rounded")

    answers, _ = solved(field, [{**equations[row], CONSTANT: constants[row]} for row in independent], entries, free)
    values = {unknown: answer.get(CONSTANT, ZERO) for unknown, answer in answers.items()}
    u = [lifted(known[i] if i in known else values[i], context) for i in range(len(program.free_columns))]
    blocks = []
    for k, block in rounded.items():
        correction = {(a, b): values[k, a, b] for owner, a, b in entries if owner == k}
        blocks.append((program.blocks[k].goal, _block(field, plan, program.blocks[k], spans[k], block, correction)))
    directions = zip(u[1 + len(program.multiples) :], program.directions)
    polynomial = sum((c * v.project_to_context(context) for c, v in directions), origin)
    return polynomial, upper_json(plan, blocks, equation_factors(plan, program, u, context))
