"""A bound on a linear form, or the sign of a polynomial, as an exact sum of squares times facts.

It is rounded from a semidefinite program. The identity has no remainder, so the Gram matrices need room to be rounded
in. Where the constraints leave none, the bases are cut down to the face of the cone that holds all solutions.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import count
from math import floor, lcm, log10, prod

import numpy as np
import scipy.sparse
from flint import fmpq, fmpq_mat, fmpq_mpoly

from certify.algebra.polynomials import combination
from certify.cells.bounding.facts import Fact, Term, scaled, total
from certify.cells.bounding.frame import AffineFrame
from certify.problem.statement import exponents
from relax.precise import Floats
from relax.solver import identities
from relax.solver.identities import NOISE

# What a bound gives away for room to round in, in the frame's units: each is tried in turn.
SLACKS = (0.005, 0.05, 1.0)
# Entries are rounded to this share of the least eigenvalue.
GRID = 1e-4
# A singular value of the rows is 0 if it is below this share of the largest.
DEPENDENT = 1e-13
# Where the face is known, a margin above minus this may be hidden by the scaling, which is changed up to so many times.
NEARLY, RESCALINGS = 1e-5, 2
# The axes of a Gram matrix are rounded to multiples of one over this.
AXIS_GRID = 2**12
# A face is known to about five digits, which tell apart fractions with denominators up to this.
FACE_DENOMINATOR = 600


@dataclass(frozen=True)
class GramBlock:
    """The product of the factors, times sums of squares over the basis. The multiplier is scale * product, in u."""

    factors: tuple[Fact, ...]
    scale: fmpq
    multiplier: fmpq_mpoly
    basis: list[fmpq_mpoly]

    @cached_property
    def columns(self) -> list[fmpq_mpoly]:
        """What each entry of the Gram matrix multiplies, row by row."""
        return [self.multiplier * p * q for p in self.basis for q in self.basis]


def ceiling(
    form: fmpq_mpoly,
    products: Sequence[tuple[Fact, ...]],
    equations: Sequence[tuple[Fact, Fact]],
    frame: AffineFrame,
    degree: int,
) -> Fact | None:
    """Return a fact c (b - form) >= 0 with c > 0, from terms of at most this degree, or None if none is found."""
    goal = frame.inward(form)
    blocks = [gram_block(factors, frame, degree) for factors in [(), *products]]
    return _identity_for(goal - goal[(0,) * len(frame.forms)], True, blocks, equations, frame, degree)


def nonnegative(
    polynomial: fmpq_mpoly,
    blocks: Sequence[GramBlock],
    equations: Sequence[tuple[Fact, Fact]],
    frame: AffineFrame,
    degree: int,
) -> Fact | None:
    """Return the fact that the polynomial is >= 0, from squares in these blocks, or None if none are found."""
    if (found := _identity_for(-frame.inward(polynomial), False, blocks, equations, frame, degree)) is None:
        return None
    return scaled(found, polynomial.leading_coefficient() / found.polynomial.leading_coefficient())


def _identity_for(
    goal: fmpq_mpoly,
    with_bound: bool,
    blocks: Sequence[GramBlock],
    equations: Sequence[tuple[Fact, Fact]],
    frame: AffineFrame,
    degree: int,
) -> Fact | None:
    """Return a fact c (b - goal) >= 0 with c > 0, for a goal in u. The b is about the least, or without a bound 0."""
    one, blocks = goal**0, [each for each in blocks if each.basis]
    ideal = [gram_block(pair[:1], frame, degree, 1) for pair in equations]
    free = [-one * int(with_bound), *(each.multiplier * monomial for each in ideal for monomial in each.basis)]
    target = GramBlock((), fmpq(1), goal / max(map(abs, goal.coeffs())), [one])
    for turn in count():
        identity = _identity([*blocks, target], free, orthonormal=not with_bound)
        if (inner := identities.deepest(identity)) is None or inner.grams[-1][0, 0] < NOISE:
            return None
        if inner.margin > NOISE:
            inner = inner.normalised()
            break
        if not with_bound and (turn == RESCALINGS or inner.margin < -NEARLY):
            return None
        blocks = _face(blocks, inner.grams) if with_bound else list(map(_rescaled, blocks, inner.grams))
    assert inner is not None
    best = (with_bound and identities.lowest(identity)) or inner
    for slack in SLACKS:
        mixed = best.towards(inner, slack / max(slack, inner.free[0] - best.free[0]))
        if mixed.margin <= 0:
            continue
        entries = _rounded([*blocks, target], free, identity, mixed)
        if entries is not None and (terms := _terms(blocks, ideal, equations, frame, entries)) is not None:
            return total(terms)
    return None


def gram_block(factors: tuple[Fact, ...], frame: AffineFrame, degree: int, power: int = 2) -> GramBlock:
    """Return the product with all monomials whose power-th power keeps it within the degree."""
    context = frame.forms[0].context()
    product = frame.inward(prod((fact.polynomial for fact in factors), start=context.constant(1)))
    scale, room = 1 / max(map(abs, product.coeffs())), (degree - product.total_degree()) // power
    basis = [context.term(1, e) for n in range(room + 1) for e in exponents(context.nvars(), n)]
    return GramBlock(factors, scale, scale * product, basis)


def _identity(blocks: list[GramBlock], free: list[fmpq_mpoly], orthonormal: bool) -> identities.Identity:
    groups = [*(block.columns for block in blocks), free]
    rows = {e: k for k, e in enumerate(sorted({e for group in groups for column in group for e in column.monoms()}))}

    def matrix(columns: list[fmpq_mpoly]) -> scipy.sparse.csc_array:
        entries = [(float(c), rows[e], k) for k, column in enumerate(columns) for e, c in column.terms()]
        data, i, j = zip(*entries or [(0.0, 0, 0)])
        return scipy.sparse.csc_array((data, (i, j)), shape=(len(rows), len(columns)))

    matrices = list(map(matrix, groups))
    if orthonormal:  # Bases that vanish at a point make some rows follow from others, and the solver fails on those.
        left, sizes, _ = np.linalg.svd(scipy.sparse.hstack(matrices).toarray(), full_matrices=False)
        kept = sizes > DEPENDENT * sizes[0]
        matrices = [scipy.sparse.csc_array((left[:, kept] / sizes[kept]).T @ each) for each in matrices]
    return identities.Identity(matrices[:-1], matrices[-1])


def _face(blocks: list[GramBlock], grams: list[Floats]) -> list[GramBlock]:
    """Return the blocks on smaller bases. Members that vanish go first, as that step is exact."""
    bases = [[p for p, size in zip(b.basis, gram.diagonal()) if size > NOISE] for b, gram in zip(blocks, grams)]
    if bases == [block.basis for block in blocks]:

        def simple(entry: float) -> fmpq:
            return fmpq(*Fraction(entry).limit_denominator(FACE_DENOMINATOR).as_integer_ratio())

        bases = [
            [combination(map(simple, row), basis) for row in identities.column_space(gram)]
            for basis, gram in zip(bases, grams)
        ]
    return [replace(block, basis=basis) for block, basis in zip(blocks, bases) if basis]


def _rescaled(block: GramBlock, gram: Floats) -> GramBlock:
    """Return the block on a basis in which this Gram matrix is about the identity, so that its margin shows."""
    sizes, axes = np.linalg.eigh(gram)
    scales = (fmpq(2) ** round(np.log2(max(size, NEARLY)) / 2) / AXIS_GRID for size in sizes)
    members = (sum(round(c * AXIS_GRID) * p for c, p in zip(axis, block.basis)) for axis in axes.T)
    return replace(block, basis=[scale * member for scale, member in zip(scales, members)])


def _rounded(
    blocks: list[GramBlock], free: list[fmpq_mpoly], identity: identities.Identity, solution: identities.Grams
) -> list[fmpq] | None:
    """Return all entries as decimals, with a few of them corrected so that the identity holds exactly."""
    columns = [column for block in blocks for column in block.columns] + free
    step = fmpq(10) ** floor(log10(GRID * solution.margin))
    values = np.concatenate([*(gram.ravel() for gram in solution.grams), solution.free])
    entries = [round(value / float(step)) * step for value in values]
    residual = combination(entries, columns)
    chosen = identities.pivots(scipy.sparse.hstack([*identity.blocks, identity.free]).toarray())
    system = [*(columns[k] for k in chosen), residual]
    echelon, rank = fmpq_mat([[p[e] for p in system] for e in {e for p in system for e in p.monoms()}]).rref()
    for row in echelon.tolist()[:rank]:
        if (lead := row.index(fmpq(1))) == len(chosen):
            return None
        entries[chosen[lead]] -= row[-1]
    return entries


def _terms(
    blocks: list[GramBlock],
    ideal: list[GramBlock],
    equations: Sequence[tuple[Fact, Fact]],
    frame: AffineFrame,
    entries: list[fmpq],
) -> list[Term] | None:
    """Return the identity's terms by symmetric elimination, or None unless every Gram matrix is positive definite."""
    terms, stream = [], iter(entries)
    for block in blocks:
        n = len(block.basis)
        gram = fmpq_mat(n, n, [next(stream) for _ in range(n * n)])
        gram = (gram + gram.transpose()) / 2
        for k in range(n):
            if (pivot := gram[k, k]) <= 0:
                return None
            row = fmpq_mat(1, n, [gram[k, j] / pivot for j in range(n)])
            root = frame.outward(combination(row.entries(), block.basis))
            common = lcm(*(int(c.q) for c in root.coeffs()))  # Written once, it halves the length of the lemma.
            terms.append(Term(pivot * block.scale / common**2, block.factors, root * common))
            gram -= row.transpose() * row * pivot
    weight, _ = next(stream), next(stream)
    for block, (plus, minus) in zip(ideal, equations):
        # 4 h q = h (q + 1)^2 - h (q - 1)^2.
        factor = frame.outward(sum((next(stream) * monomial for monomial in block.basis), 0 * block.multiplier))
        terms += [Term(block.scale / 4, (plus,), factor + 1), Term(block.scale / 4, (minus,), factor - 1)]
    return terms if weight > 0 else None
