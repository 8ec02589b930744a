"""The domain in several variables as parts that do not overlap, and whose moments are known."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cmp_to_key

from flint import arb, fmpq

from certify.checker import costs
from certify.checker.text import require
from certify.checker.version2.integrals.patches import Number
from certify.problem.balls import midpoint
from certify.problem.constants import ball_of, compare, sign
from certify.problem.domains import fingerprint, standard_domain
from certify.problem.expression import Call, Expression, add, divide, expanded, multiply, subtract
from certify.problem.requirements import Requirement
from certify.problem.statement import Exponent, Piece, Problem
from certify.problem.terms import terms_of

# The constants c, a1, ..., ad of the linear constraint c + a1 x1 + ... + ad xd >= 0.
HalfSpace = Sequence[Expression]
Corner = tuple[Expression, Expression]
# A convex polygon with interior: its edges, in their order around it. The empty list is the empty set.
Polygon = list[HalfSpace]

OTHER_DOMAIN = (
    "in several variables this norm needs polygons, a box, or, without knots, the ball, the simplex or the "
    "cross-polytope"
)
OVERLAP = "pieces that have each their own f or weight must not overlap in this norm"


@dataclass(frozen=True)
class Cuboid:
    """A product of intervals."""

    sides: Sequence[tuple[Expression, Expression]]

    def moments(self, number: Callable[[Expression], Number]) -> Callable[[Exponent], Number]:
        """Return the integral of each monomial."""
        ends = [(number(a), number(b)) for a, b in self.sides]

        @cache
        def along(i: int, k: int) -> Number:
            costs.balls(2 * k)
            a, b = (math.prod([end] * k, start=end) for end in ends[i])
            return (b - a) / (k + 1)

        return lambda k: math.prod(map(along, range(1, len(k)), k[1:]), start=along(0, k[0]))


@dataclass(frozen=True)
class Triangle:
    """Three corners in the plane."""

    corners: tuple[Corner, Corner, Corner]

    def area(self, number: Callable[[Expression], Number]) -> Number:
        (ax, ay), (bx, by), (cx, cy) = (map(number, corner) for corner in self.corners)
        return abs((bx - ax) * (cy - ay) - (cx - ax) * (by - ay)) / 2

    def moments(self, number: Callable[[Expression], Number]) -> Callable[[Exponent], Number]:
        """Return the integral of each monomial, from the product over the corners v of 1/(1 - v.t)."""
        corners, area = [tuple(map(number, corner)) for corner in self.corners], self.area(number)
        tables: list[dict[Exponent, Number]] = [{(0, 0): 0 * area + 1} for _ in corners]

        def moment(k: Exponent) -> Number:
            while k not in tables[0]:
                n = math.isqrt(2 * len(tables[0]))  # The next degree: the lower ones have n (n + 1)/2 monomials.
                costs.balls(30 * n, kept=len(tables[0]))
                for i in range(n + 1):
                    total = 0 * area
                    for (x, y), table in zip(corners, tables):
                        total += x * table.get((i - 1, n - i), 0) + y * table.get((i, n - i - 1), 0)
                        table[i, n - i] = total
            return 2 * area * tables[-1][k] * _on_simplex(k)

        return moment


def _on_simplex(k: Exponent) -> fmpq:
    return fmpq(math.prod(map(math.factorial, k)), math.factorial(sum(k) + len(k)))


@dataclass(frozen=True)
class StandardDomain:
    """The ball, the simplex or the cross-polytope. The unit is the volume of the ball, or else 1."""

    name: str
    unit: Expression

    def moments(self, number: Callable[[Expression], Number]) -> Callable[[Exponent], Number]:
        """Return the integral of each monomial."""
        unit = number(self.unit)
        return lambda k: unit * self._in_units(k)

    def _in_units(self, k: Exponent) -> fmpq:
        costs.steps(20 + sum(k))
        if self.name == "simplex":
            return _on_simplex(k)
        if any(n % 2 for n in k):
            return fmpq(0)
        if self.name == "cross-polytope":
            return 2 ** len(k) * _on_simplex(k)
        assert self.name == "ball", "no other domain has known moments"
        odd_products = (math.prod(range(1, n, 2)) for n in k)
        return fmpq(math.prod(odd_products), math.prod(range(len(k) + 2, len(k) + sum(k) + 1, 2)))


Part = Cuboid | Triangle | StandardDomain


def parts_of(problem: Problem, errors: Sequence[Requirement]) -> list[tuple[Requirement, Part]]:
    """Return the parts, each with the requirement of its error, or reject a domain that has none of these shapes."""
    d, context = len(problem.variables), errors[0].offset.context()
    if len(errors) == 1 and (name := _standard_name(problem)):
        volumes: list[Expression] = [context.constant(1), context.constant(2)]
        for n in range(2, d + 1):
            volumes.append(multiply(context.constant(fmpq(2, n)), Call("pi", (), context), volumes[n - 2]))
        return [(errors[0], StandardDomain(name, volumes[d * (name == "ball")]))]
    if d == 2:
        return [(error, part) for error in errors for part in _triangles(problem, error)]
    require(len(problem.domain) == 1, OTHER_DOMAIN)
    return [(error, part) for error in errors for part in _cuboid(_half_spaces(error.piece), d)]


def _standard_name(problem: Problem) -> str | None:
    given, d = fingerprint(problem.domain[0]), len(problem.variables)
    names = ["ball", *["simplex"] * (d > 2), *["cross-polytope"] * (d > 2 and len(given) == 2**d)]
    return next((name for name in names if fingerprint(standard_domain(name, problem.variables)) == given), None)


def _half_spaces(piece: Piece) -> list[HalfSpace] | None:
    """Return the constraints that are not constants, or None if a constant one is false."""
    found: list[HalfSpace] = []
    for g in piece.constraints:
        terms, zero, d = terms_of(expanded(g)), g.context().constant(0), g.context().nvars()
        require(all(sum(k) <= 1 for k in terms), OTHER_DOMAIN)
        row = [terms.get(tuple(int(i == j) for j in range(d)), zero) for i in range(-1, d)]
        if any(map(sign, row[1:])):
            found.append(row)
        elif sign(row[0]) < 0:
            return None
    return found


def _cuboid(constraints: Sequence[HalfSpace] | None, d: int) -> Iterator[Cuboid]:
    if constraints is None:
        return
    require(all(sum(map(abs, map(sign, g[1:]))) == 1 for g in constraints), OTHER_DOMAIN)
    sides = []
    for i in range(1, d + 1):
        lows, highs = ([divide(-g[0], g[i]) for g in constraints if sign(g[i]) == side] for side in (1, -1))
        require(bool(lows and highs), "the domain is unbounded, or else empty")
        sides.append((max(lows, key=cmp_to_key(compare)), min(highs, key=cmp_to_key(compare))))
    if all(compare(a, b) < 0 for a, b in sides):
        yield Cuboid(sides)


def _triangles(problem: Problem, error: Requirement) -> Iterator[Triangle]:
    """Yield the requirement's piece, less the earlier pieces of the domain."""
    polygons = [_polygon(_half_spaces(error.piece))]
    for constraints in map(_half_spaces, problem.domain[: error.index]):
        polygons = [rest for each in polygons for rest in _without(each, constraints, problem.is_in_pieces)]
    for polygon in filter(None, polygons):
        first, *others = _corners(polygon)
        yield from (Triangle((first, *pair)) for pair in itertools.pairwise(others))


