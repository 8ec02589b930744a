"""Newton's method on X = R R', Z R = 0, with residuals in long floats and one factorisation for many steps.

Each block splits in three: the range of X, the range of Z, and between them what both annihilate. That middle part
is empty under strict complementarity; asking that X + Z vanish there keeps the system regular without it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb, arb_mat

from relax.frame import Equations, Frame, doubles, focus, slacks, transformed
from relax.interior import Iterate, unstacked
from relax.precise import Floats, Stalled, lift, log10, magnitude
from relax.slices import Sliced

# Along the path an eigenvalue of the scaling goes as mu^(-1/2), mu^0 or mu^(1/2). Further off, the split is unclear.
EXPONENT_TOLERANCE = 0.2
# The exponents are read over this much of the path.
BASELINE = 100
# A sharper frame pays for itself when this many more steps are foreseen.
STEPS_PER_FRAME = 12
# In doubles a frame gains nothing by being sharper than this.
SHARPEST = 1e-26
# The method has failed if three steps gain less than this many digits.
LEAST_PROGRESS = 1.0


@dataclass(frozen=True)
class Split:
    """Columns before `primal` span the range of X, and those from `dual` on are where Z is definite."""

    primal: int
    dual: int


@dataclass(frozen=True)
class Optimum:
    """X = R R' and w, to the digits asked. R is the first columns of the bases, which go with the steps T."""

    factors: list[arb_mat]
    w: arb_mat
    bases: list[arb_mat]
    steps: Sliced


def splits(path: Sequence[Iterate], tolerance: float = EXPONENT_TOLERANCE) -> list[Split] | None:
    """Read the ranks off the end of the path, if they are plain."""
    last = path[-1]
    earlier = next((at for at in reversed(path) if at.mu > BASELINE * last.mu), None)
    if earlier is None:
        return None
    found = []
    for old, new in zip(earlier.scalings, last.scalings):
        ratios = np.linalg.svd(new, compute_uv=False) / np.linalg.svd(old, compute_uv=False)
        for exponents in 2 * np.log(ratios) / math.log(earlier.mu / last.mu):
            kinds = np.clip(np.round(2 * exponents), -1, 1)
            if np.abs(exponents.clip(-0.5, 0.5) - kinds / 2).max() > tolerance or np.any(np.diff(kinds) > 0):
                return None
            found.append(Split(int(np.sum(kinds > 0)), int(np.sum(kinds >= 0))))
    return found


def aligned(at: Iterate, parts: Sequence[Split]) -> list[Floats]:
    """Return bases in which X is the identity on its range, and Z / mu is on its own."""
    changes = []
    for s, entries, part in zip(unstacked(at.scalings), unstacked(at.diagonals), parts):
        vectors, singular, _ = np.linalg.svd(s * np.sqrt(entries))
        change = vectors * singular
        dual = np.linalg.solve(s, change[:, part.dual :]) * np.sqrt(entries / at.mu)[:, None]
        change[:, part.dual :] = change[:, part.dual :] @ np.linalg.inv(np.linalg.qr(dual, mode="r"))
        changes.append(change)
    return changes


def leading(matrix: arb_mat, count: int) -> arb_mat:
    """Return the first columns."""
    return matrix * lift(np.eye(matrix.ncols(), count))


def _sharpened(
    equations: Equations, frame: Frame, bases: list[arb_mat], seen: list[Floats], parts: Sequence[Split], factor: float
) -> Frame:
    """Return a frame at the current point for a mu smaller by the factor, given G' Z G / mu."""
    changes = []
    for z, part in zip(seen, parts):
        change = np.diag(np.where(np.arange(len(z)) < part.primal, 1, factor**0.25))
        change[part.dual :, part.dual :] = (
            np.linalg.inv(np.linalg.cholesky(z[part.dual :, part.dual :])).T * factor**0.5
        )
        changes.append(change)
    return focus(equations, transformed(bases, changes), frame.steps, np.eye(len(frame.steps.scale)))


def converge(equations: Equations, frame: Frame, w: arb_mat, mu: arb, parts: Sequence[Split], digits: float) -> Optimum:
    """Return the optimum to so many digits, from a frame made by `aligned`, or raise Stalled."""
    bases, errors, age = frame.bases, [], 0
    gap = float(mu / abs(equations.objective(w)))
    while True:
        factors = [leading(g, part.primal) for g, part in zip(bases, parts)]
        residual = equations.reduce(equations.rows(factors))
        kernels = [r if p.dual == p.primal else leading(g, p.dual) for g, r, p in zip(bases, factors, parts)]
        products = slacks(equations, w, bases, kernels)
        # Every quantity of the step is in multiples of this, so that doubles hold it at any depth.
        unit = (magnitude(*products) / mu + magnitude(residual) + arb(10) ** -math.ceil(2 * digits)).mid()
        seen, rows = doubles(products, unit * mu), frame.seen(residual * (1 / unit))
        size = max(np.abs(rows).max(initial=0.0), *(np.abs(z).max(initial=0.0) * gap**0.5 for z in seen))
        errors.append(log10(unit * size))
        if errors[-1] < -digits:
            return Optimum(factors, w, bases, frame.steps)
        if len(errors) > 3 and not min(errors[-3:]) < min(errors[:-3]) - LEAST_PROGRESS:
            raise Stalled
        factor = max(SHARPEST, 10 ** max(-300, errors[-1])) / gap
        if age >= 3 and factor < 1e-3 and errors[-1] + digits > STEPS_PER_FRAME * (errors[-3] - errors[-1]) / 2:
            frame = _sharpened(equations, frame, bases, doubles(slacks(equations, w, bases, bases), mu), parts, factor)
            bases, mu, gap, errors, age = frame.bases, mu * factor, gap * factor, [], 0
            continue
        targets = []
        for z, part in zip(seen, parts):
            target = np.zeros((len(z), len(z)))
            target[:, : part.dual] = -z
            target[part.dual :, part.primal :] = 0
            targets.append(np.tril(target) + np.tril(target, -1).T)
        dz = frame.apply(targets) + rows
        moved = []
        for g, z, target, ds, part in zip(bases, seen, targets, frame.adjoint(dz), parts):
            change = np.zeros_like(target)
            change[:, : part.primal] = (target - ds)[:, : part.primal]
            change[: part.primal] /= 2
            change[part.dual :, part.primal : part.dual] = -(z + ds[:, : part.dual])[part.dual :, part.primal :]
            if not float(unit * np.abs(change[: part.primal]).max(initial=0.0)) < 1:
                raise Stalled
            moved.append((g + g * lift(change) * unit).mid())
        bases, w, age = moved, (w + frame.step(dz) * (unit * mu)).mid(), age + 1
