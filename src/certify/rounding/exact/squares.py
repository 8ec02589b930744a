"""The exact upper proof: weighted squares over the field that equal each slack with no remainder.

Each Gram matrix is rounded to L L' + D within its range, as gram.py describes. The program's equations are then solved
exactly, for the corrections C and those of its free variables u that are not known. As they have many solutions,
some of u is fixed first, and only some of the entries of C are solved for.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

import numpy as np
from flint import arb_mat, ctx, fmpq, fmpq_mpoly, fmpz, nmod_mat, nmod_poly

from certify.algebra.elimination import CONSTANT, Row, solved
from certify.algebra.fields import ONE, ZERO, Number, NumberField
from certify.algebra.polynomials import lifted
from certify.cells.planning import Plan
from certify.certificate.proofs import Inequality
from certify.checker.theorem import field_coefficients
from certify.rounding.exact.field import NotFound
from certify.rounding.exact.gram import Entry, Range, SparseMatrix, diagonal_left, exact_block, rounded_gram
from certify.rounding.exact.stand_ins import TrueData, over_field
from certify.rounding.upper import goal_sums
from relax.linear import pivots
from relax.precise import bits, column, log10
from relax.program.semidefinite import Block, Program
from relax.solver.face import OptimalFace
from relax.solver.solve import Solution

# L is rounded to this many digits below D, or to more if the correction needs it.
FACTOR_DIGITS = (3, 6, 10, 16, 24, 40, 64, 100)
# The correction must leave this share of each entry of D.
LEAST_DIAGONAL = 0.1
# The grids that are tried for a coefficient start this many doublings above its present room to move.
COARSEST = 3
# A value on a grid this many halvings below that room is feasible, unless doubles fail.
FINEST = 12
# Ranks are found modulo a prime, which avoids long numbers. It is below this, so that sums of products fit in 64 bits.
PRIMES = 2**25


def pin_simplest(face: OptimalFace) -> dict[int, fmpq]:
    """Fix every entry of z that can move, so that p has few and short terms. Return the values by their index in u.

    From the highest degree down each is made 0 if it can be. The rest go on the coarsest binary grid that works, so
    that the coefficients which they determine share a short denominator.
    """
    program, pinned = face.program, {}
    indices = sorted(program.z_columns.values(), reverse=True)
    for i in indices:
        if face.room(i) and face.pin(i, fmpq(0)):
            pinned[i] = fmpq(0)
    for i in indices:
        if room := face.room(i):
            top, now = round(log10(room) / math.log10(2)), face.value(i)
            grids = (fmpq(2) ** k for k in range(top + COARSEST, top - FINEST, -1))
            for value in dict.fromkeys((now / grid + fmpq(1, 2)).floor() * grid for grid in grids):
                if value != 0 and face.pin(i, value):
                    pinned[i] = value
                    break
    return pinned


def _residues(field: NumberField, numbers: Sequence[Number]) -> tuple[int, int]:
    """Return a prime that divides no denominator, and a root of the field's polynomial modulo it."""
    for p in range(PRIMES - 1, 2, -2):
        if fmpz(p).is_prime() and field.modulus.numer()[field.degree] % p and all(x.denom() % p for x in numbers):
            for root, _ in nmod_poly(field.modulus.numer(), p).roots():
                return p, int(root)
    raise NotFound("no prime suits the field")


def correcting_entries(
    field: NumberField, blocks: Sequence[Block], ranges: Sequence[Range], free: Sequence[Sequence[Number]], count: int
) -> tuple[list[Entry], list[int]]:
    """Return Gram entries that, with the free columns, can meet so many equations, and as many independent rows.

    An entry comes early if few others have the same first equation. A triangular system has short solutions.
    """
    p, root = _residues(field, [x for span in ranges for entries in span.columns for x in entries.values()])

    def residue(x: Number | int) -> int:
        return x % p if isinstance(x, int) else int(nmod_poly(x.numer(), p)(root)) * pow(int(x.denom()), -1, p) % p

    entries, vectors = [], []
    for k, (block, span) in enumerate(zip(blocks, ranges)):
        basis = np.zeros((block.size, len(span.leads)), dtype=np.int64)
        for a, vector in enumerate(span.columns):
            for i, x in vector.items():
                basis[i, a] = residue(x)
        operator = np.zeros((count, block.size**2), dtype=np.int64)
        operator[block.rows, block.columns] = list(map(residue, block.values))
        products = basis.T @ (operator.reshape(-1, block.size, block.size) @ basis % p) % p
        for a, b in itertools.combinations_with_replacement(range(len(span.leads)), 2):
            entries.append((k, a, b))
            vectors.append(products[:, a, b])
    seen: dict[int, int] = defaultdict(int)
    earlier_in_row = {}
    for j in sorted(range(len(entries)), key=lambda j: np.count_nonzero(vectors[j])):
        start = int(np.argmax(vectors[j] != 0))
        earlier_in_row[j], seen[start] = seen[start], seen[start] + 1
    order = sorted(earlier_in_row, key=earlier_in_row.__getitem__)
    columns = [list(map(residue, vector)) for vector in free]
    columns += [vectors[j].tolist() for j in order]
    _, chosen = pivots(nmod_mat(columns, p).transpose())
    _, rows = pivots(nmod_mat([columns[j] for j in chosen], p))
    return [entries[order[j - len(free)]] for j in chosen if j >= len(free)], rows