def _polygon(constraints: Sequence[HalfSpace] | None) -> Polygon:
    """Clip a square that holds every crossing of the lines and the axes. An unbounded piece reaches its sides."""
    if constraints is None:
        return []
    require(bool(constraints), "the domain is unbounded, or else empty")
    zero, one = map(constraints[0][0].context().constant, (0, 1))
    pairs = itertools.combinations([*constraints, (zero, one, zero), (zero, zero, one)], 2)
    crossings = (_crossing(g, h) for g, h in pairs if sign(_determinant(g, h, 1, 2)))
    reach = max((abs(ball_of(x)).upper() for corner in crossings for x in corner), default=arb(0))
    radius = one * (midpoint(reach).ceil() + 1)
    square: Polygon = [(radius, one, zero), (radius, zero, one), (radius, -one, zero), (radius, zero, -one)]
    polygon = _clipped(square, constraints)
    require(not any(g is side for g in polygon for side in square), "the domain is unbounded, or else empty")
    return polygon


def _determinant(g: HalfSpace, h: HalfSpace, i: int, j: int) -> Expression:
    costs.steps(100)
    return subtract(multiply(g[i], h[j]), multiply(g[j], h[i]))


def _crossing(g: HalfSpace, h: HalfSpace) -> Corner:
    below = _determinant(g, h, 1, 2)
    return divide(_determinant(g, h, 2, 0), below), divide(_determinant(g, h, 0, 1), below)


def _corners(polygon: Polygon) -> list[Corner]:
    """Edge i runs from corner i to the next."""
    return [_crossing(polygon[i - 1], g) for i, g in enumerate(polygon)]


def _clipped(polygon: Polygon, constraints: Sequence[HalfSpace]) -> Polygon:
    """Return the part of the polygon that meets the constraints, or [] if that has no interior."""
    for g in constraints:
        signs = [sign(add(g[0], multiply(g[1], x), multiply(g[2], y))) for x, y in _corners(polygon)]
        if -1 in signs:
            kept: Polygon = []
            for edge, start, end in zip(polygon, signs, signs[1:] + signs[:1]):
                kept += [edge] * (start > 0 or end > 0) + [g] * (start > 0 >= end)
            polygon = kept
    return polygon


def _without(polygon: Polygon, constraints: Sequence[HalfSpace] | None, must_not_overlap: bool) -> list[Polygon]:
    """Return the part outside the first half-plane, the part inside it and outside the second, and so on."""
    if constraints is None or not _clipped(polygon, constraints):
        return [polygon]
    require(not must_not_overlap, OVERLAP)
    return [_clipped(polygon, [*constraints[:i], [-c for c in g]]) for i, g in enumerate(constraints)]
