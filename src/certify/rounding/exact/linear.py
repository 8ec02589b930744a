"""Sparse Gaussian elimination over a number field, with the pivots that keep the numbers shortest."""

from collections import Counter
from collections.abc import Collection, Hashable, Sequence

from certify.rounding.exact.field import ONE, ZERO, Number, NumberField, length

Row = dict[Hashable, Number]
# The unknown that stands for the number 1, and so carries an equation's constant term.
CONSTANT = "constant"


def _subtract(field: NumberField, row: Row, column: Hashable, pivot_row: Row) -> None:
    """Clear the column from the row, by a row that has an unwritten 1 there."""
    if (factor := row.pop(column, None)) is not None:
        for other, entry in pivot_row.items():
            row[other] = row.get(other, ZERO) - field.times(factor, entry)
            if row[other].is_zero():
                del row[other]


def solved(
    field: NumberField, equations: Sequence[Row], *ranks: Collection[Hashable]
) -> tuple[dict[Hashable, Row], list[Row]]:
    """Solve equations sum(entry * unknown) = 0 for as many of the first rank's unknowns as can be, then the next's.

    Return each of those as a combination of the other unknowns, and the equations that are left without any.
    """
    rows = [{column: entry for column, entry in row.items() if not entry.is_zero()} for row in equations]
    done: list[tuple[Hashable, Row]] = []
    for rank in map(set, ranks):
        while counts := Counter(column for row in rows for column in row if column in rank):
            # A pivot alone in its column costs nothing. Otherwise a short one in a short column spreads the least.
            row, column = min(
                ((row, column) for row in rows for column in row if column in rank),
                key=lambda at: (counts[at[1]] > 1, length(at[0][at[1]]), counts[at[1]] * len(at[0])),
            )
            rows = [other for other in rows if other is not row]
            inverse = ONE if (pivot := row.pop(column)) == ONE else field.inverse(pivot)
            row = {other: field.times(entry, inverse) for other, entry in row.items()}
            for other in rows:
                _subtract(field, other, column, row)
            done.append((column, row))
    for index in range(len(done) - 1, 0, -1):
        for _, earlier in done[:index]:
            _subtract(field, earlier, *done[index])
    return {column: {other: -entry for other, entry in row.items()} for column, row in done}, [r for r in rows if r]
