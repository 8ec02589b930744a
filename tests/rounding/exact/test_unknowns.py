"""The Gram entries to solve for, on a made-up program, against ranks in doubles."""

from types import SimpleNamespace

import numpy as np
import pytest
from flint import fmpq
from harness.stages import square_root_field

from certify.algebra.fields import ONE, X
from certify.rounding.exact.ranges import Range
from certify.rounding.exact.unknowns import correcting_entries

# The block's basis is 1, x, x^2, x^3, and equation k is the coefficient of x^k.
PLACES = np.arange(16)
BLOCK = SimpleNamespace(size=4, rows=PLACES // 4 + PLACES % 4, columns=PLACES, values=np.ones(16, dtype=np.int64))


@pytest.mark.parametrize(
    ("columns", "free", "count"),
    [
        ([{i: ONE} for i in range(4)], [], 7),
        ([{i: ONE} for i in range(4)], [0], 6),
        ([{i: X / 3, 3: ONE * i} for i in range(3)], [], 6),
        ([{0: ONE}, {2: ONE}], [0], 2),
        ([{0: -X, 1: ONE}, {0: -2 * ONE, 2: ONE}, {0: -2 * X, 3: ONE}], [], 5),  # Multiples of x - sqrt(2).
        ([{0: -ONE / 2, 1: ONE}, {0: -ONE, 2: 4 * ONE}, {0: -ONE, 3: 8 * ONE}], [], 5),  # Multiples of x - 1/2.
    ],
)
def test_the_entries_and_the_free_variables_span_all_products_on_independent_rows(columns, free, count):
    program = SimpleNamespace(blocks=[BLOCK], row_count=7, free_columns=[[fmpq(int(k == 0), 3) for k in range(7)]])
    field = square_root_field(2)
    entries, rows = correcting_entries(field, program, [Range(list(range(len(columns))), columns)], free)
    basis = [[float(field.value(column.get(i, 0 * ONE))) for i in range(4)] for column in columns]
    chosen = [np.eye(7)[0] for _ in free] + [np.convolve(basis[a], basis[b]) for _, a, b in entries]
    assert len(entries) == count and np.linalg.matrix_rank(np.array(chosen)[:, rows]) == len(rows) == count + len(free)
