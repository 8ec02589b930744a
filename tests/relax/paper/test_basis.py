import numpy as np
import pytest

from relax.paper.basis import Basis


@pytest.mark.parametrize("d", [1, 2, 4])
def test_each_member_knows_its_place(d):
    basis = Basis(d, 6)
    assert basis.positions(basis.exponents).tolist() == list(range(basis.size(6)))


@pytest.mark.parametrize("chebyshev", [True, False])
def test_the_matrix_of_squares_agrees_with_values_at_points(chebyshev):
    random = np.random.default_rng(0)
    basis, g = Basis(3, 7, chebyshev), {(0, 0, 0): 1.0, (2, 0, 1): -0.5, (1, 1, 0): 2.0}
    gram, values = random.normal(size=(10, 10)), basis.values(random.uniform(-1, 1, (20, 3)), 7)
    expected = values @ basis.vector(g) * np.einsum("ai,ij,aj->a", values[:, :10], gram, values[:, :10])
    assert values @ (basis.squares(g, 2) @ gram.ravel()) == pytest.approx(expected)
