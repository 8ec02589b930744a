"""The requirements at single rows, and the search for the rows at which an approximant fails."""

import heapq
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import arb, ctx

from certify.errors import InputError
from certify.problem.constants import Undefined, ball_of, value_at
from certify.problem.expression import Call, Expression, add
from certify.problem.requirements import Requirement
from certify.problem.statement import Point
from certify.problem.table import F, Rows, balls_at
from certify.problem.writing import rational_text
from certify.rounding.lower.sites import Site

# Whether an expression is defined at a row is first asked of balls of so many bits.
BITS = 128


@dataclass(frozen=True)
class RowConstraint:
    """side * g <= c for the error, and else side * g >= 0, at a row. One with no variable has the empty row."""

    requirement: int
    row: Point
    side: int

    def site(self, requirements: Sequence[Requirement]) -> Site:
        return Site(self.requirement, tuple(map(requirements[self.requirement].offset.context().constant, self.row)))


def is_linear(requirement: Requirement) -> bool:
    """Say whether the requirement is finitely many linear constraints: those of its rows, or itself."""
    return requirement.variables[-1:] in ((), (F,))


def sides_of(requirement: Requirement) -> tuple[int, ...]:
    """Return the side of each of the requirement's goals, in their order."""
    return (1,) if requirement.relation == ">=" else (1, -1)


def values_at(expressions: Sequence[Expression], rows: Rows) -> Iterator[Sequence[arb]]:
    """Yield finite balls around the expressions at each row, or raise Undefined."""
    for row, balls in zip(rows, balls_at(expressions, rows)):
        if all(map(arb.is_finite, balls)):
            yield balls
        else:
            yield [ball_of(value_at(u, list(map(u.context().constant, row)))) for u in expressions]


def require_defined(requirement: Requirement, d: int) -> None:
    """Raise InputError if a linear requirement is undefined at one of its rows."""
    calls = [u for u in requirement.row() if isinstance(u, Call)] if is_linear(requirement) else []
    rows = requirement.rows if calls and requirement.rows else ()
    with ctx.workprec(BITS):
        values = values_at([add(*calls)] if rows else [], rows)
        for row in rows:
            try:
                next(values)
            except Undefined as error:
                owner = "the error" if requirement.role == "error" else f"condition {requirement.index + 1}"
                point = ", ".join(map(rational_text, row[:d]))
                raise InputError(f"{owner} is undefined at the point ({point}) of the table: {error}") from None


def failures(goals: Sequence[Expression], rows: Rows, count: int) -> list[tuple[int, Point]]:
    """Return, for each goal by its index, up to so many rows at which it is negative.

    Half of them are the worst. The others are drawn at random, as the worst may all lie at one peak.
    """
    negative: list[list[tuple[arb, int]]] = [[] for _ in goals]
    for i, balls in enumerate(values_at(goals, rows)):
        for of_goal, ball in zip(negative, balls):
            if ball < 0:
                of_goal.append((ball.mid(), i))
    found = []
    for k, each in enumerate(negative):
        worst, drawn = (
            heapq.nsmallest((count + 1) // 2, each),
            random.Random(0).sample(each, min(count // 2, len(each))),
        )
        found += [(k, rows[i]) for i in dict.fromkeys(i for _, i in (each if len(each) <= count else worst + drawn))]
    return found
