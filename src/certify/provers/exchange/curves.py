"""Expressions of one variable in long floats, and where they vanish or turn. Nothing here is a proof."""

import math
import operator
import statistics
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from flint import arb, arb_poly, arb_series, ctx, fmpq, fmpq_poly, fmpz_poly

from certify.checker.version2.bisection.series import series_of, series_of_call
from certify.checker.version2.bisection.windows import Windows
from certify.problem.balls import Unclear
from certify.problem.constants import ball_of
from certify.problem.expression import Call, Expression, folded
from certify.problem.intervals import univariate
from certify.problem.requirements import Requirement
from relax.precise import log10

# A function's value, slope and half its second derivative at a point. It raises Unclear where it has none.
Curve = Callable[[arb], arb_series]

# Windows pay for a polynomial with more terms than this.
LONG_TERMS = 80
# A window is narrow enough if it has so many terms, and one more for each few binary places.
SHORT_TERMS, BITS_PER_TERM = 16, 4


def long_floats(bits: int) -> AbstractContextManager[None]:
    """Work with so many bits, and with Taylor series of three terms, as a Curve returns."""
    return series_of(3, bits)


class _Polynomial:
    def __init__(self, poly: arb_poly) -> None:
        self.poly, slope, n = poly, poly.derivative(), poly.degree()
        self._derivatives = slope, slope.derivative() * arb(0.5)
        self.is_monomial = n >= 0 and len(poly.right_shift(n).left_shift(n) - poly) == 0

    def __call__(self, x: arb) -> arb_series:
        return arb_series([self.poly(x), *(g(x) for g in self._derivatives)])


class _ShortPolynomial(NamedTuple):
    """A long polynomial in the window (e, j): q, a ball for its error, and the bits that evaluating it takes."""

    e: int
    j: int
    q: _Polynomial
    error: arb
    precision: int


class _WindowedPolynomial:
    """A long polynomial, to so many binary places: near each point it is a short one, in a window of the checker's."""

    def __init__(self, poly: arb_poly, places: int) -> None:
        parts = [c.mid().man_exp() for c in poly.coeffs()]
        lowest = min(exponent for _, exponent in parts)
        whole = fmpq_poly(fmpz_poly([mantissa << int(exponent - lowest) for mantissa, exponent in parts]))
        self._windows, self._places = Windows(whole * fmpq(2) ** int(lowest), places), places
        self._last: _ShortPolynomial | None = None

    def __call__(self, x: arb) -> arb_series:
        if self._last is None or not abs(x * arb((1, -self._last.e)) - self._last.j) < 1:
            self._last = self._near(x)
        e, j, q, error, precision = self._last
        scale = arb((1, -e))
        u = x * scale - j
        with ctx.workprec(precision):
            near = q(+u)
        return arb_series([near[0] + error, (near[1] + error) * scale, near[2] * scale * scale])

    def _near(self, x: arb) -> _ShortPolynomial:
        """Return the polynomial in a window around x, narrowed until it has few terms there."""
        exact = x.mid().fmpq()
        e = self._last.e + 1 if self._last else 1 + int(abs(exact).ceil()).bit_length()
        while True:
            q, error = self._windows.window(e, j := int((exact / fmpq(2) ** e + fmpq(1, 2)).floor()))
            if len(q) <= SHORT_TERMS + self._places // BITS_PER_TERM:
                break
            e -= 1
        unit = arb((1, -self._places))
        short, rest = _Polynomial(arb_poly(q) * unit), arb(0, error * len(q)) * unit
        return _ShortPolynomial(e, j, short, rest, q.height_bits() + 32)


class _Composition:
    """A function of other curves, such as exp(u). It keeps its last value, as several expressions may share it."""

    def __init__(self, part: Call, arguments: Sequence[Curve]) -> None:
        self._part, self._arguments = part, arguments
        self._last: tuple[arb, arb_series] | None = None

    def __call__(self, x: arb) -> arb_series:
        if self._last is None or self._last[0] is not x:
            self._last = x, series_of_call(self._part, [u(x) for u in self._arguments])
        return self._last[1]


def curves(expressions: Sequence[Expression]) -> list[Curve]:
    """Return the expressions as curves, at the working precision."""

    def node(part: Call, arguments: list[Curve]) -> Curve:
        if part.is_constant():
            return _Polynomial(arb_poly([ball_of(part)]))
        polynomials = [u.poly for u in arguments if isinstance(u, _Polynomial)]
        if len(polynomials) == len(arguments):
            if part.name in ("+", "*"):
                return _Polynomial(reduce(operator.add if part.name == "+" else operator.mul, polynomials))
            if part.name == "^" and not part.is_root:
                return _Polynomial(polynomials[0] ** int(part.exponent.p))
            if part.name == "/" and part.arguments[1].is_constant():
                return _Polynomial(polynomials[0] * (1 / polynomials[1][0]))
        return _Composition(part, arguments)

    curve_of: Callable[[Expression], Curve] = folded(lambda g: _Polynomial(arb_poly(univariate(g))), node)
    return list(map(curve_of, expressions))


