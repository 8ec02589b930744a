"""E in one variable by a linear program, or least squares, on a fine sample. It shares nothing with the product."""

import numpy as np
from scipy.optimize import linprog, minimize

POINTS = 4001


def sampled_error(f, basis, a, b, weight=np.ones_like, conditions=(), norm=None):
    """Each condition maps the points and the basis's values to a matrix A and a vector d, with A z <= d."""
    angles = np.pi * (np.arange(POINTS) + 0.5 * bool(norm)) / (POINTS - 1 + bool(norm))
    x, sizes = (a + b) / 2 - (b - a) / 2 * np.cos(angles), np.sin(angles) * np.pi * (b - a) / 2 / POINTS
    values = np.column_stack([member(x) + 0 * x for member in basis])
    rows, target = weight(x)[:, None] * values, weight(x) * f(x)
    start = np.linalg.lstsq(rows, target)[0]
    scale = abs(rest := target - rows @ start).max()
    if norm:
        return scale * _integral_error(np.linalg.qr(rows)[0], rest / scale, sizes, norm)
    ones = np.ones((POINTS, 1))
    blocks = [(np.hstack([side * rows, -ones]), side * rest / scale) for side in (1, -1)]
    for matrix, bound in (condition(x, values) for condition in conditions):
        blocks.append((np.hstack([matrix, 0 * matrix[:, :1]]), (bound - matrix @ start) / scale))
    matrix, bound = (np.concatenate(part) for part in zip(*blocks))
    return scale * (linprog(np.eye(len(basis) + 1)[-1], matrix, bound, bounds=(None, None)).fun or np.nan)


def _integral_error(rows, target, sizes, q):
    if q == 1:  # By duality, the most that an h with |h| <= 1, which annihilates the space, makes of the target.
        shares = sizes / sizes.max()
        return -sizes.max() * linprog(-shares * target, A_eq=rows.T * shares, b_eq=0 * rows[0], bounds=(-1, 1)).fun

    def size(z):
        power = sizes @ (error := target - rows @ z) ** q
        return np.log(power) / q, -(sizes * error ** (q - 1)) @ rows / power

    return np.exp(minimize(size, 0 * rows[0], jac=True, tol=1e-12).fun)


def powers(degree):
    return [lambda x, k=k: x**k for k in range(degree + 1)]
