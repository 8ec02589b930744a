"""A primal-dual interior-point method in doubles, on the Schur complement, with the scaling of Nesterov and Todd.

It solves   min <C, X>  with  A(X) = b,  X >= 0,   whose dual slack is Z = C + A*(z). An iterate is held by its scaling
S and a diagonal L:  X = S L S'  and  S' Z S = L.  Blocks of one size are stacked, to spare calls into NumPy.
"""

import contextlib
import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from relax.precise import Floats, Stalled
from relax.solver.operator import Normaliser, Operator, flat, unflat

GAIN = 1e-9  # One frame is good for closing the gap by this factor; beyond it, rounding errors outgrow the iterate.
# The Schur complement's factor keeps about three digits at this condition number.
WORST_CONDITION = 1e6
MOST_ITERATIONS = 60
# Off the path, the ranges of X and Z are wrong by the root of mu; on it, by mu. So the last steps only centre.
CENTRAL, MOST_CENTRINGS = 1e-3, 7
# After cancellation, the Schur complement is needed to so many bits, and the operator that refines its solves to more.
SCHUR_BITS, RESIDUAL_BITS = 8, 20
# c is read off A(X), so the last steps meet the equations to so many bits, in at most so many passes.
LAST_BITS, LAST_PASSES = 42, 5
SHORTEST_STEP = 1e-3  # Steps shorter than this make no headway.
# The answers of SCS and Clarabel are good to about 1e-8, so they pass for central points at this mu.
HANDOVER = 1e-7
SETTINGS: dict[str, dict[str, float]] = {"scs": {"eps": 1e-9, "max_iters": 20_000}, "clarabel": {}}


@dataclass(frozen=True)
class Iterate:
    """S and L for each stack of blocks, and z. `normaliser` makes the rows of A orthonormal under S.

    `decay` is d log X / d log mu on the central path, in the basis S: near 0 on the range of X, and 1 on that of Z.
    """

    scalings: list[Floats]
    diagonals: list[Floats]
    z: Floats
    normaliser: Normaliser | None = None
    decay: list[Floats] | None = None

    @property
    def mu(self) -> float:
        """The mean of the complementary products."""
        return float(np.mean(np.concatenate([d.ravel() for d in self.diagonals]) ** 2))


def stacked(blocks: Sequence[Floats]) -> list[Floats]:
    """Stack the consecutive arrays of one shape."""
    return [np.array(list(group)) for _, group in itertools.groupby(blocks, key=np.shape)]


def unstacked(stacks: Sequence[np.ndarray]) -> list[np.ndarray]:
    return [block for stack in stacks for block in stack]


def _diagonal(entries: Floats) -> Floats:
    return entries[:, :, None] * np.eye(entries.shape[1])


def _symmetric(entries: Floats, like: Sequence[Floats]) -> list[Floats]:
    """Return the symmetric parts of the stacks that have these entries."""
    return [(stack + stack.mT) / 2 for stack in unflat(entries, like)]


def _longest(diagonals: Sequence[Floats], primal: Sequence[Floats], dual: Sequence[Floats]) -> Floats:
    """Return how far each of the two directions can go from L before the cone ends, but at most 2."""
    lowest = np.full(2, -0.5)
    for entries, dx, dz in zip(diagonals, primal, dual):
        relative = np.array([dx, dz]) / np.sqrt(entries[:, :, None] * entries[:, None, :])
        lowest = np.minimum(lowest, np.linalg.eigvalsh(relative).min(axis=(1, 2)))
    return -1 / lowest


