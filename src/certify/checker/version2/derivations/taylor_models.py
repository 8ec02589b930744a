"""Taylor models on the unit cube, and their bounds in the Bernstein basis: "Bounds" in docs/format-3.md."""

import math
import operator
from collections.abc import Callable, Collection, Sequence
from functools import lru_cache, reduce

from flint import arb, arb_mat, arb_poly, arb_series, ctx, fmpq, fmpq_mpoly

from certify.checker.version2.bisection.series import series_of_call
from certify.checker.version2.derivations.charts import CubeChart
from certify.problem.balls import Unclear, apply, ball_sign
from certify.problem.budget import multiplication_time, require_room, spend
from certify.problem.constants import ball_of
from certify.problem.expression import Call, Expression, folded
from certify.problem.products import ball_product, by_squaring, may_have_run

# The ball of each monomial. An exponent is one integer with a digit for each coordinate, so that products add them.
Model = dict[int, arb]
# A digit holds the sum of two degrees of a polynomial on a chart.
BASE = 1024
ZERO, UNIT_INTERVAL = arb(0), arb(0.5, 0.5)
# Python keeps about so many bits beside the digits of a model's term.
TERM_BITS = 1024
# A product of fewer pairs is too small to matter for time, and a matrix of fewer bits for memory.
FEW_PAIRS, FEW_BITS = 2**16, 2**22


def _pay(products: int, built: int) -> None:
    spend(3000 + products * (400 + multiplication_time(ctx.prec, ctx.prec)), built, ctx.prec)


@lru_cache(maxsize=2**16)
def _packed(exponent: tuple[int, ...]) -> int:
    return sum(int(k) * BASE**i for i, k in enumerate(exponent))


