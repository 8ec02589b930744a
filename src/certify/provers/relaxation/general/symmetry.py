"""Signed permutations of the variables that preserve the whole problem. They are proposals, which only save work."""

import itertools
import random
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mat, fmpq_mpoly

from certify.algebra.equations import LinearEquation
from certify.cells.demands import as_set
from certify.problem.expression import rational_value
from certify.problem.space import CellIndex, cells, knots_of, members
from certify.problem.statement import Exponent, Piece, Problem, ring
from relax.linear import pivots
from relax.program.symmetry import Map, composed, generators, moved

# Up to so many roots on a leaf, a symmetry may permute them.
PERMUTED_ROOTS = 3

# A spline or a polynomial, by its coefficient for each cell and monomial.
Terms = dict[tuple[CellIndex, Exponent], fmpq]


@dataclass(frozen=True)
class LeafForm:
    """A leaf in rational polynomials: (row[0] + z . row[1:]) / scale on the piece. The first variables are x."""

    relation: str
    variables: int
    piece: Piece[fmpq_mpoly]
    row: tuple[fmpq_mpoly, ...]
    scale: fmpq_mpoly

    def at(self, z: Sequence[fmpq]) -> fmpq_mpoly:
        """Return the numerator for these coefficients."""
        return sum((c * a for c, a in zip(z, self.row[1:]) if c), self.row[0])


@dataclass(frozen=True)
class Image:
    """A point q of a leaf goes to map(q) in the leaf with this index, where the form has sign times its value."""

    leaf: int
    map: Map
    sign: int


@dataclass(frozen=True)
class LeafSymmetry:
    """The equations on z that make p symmetric, and where each leaf then goes."""

    equations: tuple[LinearEquation, ...]
    images: tuple[Image, ...]


def symmetries(problem: Problem, forms: Sequence[LeafForm]) -> list[LeafSymmetry]:
    """Return generators. Each keeps the space, and maps every leaf's piece and form to another's."""
    if not all(isinstance(member.expression, fmpq_mpoly) for member in members(problem)):
        return []
    finder, found = _Finder(problem, forms), dict[Map, LeafSymmetry]()

    def holds(g: Map) -> bool:
        if symmetry := finder.symmetry(g, 1) or finder.symmetry(g, -1):
            found[g] = symmetry
        return g in found

    return [found[g] for g in generators(len(problem.variables), holds)]


