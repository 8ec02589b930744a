"""The requirements: the problem as inequalities and equations that are linear in the coefficients z of p."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from standalone.all_versions.values import entries, records, typed
from standalone.expressions.derivatives import derivative
from standalone.expressions.nodes import NOUGHT, Expression, gather, node
from standalone.expressions.places import value_at
from standalone.rejection import limit, require
from standalone.version2.intervals import Piece, compare, intervals_of
from standalone.version2.problem import GeneralProblem
from standalone.version2.space import Cell, Spline, read_constant

Form = Callable[[Spline, bool], Expression]  # g = a0 + z1 a1 + ... + zm am for this p: with a0, or without


class Requirement(NamedTuple):
    relation: str  # "error" for |g| <= c, or ">=" or "="
    form: Form
    variables: Sequence[str] = ()
    piece: Sequence[Expression] = ()


class Term(NamedTuple):
    """The factor times a derivative of "p" or "f", with an order for each variable, perhaps at a fixed point."""

    factor: Expression
    of: str
    orders: list[int]
    at: list[Expression] | None


def requirements_of(problem: GeneralProblem) -> Iterator[Requirement]:
    """Yield them in the order of their numbers: 1. the error, 2. the nodes, 3. the conditions."""
    for (i, piece), cell in product(enumerate(problem.domain), problem.space.cells):
        form = partial(error_form, problem, i, cell)
        yield Requirement("error", form, problem.variables, piece + problem.space.walls(cell))
    for point in problem.nodes:
        terms = [Term(Expression.of(sign), of, [0] * len(point), point) for sign, of in ((1, "p"), (-1, "f"))]
        yield Requirement("=", partial(linear_form, problem, terms, NOUGHT, 0, ()))
    for condition in records(problem.stated.get("subject", []), "terms rest relation on"):
        yield from read_condition(problem, *condition)


def error_form(problem: GeneralProblem, i: int, cell: Cell, p: Spline, with_a0: bool) -> Expression:
    """Return w (f - p), or (f - p)/f, on the piece i and the cell."""
    difference = problem.f[i] - p(cell) if with_a0 else -p(cell)
    return difference / problem.f[i] if problem.weights is None else problem.weights[i] * difference


def linear_form(
    problem: GeneralProblem, terms: list[Term], rest: Expression, i: int, cell: Cell, p: Spline, with_a0: bool
) -> Expression:
    """Return the sum of the terms and the rest, on the piece i and the cell. The rest and the terms of f make a0."""
    parts = [rest] if with_a0 else []
    for factor, of, orders, at in (t for t in terms if with_a0 or t.of == "p"):
        e = derivative(problem.f[i] if of == "f" else p(problem.space.cell_of(at) if at else cell), problem.x, orders)
        parts.append(factor * (value_at(e, dict(zip(problem.variables, at))) if at else e))
    return gather("+", parts)


def jump_form(problem: GeneralProblem, factor: Expression, i: int, p: Spline, _with_a0: bool) -> Expression:
    """Return the factor times the jump, at the knot i, of the derivative of p of order smooth + 1."""
    left, right = (derivative(p((j,)), problem.x, [problem.space.smooth + 1]) for j in (i, i + 1))
    return value_at(factor * (right - left), {problem.variables[0]: problem.space.knots[0][i]})


def read_term(problem: GeneralProblem, factor: Any, of: Any, orders: Any, at: Any) -> Term:
    require(of in ("p", "f"), "a term is of neither p nor f")
    require(all(typed(n, int) >= 0 for n in entries(orders, len(problem.x))), "an order is negative")
    limit(sum(orders), 32, "on the order of a derivative")
    point = None if at is None else [*map(read_constant, entries(at, len(problem.x)))]
    for x, row, n in zip(point or (), problem.space.knots, orders):
        rough = of == "p" and n > problem.space.smooth
        require(not rough or all(compare(x, knot) for knot in row), "a derivative does not exist at a knot")
    return Term(problem.read(factor), of, orders, point)


def read_condition(problem: GeneralProblem, listed: Any, text: Any, relation: Any, on: Any) -> Iterator[Requirement]:
    """Yield one requirement for a condition at points, or else one for each piece and cell, unless it is rough."""
    space, variables = problem.space, problem.variables
    terms, rest = [read_term(problem, *t) for t in records(listed, "factor of orders at")], problem.read(text)
    pieces = problem.domain if on is None else problem.read_set(on)
    by_piece = [t for t in terms if t.of == "f" and type(problem.stated["f"]) is list]
    require(not by_piece or (on is None and not any(t.at for t in by_piece)), "a term of f does not say which f")
    orders = [n for t in terms if t.of == "p" and not t.at for n, row in zip(t.orders, space.knots) if row]
    if relation in ("convex", "concave"):
        is_plain = not terms and rest.op == "number" and not rest.value
        require(is_plain and len(problem.x) > 1, "a Hessian has terms or a rest, or one variable")
        require(space.smooth >= 2 or not any(space.knots), "the splines are not smooth enough for a Hessian")
        u = [node("variable", value=f"_u{i}") for i in range(1, len(variables) + 1)]
        variables, sign = variables + [each.value for each in u], 1 if relation == "convex" else -1
        for i, j in product(range(len(u)), repeat=2):
            terms.append(Term(u[i] * u[j] * sign, "p", [(k == i) + (k == j) for k in range(len(u))], None))
        sphere = Expression.dot(u, u) - 1
        pieces, relation = [[*piece, sphere, -sphere] for piece in pieces], ">="
    require(relation in (">=", "="), "a condition's relation is unknown")
    if rest.constant and all(t.at and t.factor.constant for t in terms):
        require(on is None, "a condition at points has a set")
        yield Requirement(relation, partial(linear_form, problem, terms, rest, 0, ()))
    elif max(orders, default=0) > space.smooth:
        require(len(problem.x) == 1 and max(orders) <= space.smooth + 2 and not by_piece, "a condition is too rough")
        yield from rough_condition(problem, terms, rest, relation, pieces)
    else:
        for (i, piece), cell in product(enumerate(pieces), space.cells):
            form = partial(linear_form, problem, terms, rest, i if on is None else 0, cell)
            yield Requirement(relation, form, variables, piece + space.walls(cell))


def rough_condition(
    problem: GeneralProblem, terms: list[Term], rest: Expression, relation: str, pieces: list[Piece]
) -> Iterator[Requirement]:
    """For each interval of the set, yield a requirement for each cell that it meets, and then for each knot inside."""
    (x,), (knots,) = problem.x, problem.space.knots
    factors = [t.factor for t in terms if t.of == "p" and not t.at and t.orders == [problem.space.smooth + 2]]
    for a, b in intervals_of(pieces, x.value):
        require(a is not b or all(compare(a, knot) for knot in knots), "a derivative does not exist at a knot")
        first, last = sum(compare(knot, a) <= 0 for knot in knots), sum(compare(knot, b) < 0 for knot in knots)
        for i in range(first, last + 1):
            piece = [x - a, b - x, *problem.space.walls((i,))]
            yield Requirement(relation, partial(linear_form, problem, terms, rest, 0, (i,)), problem.variables, piece)
        for i in range(first, last) if factors else ():
            yield Requirement(relation, partial(jump_form, problem, gather("+", factors), i))
