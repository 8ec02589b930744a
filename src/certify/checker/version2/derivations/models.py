"""Chebyshev models: polynomials on a box, each with a proved bound on its distance from an expression.

With the box mapped to [-1, 1]^d, write each variable as (w + 1/w)/2 with |w| = 1. Then T_k is (w^k + w^-k)/2, so a
model is a Laurent polynomial: products are ordinary ones, and the sum of the |coefficients| bounds the values.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

from flint import arb, ctx, fmpq, fmpq_mpoly, fmpq_poly, fmpz_mpoly_ctx, fmpz_poly

from certify.checker.theorem import Interval
from certify.checker.version2.bisection import prove_on_segments
from certify.errors import Rejected
from certify.problem.balls import Unclear, enclose, midpoint
from certify.problem.budget import multiplication_time, require_room, spend, within
from certify.problem.constants import ball_of
from certify.problem.expression import Call, Expression, add, call, divide, folded, power, subtract
from certify.problem.products import exact_product
from certify.problem.statement import Exponent, ring

# Coefficients are whole multiples of a unit that is so many bits below the tolerance.
GUARD_BITS = 40
MAX_BITS, MAX_INTERPOLATION_BITS = 2**14, 2**15
MAX_POINTS = 512
# The terms that an interpolant leaves out add up to this share of the tolerance at most, which leaves bisection room.
TAIL = fmpq(1, 8)
# Handling one term in Python costs about this many nanoseconds.
TERM_COST = 3000


@dataclass(frozen=True)
class Model:
    """The expression lies within `error` of the sum of coefficient * w^k. Both are counted in the modeller's unit."""

    terms: dict[Exponent, int]
    error: int = 0

    @property
    def size(self) -> int:
        """A bound on the polynomial's absolute value."""
        return sum(map(abs, self.terms.values()))


class Modeller:
    """Builds models on one box. They hold where `sign_in` tells the sign of the arguments of `abs` and `sign`."""

    def __init__(self, box: Sequence[Interval], tolerance: fmpq, sign_in: Callable[[Call], int]) -> None:
        self.box, self.tolerance, self._sign_in = box, tolerance, sign_in
        self.bits = GUARD_BITS + max(0, tolerance.q.bit_length() - tolerance.p.bit_length())
        within(self.bits, MAX_BITS, "bits in a model")
        self.unit, self._origin = fmpq(1, 2**self.bits), (0,) * len(box)
        self._ring = fmpz_mpoly_ctx.get(("w", len(box)), "lex")
        self.model = folded(self._polynomial, self._call)

    def range_of(self, u: Model) -> Interval:
        """Return an interval that holds the expression's values."""
        middle = u.terms.get(self._origin, 0)
        radius = u.size - abs(middle) + u.error
        return (middle - radius) * self.unit, (middle + radius) * self.unit

    def _rounded(self, terms: dict[Exponent, fmpq]) -> Model:
        return Model({k: int(c / self.unit) for k, c in terms.items()}, len(terms))

    def _constant(self, c: fmpq) -> Model:
        return self._rounded({self._origin: c})

    def _polynomial(self, g: fmpq_mpoly) -> Model:
        degrees = [max(0, int(n)) for n in g.degrees()]
        d, n = len(degrees), max(0, int(g.total_degree()))
        count = min(math.prod(2 * k + 1 for k in degrees), 2**d * math.comb(n + d, d))
        bits = n * max(end.height_bits() for side in self.box for end in side)
        spend(count * (n + 1) * (TERM_COST + multiplication_time(bits, bits)), count, bits)
        moved = g.compose(*((a + b) / 2 + (b - a) / 2 * x for x, (a, b) in zip(g.context().gens(), self.box)))
        terms = {tuple(map(int, k)): c for k, c in moved.terms()}
        for i in range(d):
            spread: dict[Exponent, fmpq] = defaultdict(fmpq)
            for k, c in terms.items():
                for j in range(k[i] + 1):
                    spread[*k[:i], k[i] - 2 * j, *k[i + 1 :]] += c * math.comb(k[i], j) / 2 ** k[i]
            terms = spread
        return self._rounded(terms)

    def _call(self, part: Call, arguments: list[Model]) -> Model:
        if part.is_constant():
            return self._number(part)
        (t,) = ring(("t",)).gens()
        match part.name, arguments:
            case "+", _:
                return self._sum(arguments)
            case "*", _:
                return reduce(self._product, arguments)
            case "/", [u, v] if part.arguments[1].is_constant():
                return self._product(u, self._number(divide(part.ring.constant(1), part.arguments[1])))
            case "/", [u, v]:
                return self._product(u, self._composed(lambda x: divide(t**0, x), v))
            case "^", [u, _] if not part.is_root:
                return reduce(self._product, [u] * int(part.exponent.p), self._constant(fmpq(1)))
            case "^", [u, _]:
                return self._composed(lambda x: power(x, part.exponent), u)
            case "abs", [u]:
                return _scaled(u, self._sign_in(part))
            case "sign", _:
                return self._constant(fmpq(self._sign_in(part)))
        return self._composed(lambda x: call(part.name, [x], t.context()), arguments[0])

    def _number(self, number: Expression) -> Model:
        with ctx.workprec(2 * self.bits + 64):
            ball = ball_of(number)
            middle = self._constant(midpoint(ball))
            return Model(middle.terms, middle.error + int(midpoint(ball.rad()) / self.unit) + 1)

    def _sum(self, models: Sequence[Model]) -> Model:
        terms: dict[Exponent, int] = defaultdict(int)
        for u in models:
            spend(TERM_COST * len(u.terms))
            for k, c in u.terms.items():
                terms[k] += c
        return Model(terms, sum(u.error for u in models))

    def _product(self, u: Model, v: Model) -> Model:
        """Return the model of u v. Terms so small that their sum is below the tolerance go into its error."""
        shifts = [[max((-k[i] for k in w.terms), default=0) for i in range(len(self.box))] for w in (u, v)]
        total, sizes = list(map(sum, zip(*shifts))), (u.size, v.size)
        pairs, bits = len(u.terms) * len(v.terms), [size.bit_length() for size in sizes]
        require_room(min(pairs, math.prod(2 * n + 1 for n in total)), sum(bits))
        spend(pairs * multiplication_time(*bits) + TERM_COST * (len(u.terms) + len(v.terms)))
        first, second = (
            self._ring.from_dict({tuple(i + n for i, n in zip(k, shift)): c for k, c in w.terms.items()})
            for w, shift in zip((u, v), shifts)
        )
        product = exact_product(first, second)
        spend(TERM_COST * len(product))
        negligible = int(self.tolerance / self.unit**2) // (16 * len(product) + 1)
        terms, lost = {}, sizes[0] * v.error + u.error * (sizes[1] + v.error)
        for k, c in zip(product.monoms(), map(int, product.coeffs())):
            if abs(c) > negligible:
                terms[tuple(int(i) - n for i, n in zip(k, total))] = c >> self.bits
            else:
                lost += abs(c)
        return Model(terms, (lost >> self.bits) + 1 + len(terms))

    def _composed(self, function: Callable[[fmpq_mpoly], Expression], u: Model) -> Model:
        """Return the model of function(u), by Clenshaw's recurrence b_k = c_k + 2 t b_(k+1) - b_(k+2).

        Each b_k is taken as exact, and its error as a change in c_k, which |T_k(t)| <= 1 does not enlarge.
        """
        low, high = self.range_of(u)
        middle, radius = (low + high) / 2, max((high - low) / 2, self.unit)
        (x,) = ring(("t",)).gens()
        coefficients = interpolant(function(middle + radius * x), self.tolerance)
        varying = {k: c * self.unit / radius for k, c in u.terms.items() if k != self._origin}
        t = Model(self._rounded(varying).terms, len(varying) + int(u.error / radius) + 1)
        b1, b2, error = Model({}), Model({}), int(self.tolerance / self.unit) + 1
        for k, c in reversed(list(enumerate(coefficients))):
            b = self._sum([self._constant(c), self._product(_scaled(t, 2 if k else 1), b1), _scaled(b2, -1)])
            b1, b2, error = Model(b.terms), b1, error + b.error
        return Model(b1.terms, error)


