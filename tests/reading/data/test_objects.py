"""A table from Python: a float is the decimal that it prints as."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from certify import InputError
from certify.reading import read_keys

PAIRS = [(0.1, 2), (1.5, -0.3), (3, 1e-7)]
ROWS = [("1/10", "2"), ("3/2", "-3/10"), ("3", "1/10000000")]
FRAME = pd.DataFrame(PAIRS, columns=["t", "v"])
TABLES = {
    "a list": (PAIRS, "x"),
    "exact numbers": ([(Fraction(1, 10), 2), (Decimal("1.5"), "-0.3"), (np.int64(3), "1e-7")], "x"),
    "an array": (np.array(PAIRS), "x"),
    "single precision": (np.array(PAIRS, dtype=np.float32), "x"),
    "a structured array": (np.array(PAIRS, dtype=[("t", "f4"), ("v", "f8")]), "t"),
    "a dict": (dict(zip("tv", zip(*PAIRS))), "t"),
    "a DataFrame": (FRAME, "t"),
    "a DataFrame of two types": (FRAME.astype({"t": "float32", "v": "Float64"}), "t"),
    "a DataFrame with an index": (FRAME.set_axis([7, 3, 5]), "t"),
    "a DataFrame with no names": (pd.DataFrame(PAIRS), "x"),
}


def read(data):
    return read_keys({"data": data, "degree": 1}).problem


@pytest.mark.parametrize("name", TABLES)
def test_each_kind_of_table_gives_the_same_rows(name):
    data, variable = TABLES[name]
    problem = read(data)
    assert (problem.variables, [tuple(map(str, row)) for row in problem.data.rows]) == ((variable,), ROWS)


def test_a_path_is_read_as_a_file(tmp_path):
    FRAME.to_csv(tmp_path / "t.csv")
    assert read(tmp_path / "t.csv") == read(FRAME)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (np.array([[0, 1], [1, np.nan]]), "row 1, column 1: the value is missing"),
        (np.ma.array([[0, 1], [1, 2]], mask=[[0, 0], [0, 1]]), "row 1, column 1: the value is missing"),
        (pd.DataFrame({"x": [0, 1], "f": pd.array([1, None], dtype="Int64")}), "row 1, column 1: the value is missing"),
        (pd.DataFrame({"x": pd.to_datetime(["2026-01-01"]), "f": [1]}), "row 0, column 0: .* is not a number"),
        (pd.DataFrame([[1, 2]], columns=["a", "a"]), "the same name"),
        (FRAME.assign(w=1).set_index("t"), "the index 't' is no column"),
        (np.array([[0, 1j]]), "is not a number"),
        ([(0, True)], "is not a number"),
        ([(0, 1), (1, 2, 3)], "row 1 has 3 cells"),
        (np.arange(3), "a row for each point"),
        (np.zeros((2, 2, 2)), "is not a number"),
        (([0, 1, 2], [0, 1, 4]), "transpose it"),
        (np.zeros((2, 500)), "each point must be a row"),
        (np.broadcast_to(0.0, (10**9, 2)), "past the limit"),
        ({"x": [0, 1], "f": [1]}, "differ in length"),
        ([], "no row"),
        (3, "give a path"),
    ],
)
def test_a_fault_is_named(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)
