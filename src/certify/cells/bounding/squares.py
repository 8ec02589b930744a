"""A bound on a linear form, or the sign of a polynomial, as an exact sum of squares times facts.

It is rounded from a semidefinite program. The identity has no remainder, so the Gram matrices need room to be rounded
in. Where the constraints leave none, the bases are cut down to the face of the cone that holds all solutions.

An identity reads sum_j <A_j, X_j> + B z = 0, with one row for each monomial, X_j >= 0 and z free. The last X is a
single number, the weight of the form, and z[0] is the bound times that weight.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import count
from math import floor, lcm, log10, prod

import cvxpy as cp
import numpy as np
import scipy.sparse
from flint import fmpq, fmpq_mat, fmpq_mpoly

from certify.algebra.polynomials import combination
from certify.cells.bounding.facts import Fact, Term, constant, scaled, total
from certify.problem.statement import exponents
from relax.linear import independent_columns
from relax.precise import Floats
from relax.program.chart import Chart, unit_scaled
from relax.solver.backend import Unsolved, run

# Each A_j, with one column for each entry of X_j, row by row; and then B.
Identity = list[scipy.sparse.csc_array]

# A bound is raised by so much, in the frame's units, to make the Gram matrices definite. Each is tried in turn.
SLACKS = (0.005, 0.05, 1.0)
GRID = 1e-4  # Entries are rounded to this share of the least eigenvalue.
DEPENDENT = 1e-13  # A singular value of the rows is 0 if it is below this share of the largest.
# A least eigenvalue above minus this may be positive in a better scaled basis. So many rescalings are tried.
NEARLY, RESCALINGS = 1e-5, 2
AXIS_GRID = 2**12  # The axes of a Gram matrix are rounded to multiples of one over this.
FACE_DENOMINATOR = 600  # A face is known to about five digits, which tell apart fractions with denominators up to this.
NOISE = 3e-7  # With traces that sum to one, an eigenvalue below this is the solver's noise about zero.
TRACE_PRICE = 1e-6  # The price of large Gram matrices. It keeps the optimum attained at a constraint's multiple zero.
FLOOR = -100.0  # On an empty set every bound holds. Two opposite bounds this low contradict each other.


@dataclass(frozen=True)
class Grams:
    """A solution in doubles: the Gram matrices X_j and the free variables z."""

    grams: list[Floats]
    free: Floats

    @property
    def margin(self) -> float:
        """The least eigenvalue of any Gram matrix."""
        return min(float(np.linalg.eigvalsh(gram)[0]) for gram in self.grams)

    def towards(self, other: "Grams", share: float) -> "Grams":
        """Return the solution that lies this share of the way to the other."""
        grams = [mine + share * (theirs - mine) for mine, theirs in zip(self.grams, other.grams)]
        return Grams(grams, self.free + share * (other.free - self.free))

    def normalised(self) -> "Grams":
        """Return the multiple in which the form has weight one."""
        weight = self.grams[-1][0, 0]
        return Grams([gram / weight for gram in self.grams], self.free / weight)


def deepest(identity: Identity) -> Grams | None:
    """Return the solution of trace one with the greatest margin, or None if the solver fails."""
    margin = cp.Variable()
    grams = [gram + margin * np.eye(gram.shape[0]) for gram in _grams(identity)]
    free = cp.Variable(identity[-1].shape[1])
    return _solved(identity, grams, free, -margin, [sum(map(cp.trace, grams)) == 1])


def lowest(identity: Identity) -> Grams | None:
    """Return a solution of weight one whose bound is about the least, or None if the solver fails."""
    grams, free = _grams(identity), cp.Variable(identity[-1].shape[1])
    cost = free[0] + TRACE_PRICE * sum(map(cp.trace, grams))
    return _solved(identity, grams, free, cost, [grams[-1] == 1, free[0] >= FLOOR])


def _grams(identity: Identity) -> list[cp.Variable]:
    return [cp.Variable((round(block.shape[1] ** 0.5),) * 2, PSD=True) for block in identity[:-1]]


def _solved(
    identity: Identity, grams: list[cp.Expression], free: cp.Variable, cost: cp.Expression, more: list[cp.Constraint]
) -> Grams | None:
    rows = identity[-1] @ free + sum(block @ cp.vec(gram, order="C") for block, gram in zip(identity, grams))
    try:
        run(cp.Problem(cp.Minimize(cost), [rows == 0, *more]), "clarabel", {"max_threads": 1})
    except Unsolved:
        return None
    return Grams([gram.value for gram in grams], free.value)


def column_space(gram: Floats) -> list[list[fmpq]]:
    """Return rows that span the range of a Gram matrix. They are in echelon form, so rational if the range is."""
    values, vectors = np.linalg.eigh(gram)
    rows = vectors[:, values > NOISE].T
    rows = np.linalg.solve(rows[:, independent_columns(rows)], rows) if len(rows) else rows
    return [[fmpq(*Fraction(x).limit_denominator(FACE_DENOMINATOR).as_integer_ratio()) for x in row] for row in rows]


@dataclass(frozen=True)
class GramBlock:
    """multiplier * b' X b, for the basis b. The multiplier is the scale times the factors, in the frame's u."""

    factors: tuple[Fact, ...]
    scale: fmpq
    multiplier: fmpq_mpoly
    basis: list[fmpq_mpoly]

    @cached_property
    def columns(self) -> list[fmpq_mpoly]:
        """What each entry of the Gram matrix multiplies, row by row."""
        return [self.multiplier * p * q for p in self.basis for q in self.basis]


@dataclass(frozen=True)
class SquareSearch:
    """The search for identities of at most this degree. Each equation is given as the facts h >= 0 and -h >= 0."""

    frame: Chart
    degree: int
    equations: Sequence[tuple[Fact, Fact]]

    def block(self, factors: tuple[Fact, ...], power: int = 2) -> GramBlock:
        """Return the product with all monomials whose power-th power keeps it within the degree."""
        context = self.frame.local[0].context()
        product = self.frame.localised(prod((fact.polynomial for fact in factors), start=context.constant(1)))
        scale, room = 1 / max(map(abs, product.coeffs())), (self.degree - product.total_degree()) // power
        basis = [context.term(1, e) for n in range(room + 1) for e in exponents(context.nvars(), n)]
        return GramBlock(factors, scale, scale * product, basis)

    def ceiling(self, form: fmpq_mpoly, products: Sequence[tuple[Fact, ...]]) -> Fact | None:
        """Return a fact c (b - form) >= 0 with c > 0, from squares times these products, if one is found."""
        goal = self.frame.localised(form)
        return self._proved(goal - constant(goal), True, list(map(self.block, [(), *products])))

    def nonnegative(self, polynomial: fmpq_mpoly, blocks: Sequence[GramBlock]) -> Fact | None:
        """Return the fact that the polynomial is >= 0, from squares in these blocks, if they are found."""
        found = self._proved(-self.frame.localised(polynomial), False, blocks)
        return found and scaled(found, polynomial.leading_coefficient() / found.polynomial.leading_coefficient())

    def _proved(self, goal: fmpq_mpoly, with_bound: bool, blocks: Sequence[GramBlock]) -> Fact | None:
        """Return a fact c (b - goal) >= 0 with c > 0, for a goal in u. b is about the least, or without a bound 0."""
        one, blocks = goal**0, [each for each in blocks if each.basis]
        ideal = [self.block(pair[:1], 1) for pair in self.equations]
        free = [-one * int(with_bound), *(each.multiplier * monomial for each in ideal for monomial in each.basis)]
        target = GramBlock((), fmpq(1), unit_scaled(goal), [one])
        for turn in count():
            identity = _identity([*blocks, target], free, orthonormal=not with_bound)
            if (inner := deepest(identity)) is None or inner.grams[-1][0, 0] < NOISE:
                return None
            if inner.margin > NOISE:
                inner = inner.normalised()
                break
            if not with_bound and (turn == RESCALINGS or inner.margin < -NEARLY):
                return None
            blocks = _face(blocks, inner.grams) if with_bound else list(map(_rescaled, blocks, inner.grams))
        assert inner is not None
        best = (with_bound and lowest(identity)) or inner
        for slack in SLACKS:
            mixed = best.towards(inner, slack / max(slack, inner.free[0] - best.free[0]))
            entries = _rounded([*blocks, target], free, identity, mixed) if mixed.margin > 0 else None
            if entries and (fact := self._fact(blocks, ideal, entries)):
                return fact
        return None

    def _fact(self, blocks: list[GramBlock], ideal: list[GramBlock], entries: list[fmpq]) -> Fact | None:
        """Return the identity's sum, with squares from L D L', or None unless every Gram matrix is definite."""
        terms, stream = [], iter(entries)
        for block in blocks:
            n = len(block.basis)
            gram = fmpq_mat(n, n, [next(stream) for _ in range(n * n)])
            gram = (gram + gram.transpose()) / 2
            for k in range(n):
                if (pivot := gram[k, k]) <= 0:
                    return None
                row = fmpq_mat(1, n, [gram[k, j] / pivot for j in range(n)])
                root = self.frame.in_x(combination(row.entries(), block.basis))
                common = lcm(*(int(c.q) for c in root.coeffs()))  # Written once, it halves the length of the lemma.
                terms.append(Term(pivot * block.scale / common**2, block.factors, root * common))
                gram -= row.transpose() * row * pivot
        weight, _ = next(stream), next(stream)
        for block, (plus, minus) in zip(ideal, self.equations):
            # 4 h q = h (q + 1)^2 - h (q - 1)^2.
            q = self.frame.in_x(sum((next(stream) * monomial for monomial in block.basis), 0 * block.multiplier))
            terms += [Term(block.scale / 4, (plus,), q + 1), Term(block.scale / 4, (minus,), q - 1)]
        return total(terms) if weight > 0 else None


def _identity(blocks: list[GramBlock], free: list[fmpq_mpoly], orthonormal: bool) -> Identity:
    """Return the equations in doubles, one for each monomial, or else orthonormal combinations of those."""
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
        return [scipy.sparse.csc_array((left[:, kept] / sizes[kept]).T @ each) for each in matrices]
    return matrices


def _face(blocks: list[GramBlock], grams: list[Floats]) -> list[GramBlock]:
    """Return the blocks on bases of the Gram matrices' ranges. Zero rows are dropped first, as that step is exact."""
    bases = [[p for p, size in zip(b.basis, gram.diagonal()) if size > NOISE] for b, gram in zip(blocks, grams)]
    if bases == [block.basis for block in blocks]:
        bases = [[combination(row, basis) for row in column_space(gram)] for basis, gram in zip(bases, grams)]
    return [replace(block, basis=basis) for block, basis in zip(blocks, bases) if basis]