def _scaled(u: Model, factor: int) -> Model:
    return Model({k: factor * c for k, c in u.terms.items()}, abs(factor) * u.error)


def interpolant(h: Expression, tolerance: fmpq) -> list[fmpq]:
    """Return c such that h, in one variable, is defined and within the tolerance of the sum of c[k] T_k on [-1, 1].

    Interpolation proposes the series, and bisection proves its distance.
    """
    wanted = 64 + max(0, tolerance.q.bit_length() - tolerance.p.bit_length())
    with ctx.workprec(wanted):
        mantissa, exponent = sum(map(abs, _values(h, 16)), arb(1)).upper().man_exp()
    within(bits := wanted + int(exponent) + mantissa.bit_length(), MAX_INTERPOLATION_BITS, "bits in a model")
    with ctx.workprec(bits):
        coefficients = _converged(h, tolerance, fmpq(1, 2**wanted))
    context, n = h.context(), len(coefficients)
    series = sum((c * fmpq_poly(fmpz_poly.chebyshev_t(k)) for k, c in enumerate(coefficients)), fmpq_poly())
    distance = subtract(h, context.from_dict({(k,): c for k, c in enumerate(series.coeffs())}))
    bound, ends = context.constant(tolerance), (context.constant(-1), context.constant(1))
    prove_on_segments([subtract(bound, distance), add(bound, distance)], [ends], [], n + 16, bits + 3 * n)
    return coefficients


def _values(h: Expression, n: int) -> list[arb]:
    """Return h at the n + 1 extrema of T_n."""
    try:
        return [enclose(h, [arb.cos_pi_fmpq(fmpq(j, n))]) for j in range(n + 1)]
    except Unclear:
        raise Rejected("a function is not defined on the range that a model gives its argument") from None


def _converged(h: Expression, tolerance: fmpq, grid: fmpq) -> list[fmpq]:
    """Double the points until the last quarter of the series, at least, can be left out."""
    n = 8
    while True:
        within(n := 2 * n, MAX_POINTS, "points of interpolation in a model")
        spend(n * n * (1000 + multiplication_time(ctx.prec, ctx.prec)))
        values = [value / (n if j in (0, n) else n // 2) for j, value in enumerate(_values(h, n))]
        cosines = [arb.cos_pi_fmpq(fmpq(j, n)) for j in range(2 * n)]
        balls = [sum((v * cosines[j * k % (2 * n)] for j, v in enumerate(values)), arb(0)) for k in range(n)]
        balls[0] /= 2
        tail = arb(0)
        while len(balls) > 1 and (tail := tail + abs(balls[-1])) < tolerance * TAIL:
            balls.pop()
        if len(balls) <= 3 * n // 4:
            return [midpoint((ball / grid).mid().floor()) * grid for ball in balls]