def _advance(at: Iterate, a: Operator, b: Floats, dual_residual: Floats, centre: bool) -> Iterate:
    """Take Mehrotra's predictor and corrector, or a pure centring step, from an iterate with a normaliser.

    `a` is X -> A(S X S'), and the dual residual is S' (C + A*(z)) S - L.
    """
    assert at.normaliser is not None
    inverse, points = at.normaliser.change, [_diagonal(entries) for entries in at.diagonals]
    here = flat(points)
    primal_residual = b - a.apply(here)

    def direction(target: Floats, share: float, passes: int) -> tuple[Floats, list[Floats], list[Floats]]:
        dz, dx = np.zeros(len(b)), target - share * dual_residual
        for turn in range(passes):  # Further passes recover what the normal equations lose.
            missed = inverse.T @ (a.apply(dx) - primal_residual)
            if turn and np.abs(missed).max(initial=0.0) < at.mu**0.5 * 2.0**-LAST_BITS:
                break
            dz, dx = dz + (more := inverse @ missed), dx - a.adjoint(more)
        return dz, _symmetric(dx, points), _symmetric(target - dx, points)

    aim, second = at.mu, [0 * point for point in points]
    if not centre:
        _, dx, ds = direction(-here, 1, 1)
        alpha, beta = np.minimum(1, _longest(at.diagonals, dx, ds))
        shrink = (here + alpha * flat(dx)) @ (here + beta * flat(ds)) / (here @ here)
        aim *= np.clip(max(shrink, 0) ** max(1, 3 * min(alpha, beta) ** 2), 1e-3, 1)
        second = [x @ s + s @ x for x, s in zip(dx, ds)]
    targets = [
        _diagonal(aim / entries - entries) - term / (entries[:, :, None] + entries[:, None, :])
        for entries, term in zip(at.diagonals, second)
    ]
    # The dual residual falls only as fast as mu. Where no Z is definite, X would otherwise run off to infinity.
    dz, dx, ds = direction(flat(targets), 1 - aim / at.mu, LAST_PASSES if centre else 2)
    lengths = _longest(at.diagonals, dx, ds)
    alpha, beta = np.minimum(1, lengths * (0.85 + 0.12 * min(1, *lengths)))
    if max(alpha, beta) < SHORTEST_STEP:
        raise Stalled
    scalings, diagonals = [], []
    for s, point, x, z in zip(at.scalings, points, dx, ds):
        left, right = np.linalg.cholesky(np.array([point + alpha * x, point + beta * z]))
        _, singular, turn = np.linalg.svd(right.mT @ left)
        scalings.append(s @ (left @ turn.mT / np.sqrt(singular)[:, None, :]))
        diagonals.append(singular)
    return Iterate(scalings, diagonals, at.z + beta * dz)


def follow_path(operator: Operator, b: Floats, cost: Sequence[Floats], start: Iterate, goal: float) -> Iterate:
    """Return a central iterate, with its normaliser and decay, once mu reaches the goal or doubles give out."""
    costs = stacked(cost)
    at, best, centrings = start, None, 0
    with contextlib.suppress(Stalled, np.linalg.LinAlgError):
        for count in itertools.count():
            a = operator.congruent(unstacked(at.scalings))
            normaliser = a.normaliser(SCHUR_BITS, best.normaliser if best else None)
            inverse, condition = normaliser.change, normaliser.condition
            best = at = replace(at, normaliser=normaliser)
            ending = centrings > 0 or at.mu <= goal or condition > WORST_CONDITION or count >= MOST_ITERATIONS
            a = a.rounded(normaliser.loss + (LAST_BITS if ending else RESIDUAL_BITS))
            spread = max(np.abs(entries**2 / at.mu - 1).max() for entries in at.diagonals)
            misses = [s.mT @ c @ s - _diagonal(d) for s, c, d in zip(at.scalings, costs, at.diagonals)]
            dual_residual = flat(misses) + a.adjoint(at.z)
            if ending and (spread < CENTRAL and centrings or centrings >= MOST_CENTRINGS):
                # The tangent of the path takes from X the part of I and of that residual which A annihilates.
                pull = flat([_diagonal(np.ones_like(d)) for d in at.diagonals]) + dual_residual / at.mu**0.5
                return replace(at, decay=_symmetric(pull - a.adjoint(inverse @ (inverse.T @ a.apply(pull))), costs))
            centrings += ending
            at = _advance(at, a, b, dual_residual, ending)
            del a
    if best is None:
        raise Stalled
    return best


def warm_start(operator: Operator, b: Floats, cost: Sequence[Floats], solver: str) -> Iterate:
    """Return a point on the central path, from a solve by SCS or Clarabel through CVXPY, or raise Stalled."""
    import cvxpy as cp

    from relax.solver.backend import Unsolved, run

    grams = [cp.Variable(c.shape, PSD=True) for c in cost]
    rows = operator.matrix() @ cp.hstack([cp.vec(x, order="C") for x in grams]) == b
    problem = cp.Problem(cp.Minimize(sum(cp.sum(cp.multiply(c, x)) for c, x in zip(cost, grams))), [rows])
    try:
        run(problem, solver, dict(SETTINGS[solver]))
    except Unsolved:
        raise Stalled from None
    z = np.atleast_1d(rows.dual_value)
    scalings, diagonals = [], []
    for a, c, x in zip(operator.matrices(operator.adjoint(z)), cost, grams):
        # X and Z are the two parts of X - Z. Soften the split so that their product is mu.
        difference, vectors = np.linalg.eigh(x.value - c - a)
        scalings.append(vectors * np.exp(np.arcsinh(difference / (2 * HANDOVER**0.5)) / 2))
        diagonals.append(np.full(len(c), HANDOVER**0.5))
    return Iterate(stacked(scalings), stacked(diagonals), z)
