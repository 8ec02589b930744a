"""Fewer squares with the same sum, accurate to the last digit: a certificate grows with the number of its squares."""

import numpy as np
from flint import arb_mat

from relax.precise import DOUBLE_BITS, Floats, Stalled, lift, log10, magnitude
from relax.solver.frame import Frame
from relax.solver.operator import Operator, flat, unflat
from relax.solver.solve import Solution

SMALL = 2500  # Factors with fewer entries than this in all are small enough as they are.
ENTRIES_PER_EQUATION = 3  # Keep this many entries for each equation. With fewer, the search for them stalls.
# A singular value of the operator, or a residual in doubles, counts as 0 below this.
NEGLIGIBLE = 1e-6
MOST_STEPS = 60
SPARE_DIGITS = 3  # Thin factors may miss so many digits, as the solution's own are no better in some directions.
JACOBIAN_BITS = 28  # The Jacobian is needed to so many bits, after cancellation.


def on_face(frame: Frame, ranks: list[int]) -> tuple[Operator, Floats]:
    """Return A on the leading corners, and M such that M A has orthonormal rows, which span those of A."""
    operator = frame.operator.congruent([np.eye(n, r) for n, r in zip(frame.operator.orders, ranks)])
    sizes, vectors = np.linalg.eigh(operator.gram(operator.loss(), DOUBLE_BITS))
    return operator, (vectors[:, sizes > NEGLIGIBLE**2] / np.sqrt(sizes[sizes > NEGLIGIBLE**2])).T


def _jacobian(operator: Operator, change: Floats, ys: list[Floats]) -> Floats:
    return (2 * change) @ operator.rounded(operator.loss() + JACOBIAN_BITS).times(ys)


def _thin_factors(operator: Operator, change: Floats, width: int) -> list[Floats] | None:
    """Return matrices Y of at most this width with A(Y Y') = A(I), by Levenberg and Marquardt."""
    normal, ranks = np.random.default_rng(0).normal, operator.orders
    target = operator.apply(flat([np.eye(r) for r in ranks]))
    ys = [np.eye(r) if r <= width else np.linalg.qr(normal(size=(r, width)))[0] * (r / width) ** 0.5 for r in ranks]
    for _ in range(MOST_STEPS):
        residual = change @ (target - operator.apply(flat([y @ y.T for y in ys])))
        if (size := float(np.linalg.norm(residual))) < NEGLIGIBLE:
            return ys
        jacobian = _jacobian(operator, change, ys)
        damping = min(1, size / len(change) ** 0.5)
        step = jacobian.T @ np.linalg.solve(jacobian @ jacobian.T + damping * np.eye(len(change)), residual)
        ys = unflat(flat(ys) + step, ys)
        del jacobian
    return None


def thinned(solution: Solution, digits: float) -> list[arb_mat]:
    """Return factors in the span of the solution's that meet the equations to so many digits, or as near as can be."""
    equations, ranks = solution.equations, [r.ncols() for r in solution.factors]
    small = sum(r.nrows() * r.ncols() for r in solution.factors) < SMALL
    if small and solution.optimum or not sum(ranks):
        return solution.factors
    try:
        frame = solution.frame()
    except Stalled:
        return solution.factors
    operator, change = on_face(frame, ranks)
    width = max(ranks) if small else max(2, -(-ENTRIES_PER_EQUATION * len(change) // sum(ranks)))
    while (ys := _thin_factors(operator, change, width)) is None:
        width *= 2

    factors = [(r * lift(y)).mid() for r, y in zip(solution.factors, ys)]
    best, lowest, jacobian = solution.factors, np.inf, None
    while True:
        residual = equations.reduce(equations.rows(factors))
        if not (unit := magnitude(residual)) > 0:
            return factors
        misses = frame.in_frame(residual * (1 / unit))
        error = log10(unit * np.abs(misses).max())
        if error < -digits:
            return factors
        if error > lowest - 1:
            return solution.factors if solution.optimum and lowest > SPARE_DIGITS - digits else best
        best, lowest = factors, error
        if jacobian is None or error > np.log10(NEGLIGIBLE**3):
            jacobian = _jacobian(operator, change, ys)
            normal = jacobian @ jacobian.T
        steps = unflat(jacobian.T @ np.linalg.solve(normal, change @ -misses), ys)
        ys = [y + float(unit) * step for y, step in zip(ys, steps)]
        factors = [(f + r * lift(step) * unit).mid() for f, r, step in zip(factors, solution.factors, steps)]
