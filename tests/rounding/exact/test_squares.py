"""Exact sums of squares for a given E, which the checker judges, and the choice of what to fix and to solve for."""

from types import SimpleNamespace

import numpy as np
import pytest
from cases.requirements import INTERVAL, SQUARE, T, X, Y, errors, linear, verified
from flint import fmpq
from harness.stages import square_root_field
from harness.tight import DIGITS, tight

from certify.algebra.fields import ONE, Number
from certify.rounding.exact.field import NotFound
from certify.rounding.exact.gram import Range, recognised_range
from certify.rounding.exact.squares import correcting_entries, exact_upper, pin_simplest
from certify.rounding.exact.stand_ins import TrueData
from relax.precise import Stalled
from relax.solver.face import OptimalFace

# The block's basis is 1, x, x^2, x^3, and equation k is the coefficient of x^k.
PLACES = np.arange(16)
BLOCK = SimpleNamespace(size=4, rows=PLACES // 4 + PLACES % 4, columns=PLACES, values=np.ones(16, dtype=object))
ROOT = Number([0, 1])


def upper_proof(demands, n, error):
    with tight(demands) as (planned, solution, _):
        field = square_root_field(n)
        ranges = [recognised_range(field, factor, DIGITS) for factor in solution.factors]
        z, inequalities = exact_upper(TrueData(field), planned, solution, ranges, [], Number(list(map(fmpq, error))))
    assert all(verified(each, field.root if n > 1 else None) for each in inequalities)
    return z


@pytest.mark.parametrize(
    ("demands", "n", "error", "z"),
    [
        (errors(INTERVAL, T**3, [T**0, T, T**2]), 1, ["1/32"], [["1/32"], ["-9/16"], ["3/2"]]),
        (errors(INTERVAL, T**2, [T]), 2, [3, -2], [[-2, 2]]),
        (errors(INTERVAL, 1 - T / 3 - T**5 / 2, [T, T**2]), 1, [1], [[0], [0]]),
        (errors(SQUARE, X**2 * Y, [X**0, X, Y, X**2, X * Y, Y**2]), 1, ["1/16"], None),
    ],
    ids=["rational", "over a field", "large ranges", "two variables"],
)
def test_the_checker_accepts_the_squares_and_the_coefficients_are_exact(demands, n, error, z):
    found = upper_proof(demands, n, error)
    assert z is None or list(found) == [Number(list(map(fmpq, c))) for c in z]


def test_a_value_below_the_error_gives_no_proof():
    with pytest.raises((NotFound, Stalled)):
        upper_proof(errors(INTERVAL, T**3, [T**0, T, T**2]), 1, ["1/33"])


@pytest.mark.parametrize(
    ("columns", "free", "count"),
    [
        ([{i: ONE} for i in range(4)], 0, 7),
        ([{i: ONE} for i in range(4)], 1, 6),
        ([{i: ROOT / 3, 3: ONE * i} for i in range(3)], 0, 6),
        ([{0: ONE}, {2: ONE}], 1, 2),
        ([{0: -ROOT, 1: ONE}, {0: -2 * ONE, 2: ONE}, {0: -2 * ROOT, 3: ONE}], 0, 5),  # Multiples of x - sqrt(2).
        ([{0: -ONE / 2, 1: ONE}, {0: -ONE, 2: 4 * ONE}, {0: -ONE, 3: 8 * ONE}], 0, 5),  # Multiples of x - 1/2.
    ],
)
def test_the_entries_and_the_free_variables_span_all_products_on_independent_rows(columns, free, count):
    field, first = square_root_field(2), [ONE * fmpq(int(k == 0), 3) for k in range(7)]
    span = Range(list(range(len(columns))), columns)
    entries, rows = correcting_entries(field, [BLOCK], [span], [first] * free, 7)
    basis = [[float(field.value(column.get(i, 0 * ONE))) for i in range(4)] for column in columns]
    chosen = [np.eye(7)[0] for _ in range(free)] + [np.convolve(basis[a], basis[b]) for _, a, b in entries]
    assert len(entries) == count and np.linalg.matrix_rank(np.array(chosen)[:, rows]) == len(rows) == count + free


def pinned(demands):
    """Return the chosen values, by their index in z. If f(0) = 1 and every p(0) = 0, each p within 1 of f is best."""
    with tight(demands) as (_, solution, _):
        found = pin_simplest(OptimalFace(solution))
    return {j: found[i] for j, i in solution.equations.program.z_columns.items() if i in found}


def test_a_unique_approximant_is_left_alone():
    assert pinned(errors(INTERVAL, T**2, [T**0, T])) == {}


def test_each_coefficient_is_0_if_it_can_be():
    assert pinned(errors(INTERVAL, 1 - T / 3, [T, T**2])) == {0: 0, 1: 0}


def test_the_highest_degree_is_made_0_first():
    found = pinned([*errors(INTERVAL, 1 - T, [T, T**2]), linear("-1/3", 1, 1)])
    assert found == {1: 0, 0: fmpq(1, 2)}


def test_another_value_lies_on_the_coarsest_binary_grid():
    assert pinned([*errors(INTERVAL, 1 - T, [T]), linear("-3/10", 1), linear("2/5", -1)]) == {0: fmpq(3, 8)}
