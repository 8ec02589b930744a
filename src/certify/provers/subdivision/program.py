"""A dense linear program in doubles, solved along its central path.

A best approximant in several variables is seldom unique. The simplex method would give one with as many peaks as
possible, each of which the proof must treat. The central path leads to one with only those that all have.
"""

from dataclasses import dataclass

import numpy as np

from certify.provers.subdivision.values import Doubles

MOST_STEPS = 120
# The first slacks and weights must exceed the last, or the steps stay short.
START = 100
# A step goes this share of the way to where a slack or a weight would be 0.
STEP_SHARE = 0.95
LEAST_CENTRING = 0.1


@dataclass(frozen=True)
class Central:
    """The unknowns, and a slack and a weight for each row. The last unknown is within `gap` of its least value."""

    unknowns: Doubles
    slacks: Doubles
    weights: Doubles
    gap: float


def central(rows: Doubles, offsets: Doubles, gap: float) -> Central:
    """Minimise the last unknown so that rows @ unknowns + offsets >= 0, by Mehrotra's predictor and corrector."""
    count, n = rows.shape
    cost, u, slacks, weights = np.eye(n)[-1], np.zeros(n), np.abs(offsets) + START, np.full(count, START / count)
    best = Central(u, slacks, weights, np.inf)
    for _ in range(MOST_STEPS):
        primal, dual = rows @ u + offsets - slacks, cost - rows.T @ weights
        if (reached := max(slacks @ weights, 10 * np.abs(primal).max(), np.abs(dual).max())) < best.gap:
            best = Central(u, slacks, weights, reached)
        if not gap < reached < 1e3 * best.gap:
            break
        inverse = np.linalg.pinv(np.linalg.qr(rows * np.sqrt(weights / slacks)[:, None], "r"), 1e-15)

        def direction(target: Doubles) -> tuple[Doubles, Doubles, Doubles]:
            du, dw = np.zeros(n), (target - weights * primal) / slacks  # noqa: B023
            for _ in range(2):
                more = inverse @ (inverse.T @ (rows.T @ dw - dual))  # noqa: B023
                du, dw = du + more, dw - weights / slacks * (rows @ more)  # noqa: B023
            return du, rows @ du + primal, dw  # noqa: B023

        _, ds, dw = direction(-slacks * weights)
        predicted = (slacks + _reach(slacks, ds) * ds) @ (weights + _reach(weights, dw) * dw) / (slacks @ weights)
        mean = max(predicted**3, LEAST_CENTRING) * (slacks @ weights) / count
        du, ds, dw = direction(mean - slacks * weights - (ds * dw if predicted < 0.5 else 0))
        forward, dual_forward = min(1, STEP_SHARE * _reach(slacks, ds, 2)), min(1, STEP_SHARE * _reach(weights, dw, 2))
        u, slacks, weights = u + forward * du, slacks + forward * ds, weights + dual_forward * dw
    return best


def _reach(x: Doubles, step: Doubles, most: float = 1) -> float:
    """Return the longest multiple of the step, up to the most, that keeps x >= 0."""
    return 1 / max(1 / most, float((-step / x).max()))
