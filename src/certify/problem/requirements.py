"""A problem as requirements on the coefficients z of p, in the order and the words of docs/format-2.md."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

from flint import fmpq_mpoly

from certify.errors import Rejected
from certify.problem.budget import spend, within
from certify.problem.constants import compare
from certify.problem.derivatives import derivative_of_orders
from certify.problem.expression import Expression, add, divide, expanded, in_ring, multiply, rational_value, subtract
from certify.problem.forms import AT_A_KNOT, Forms, Slopes
from certify.problem.intervals import segments
from certify.problem.space import CellIndex, Member, cell_piece, cells, knots_of, members
from certify.problem.statement import Condition, Derivative, LinearForm, Piece, Problem, on_piece, ring
from certify.problem.table import F, Rows, rows_by_cell, rows_in
from certify.problem.terms import terms_of

MAX_REQUIREMENTS = 5000

Role = Literal["error", "node", "condition", "degree"]
Relation = Literal["bounded", ">=", "="]
Pieces = Sequence[Piece]


class EmptyDomain(Rejected):
    """An expression of the objective has no requirement."""


@dataclass(frozen=True)
class Requirement:
    """The form g = factor * (offset + z1 slopes[0] + ...) / divisor has |g| <= c, g >= 0 or g = 0 on the piece.

    The factor is the error's weight, and the divisor is f if the error is relative. All expressions are expanded, and
    belong to the ring of the variables, or to the problem's if there are none. The index is that of the domain's piece,
    the node, the condition, or the cell whose degree is kept. `component` numbers the expressions of the objective.
    A requirement with variables has a `cell`, and one on the jump of a spline's derivative has the `knot` where it
    jumps. One with `rows` holds only where its first variables, the last of which is F, take the values of a row.
    """

    role: Role
    index: int
    relation: Relation
    variables: tuple[str, ...]
    piece: Piece[Expression]
    offset: Expression
    slopes: Slopes
    factor: Expression | None = None
    divisor: Expression | None = None
    knot: tuple[Expression, ...] = ()
    component: int = 0
    cell: CellIndex = ()
    rows: Rows | None = None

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
    """Return the requirements, or raise Rejected if a form has no meaning in the space or at its point.

    A prover may give the basis, if it has listed one that is past the checker's limit.
    """
    found = []
    for requirement in _Requirements(problem, members(problem) if basis is None else basis).all():
        found.append(requirement)
        spend(5000 * len(requirement.slopes))
        within(len(found), MAX_REQUIREMENTS, "requirements")
    if {each.component for each in found if each.role == "error"} != set(range(len(problem.objective))):
        raise EmptyDomain("the domain is empty")
    return found


class _Requirements:
    """Lists the requirements of one problem: of the error, the nodes, the conditions and the degrees of the cells."""

    def __init__(self, problem: Problem, basis: Sequence[Member]) -> None:
        self.problem, self.ring, self.forms = problem, ring(problem.variables), Forms(problem, basis)
        self.members, self.cells, self.knots = basis, cells(problem), knots_of(problem)

    def all(self) -> Iterator[Requirement]:
        problem, one = self.problem, self.ring.constant(1)
        for component, form in enumerate(problem.objective):
            yield from (self._weighted(replace(each, component=component)) for each in self._errors(form))
        for index, node in enumerate(problem.nodes):
            orders, at = (0,) * len(node), tuple(map(self.ring.constant, node))
            difference = LinearForm((Derivative(one, "p", orders, at), Derivative(-one, "f", orders, at)), 0 * one)
            yield Requirement("node", index, "=", (), Piece(), *self.forms.on(difference))
        for index, condition in enumerate(problem.conditions):
            yield from self._condition(index, condition)
        for index, degree in enumerate(problem.cell_degrees):
            coefficients = [terms_of(member.on((index,))) for member in self.members] if degree < problem.degree else []
            for k in range(degree + 1, problem.degree + 1):
                slopes = tuple(each.get((k,), 0 * one) for each in coefficients)
                yield Requirement("degree", index, "=", (), Piece(), 0 * one, slopes)

    def _on_cell(self, piece: Piece, cell: CellIndex) -> Piece[Expression]:
        sides = cell_piece(self.problem, cell).inequalities
        return Piece((*map(expanded, piece.inequalities), *sides), tuple(map(expanded, piece.equations)))

    def _errors(self, form: LinearForm) -> Iterator[Requirement]:
        """Where the error may jump in one variable, an interval takes a cell only if it has that side of the knot."""
        problem, roughness = self.problem, self.problem.roughness(form)
        if roughness > 1:
            raise Rejected("the error takes the derivative of a jump: at a knot, its order may be smooth + 1 at most")
        for index, piece in enumerate(problem.domain):
            if problem.data:
                yield from self._at_rows("error", index, "bounded", form, rows_in([piece], problem.data.rows))
                continue
            if roughness and len(problem.variables) == 1:
                parts = [part for a, b in segments([piece]) for part in self._between_knots(a, b)]
            else:
                parts = [(cell, self._on_cell(piece, cell)) for cell in self.cells]
            for cell, part in parts:
                yield self._on_set("error", index, "bounded", form, index, cell, part)

    def _on_set(
        self, role: Role, index: int, relation: Relation, form: LinearForm, piece: int, cell: CellIndex, part: Piece
    ) -> Requirement:
        return Requirement(
            role, index, relation, self.problem.variables, part, *self.forms.on(form, piece, cell), cell=cell
        )

    def _weighted(self, error: Requirement) -> Requirement:
        problem, weight, context = self.problem, self.problem.weight, error.offset.context()
        if isinstance(weight, str):
            return replace(error, divisor=context.gens()[-1] if problem.data else error.offset)
        if weight is None:
            return error
        factor = expanded(on_piece(weight, error.index))
        return replace(error, factor=in_ring(factor, context) if problem.data else factor)

    def _at_rows(
        self, role: Role, index: int, relation: Relation, form: LinearForm, rows: Rows
    ) -> Iterator[Requirement]:
        """Yield a requirement for each cell, on its rows. The problem's own f is 0, and F stands for it."""
        variables = (*self.problem.variables, F)
        context = ring(variables)
        of_f = [multiply(in_ring(expanded(t.factor), context), context.gens()[-1]) for t in form.terms if t.of == "f"]
        for cell, inside in zip(self.cells, rows_by_cell(rows, self.knots)):
            offset, slopes = self.forms.on(form, 0, cell)
            moved = add(in_ring(offset, context), *of_f), tuple(in_ring(u, context) for u in slopes)
            yield Requirement(role, index, relation, variables, Piece(), *moved, cell=cell, rows=inside)

    def _condition(self, index: int, condition: Condition) -> Iterator[Requirement]:
        problem, roughness = self.problem, self.problem.roughness(condition)
        pieces, rows = problem.domain if condition.on is None else condition.on, None
        if problem.data and (condition.on is None or condition.has("f")):
            rows = rows_in(pieces, problem.data.rows)
        if condition.relation in ("convex", "concave"):
            yield from self._curvature(index, 1 if condition.relation == "convex" else -1, pieces, rows)
            return
        relation: Relation = "=" if condition.relation == "=" else ">="
        is_of_values = roughness == 1 and problem.smooth == -1 and len(problem.variables) > 1
        if condition.is_pointwise:
            yield Requirement("condition", index, relation, (), Piece(), *self.forms.on(condition))
        elif rows is not None:
            if roughness > 1:
                raise Rejected("the rows of a table do not see the derivative of a jump: give the condition a set")
            yield from self._at_rows("condition", index, relation, condition, rows)
        elif roughness and not is_of_values:
            yield from self._rough(index, relation, condition, pieces)
        else:
            for (number, piece), cell in product(enumerate(pieces), self.cells):
                yield self._on_set("condition", index, relation, condition, number, cell, self._on_cell(piece, cell))

    def _curvature(self, index: int, sign: int, pieces: Pieces, rows: Rows | None) -> Iterator[Requirement]:
        """Require sign * u' H u >= 0 for the Hessian H of p, where u is a vector of new variables with |u| = 1."""
        if any(self.knots) and self.problem.smooth_at(0) < 2:
            raise Rejected("in several variables, convex and concave need splines with smooth=2 or more")
        d = len(self.problem.variables)
        variables = (*self.problem.variables, *[F] * (rows is not None), *(f"_u{i + 1}" for i in range(d)))
        context = ring(variables)
        u, zero = context.gens()[-d:], context.constant(0)

        def along(v: Expression) -> Expression:
            pairs = ((i, j, [(k == i) + (k == j) for k in range(d)]) for i in range(d) for j in range(d))
            terms = (multiply(sign * u[i] * u[j], in_ring(derivative_of_orders(v, k), context)) for i, j, k in pairs)
            return add(*terms)

        parts: list[tuple[CellIndex, Piece[Expression], Rows | None]]
        if rows is None:
            parts = [(cell, self._on_cell(piece, cell), None) for piece, cell in product(pieces, self.cells)]
        else:
            parts = [(cell, Piece(), inside) for cell, inside in zip(self.cells, rows_by_cell(rows, self.knots))]
        for cell, part, inside in parts:
            inequalities = tuple(in_ring(g, context) for g in part.inequalities)
            equations = (*(in_ring(h, context) for h in part.equations), sum((t * t for t in u), zero - 1))
            piece, slopes = Piece(inequalities, equations), tuple(along(member.on(cell)) for member in self.members)
            yield Requirement("condition", index, ">=", variables, piece, zero, slopes, cell=cell, rows=inside)

    def _between_knots(self, a: Expression, b: Expression) -> Iterator[tuple[CellIndex, Piece[Expression]]]:
        """Yield each cell that has more than a point of [a, b], with that part. If a = b, yield each that holds it."""
        (x,), (knots,) = self.ring.gens(), self.knots
        first, last = sum(compare(knot, a) <= 0 for knot in knots), sum(compare(knot, b) < 0 for knot in knots)
        for i in range(min(first, last), max(first, last) + 1):
            left, right = knots[i - 1] if first < i else a, knots[i] if i < last else b
            yield (i,), Piece((subtract(x, left), subtract(right, x)))

    def _rough(self, index: int, relation: Relation, condition: Condition, pieces: Pieces) -> Iterator[Requirement]:
        """Yield the requirements of a condition on a derivative of a spline that need not be continuous.

        It must hold between the knots. The order smooth + 2 also counts at each knot, by the jump in the order below:
        so p'' >= 0 asks of a broken line that its slope rise there.
        """
        problem, knots = self.problem, self.knots[0]
        if len(problem.variables) > 1 or problem.roughness(condition) > 2:
            smooth = min(map(problem.smooth_at, range(len(knots) or 1)))
            raise Rejected(f"a condition takes more derivatives than splines with smooth={smooth} allow")
        if isinstance(problem.f, tuple) and condition.has("f"):
            raise Rejected("a condition on derivatives that may jump cannot use an f that is given in pieces")
        of_p = [term for term in condition.terms if term.at is None and term.of == "p"]
        for a, b in segments(pieces):
            if compare(a, b) == 0 and any(compare(a, knot) == 0 for knot in knots):
                raise Rejected(AT_A_KNOT)
            for cell, part in self._between_knots(a, b):
                yield self._on_set("condition", index, relation, condition, 0, cell, part)
            for i, knot in enumerate(knots):
                highest = [term for term in of_p if term.orders[0] == problem.smooth_at(i) + 2]
                if highest and compare(a, knot) < 0 < compare(b, knot):
                    zero, jumps = self.ring.constant(0), self.forms.jumps(highest, i)
                    yield Requirement("condition", index, relation, (), Piece(), zero, jumps, knot=(knot,))
