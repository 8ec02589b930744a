"""The cells of a table as exact numbers. A mark that could part either decimals or thousands is never guessed."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from flint import fmpq

from certify.errors import InputError
from certify.problem.statement import DataTable, Point
from certify.reading import limits
from certify.reading.syntax.tokens import shown

_MINUS = ("-", "−", "–")
_DECIMAL = re.compile(r"([-+−–]?)(?=[.,]?[0-9])([0-9]*)(?:([.,])([0-9]*))?(?:[eEdD]([-+−–]?[0-9]+))?")
_FRACTION = re.compile(r"([-+−–]?)([1-9][0-9]*|0)/([1-9][0-9]*)")
_MAY_BE_THOUSANDS = re.compile(r"[-+−–]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_IN_THOUSANDS = re.compile(r"[-+−–]?[0-9]{1,3}(?:[.,'’ \u2009\u202f][0-9]{3})+(?:[.,][0-9]+)?")
# What programs write for a value that is not there.
MISSING = re.compile(r"(?i)|-+|–|\?|#?n/?a|nan|<na>|null|none")


@dataclass(frozen=True)
class Cells:
    """Each row with its number, as texts with no spaces or quotes around. `columns` numbers the columns from 1."""

    header: tuple[str, ...] | None
    rows: Iterable[tuple[int, Sequence[str]]]
    columns: Sequence[int]
    separator: str = ","


def is_number(cell: str) -> bool:
    return bool(_DECIMAL.fullmatch(cell) or _FRACTION.fullmatch(cell) or _IN_THOUSANDS.fullmatch(cell))


def check_size(rows: int, columns: int) -> None:
    """Raise InputError if a table of this shape is too narrow or too large."""
    if columns < 2:
        raise InputError("a table needs two columns or more: one for each variable, and then f")
    if columns > limits.VARIABLES + 1:
        limit = f"the limit of {limits.VARIABLES} variables and f"
        raise InputError(f"its {columns:,} columns are past {limit}; each point must be a row")
    if rows > limits.DATA_ROWS or rows * columns > limits.DATA_NUMBERS:
        raise InputError(f"it is past the limit of {limits.DATA_ROWS:,} rows and {limits.DATA_NUMBERS:,} numbers")


def table_of(cells: Cells) -> tuple[DataTable, tuple[int, ...]]:
    """Return the table and the number of each row, or raise InputError with the row and the cause."""
    reader, rows, numbers = _CellReader(cells), list[Point](), list[int]()
    for number, row in cells.rows:
        rows.append(tuple([reader.number(cell, number, column) for cell, column in zip(row, cells.columns)]))
        numbers.append(number)
    if not rows:
        raise InputError("the table has no row of numbers")
    check_size(len(rows), len(cells.columns))
    reader.require_one_reading()
    return DataTable(tuple(rows)), tuple(numbers)


class _CellReader:
    """Reads cells, and keeps what they show of the decimal mark."""

    def __init__(self, cells: Cells) -> None:
        self._separator = cells.separator
        self._first: dict[str, tuple[str, int, int]] = {}  # for each mark, a cell that has it, with its row and column
        self._is_decimal = False  # whether some cell shows that the mark does not part thousands
        self._unmarked: set[int] = set()  # the columns that have a number with no mark

    def number(self, cell: str, row: int, column: int) -> fmpq:
        if len(cell) > limits.DATA_DIGITS or not (match := _DECIMAL.fullmatch(cell)):
            return _fraction(cell, f"row {row}, column {column}")
        sign, whole, mark, decimals, exponent = match.groups("")
        if not mark:
            self._unmarked.add(column)
        elif mark not in self._first:
            self._first[mark] = cell, row, column
        self._is_decimal = self._is_decimal or bool(mark and not _MAY_BE_THOUSANDS.fullmatch(cell))
        power, digits = int(re.sub("[−–]", "-", exponent) or 0) - len(decimals), int(whole + decimals)
        if abs(power) > limits.DATA_DIGITS:
            raise InputError(
                f"row {row}, column {column}: the number is past the limit of {limits.DATA_DIGITS:,} digits"
            )
        digits = -digits if sign in _MINUS else digits
        return fmpq(digits, 10**-power) if power < 0 else fmpq(digits * 10**power)

    def require_one_reading(self) -> None:
        """Beside semicolons a comma is the decimal mark, and elsewhere a point is, unless some cell shows otherwise."""
        if len(self._first) > 1:
            (one, row, _), (other, later, _) = self._first.values()
            cause = f"row {row} has {shown(one)} and row {later} has {shown(other)}"
            raise InputError(f"{cause}: use one decimal mark, and no separator of thousands")
        for mark, (cell, row, column) in self._first.items():
            is_unusual = mark == "," if self._separator != ";" else mark == "." and column in self._unmarked
            if is_unusual and not self._is_decimal:
                cause = f"row {row}, column {column}: the mark in {shown(cell)} may part decimals or thousands"
                raise InputError(f"{cause}; save the table with commas between cells, decimal points and no other mark")


def _fraction(cell: str, place: str) -> fmpq:
    """Return a cell that is no decimal, or raise InputError with what it is."""
    if len(cell) > limits.DATA_DIGITS:
        raise InputError(f"{place}: the cell is past the limit of {limits.DATA_DIGITS:,} digits")
    if match := _FRACTION.fullmatch(cell):
        return fmpq(int(match[2]), int(match[3])) * (-1 if match[1] in _MINUS else 1)
    if MISSING.fullmatch(cell):
        raise InputError(f"{place}: the value is missing{f' ({shown(cell)})' * bool(cell)}; fill it in or drop the row")
    if _IN_THOUSANDS.fullmatch(cell):
        raise InputError(f"{place}: {shown(cell)} has a separator of thousands; save the numbers without one")
    raise InputError(f"{place}: {shown(cell)} is not a {'finite ' * ('inf' in cell.lower())}number")
