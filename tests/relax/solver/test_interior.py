"""The interior-point method on programs with known optima: least eigenvalues by LAPACK, linear programs by HiGHS."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from relax.solver import interior
from relax.solver.interior import Iterate, follow_path, stacked, unstacked
from relax.solver.newton import Ranks, splits
from relax.solver.operator import DensePart, Operator, flat


def operator_of(rows, orders):
    return Operator(len(rows), [np.arange(len(rows))], [range(len(orders))], [DensePart(np.array(rows), orders)])


def start_of(operator):
    """X = Z = I, which meets neither set of equations."""
    scalings, diagonals = (stacked(list(map(make, operator.orders))) for make in (np.eye, np.ones))
    return Iterate(scalings, diagonals, np.zeros(operator.count))


def grams(at):
    return [s * d @ s.T for s, d in zip(unstacked(at.scalings), unstacked(at.diagonals))]


def least_eigenvalue_program(eigenvalues, seed=0):
    """The least <C, X> with trace X = 1."""
    n = len(eigenvalues)
    axes = np.linalg.qr(np.random.default_rng(seed).normal(size=(n, n)))[0]
    return operator_of([np.eye(n).ravel()], [n]), np.ones(1), [axes * eigenvalues @ axes.T], axes


@pytest.mark.parametrize("multiplicity", [1, 2, 3])
def test_the_path_ends_at_the_centre_of_the_lowest_eigenspace(multiplicity):
    operator, b, cost, axes = least_eigenvalue_program([0.3] * multiplicity + [0.5, 1, 2], multiplicity)
    last = follow_path(operator, b, cost, start_of(operator), 1e-9)
    lowest = axes[:, :multiplicity]
    assert last.mu <= 1e-9 and last.z == pytest.approx([-0.3], abs=1e-8)
    assert grams(last)[0] == pytest.approx(lowest @ lowest.T / multiplicity, abs=1e-5)
    assert splits(last) == [Ranks(multiplicity, multiplicity)]


@pytest.mark.parametrize("seed", range(6))
def test_blocks_of_order_one_are_a_linear_program(seed):
    dice = np.random.default_rng(seed)
    a, cost = dice.normal(size=(4, 9)) / 3, dice.uniform(0.1, 1, 9)
    b, operator = a @ dice.uniform(0.1, 1, 9), operator_of(a, [1] * 9)
    last = follow_path(operator, b, list(cost.reshape(9, 1, 1)), start_of(operator), 1e-9)
    best = linprog(cost, A_eq=a, b_eq=b)
    assert flat(grams(last)) == pytest.approx(best.x, abs=1e-5)
    assert -last.z == pytest.approx(best.eqlin.marginals, abs=1e-5)


def test_a_few_steps_of_predictor_and_corrector_close_the_gap(monkeypatch):
    operator, b, cost, _ = least_eigenvalue_program([0.3, 0.5, 1, 2])
    steps, advance = [], interior._advance

    def recorded(at, *arguments):
        steps.append((at.mu, (after := advance(at, *arguments)).mu, arguments[-1]))
        return after

    monkeypatch.setattr(interior, "_advance", recorded)
    last = follow_path(operator, b, cost, start_of(operator), 1e-9)
    closing = [after / before for before, after, centring in steps if not centring]
    assert len(closing) <= 9 and max(closing[1:]) < 0.1
    assert flat(last.diagonals) ** 2 == pytest.approx(last.mu, rel=1e-3, abs=0)


def test_a_step_keeps_the_dual_feasible_while_the_primal_is_not():
    """Z = C = I is feasible, and the trace of X must fall from 4 to 1/100, so the primal step is the shorter."""
    operator, _, _, _ = least_eigenvalue_program([1] * 4)
    start = replace(start_of(operator), normaliser=operator.normaliser(20))
    after = interior._advance(start, operator, np.array([0.01]), np.zeros(16), centre=False)
    (s,), (diagonal,) = unstacked(after.scalings), unstacked(after.diagonals)
    assert (1 + after.z[0]) * s.T @ s == pytest.approx(np.diag(diagonal))
    assert 0.02 < np.trace(grams(after)[0]) < 1
