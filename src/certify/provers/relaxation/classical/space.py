"""The symmetries of a problem, and the part of its affine space of P = f - p that has them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mat, fmpq_mpoly

from certify.cells.demands import as_set
from certify.problem.statement import Problem, exponents, ring
from relax.linear import pivots
from relax.program.symmetry import Map, composed, monomial_image, moved, orbit_sums

# A map of the variables, and the sign by which it multiplies P.
SignedMap = tuple[Map, int]


def leading_part(problem: Problem) -> fmpq_mpoly:
    """Return the terms of f that no approximant can touch. With `least` every P has other ones."""
    return ring(problem.variables).from_dict({e: c for e, c in problem.polynomial.terms() if sum(e) > problem.degree})


class Invariance:
    """Decides whether a map preserves the problem, or one given P on it."""

    def __init__(self, problem: Problem, polynomial: fmpq_mpoly | None = None) -> None:
        self.problem = problem
        self.polynomial = leading_part(problem) if polynomial is None and not problem.least else polynomial
        self.pieces = {as_set(piece.constraints) for piece in problem.domain}
        self.constraints = frozenset().union(*self.pieces)

    def sign(self, g: Map) -> int:
        """Return s such that P -> s * P(g(x)) preserves the problem, or 0."""
        problem = self.problem
        signs = {monomial_image(e, g)[1] for e in exponents(len(g), problem.degree + 1)} if problem.least else set()
        if self.polynomial is not None:
            image = composed(self.polynomial, g)
            signs.add(1 if image == self.polynomial else -1 if image == -self.polynomial else 0)
        sign = signs.pop() if len(signs) == 1 else 0
        if not sign or {moved(node, g) for node in problem.nodes} != set(problem.nodes):
            return 0
        if any(str(composed(h, g)) not in self.constraints for h in problem.domain[0].constraints[:4]):
            return 0  # Most maps fail here, before the whole domain is moved.
        images = {as_set(composed(h, g) for h in piece.constraints) for piece in problem.domain}
        return sign if images == self.pieces else 0


@dataclass(frozen=True)
class SymmetricSpace:
    """The symmetric P are origin + span(directions). The tests span the symmetric directions of the problem itself.

    They differ from the directions only in that they need not vanish at the nodes.
    """

    origin: fmpq_mpoly
    directions: tuple[fmpq_mpoly, ...]
    tests: tuple[fmpq_mpoly, ...]


def _constrained(
    origin: fmpq_mpoly, basis: Sequence[fmpq_mpoly], rows: list[list[fmpq]]
) -> tuple[fmpq_mpoly, list[fmpq_mpoly]]:
    """Return the part of origin + span(basis) whose coefficients solve the rows, which end in their right sides."""
    if not rows:
        return origin, list(basis)
    echelon, bound = pivots(fmpq_mat(rows))

    def combination(j: int) -> fmpq_mpoly:
        return sum((echelon[i, j] * basis[k] for i, k in enumerate(bound)), 0 * origin)

    return origin + combination(len(basis)), [v - combination(j) for j, v in enumerate(basis) if j not in bound]


def symmetric_space(problem: Problem, symmetries: Sequence[SignedMap]) -> SymmetricSpace:
    """Return the P that have the symmetries. By convexity one of them is optimal."""
    context, d = ring(problem.variables), len(problem.variables)

    def invariants(degrees: Iterable[int]) -> list[fmpq_mpoly]:
        return [context.from_dict(v) for v in orbit_sums((e for n in degrees for e in exponents(d, n)), symmetries)]

    origin, tests = leading_part(problem), invariants(range(problem.degree + 1))
    if problem.least:
        top = invariants([problem.degree + 1])
        origin, more = _constrained(0 * origin, top, [[sum(v.coeffs(), fmpq(0)) for v in (*top, origin)]])
        tests += more
    conditions = [[*(v(*node) for v in tests), -origin(*node)] for node in problem.nodes]
    origin, directions = _constrained(origin, tests, conditions)
    return SymmetricSpace(origin, tuple(directions), tuple(tests))
