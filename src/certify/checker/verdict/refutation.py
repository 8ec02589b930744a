"""Proofs that an approximant p breaks a condition, or has a larger error than another one."""

from dataclasses import replace

from flint import ctx, fmpq

from certify.checker.theorem import Theorem
from certify.problem.balls import midpoint
from certify.problem.constants import Undefined, ball_of, sign, value_at
from certify.problem.expression import Call, Constants, Expression, add, expanded, flattened, rational_value, subtract
from certify.problem.requirements import Requirement, requirements
from certify.problem.space import Member
from certify.problem.statement import LinearForm, Piece, Point, Problem, on_piece


def contains(piece: Piece, point: Constants) -> bool:
    """Decide whether the point lies in the piece."""
    is_inside = all(sign(value_at(expanded(g), point)) >= 0 for g in piece.inequalities)
    return is_inside and not any(sign(value_at(expanded(h), point)) for h in piece.equations)


def is_point_of(requirement: Requirement, point: Constants) -> bool:
    """Decide whether the requirement is asked at the point. For a table, that starts with one of its rows."""
    rows, numbers = requirement.rows, tuple(map(rational_value, point))
    is_row = rows is None or (bool(rows) and numbers[: len(rows[0])] in rows)
    return is_row and contains(requirement.piece, point)


def errors_of(problem: Problem, p: Expression) -> list[Requirement]:
    """Return the error's requirements in the space that p spans, so that p has the coefficient 1."""
    alone = replace(problem, conditions=(), nodes=(), knots=(), cell_degrees=())
    return requirements(alone, [Member(expanded(p), start=())])


def excess(theorem: Theorem, p: Expression, point: Constants) -> fmpq | None:
    """Return a positive number only if, at this point of the domain, |error| exceeds the upper bound by that much."""
    if theorem.upper is None or theorem.problem.norm is not None:
        return None
    for each in errors_of(theorem.problem, p):
        context = each.offset.context()
        try:
            error = value_at(each.form([context.constant(1)]), point) if is_point_of(each, point) else None
        except Undefined:
            continue
        if error is not None:
            difference = subtract(Call("abs", (error,), context), context.constant(theorem.upper))
            if sign(difference) > 0:
                return _positive_below(difference)
    return None


def _positive_below(number: Expression) -> fmpq:
    precision = 64
    while True:
        with ctx.workprec(precision := 2 * precision):
            if (ball := ball_of(number)) > 0 and ball.rel_accuracy_bits() > 10:
                return midpoint(ball.lower())


def missed_node(problem: Problem, p: Expression) -> Point | None:
    """Return a node at which p differs from f, if there is one."""
    for node in problem.nodes:
        difference = expanded(subtract(on_piece(problem.f, 0), p))
        if sign(value_at(difference, [p.context().constant(x) for x in node])):
            return node
    return None


def breaks(requirement: Requirement, coefficients: Constants, point: Constants) -> bool:
    """Return True only if the member with these coefficients fails a condition's requirement at the point."""
    if requirement.role == "error" or not is_point_of(requirement, point):
        return False
    try:
        found = sign(value_at(requirement.form(coefficients), point))
    except Undefined:
        return False
    return found != 0 if requirement.relation == "=" else found < 0


def error_problem(problem: Problem, p: Expression) -> Problem | None:
    """Return the problem whose E is the error of p, and whose only approximant is 0.

    A table has none, and needs none: `excess` can try each of its rows.
    """
    if problem.data:
        return None
    derived = errors_of(problem, p)
    if problem.errors:
        of_p = {each.component: each.slopes[0] for each in derived}  # It is the same on every piece.
        forms = (
            LinearForm(tuple(term for term in form.terms if term.of == "f"), flattened(add(form.rest, of_p[k])))
            for k, form in enumerate(problem.errors)
        )
        return Problem(problem.variables, problem.f, -1, problem.domain, norm=problem.norm, errors=tuple(forms))
    errors = tuple(flattened(each.form([p.context().constant(1)])) for each in derived)
    return Problem(
        problem.variables, errors if problem.is_in_pieces else errors[0], -1, problem.domain, norm=problem.norm
    )


def gap(theorem: Theorem, p: Expression, of_p: Theorem) -> fmpq | None:
    """Return a positive number only if `of_p`, on `error_problem`, shows p to exceed the upper bound by that much."""
    if of_p.lower is None or theorem.upper is None or of_p.lower <= theorem.upper:
        return None
    return of_p.lower - theorem.upper if of_p.problem == error_problem(theorem.problem, p) else None
