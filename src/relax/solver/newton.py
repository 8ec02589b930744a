"""Newton's method on X = R R', Z R = 0, with residuals in long floats and one factorisation for many steps.

Each block splits in three: the range of X, the range of Z, and between them what both annihilate. That middle part
is empty under strict complementarity. Without it, two more conditions keep the system regular. X + Z must vanish on
the middle part. And the central path ends along a direction d of the moments, whose matrix D is definite on the middle
part and 0 on the range of X: that tells the two apart, which Z no longer can. So d is refined along with the rest.
"""

import math
from dataclasses import dataclass

import numpy as np
from flint import arb, arb_mat, ctx

from relax.precise import Floats, Stalled, bits, lift, log10, magnitude
from relax.solver.equations import Equations
from relax.solver.frame import Frame, doubles, new_frame, transformed
from relax.solver.interior import Iterate, unstacked
from relax.solver.operator import flat
from relax.solver.slices import Sliced

# A matrix for each block; and a step: dz, A*(dz) and each basis's relative change.
Blocks = list[Floats]
Step = tuple[Floats, Blocks, Blocks]

# On the central path an eigenvalue of X goes as mu^0, mu^(1/2) or mu^1. Further from those rates, its kind is unclear.
DECAY_TOLERANCE = 0.1
STEPS_PER_FRAME = 12  # A new frame, for a smaller mu, pays for itself when this many more steps are foreseen.
SMALLEST_GAP = 1e-26  # In doubles a frame gains nothing from a relative gap below this.
AHEAD = 60  # A step is computed to this many digits beyond those that are known, which is more than it can gain.
PASSES = 6  # Each step is refined so many times in doubles, which costs little beside a residual in long floats.
NEAR = -2  # That pays once the error's logarithm is below this, where the frame fits the point.
NEGLIGIBLE = 1e-14  # A smaller change of the bases leaves the operator as it is, in doubles.
# The last residual is skipped if the step needs only half the gain of the one before, and at most so many digits.
TRUSTED_GAIN = 6
LEAST_PROGRESS = 1.0  # The method has failed if three steps gain less than this many digits.


@dataclass(frozen=True)
class Ranks:
    """Columns before `primal` span the range of X, and those from `dual` on are where Z is definite."""

    primal: int
    dual: int


@dataclass(frozen=True)
class Optimum:
    """An iterate of Newton's method: a frame's G, T and mu, the moments w, and d. R is the first columns of G."""

    parts: list[Ranks]
    bases: list[arb_mat]
    steps: Sliced
    mu: arb
    w: arb_mat
    d: arb_mat

    @property
    def factors(self) -> list[arb_mat]:
        """R for each block."""
        return [leading(g, part.primal) for g, part in zip(self.bases, self.parts)]

    def frame(self, equations: Equations) -> Frame:
        return new_frame(equations, self.bases, self.steps, np.eye(len(self.steps.scale)))


def splits(at: Iterate) -> list[Ranks] | None:
    """Return each block's ranks, from the rates at which X's eigenvalues fall with mu, or None if unclear."""
    if at.decay is None:
        return None
    found = []
    for s, decay in zip(at.scalings, at.decay):
        turn = np.linalg.svd(s)[2]
        for rates in np.einsum("kij,kjl,kil->ki", turn, decay, turn):
            kinds = np.round(2 * rates).clip(0, 2)
            if np.abs(rates - kinds / 2).max() > DECAY_TOLERANCE or np.any(np.diff(kinds) < 0):
                return None
            found.append(Ranks(int(np.sum(kinds < 1)), int(np.sum(kinds < 2))))
    return found


def aligned(at: Iterate, parts: list[Ranks]) -> Blocks:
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
    if count == matrix.ncols():
        return matrix
    return arb_mat(count, matrix.nrows(), matrix.transpose().entries()[: count * matrix.nrows()]).transpose()


def _closer_frame(equations: Equations, at: Optimum, factor: float) -> Frame:
    """Return a frame at this point, for a mu that is smaller by the factor."""
    changes = []
    for z, part in zip(doubles(equations.slacks(at.w, at.bases, at.bases), at.mu), at.parts):
        change = np.diag(np.where(np.arange(len(z)) < part.primal, 1, factor**0.25))
        dual = slice(part.dual, None)
        change[dual, dual] = np.linalg.inv(np.linalg.cholesky(z[dual, dual])).T * factor**0.5
        changes.append(change)
    return new_frame(equations, transformed(at.bases, changes), at.steps, np.eye(len(at.steps.scale)))


