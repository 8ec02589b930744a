"""Each stage of the solver against an independent answer: LAPACK's eigenvalues, or an optimum known by hand."""

import numpy as np
import pytest
from cases.programs import PRODUCT, QUARTIC, solved

from relax.precise import log10
from relax.program import sampling
from relax.program.semidefinite import Program
from relax.solver import newton
from relax.solver.interior import Iterate, follow_path, stacked, unstacked
from relax.solver.operator import flat
from relax.solver.solve import deepened, solutions
from relax.solver.thinning import thinned


def correct_digits(solution, value):
    return -log10(solution.unknowns().c / value - 1)


@pytest.mark.parametrize(("task", "value"), [QUARTIC, PRODUCT])
def test_every_solution_has_about_the_digits_that_it_says(task, value):
    found = solved(task)
    assert found[-1].digits >= 30
    assert all(correct_digits(solution, value) > solution.digits - 3 for solution in found)


def test_a_frames_operator_has_orthonormal_rows_and_its_adjoint():
    operator = solved(PRODUCT[0])[-1].frame().operator
    matrix, z = operator.matrix(), np.random.default_rng(0).normal(size=operator.count)
    assert np.allclose(matrix @ matrix.T, np.eye(operator.count), atol=1e-4)
    assert np.allclose(operator.adjoint(z), z @ matrix) and np.allclose(
        operator.apply(z @ matrix), matrix @ matrix.T @ z
    )


def test_the_interior_point_method_ends_feasible_with_a_closed_gap():
    """Z and X are made feasible by construction, so that weak duality bounds the gap from below by 0."""
    operator, dice = solved(QUARTIC[0])[0].frame().operator, np.random.default_rng(1)
    cost = [np.diag(dice.uniform(1, 2, n)) for n in operator.orders]
    b = operator.apply(flat([np.diag(dice.uniform(1, 2, n)) for n in operator.orders]))
    start = Iterate(stacked([np.eye(len(c)) for c in cost]), stacked([np.ones(len(c)) for c in cost]), 0 * b)
    last = follow_path(operator, b, cost, start, 1e-7)
    primal = [s * d @ s.T for s, d in zip(unstacked(last.scalings), unstacked(last.diagonals))]
    dual = min(
        ([c + side * a for c, a in zip(cost, operator.matrices(operator.adjoint(last.z)))] for side in (1, -1)),
        key=lambda slacks: abs(flat(slacks) @ flat(primal)),
    )
    assert np.allclose(operator.apply(flat(primal)), b, atol=1e-7)
    assert min(np.linalg.eigvalsh(matrix)[0] for matrix in (*primal, *dual)) > -1e-9
    assert 0 <= flat(primal) @ flat(dual) < 1e-5


def test_newtons_method_goes_on_to_any_number_of_digits():
    solution = solved(QUARTIC[0])[-1]
    assert solution.optimum and correct_digits(deepened(solution, 200), QUARTIC[1]) > 195


def test_the_frames_alone_reach_the_digits_where_newtons_method_finds_no_ranks(monkeypatch):
    monkeypatch.setattr(newton, "splits", lambda at: None)
    found = solved(QUARTIC[0])
    assert len(found) > 3 and not found[-1].optimum
    assert -log10(found[-1].unknowns(thinned(found[-1], 40)).c / QUARTIC[1] - 1) > 27


def test_sample_points_give_the_same_optimum_as_coefficients(monkeypatch):
    monkeypatch.setattr(sampling, "FEWEST_OPERATIONS", 0)
    monkeypatch.setattr(sampling, "SLICED", 0)
    program = Program(PRODUCT[0], 0)
    assert all(program.sampled) and correct_digits(list(solutions(program, 30, 0))[-1], PRODUCT[1]) > 27
