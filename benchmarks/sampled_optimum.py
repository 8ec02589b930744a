"""E for a problem of `ordinary.json`, in doubles and with no code of the product: by HiGHS on a sample that grows.

The domain comes as `shapes`: ["interval", a, b], ["polygon", vertices], or ["ring", x, y, inner radius, outer radius].
A polygon is star-shaped about its first vertex. Other norms than the uniform one use Gauss's rule.
"""

import itertools

import numpy as np
import sympy
from matplotlib.path import Path
from scipy.linalg import null_space
from scipy.optimize import linprog, minimize

ROUNDS, POINTS_TAKEN_IN = 25, 150
# About each point that binds, so many more are drawn within each of these shares of the domain's size.
DRAWN, RADII = 30, 10.0 ** -np.arange(1, 7)
NAMES = {"max": sympy.Max, "min": sympy.Min}


def _read(text):
    return sympy.sympify(text, NAMES)


class Domain:
    def __init__(self, shapes):
        self.shapes, self.d = shapes, 1 if shapes[0][0] == "interval" else 2
        corners = np.concatenate([self._outline(shape) for shape in shapes])
        self.middle, self.size = (corners.min(axis=0) + corners.max(axis=0)) / 2, np.ptp(corners, axis=0).max() / 2
        line = np.linspace(-1, 1, 4001 if self.d == 1 else 121)
        self.grid = self.near(self.middle + self.size * np.array(list(itertools.product(line, repeat=self.d))))

    def _outline(self, shape):
        match shape:
            case "interval", a, b:
                return np.array([[a], [b]])
            case "polygon", vertices:
                return np.array(vertices)
        return np.array(shape[1:3]) + shape[4] * np.array([[-1, -1], [1, 1]])

    def near(self, points):
        """Return those of the points that lie in the domain, and the nearest points on its edges."""
        found = np.concatenate([each for shape in self.shapes for each in self._near(shape, points)])
        return np.unique(found, axis=0)

    def _near(self, shape, points):
        match shape:
            case "interval", a, b:
                yield points.clip(a, b)
            case "ring", x, y, inner, outer:
                radii = np.maximum(np.linalg.norm(points - [x, y], axis=1, keepdims=True), 1e-300)
                moved = [x, y] + (points - [x, y]) / radii * radii.clip(inner, outer)
                yield moved[(radii[:, 0] > 1e-300) | (inner == 0)]
            case "polygon", vertices:
                yield points[is_inside := Path([*vertices, vertices[0]]).contains_points(points)]
                yield (ends := np.array(vertices))
                for a, b in zip(ends, np.roll(ends, 1, axis=0)):
                    shares = ((points[~is_inside] - a) @ (b - a) / ((b - a) @ (b - a))).clip(0, 1)
                    yield a + shares[:, None] * (b - a)

    def rule(self):
        """Return the points and the weights of a quadrature."""
        nodes, weights = np.polynomial.legendre.leggauss(3)
        panels = 3000 if self.d == 1 else 70
        t, w = ((np.arange(panels)[:, None] + (nodes + 1) / 2) / panels).ravel(), np.tile(weights / 2 / panels, panels)
        parts = []
        for shape in self.shapes:
            first, *others = self._outline(shape)
            if self.d == 1:
                parts.append((first + t[:, None] * (others[0] - first), w * (others[0] - first)))
            for a, b in itertools.pairwise(np.array(others) - first):
                points = first + t[:, None, None] * (a + t[None, :, None] * (b - a))
                parts.append((points.reshape(-1, 2), np.outer(t * w, w).ravel() * abs(np.linalg.det([a, b]))))
        return tuple(map(np.concatenate, zip(*parts)))


def _basis(keys, variables, domain):
    if "basis" in keys:
        return list(_read(keys["basis"]))
    middle = 0 * domain.middle if "parity" in keys else domain.middle
    units = [(x - a) / domain.size for x, a in zip(variables, middle)]
    degrees = [int(part.split(":")[-1]) for part in keys["degree"].split(",")]
    exponents = itertools.product(*(range(n + 1) for n in (degrees * 2)[: domain.d]))
    exponents = [k for k in exponents if len(degrees) > 1 or sum(k) <= degrees[0]]
    exponents = [k for k in exponents if "parity" not in keys or sum(k) % 2 == (keys["parity"] == "odd")]
    basis = [sympy.prod(u**n for u, n in zip(units, k)) for k in exponents]
    for x, knots in zip(variables, keys["knots"].split(";") if "knots" in keys else ()):
        for knot in map(_read, knots.split(":")[-1].split(",")):
            basis.append(sympy.Piecewise((((x - knot) / domain.size) ** degrees[0], x > knot), (0, True)))
    return basis


