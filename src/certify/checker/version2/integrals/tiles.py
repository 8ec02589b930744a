"""The norm 1 is summed over small sets, the *tiles*. A triangle is halved into them, in Bernstein's basis."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from flint import arb, ctx, fmpq

from certify.checker import costs
from certify.checker.version2.bisection import HALVINGS_PER_BIT
from certify.checker.version2.integrals.parts import Triangle
from certify.checker.version2.integrals.patches import product
from certify.problem.balls import midpoint
from certify.problem.budget import within
from certify.problem.constants import ball_of
from certify.problem.statement import Exponent

# On the triangle ABC, net[k][i] has each function's coefficient at A^(n-k-i) B^i C^k, in whole units.
Net = list[list[tuple[int, ...]]]


@dataclass(frozen=True)
class Tile:
    """A set with this measure, a bound on the mean of |e| on it, and the means of e and of the members.

    The dual function starts from `sign`: an exact number in [-1, 1], which is the sign of e away from its zeros.
    """

    size: arb
    bound: arb
    means: list[arb]
    sign: arb

    @property
    def excess(self) -> arb:
        """By how much the bound's integral may exceed that of |e|."""
        return self.size * (self.bound - abs(self.means[0].mid()))


def triangle_tiles(triangle: Triangle, rows: Sequence[dict[Exponent, arb]], tolerance: fmpq) -> Iterator[Tile]:
    """Yield tiles that make up the triangle. Each halving rounds the coefficients by less than n units."""
    first, error = bernstein_net(triangle, rows)
    n, unit = len(first) - 1, arb((1, -ctx.prec))
    pending, count = [(first, triangle.area(ball_of), 0)], (n + 1) * (n + 2) // 2
    while pending:
        net, size, depth = pending.pop()
        costs.steps(60 + count * len(rows) * (n + 3) // 4, kept=len(rows) // 4)
        columns = list(zip(*(entry for line in net for entry in line)))
        total, absolute, rounding = sum(columns[0]), sum(map(abs, columns[0])), error + n * depth
        # A sign that fades near the zeros of e leaves the dual function room to be corrected there.
        sign = (arb(total) / max(count * (max(columns[0]) - min(columns[0])), abs(total), 1)).mid()
        if size * unit * (absolute - sign * total) > tolerance * count:
            within(depth, HALVINGS_PER_BIT * ctx.prec, "halvings of a triangle")
            pending += [(half, size / 2, depth + 1) for half in _halved(net)]
        else:
            means = [(arb(sum(column)) / count + arb(0, rounding)) * unit for column in columns]
            yield Tile(size, ((arb(absolute) / count + rounding) * unit).upper(), means, sign)


def bernstein_net(triangle: Triangle, rows: Sequence[dict[Exponent, arb]]) -> tuple[Net, int]:
    """Return the net, with AB the longest side, and a bound on its error. The unit is 2 to minus the precision."""
    n = max((sum(k) for row in rows for k in row), default=0)
    corners = [tuple(map(ball_of, corner)) for corner in triangle.corners]
    rotations = (corners[i:] + corners[:i] for i in range(3))
    corners = max(rotations, key=lambda abc: sum(midpoint(a - b) ** 2 for a, b in zip(abc[0], abc[1])))
    places: list[Exponent] = [(0, 0), (1, 0), (0, 1)]
    x, y, one = (dict(zip(places, values)) for values in (*zip(*corners), [arb(1)] * 3))

    @cache
    def form(i: int, j: int, degree: int) -> dict[Exponent, arb]:
        """Return x^i y^j as a form in the barycentric coordinates, by the powers of those of B and C."""
        if degree == 0:
            return {(0, 0): arb(1)}
        return product(form(max(i - 1, 0), j - (i == 0 < j), degree - 1), x if i else y if j else one)

    def scaled(row: dict[Exponent, arb], i: int, k: int) -> arb:
        costs.balls(3 * len(row) + 10)
        total = sum((c * form(*power, n)[i, k] for power, c in row.items()), arb(0))
        return total * arb((1, ctx.prec)) / (math.comb(n, k) * math.comb(n - k, i))

    balls = [[[scaled(row, i, k) for row in rows] for i in range(n + 1 - k)] for k in range(n + 1)]
    radius = max(c.rad() for line in balls for entry in line for c in entry)
    net = [[tuple(int(midpoint(c).floor()) for c in entry) for entry in line] for line in balls]
    return net, int(midpoint(radius).ceil()) + 1


def _halved(net: Net) -> tuple[Net, Net]:
    """Return the nets on CAM and BCM, for the middle M of AB, by de Casteljau's algorithm."""
    n, levels = len(net) - 1, [[line] for line in net]
    for averages in levels:
        while len(averages[-1]) > 1:
            averages.append([tuple([(a + b) >> 1 for a, b in zip(*pair)]) for pair in pairwise(averages[-1])])
    on_cam = [[levels[n - k - i][k][0] for i in range(n + 1 - k)] for k in range(n + 1)]
    on_bcm = [[levels[i][k][-1] for i in range(n + 1 - k)] for k in range(n + 1)]
    return on_cam, on_bcm
