"""The proof that goals hold at each row of a table: "Rows" in docs/format-3.md."""

from collections.abc import Sequence
from typing import Any

from flint import ctx, fmpq

from certify.checker import limits, text
from certify.checker.text import require
from certify.problem.budget import within
from certify.problem.derivatives import derivative
from certify.problem.expression import Expression, add, multiply, substituted
from certify.problem.requirements import Requirement
from certify.problem.statement import ring
from certify.problem.table import F, signs_at


def prove_at_rows(value: Any, requirement: Requirement, goals: Sequence[Expression]) -> None:
    """Raise Rejected unless each goal is defined and >= 0 at each row. The proof's `bits` are advice."""
    fields = text.record(value, "a proof at rows", ("kind", "bits"))
    require(fields["kind"] == "rows", "a requirement on a table needs a proof of the kind 'rows'")
    require(text.integer(fields["bits"], "bits") >= 1, "the bits of a proof at rows must be positive")
    within(fields["bits"], limits.MAX_WORKING_PRECISION, "bits in a proof at rows")
    with ctx.workprec(max(fields["bits"], 2)):
        signs = signs_at([u for goal in goals for u in of_the_row(goal)], requirement.rows or ())
        require(all(min(each) >= 0 for each in signs), "a goal is negative at a row of the table")


def of_the_row(goal: Expression) -> list[Expression]:
    """Return expressions in a row's variables alone that are all >= 0 just where the goal is.

    The goal of `convex` is a quadratic form in further variables. Its symmetric matrix H has no negative eigenvalue
    just if no elementary symmetric function of them is negative. Newton's identities give those from the traces.
    """
    names = goal.context().names()
    context = ring(names[: names.index(F) + 1])
    further, zero = range(context.nvars(), len(names)), context.constant(0)
    if not further:
        return [goal]
    at_origin = [*context.gens(), *[zero] * len(further)]
    matrix = [[substituted(derivative(derivative(goal, i), j), at_origin, context) for i in further] for j in further]
    symmetric, traces, power = list[Expression]([zero + 1]), list[Expression](), matrix
    for k in range(1, len(matrix) + 1):
        if k > 1:
            power = [[add(*map(multiply, row, column)) for column in matrix] for row in power]
        traces.append(add(*(row[i] for i, row in enumerate(power))))
        terms = (multiply(zero + fmpq((-1) ** i, k), symmetric[-1 - i], trace) for i, trace in enumerate(traces))
        symmetric.append(add(*terms))
    return symmetric[1:]
