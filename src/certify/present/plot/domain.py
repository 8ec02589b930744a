"""The domain in floating point: a box around it, where lines meet it, and many points of it where it is a curve."""

import math
from fractions import Fraction
from typing import cast

import numpy as np
from flint import fmpq_mpoly
from numpy.polynomial import chebyshev
from scipy.optimize import minimize

from certify.present.export.arrays import ArrayFunctions
from certify.present.export.sampling import Sampler
from certify.present.finding import Finding
from certify.present.finding.unified import Box, unit_cube
from certify.problem.domains import domain_name
from certify.problem.statement import Piece

STARTS = 6  # of each search, as a piece need not be convex
FEASIBLE = -1e-7
FARTHEST = 100  # half widths of the first box; a piece that goes further is cut off
NEAR = 2  # widths of the domain; a binding point or a node that is further from it is not shown
TOUCHING = 1e-9  # a constraint this small counts as 0
REACH = 1.8  # every point of the cube is this near to its centre
REAL = 1e-5  # a multiple root comes out with about this imaginary part
CLOUD_POINTS = 6000
NEWTON_STEPS = 25
DIFFERENCE = 1e-6  # the step of a difference quotient


class DrawnPiece:
    """A piece of the domain on the cube. Each constraint has largest coefficient 1, and equations are squarefree."""

    def __init__(self, piece: Piece, functions: ArrayFunctions) -> None:
        inequalities = list(map(functions.constraint, piece.inequalities))
        equations = list(map(functions.constraint, piece.equations))
        stated = set(map(str, inequalities))  # An inequality that comes with its opposite is an equation.
        equations += [g for g in inequalities if str(-g) in stated and str(g) < str(-g)]
        self.inequalities = [Sampler(g, functions.box, np.inf) for g in inequalities if str(-g) not in stated]
        self.equations = [Sampler(_squarefree(h), functions.box, np.inf) for h in equations if h != 0]

    def slack(self, points: np.ndarray) -> np.ndarray:
        """Return the least of the constraints, which is >= 0 just on the piece."""
        values = [g(points) for g in self.inequalities] + [-abs(h(points)) for h in self.equations]
        return np.min(values or [np.ones(points.shape[:-1])], axis=0)


def _squarefree(h: fmpq_mpoly) -> fmpq_mpoly:
    product = math.prod((factor for factor, _ in h.factor_squarefree()[1]), start=h.context().constant(1))
    return product / max(map(abs, product.coeffs()))


def extent(finding: Finding) -> Box:
    """Return a box around the domain, with no side of length 0. In one variable it holds nearby marked points too."""
    problem, box, d = finding.problem, finding.proved.layout.box, len(finding.variables)
    if d > 1 and not problem.data and (name := domain_name(problem)):
        return ((Fraction(0 if name == "simplex" else -1), Fraction(1)),) * d
    box = _widened(box or unit_cube(d))
    if d == 1:
        ((low, high),) = box
        marked = [binding.point[0] for binding in finding.active]
        near = [x for x in marked if low - NEAR * (high - low) <= x <= high + NEAR * (high - low)]
        return ((min([low, *near]), max([high, *near])),)
    return box if finding.proved.layout.holds_domain else _widened(_searched(finding, box))


def _widened(box: Box) -> Box:
    widest = max(high - low for low, high in box) / 2 or Fraction(1)
    return tuple((low, high) if low < high else (low - widest, high + widest) for low, high in box)


def _searched(finding: Finding, box: Box) -> Box:
    """Return the box that minimising and maximising each coordinate on each piece finds, from starts near the box."""
    d, functions = len(box), ArrayFunctions(finding, box, in_cube=True)
    limits, found = {"bounds": [(-FARTHEST, FARTHEST)] * d, "options": {"maxiter": 25}}, []
    for piece in (DrawnPiece(each, functions) for each in finding.problem.domain):
        constraints = [{"type": "ineq", "fun": g} for g in piece.inequalities]
        constraints += [{"type": "eq", "fun": h} for h in piece.equations]
        for start in np.random.default_rng(0).uniform(-1.5, 1.5, (STARTS, d)):
            for direction in (*np.eye(d), *-np.eye(d)):
                x = minimize(np.dot, start, (direction,), "SLSQP", lambda _, v: v, constraints=constraints, **limits).x
                found += [x] * bool(piece.slack(x) >= FEASIBLE)
    found += [np.full(d, -1.0), np.full(d, 1.0)] * (finding.proved.layout.box == box or not found)
    ends = zip(box, np.min(found, axis=0).tolist(), np.max(found, axis=0).tolist())
    return tuple(((a + b + (b - a) * Fraction(u)) / 2, (a + b + (b - a) * Fraction(v)) / 2) for (a, b), u, v in ends)


def _line_roots(g: Sampler, starts: np.ndarray, direction: np.ndarray) -> np.ndarray:
    """Return for each start the real t with g(start + t * direction) = 0, padded with NaN."""
    degree = int(cast(fmpq_mpoly, g.expression).total_degree())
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


def first_hits(pieces: list[DrawnPiece], starts: np.ndarray, toward_eye: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return for each line the greatest t at which it is in the domain and the constraint met there, or -inf and -1."""
    depths, faces, face = np.full(len(starts), -np.inf), np.full(len(starts), -1), 0
    for piece in pieces:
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
