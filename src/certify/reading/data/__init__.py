"""The key `data`: a table of points and values, from a file or from Python.

    files     finds the separator, the header and the rows of a text file
    objects   takes them from an array, a DataFrame or a list
    numbers   reads the cells exactly, with either decimal mark
    header    makes the names of the variables from the header

Every message names a row as the user sees it: by its line in a file, and from 0 in Python.
"""

import os
from dataclasses import dataclass

from certify.errors import InputError
from certify.problem.statement import DataTable
from certify.reading import limits
from certify.reading.data.files import cells_of_text
from certify.reading.data.numbers import table_of
from certify.reading.data.objects import cells_of_object
from certify.reading.decoding import PATH_WIDTH, decoded, file_bytes
from certify.reading.syntax.tokens import shown

# How the files of spreadsheets start, which are no text.
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True)
class Data:
    """A table that has been read, with its header if it has one, and the number by which the user knows each row."""

    table: DataTable
    header: tuple[str, ...] | None
    row_numbers: tuple[int, ...]


def read_data(value: object) -> Data:
    """Return the table that a path, an array, a DataFrame or a list of rows holds, or raise InputError."""
    if isinstance(value, Data):
        return value
    path = os.fsdecode(value) if isinstance(value, str | os.PathLike) else None
    content = b"" if path is None else file_bytes(path, limits.DATA_BYTES, "a table")
    try:
        if content.startswith(_WORKBOOKS):
            raise InputError("it is a workbook or an archive: save the table as CSV")
        cells = cells_of_object(value) if path is None else cells_of_text(decoded(content))
        table, row_numbers = table_of(cells)
    except InputError as error:
        raise InputError(f"{'data' if path is None else shown(path, PATH_WIDTH)}: {error}") from None
    return Data(table, cells.header, row_numbers)