def _rescaled(block: GramBlock, gram: Floats) -> GramBlock:
    """Return the block on a basis in which this Gram matrix is about the identity, so that its margin shows."""
    sizes, axes = np.linalg.eigh(gram)
    scales = (fmpq(2) ** round(np.log2(max(size, NEARLY)) / 2) / AXIS_GRID for size in sizes)
    members = (sum(round(c * AXIS_GRID) * p for c, p in zip(axis, block.basis)) for axis in axes.T)
    return replace(block, basis=[scale * member for scale, member in zip(scales, members)])


def _rounded(blocks: list[GramBlock], free: list[fmpq_mpoly], identity: Identity, solution: Grams) -> list[fmpq] | None:
    """Return all entries as decimals, with a few of them corrected so that the identity holds exactly."""
    columns = [column for block in blocks for column in block.columns] + free
    step = fmpq(10) ** floor(log10(GRID * solution.margin))
    values = np.concatenate([*(gram.ravel() for gram in solution.grams), solution.free])
    entries = [round(value / float(step)) * step for value in values]
    residual = combination(entries, columns)
    chosen = independent_columns(scipy.sparse.hstack(identity).toarray())
    system = [*(columns[k] for k in chosen), residual]
    echelon, rank = fmpq_mat([[p[e] for p in system] for e in {e for p in system for e in p.monoms()}]).rref()
    for row in echelon.tolist()[:rank]:
        if (lead := row.index(fmpq(1))) == len(chosen):
            return None
        entries[chosen[lead]] -= row[-1]
    return entries
