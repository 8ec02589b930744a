"""Convex polygons, each as its corners in order. A corner comes with the wall that leaves it."""

from collections.abc import Iterator, Sequence
from functools import partial, reduce
from itertools import combinations
from math import ceil
from typing import Any

from standalone.expressions.nodes import NOUGHT, UNITY, Expression
from standalone.expressions.places import ball, sign_of
from standalone.norms.sparse import sparse
from standalone.reals.balls import settle
from standalone.rejection import require

Wall = list[Expression]  # c, a1, ..., ad for c + a1 x1 + ... + ad xd >= 0
Polygon = list[tuple[list[Expression], Wall]]


def walls_of(piece: Sequence[Expression], names: Sequence[str]) -> list[Wall]:
    """Return the constraints of a piece, which must be linear. Those that are true everywhere are left out."""
    units = [tuple(int(i == j) for j in range(len(names))) for i in range(-1, len(names))]
    expanded = [sparse(g, names) for g in piece]
    is_linear = all(k in units or not sign_of(c) for g in expanded for k, c in g.items())
    require(is_linear, "the domain has no shape that is integrated")
    walls = [[g.get(k, NOUGHT) for k in units] for g in expanded]
    return [wall for wall in walls if any(map(sign_of, wall[1:])) or sign_of(wall[0]) < 0]


def crossing(g: Wall, h: Wall) -> list[Expression]:
    """Return the point where two walls meet."""
    return [(g[i] * h[j] - g[j] * h[i]) / (g[1] * h[2] - g[2] * h[1]) for i, j in ((2, 0), (0, 1))]


def clipped(polygon: Polygon, wall: Wall) -> Polygon:
    """Return the part inside the wall, or nothing if that has no area."""
    signs, result = [sign_of(Expression.dot(wall, (UNITY, *x))) for x, _ in polygon], list[Any]()
    for (x, edge), here, there in zip(polygon, signs, signs[1:] + signs[:1]):
        if here >= 0:
            result.append((x, wall if here == 0 > there else edge))
        if here * there < 0:
            result.append((crossing(edge, wall), wall if here > 0 else edge))
    return result if 1 in signs else []


def polygon_of(walls: list[Wall]) -> Polygon:
    """Clip a square around all the crossings of the walls and the axes. Only an unbounded piece keeps a side of it."""
    lines = [*walls, [NOUGHT, UNITY, NOUGHT], [NOUGHT, NOUGHT, UNITY]]
    corners = (crossing(g, h) for g, h in combinations(lines, 2) if sign_of(g[1] * h[2] - g[2] * h[1]))
    radius = 1 + ceil(max(abs(settle(partial(ball, x))).fraction(1) for corner in corners for x in corner))
    sides = [[*map(Expression.of, (radius, a, b))] for a, b in ((0, 1), (-1, 0), (0, -1), (1, 0))]
    polygon = reduce(clipped, walls, [(crossing(sides[i - 1], side), side) for i, side in enumerate(sides)])
    require(not any(edge is side for _, edge in polygon for side in sides), "the domain is unbounded")
    return polygon


def outside(polygon: Polygon, walls: list[Wall], must_be_disjoint: bool) -> Iterator[Polygon]:
    """Yield polygons that make up the part of this one that is outside the piece with these walls."""
    if not reduce(clipped, walls, polygon):
        yield polygon
        return
    require(not must_be_disjoint, "pieces with their own f or weight overlap")
    for wall in walls:
        yield clipped(polygon, [-c for c in wall])
        polygon = clipped(polygon, wall)


def area(corners: list[list[Any]]) -> Any:
    """Return the area of a triangle."""
    (ax, ay), (bx, by), (cx, cy) = corners
    return abs((bx - ax) * (cy - ay) - (cx - ax) * (by - ay)) / 2
