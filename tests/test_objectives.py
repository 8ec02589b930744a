"""Errors, splines that jump, inequalities in least squares, and tables, against programs that share no code with ours.

Each problem is drawn as numbers, and then both typed and sampled. Set CERTIFY_FUZZ to the count for a longer run.
"""

import os
import random
from itertools import pairwise, product

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from referee.checkers import by_script
from scipy.linalg import null_space
from scipy.optimize import linprog, nnls

import certify

SEEDS = range(int(os.environ.get("CERTIFY_FUZZ", 4)))
TIGHT = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


class Wave:
    """f = exp(a x) + sin(b x)/2, which gives its own derivatives."""

    def __init__(self, dice):
        self.a, self.b = dice.choice([-2, -1, 1, 2]), dice.randint(2, 6)

    def __call__(self, x, k=0):
        return self.a**k * np.exp(self.a * x) + self.b**k * np.sin(self.b * x + k * np.pi / 2) / 2

    def __str__(self):
        return f"exp({self.a}*x)+sin({self.b}*x)/2"


def powers(x, degree, k=0):
    return np.column_stack([Polynomial.basis(j).deriv(k)(np.atleast_1d(x)) for j in range(degree + 1)])


def minimax(a, b, equations=None, at_least=None):
    """Return the least max |b - a z|, where C z = d for the equations, and C z >= d for the inequalities."""

    def padded(c):
        return np.column_stack([c, np.zeros(len(c))])

    ones = np.ones((len(a), 1))
    rows, bounds = [np.hstack([a, -ones]), np.hstack([-a, -ones])], [b, -b]
    if at_least:
        rows, bounds = [*rows, -padded(at_least[0])], [*bounds, -at_least[1]]
    equal = {"A_eq": padded(equations[0]), "b_eq": equations[1]} if equations and len(equations[0]) else {}
    cost = np.eye(a.shape[1] + 1)[-1]
    solution = linprog(cost, np.vstack(rows), np.concatenate(bounds), **equal, bounds=(None, None), options=TIGHT)
    assert solution.success
    return solution.fun


def least_squares_above(a, b, c, d):
    """Return the least |b - a z| where c z >= d, by Lawson and Hanson's reduction to non-negative least squares."""
    q, r = np.linalg.qr(a)
    g = c @ np.linalg.inv(r)
    system, target = np.vstack([g.T, d - g @ q.T @ b]), np.eye(a.shape[1] + 1)[-1]
    residual = system @ nnls(system, target)[0] - target
    return np.linalg.norm(b - q @ (q.T @ b - residual[:-1] / residual[-1]))


def gauss(a, b):
    """Return the nodes of a rule on [a, b], and the square roots of its weights."""
    x, w = np.polynomial.legendre.leggauss(40)
    return (a + b + (b - a) * x) / 2, np.sqrt(w * (b - a) / 2)


def assert_agrees(expected, accuracy, tmp_path, **keys):
    result = certify.solve(**{"digits": 12, "exact": False} | keys)
    assert result.status in ("enclosed", "exact"), keys
    assert float(result.upper) == pytest.approx(expected, rel=accuracy, abs=1e-9), keys
    assert float(result.lower) == pytest.approx(expected, rel=accuracy, abs=1e-9), keys
    result.save(tmp_path / "proof.json")
    assert by_script((tmp_path / "proof.json").read_bytes()).valid, keys
    return result


def errors(dice, f, degree, x):
    """Return one to three expressions as text, with the matrix and the right side of each at the points."""
    s, c = dice.randint(2, 9), dice.randint(1, 3)
    p = [powers(x, degree, k) for k in range(3)]
    choices = [
        ("f-p", p[0], f(x)),
        (f"(f'-p')/{s}", p[1] / s, f(x, 1) / s),
        (f"diff(f-p,x,2)/{s * s}", p[2] / s**2, f(x, 2) / s**2),
        (f"f-p'-{c}*x*p", p[1] + c * x[:, None] * p[0], f(x)),
        (f"f-p+p(0)/{s}", p[0] - powers(0, degree) / s, f(x)),
    ]
    texts, matrices, sides = zip(*dice.sample(choices, dice.randint(1, 3)))
    return "; ".join(texts), matrices, sides


