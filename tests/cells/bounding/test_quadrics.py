"""Completing squares, and the tangents of ellipsoids against the inverse of their matrix."""

import numpy as np
import pytest
from flint import fmpq_mat
from harness.lemmas import facts_follow

from certify.algebra.polynomials import combination
from certify.cells.bounding import quadrics
from certify.cells.bounding.facts import Empty, Fact, constant
from certify.cells.bounding.polyhedron import gradient
from certify.problem.statement import ring

AXES = x, y, z = ring("xyz").gens()


def test_completed_squares_add_up_and_have_the_signs_of_the_eigenvalues():
    dice = np.random.default_rng(0)
    for _ in range(100):
        half = dice.integers(-2, 3, (3, 3)) * (dice.random((3, 3)) < 0.5)
        quadratic = sum(u * combination(row, AXES) for u, row in zip(AXES, half.tolist())) + x - 3 * z + 2
        squares, rest = quadrics.completed_squares(quadratic)
        assert rest.total_degree() <= 1 and rest + sum(w * root**2 for w, root in squares) == quadratic
        assert fmpq_mat([[0] * 3, *(gradient(root) for _, root in squares)]).rank() == len(squares)
        signs = np.sign(np.linalg.eigvalsh(half + half.T).round(9))
        assert sorted(1 if w > 0 else -1 for w, _ in squares) == signs[signs != 0].tolist()


@pytest.mark.parametrize("seed", range(8))
def test_the_box_of_an_ellipsoid_is_proved_and_within_a_fiftieth(seed):
    dice = np.random.default_rng(seed)
    matrix, centre = dice.integers(-2, 3, (3, 3)) + 7 * np.eye(3, dtype=int), dice.integers(-9, 10, 3).tolist()
    g = 5 - sum(combination(row, [u - c for u, c in zip(AXES, centre)]) ** 2 for row in matrix.tolist())
    hull, radii = quadrics.polyhedron([Fact(g)], AXES), np.sqrt(5 * np.diag(np.linalg.inv(matrix.T @ matrix)))
    for (a, b), c, radius in zip(hull.box(AXES), centre, radii):
        assert all(1 - 1e-12 < float(side) / radius < 1.0201 for side in (c - a, b - c))
        assert (1000 * a).q == (1000 * b).q == 1
    assert facts_follow([g], [hull.ceiling(x), hull.ceiling(-z)])


def test_a_cone_is_bounded_once_its_axis_is():
    constraints = [z**2 - x**2 - y**2, z, 2 - z]
    hull = quadrics.polyhedron(list(map(Fact, constraints)), AXES)
    assert hull.box(AXES) == [(-2, 2), (-2, 2), (0, 2)] and facts_follow(constraints, [hull.ceiling(x)])
    assert quadrics.polyhedron(list(map(Fact, constraints[:2])), AXES).ceiling(x) is None


def test_opposite_bounds_on_one_polynomial_are_refuted_only_in_the_wrong_order():
    q = x**3 * y - z
    quadrics.refute_opposites([Fact(q - 1), Fact(3 - 3 * q)])
    constraints = [q, q - 2, 3 - 3 * q]
    with pytest.raises(Empty) as raised:
        quadrics.refute_opposites(list(map(Fact, constraints)))
    absurd = raised.value.contradiction
    assert constant(absurd.polynomial) == -1 and facts_follow(constraints, [absurd])


def test_a_fixed_variable_is_substituted():
    constraints = [x - 2, 2 - x, 8 - x**3 * y]
    facts = list(map(Fact, constraints))
    (found,) = quadrics.substituted(facts, quadrics.polyhedron(facts, AXES), AXES)
    assert found.polynomial == 8 - 8 * y and facts_follow(constraints, [found])
