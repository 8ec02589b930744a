"""Coordinates in which a cell is of unit size, and a basis in which its polynomials are well conditioned.

A chart is d + 1 affine functions t of x, so a polynomial is a form in t. On a simplex they are the barycentric
coordinates, and the basis is Bernstein's, or at high degree Proriol's. Elsewhere they are 1 and the box's coordinates,
and the basis is Chebyshev's.

Proriol's basis is orthogonal. With s_i = t0 + ... + ti and A_i = a1 + ... + ai, the member a is the product over i of
s_i^ai times Jacobi's polynomial of degree ai, for the parameters (2 A_(i-1) + i - 1, 0), at (ti - s_(i-1)) / s_i.
A power a0 of s_d fills the degree.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeVar

import numpy as np
from flint import arb_mat, fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from relax.precise import Floats
from relax.program.symmetry import Exponent, Map, composed

Coordinate = TypeVar("Coordinate", fmpq, fmpq_poly, fmpq_mpoly)

Box = tuple[tuple[fmpq, fmpq], ...]

# Bernstein's basis is cheaper, but loses about a bit for each degree. From here on that hides a loose level.
ORTHOGONAL_DEGREE = 14


@lru_cache(maxsize=2000)
def _to_powers(alpha: int, degree: int) -> fmpq_mat:
    """Return the matrix whose row j writes Proriol's member j by the s^(degree - k) t^k, for (alpha, 0)."""
    rows = []
    for j in range(degree + 1):
        jacobi = fmpz_poly([(-1) ** (j - k) * math.comb(j + alpha, k) * math.comb(j, k) for k in range(j + 1)])
        member = jacobi * fmpz_poly([1, 1]) ** (degree - j)
        rows.append([member[k] for k in range(degree + 1)])
    return fmpq_mat(rows)


@lru_cache(maxsize=2000)
def _from_powers(alpha: int, degree: int) -> fmpq_mat:
    return _to_powers(alpha, degree).inv()


def proriol_expansion(coefficients: dict[Exponent, fmpq], d: int, backward: bool = False) -> dict[Exponent, fmpq]:
    """Return the coefficients in Proriol's basis of a form that is given by its monomials, or `backward` those."""
    for i in range(d, 0, -1) if backward else range(1, d + 1):
        lines: dict[tuple[int, Exponent, Exponent], dict[int, fmpq]] = defaultdict(dict)
        for e, c in coefficients.items():
            lines[e[0] + e[i], e[1:i], e[i + 1 :]][e[i]] = c
        coefficients = {}
        for (degree, before, after), line in lines.items():
            row = fmpq_mat([[line.get(k, 0) for k in range(degree + 1)]])
            members = (row * (_to_powers if backward else _from_powers)(2 * sum(before) + i - 1, degree)).entries()
            coefficients.update({(degree - j, *before, j, *after): c for j, c in enumerate(members) if c})
    return coefficients


def proriol_values(members: np.ndarray, t: np.ndarray) -> np.ndarray:
    """Return Proriol's members (rows) at points (columns), given a row for each coordinate, by Jacobi's recurrence."""
    product, before, lower = np.ones((len(members), t.shape[1]), dtype=t.dtype), np.zeros(len(members), dtype=int), t[0]
    for i in range(1, len(t)):
        s, x = lower + t[i], t[i] - lower
        alpha = (2 * np.arange(before.max() + 1) + i - 1).astype(t.dtype)[:, None]
        table = [np.ones((len(alpha), len(s)), dtype=t.dtype), ((alpha + 2) * x + alpha * s) / 2]
        for n in range(2, members[:, i].max() + 1):
            m = 2 * n + alpha
            rising = (m - 1) * (m * (m - 2) * x + alpha**2 * s) * table[-1]
            falling = 2 * (n + alpha - 1) * (n - 1) * m * s**2 * table[-2]
            table.append((rising - falling) / (2 * n * (n + alpha) * (m - 2)))
        product, before, lower = product * np.array(table)[members[:, i], before], before + members[:, i], s
    return product


def forms(count: int, degree: int) -> list[Exponent]:
    """Return the exponents of the monomials of exactly this degree in so many variables."""
    if count == 1:
        return [(degree,)]
    return [(first, *rest) for first in range(degree, -1, -1) for rest in forms(count - 1, degree - first)]


def terms(polynomial: fmpq_mpoly) -> dict[Exponent, fmpq]:
    """Return the coefficients, keyed by Python's own integers."""
    return {tuple(map(int, e)): c for e, c in polynomial.terms()}


