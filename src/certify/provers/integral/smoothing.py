"""The norm 1 on triangles, in doubles: Newton's method on a fine grid, with |e| smoothed less and less."""

import math

import numpy as np
from flint import arb, arb_mat, ctx

from certify.checker.version2.integrals.parts import Triangle
from certify.checker.version2.integrals.patches import Patch
from certify.checker.version2.integrals.tiles import bernstein_net
from certify.problem.constants import ball_of
from certify.provers.integral.squares import Fit, combined
from relax.precise import Floats, cholesky, lift

POINTS = 150_000
GOLDEN = (math.sqrt(5) - 1) / 2
# |e| is replaced by sqrt(e^2 + s^2), for each of these shares s of the mean error in turn.
SMOOTHINGS = (0.3, 0.1, 0.03, 0.01, 0.003, 0.001)
STEPS, HALVINGS = 12, 20
# Newton's method stops when a step promises less than this share of the value.
ENOUGH = 1e-13


def smoothed_minimiser(fit: Fit) -> arb_mat:
    """Return a y that nearly minimises the integral of |e|."""
    start, n = fit.start, fit.start.nrows()
    if not n:
        return start
    size = fit.integral(start, 2).mid().sqrt()
    factor = arb_mat([row + [arb(0)] * (n - len(row)) for row in cholesky(fit.normal_matrix)])
    change = factor.transpose().solve(arb_mat(n, n, 1), nonstop=True, algorithm="approx") * size  # It orthogonalises.
    functions = [fit.point(start).entries(), *(fit.directions * change).transpose().tolist()]
    values, weights = _sample(fit, [[c / size for c in z] for z in functions])
    error, slopes, u = values[:, 0], values[:, 1:], np.zeros(n)
    for share in SMOOTHINGS:
        smoothing = share * (weights @ abs(error + slopes @ u))
        for _ in range(STEPS):
            smooth = np.hypot(e := error + slopes @ u, smoothing)
            gradient = (weights * e / smooth) @ slopes
            hessian = slopes.T * (weights * smoothing**2 / smooth**3) @ slopes
            step = -np.linalg.lstsq(hessian, gradient)[0]
            if -gradient @ step < ENOUGH * (value := weights @ smooth):
                break
            lengths = (0.5**k for k in range(HALVINGS))
            u += step * next((t for t in lengths if weights @ np.hypot(e + t * (slopes @ step), smoothing) < value), 0)
    return (start + change * lift(u)).mid()


def _sample(fit: Fit, functions: list[list[arb]]) -> tuple[Floats, Floats]:
    """Return the functions at the points of a lattice, and their shares of the area."""
    triangles = [body for _, body in fit.integrand.parts if isinstance(body, Triangle)]
    areas = [triangle.area(ball_of) for triangle in triangles]
    values, weights = [], []
    for triangle, area, patch in zip(triangles, areas, fit.patches):
        assert isinstance(patch, Patch), "a triangle has one patch"
        share, rows = float(area / sum(areas, arb(0))), [combined(patch, z).rows[0] for z in functions]
        net, _ = bernstein_net(triangle, rows)
        n, (b, c) = len(net) - 1, _lattice(10 + int(POINTS * share))
        places = [(i, k) for k in range(n + 1) for i in range(n + 1 - k)]
        basis = [math.comb(n, k) * math.comb(n - k, i) * (1 - b - c) ** (n - k - i) * b**i * c**k for i, k in places]
        values.append(np.array(basis).T @ np.array([[x / 2**ctx.prec for x in net[k][i]] for i, k in places]))
        weights.append(np.full(len(b), share / len(b)))
    return np.concatenate(values), np.concatenate(weights)


def _lattice(count: int) -> tuple[Floats, Floats]:
    """Return two barycentric coordinates of evenly spread points, with no rows for a zero of the error to follow."""
    steps = np.arange(count) + 0.5
    radii, turns = np.sqrt(steps / count), steps * GOLDEN % 1
    return radii * turns, radii * (1 - turns)
