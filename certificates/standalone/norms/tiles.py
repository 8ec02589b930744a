"""Tiles, for the norm 1: halves in one variable, and triangles in two."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, reduce
from itertools import pairwise
from math import ceil, factorial, floor, prod

from standalone.norms.polygons import area
from standalone.norms.sparse import Sparse, multiplied, summed
from standalone.reals.balls import UNIT, Real
from standalone.reals.series import least
from standalone.rejection import limit

Tile = tuple[Real, Real, list[Real], Real]  # its size, a bound B on the mean of |e|, the means of e, a1, ..., am, h0


def interval_tile(size: Real, rows: list[list[Real]]) -> Tile:
    """Return the tile of a half. If s e >= -l on it, for a sign s and l >= 0, then B = s * mean + 2 l."""
    means = [sum((c / k for k, c in enumerate(row, 1)), Real(0)) for row in rows]
    side = 1 if means[0].m > 0 else -1
    lowest = least([c * side for c in rows[0]])
    bound = (means[0] * side - (0 if lowest.at_least_zero() else lowest * 2)).end(1)
    h = (means[0] / bound).end(0) if bound.sign() else Real(0)
    return size, bound, means, h if (abs(h) - 1 + Real(1, 0, -20)).sign() < 0 else Real(side)


def bernstein_net(corners: list[list[Real]], rows: list[Sparse], n: int, unit: Real) -> tuple[Sparse, int]:
    """Return the net of degree n on the triangle, with its longest side first, and by how many units it may err."""
    turns = (corners * 2)[:5]
    first = max(range(3), key=lambda i: sum((a - b).fraction() ** 2 for a, b in zip(turns[i], turns[i + 1])))
    units: list[tuple[int, ...]] = [(1, 0, 0), (0, 1, 0), (0, 0, 1)]
    linear = [dict(zip(units, values)) for values in (*zip(*turns[first : first + 3]), [UNIT] * 3)]

    @cache
    def form(i: int, j: int) -> Sparse:
        return reduce(multiplied, linear[:1] * i + linear[1:2] * j + linear[2:] * (n - i - j), {(0, 0, 0): UNIT})

    forms = [summed((k, c * a) for power, c in row.items() for k, a in form(*power).items()) for row in rows]
    balls = {k: [u[k] * Fraction(prod(map(factorial, k)), factorial(n)) / unit for u in forms] for k in form(0, 0)}
    error = 1 + ceil(max(c.radius().fraction() for entry in balls.values() for c in entry))
    return {k: [floor(c.fraction()) for c in entry] for k, entry in balls.items()}, error


def halved_net(net: Sparse, n: int) -> tuple[Sparse, Sparse]:
    """Return the nets on (third, first, middle) and on (second, third, middle), by de Casteljau's algorithm."""
    left, right = Sparse(), Sparse()
    for k in range(n + 1):
        line = [net[n - k - j, j, k] for j in range(n + 1 - k)]
        for middle in range(n + 1 - k):
            left[k, n - k - middle, middle], right[n - k - middle, k, middle] = line[0], line[-1]
            line = [[(a + b) >> 1 for a, b in zip(*pair)] for pair in pairwise(line)]
    return left, right


def triangle_tiles(corners: list[list[Real]], rows: list[Sparse], tolerance: Fraction) -> Iterator[Tile]:
    """Yield the tiles of a triangle, halving the side from the first corner to the second until each is fine enough.

    A net holds the Bernstein coefficients of e, a1, ..., am, as whole multiples of a small unit. A mean on the tile is
    the mean of the coefficients, and B is the mean of the sizes of those of e. A halving rounds n times, each by under
    a unit, so a coefficient errs by at most error + n * depth. Any h in [-1, 1] serves, and this one has 60 bits.
    """
    n, unit = max(sum(k) for row in rows for k in row), Real(1, 0, -Real.bits)
    first_net, error = bernstein_net(corners, rows, n, unit)
    pending = [(first_net, area(corners), 0)]
    while pending:
        net, size, depth = pending.pop()
        columns, scale, rounding = [*zip(*net.values())], unit / len(net), (error + n * depth) * len(net)
        total, absolute = sum(columns[0]), sum(map(abs, columns[0]))
        h = Real((total << 60) // max(len(net) * (max(columns[0]) - min(columns[0])), abs(total), 1), 0, -60)
        if (size * scale * (-h * total + absolute) - tolerance).sign() <= 0:
            yield size, (scale * (absolute + rounding)).end(1), [Real(sum(c), rounding) * scale for c in columns], h
            continue
        limit(depth, 4 * Real.bits, "halvings of a triangle")
        pending += [(half, size / 2, depth + 1) for half in halved_net(net, n)]