def unit_scaled(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    """Return the positive multiple whose largest coefficient is 1 in size."""
    return polynomial / max(map(abs, polynomial.coeffs()))


def _affine_rows(functions: Sequence[fmpq_mpoly]) -> fmpq_mat:
    d = functions[0].context().nvars()
    return fmpq_mat([[g[e[1:]] for e in forms(d + 1, 1)] for g in functions])


@lru_cache(maxsize=50_000)
def root_multinomial(exponent: Exponent) -> int:
    """Return about the root of the multinomial coefficient, which scales a monomial in barycentric coordinates."""
    return math.isqrt(math.factorial(sum(exponent)) // math.prod(map(math.factorial, exponent)))


@lru_cache(maxsize=50_000)
def _proriol_weight(exponent: Exponent) -> int:
    totals = itertools.accumulate(exponent[1:])  # The member's mean square is d! over this product.
    product = math.prod(2 * total + i for i, total in enumerate(totals, 1))
    return math.isqrt(product // math.factorial(len(exponent) - 1))


@dataclass(frozen=True)
class Chart:
    """The functions t0, ..., td. The local coordinates are t1, ..., td, and they determine t0."""

    functions: tuple[fmpq_mpoly, ...]
    barycentric: bool

    @staticmethod
    def of_local(local: Sequence[fmpq_mpoly]) -> "Chart":
        """Return the chart in which t0 = 1, and these independent affine functions are the local coordinates."""
        return Chart((local[0] ** 0, *local), False)

    @staticmethod
    def of_box(context: fmpq_mpoly_ctx, box: Box) -> "Chart":
        """Return the chart that takes the box to [-1, 1]^d."""
        return Chart.of_local([(2 * x - a - b) / (b - a) for x, (a, b) in zip(context.gens(), box)])

    @staticmethod
    def of_simplex(constraints: Sequence[fmpq_mpoly]) -> "Chart | None":
        """Return the barycentric chart, if the constraints are the d + 1 facets of a simplex."""
        d = constraints[0].context().nvars()
        if len(constraints) != d + 1 or any(g.total_degree() != 1 for g in constraints):
            return None
        matrix = _affine_rows(constraints)
        weights = matrix.inv().tolist()[0] if matrix.det() else [fmpq(0)]
        if min(weights) <= 0:
            return None
        return Chart(tuple(sorted((w * g for w, g in zip(weights, constraints)), key=lambda t: -len(t))), True)

    @property
    def d(self) -> int:
        return len(self.functions) - 1

    @property
    def local(self) -> tuple[fmpq_mpoly, ...]:
        return self.functions[1:]

    @cached_property
    def ring(self) -> fmpq_mpoly_ctx:
        """The polynomials in t."""
        return fmpq_mpoly_ctx.get(("t", self.d + 1), "lex")

    @cached_property
    def _inverse(self) -> list[list[fmpq]]:
        return list(_affine_rows(self.functions).inv().tolist())

    @cached_property
    def _linear_forms(self) -> list[fmpq_mpoly]:
        return [sum((c * t for c, t in zip(row, self.ring.gens())), self.ring.constant(0)) for row in self._inverse]

    def form(self, polynomial: fmpq_mpoly, degree: int | None = None) -> fmpq_mpoly:
        """Return the polynomial in x as a form in t, of this degree or else of its own."""
        degree = int(polynomial.total_degree()) if degree is None else degree
        homogeneous = self.ring.from_dict({(degree - sum(e), *e): c for e, c in polynomial.terms()})
        return homogeneous.compose(*self._linear_forms)

    def polynomial(self, form: fmpq_mpoly) -> fmpq_mpoly:
        """Return the form in t as a polynomial in x."""
        return form.compose(*self.functions)

    def point(self, local: Sequence[Coordinate]) -> tuple[Coordinate, ...]:
        """Return the point x that has these local coordinates."""
        zero = 0 * local[0]
        first = 1 - (sum(local, zero) if self.barycentric else zero)
        return tuple(sum((c * t for c, t in zip(row[1:], local)), row[0] * first) for row in self._inverse[1:])

    def localised(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """Return the polynomial in x as one in the local coordinates, under the same names."""
        return polynomial.compose(*self.point(polynomial.context().gens()))

    def in_x(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """Undo `localised`."""
        return polynomial.compose(*self.local)

    def map(self, g: Map) -> Map:
        """Return how a symmetry of the chart acts on t."""
        signed = {str(sign * t): sign * (i + 1) for i, t in enumerate(self.functions) for sign in (1, -1)}
        return tuple(signed[str(composed(t, g))] for t in self.functions)

    def _is_orthogonal(self, degree: int) -> bool:
        return self.barycentric and degree >= ORTHOGONAL_DEGREE

    def _weight(self, exponent: Exponent) -> int:
        """Return the factor that makes a function of the basis about as large as the others."""
        if self._is_orthogonal(sum(exponent)):
            return _proriol_weight(exponent)
        return root_multinomial(exponent) if self.barycentric else 1

    def expansion(self, form: fmpq_mpoly) -> dict[Exponent, fmpq]:
        """Return the coefficients of the form in the chart's basis, keyed by exponents in t."""
        coefficients = terms(form)
        if self._is_orthogonal(int(form.total_degree())):
            return proriol_expansion(coefficients, self.d)
        for i in range(1, 1 if self.barycentric else self.d + 1):
            converted: dict[Exponent, fmpq] = defaultdict(fmpq)
            for e, c in coefficients.items():
                for j in range(e[i] // 2 + 1):
                    share = fmpq(math.comb(e[i], j) * (1 if 2 * j == e[i] else 2), 2 ** e[i])
                    converted[(e[0] + 2 * j, *e[1:i], e[i] - 2 * j, *e[i + 1 :])] += c * share
            coefficients = converted
        return coefficients

    def coordinates(self, polynomials: Sequence[fmpq_mpoly]) -> tuple[np.ndarray, arb_mat]:
        """Return exponents, and a column of coefficients for each form, in a basis whose members have size about 1."""
        rows: dict[Exponent, list[fmpq | int]] = defaultdict(lambda: [0] * len(polynomials))
        for j, form in enumerate(polynomials):
            for e, c in self.expansion(form).items():
                rows[e][j] = c / self._weight(e)
        exponents = np.array(list(rows), dtype=int).reshape(len(rows), self.d + 1)
        return exponents, arb_mat(len(rows), len(polynomials), [c for row in rows.values() for c in row])

    def combination(self, exponents: Sequence[Exponent], factors: Sequence[fmpq]) -> fmpq_mpoly:
        """On a simplex, return the form with these `coordinates`, whose exponents have one degree."""
        coefficients = {e: c * self._weight(e) for e, c in zip(exponents, factors, strict=True)}
        if self._is_orthogonal(sum(exponents[0])):
            coefficients = proriol_expansion(coefficients, self.d, backward=True)
        return self.ring.from_dict(coefficients)

    def basis(self, exponents: np.ndarray) -> Callable[[Floats], Floats]:
        """Return what evaluates these basis functions (columns) at local points (rows), in doubles or long floats."""
        orthogonal = np.array([self._is_orthogonal(sum(e)) for e in exponents.tolist()], dtype=bool)
        if not orthogonal.any():
            return self.products(exponents)
        members, others = exponents[orthogonal], self.products(exponents[~orthogonal])
        weights = np.array([self._weight(tuple(e)) for e in members.tolist()])

        def evaluate(local: Floats) -> Floats:
            values = np.empty((len(local), len(exponents)), dtype=local.dtype)
            t = np.vstack([1 - local.sum(axis=1), local.T])
            values[:, orthogonal], values[:, ~orthogonal] = proriol_values(members, t).T * weights, others(local)
            return values

        return evaluate

    def products(self, exponents: np.ndarray) -> Callable[[Floats], Floats]:
        """Return what `basis` does, but always in Bernstein's or Chebyshev's basis, which symmetries permute."""
        weights = np.array([root_multinomial(tuple(e)) if self.barycentric else 1 for e in exponents.tolist()], object)

        def evaluate(local: Floats) -> Floats:
            t = np.vstack([1 - local.sum(axis=1), local.T])
            table = np.ones((int(exponents.max(initial=1)) + 1, *t.shape), dtype=local.dtype)
            for n in range(1, len(table)):
                table[n] = t * table[n - 1] if self.barycentric or n == 1 else 2 * t * table[n - 1] - table[n - 2]
            values = table[exponents[:, 1], 1] * weights.astype(local.dtype)[:, None]
            for i in range(0 if self.barycentric else 1, self.d + 1):
                if i != 1:
                    values *= table[exponents[:, i], i]
            return np.asarray(values.T)

        return evaluate

    def derivative(self, form: fmpq_mpoly, i: int) -> fmpq_mpoly:
        """Return the derivative by local coordinate i, counted from 0, as a form of the same degree."""
        slope = form.derivative(i + 1) - (form.derivative(0) if self.barycentric else 0)
        return slope * self._linear_forms[0]
