"""The program's exact data, against polynomials multiplied out."""

import numpy as np
import pytest
from cases.programs import PARABOLA, T, X, Y, approximation, monomials
from flint import fmpq, fmpq_mat

from relax.program.semidefinite import Program, TooLarge

TASKS = {
    "interval": PARABOLA[0],
    "disc": approximation(X**3 * Y, monomials(2), [1 - X**2 - Y**2]),
    "triangle": approximation(X**2 * Y, monomials(2), [X, Y, 1 - X - Y]),
}


def test_the_parabola_has_six_equations_and_blocks_of_orders_one_and_two():
    program = Program(PARABOLA[0], 0)
    assert (program.row_count, [block.size for block in program.blocks]) == (6, [1, 1, 2, 2])


@pytest.mark.parametrize("task", TASKS.values(), ids=TASKS)
def test_each_block_takes_a_square_to_its_coefficients(task):
    program, dice = Program(task, 1), np.random.default_rng(0)
    for block in program.blocks:
        rows, v = program.rows[block.goal], dice.integers(-9, 10, block.size)
        chart = rows.goal.chart
        root = sum(c * chart.ring.from_dict(member) for c, member in zip(v.tolist(), block.summand.basis))
        found = np.zeros(program.row_count, dtype=object)
        np.add.at(found, block.rows, block.values * np.outer(v, v).ravel().astype(object)[block.columns])
        expected = rows.of_invariant(chart.polynomial(block.unit * block.summand.multiplier * root**2))
        assert found[rows.places].tolist() == expected


@pytest.mark.parametrize("task", TASKS.values(), ids=TASKS)
def test_every_w_gives_moments_that_meet_the_dual_equations(task):
    program = Program(task, 0)
    w = np.random.default_rng(0).integers(-9, 10, program.dimension).tolist()
    y = dict(zip(program.local, w)) | dict(zip(program.linked, program.particular.entries()))
    for (i, j), entry in program.coupling.items():
        y[program.linked[i]] += entry * w[j]
    product = fmpq_mat(program.free_columns) * fmpq_mat([[y[i]] for i in range(program.row_count)])
    assert product.entries() == [-1] + [0] * (len(program.free_columns) - 1)
    assert program.dimension == program.row_count - len(program.free_columns)


def test_a_function_in_the_space_needs_no_squares():
    found = Program(approximation(3 * T - 1, [T**0, 2 * T]), 0).without_squares()
    assert (found.c, found.z) == (0, (-1, fmpq(3, 2)))
    assert Program(PARABOLA[0], 0).without_squares() is None


def test_a_program_beyond_memory_is_refused():
    with pytest.raises(TooLarge):
        Program(approximation(X**50 * Y**50, [X**0]), 0)
