"""The choice among best approximants. Where f(0) = 1 and every p is 0 at 0, each p within 1 of f is best."""

from cases.requirements import INTERVAL, T, errors, linear
from flint import fmpq
from harness.tight import tight

from certify.rounding.exact.simplest import pin_simplest
from relax.solver.face import OptimalFace


def pinned(demands):
    """Return the values that are chosen, by their index in z."""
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