@pytest.mark.parametrize("seed", SEEDS)
def test_errors_in_the_uniform_norm(seed, tmp_path):
    dice, x = random.Random(seed), np.linspace(-1, 1, 1501)
    f, degree, is_pinned = Wave(dice), dice.randint(2, 5), dice.random() < 0.5
    text, matrices, sides = errors(dice, f, degree, x)
    expected = minimax(np.vstack(matrices), np.concatenate(sides), is_pinned and (powers(0.5, degree), [1]))
    keys = {"subject": "p(1/2)=1"} if is_pinned else {}
    assert_agrees(expected, 1e-4, tmp_path, f=str(f), degree=degree, domain="[-1,1]", error=text, **keys)


@pytest.mark.parametrize("seed", SEEDS)
def test_errors_in_least_squares(seed, tmp_path):
    dice, (x, w) = random.Random(seed), gauss(-1, 1)
    f, degree = Wave(dice), dice.randint(2, 6)
    text, matrices, sides = errors(dice, f, degree, x)
    a, b = np.vstack([w[:, None] * each for each in matrices]), np.concatenate([w * each for each in sides])
    expected = np.linalg.norm(b - a @ np.linalg.lstsq(a, b, rcond=None)[0])
    assert_agrees(expected, 1e-9, tmp_path, f=str(f), degree=degree, domain="[-1,1]", error=text, norm=2)


@pytest.mark.parametrize("norm", [None, 2])
@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 2])
def test_a_gradient_on_the_square(seed, norm, tmp_path):
    dice = random.Random(seed)
    (u, w), c = gauss(-1, 1) if norm else (np.linspace(-1, 1, 61), np.ones(61)), dice.choices([-2, -1, 1, 3], k=3)
    x, y, w = np.repeat(u, len(u)), np.tile(u, len(u)), np.tile(np.outer(w, w).ravel(), 2)

    def gradient(i, j):
        return w * np.concatenate([i * x ** max(i - 1, 0) * y**j, j * x**i * y ** max(j - 1, 0)])

    a = np.column_stack([gradient(i, j) for i, j in product(range(3), repeat=2) if i + j <= 2])
    b = c[0] * gradient(3, 0) + c[1] * gradient(2, 1) + c[2] * gradient(1, 2)
    expected = np.linalg.norm(b - a @ np.linalg.lstsq(a, b, rcond=None)[0]) if norm else minimax(a, b)
    keys = {"f": f"({c[0]})*x^3+({c[1]})*x^2*y+({c[2]})*x*y^2", "error": "diff(f-p,x); diff(f-p,y)", "norm": norm}
    assert_agrees(expected, 1e-9 if norm else 2e-3, tmp_path, degree=2, domain="square", **keys)


class Splines:
    """One polynomial for each cell, side by side in z, and the equations that join them."""

    def __init__(self, dice):
        self.knots = sorted(k / 4 for k in dice.sample(range(-3, 4), dice.randint(1, 3)))
        self.degrees = [dice.randint(0, 3) for _ in range(len(self.knots) + 1)]
        self.smooth = [dice.randint(-1, min(1, max(pair) - 1)) for pair in pairwise(self.degrees)]
        self.cells = list(enumerate(pairwise([-1, *self.knots, 1])))
        joints = ((i, knot, k) for i, knot in enumerate(self.knots) for k in range(self.smooth[i] + 1))
        rows = [self.on(i, knot, k) - self.on(i + 1, knot, k) for i, knot, k in joints]
        self.basis = null_space(np.vstack([0 * self.on(0, 0), *rows]))
        lists = {"knots": self.knots, "degree": self.degrees, "smooth": self.smooth}
        self.keys = {key: ",".join(map(str, listed)) for key, listed in lists.items()}

    def on(self, cell, x, k=0):
        return np.hstack([powers(x, degree, k) * (i == cell) for i, degree in enumerate(self.degrees)])


