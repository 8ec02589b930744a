"""A requirement of the problem written in rational polynomials, which is what all later reductions work on."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

from flint import fmpq, fmpq_mpoly

from certify.algebra.equations import LinearEquation
from certify.algebra.polynomials import total
from certify.problem.requirements import Requirement, requirements
from certify.problem.space import Member, members
from certify.problem.statement import Piece, Problem, ring


@dataclass(frozen=True)
class Form:
    """g = (row[0] + z . row[1:]) / scale must be bounded by c, be >= 0 or be 0 on the piece, as the relation says.

    The ring's first `variables` names are the requirement's, and each later one is a lifted root. If g must be 0,
    the equations on z ensure it. A row that is rounded, from irrational constants or smooth functions, is nearer to the
    true one than the margin. A piece that is rounded holds the true one.
    """

    relation: str
    variables: int
    piece: Piece[fmpq_mpoly]
    row: tuple[fmpq_mpoly, ...]
    scale: fmpq_mpoly
    equations: tuple[LinearEquation, ...] = ()
    margin: fmpq_mpoly | int = 0
    is_rounded: bool = False
    is_piece_rounded: bool = False

    def slope(self, z: Mapping[int, fmpq]) -> fmpq_mpoly:
        """Return z . row[1:], for the coefficients that are not 0."""
        return total([0 * self.scale, *(c * self.row[1 + j] for j, c in z.items() if c)])

    def at(self, z: Mapping[int, fmpq]) -> fmpq_mpoly:
        """Return the numerator of g for these coefficients."""
        return self.row[0] + self.slope(z)


def basis_of(problem: Problem) -> list[Member]:
    """Return `members`, but with no limit on a space of monomials: the proofs on orbits never list them."""
    if problem.basis is None and not problem.knots:
        return [Member(v, (0,) * len(problem.variables)) for v in problem.directions()]
    return members(problem)


def polynomial_forms(problem: Problem) -> list[Form]:
    """Return the forms of a problem that needs no lifting: its error on each piece, and then its nodes."""
    return [_error(each) if each.variables else _node(each) for each in requirements(problem, basis_of(problem))]


def _error(requirement: Requirement) -> Form:
    row, piece = cast(list[fmpq_mpoly], requirement.row()), cast(Piece[fmpq_mpoly], requirement.piece)
    return Form("bounded", len(requirement.variables), piece, tuple(row), row[0].context().constant(1))


def _node(requirement: Requirement) -> Form:
    number = ring(()).constant
    row = tuple(number(a.leading_coefficient()) for a in cast(list[fmpq_mpoly], requirement.row()))
    equation = LinearEquation(requirement.offset, dict(enumerate(requirement.slopes)))
    return Form("=", 0, Piece(), row, number(1), (equation,))
