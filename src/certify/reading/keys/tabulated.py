"""The problem that a table states, before its space: the variables, the weight, and the sets that a weight may have."""

from collections.abc import Sequence

from certify.errors import InputError
from certify.problem.statement import DataTable, Problem, ring
from certify.problem.table import rows_in
from certify.reading.data import Data
from certify.reading.data.header import header_names, warn_of_renaming
from certify.reading.keys.piecewise import cases_of, is_relative, on_pieces
from certify.reading.syntax.numbers import read_norm, whole_number
from certify.reading.syntax.tokens import Given


def table_variables(data: Data, listed: Sequence[str], given: Given) -> tuple[tuple[str, ...], DataTable]:
    """Return the variables, and the table with its columns in their order. `vars` renames them, or else orders them."""
    d = len(data.table.rows[0]) - 1
    names = header_names(data.header, d)
    for key, count in (("vars", len(listed) or d), ("d", whole_number(given["d"], 1, 10**6) if "d" in given else d)):
        if count != d:
            raise InputError(f"{key} gives {count} variables, but the table has {d} before its last column, which is f")
    if not listed:
        warn_of_renaming(data.header, names)
        return names, data.table
    if not data.header or all(name not in names or name == own for name, own in zip(listed, names)):
        return tuple(listed), data.table
    if set(listed) != set(names):
        raise InputError(f"vars moves a name of the header to another column: list {', '.join(names)}, or new names")
    order = [*map(names.index, listed), d]
    return tuple(listed), DataTable(tuple(tuple(row[i] for i in order) for row in data.table.rows))


def table_problem(data: Data, table: DataTable, variables: tuple[str, ...], given: Given) -> Problem:
    """Return the problem with its rows and its weight."""
    if "domain" in given:
        raise InputError("data and domain conflict: the rows of the table are the domain, so give only one")
    if "norm" in given and read_norm(given["norm"]):
        raise InputError("data and norm conflict: a table is approximated in the uniform norm alone")
    zero, relative = ring(variables).constant(0), "weight" in given and is_relative(given["weight"], variables)
    functions = {"weight": cases_of(given["weight"], variables)} if "weight" in given and not relative else {}
    domain, found, _ = on_pieces(functions, None, variables)
    if relative and (zeros := [number for number, row in zip(data.row_numbers, table.rows) if row[-1] == 0]):
        raise InputError(f"weight=relative: f is 0 in row {zeros[0]} of the table, so it has no relative error")
    if len(covered := rows_in(domain, table.rows)) < len(table.rows):
        left_out = next((i for i, (a, b) in enumerate(zip(covered, table.rows)) if a is not b), len(covered))
        raise InputError(f"weight: its sets leave out row {data.row_numbers[left_out]} of the table")
    weight = None if found.get("weight") == zero + 1 else found.get("weight")
    return Problem(variables, zero, -1, domain, weight="relative" if relative else weight, data=table)
