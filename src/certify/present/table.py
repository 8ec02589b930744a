"""The rows of a sweep in the layout of the paper's tables, a column for each degree, and as text and CSV."""

import csv
import io
import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from itertools import groupby, zip_longest
from typing import TYPE_CHECKING

from flint import fmpq

from certify.present import numbers
from certify.present.algebraic import exact_error
from certify.present.decimals import decimal_text, exact_text, magnitude, midpoint_radius, truncated_text
from certify.present.formulas import univariate_text

if TYPE_CHECKING:
    from certify.result import Result
    from certify.sweep.rows import Row

DIGITS = 6  # two more than the paper prints, and few enough for four degrees side by side
WIDTH = 100
GAP = "   "
EXACT, SHORT = "#", "!"  # The paper's asterisk has another meaning there.

CSV_FIELDS = (
    *("domain", "d", "n", "k", "status", "lower", "upper"),
    *("minimal_polynomial", "signature_points", "certificate", "error"),
)


@dataclass(frozen=True)
class Column:
    """The rows of one degree. Their values are shown in units of 10^power."""

    degree: int
    power: int
    rows: tuple["Row", ...]


def k_text(k: Sequence[int]) -> str:
    """Return the exponents as the paper writes them."""
    return f"({','.join(map(str, k))})"


def entry_name(row: "Row") -> str:
    """Return a name such as "simplex (2,1,1)"."""
    return f"{row.domain} {k_text(row.k)}"


def panels(rows: Sequence["Row"]) -> Iterator[tuple[str, int, list[Column]]]:
    """Yield each domain and dimension with its columns. The rows are in a table's order."""
    for (domain, d), panel in groupby(rows, lambda row: (row.domain, len(row.k))):
        degrees = [(n, tuple(column)) for n, column in groupby(panel, lambda row: sum(row.k))]
        yield domain, d, [Column(n, _power(column), column) for n, column in degrees]


def _power(rows: Sequence["Row"]) -> int:
    return max((magnitude(size) for row in rows if (size := row.upper or row.lower)), default=0)


def bands(columns: Sequence[Column], width: Callable[[Column], float], room: float) -> list[list[Column]]:
    """Return the columns in runs that each fit the room, as far as one column alone does."""
    found: list[list[Column]] = []
    used = room
    for column in columns:
        if not found or used + width(column) > room:
            found.append([])
            used = 0
        found[-1].append(column)
        used += width(column)
    return found


def proved_value(result: "Result", digits: int, power: int = 0) -> str | None:
    """Return E / 10^power in a form that is proved as it reads, or None if no bound is.

    That is its first digits, with "..." if more follow; or a midpoint and a radius, if the bounds differ within the
    digits, as those of 1/4 do; or the one bound that is known.
    """
    theorem = result.theorem
    if theorem and theorem.value is not None:
        return numbers.leading_digits(theorem.value / fmpq(10) ** power, theorem.field, digits)
    lower, upper = (None if x is None else x / Fraction(10) ** power for x in (result.lower, result.upper))
    if lower is not None and upper is not None:
        first = truncated_text(lower, digits)
        return first if first == truncated_text(upper, digits) else " ± ".join(midpoint_radius(lower, upper, digits))
    if upper is not None:
        return f"<= {decimal_text(upper, digits, ROUND_CEILING)}"
    return None if lower is None else f">= {decimal_text(lower, digits, ROUND_FLOOR)}"


def table_text(rows: Sequence["Row"]) -> str:
    """Return the tables for a person, then what the marks mean and what went wrong."""
    sections = []
    for domain, d, columns in panels(rows):
        sections.append(f"E(k) on the {domain}, d = {d}")
        for band in bands(columns, lambda column: len(_lines(column)[0] + GAP), WIDTH + 1):
            blocks = [_lines(column) for column in band]
            lines = (
                GAP.join(cell or " " * len(block[0]) for cell, block in zip(cells, blocks))
                for cells in zip_longest(*blocks)
            )
            sections.append("\n".join(f"  {line}".rstrip() for line in lines))
    notes = [f"{tally(rows)}. Every digit shown is proved."]
    notes += [f"  {EXACT} E is known exactly"] * any(row.minimal_polynomial for row in rows)
    notes += [f"  {SHORT} {entry_name(row)}: {' '.join(row.trouble.split())}" for row in rows if row.trouble]
    return "\n\n".join([*sections, "\n".join(notes)])


def _lines(column: Column) -> list[str]:
    """Return the column's heading, rule and cells, all of one width."""
    names = [k_text(row.k) for row in column.rows]
    cells = [f"{name.ljust(max(map(len, names)))} {_cell(row, column.power)}" for name, row in zip(names, column.rows)]
    heading = f"n = {column.degree}" + (f" (x 10^{column.power})" if column.power else "")
    width = max(map(len, (heading, *cells)))
    return [line.ljust(width) for line in (heading, "-" * width, *cells)]


def _cell(row: "Row", power: int) -> str:
    marks = EXACT * bool(row.minimal_polynomial) + SHORT * bool(row.trouble)
    return f"{proved_value(row, DIGITS, power) or 'failed'} {marks}".rstrip()


def tally(rows: Sequence["Row"]) -> str:
    """Return how many entries ended in each way, such as "7 entries: 5 exact, 2 enclosed to 30 digits"."""
    counts = Counter("failed" if row.theorem is None else row.status for row in rows)
    digits = min((row.asked_digits for row in rows), default=0)
    words = {"enclosed": f"enclosed to {digits} digit{'s' * (digits != 1)}"}
    parts = [f"{counts[s]} {words.get(s, s)}" for s in ("exact", "enclosed", "short", "failed") if counts[s]]
    return f"{len(rows)} {'entry' if len(rows) == 1 else 'entries'}: {', '.join(parts)}"


def table_csv(rows: Sequence["Row"]) -> str:
    """Return a heading and a line for each row, with the bounds in full. What was not proved is left empty."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(CSV_FIELDS)
    for row in rows:
        error = exact_error(row.theorem) if row.theorem else None
        writer.writerow(
            (
                *(row.domain, len(row.k), sum(row.k), ",".join(map(str, row.k)), row.status),
                *(None if bound is None else exact_text(bound) for bound in (row.lower, row.upper)),
                error and univariate_text(error.minimal, "E"),
                None if row.lower is None else len(row.signature),
                row.file and _no_formula(os.fspath(row.file), f".{os.sep}"),
                row.trouble and _no_formula(" ".join(row.trouble.split()), "'"),
            )
        )
    return text.getvalue()


def _no_formula(text: str, guard: str) -> str:
    """Return the text so that a spreadsheet does not evaluate it."""
    return guard + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
