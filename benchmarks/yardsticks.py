"""Double-precision solves without any proof, against which the product is timed."""

import itertools
import math
import sys
import warnings
from pathlib import Path

import cvxpy as cp
import numpy as np
import scipy.sparse

from certify.problem.statement import Problem
from relax.program.chart import forms

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from harness.plain_program import plain_bound  # noqa: E402


def _root_multinomials(exponents: np.ndarray) -> np.ndarray:
    factorials = np.array([float(math.factorial(n)) for n in range(exponents.sum(axis=-1).max() + 1)])
    return np.sqrt(factorials[exponents.sum(axis=-1)] / factorials[exponents].prod(axis=-1))


def floor(k: tuple[int, ...], folded: bool) -> float:
    """Return E by one Clarabel solve of the compact relaxation, on the simplex or the folded cross-polytope.

    All is written as forms of degree |k| in barycentric coordinates, scaled by the roots of the multinomials.
    """
    n, count = sum(k), len(k) + 1
    monomials = np.array(forms(count, n))
    scales, places = _root_multinomials(monomials), {tuple(e): i for i, e in enumerate(monomials.tolist())}

    def homogenised(exponent: tuple[int, ...]) -> np.ndarray:
        fill, vector = np.array(forms(count, n - sum(exponent))), np.zeros(len(monomials))
        vector[[places[tuple(e)] for e in (fill + (0, *exponent)).tolist()]] = _root_multinomials(fill) ** 2
        return vector / scales

    lower = [e[1:] for e in forms(count, n - 1) if not (folded and np.any(np.subtract(e[1:], k) % 2))]
    space = np.linalg.qr(np.column_stack([homogenised(e) for e in lower]))[0] if lower else np.zeros((len(scales), 1))
    f, one = homogenised(k), homogenised((0,) * len(k))
    f -= space @ (space.T @ f)

    operators = []
    for factor in itertools.product((0, 1), repeat=count):
        if sum(factor) <= n and (n - sum(factor)) % 2 == 0:
            basis = np.array(forms(count, (n - sum(factor)) // 2))
            rows = [places[tuple(e)] for e in (basis[:, None] + basis + factor).reshape(-1, count).tolist()]
            values = np.outer(*[_root_multinomials(basis)] * 2).ravel() / scales[rows]
            shape = (len(scales), len(rows))
            operators.append((len(basis), scipy.sparse.csr_array((values, (rows, range(len(rows)))), shape)))

    c, p = cp.Variable(), cp.Variable(space.shape[1])
    error, unit = f / np.linalg.norm(f) - space @ p, one / np.linalg.norm(one)
    sides = [
        c * unit - sign * error == sum(a @ cp.vec(cp.Variable((size, size), PSD=True), "C") for size, a in operators)
        for sign in (1, -1)
    ]
    with warnings.catch_warnings(action="ignore"):  # On degenerate entries Clarabel stops short of its tolerance.
        value = cp.Problem(cp.Minimize(c), sides).solve(cp.CLARABEL)
    return float(value * np.linalg.norm(f) / np.linalg.norm(one))


def plain(problem: Problem, level: int) -> float:
    """Return the paper's upper bound for E by SCS, from its quadratic module as printed."""
    return plain_bound(problem.f, problem.degree, problem.domain[0].inequalities, level, "scs")
