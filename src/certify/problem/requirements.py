"""A problem as requirements on the coefficients z of p, in the order and the words of docs/format-2.md."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import Literal

from flint import fmpq_mpoly

from certify.errors import Rejected
from certify.problem.budget import spend, within
from certify.problem.constants import Undefined, compare, series_at, value_at
from certify.problem.derivatives import derivative_of_orders
from certify.problem.expression import Expression, add, divide, expanded, in_ring, multiply, rational_value, subtract
from certify.problem.intervals import segments
from certify.problem.space import CellIndex, Member, cell_at, cell_piece, cells, knots_of, members
from certify.problem.statement import Condition, Derivative, Piece, Problem, on_piece, ring

MAX_REQUIREMENTS = 5000

Relation = Literal[">=", "="]
Slopes = tuple[Expression, ...]
Pieces = Sequence[Piece]


@dataclass(frozen=True)
class Requirement:
    """The form g = factor * (offset + z1 slopes[0] + ...) / divisor has |g| <= c, g >= 0 or g = 0 on the piece.

    The factor is the error's weight, and the divisor is f if the error is relative. All expressions are expanded, and
    belong to the ring of the variables, or to the problem's if there are none. The index is that of the domain's piece,
    the node or the condition. A requirement on the jump of a spline's derivative has the knot where it jumps.
    """

    role: Literal["error", "node", "condition"]
    index: int
    relation: Literal["bounded", ">=", "="]
    variables: tuple[str, ...]
    piece: Piece[Expression]
    offset: Expression
    slopes: Slopes
    factor: Expression | None = None
    divisor: Expression | None = None
    knot: tuple[Expression, ...] = ()

    def weighted(self, u: Expression) -> Expression:
        """Return factor * u / divisor."""
        u = u if self.factor is None else multiply(self.factor, u)
        return u if self.divisor is None else divide(u, self.divisor)

    def row(self) -> list[Expression]:
        """Return a0, a1, ..., am, such that g = a0 + z1 a1 + ... + zm am."""
        return [self.weighted(u) for u in (self.offset, *self.slopes)]

    def form(self, coefficients: Sequence[Expression]) -> Expression:
        """Return g for these expanded constants, without the members whose coefficient is written as 0."""
        context = self.offset.context()
        moved = (z if z.context() is context else in_ring(z, context) for z in coefficients)
        terms = (multiply(z, a) for z, a in zip(moved, self.slopes) if rational_value(z) != 0)
        return self.weighted(add(self.offset, *terms))

    def goals(self, coefficients: Sequence[Expression], c: Expression) -> list[Expression]:
        """Return what must be defined and >= 0 on the piece, for z to meet the requirement with the bound c.

        The members that g leaves out must be defined all the same. Their goal is 1 + 0 * their sum / divisor.
        """
        g, context = self.form(coefficients), self.offset.context()
        c = in_ring(c, context)
        goals = {"bounded": [subtract(c, g), add(c, g)], ">=": [g], "=": [g, -g]}[self.relation]
        unused = (a for z, a in zip(coefficients, self.slopes) if rational_value(z) == 0)
        if left_out := [a for a in unused if not isinstance(a, fmpq_mpoly)]:
            zero = multiply(context.constant(0), add(*left_out))
            goals.append(add(context.constant(1), zero if self.divisor is None else divide(zero, self.divisor)))
        return goals


def requirements(problem: Problem, basis: Sequence[Member] | None = None) -> list[Requirement]:
    """Return the requirements, or raise Rejected if a condition has no meaning in the space or at its point.

    A prover may give the basis, if it has listed one that is past the checker's limit.
    """
    found = []
    for requirement in _Requirements(problem, members(problem) if basis is None else basis).all():
        found.append(requirement)
        spend(5000 * len(requirement.slopes))
        within(len(found), MAX_REQUIREMENTS, "requirements")
    return found


def _derivative_at(u: Expression, orders: Sequence[int], point: Sequence[Expression]) -> Expression:
    """Return a derivative at a point. In one variable it comes from the series if u is analytic, which is shorter."""
    if len(point) == 1 and (k := orders[0]) > 0 and not isinstance(u, fmpq_mpoly):
        with suppress(Undefined):
            return multiply(u.context().constant(math.factorial(k)), series_at(u, point[0], k + 1)[k])
    return value_at(derivative_of_orders(u, orders), point)


class _Requirements:
    """Lists the requirements of one problem: of the error, of the nodes, and of the conditions."""

    def __init__(self, problem: Problem, basis: Sequence[Member]) -> None:
        self.problem, self.ring = problem, ring(problem.variables)
        self.members, self.cells, self.knots = basis, cells(problem), knots_of(problem)

    def all(self) -> Iterator[Requirement]:
        problem, one = self.problem, self.ring.constant(1)
        for index, piece in enumerate(problem.domain):
            yield from (self._error(index, piece, cell) for cell in self.cells)
        for index, node in enumerate(problem.nodes):
            orders, at = (0,) * len(node), tuple(map(self.ring.constant, node))
            difference = (Derivative(one, "p", orders, at), Derivative(-one, "f", orders, at))
            yield Requirement("node", index, "=", (), Piece(), *self._form(Condition(difference, 0 * one, "=")))
        for index, condition in enumerate(problem.conditions):
            yield from self._condition(index, condition)

    def _on_cell(self, piece: Piece, cell: CellIndex) -> Piece[Expression]:
        sides = cell_piece(self.problem, cell).inequalities
        return Piece((*map(expanded, piece.inequalities), *sides), tuple(map(expanded, piece.equations)))

    def _error(self, index: int, piece: Piece, cell: CellIndex) -> Requirement:
        problem, weight = self.problem, self.problem.weight
        f, slopes = expanded(on_piece(problem.f, index)), tuple(-member.on(cell) for member in self.members)
        factor = None if weight is None or isinstance(weight, str) else expanded(on_piece(weight, index))
        divisor = f if isinstance(weight, str) else None
        on_cell = self._on_cell(piece, cell)
        return Requirement("error", index, "bounded", problem.variables, on_cell, f, slopes, factor, divisor)

    def _condition(self, index: int, condition: Condition) -> Iterator[Requirement]:
        pieces = self.problem.domain if condition.on is None else condition.on
        if condition.relation in ("convex", "concave"):
            yield from self._curvature(index, 1 if condition.relation == "convex" else -1, pieces)
            return
        relation: Relation = "=" if condition.relation == "=" else ">="
        if condition.is_pointwise:
            yield Requirement("condition", index, relation, (), Piece(), *self._form(condition))
        elif any(term.at is None and self._rough_axes(term) for term in condition.terms):
            yield from self._rough(index, relation, condition, pieces)
        else:
            for (number, piece), cell in product(enumerate(pieces), self.cells):
                form, on_cell = self._form(condition, number, cell), self._on_cell(piece, cell)
                yield Requirement("condition", index, relation, self.problem.variables, on_cell, *form)

    def _rough_axes(self, term: Derivative) -> list[int]:
        """Return the variables across whose knots the term's derivative need not be continuous."""
        return [i for i, k in enumerate(term.orders) if term.of == "p" and self.knots[i] and k > self.problem.smooth]

    def _form(self, condition: Condition, piece: int = 0, cell: CellIndex = ()) -> tuple[Expression, Slopes]:
        """Return the offset and the slopes of a condition, on a piece of its set and a cell."""
        offset, slopes = expanded(condition.rest), [list[Expression]([self.ring.constant(0)]) for _ in self.members]
        for term in condition.terms:
            if term.of == "f":
                offset = add(offset, self._term(term, expanded(on_piece(self.problem.f, piece))))
                continue
            term_cell = cell
            if term.at is not None:
                point = tuple(map(expanded, term.at))
                if any(compare(point[i], knot) == 0 for i in self._rough_axes(term) for knot in self.knots[i]):
                    raise Rejected("a condition takes a derivative at a knot, where the splines do not have it")
                term_cell = cell_at(self.problem, point)
            if not self.members:  # p is 0, and its factor must be defined all the same.
                offset = add(offset, self._term(term, self.ring.constant(0)))
            for parts, member in zip(slopes, self.members):
                parts.append(self._term(term, member.on(term_cell)))
        return offset, tuple(add(*parts) for parts in slopes)

    def _term(self, term: Derivative, u: Expression) -> Expression:
        if term.at is None:
            return multiply(expanded(term.factor), derivative_of_orders(u, term.orders))
        return multiply(expanded(term.factor), _derivative_at(u, term.orders, list(map(expanded, term.at))))

    def _curvature(self, index: int, sign: int, pieces: Pieces) -> Iterator[Requirement]:
        """Require sign * u' H u >= 0 for the Hessian H of p, where u is a vector of new variables with |u| = 1."""
        if any(self.knots) and self.problem.smooth < 2:
            raise Rejected("in several variables, convex and concave need splines with smooth=2 or more")
        d = len(self.problem.variables)
        variables = (*self.problem.variables, *(f"_u{i + 1}" for i in range(d)))
        context = ring(variables)
        u, zero = context.gens()[d:], context.constant(0)

        def along(v: Expression) -> Expression:
            pairs = ((i, j, [(k == i) + (k == j) for k in range(d)]) for i in range(d) for j in range(d))
            terms = (multiply(sign * u[i] * u[j], in_ring(derivative_of_orders(v, k), context)) for i, j, k in pairs)
            return add(*terms)

        for piece, cell in product(pieces, self.cells):
            on_cell = self._on_cell(piece, cell)
            inequalities = tuple(in_ring(g, context) for g in on_cell.inequalities)
            equations = (*(in_ring(h, context) for h in on_cell.equations), sum((t * t for t in u), zero - 1))
            slopes = tuple(along(member.on(cell)) for member in self.members)
            yield Requirement("condition", index, ">=", variables, Piece(inequalities, equations), zero, slopes)

    def _rough(self, index: int, relation: Relation, condition: Condition, pieces: Pieces) -> Iterator[Requirement]:
        """Yield the requirements of a condition on a derivative of a spline that need not be continuous.

        It must hold between the knots. The order smooth + 2 also counts at each knot, by the jump in the order below:
        so p'' >= 0 asks of a broken line that its slope rise there.
        """
        problem, smooth = self.problem, self.problem.smooth
        of_p = [term for term in condition.terms if term.at is None and term.of == "p"]
        if len(problem.variables) > 1 or any(term.orders[0] > smooth + 2 for term in of_p):
            raise Rejected(f"a condition takes more derivatives than splines with smooth={smooth} allow")
        if isinstance(problem.f, tuple) and any(term.of == "f" for term in condition.terms):
            raise Rejected("a condition on derivatives that may jump cannot use an f that is given in pieces")
        (x,), (knots,) = self.ring.gens(), self.knots
        highest = [term for term in of_p if term.orders[0] == smooth + 2]
        for a, b in segments(pieces):
            if compare(a, b) == 0 and any(compare(a, knot) == 0 for knot in knots):
                raise Rejected("a condition takes a derivative at a knot, where the splines do not have it")
            inner = [i for i, knot in enumerate(knots) if compare(a, knot) < 0 < compare(b, knot)]
            first, ends = sum(compare(knot, a) <= 0 for knot in knots), [a, *(knots[i] for i in inner), b]
            for k in range(len(ends) - 1):
                piece = Piece((subtract(x, ends[k]), subtract(ends[k + 1], x)))
                form = self._form(condition, 0, (first + k,))
                yield Requirement("condition", index, relation, problem.variables, piece, *form)
            for i in inner if highest else ():
                jumps = self._jumps(highest, i)
                yield Requirement("condition", index, relation, (), Piece(), 0 * x, jumps, knot=(knots[i],))

    def _jumps(self, terms: Sequence[Derivative], i: int) -> Slopes:
        """Return each member's jump at knot i, in the derivative below the terms', times their factors there."""
        knot, orders = self.knots[0][i], (self.problem.smooth + 1,)
        factor = add(*(value_at(expanded(term.factor), [knot]) for term in terms))
        steps = (subtract(member.on((i + 1,)), member.on((i,))) for member in self.members)
        return tuple(multiply(factor, value_at(derivative_of_orders(step, orders), [knot])) for step in steps)
