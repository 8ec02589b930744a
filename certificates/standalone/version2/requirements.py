"""The requirements: the problem as inequalities and equations that are linear in the coefficients z of p."""

from __future__ import annotations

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
from standalone.version2.space import Cell, Spline, at_most, read_constant

Form = Callable[[Spline, bool], Expression]  # g = a0 + z1 a1 + ... + zm am for this p: with a0, or without


class Requirement(NamedTuple):
    relation: str  # "error" for |g| <= c, or ">=" or "="
    form: Form
    variables: Sequence[str] = ()
    piece: Sequence[Expression] = ()
    rows: Sequence[Any] | None = None  # of a table. They give the first variables, up to _f
    owner: tuple[int, int] = (0, 0)  # of an error: the number of its expression, and of its piece of the domain

    def without_set(self) -> Requirement:
        """Return the relation and the form alone, which can be a key."""
        return Requirement(self.relation, self.form)


class Term(NamedTuple):
    """The factor times a derivative of "p" or "f", with an order for each variable, perhaps at a fixed point."""

    factor: Expression
    of: str
    orders: list[int]
    at: list[Expression] | None


def requirements_of(problem: GeneralProblem) -> Iterator[Requirement]:
    """Yield them in the order of their numbers: 1. the error, 2. the nodes, 3. the conditions, 4. the degrees."""

    def difference(sign: int, at: list[Expression] | None) -> list[Term]:
        return [Term(Expression.of(s), of, [0] * len(problem.x), at) for s, of in ((sign, "f"), (-sign, "p"))]

    stated = records(problem.stated.get("error", []), "terms rest")
    for number, (terms, rest) in enumerate([read_form(problem, *e) for e in stated] or [(difference(1, None), NOUGHT)]):
        require(errors := at_most(errors_of(problem, number, terms, rest), 5000, "requirements"), "the domain is empty")
        yield from errors
    for point in problem.nodes:
        require_off_jumps(problem, point, [0] * len(point))
        yield Requirement("=", partial(linear_form, problem, difference(-1, point), NOUGHT, 0, ()))
    for listed, text, relation, on in records(problem.stated.get("subject", []), "terms rest relation on"):
        yield from read_condition(problem, *read_form(problem, listed, text), relation, on)
    for i, n in enumerate(problem.space.degrees):
        yield from (Requirement("=", partial(power_form, i, k)) for k in range(n + 1, problem.stated["degree"] + 1))


def errors_of(problem: GeneralProblem, number: int, terms: list[Term], rest: Expression) -> Iterator[Requirement]:
    """Yield the requirements of one expression. If it may jump on a line, an interval takes only its own sides."""
    space, names, roughness = problem.space, problem.variables, roughness_of(problem, terms)
    require(roughness <= 1, "the error takes the derivative of a jump")
    for i, piece in enumerate(problem.domain):
        form = partial(partial, error_form, problem, terms, rest, i)
        if problem.table:
            for cell, rows in zip(space.cells, problem.table.by_cell(space.knots, [piece])):
                yield Requirement("error", form(cell), [*names, "_f"], rows=rows)
            continue
        if roughness and len(names) == 1:
            parts = [part for a, b in intervals_of([piece], names[0]) for part in cells_between(problem, a, b)]
        else:
            parts = [(cell, piece + space.walls(cell)) for cell in space.cells]
        yield from (Requirement("error", form(cell), names, part, owner=(number, i)) for cell, part in parts)


def error_form(
    problem: GeneralProblem, terms: list[Term], rest: Expression, i: int, cell: Cell, p: Spline, with_a0: bool
) -> Expression:
    """Return the form times w, or over f, on the piece i and the cell."""
    e = linear_form(problem, terms, rest, i, cell, p, with_a0)
    return e / problem.f[i] if problem.weights is None else problem.weights[i] * e


def power_form(i: int, k: int, p: Spline, _with_a0: bool) -> Expression:
    """Return the coefficient of x^k on the cell i."""
    return p((i,)).coefficients.get(k, NOUGHT)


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
    left, right = (derivative(p((j,)), problem.x, [problem.space.smooth[0][i] + 1]) for j in (i, i + 1))
    return value_at(factor * (right - left), {problem.variables[0]: problem.space.knots[0][i]})


def require_off_jumps(problem: GeneralProblem, point: list[Expression], orders: list[int]) -> None:
    for x, row, smooth, n in zip(point, problem.space.knots, problem.space.smooth, orders):
        rough = [knot for knot, s in zip(row, smooth) if n > s]
        require(all(compare(x, knot) for knot in rough), "a value or a derivative does not exist at a knot")


