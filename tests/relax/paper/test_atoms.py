import numpy as np
import pytest

from relax.paper.atoms import rank_test, weighted
from relax.paper.basis import Basis
from relax.paper.module import Module

BASIS = Basis(2, 6)
DISC = Module(2, ({(2, 0): -1.0, (0, 2): -1.0},))  # 2 (1 - x^2 - y^2) = -T2(x) - T2(y)
POINTS = np.array([[-0.6, 0.0], [0.0, 1.0], [0.3, -0.5], [0.5, 0.5]])
WEIGHTS = np.array([0.1, 0.2, 0.3, 0.4])


def moments(points, weights=WEIGHTS):
    return weights @ BASIS.values(points, 6)


def test_a_measure_is_recovered_from_noisy_moments():
    noise = np.random.default_rng(0).normal(0, 1e-9, BASIS.size(6))
    found = rank_test(moments(POINTS) + noise, DISC, BASIS, 3)
    assert (found.ranks, found.order) == ((1, 3, 4, 4), 3)
    assert np.array(sorted(found.atoms.tolist())) == pytest.approx(np.column_stack([POINTS, WEIGHTS]), abs=1e-6)


def test_a_measure_on_a_curve_is_not_flat():
    angles = np.linspace(0, 6, 30)
    found = rank_test(moments(np.column_stack([np.cos(angles), np.sin(angles)]), np.full(30, 1 / 30)), DISC, BASIS, 3)
    assert (found.ranks, found.order, found.atoms) == ((1, 3, 5, 7), None, None)


def test_flat_moments_of_points_outside_the_piece_give_no_atoms():
    found = rank_test(moments(1.01 * POINTS), DISC, BASIS, 3)
    assert (found.order, found.atoms) == (3, None)


def test_points_that_miss_the_moments_are_no_atoms():
    assert weighted(POINTS, moments(POINTS), DISC, BASIS, 6) is not None
    assert weighted(0.999 * POINTS, moments(POINTS), DISC, BASIS, 6) is None
    assert weighted(POINTS[:3], moments(POINTS), DISC, BASIS, 6) is None
    assert weighted(POINTS, moments(POINTS, WEIGHTS - 0.15), DISC, BASIS, 6) is None


def test_a_measure_without_mass_is_flat_and_has_no_points():
    found = rank_test(1e-10 * moments(POINTS), DISC, BASIS, 3)
    assert found.ranks == (0, 0, 0, 0)
    assert found.atoms.shape == (0, 3)
