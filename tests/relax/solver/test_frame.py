"""A frame's operator, dense or at sample points, is the exact program in the frame's coordinates."""

import numpy as np
import pytest
from cases.programs import X, Y, approximation, monomials, solved

from relax.precise import floats
from relax.program import sampling
from relax.solver.operator import flat

TASKS = {
    "square": approximation(X**2 * Y**2, monomials(3)),
    "symmetric triangle": approximation(X**2 * Y**2, [X**0, X + Y, X * Y], [X, Y, 1 - X - Y], maps=((2, 1),)),
}


@pytest.fixture(params=[(name, way) for name in TASKS for way in ("dense", "sampled")], ids=" ".join)
def solution(request, monkeypatch):
    name, way = request.param
    if way == "sampled":
        monkeypatch.setattr(sampling, "FEWEST_OPERATIONS", 0)
        monkeypatch.setattr(sampling, "SLICED", 0)
    found = solved(TASKS[name], 5)[0]
    assert found.equations.program.sampled == [way == "sampled"] * 2
    return found


def test_the_operator_agrees_with_long_floats_and_with_its_matrix(solution):
    frame, equations, dice = solution.frame(), solution.equations, np.random.default_rng(0)
    operator, z = frame.operator, dice.normal(size=frame.operator.count)
    exact = equations.localising(equations.moments(frame.step(z), affine=False), frame.bases, frame.bases)
    assert operator.adjoint(z) == pytest.approx(flat(list(map(floats, exact))), abs=1e-8)

    matrix, changes = operator.matrix(), [dice.normal(size=(n, n)) for n in operator.orders]
    x = [np.diag(dice.normal(size=n)) for n in operator.orders]
    assert operator.gram(operator.loss(), 30) == pytest.approx(matrix @ matrix.T, abs=1e-7)
    assert operator.apply(flat(x)) == pytest.approx(matrix @ flat(x), abs=1e-8)
    moved = matrix @ flat([s @ block @ s.T for s, block in zip(changes, x)])
    assert operator.congruent(changes).apply(flat(x)) == pytest.approx(moved, abs=1e-7)