def _applied(field: NumberField, block: Block, gram: SparseMatrix) -> dict[int, Number]:
    """Return what a sparse Gram matrix of the block adds to each equation of the program."""
    total: dict[int, Number] = defaultdict(Number)
    wanted = np.isin(block.columns, [i * block.size + j for i, j in gram])
    for row, place, value in zip(block.rows[wanted].tolist(), block.columns[wanted].tolist(), block.values[wanted]):
        total[row] += value * gram[divmod(place, block.size)]
    return {row: value % field.modulus for row, value in total.items()}


def _in_whole_basis(span: Range, gram: dict[tuple[int, int], fmpq]) -> SparseMatrix:
    """Return V Y V' for the range's basis V. Its entries are not yet reduced modulo the field's polynomial."""
    halves: dict[int, dict[int, Number]] = defaultdict(lambda: defaultdict(Number))
    for (a, b), y in gram.items():
        for i, x in span.columns[a].items():
            halves[b][i] += y * x
    total: SparseMatrix = defaultdict(Number)
    for b, half in halves.items():
        for (i, left), (j, right) in itertools.product(half.items(), span.columns[b].items()):
            total[i, j] += left * right
    return total


def _offset_columns(
    program: Program, offsets: Sequence[fmpq_mpoly]
) -> Iterator[tuple[Number, Sequence[fmpq | Number]]]:
    """Yield each power of the generator in the goals' offsets, with the column that it multiplies."""
    tables = [(goal.offset.context(), field_coefficients(v)) for goal, v in zip(program.task.goals, offsets)]
    for j in range(max((len(c) for _, table in tables for c in table.values()), default=0)):
        parts = [context.from_dict({e: c[j] for e, c in table.items()}) for context, table in tables]
        yield ONE.left_shift(j), program.column(parts)


def exact_upper(
    data: TrueData, plan: Plan, solution: Solution, ranges: list[Range], offsets: list[fmpq_mpoly], error: Number
) -> tuple[tuple[Number, ...], tuple[Inequality, ...]]:
    """Return z and each requirement's inequality for u[0] = E, or raise NotFound.

    The requirements' offsets may be given over the field. The plan then holds close rational stand-ins for them.
    """
    field, face = data.field, OptimalFace(solution)
    program, known = face.program, {0: error} | {i: ONE * x for i, x in pin_simplest(face).items()}
    free = [i for i in range(len(program.free_columns)) if i not in known]
    b_column, *columns = (list(map(data.number, vector)) for vector in (program.b, *program.free_columns))
    blocks = list(map(data.block, program.blocks))
    entries, independent = correcting_entries(field, blocks, ranges, [columns[i] for i in free], program.row_count)
    equations: list[Row] = [{i: columns[i][row] for i in free} for row in range(program.row_count)]
    for k, a, b in entries:
        products = _in_whole_basis(ranges[k], {(a, b): fmpq(1 if a == b else 2)})
        for row, value in _applied(field, blocks[k], products).items():
            equations[row][k, a, b] = value
    given = list(_offset_columns(program, [offsets[i] for i in plan.places])) if offsets else [(ONE, b_column)]
    given += [(value, columns[i]) for i, value in known.items()]
    fixed = [sum((value * rows[row] for value, rows in given), ZERO) % field.modulus for row in range(len(equations))]
    unknowns: list[Hashable] = [*free, *entries]

    for digits in FACTOR_DIGITS:
        with ctx.workprec(min(ctx.prec, bits(4 * digits + 120))):
            grams = [x * (old.unit / new.unit) for x, old, new in zip(face.grams(digits + 20), program.blocks, blocks)]
            rounded = {k: rounded_gram(field, grams[k], span, digits) for k, span in enumerate(ranges) if span.leads}
            constants = [*fixed]
            for k, block in rounded.items():
                places = itertools.product(range(len(block.scales)), repeat=2)
                gram = _in_whole_basis(ranges[k], {(a, b): block.entry(a, b) for a, b in places})
                for row, value in _applied(field, blocks[k], gram).items():
                    constants[row] = constants[row] + value
            matrix = arb_mat([[field.value(equations[row].get(j, ZERO)) for j in unknowns] for row in independent])
            right = column(-field.value(constants[row]) for row in independent)
            trial = dict(zip(entries, matrix.solve(right, algorithm="approx").entries()[len(free) :]))
            if all(x > LEAST_DIAGONAL for k, block in rounded.items() for x in diagonal_left(block, k, trial)):
                break
    else:
        raise NotFound("the sums of squares could not be rounded")

    answers, _ = solved(field, [{**equations[row], CONSTANT: constants[row]} for row in independent], entries, free)
    values = {unknown: answer.get(CONSTANT, ZERO) for unknown, answer in answers.items()}
    u = [known[i] if i in known else values[i] for i in range(len(program.free_columns))]
    members = range(len(plan.requirements[0].slopes))
    z = tuple(u[program.z_columns[j]] if j in program.z_columns else ZERO for j in members)
    squares = []
    for k, block in rounded.items():
        correction = {(a, b): values[k, a, b] for owner, a, b in entries if owner == k}
        squares.append((blocks[k].goal, exact_block(data, plan, blocks[k], ranges[k], block, correction)))
    multiples = [lifted(x, over_field(plan.task.goals[m.goal].offset)) for m, x in zip(program.multiples, u[1:])]
    slacks = []
    for i, requirement in enumerate(plan.requirements):
        context = over_field(requirement.offset)
        pairs = zip((error, *z), (requirement.scale, *requirement.slopes))
        terms = (lifted(x, context) * data.polynomial(v) for x, v in pairs)
        slacks.append(sum(terms, offsets[i] if offsets else data.polynomial(requirement.offset)))
    return z, plan.inequalities(slacks, goal_sums(plan, program, squares, multiples))
