"""A text file as the cells of a table: its separator, what stands above the numbers, and the columns that count."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest

from certify.errors import InputError
from certify.reading import limits
from certify.reading.data.numbers import MISSING, Cells, check_size, is_number

# In this order if several serve equally well. A space stands for any run of spaces and tabs.
SEPARATORS = ("\t", ";", ",", "|", " ")
# The layout is found from so many rows.
SAMPLE = 1000

Row = tuple[int, list[str]]  # the number of its line, and its cells up to the last that is not empty


def cells_of_text(text: str) -> Cells:
    """Return the cells, or raise InputError. Empty rows, comments, a title and empty columns are passed over."""
    lines_with_digits = sum(1 for _ in islice(re.finditer(r"[0-9].*", text), limits.DATA_ROWS + SAMPLE + 1))
    check_size(lines_with_digits - SAMPLE, 2)
    separator = max(SEPARATORS, key=lambda each: _merit(text, each))
    sample = list(islice(_rows(text, separator), SAMPLE))
    header, start = _header(sample)
    body = [cells for _, cells in sample[start:] if not _is_comment(cells)]
    used = [i for i, column in enumerate(zip_longest(header or (), *body)) if any(column)]
    if header and not header[used[0]] and _counts_rows([cells[used[0]] for cells in body if len(cells) > used[0]]):
        index, *used = used
    elif header and not header[used[0]] and len(header) > used[0] + 2:
        raise InputError(f"column {used[0] + 1} has no header: name it if it is a variable, or else delete it")
    else:
        index = -1
    columns = [i for i in used if i < len(header)] if header else _usual_columns(body, used)
    check_size(lines_with_digits - SAMPLE, len(columns))

    def rows() -> Iterator[tuple[int, Sequence[str]]]:
        allowed, is_plain = {index, *columns}, columns == list(range(len(columns)))
        for number, cells in islice(_rows(text, separator), start, None):
            if _is_comment(cells):
                continue
            if is_plain and len(cells) == len(columns):
                yield number, cells
            elif any(cell and i not in allowed for i, cell in enumerate(cells)):
                raise InputError(_too_long(number, cells, bool(header), separator))
            else:
                yield number, [cells[i] if i < len(cells) else "" for i in columns]

    names = tuple(header[i] for i in columns) if header else None
    return Cells(names, rows(), [i + 1 for i in columns], separator)


def _rows(text: str, separator: str) -> Iterator[Row]:
    """Yield the rows that are not empty."""
    lines = io.StringIO(text)
    spaced = (re.sub(r"[ \t]+", " ", line.strip()) for line in lines)
    reader, number = csv.reader(spaced if separator == " " else lines, delimiter=separator, skipinitialspace=True), 1
    try:
        for row in reader:
            cells = [cell.strip(" \t\n\"'“”‘’\u200b\ufeff") for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if reader.line_num > number + 1 and sum(cell.count("\n") for cell in cells) > 1:
                raise InputError(f"row {number}: a quote is not closed on that line or the next")
            if cells:
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(f"row {number}: a quote is never closed, or a cell is far too long") from None


def _merit(text: str, separator: str) -> tuple[int, int]:
    """Return how many of the first rows the separator parts into numbers, and how many numbers it sets apart."""
    rows = numbers = 0
    try:
        for _, cells in islice(_rows(text, separator), SAMPLE):
            rows, numbers = rows + _is_of_numbers(cells), numbers + sum(map(is_number, cells))
    except InputError:
        return rows + (separator == ","), numbers  # It is for the reading to say why.
    return rows, 0 if rows else numbers


def _is_of_numbers(cells: Sequence[str]) -> bool:
    filled = list(filter(None, cells))
    return len(filled) > 1 and all(map(is_number, filled))


def _may_be_data(cells: Sequence[str]) -> bool:
    """Say whether a cell is a number, or two or more are there and all start like one, as 5% and $3 do."""
    filled = list(filter(None, cells))
    return any(map(is_number, filled)) or (len(filled) > 1 and all(re.match(r"\W*\d", cell) for cell in filled))


def _is_comment(cells: Sequence[str]) -> bool:
    return cells[0].startswith("# ") or cells[0] == "#"


def _header(sample: Sequence[Row]) -> tuple[list[str] | None, int]:
    """Return the header, if there is one, and the place in the sample of the first row that must be numbers.

    The header is the last row of two or more words above the numbers. Without one, only rows that hold no number may
    stand there, so that a first row with a fault is never taken for a title.
    """
    first = next((i for i, (_, cells) in enumerate(sample) if _is_of_numbers(cells)), None)
    if first is None:
        if not any(is_number(cell) for _, cells in sample for cell in cells):
            raise InputError("it has no row of numbers, with commas, semicolons, tabs or spaces between")
        first = len(sample)
    for i, (_, cells) in reversed(list(enumerate(sample[:first]))):
        words = [cells[0].removeprefix("#").strip(), *cells[1:]]
        words = words[1:] if cells[0] == "#" else words
        fits = first == len(sample) or not cells[0].startswith("#") or len(words) == len(sample[first][1])
        if fits and sum(not MISSING.fullmatch(word) for word in words) > 1 and not _may_be_data(words):
            return words, i + 1
    titles = (not _may_be_data(cells) or _is_comment(cells) for _, cells in sample[:first])
    return None, next((i for i, is_title in enumerate(titles) if not is_title), first)


def _counts_rows(cells: Sequence[str]) -> bool:
    """Say whether a column numbers the rows, as the one without a name that pandas and R write does."""
    return any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1))


def _usual_columns(body: Sequence[Sequence[str]], used: Sequence[int]) -> list[int]:
    """Without a header, return the columns that more than half of the rows reach."""
    width = sorted(map(len, body))[len(body) // 2]
    return [i for i in used if i < width]


def _too_long(number: int, cells: Sequence[str], has_header: bool, separator: str) -> str:
    others = "the header has no name for" if has_header else "the other rows leave empty"
    remedy = "; a decimal comma needs semicolons between the cells" * (separator == "," and all(map(is_number, cells)))
    return f"row {number} has {len(cells)} cells, and one in a column that {others}{remedy}"