class CurveRow:
    """The functions a0, a1, ..., am of a requirement, as curves, times a factor. Monomials share their powers of x."""

    def __init__(self, requirement: Requirement, factor: Curve | None = None) -> None:
        one = requirement.offset.context().constant(1)
        weight, *self._entries = curves([requirement.weighted(one), requirement.offset, *requirement.slopes])
        self._weight = weight if factor is None else lambda x: weight(x) * factor(x)

    def row(self, x: arb, count: int | None = None) -> list[arb]:
        """Return balls that enclose the row at a point, or so many entries, so that a pivot can be told from 0."""
        powers, weight = [arb(1)], self._weight(x)[0]

        def value(u: Curve) -> arb:
            if not isinstance(u, _Polynomial):
                return u(x)[0]
            if not u.is_monomial or (count and u.poly.degree() > count):
                return u.poly(x)
            while len(powers) <= u.poly.degree():
                powers.append(powers[-1] * x)
            return u.poly[n := u.poly.degree()] * powers[n]

        return [weight * value(u) for u in self._entries[:count]]

    def row_derivative(self, x: arb) -> list[arb]:
        """Return the derivative of the row at a point."""
        weight = self._weight(x)
        return [(weight * u(x))[1] for u in self._entries]

    def curve(self, z: Sequence[arb], places: int | None = None) -> Curve:
        """Return g = a0 + z1 a1 + ... + zm am. With `places`, its polynomial is needed only to so many bits."""
        terms = [(c, u) for c, u in zip((arb(1), *z), self._entries) if not c.is_zero()]
        poly = sum((u.poly * c for c, u in terms if isinstance(u, _Polynomial)), arb_poly())
        whole = _WindowedPolynomial(poly, places) if places and len(poly) > LONG_TERMS else _Polynomial(poly)
        others = [(c, u) for c, u in terms if not isinstance(u, _Polynomial)]
        return lambda x: self._weight(x) * sum((u(x) * c for c, u in others), whole(x))


def chebyshev_points(a: arb, b: arb, count: int) -> list[arb]:
    """Return the inner ones of the count + 2 extreme points of a Chebyshev polynomial, from left to right."""
    return [((a + b - (b - a) * arb.cos_pi_fmpq(fmpq(k, count + 1))) / 2).mid() for k in range(1, count + 1)]


def monomial_growth(a: arb, b: arb) -> float:
    """Return the bits, for each degree, that cancel among the terms of a Chebyshev polynomial of [a, b]."""
    reach, width = abs(a).max(abs(b)), (b - a).mid().max(arb(2) ** -100)
    return statistics.fmean(log10(4 * (reach + abs(x)) / width) for x in chebyshev_points(a, b, 40)) * math.log2(10)


def points_near(centres: Iterable[arb], a: arb, b: arb, digits: int) -> list[arb]:
    """Return the points of (a, b) at (b - a) / 10^k from a centre, for k = 2, 4, 8, ..., up to the digits."""
    exponents = [min(2**k, digits) for k in range(1, 1 + math.ceil(math.log2(digits)))]
    points = ((x + side * (b - a) / arb(10) ** k).mid() for x in centres for k in exponents for side in (-1, 1))
    return [x for x in points if a < x < b]


def crossings(curve: Curve, term: int, grid: Sequence[arb], resolution: arb) -> Iterator[tuple[arb, bool]]:
    """Yield where the value (term 0) or the slope (term 1) changes sign on a sorted grid, and whether it rises."""
    signed = []
    for x in grid:
        with suppress(Unclear):
            if not (value := curve(x)[term]).contains(0):
                signed.append((x, value))
    for (a, left), (b, right) in pairwise(signed):
        if (left > 0) != (right > 0):
            start = (a - (b - a) * left / (right - left)).mid()
            yield _newton(curve, term, (a, b) if right > 0 else (b, a), start, resolution), right > 0


def _newton(curve: Curve, term: int, bracket: tuple[arb, arb], x: arb, resolution: arb) -> arb:
    """Return a zero of the term, which is negative at the bracket's first end and positive at its second.

    A step of Newton's method that would leave the bracket, or that shrinks too slowly, is replaced by a bisection.
    """
    (below, above), last = bracket, abs(bracket[1] - bracket[0])
    for _ in range(2 * ctx.prec):
        try:
            series = curve(x)
        except Unclear:
            break
        if series[term].contains(0):
            break
        below, above = (below, x) if series[term] > 0 else (x, above)
        step = (series[term] / series[term + 1] / (term + 1)).mid()
        if abs(step) < resolution:
            return (x - step).mid()
        if not ((x - step - below) * (x - step - above) < 0 and abs(step) < 0.7 * last):
            step = x - (below + above) / 2
        x, last = (x - step).mid(), abs(step)
        if last < resolution:
            break
    return x
