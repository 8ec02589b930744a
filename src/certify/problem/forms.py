"""A linear form in p and f as a function of the coefficients z: an offset, and a slope for each member of the basis."""

import math
from collections.abc import Sequence
from contextlib import suppress

from flint import fmpq_mpoly

from certify.errors import Rejected
from certify.problem.constants import Undefined, compare, series_at, value_at
from certify.problem.derivatives import derivative_of_orders
from certify.problem.expression import Expression, add, expanded, multiply, rational_value, subtract
from certify.problem.space import CellIndex, Member, cell_at, knots_of
from certify.problem.statement import Derivative, LinearForm, Problem, on_piece, ring

AT_A_KNOT = "a value or a derivative is taken at a knot, where the splines do not have it"

Slopes = tuple[Expression, ...]


class Forms:
    """The forms of one problem, in a basis."""

    def __init__(self, problem: Problem, basis: Sequence[Member]) -> None:
        self.problem, self.ring, self.members, self.knots = problem, ring(problem.variables), basis, knots_of(problem)

    def on(self, form: LinearForm, piece: int = 0, cell: CellIndex = ()) -> tuple[Expression, Slopes]:
        """Return the offset and the slopes of a form, on a piece of its set and a cell."""
        zero, offset = self.ring.constant(0), expanded(form.rest)
        slopes: list[list[Expression]] = [[] for _ in self.members]
        for term in form.terms:
            if term.of == "f":
                offset = add(offset, self._term(term, expanded(on_piece(self.problem.f, piece))))
                continue
            term_cell = cell if term.at is None else self._cell_of(term.orders, tuple(map(expanded, term.at)))
            if not self.members:  # p is 0, and its factor must be defined all the same.
                offset = add(offset, self._term(term, zero))
            for parts, member in zip(slopes, self.members):
                parts.append(self._term(term, member.on(term_cell)))
        return offset, tuple(parts[0] if len(parts) == 1 else add(zero, *parts) for parts in slopes)

    def _cell_of(self, orders: Sequence[int], point: tuple[Expression, ...]) -> CellIndex:
        """Return a cell that gives this derivative of p at the point, or reject it if it may jump there."""
        for k, x, knots in zip(orders, point, self.knots):
            if any(k > self.problem.smooth_at(i) and compare(x, knot) == 0 for i, knot in enumerate(knots)):
                raise Rejected(AT_A_KNOT)
        return cell_at(self.problem, point)

    def _term(self, term: Derivative, u: Expression) -> Expression:
        if term.at is None:
            u = derivative_of_orders(u, term.orders)
        else:
            u = _derivative_at(u, term.orders, list(map(expanded, term.at)))
        return -u if rational_value(term.factor) == -1 else multiply(expanded(term.factor), u)

    def jumps(self, terms: Sequence[Derivative], i: int) -> Slopes:
        """Return each member's jump at knot i, in the derivative below the terms', times their factors there."""
        knot, orders = self.knots[0][i], (self.problem.smooth_at(i) + 1,)
        factor = add(*(value_at(expanded(term.factor), [knot]) for term in terms))
        steps = (subtract(member.on((i + 1,)), member.on((i,))) for member in self.members)
        return tuple(multiply(factor, value_at(derivative_of_orders(step, orders), [knot])) for step in steps)


def _derivative_at(u: Expression, orders: Sequence[int], point: Sequence[Expression]) -> Expression:
    """Return a derivative at a point. In one variable it comes from the series if u is analytic, which is shorter."""
    if len(point) == 1 and (k := orders[0]) > 0 and not isinstance(u, fmpq_mpoly):
        with suppress(Undefined):
            return multiply(u.context().constant(math.factorial(k)), series_at(u, point[0], k + 1)[k])
    return value_at(derivative_of_orders(u, orders), point)
