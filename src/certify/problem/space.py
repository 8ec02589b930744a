"""The basis of a problem's space. The knots of splines bound the *cells*, on which a member is one expression."""

import math
from dataclasses import dataclass
from itertools import product

from certify.problem.budget import within
from certify.problem.constants import compare
from certify.problem.expression import Expression, expanded, multiply, power, subtract
from certify.problem.statement import Piece, Problem, ring

MAX_MEMBERS = 5000

# For each variable, how many of its knots lie to the left of the cell.
CellIndex = tuple[int, ...]


@dataclass(frozen=True)
class Member:
    """A function of the basis. It is the expression on the cells whose indices are at least `start`, and else 0."""

    expression: Expression
    start: CellIndex

    def on(self, cell: CellIndex) -> Expression:
        """Return what the member is on a cell."""
        reached = all(i >= first for i, first in zip(cell, self.start))
        return self.expression if reached else self.expression.context().constant(0)


def knots_of(problem: Problem) -> list[list[Expression]]:
    """Return the knots of each variable, expanded."""
    return [list(map(expanded, knots)) for knots in problem.knots or [()] * len(problem.variables)]


def cells(problem: Problem) -> list[CellIndex]:
    """Return the cells, the last variable changing fastest. Without knots there is one."""
    within(math.prod(len(knots) + 1 for knots in problem.knots), MAX_MEMBERS, "cells")
    return list(product(*(range(len(knots) + 1) for knots in knots_of(problem))))


def cell_piece(problem: Problem, cell: CellIndex) -> Piece[Expression]:
    """Return the constraints of a cell."""
    sides: list[Expression] = []
    for x, knots, i in zip(ring(problem.variables).gens(), knots_of(problem), cell):
        sides += [subtract(x, a) for a in knots[:i][-1:]] + [subtract(b, x) for b in knots[i : i + 1]]
    return Piece(tuple(sides))


def cell_at(problem: Problem, point: tuple[Expression, ...]) -> CellIndex:
    """Return a cell that holds a point of expanded constants."""
    return tuple(sum(compare(knot, x) < 0 for knot in knots) for x, knots in zip(point, knots_of(problem)))


def members(problem: Problem) -> list[Member]:
    """Return the basis, in the order of a certificate's coefficients. Splines have the truncated powers.

    With a degree for each cell, these have the greatest degree, and the requirements hold p to the others.
    """
    d = len(problem.variables)
    if problem.basis is not None:
        within(len(problem.basis), MAX_MEMBERS, "members of the basis")
        return [Member(expanded(b), (0,) * d) for b in problem.basis]
    of_total_degree = math.comb(problem.degree + problem.least + d, d)
    count = math.prod(n + 1 for n in problem.degrees) if problem.degrees else of_total_degree
    within(count, 2 * MAX_MEMBERS, "monomials")
    if not problem.knots:
        return [Member(v, (0,) * d) for v in problem.directions()]
    variables, knots = ring(problem.variables).gens(), knots_of(problem)
    found, allowed = [], problem.allowed_exponents()
    for start in cells(problem):
        bases = [subtract(x, of_x[i - 1]) if i else x for x, of_x, i in zip(variables, knots, start)]
        for exponent in allowed:
            if all(k > problem.smooth_at(i - 1) for k, i in zip(exponent, start) if i):
                found.append(Member(multiply(*map(power, bases, exponent)), start))
        within(len(found), MAX_MEMBERS, "members of the basis")
    return found
