from dataclasses import replace

import pytest
from flint import ctx
from threadpoolctl import threadpool_limits

from certify.provers.relaxation.reductions import reduce_polynomial_problem
from certify.reading import read_words
from relax.program.semidefinite import Program
from relax.program.symmetry import generators, moved, orbit, orbit_sums
from relax.solver.solve import solutions


def test_the_symmetries_of_a_pinwheel_are_its_four_turns():
    pinwheel = {(2, 1), (-1, 2), (-2, -1), (1, -2)}
    found = generators(2, lambda g: {moved(point, g) for point in pinwheel} == pinwheel)
    assert set(orbit((2, 1), lambda point: (moved(point, g) for g in found))) == pinwheel


def test_orbit_sums_drop_what_cancels():
    assert orbit_sums([(2, 0), (1, 1), (0, 2)], [((2, 1), -1)]) == [{(2, 0): 1, (0, 2): -1}]


@pytest.mark.parametrize("words", ["k=1,1,1,1 domain=simplex", "k=2,2,2 domain=ball", "k=2,2 domain=cross-polytope"])
def test_splitting_by_symmetry_shrinks_the_blocks_and_keeps_the_optimum(words):
    task = reduce_polynomial_problem(read_words(words.split()).problem).plan.task
    split, whole = Program(task, 0), Program(replace(task, goals=tuple(replace(g, maps=()) for g in task.goals)), 0)
    with ctx.workprec(300), threadpool_limits(1):
        first, second = (list(solutions(program, 14, 0))[-1].unknowns().c for program in (split, whole))
    assert split.blocks[-1].size < whole.blocks[-1].size
    assert abs(first / second - 1) * 10**12 < 1
