"""A rough solve at sample points: min c, where A(X) = g + F v and X >= 0, by the scaling of Nesterov and Todd.

The dual has a weight y at each point, and Z = A*(y). The iterate is held by a scaling S and a diagonal L for each
block, with X = S L S' and S' Z S = L. Doubles give out at a relative gap of about 1e-10.
"""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import fmpq

from relax.precise import WHITENING_ROUNDS, Floats, Stalled
from relax.program.task import Unknowns
from relax.signature_first.systems import System, by_goal
from relax.signature_first.tables import BlockTable, Tables

# The method stops at this relative gap, and has failed if doubles give out above the second.
ENOUGH, USELESS = 1e-8, 1e-4
MOST_ITERATIONS = 40
# A share of its mean is added to the kernel's diagonal, so that it still factors near the end.
DAMPING = 1e-14
# The offset is close to its distance from the slopes once a step of least squares leaves this share of it.
REDUCED = 0.1


@dataclass(frozen=True)
class RoughSolution:
    """c and z, the relative gap, and for each block a table of the squares, in multiples of c."""

    u: Unknowns
    gap: float
    squares: list[BlockTable]


@dataclass(frozen=True)
class _Iterate:
    """The tables times S, the diagonals L, the weights y of each goal, and v."""

    blocks: list[BlockTable]
    diagonals: list[Floats]
    y: list[Floats]
    v: Floats

    @property
    def gap(self) -> float:
        return float(sum(entries @ entries for entries in self.diagonals))


def least_squares(tables: Tables) -> Unknowns:
    """Return c = 0, and a z that brings the slacks near to 0 at the points. Raise Stalled if it makes them 0."""
    u, free = Unknowns(fmpq(0), (fmpq(0),) * tables.span.size, ()), np.vstack(tables.free)[:, :-1]
    for _ in range(WHITENING_ROUNDS):
        values, unit = tables.values(tables.slack_forms(u))
        v = -np.concatenate(values) @ free / len(free)
        u = tables.moved(u, v, unit)
        if np.abs(np.concatenate(values) + free @ v).max() > REDUCED:
            return u
    raise Stalled


def rough_solution(tables: Tables, start: Unknowns) -> RoughSolution:
    """Return the solution to a few digits, or raise Stalled. The start has c = 0, and a z that is not far off."""
    offsets, unit = tables.values(tables.slack_forms(start))
    cost, count = tables.whitening[-1], sum(map(len, offsets))
    weight = cost[-1] / count
    blocks = [block.times(np.eye(len(block.change)) * weight**-0.25) for block in tables.blocks]
    diagonals = [np.full(len(block.change), weight**0.5) for block in blocks]
    at = _Iterate(blocks, diagonals, [np.full(len(g), weight) for g in offsets], np.zeros(len(cost)))
    with contextlib.suppress(np.linalg.LinAlgError, Stalled):
        for _ in range(MOST_ITERATIONS):
            if at.gap < ENOUGH * (cost @ at.v):
                break
            at = _advanced(at, tables.free, offsets, cost)
    if not at.gap < USELESS * (c := float(cost @ at.v)):
        raise Stalled
    squares = [block.times(np.diag(np.sqrt(entries / c))) for block, entries in zip(at.blocks, at.diagonals)]
    return RoughSolution(tables.moved(start, at.v, unit), at.gap / c, squares)


def _advanced(at: _Iterate, free: Sequence[Floats], offsets: Sequence[Floats], cost: Floats) -> _Iterate:
    """Take Mehrotra's predictor and corrector."""
    blocks, points = at.blocks, list(map(np.diag, at.diagonals))
    system = System(blocks, [block.values for block in blocks], free, DAMPING)
    dual_residuals = [block.weighted(at.y[block.goal], block.values) - x for block, x in zip(blocks, points)]
    slacks, unmet = [g + f @ at.v for g, f in zip(offsets, free)], cost - sum(y @ f for y, f in zip(at.y, free))

    def direction(targets: list[Floats], passes: int) -> tuple[list[Floats], list[Floats], Floats]:
        """Return dX, dy and dv for dX + dZ = the targets. A second pass recovers what the factors lose."""
        dx, dy, dv = list(map(np.subtract, targets, dual_residuals)), [0 * y for y in at.y], 0 * cost
        for _ in range(passes):
            sums = by_goal(blocks, [b.sums(b.values @ (x + d), b.values) for b, x, d in zip(blocks, points, dx)])
            misses = [total - slack - f @ dv for total, slack, f in zip(sums, slacks, free)]
            y, v = system.solve(misses, unmet - sum(y @ f for y, f in zip(dy, free)))
            dx = [d - block.weighted(y[block.goal], block.values) for block, d in zip(blocks, dx)]
            dy, dv = list(map(np.add, dy, y)), dv + v
        return dx, dy, dv

    dx = direction([-x for x in points], 1)[0]
    dz = [-x - d for x, d in zip(points, dx)]
    lowest, highest = _range(at.diagonals, dx)
    alpha, beta = 1 / max(1, -lowest), 1 / max(1, 1 + highest)
    shrink = sum(np.vdot(x + alpha * a, x + beta * b) for x, a, b in zip(points, dx, dz)) / at.gap
    aim = at.gap / sum(map(len, points)) * np.clip(max(shrink, 0) ** max(1, 3 * min(alpha, beta) ** 2), 1e-3, 1)
    targets = [
        np.diag(aim / entries - entries) - ((second := a @ b) + second.T) / np.add.outer(entries, entries)
        for entries, a, b in zip(at.diagonals, dx, dz)
    ]
    dx, dy, dv = direction(targets, 2)
    dz = list(map(np.subtract, targets, dx))
    lengths = np.array([1 / max(0.5, -_range(at.diagonals, step)[0]) for step in (dx, dz)])
    alpha, beta = np.minimum(1, lengths * (0.85 + 0.12 * min(1, *lengths)))
    scaled, diagonals = [], []
    for block, x, a, b in zip(blocks, points, dx, dz):
        root = np.linalg.cholesky(x + alpha * a)
        squares, turn = np.linalg.eigh(root.T @ (x + beta * b) @ root)
        if not squares[0] > 0:
            raise Stalled
        scaled.append(block.times(root @ turn / squares**0.25))
        diagonals.append(np.sqrt(squares))
    return _Iterate(scaled, diagonals, [y + beta * d for y, d in zip(at.y, dy)], at.v + alpha * dv)


def _range(diagonals: Sequence[Floats], steps: Sequence[Floats]) -> tuple[float, float]:
    """Return the least and the greatest eigenvalue of a step, relative to the iterate."""
    spectra = [np.linalg.eigvalsh(d / np.sqrt(np.outer(entries, entries))) for entries, d in zip(diagonals, steps)]
    return min(each[0] for each in spectra), max(each[-1] for each in spectra)
