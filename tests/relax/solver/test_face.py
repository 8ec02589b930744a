"""The set of optimal solutions, where it is one point and where it is more."""

import numpy as np
from cases.programs import QUARTIC, X, Y, approximation, solved
from flint import fmpq

from relax.precise import floats
from relax.solver.face import OptimalFace


def test_the_optimal_face_moves_only_where_the_optimum_is_not_unique():
    unique = OptimalFace(solved(QUARTIC[0])[-1])
    assert all(unique.room(i) is None for i in range(1, 5))
    # The third member is 0 wherever the error peaks, so a little of it does no harm.
    many = OptimalFace(solved(approximation(X**2, [X**0, X, Y * (1 - Y) * X * (1 - X) * (1 - 2 * X) ** 2]))[-1])
    assert many.room(3) is not None and not many.pin(3, fmpq(10**6)) and many.pin(3, fmpq(0))
    assert min(np.linalg.eigvalsh(floats(gram))[0] for gram in many.grams(20) if gram.nrows()) > -1e-12
