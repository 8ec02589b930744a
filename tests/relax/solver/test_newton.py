"""Newton's method finds the ranks that the error's zeros dictate, and then any number of digits."""

from dataclasses import replace

import pytest
from cases.programs import PARABOLA, PRODUCT, QUARTIC, T, approximation, solved
from flint import arb, ctx, fmpq

from relax.precise import Stalled, log10, magnitude
from relax.solver import newton
from relax.solver.solve import deepened


def test_the_ranks_are_those_of_the_squares_found_by_hand():
    """c + P = (x - 1/2)^2 is one square, and c - P is 1 times x (1 - x)."""
    best = solved(PARABOLA[0])[-1]
    blocks = best.equations.program.blocks
    ranks = {(block.goal, block.size): (part.primal, part.dual) for block, part in zip(blocks, best.optimum.parts)}
    assert ranks == {(0, 2): (1, 1), (0, 1): (0, 0), (1, 2): (0, 0), (1, 1): (1, 1)}
    u = best.unknowns()
    assert log10(abs(u.c - fmpq(1, 8)) + abs(u.z[0] + fmpq(1, 8)) + abs(u.z[1] - 1)) < -29


@pytest.mark.parametrize(("task", "value"), [QUARTIC, PRODUCT], ids=["unique", "a face of optima"])
def test_both_programs_reach_the_optimum_to_any_number_of_digits(task, value):
    best = deepened(solved(task)[-1], 200)
    equations = best.equations
    assert log10(best.unknowns().c / value - 1) < -195
    assert log10(equations.objective(best.w) * equations.unit / value - 1) < -195
    assert log10(magnitude(*equations.slacks(best.w, best.optimum.bases, best.factors))) < -190


def test_an_irrational_optimum():
    """x^2 - z x equioscillates on [0, 1] where z^2 / 4 = 1 - z."""
    best = deepened(solved(approximation(T**2, [T]))[-1], 100)
    assert log10(best.unknowns().c - (3 - 2 * arb(2).sqrt())) < -98


@pytest.mark.parametrize(("f", "value"), [((2 * T - 1) ** 4, "1/2"), (T**2 * (2 + T), "3/2")], ids=["inside", "at 0"])
def test_a_flat_peak_has_no_strict_complementarity_and_is_solved_all_the_same(f, value):
    best = deepened(solved(approximation(f, [T**0]))[-1], 60)
    assert any(part.dual > part.primal for part in best.optimum.parts)
    assert log10(best.unknowns().c - fmpq(value)) < -58


def test_wrong_ranks_stall_and_leave_the_precision_as_it_was():
    best, precision = solved(QUARTIC[0])[-1], ctx.prec
    wrong = replace(best.optimum, parts=[newton.Ranks(0, 0)] * len(best.factors))
    with pytest.raises(Stalled):
        deepened(replace(best, optimum=wrong), 200)
    assert ctx.prec == precision
