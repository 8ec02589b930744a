"""An array, a DataFrame or a list of rows as the cells of a table. A float is the decimal that Python prints.

NumPy and pandas are not imported.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from certify.errors import InputError
from certify.reading.data.numbers import Cells, check_size
from certify.reading.syntax.tokens import shown


def cells_of_object(value: Any) -> Cells:
    """Return the cells, or raise InputError. A DataFrame, a dict and a structured array are taken column by column."""
    if (names := _column_names(value)) is None:
        rows, header = _sequence(value, "it"), None
        width = len(_sequence(rows[0], "row 0")) if len(rows) else 2
    else:
        if len(set(names)) < len(names):
            raise InputError("two columns have the same name")
        if labels := [name for name in getattr(getattr(value, "index", None), "names", ()) if name is not None]:
            remedy = "reset_index() makes it a variable, and reset_index(drop=True) leaves it out"
            raise InputError(f"the index {shown(str(labels[0]))} is no column: {remedy}")
        columns = [_sequence(value[name], f"the column {shown(str(name))}") for name in names]
        check_size(max(map(len, columns), default=0), width := len(columns))
        if len(set(map(len, columns))) > 1:
            raise InputError("the columns differ in length")
        rows = list(zip(*columns))
        header = tuple(names) if all(isinstance(name, str) for name in names) else None
    check_size(len(rows), width)
    if names is None and 1 < len(rows) < width:
        cause = f"it has {len(rows)} rows of {width} cells, and each point must be a row"
        raise InputError(f"{cause}; transpose it, or name the columns, as in {{'x': xs, 'f': ys}}")
    return Cells(header, _texts(rows, width), range(width))


def _column_names(value: Any) -> list[Any] | None:
    if isinstance(value, Mapping):
        return list(value)
    names = getattr(value, "columns", None)
    names = getattr(getattr(value, "dtype", None), "names", None) if names is None else names
    return None if names is None else list(names)


def _sequence(value: Any, what: str) -> Sequence[Any]:
    """Return what can be counted and indexed. A column keeps its own type, so that a float32 keeps its short form."""
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if type(value).__name__ == "matrix":
        value = value.A
    if not (isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0):
        kind = f"{what} is a value of type {shown(type(value).__name__)}"
        raise InputError(f"{kind}; give a path, a DataFrame, or an array with a row for each point")
    return value


def _texts(rows: Sequence[Any], width: int) -> Iterator[tuple[int, list[str]]]:
    for number, row in enumerate(rows):
        if len(row := _sequence(row, f"row {number}")) != width:
            raise InputError(f"row {number} has {len(row)} cells, and row 0 has {width}")
        try:
            yield number, [str(cell).strip() for cell in row]
        except ValueError:
            raise InputError(f"row {number}: a number is far too long") from None
