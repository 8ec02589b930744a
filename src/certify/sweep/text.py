"""The rows of a sweep as text: a line for each degree, or for monomials the columns of the paper's tables.

The other forms of a table take their phrases and their columns from here.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, zip_longest

from certify.present.formulas.description import Wording, sentence, text_wording
from certify.present.formulas.numbers import proved_value, radical_text
from certify.present.text.terminal import runs, wrapped
from certify.present.values.decimals import magnitude
from certify.sweep.entry import Row, k_text

MONOMIAL_DIGITS = 6  # two more than the paper prints, and few enough for four degrees side by side
DEGREE_DIGITS = 15  # of a table with one row for each degree; --csv has them all
LONGEST_FORM = 24  # characters of an exact value that stands in a cell
WIDTH = 100
GAP = "   "
EXACT, SHORT = "#", "!"  # The paper's asterisk has another meaning there.


@dataclass(frozen=True)
class Column:
    """The rows of one degree. Their values are shown in units of 10^power."""

    degree: int
    power: int
    rows: tuple[Row, ...]


def monomial_tables(rows: Sequence[Row]) -> Iterator[tuple[str, int, list[Column]]]:
    """Yield each domain and dimension with its columns. The rows are in a table's order."""
    for (domain, d), table in groupby(rows, lambda row: (row.domain, len(row.k))):
        degrees = [(n, tuple(column)) for n, column in groupby(table, lambda row: sum(row.k))]
        yield domain, d, [Column(n, _power(column), column) for n, column in degrees]


def _power(rows: Sequence[Row]) -> int:
    return max((magnitude(size) for row in rows if (size := row.upper or row.lower)), default=0)


def short_form(row: Row) -> str | None:
    """Return an exact E as a fraction or in square roots, if that is short."""
    form = radical_text(row.proved.error) if row.proved.error else None
    return form if form and len(form) <= LONGEST_FORM else None


def tally(rows: Sequence[Row]) -> str:
    """Return how many entries ended in each way, such as "7 entries: 5 exact, 2 enclosed to 30 digits"."""
    counts = Counter("failed" if row.theorem is None else row.status for row in rows)
    digits = min((row.asked_digits for row in rows), default=0)
    words = {"enclosed": f"enclosed to {digits} digit{'s' * (digits != 1)}"}
    parts = [f"{counts[s]} {words.get(s, s)}" for s in ("exact", "enclosed", "short", "failed") if counts[s]]
    return f"{len(rows)} {'entry' if len(rows) == 1 else 'entries'}: {', '.join(parts)}"


def degree_letter(rows: Sequence[Row]) -> str:
    """Return a letter for the degree that is no variable."""
    return next(letter for letter in "nmNMkKjJlLq" if letter not in rows[0].variables)


def common_problem(rows: Sequence[Row], wording: Wording) -> str:
    """Return one sentence for all rows of a table over degrees, such as "abs(x) on [-1, 1] by degree <= n".

    Nothing else varies with the degree but the default smoothness of splines.
    """
    n = degree_letter(rows)
    smooth = f"{n} - 1" if len({row.problem.smooth for row in rows}) > 1 else None
    return sentence(rows[0].problem, replace(wording, degree=n, smooth=smooth))


def table_text(rows: Sequence[Row]) -> str:
    """Return the tables for a person, then what the marks mean and what went wrong."""
    sections = _monomial_sections(rows) if all(row.k for row in rows) else _degree_sections(rows)
    notes = [f"{tally(rows)}. Every digit shown is proved."]
    notes += [f"  {EXACT} E is known exactly"] * any(row.minimal_polynomial for row in rows)
    notes += [f"  {SHORT} {row.name}: {' '.join(row.trouble.split())}" for row in rows if row.trouble]
    return "\n\n".join([*sections, "\n".join(notes)])


def _degree_sections(rows: Sequence[Row]) -> Iterator[str]:
    yield "\n".join(wrapped(f"E for {common_problem(rows, text_wording(rows[0].variables))}", ""))
    cells = [_cell(row, DEGREE_DIGITS, 0) for row in rows]
    lines = [f"{degree_letter(rows):>5}{GAP}E", f"  ---{GAP}{'-' * max(map(len, cells))}"]
    yield "\n".join(lines + [f"{row.degree:>5}{GAP}{cell}" for row, cell in zip(rows, cells)])


def _monomial_sections(rows: Sequence[Row]) -> Iterator[str]:
    for domain, d, columns in monomial_tables(rows):
        yield f"E(k) on the {domain}, d = {d}"
        for band in runs(columns, lambda column: len(_lines(column)[0] + GAP), WIDTH + 1):
            blocks = [_lines(column) for column in band]
            blanks = [" " * len(block[0]) for block in blocks]
            lines = (GAP.join(cell or blank for cell, blank in zip(cells, blanks)) for cells in zip_longest(*blocks))
            yield "\n".join(f"  {line}".rstrip() for line in lines)


def _lines(column: Column) -> list[str]:
    """Return the column's heading, rule and cells, all of one width."""
    names = [k_text(row.k) for row in column.rows]
    values = [_cell(row, MONOMIAL_DIGITS, column.power) for row in column.rows]
    cells = [f"{name.ljust(max(map(len, names)))} {value}" for name, value in zip(names, values)]
    heading = f"n = {column.degree}" + (f" (x 10^{column.power})" if column.power else "")
    width = max(map(len, (heading, *cells)))
    return [line.ljust(width) for line in (heading, "-" * width, *cells)]


def _cell(row: Row, digits: int, power: int) -> str:
    marks = EXACT * bool(row.minimal_polynomial) + SHORT * bool(row.trouble)
    value, form = proved_value(row, digits, power), short_form(row)
    exact = f" E = {form}" if form and (power or form != value) else ""
    return f"{value or 'failed'} {marks}{exact}".rstrip()
