"""Sparse Gaussian elimination, in any exact arithmetic and with any rule for the pivots.

An equation is a row {unknown: entry}, and says that the sum of entry * unknown is 0. A solution gives some unknowns
as such sums of the others: 2x + y - 6 = 0 is {x: 2, y: 1, CONSTANT: -6}, and is solved by {x: {y: -1/2, CONSTANT: 3}}.
"""

import operator
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

from certify.algebra.fields import ONE, Number, NumberField, length
from certify.problem.expression import Expression, add, divide, multiply

Unknown = TypeVar("Unknown", bound=Hashable)
Scalar = TypeVar("Scalar", Number, Expression)
Row = dict[Hashable, Number]
# The unknown that stands for the number 1, and so carries an equation's constant term.
CONSTANT = "constant"


@dataclass(frozen=True)
class Scalars(Generic[Scalar]):
    """The arithmetic of the entries. `over(pivot)` divides by the pivot, so that it need be inverted only once."""

    add: Callable[[Scalar, Scalar], Scalar]
    multiply: Callable[[Scalar, Scalar], Scalar]
    over: Callable[[Scalar], Callable[[Scalar], Scalar]]
    is_zero: Callable[[Scalar], bool]


def constant_scalars(is_zero: Callable[[Expression], bool]) -> Scalars[Expression]:
    """Return the arithmetic of constant expressions, with this test for the entries that may be dropped."""
    return Scalars(add, multiply, lambda pivot: lambda u: divide(u, pivot), is_zero)


def eliminate(
    scalars: Scalars[Scalar],
    equations: Iterable[dict[Unknown, Scalar]],
    choose_pivot: Callable[[list[dict[Unknown, Scalar]]], tuple[int, Unknown] | None],
    solution: dict[Unknown, dict[Unknown, Scalar]],
) -> list[dict[Unknown, Scalar]]:
    """Extend the solution by the equations, in place, and return those that are left and do not read 0 = 0.

    `choose_pivot` is given the equations that are left. It returns the index of one and the unknown to solve it for,
    or None to stop.
    """

    def substitute(row: dict[Unknown, Scalar], unknown: Unknown) -> None:
        factor = row.pop(unknown)
        for other, entry in solution[unknown].items():
            term = scalars.multiply(factor, entry)
            row[other] = scalars.add(row[other], term) if other in row else term
            if scalars.is_zero(row[other]):
                del row[other]

    rows = [{unknown: entry for unknown, entry in row.items() if not scalars.is_zero(entry)} for row in equations]
    for row in rows:
        for unknown in row.keys() & solution.keys():
            substitute(row, unknown)
    pivots = []
    while pivot := choose_pivot(rows):
        row, unknown = rows.pop(pivot[0]), pivot[1]
        divided = scalars.over(row.pop(unknown))
        solution[unknown] = {other: divided(-entry) for other, entry in row.items()}
        pivots.append(unknown)
        for row in rows:
            if unknown in row:
                substitute(row, unknown)
    for unknown in reversed(pivots):
        for row in solution.values():
            if unknown in row:
                substitute(row, unknown)
    return [row for row in rows if row]


def solved(
    field: NumberField, equations: Sequence[Row], *groups: Collection[Hashable]
) -> tuple[dict[Hashable, Row], list[Row]]:
    """Solve equations over a field for as many unknowns of the first group as can be, then of the next.

    Return the solution, and the equations that are left without any unknown of the groups.
    """

    def over(pivot: Number) -> Callable[[Number], Number]:
        return partial(field.times, ONE if pivot == ONE else field.inverse(pivot))

    def shortest_pivot(rows: list[Row]) -> tuple[int, Hashable] | None:
        """A pivot alone in its column costs nothing. Otherwise a short one in a short column spreads the least."""
        for group in map(set, groups):
            if counts := Counter(j for row in rows for j in row if j in group):
                entries = ((i, j, row) for i, row in enumerate(rows) for j in row if j in group)
                costs = {(i, j): (counts[j] > 1, length(row[j]), counts[j] * len(row)) for i, j, row in entries}
                return min(costs, key=costs.__getitem__)
        return None

    solution: dict[Hashable, Row] = {}
    left = eliminate(Scalars(operator.add, field.times, over, Number.is_zero), equations, shortest_pivot, solution)
    return solution, left