class _Finder:
    """Forms are compared at one random z, which they are linear in."""

    def __init__(self, problem: Problem, forms: Sequence[LeafForm]) -> None:
        self.forms, self.context, draw = forms, ring(problem.variables), random.Random(0)
        self.knots = [list(map(rational_value, own)) for own in knots_of(problem)]
        self.cells, self.members = cells(problem), members(problem)
        self.basis = self._composed_basis(tuple(range(1, len(problem.variables) + 1)))
        self.z = [fmpq(draw.getrandbits(40)) for _ in self.members]
        self.numerators = [form.at(self.z) for form in forms]
        self.by_piece: dict[tuple[str, frozenset[str]], list[int]] = defaultdict(list)
        for i, form in enumerate(forms):
            self.by_piece[form.relation, as_set(form.piece.constraints)].append(i)

    def symmetry(self, g: Map, sign: int) -> LeafSymmetry | None:
        """Return the symmetry p -> sign * p(g(x)), if it is one."""
        if not self._keeps_knots(g) or not all(any(self._same_pieces(form, g)) for form in self.forms):
            return None
        moved_basis = [{key: sign * c for key, c in terms.items()} for terms in self._composed_basis(g)]
        if (z := _coefficients(self.basis, moved_basis, self.z)) is None:
            return None
        images: dict[int, Image] = {}
        for i, form in enumerate(self.forms):
            signs = (1,) if form.relation == ">=" else (1, -1)
            matches = (
                (source, Image(i, h, s))
                for source, h in self._same_pieces(form, g)
                for s in signs
                if source not in images
                and composed(form.scale, h) == self.forms[source].scale
                and composed(self.numerators[i], h) == s * self.forms[source].at(z)
            )
            if (match := next(matches, None)) is None:
                return None
            images[match[0]] = match[1]
        return LeafSymmetry(tuple(self._equations(moved_basis)), tuple(images[i] for i in range(len(self.forms))))

    def _same_pieces(self, form: LeafForm, g: Map) -> Iterator[tuple[int, Map]]:
        """Yield each leaf that an extension of g maps onto the form's piece. A Hessian's direction moves too."""
        d, n = len(g), form.scale.context().nvars()
        own = tuple(j + shift * (1 if j > 0 else -1) for shift in range(0, form.variables, d) for j in g)
        roots = range(form.variables + 1, n + 1)
        for order in itertools.permutations(roots) if len(roots) <= PERMUTED_ROOTS else [tuple(roots)]:
            h = (*own, *order)
            image = as_set(composed(constraint, h) for constraint in form.piece.constraints)
            yield from ((i, h) for i in self.by_piece.get((form.relation, image), ()))

    def _keeps_knots(self, g: Map) -> bool:
        if any(knot is None for own in self.knots for knot in own):
            return False
        images = (self.knots[j - 1] if j > 0 else [-k for k in self.knots[-j - 1][::-1] if k is not None] for j in g)
        return list(images) == self.knots

    def _composed_basis(self, g: Map) -> list[Terms]:
        """Return each member at g(x)."""

        def image(cell: CellIndex) -> CellIndex:
            return tuple(cell[j - 1] if j > 0 else len(self.knots[-j - 1]) - cell[-j - 1] for j in g)

        pieces = ([(cell, member.on(image(cell))) for cell in self.cells] for member in self.members)
        return [
            {(cell, k): c for cell, v in each if isinstance(v, fmpq_mpoly) for k, c in composed(v, g).terms()}
            for each in pieces
        ]

    def _equations(self, moved_basis: Sequence[Terms]) -> Iterator[LinearEquation]:
        rows: dict[tuple[CellIndex, Exponent], dict[int, fmpq]] = defaultdict(lambda: defaultdict(fmpq))
        for side, basis in ((1, self.basis), (-1, moved_basis)):
            for j, terms in enumerate(basis):
                for key, c in terms.items():
                    rows[key][j] += side * c
        for row in rows.values():
            yield LinearEquation(self.context.constant(0), {j: self.context.constant(c) for j, c in row.items() if c})


def _coefficients(basis: Sequence[Terms], others: Sequence[Terms], z: Sequence[fmpq]) -> list[fmpq] | None:
    """Return the coefficients in the basis of z . others, if that lies in its span."""
    target: Terms = defaultdict(fmpq)
    for c, terms in zip(z, others):
        for key, value in terms.items():
            target[key] += c * value
    columns: list[Mapping[tuple[CellIndex, Exponent], fmpq]] = [*basis, target]
    keys = list(dict.fromkeys(key for terms in columns for key in terms))
    echelon, bound = pivots(fmpq_mat(len(keys), len(columns), [terms.get(key, 0) for key in keys for terms in columns]))
    if len(basis) in bound:
        return None
    solved = {j: echelon[i, len(basis)] for i, j in enumerate(bound)}
    return [solved.get(j, fmpq(0)) for j in range(len(basis))]


def path_to(
    representatives: Mapping[tuple[int, int], int], start: Image, group: Sequence[LeafSymmetry]
) -> Image | None:
    """Return an image of a leaf and a sign that is among the representatives, with the whole map that leads there."""
    found, seen = [start], {(start.leaf, start.sign)}
    for each in found:
        if (each.leaf, each.sign) in representatives:
            return each
        for image in (symmetry.images[each.leaf] for symmetry in group):
            if (key := (image.leaf, image.sign * each.sign)) not in seen:
                seen.add(key)
                found.append(Image(image.leaf, moved(each.map, image.map), key[1]))
    return None
