"""The fewest inequalities that prove |P| <= c on the domain: one demand for each orbit of pieces and signs."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq_mpoly

from certify.cells.demands import Demand, Plan, as_set, plan
from certify.problem.statement import Piece, Problem, ring
from certify.provers.relaxation.classical.space import Invariance, SignedMap, SymmetricSpace, symmetric_space
from relax.program.chart import Chart
from relax.program.symmetry import composed, generators, orbit


@dataclass(frozen=True)
class Cover:
    """Demand k of the plan is c - signs[k] * P >= 0. `split` lists the variables whose signs cut the pieces."""

    problem: Problem
    symmetries: tuple[SignedMap, ...]
    space: SymmetricSpace
    split: tuple[str, ...]
    signs: tuple[int, ...]
    plan: Plan

    def sign(self, goal: int) -> int:
        """Return the sign of P at the peaks of one of the plan's goals."""
        return self.signs[self.plan.places[goal]]


def _folded(piece: Piece, variables: Sequence[fmpq_mpoly]) -> Piece | None:
    """Return the part of a polytope in the positive orthant of the variables, if that part is a simplex."""
    if piece.equations or not variables or any(g.total_degree() != 1 for g in piece.inequalities):
        return None
    # The polytope is symmetric, so a facet that rises along one of the variables is implied by its mirror image.
    facets = [g for g in piece.inequalities if all(g[x.monoms()[0]] <= 0 for x in variables)]
    folded = Piece((*variables, *facets))
    return folded if Chart.of_simplex(folded.inequalities) else None


def cover(problem: Problem, polynomial: fmpq_mpoly | None = None) -> Cover:
    """Return the cover for the problem, or for bounding one given P. Raise InputError for a bad domain."""
    context, d = ring(problem.variables), len(problem.variables)
    invariance = Invariance(problem, polynomial)
    symmetries = tuple((g, invariance.sign(g)) for g in generators(d, lambda g: invariance.sign(g) != 0))
    space = symmetric_space(problem, symmetries) if polynomial is None else SymmetricSpace(polynomial, (), ())

    pieces, split = problem.domain, tuple[int, ...]()
    if len(pieces) == 1 and d > 1:
        flips = tuple(i for i in range(d) if invariance.sign(tuple((j + 1) * (-1) ** (i == j) for j in range(d))))
        if folded := _folded(pieces[0], [context.gen(i) for i in flips]):
            pieces, split = (folded,), flips

    names = {str(g): g for piece in pieces for g in piece.constraints}

    def images(statement: tuple[frozenset[str], int]) -> Iterator[tuple[frozenset[str], int]]:
        for g, sign in symmetries:
            image = [composed(names[name], g) for name in statement[0]]
            names.update((str(h), h) for h in image)
            yield as_set(image), sign * statement[1]

    demands, signs, covered = [], [], set()
    for piece, sign in itertools.product(pieces, (1, -1)):
        if (as_set(piece.constraints), sign) not in covered:
            covered.update(orbit((as_set(piece.constraints), sign), images))
            slopes, unfolded = tuple(-sign * v for v in space.directions), problem.domain[0] if split else None
            demands.append(Demand(piece, -sign * space.origin, slopes, context.constant(1), unfolded))
            signs.append(sign)
    return Cover(problem, symmetries, space, tuple(problem.variables[i] for i in split), tuple(signs), plan(demands))
