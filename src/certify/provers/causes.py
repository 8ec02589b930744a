"""Why an expression is undefined at a place. A part may have a pole or a jump that the whole lacks, as x*sign(x)."""

from collections.abc import Sequence

from flint import arb

from certify.problem.balls import Unclear, enclosing
from certify.problem.constants import Undefined, ball_of, series_at, sign, value_at
from certify.problem.expression import Call, Expression, calls_in, expanded
from certify.problem.statement import Problem

# The order of a zero is sought up to this one.
HIGHEST_ORDER = 8
# Where the abbreviations are defined whose formulas would hide the cause.
INTERVALS = {"asin": "in [-1, 1]", "acos": "in [-1, 1]", "acosh": ">= 1", "atanh": "strictly between -1 and 1"}


def cause_at(u: Expression, x: Expression) -> str | None:
    """Return "a pole" or "a jump" only if an expression in one variable has one at this constant."""
    for part in calls_in(u):
        try:
            value_at(part, [x])
        except Undefined:
            orders = [_order(argument, x) for argument in part.arguments]
            if not _shows_in(u, part, [ball_of(x)]):
                return None
            match part.name, orders:
                case "/", [int(top), int(bottom)] if top < bottom:
                    return "a pole"
                case "sign", [int(order)] if order % 2:
                    return "a jump"
            break
    return None


def outside_its_interval(problem: Problem, x: Expression) -> str | None:
    """Return what a function in f needs of its argument, if it is an abbreviation with no value at this constant."""
    functions = problem.f if isinstance(problem.f, tuple) else (problem.f,)
    for part in calls_in(functions[0]) if len(functions) == 1 else ():
        try:
            value_at(expanded(part), [x])
        except Undefined:
            return f"{part.name} needs an argument {INTERVALS[part.name]}" if part.name in INTERVALS else None
    return None


def cause_within(u: Expression, part: Call, box: Sequence[arb]) -> str | None:
    """Return the same for a box in which the denominator of a part, or the argument of `sign`, changes its sign."""
    balls = [_ball(argument, box) for argument in part.arguments]
    if any(ball is None for ball in balls) or not _shows_in(u, part, box):
        return None
    return "a jump" if part.name == "sign" else "a pole" if _is_nonzero(balls[0]) else None


def _shows_in(u: Expression, part: Call, box: Sequence[arb]) -> bool:
    """Return True only if u = a * part + b on the box, where a and b are continuous and a is nowhere 0."""
    if u is part or not isinstance(u, Call):
        return u is part
    balls = [_ball(argument, box) for argument in u.arguments]
    unclear = [i for i, ball in enumerate(balls) if ball is None]
    if len(unclear) != 1:
        return False
    is_linear = u.name == "*" or (u.name, unclear) == ("/", [0])
    is_kept = u.name == "+" or (is_linear and all(ball is None or _is_nonzero(ball) for ball in balls))
    return is_kept and _shows_in(u.arguments[unclear[0]], part, box)


def _ball(u: Expression, box: Sequence[arb]) -> arb | None:
    try:
        return enclosing(box)(u)
    except Unclear:
        return None


def _is_nonzero(ball: arb | None) -> bool:
    return ball is not None and not ball.contains(0)


def _order(u: Expression, x: Expression) -> int | None:
    """Return the order of the zero at x, if u is analytic there and that is found."""
    try:
        return next((k for k in range(HIGHEST_ORDER + 1) if sign(series_at(u, x, k + 1)[k])), None)
    except Undefined:
        return None
