"""The equations of the upper proof have many solutions. Choose which unknowns to fix, and which to solve for."""

import itertools
import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from flint import fmpq, fmpz, nmod_mat, nmod_poly

from certify.algebra.fields import Number, NumberField
from certify.rounding.exact.field import NotFound
from certify.rounding.exact.gram import Entry, Range
from relax.linear import pivots
from relax.precise import log10
from relax.program.semidefinite import Program
from relax.solver.face import OptimalFace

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
    field: NumberField, program: Program, ranges: Sequence[Range], free: Sequence[int]
) -> tuple[list[Entry], list[int]]:
    """Return Gram entries that, with the free variables, can meet the equations, and as many independent rows.

    An entry comes early if few others have the same first equation. A triangular system has short solutions.
    """
    p, root = _residues(field, [x for span in ranges for entries in span.columns for x in entries.values()])
    entries, vectors = [], []
    for k, (block, span) in enumerate(zip(program.blocks, ranges)):
        basis = np.zeros((block.size, len(span.leads)), dtype=np.int64)
        for a, column in enumerate(span.columns):
            for i, x in column.items():
                basis[i, a] = int(nmod_poly(x.numer(), p)(root)) * pow(int(x.denom()), -1, p) % p
        operator = np.zeros((program.row_count, block.size**2), dtype=np.int64)
        operator[block.rows, block.columns] = block.values % p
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
    columns = [[int(x.p) * pow(int(x.q), -1, p) % p for x in program.free_columns[i]] for i in free]
    columns += [vectors[j].tolist() for j in order]
    _, chosen = pivots(nmod_mat(columns, p).transpose())
    _, rows = pivots(nmod_mat([columns[j] for j in chosen], p))
    return [entries[order[j - len(free)]] for j in chosen if j >= len(free)], rows