def _symmetric(columns: Floats) -> Floats:
    """Return the symmetric matrix that starts with these columns, and is 0 in the corner that they leave."""
    count, matrix = columns.shape[1], np.zeros((len(columns), len(columns)))
    matrix[:, :count], matrix[:count] = columns, columns.T
    return matrix


def _linear_step(frame: Frame, parts: list[Ranks], slacks: Blocks, rows: Floats, made: Floats | float = 0) -> Step:
    """Return the step, given the leading columns of Z~ and the primal residual.

    X~ has changed by `made` since that residual. One pass multiplies the error by about the root of the gap.
    """
    targets = [_symmetric(-z) for z in slacks]
    for target, part in zip(targets, parts):
        target[part.dual :, part.primal :] = target[part.primal :, part.dual :] = 0
    dz, changes = frame.operator.apply(flat(targets) + made) + rows, []
    moves = frame.operator.matrices(frame.operator.adjoint(dz))
    for z, target, ds, part in zip(slacks, targets, moves, parts):
        change = np.zeros_like(target)
        change[:, : part.primal] = (target - ds)[:, : part.primal]
        change[: part.primal] /= 2
        change[part.dual :, part.primal : part.dual] = -(z + ds[:, : part.dual])[part.dual :, part.primal :]
        changes.append(change)
    return dz, moves, changes


def _refined(frame: Frame, parts: list[Ranks], slacks: Blocks, rows: Floats, definite: Blocks, unit: float) -> Step:
    """Return what `_linear_step` does, after iterative refinement in doubles. The middle part must be empty.

    `definite` is Z~ on its own range. All else is in multiples of the unit.
    """
    dz, moves, changes = _linear_step(frame, parts, slacks, rows)
    for _ in range(PASSES - 1):
        left = []
        for z, ds, change, corner, part in zip(slacks, moves, changes, definite, parts):
            basis = np.eye(len(z)) + unit * change
            product = (_symmetric(z) + ds) @ basis[:, : part.primal]
            product[part.dual :] += corner @ change[part.dual :, : part.primal]
            left.append(basis.T @ product)
        more = _linear_step(frame, parts, left, rows, flat([c + c.T + unit * c @ c.T for c in changes]))
        dz, moves, changes = dz + more[0], list(map(np.add, moves, more[1])), list(map(np.add, changes, more[2]))
    return dz, moves, changes


def _direction_step(frame: Frame, parts: list[Ranks], misses: Blocks, whole: Blocks, changes: Blocks) -> Floats:
    """Return the step of d, and add to the changes what rotates the range of X into the kernel of D."""
    ranges = [np.zeros_like(change) for change in changes]
    for matrix, x, part in zip(ranges, misses, parts):
        matrix[: part.primal, : part.primal] = -x[: part.primal]
    dz = frame.operator.apply(flat(ranges))
    moves = frame.operator.matrices(frame.operator.adjoint(dz))
    for change, x, matrix, ds, part in zip(changes, misses, whole, moves, parts):
        middle = slice(part.primal, part.dual)
        change[middle, : part.primal] = -np.linalg.solve(matrix[middle, middle], x[middle] + ds[middle, : part.primal])
    return dz


def _definite(equations: Equations, w: arb_mat, mu: arb, bases: list[arb_mat], parts: list[Ranks]) -> Blocks:
    """Return Z~ on its own range."""
    ranges = [g * lift(np.eye(g.ncols())[:, part.dual :]) for g, part in zip(bases, parts)]
    return doubles(equations.slacks(w, ranges, ranges), mu)


def _drifted(frame: Frame, bases: list[arb_mat], drifts: Blocks) -> Frame:
    """Return the frame with the bases G S, for the S in `drifts`. Its rows stay only nearly orthonormal."""
    has_moved = np.abs(flat([s - np.eye(len(s)) for s in drifts])).max() > NEGLIGIBLE
    return Frame(bases, frame.steps, frame.operator.congruent(drifts) if has_moved else frame.operator)


