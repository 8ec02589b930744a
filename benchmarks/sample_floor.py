"""The floor for large problems: one interior-point solve in doubles, with no symmetry, no signature and no proof.

On the simplex, c - (f - p) and c + (f - p) are each a sum of squares times products of barycentric coordinates. That
identity is imposed at as many points as there are monomials, so the matrix of each equation has the rank 1, and the
Schur complement is an entrywise product of two kernels. The direction is that of Helmberg, Kojima and Monteiro, with
Mehrotra's corrector. It ends when a factorisation fails, with about five digits.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations

import numpy as np
import scipy.linalg

from relax.program.chart import forms

Array = np.ndarray
GAP, ITERATIONS = 1e-7, 60
STEP_SHARE, LEAST_CENTRING = 0.95, 0.02


def _orthonormal(points: Array, degree: int, factor: Array | float = 1.0) -> Array:
    """Return an orthonormal basis of the forms of a degree, each times the factor, at the points."""
    powers = np.cumprod([np.ones_like(points), *[points] * degree], axis=0)
    columns = np.array(forms(points.shape[1], degree)).T
    table = math.prod(powers[exponents, :, i] for i, exponents in enumerate(columns)) * factor
    return scipy.linalg.qr((table / np.linalg.norm(table, axis=1, keepdims=True)).T, mode="economic")[0]


def _points(count: int, degree: int) -> Array:
    """Return barycentric points that are nearly Fekete's, by pivoted QR on a lattice that is half again as fine."""
    fine = 3 * degree // 2 + 1
    lattice = 1 - np.cos(np.pi * np.array(forms(count, fine)) / fine)
    lattice /= lattice.sum(axis=1, keepdims=True)
    order = scipy.linalg.qr(_orthonormal(lattice, degree).T, mode="r", pivoting=True)[1]
    return lattice[order[: math.comb(degree + count - 1, degree)]]


class _Side:
    """One of the two identities, A(X) = F u + g, with its Gram matrices X and its weights y. Z is A*(y)."""

    def __init__(self, tables: list[Array], free: Array, offset: Array) -> None:
        self.tables, self.free, self.offset = tables, free, offset
        self.x, self.y = [np.eye(table.shape[1]) for table in tables], np.full(len(offset), 0.5 / len(offset))
        self.z = self.adjoint(self.y)

    def adjoint(self, y: Array) -> list[Array]:
        return [(table.T * y) @ table for table in self.tables]

    def factorise(self) -> Array:
        """Factor the Schur complement M, and return F' M^-1 F."""
        self.inverses = list(map(np.linalg.inv, self.z))
        kernels = ((t @ x @ t.T) * (t @ w @ t.T) for t, x, w in zip(self.tables, self.x, self.inverses))
        self.schur = scipy.linalg.cho_factor(sum(kernels))
        self.solved_free = scipy.linalg.cho_solve(self.schur, self.free)
        return self.free.T @ self.solved_free

    def pull(self, targets: list[Array], u: Array) -> Array:
        """Return the step of y that aims at these X, were u to stay."""
        values = sum(np.vecdot(table @ target, table) for table, target in zip(self.tables, targets))
        return scipy.linalg.cho_solve(self.schur, values - self.free @ u - self.offset)

    def aim(self, targets: list[Array], dy: Array) -> None:
        """Set the steps of y, Z and X."""
        self.dy, self.dz = dy, self.adjoint(dy)
        steps = (target - x - x @ dz @ w for target, x, dz, w in zip(targets, self.x, self.dz, self.inverses))
        self.dx = [(step + step.T) / 2 for step in steps]


def _length(pairs: list[tuple[Array, Array]]) -> float:
    lowest = min(scipy.linalg.eigvalsh(step, matrix, subset_by_index=(0, 0))[0] for matrix, step in pairs)
    return 1.0 if lowest > -STEP_SHARE else -STEP_SHARE / lowest


def _direction(sides: list[_Side], reduced: Array, targets: list[list[Array]], u: Array) -> tuple[Array, float, float]:
    """Aim each side, and return the step of u with the primal and the dual length."""
    pulls = [side.pull(each, u) for side, each in zip(sides, targets)]
    unmet = sum((side.y + pull) @ side.free for side, pull in zip(sides, pulls)) - np.eye(1, len(u))[0]
    du = scipy.linalg.cho_solve(reduced, unmet)
    for side, each, pull in zip(sides, targets, pulls):
        side.aim(each, pull - side.solved_free @ du)
    primal = _length([pair for side in sides for pair in zip(side.x, side.dx)])
    return du, primal, _length([pair for side in sides for pair in zip(side.z, side.dz)])


def solve(k: Sequence[int], degree: int) -> float:
    """Return the value of the relaxation of this degree, for the monomial with the exponents k."""
    points = _points(len(k) + 1, degree)
    products = (c for n in range(degree % 2, len(k) + 2, 2) for c in combinations(range(len(k) + 1), n))
    tables = [_orthonormal(points, (degree - len(c)) // 2, points[:, c].prod(axis=1) ** 0.5) for c in products]
    space = _orthonormal(points, sum(k) - 1)
    # A product of Chebyshev polynomials differs from the monomial by a lower degree, and loses no digits.
    f = math.prod(np.cos(n * np.arccos(2 * x - 1)) / 2 ** (2 * n - 1) for n, x in zip(k, points.T))
    f = f - space @ (f @ space)
    unit, ones = np.abs(f).max(), np.ones((len(points), 1))
    sides = [_Side(tables, np.hstack([ones, sign * space]), -sign * f / unit) for sign in (1, -1)]
    u, order = np.zeros(1 + space.shape[1]), 2 * sum(table.shape[1] for table in tables)
    with suppress(np.linalg.LinAlgError):
        for _ in range(ITERATIONS):
            if (gap := sum(np.vdot(x, z) for side in sides for x, z in zip(side.x, side.z))) < GAP * u[0]:
                break
            reduced = scipy.linalg.cho_factor(sum(side.factorise() for side in sides))
            _, primal, dual = _direction(sides, reduced, [[0 * x for x in side.x] for side in sides], u)
            blocks = (each for side in sides for each in zip(side.x, side.dx, side.z, side.dz))
            predicted = sum(np.vdot(x + primal * dx, z + dual * dz) for x, dx, z, dz in blocks)
            mu = max(LEAST_CENTRING, (predicted / gap) ** 2) * gap / order
            targets = [[mu * w - dx @ dz @ w for w, dx, dz in zip(s.inverses, s.dx, s.dz)] for s in sides]
            du, primal, dual = _direction(sides, reduced, targets, u)
            u = u + primal * du
            for side in sides:
                side.x, side.y = [x + primal * dx for x, dx in zip(side.x, side.dx)], side.y + dual * side.dy
                side.z = side.adjoint(side.y)
    return float(u[0] * unit)