@lru_cache(maxsize=2**16)
def _digits(key: int, d: int) -> tuple[int, ...]:
    return tuple(key // BASE**i % BASE for i in range(d))


@lru_cache(maxsize=2**16)
def _capped(key: int, d: int, order: int) -> int:
    return _packed(tuple(min(k, order) for k in _digits(key, d)))


@lru_cache(maxsize=64)
def _keys(basis: tuple[int, ...]) -> list[int]:
    """Return all exponents up to these degrees. The last coordinate changes fastest."""
    keys = [0]
    for i, n in enumerate(basis):
        keys = [key + k * BASE**i for key in keys for k in range(n + 1)]
    return keys


def total(u: Model, v: Model, factor: arb | fmpq | int = 1) -> Model:
    """Return u + factor * v."""
    _pay(len(v), len(u) + len(v))
    return u | {key: u[key] + factor * c if key in u else factor * c for key, c in v.items()}


def degrees(u: Collection[int], d: int) -> list[int]:
    """Return the degree in each coordinate."""
    return list(map(max, zip((0,) * d, *(_digits(key, d) for key in u))))


@lru_cache(maxsize=256)
def _to_bernstein(n: int, _precision: int) -> arb_mat:
    """Row k has the coefficients of t^k in the Bernstein basis of degree n."""
    return arb_mat([[fmpq(math.comb(j, k), math.comb(n, k)) for j in range(n + 1)] for k in range(n + 1)])


def bernstein(u: Model, basis: Sequence[int]) -> list[arb]:
    """Return the coefficients in the basis of these degrees, which are at least u's. The last index changes fastest."""
    size = math.prod(n + 1 for n in basis)
    require_room(4 * size + max(basis, default=0) ** 2, ctx.prec)
    _pay(size * (len(basis) + sum(basis) // 4) + sum(n * n for n in basis) // 4, size)
    entries = [u.get(key, ZERO) for key in _keys(tuple(basis))]
    for n in filter(None, basis):  # Each step converts the first index, and makes it the last.
        matrix = (_to_bernstein if n * n * ctx.prec < FEW_BITS else _to_bernstein.__wrapped__)(n, ctx.prec)
        entries = (arb_mat(n + 1, size // (n + 1), entries).transpose() * matrix).entries()
    return entries


class TaylorModeller:
    """Builds models on one chart. The `evident` roots, by their ids, have an argument that the facts show is >= 0.

    Use it within `series_of(order + 1, bits)`.
    """

    def __init__(self, chart: CubeChart, order: int, evident: Collection[int]) -> None:
        self._chart, self._order, self._evident, self._held = chart, order, evident, 0
        self.model: Callable[[Expression], Model] = folded(
            lambda g: self._kept(self._of_polynomial(g)), lambda part, us: self._kept(self._of_call(part, us))
        )

    def _kept(self, u: Model) -> Model:
        """Count a model that stays in memory as long as the modeller does."""
        self._held += len(u)
        require_room(self._held, ctx.prec + TERM_BITS)
        return u

    def coefficients(self, u: Model) -> list[arb]:
        """Return balls such that u lies between the least and the greatest of their points."""
        return bernstein(u, degrees(u, self._chart.dimension))

    def _range(self, u: Model) -> arb:
        return reduce(arb.union, self.coefficients(u))

    def _of_polynomial(self, g: fmpq_mpoly) -> Model:
        _pay(3 * len(g := self._chart.polynomial(g)), len(g))
        return dict(zip(map(_packed, g.monoms()), map(arb, g.coeffs())))

    def _product(self, u: Model, v: Model) -> Model:
        """Multiply as polynomials in one variable, with room between the powers for those of the product."""
        d = self._chart.dimension
        basis = tuple(map(operator.add, degrees(u, d), degrees(v, d)))
        size = math.prod(n + 1 for n in basis)
        require_room(4 * size, ctx.prec + TERM_BITS)
        _pay(3 * size + size * min(len(u), len(v)) // 20, size)
        keys, found = _keys(basis), Model()
        a, b = (arb_poly([w.get(key, ZERO) for key in keys]) for w in (u, v))
        if len(a) * len(b) > FEW_PAIRS and may_have_run(a) and may_have_run(b):
            _pay(len(a) * size, size)  # `ball_product` then goes term by term, the zeros included.
        product = ball_product(a, b)
        for key, c in zip(keys, product.coeffs()):  # They rise, so a term is met before those that are added to it.
            if not c.is_zero():
                lower = _capped(key, d, self._order)
                found[lower] = c if lower == key else c * UNIT_INTERVAL + found.get(lower, ZERO)
        return found

    def _of_call(self, part: Call, arguments: list[Model]) -> Model:
        """Return the model, or raise Unclear unless the call is defined."""
        if part.is_constant():
            return {0: ball_of(part)}
        u = arguments[0]
        match part.name:
            case "+":
                return reduce(total, arguments)
            case "*":
                return reduce(self._product, arguments)
            case "/":
                reciprocal = self._analytic(arguments[1], lambda v: series_of_call(part, [arb_series([1]), v]))
                return self._product(u, reciprocal)
            case "^" if not part.is_root:
                return by_squaring(u, int(part.exponent.p), self._product, {0: arb(1)})
            case "^":
                return self._root(part, u)
            case "abs" if side := ball_sign(self._range(u)):
                return total({}, u, side)
            case "abs" | "sign":
                return {0: apply(part, [self._range(u)])}
        return self._analytic(u, lambda v: series_of_call(part, [v]))

    def _analytic(self, u: Model, series: Callable[[arb_series], arb_series]) -> Model:
        """Return F(u), by Taylor's theorem. `series` applies F to a series, and raises unless F is analytic there."""
        middle = u.get(0, arb(0)).mid()
        step, ball = total(u, {0: -middle}), self._range(u).union(middle)
        if not ball.is_finite():
            raise Unclear
        found, at_middle = {0: series(arb_series([ball, 1]))[self._order]}, series(arb_series([middle, 1]))
        for k in reversed(range(self._order)):
            found = total(self._product(found, step), {0: at_middle[k]})
        return found

    def _root(self, part: Call, u: Model) -> Model:
        d, p, q = self._chart.dimension, int(part.exponent.p), int(part.exponent.q)
        taken = [min(column) // q for column in zip(*(_digits(key, d) for key in u))]
        rest = {key - q * _packed(tuple(taken)): c for key, c in u.items()}
        if (ball := self._range(rest)) > 0:
            root = self._analytic(rest, lambda v: series_of_call(part, [v]))
        elif ball.is_finite() and (id(part) in self._evident or all(c >= 0 for c in self.coefficients(rest))):
            root = {0: arb(0).union(apply(part, [ball.upper(), arb(0)])) if ball.upper() > 0 else arb(0)}
        else:
            raise Unclear
        return self._product(root, {_packed(tuple(min(k * p, self._order + 1) for k in taken)): arb(1)})