class Sampled:
    """A row is the values of f and of the members at a point. p is a vector (1, -z), so row @ p is f - p there."""

    def __init__(self, words, shapes):
        keys, self.domain = dict(word.split("=", 1) for word in words), Domain(shapes)
        self.variables = sympy.symbols("x y")[: self.domain.d]
        f, self.subject, self.norm = _read(keys["f"]), keys.get("subject", ""), int(keys.get("norm", 0))
        self.members = _basis(keys, self.variables, self.domain)
        weight = 1 / f if keys.get("weight") == "relative" else _read(keys.get("weight", "1"))
        self.plain, self.errors = self._rows([f, *self.members]), self._rows([weight * u for u in (f, *self.members)])
        orders = [(), *((x,) for x in self.variables), *itertools.product(self.variables, repeat=2)]
        needed = {"positive": 0, "increasing": 1, "convex": 2}.get(self.subject)
        slopes = ([0, *(u.diff(*by) if by else u for u in self.members)] for by in orders if len(by) == needed)
        self.derivatives = list(map(self._rows, slopes))

    def _rows(self, functions):
        columns = [sympy.lambdify(self.variables, u, ["scipy", "numpy"]) for u in functions]
        return lambda points: np.column_stack([column(*points.T) + 0.0 * points[:, 0] for column in columns])

    def conditions(self, points, p):
        """Return blocks of rows, each with a row for each point, for which row @ p <= 0 is asked."""
        if self.subject in ("above", "below"):
            return [self.plain(points) * (1 if self.subject == "above" else -1)]
        blocks, d = [rows(points) for rows in self.derivatives], self.domain.d
        if self.subject != "convex":
            return [rows * self.domain.size ** (self.subject == "increasing") for rows in blocks]
        hessians = np.reshape(blocks, (d, d, len(points), len(p))) * self.domain.size**2
        worst = np.linalg.eigh(np.einsum("ijnm,m->nij", hessians, p))[1][:, :, -1]
        return [np.einsum("ni,nj,ijnm->nm", worst, worst, hessians)]

    def coordinates(self):
        """Return the matrix that takes (1, y) to a p that meets the equation, with orthonormal errors, and E's unit."""
        change = np.eye(1 + len(self.members))
        if self.subject.startswith("p("):
            (row,) = self.plain(np.array([_read(f"[{self.subject[2:].split(')')[0]}]")], dtype=float))
            free = null_space(row[None, 1:])
            change = np.block([[np.eye(1, 1 + free.shape[1])], [-np.linalg.pinv(row[None, 1:]) * row[0], free]])
        rows = self.errors(self.domain.grid) @ change
        left, sizes, right = np.linalg.svd(rows[:, 1:], full_matrices=False)
        is_seen = sizes > 1e-12 * sizes[0]
        left, directions = left[:, is_seen], change[:, 1:] @ right[is_seen].T / sizes[is_seen]
        origin = change[:, 0] - directions @ (left.T @ rows[:, 0])
        unit = np.abs(self.errors(self.domain.grid) @ origin).max()
        unit = max(unit, 1e-6 * np.abs(rows[:, 0]).max())
        return np.column_stack([origin / unit, directions * len(rows) ** 0.5]), unit

    def uniform(self, change):
        draw, grid, y = np.random.default_rng(0), self.domain.grid, np.eye(change.shape[1])[0]
        points, kept, value = grid[:: len(grid) // 400], np.empty((0, len(y) + 1)), 0.0
        origins = grid[:0]  # the point of each row that is kept
        for turn in range(ROUNDS):
            errors = self.errors(points) @ change
            blocks = [errors, -errors, *(rows @ change for rows in self.conditions(points, change @ y))]
            rows = np.concatenate([np.c_[each, np.full(len(each), -float(i < 2))] for i, each in enumerate(blocks)])
            places, excess = np.tile(points, (len(blocks), 1)), rows @ [*y, value]
            worst = np.argsort(-excess)[: POINTS_TAKEN_IN if turn else None]
            worst = np.union1d(worst, draw.permutation(np.flatnonzero(excess > 0))[:POINTS_TAKEN_IN])
            kept, origins = np.r_[kept, rows[worst]], np.r_[origins, places[worst]]
            found = linprog(np.eye(len(y))[-1], kept[:, 1:], -kept[:, 0], bounds=(-1e6, 1e6))
            y, value, slacks = np.r_[1, found.x[:-1]], found.fun, found.ineqlin.residual
            binding = origins[(found.ineqlin.marginals < -1e-9) | (slacks <= np.sort(slacks)[: 3 * len(y)][-1])]
            steps = draw.uniform(-1, 1, (DRAWN, len(RADII), *binding.shape)) * RADII[:, None, None] * self.domain.size
            points = np.r_[grid, self.domain.near((binding + steps).reshape(-1, self.domain.d))]
        return value

    def integral(self, change):
        points, weights = self.domain.rule()
        rows, volume, q = self.errors(points) @ change, weights.sum(), self.norm
        weights, f, members = weights / volume, rows[:, 0], rows[:, 1:]
        if q == 1:  # The dual program: the greatest integral of f times a sign that annihilates the members.
            scaled = weights * len(weights)
            found = linprog(-f * scaled, A_eq=members.T * scaled, b_eq=0 * members[0], bounds=(-1, 1))
            return -found.fun / len(weights) * volume

        def norm_and_gradient(y):
            errors = f + members @ y
            size = (weights @ errors**q) ** (1 / q)
            return size, (weights * (errors / size) ** (q - 1)) @ members

        return minimize(norm_and_gradient, 0 * members[0], jac=True, tol=1e-12).fun * volume ** (1 / q)


def estimate(words, shapes):
    """Return about E, and the size below which doubles cannot tell it from 0."""
    problem = Sampled(words, shapes)
    change, unit = problem.coordinates()
    scale = problem.domain.rule()[1].sum() ** (1 / problem.norm) if problem.norm else 1
    return unit * (problem.integral(change) if problem.norm else problem.uniform(change)), 1e-6 * unit * scale
