"""Points of the domain, in floating point: where lines meet it, and many of them where it is a curve."""

import numpy as np
from numpy.polynomial import chebyshev

from certify.present.plot.scene import Constraint, DrawnPiece, Scene

TOUCHING = 1e-9  # a constraint this small counts as 0
REACH = 1.8  # every point of the cube is this near to its centre
REAL = 1e-5  # a multiple root comes out with about this imaginary part
CLOUD_POINTS = 6000
NEWTON_STEPS = 25
DIFFERENCE = 1e-6  # the step of a difference quotient


def _line_roots(g: Constraint, starts: np.ndarray, direction: np.ndarray) -> np.ndarray:
    """Return for each start the real t with g(start + t * direction) = 0, padded with NaN."""
    degree = g.degree
    if degree < 1:
        return np.empty((len(starts), 0))
    t = chebyshev.chebpts1(degree + 1)
    values = g(starts[:, None] + t[:, None] * direction)
    series = np.linalg.solve(chebyshev.chebvander(t, degree), values.T).T
    # The colleague matrix, whose eigenvalues are the roots. Its last column is linear in the coefficients.
    base = chebyshev.chebcompanion(np.eye(degree + 1)[-1])
    steps = np.array([chebyshev.chebcompanion(row + np.eye(degree + 1)[-1]) - base for row in np.eye(degree + 1)[:-1]])
    leading = np.where(series[:, -1:] == 0, np.finfo(float).eps, series[:, -1:])
    matrices = base + np.tensordot(series[:, :-1] / leading, steps, 1)
    roots = matrices[:, 0] if degree == 1 else np.linalg.eigvals(matrices)
    return np.where((abs(roots.imag) < REAL) & (abs(roots.real) < 10 * REACH), roots.real, np.nan)


def first_hits(scene: Scene, starts: np.ndarray, toward_eye: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return for each line the greatest t at which it is in the domain, and which constraint it meets there.

    A line that misses has -inf and -1.
    """
    depths, faces, face = np.full(len(starts), -np.inf), np.full(len(starts), -1), 0
    for piece in scene.pieces:
        for g in piece.equations[:1] or piece.inequalities:
            for t in _line_roots(g, starts, toward_eye).T:
                nearer = np.flatnonzero(t > depths)
                nearer = nearer[piece.slack(starts[nearer] + t[nearer, None] * toward_eye) >= -TOUCHING]
                depths[nearer], faces[nearer] = t[nearer], face
            face += 1
    return depths, faces


def points_on(piece: DrawnPiece, d: int) -> np.ndarray:
    """Return many points of a piece that has equations, by Newton's method from a fixed random start."""
    points = np.random.default_rng(0).uniform(-1, 1, (CLOUD_POINTS, d))
    for _ in range(NEWTON_STEPS):
        values = np.stack([h(points) for h in piece.equations], axis=1)
        shifted = np.stack([h(points[:, None] + DIFFERENCE * np.eye(d)) for h in piece.equations], axis=1)
        jacobians = (shifted - values[..., None]) / DIFFERENCE
        normal = jacobians @ jacobians.swapaxes(1, 2) + TOUCHING**1.5 * np.eye(len(piece.equations))
        steps = jacobians.swapaxes(1, 2) @ np.linalg.solve(normal, values[..., None])
        points = np.clip(points - steps[..., 0], -REACH, REACH)
    return points[piece.slack(points) >= -TOUCHING]