def read_term(problem: GeneralProblem, factor: Any, of: Any, orders: Any, at: Any) -> Term:
    require(of in ("p", "f"), "a term is of neither p nor f")
    require(all(typed(n, int) >= 0 for n in entries(orders, len(problem.x))), "an order is negative")
    limit(sum(orders), 32, "on the order of a derivative")
    point = None if at is None else [*map(read_constant, entries(at, len(problem.x)))]
    if of == "p" and point:
        require_off_jumps(problem, point, orders)
    if of == "f":
        require(not (point and type(problem.stated["f"]) is list), "a term of f does not say which f")
        require(not (problem.table and (point or any(orders))), "a table gives f only at its rows")
    return Term(problem.read(factor), of, orders, point)


def read_form(problem: GeneralProblem, listed: Any, rest: Any) -> tuple[list[Term], Expression]:
    return [read_term(problem, *t) for t in records(listed, "factor of orders at")], problem.read(rest)


def roughness_of(problem: GeneralProblem, terms: list[Term]) -> int:
    return problem.space.roughness(t.orders for t in terms if t.of == "p" and not t.at)


def read_condition(
    problem: GeneralProblem, terms: list[Term], rest: Expression, relation: Any, on: Any
) -> Iterator[Requirement]:
    """Yield one requirement for a condition at points, or else one for each piece and cell, unless it is rough."""
    space, has_f, roughness = problem.space, any(t.of == "f" for t in terms), roughness_of(problem, terms)
    pieces, further, sphere = problem.domain if on is None else problem.read_set(on), [], []
    by_piece = has_f and type(problem.stated["f"]) is list
    require(not by_piece or on is None, "a term of f does not say which f")
    if relation in ("convex", "concave"):
        is_plain = not terms and rest.op == "number" and not rest.value
        require(is_plain and len(problem.x) > 1, "a Hessian has terms or a rest, or one variable")
        require(all(s >= 2 for row in space.smooth for s in row), "the splines are not smooth enough for a Hessian")
        further, sign = [f"_u{i}" for i in range(1, len(problem.x) + 1)], 1 if relation == "convex" else -1
        u = [node("variable", value=name) for name in further]
        for i, j in product(range(len(u)), repeat=2):
            terms.append(Term(u[i] * u[j] * sign, "p", [(k == i) + (k == j) for k in range(len(u))], None))
        sphere, relation = [h := Expression.dot(u, u) - 1, -h], ">="
    require(relation in (">=", "="), "a condition's relation is unknown")
    form, is_of_values = partial(partial, linear_form, problem, terms, rest), problem.stated.get("smooth") == -1
    if rest.constant and all(t.at and t.factor.constant for t in terms):
        require(on is None, "a condition at points has a set")
        yield Requirement(relation, form(0, ()))
    elif problem.table and (on is None or has_f):
        require(roughness <= 1, "a condition is too rough for a table")
        for cell, rows in zip(space.cells, problem.table.by_cell(space.knots, pieces)):
            yield Requirement(relation, form(0, cell), [*problem.variables, "_f", *further], sphere, rows)
    elif roughness > (is_of_values and len(problem.x) > 1):
        require(len(problem.x) == 1 and roughness <= 2 and not by_piece, "a condition is too rough")
        yield from rough_condition(problem, terms, rest, relation, pieces)
    else:
        for (i, piece), cell in product(enumerate(pieces), space.cells):
            part = piece + sphere + space.walls(cell)
            yield Requirement(relation, form(i if on is None else 0, cell), problem.variables + further, part)


def cells_between(problem: GeneralProblem, a: Expression, b: Expression) -> Iterator[tuple[Cell, Piece]]:
    """Yield each cell that has more than a point of [a, b], with that part. If a = b, yield each that holds it."""
    (x,), (knots,) = problem.x, problem.space.knots
    first, last = sorted((sum(compare(knot, a) <= 0 for knot in knots), sum(compare(knot, b) < 0 for knot in knots)))
    return (((i,), [x - a, b - x, *problem.space.walls((i,))]) for i in range(first, last + 1))


def rough_condition(
    problem: GeneralProblem, terms: list[Term], rest: Expression, relation: str, pieces: list[Piece]
) -> Iterator[Requirement]:
    """For each interval of the set, yield a requirement for each cell that it meets, and then for each knot inside."""
    names, (knots,), (smooth,) = problem.variables, problem.space.knots, problem.space.smooth
    for a, b in intervals_of(pieces, names[0]):
        require(
            a is not b or all(compare(a, knot) for knot in knots), "a value or a derivative does not exist at a knot"
        )
        parts = [*cells_between(problem, a, b)]
        for cell, piece in parts:
            yield Requirement(relation, partial(linear_form, problem, terms, rest, 0, cell), names, piece)
        for (i,), _ in parts[:-1]:
            if factors := [t.factor for t in terms if t.of == "p" and not t.at and t.orders == [smooth[i] + 2]]:
                yield Requirement(relation, partial(jump_form, problem, gather("+", factors), i))
