"""The rows of a table, and those that lie in a set or a cell."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from hashlib import sha256
from operator import itemgetter
from typing import Any

from standalone.all_versions.text import read_rational
from standalone.all_versions.values import entries
from standalone.expressions.nodes import Expression
from standalone.parts import PARTS
from standalone.rejection import limit, require
from standalone.tables.columns import Row, signs_at_rows
from standalone.version2.intervals import Piece, compare


class Table:
    """Each row has a value for each of the names: the variables, and then _f."""

    def __init__(self, listed: Any, variables: list[str]) -> None:
        limit(len(entries(listed)), 10**6, "rows")
        self.names = [*variables, "_f"]
        self.rows = [tuple(map(read_rational, entries(row, len(self.names)))) for row in listed]
        require(self.rows, "a table has no row")

    def digest(self) -> str:
        """Return the SHA-256 of the rows as lines of fractions in lowest terms, with commas between."""
        return sha256("".join(f"{','.join(map(str, row))}\n" for row in self.rows).encode()).hexdigest()

    def by_cell(self, knots: list[list[Expression]], pieces: list[Piece]) -> list[list[Row]]:
        """Return the rows of each closed cell in turn, of those that lie in one of the pieces."""
        signs = [signs_at_rows(piece, self.names, self.rows, 128) for piece in pieces]
        groups = [[row for row, *found in zip(self.rows, *signs) if any(-1 not in each for each in found)]]
        for i, of_variable in enumerate(knots):
            groups = [part for group in groups for part in between_knots(group, i, of_variable)]
        return groups


def between_knots(rows: list[Row], i: int, knots: list[Expression]) -> list[list[Row]]:
    """Part the rows by their entry i. One that lies on a knot goes to both sides."""
    ordered = sorted(rows, key=itemgetter(i)) if knots else rows

    def place(search: Callable[..., int], knot: Expression) -> int:
        return search(ordered, 0, key=lambda row: compare(Expression.of(row[i]), knot))

    starts, ends = [place(bisect_left, knot) for knot in knots], [place(bisect_right, knot) for knot in knots]
    return [ordered[start:end] for start, end in zip([0, *starts], [*ends, len(rows)])]


PARTS["a table"] = Table
