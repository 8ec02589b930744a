"""Refuse a requirement that is undefined somewhere, with a message that names the function, the place and the cause."""

from collections.abc import Iterator
from typing import NoReturn

from certify.errors import InputError
from certify.problem.balls import Unclear, enclosing
from certify.problem.constants import Undefined, ball_of, sign, value_at
from certify.problem.expression import Call, Expression, calls_in
from certify.problem.requirements import Requirement
from certify.provers.causes import cause_at, cause_within
from certify.provers.exchange.points import place_text
from relax.precise import Stalled

FILLED_IN = ". Only one quotient of analytic functions, as in sin(x)/x, is filled in, even where there is a limit"
ADVICE = {
    "the logarithm of 0": FILLED_IN,
    "a division by 0": FILLED_IN,
    "the sign of 0": ". Write it by abs, or give an expression for each set",
}
RELATIVE_ADVICE = ". Where f is 0, every function of the space must be 0 too, to the same order"


def require_defined(requirement: Requirement, *points: Expression) -> None:
    """Raise InputError if a function of the requirement is undefined at one of the points."""
    for x in points:
        enclose = enclosing([ball_of(x)])
        for name, u in _named_functions(requirement):
            try:
                if isinstance(u, Call):
                    enclose(u)
            except Unclear:
                _require_value(name, u, x)


def _require_value(name: str, u: Expression, x: Expression) -> None:
    try:
        value_at(u, [x])
    except Undefined as error:
        cause = cause_at(u, x) or str(error)
        advice = RELATIVE_ADVICE if name == "the relative error" else ADVICE.get(cause, "")
        raise InputError(f"{name} is undefined {place_text(x)}: {cause}{advice}") from None


def refuse_between(
    requirement: Requirement, part: Call, u: Expression, left: Expression, right: Expression
) -> NoReturn:
    """Refuse a quotient, `log` or `sign` whose argument u seems to have a zero between two close points.

    Raise InputError if a change of sign proves that, as for 1/(exp(x) - 2), and else Stalled. An argument that changes
    its sign without a zero is not continuous, and so is undefined itself.
    """
    place, named = place_text(left), list(_named_functions(requirement))
    owner = next((name for name, v in named if any(inner is part for inner in calls_in(v))), "the relative error")
    if sign(value_at(u, [left])) * sign(value_at(u, [right])) < 0:
        for name, whole in named:
            if cause := cause_within(whole, part, [ball_of(left).union(ball_of(right))]):
                raise InputError(f"{name} has {cause} {place}")
        if part.name == "sign":
            raise InputError(f"{owner} is undefined {place}: the sign of 0{ADVICE['the sign of 0']}")
    raise Stalled(f"{owner} may be undefined {place}, which is no simple point. Leave that place out")


def _named_functions(requirement: Requirement) -> Iterator[tuple[str, Expression]]:
    if requirement.role != "error":
        yield from ((f"condition {requirement.index + 1}", u) for u in requirement.row())
        return
    yield "f", requirement.offset
    yield from (("a function of the basis", u) for u in requirement.slopes)
    if requirement.factor is not None:
        yield "the weight", requirement.factor
    if requirement.divisor is not None:
        yield from (("the relative error", u) for u in requirement.row())
