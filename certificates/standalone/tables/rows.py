"""The proof that goals hold at each row. Its `bits` are only advice."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations
from typing import Any

from standalone.all_versions.values import keys, typed
from standalone.expressions.derivatives import prime
from standalone.expressions.nodes import UNITY, Expression, gather, node
from standalone.parts import PARTS
from standalone.rejection import limit, require
from standalone.tables.columns import signs_at_rows
from standalone.version2.requirements import Requirement


def check_rows(proof: Any, goals: list[Expression], requirement: Requirement) -> None:
    """The goal of `convex` is a quadratic form in further variables. It is >= 0 if its principal minors are."""
    kind, bits = keys(proof, "kind bits")
    require(kind == "rows" and typed(bits, int) >= 1, "a table needs a proof of the kind rows, with bits above 0")
    limit(bits, 2**16, "bits of a proof at rows")
    names, rows = requirement.variables, requirement.rows or []
    if further := [node("variable", value=name) for name in names[names.index("_f") + 1 :]]:
        # Each goal stays, at u = 0, where it is 0 or 1: it must be defined.
        goals = [*goals, *principal_minors([[prime(prime(goals[0], u), v) for u in further] for v in further])]
        rows = [(*row, *[0 * row[0]] * len(further)) for row in rows]
    require(
        all(-1 not in signs for signs in signs_at_rows(goals, names, rows, bits + 64)), "a goal is negative at a row"
    )


def principal_minors(matrix: list[list[Expression]]) -> Iterator[Expression]:
    @cache
    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> Expression:
        others = (minor(rows[1:], columns[:j] + columns[j + 1 :]) * (-1) ** j for j in range(len(columns)))
        return gather("+", (matrix[rows[0]][j] * other for j, other in zip(columns, others))) if rows else UNITY

    places = range(len(matrix))
    return (minor(chosen, chosen) for size in places for chosen in combinations(places, size + 1))


PARTS["a proof at rows"] = check_rows
