"""An expression on NumPy arrays, accurately however its terms cancel.

Doubles go first, with polynomials in the Chebyshev basis of a box, and carry an estimate of their rounding error. A
point at which that is too large is done again in balls. The values prove nothing.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

import numpy as np
from flint import arb, arb_poly, ctx, fmpq, fmpq_mpoly
from numpy.polynomial import chebyshev

from certify.algebra.chebyshev import chebyshev_terms
from certify.errors import Rejected
from certify.present.finding.unified import Box
from certify.present.values.constants import constant_value
from certify.present.values.decimals import rational
from certify.problem.balls import Unclear, apply
from certify.problem.constants import value_at
from certify.problem.expression import Call, Expression, folded
from certify.problem.functions import Elementary
from certify.problem.intervals import univariate

EPSILON = float(np.finfo(float).eps)
RELATIVE_ERROR = 1e-12  # doubles are kept where their estimated error is this small
DOUBLE_DIGITS = 20  # more than a double holds
NEGLIGIBLE = -1100  # below this power of two, a double is 0
FIRST_BITS, MOST_BITS = 192, 2**14
LONG_TERMS = 30  # from so many terms on, a polynomial in one variable is quicker in balls than exactly
MOST_COEFFICIENTS = 10**6  # of a Chebyshev series; a polynomial in many variables is evaluated exactly instead
LARGEST = 2**1000  # safely within the range of doubles

# Values, and estimates of their errors.
Estimate = tuple[np.ndarray, np.ndarray]


def nearest_float(number: Fraction) -> float:
    """Return the nearest float, which is infinite past their range."""
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


class Sampler:
    """An expanded expression, to be evaluated at an array of points whose last axis holds the coordinates.

    Values are right to about RELATIVE_ERROR, or else to the absolute tolerance, and are NaN where it is undefined.
    It is fastest on the box.
    """

    def __init__(self, expression: Expression, box: Box, tolerance: float = 0) -> None:
        self.expression, self._tolerance = expression, tolerance
        usable = all(max(map(abs, side)) < LARGEST for side in box)
        low, high = np.array([side if usable else (-1, 1) for side in box], dtype=float).T
        self._centre, self._radius = (low + high) / 2, np.where(high > low, (high - low) / 2, 1)
        self._series: dict[int, np.ndarray | None] = {}
        self._in_balls: dict[tuple[int, int], arb_poly] = {}

    def __call__(self, points: np.ndarray) -> np.ndarray:
        flat = points.reshape(-1, points.shape[-1])
        with np.errstate(all="ignore"):
            u = (flat - self._centre) / self._radius
            values, errors = folded(lambda g: self._polynomial(g, u), _estimate)(self.expression)
            values = np.broadcast_to(values, len(flat)).copy()
            doubtful = ~((errors <= np.maximum(self._tolerance, RELATIVE_ERROR * abs(values))) & np.isfinite(values))
        values[doubtful] = [self._precisely(point) for point in flat[doubtful].tolist()]
        return values.reshape(points.shape[:-1])

    def _coefficients(self, g: fmpq_mpoly) -> np.ndarray | None:
        shape = [max(int(n), 0) + 1 for n in g.degrees()]
        if math.prod(shape) > MOST_COEFFICIENTS:
            return None
        frame = zip(map(rational, self._centre.tolist()), map(rational, self._radius.tolist()))
        series = np.zeros(shape)
        for k, c in chebyshev_terms(g, [(centre - radius, centre + radius) for centre, radius in frame]).items():
            if c and not fmpq(1, LARGEST) < abs(c) < LARGEST:
                return None
            series[k] = float(c)
        return series

    def _polynomial(self, g: fmpq_mpoly, u: np.ndarray) -> Estimate:
        """Return g at points u of the cube. An error in u moves T_k by k / sqrt(1 - u^2) times it, or at most k^2."""
        if id(g) not in self._series:
            self._series[id(g)] = self._coefficients(g)
        if (series := self._series[id(g)]) is None:
            return np.full(len(u), np.nan), np.full(len(u), np.inf)
        bases = [chebyshev.chebvander(x, n - 1) for x, n in zip(u.T, series.shape)]
        values, size = np.zeros(len(u)), 0.0
        for k in np.ndindex(series.shape[1:]):
            if (column := series[:, *k]).any():
                values += math.prod((basis[:, j] for basis, j in zip(bases[1:], k) if j), start=bases[0] @ column)
                size += float(abs(column) @ (1 + sum(k) + np.arange(len(column))))
        growth = math.prod(np.maximum(1, abs(basis[:, -1])) for basis in bases)
        steepness = np.clip(1 / np.sqrt(abs(1 - u**2).min(axis=1)), 1, max(series.shape))
        return values, EPSILON * size * growth * steepness

    def _ball(self, g: fmpq_mpoly, point: list[fmpq]) -> arb:
        """Return g at the point. The exact value of a long polynomial would have thousands of digits."""
        if len(point) > 1 or len(g) < LONG_TERMS:
            return arb(g(*point))
        if (key := (id(g), ctx.prec)) not in self._in_balls:
            self._in_balls[key] = arb_poly(univariate(g))
        return self._in_balls[key](arb(point[0]))

    def _precisely(self, coordinates: list[float]) -> float:
        """Return the value at one point by balls of rising precision or, failing that, exactly."""
        if not all(map(math.isfinite, coordinates)):
            return math.nan
        point, bits = list(map(rational, coordinates)), FIRST_BITS
        try:
            with suppress(Unclear):  # Perhaps 0/0, or the root of 0.
                while bits <= MOST_BITS:
                    with ctx.workprec(bits):
                        ball = folded(lambda g: self._ball(g, point), apply)(self.expression)
                    if ball.rel_accuracy_bits() > 3 * DOUBLE_DIGITS or abs(ball) < arb(2) ** NEGLIGIBLE:
                        return float(ball)
                    bits *= 4
            exact = value_at(self.expression, list(map(self.expression.context().constant, point)))
            return nearest_float(constant_value(exact, DOUBLE_DIGITS))
        except Rejected:
            return math.nan


def _estimate(part: Call, arguments: list[Estimate]) -> Estimate:
    """Return the call in doubles. The arguments' errors are carried to first order, and NaN marks a doubt."""
    if part.name in ("pi", "rootof"):
        number = np.array(nearest_float(constant_value(part, DOUBLE_DIGITS)))
        return number, EPSILON * abs(number)
    (value, error), *others = arguments
    if part.name in ("+", "*", "/"):
        for v, e in others:
            if part.name == "/":
                v, e = 1 / v, np.where(2 * e < abs(v), 2 * e / v**2, np.inf)
            if part.name == "+":
                value, error = value + v, error + e
            else:
                value, error = value * v, error * (abs(v) + e) + abs(value) * e
            error = error + EPSILON * abs(value)
        return value, error
    if part.name == "^":
        exponent = float(part.exponent)
        found, change = value**exponent, error * exponent * abs(value) ** (exponent - 1)
    elif part.elementary:
        found, *sides = in_doubles(part.elementary)(np.array([value, value - 2 * error, value + 2 * error]))
        change = abs(np.array(sides) - found).max(axis=0) / 2
    else:
        found, change = {"abs": np.abs, "sign": np.sign}[part.name](value), error
    is_clear = (2 * error < abs(value)) | (part.name not in ("^", "sign"))
    return found, np.where(is_clear, change + 2 * EPSILON * abs(found), np.inf)


def in_doubles(function: Elementary) -> Callable[[np.ndarray], np.ndarray]:
    """Return the function on arrays: that of NumPy or of `math` with one of its names, or else by way of its balls."""
    for name in (function.name, *function.spellings.split()):
        if isinstance(found := getattr(np, name, None), np.ufunc):
            return found
    at_number = getattr(math, function.name, None) if not function.ends else None  # `math` raises outside the interval.
    return np.vectorize(at_number or (lambda u: float(function.ball(arb(u)))), otypes=[float])
