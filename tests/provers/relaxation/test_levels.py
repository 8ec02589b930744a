"""Demands of every kind, against optima found by hand. The checker judges each inequality."""

import pytest
from cases.requirements import (
    DISC,
    INTERVAL,
    NUMBER,
    SQUARE,
    T,
    U,
    V,
    X,
    Y,
    condition,
    enclosed,
    errors,
    linear,
    verified,
)
from flint import fmpq

from certify.cells.planning import PolynomialRequirement, plan
from certify.problem.statement import Piece
from certify.provers.doubles import quiet_doubles
from certify.rounding.enclosure import Status
from certify.rounding.exact.attempts import SMALL_EFFORT
from certify.rounding.exact.search import ExactSolution, exact_solutions
from certify.stopwatch import Stopwatch

LINES, PLANES, ONE = [T**0, T], [X**0, X, Y], T**0
CUBICS = [T**k for k in range(4)]
CASES = {
    "a dependent slope": (errors(INTERVAL, T**2, [ONE, T, 1 + T, 0 * T]), "1/8"),
    "relative": (errors(INTERVAL, 1 + 9 * T, [ONE], 1 + 9 * T), "9/11"),
    "from above": ([*errors(INTERVAL, T**2, LINES), condition(INTERVAL, -(T**2), LINES)], "1/4"),
    "from below in the plane": (
        [*errors(SQUARE, X * Y, PLANES), condition(SQUARE, X * Y, [-v for v in PLANES])],
        "1/2",
    ),
    "a slack condition": ([*errors(DISC, X * Y, PLANES), condition(DISC, X**0 * 10**9, PLANES)], "1/2"),
    "a linear inequality": ([*errors(INTERVAL, T, [ONE]), linear("-3/4", 1)], "3/4"),
    "a narrow band": ([*errors(INTERVAL, T, [ONE]), linear(0, 1), linear(fmpq(1, 10**15), -1)], 1 - fmpq(1, 10**15)),
    "other variables": (
        [*errors(INTERVAL, T, [ONE]), condition(Piece((), (U**2 + V**2 - 1,)), U**0, [3 * U + 4 * V])],
        "4/5",
    ),
    "a condition that binds everywhere": (
        [*errors(INTERVAL, -(T**2), CUBICS), condition(INTERVAL, 0 * T, [0 * T, 0 * T, 2 * ONE, 6 * T])],
        "1/8",
    ),
    "far from the data": (
        [*errors(INTERVAL, T, [ONE]), condition(Piece((T - 2, 3 - T)), -(10**12) * T, [ONE])],
        3 * 10**12,
    ),
    "an empty piece and a trivial requirement": (
        [*errors(INTERVAL, T, [ONE]), condition(Piece((T - 1, -T)), -ONE, [0 * T]), linear(0, 0)],
        "1/2",
    ),
    "no variables": (
        [PolynomialRequirement(Piece(), NUMBER(a), (NUMBER(b),), NUMBER(1)) for a, b in ((-3, 1), (1, -1))],
        1,
    ),
}


@pytest.mark.parametrize(("requirements", "value"), CASES.values(), ids=CASES)
def test_each_requirement_is_proved_at_a_bound_next_to_the_optimum(requirements, value):
    found, value = enclosed(requirements), fmpq(value)
    assert found.status is Status.TIGHT
    assert value <= found.upper.bound <= value * (1 + fmpq(1, 10**30))
    for requirement, inequality in zip(requirements, found.upper.inequalities, strict=True):
        assert inequality.polynomial == requirement.slack(found.upper.bound, found.upper.coefficients)
        assert inequality.cell.constraints == requirement.piece.constraints
        assert verified(inequality) if requirement.variables else inequality.polynomial() >= 0


@pytest.mark.parametrize("name", ["relative", "from above", "a linear inequality", "other variables"])
def test_the_exact_search_takes_the_same_plan(name):
    requirements, value = CASES[name]
    with quiet_doubles():
        found = next(
            exact_solutions(plan(requirements), enclosed(requirements).solution, SMALL_EFFORT, 30, Stopwatch())
        )
    assert isinstance(found, ExactSolution)
    assert found.value.value == fmpq(value)
    assert all(verified(each, found.root) for each in found.inequalities if each.variables)


def test_conditions_that_contradict_each_other_give_a_signature_that_shows_it():
    requirements = [*errors(SQUARE, X * Y, PLANES), condition(DISC, -(X**2), PLANES), linear("1/2", -1, 0, 0)]
    found = enclosed(requirements)
    assert (found.status, found.upper) == (Status.INFEASIBLE, None)
    atoms = [(requirements[atom.requirement], atom.near, atom.weight) for atom in found.farkas.weighted()]
    mass = sum(weight for _, _, weight in atoms)
    assert all(requirement.scale == 0 and weight > 0 for requirement, _, weight in atoms)
    assert all(abs(sum(w * requirement.slopes[j](*x) for requirement, x, w in atoms)) * 10**20 < mass for j in range(3))
    assert sum(w * requirement.offset(*x) for requirement, x, w in atoms) < -mass / 10


def test_a_forced_zero_is_only_just_feasible():
    basis = [X, Y, X**2 + Y**2]
    assert enclosed([*errors(DISC, X**4, basis), condition(DISC, 0 * X, basis)]).status is Status.JUST_FEASIBLE
