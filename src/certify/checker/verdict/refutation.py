"""Proofs that an approximant p breaks a condition, or has a larger error than another one."""

from flint import ctx, fmpq

from certify.checker.theorem import Theorem
from certify.problem.balls import midpoint
from certify.problem.constants import Undefined, ball_of, sign, value_at
from certify.problem.expression import Call, Constants, Expression, divide, expanded, flattened, multiply, subtract
from certify.problem.requirements import Requirement
from certify.problem.statement import Piece, Point, Problem, on_piece


def contains(piece: Piece, point: Constants) -> bool:
    """Decide whether the point lies in the piece."""
    is_inside = all(sign(value_at(expanded(g), point)) >= 0 for g in piece.inequalities)
    return is_inside and not any(sign(value_at(expanded(h), point)) for h in piece.equations)


def error_on(problem: Problem, p: Expression, index: int) -> Expression:
    """Return w (f - p) on one piece of the domain."""
    f, weight = on_piece(problem.f, index), problem.weight
    if isinstance(weight, str):
        return divide(subtract(f, p), f)
    return subtract(f, p) if weight is None else multiply(on_piece(weight, index), subtract(f, p))


def excess(theorem: Theorem, p: Expression, point: Constants) -> fmpq | None:
    """Return a positive number only if, at this point of the domain, |error| exceeds the upper bound by that much."""
    problem, context = theorem.problem, p.context()
    if theorem.upper is None or problem.norm is not None:
        return None
    for index, piece in enumerate(problem.domain):
        try:
            error = value_at(expanded(error_on(problem, p, index)), point) if contains(piece, point) else None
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
    if requirement.role == "error" or not contains(requirement.piece, point):
        return False
    try:
        found = sign(value_at(requirement.form(coefficients), point))
    except Undefined:
        return False
    return found != 0 if requirement.relation == "=" else found < 0


def error_problem(problem: Problem, p: Expression) -> Problem:
    """Return the problem whose E is the error of p: that of approximating w (f - p) by 0."""
    pieces = range(len(problem.domain))
    errors = tuple(flattened(error_on(problem, p, i)) for i in (pieces if problem.is_in_pieces else [0]))
    f = errors if problem.is_in_pieces else errors[0]
    return Problem(problem.variables, f, -1, problem.domain, norm=problem.norm)


def gap(theorem: Theorem, p: Expression, of_p: Theorem) -> fmpq | None:
    """Return a positive number only if `of_p`, on `error_problem`, shows p to exceed the upper bound by that much."""
    if of_p.lower is None or theorem.upper is None or of_p.lower <= theorem.upper:
        return None
    return of_p.lower - theorem.upper if of_p.problem == error_problem(theorem.problem, p) else None