@pytest.mark.parametrize("norm", [None, 2])
@pytest.mark.parametrize("seed", SEEDS)
def test_splines_with_a_degree_for_each_cell(seed, norm, tmp_path):
    dice = random.Random(seed)
    f, splines = Wave(dice), Splines(dice)
    rules = [(i, *(gauss(*ends) if norm else (np.linspace(*ends, 801), np.ones(801)))) for i, ends in splines.cells]
    a = np.vstack([w[:, None] * splines.on(i, x) for i, x, w in rules]) @ splines.basis
    b = np.concatenate([w * f(x) for _, x, w in rules])
    expected = np.linalg.norm(b - a @ np.linalg.lstsq(a, b, rcond=None)[0]) if norm else minimax(a, b)
    assert_agrees(expected, 1e-9 if norm else 1e-4, tmp_path, f=str(f), domain="[-1,1]", norm=norm, **splines.keys)


@pytest.mark.parametrize("seed", range(len(SEEDS) + 1))
def test_least_squares_under_an_inequality(seed, tmp_path):
    dice, (x, w), t = random.Random(seed), gauss(-1, 1), np.linspace(-1, 1, 4001)
    f, degree = Wave(dice), dice.randint(1, 5)
    subject, c, d = [
        ("above", powers(t, degree), f(t)),
        ("p<=f on [-1/2,1/2]", -powers(t / 2, degree), -f(t / 2)),
        ("p'>=1/2", powers(t, degree, 1), 0 * t + 0.5),
        ("-1<=p<=1", np.vstack([powers(t, degree), -powers(t, degree)]), np.full(2 * len(t), -1)),
        ("p(0)>=2", powers(0, degree), np.array([2])),
    ][seed % 5]
    expected = least_squares_above(w[:, None] * powers(x, degree), w * f(x), c, d)
    assert_agrees(expected, 1e-5, tmp_path, f=str(f), degree=degree, domain="[-1,1]", norm=2, subject=subject)


@pytest.mark.parametrize("seed", range(3 * len(SEEDS)))
def test_a_table(seed, tmp_path):
    dice, d, degree = random.Random(seed), 1 + seed % 3, random.Random(seed).randint(1, 5 - seed % 3 * 3 // 2)
    points = np.array([[dice.randint(-20, 20) / 20 for _ in range(d)] for _ in range(dice.choice([8, 40, 300]))])
    f, x = np.round(3 + np.sin(3 * points.sum(axis=1)) + [dice.random() / 5 for _ in points], 3), points[:, 0]
    exponents = [k for k in product(range(degree + 1), repeat=d) if sum(k) <= degree]
    a = np.column_stack([np.prod(points**k, axis=1) for k in exponents])
    slope = np.column_stack([k[0] * np.prod(points ** np.maximum(k - np.eye(d)[0], 0), axis=1) for k in exponents])
    weight, w = dice.choice([(None, 1 + 0 * x), ("relative", 1 / f), ("2+x", 2 + x), ("exp(x)", np.exp(x))])
    subject, at_least = dice.choice([(None, None), ("above", (a, f)), ("diff(p,x)>=0", (slope, 0 * f))])
    expected = minimax(w[:, None] * a, w * f, at_least=at_least)
    keys = {"degree": degree, "weight": weight, "subject": subject, "exact": None}
    result = assert_agrees(expected, 1e-7, tmp_path, data=np.column_stack([points, f]), **keys)
    assert result.status == "exact" or weight == "exp(x)"


@pytest.mark.parametrize("seed", SEEDS)
def test_splines_on_a_table(seed, tmp_path):
    dice, x = random.Random(seed), np.arange(-20, 21) / 20
    f, splines = np.round(Wave(dice)(x), 4), Splines(dice)
    inside = [(i, (left <= x) & (x <= right)) for i, (left, right) in splines.cells]
    a = np.vstack([splines.on(i, x[rows]) for i, rows in inside]) @ splines.basis
    expected = minimax(a, np.concatenate([f[rows] for _, rows in inside]))
    assert_agrees(expected, 1e-7, tmp_path, data=np.column_stack([x, f]), **splines.keys)