def start(frame: Frame, w: arb_mat, mu: arb, parts: list[Ranks]) -> Optimum:
    """Return the first point, in a frame made by `aligned`."""
    middle = [np.diag(np.arange(g.ncols()) >= part.primal).astype(float) for g, part in zip(frame.bases, parts)]
    return Optimum(parts, frame.bases, frame.steps, mu, w, frame.step(frame.operator.apply(flat(middle))))


def converge(equations: Equations, frame: Frame, at: Optimum, digits: float, known: float = 0) -> tuple[Optimum, Frame]:
    """Return the optimum to so many digits, and a frame there, or raise Stalled. `at` has `known` correct digits.

    Each step sets a working precision that leaves out the digits which are still far ahead. The caller must restore it.
    """
    full = ctx.prec
    parts, bases, mu, w, d, errors = at.parts, at.bases, at.mu, at.w, at.d, []
    gap = float(mu / abs(equations.objective(w)))
    degenerate = any(part.dual > part.primal for part in parts)
    identities = [np.eye(g.ncols()) for g in bases]
    definite, drifts = _definite(equations, w, mu, bases, parts), identities
    while True:
        ctx.prec = full - bits(max(0, digits - known - AHEAD))
        factors = [leading(g, part.primal) for g, part in zip(bases, parts)]
        residual = equations.reduce(equations.rows(factors))
        kernels = [r if p.dual == p.primal else leading(g, p.dual) for g, r, p in zip(bases, factors, parts)]
        products = equations.slacks(w, bases, kernels)
        # D on the range of X and the middle part, and those of its columns that should vanish.
        whole = equations.localising(equations.moments(d, affine=False), kernels, kernels) if degenerate else []
        long_misses = [leading(matrix, r.ncols()) for matrix, r in zip(whole, factors)]
        # Every quantity of the step is in multiples of this, so that doubles hold it at any depth.
        unit = (magnitude(*products) / mu + magnitude(residual, *long_misses) + arb(10) ** -math.ceil(2 * digits)).mid()
        slacks, misses = doubles(products, unit * mu), doubles(long_misses, unit)
        rows = frame.in_frame(residual * (1 / unit))
        size = max(np.abs(rows).max(initial=0.0), *(np.abs(z).max(initial=0.0) * gap**0.5 for z in slacks + misses))
        errors.append(log10(unit * size))
        known = max(known, min(-errors[-1], known + AHEAD / 2))
        if errors[-1] < -digits and ctx.prec == full:
            break
        if len(errors) > 3 and not min(errors[-3:]) < min(errors[:-3]) - LEAST_PROGRESS:
            raise Stalled
        factor = max(SMALLEST_GAP, 10 ** max(-300, errors[-1])) / gap
        if len(errors) > 3 and factor < 1e-3 and errors[-1] + digits > STEPS_PER_FRAME * (errors[-4] - errors[-1]) / 3:
            frame = _closer_frame(equations, Optimum(parts, bases, frame.steps, mu, w, d), factor)
            bases, mu, gap, d, errors = frame.bases, mu * factor, gap * factor, d * factor**-0.5, []
            definite, drifts = _definite(equations, w, mu, bases, parts), identities
            continue
        if errors[-1] < NEAR and not degenerate:
            frame, drifts = _drifted(frame, bases, drifts), identities
            dz, moves, changes = _refined(frame, parts, slacks, rows, definite, float(unit))
        else:
            dz, moves, changes = _linear_step(frame, parts, slacks, rows)
        if degenerate:
            d = (d + frame.step(_direction_step(frame, parts, misses, doubles(whole, arb(1)), changes)) * unit).mid()
        if not all(float(unit * np.abs(c[: p.primal]).max(initial=0.0)) < 1 for c, p in zip(changes, parts)):
            raise Stalled
        bases = [(g + g * lift(change) * unit).mid() for g, change in zip(bases, changes)]
        w = (w + frame.step(dz) * (unit * mu)).mid()
        definite = [z + float(unit) * ds[p.dual :, p.dual :] for z, ds, p in zip(definite, moves, parts)]
        drifts = [s + float(unit) * s @ change for s, change in zip(drifts, changes)]
        gain = min(TRUSTED_GAIN, (errors[-2] - errors[-1]) / 2) if len(errors) > 1 else 0
        if errors[-1] - gain < -digits and ctx.prec == full:
            break
    return Optimum(parts, bases, frame.steps, mu, w, d), _drifted(frame, bases, drifts)
