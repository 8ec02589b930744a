"""A simple polygon as convex pieces with disjoint interiors. Every test is exact.

Ears are cut off one by one, and two pieces are joined again wherever that leaves them convex (Hertel and Mehlhorn).
"""

from collections.abc import Sequence
from functools import cache
from itertools import combinations

from flint import fmpq_mpoly

from certify.problem.expression import Expression
from certify.reading.geometry.coefficients import ConstantRing
from certify.reading.syntax.tokens import Token

Cycle = list[int]  # The vertices of a polygon, by their indices.


def convex_pieces(vertices: Sequence[Sequence[Expression]], at: Token) -> list[list[Expression]]:
    """Return the linear constraints of each piece, or raise InputError unless the polygon is simple."""
    plane = _Plane(vertices)
    cycle = plane.corners(at)
    for (a, b), (c, d) in combinations(_edges(cycle), 2):
        if len({a, b, c, d}) == 4 and plane.segments_meet(a, b, c, d):
            raise at.error(f"the polygon crosses or touches itself: the sides from vertices {a + 1} and {c + 1} meet")
    # The lowest of the leftmost vertices is convex, so its turn tells the orientation.
    first = next(i for i, a in enumerate(cycle) if all(plane.order(a, b) <= 0 for b in cycle))
    if plane.turn(*_triples(cycle)[first]) < 0:
        cycle.reverse()
    pieces = [cycle] if plane.is_convex(cycle) else plane.joined(plane.triangles(cycle))
    return [[plane.left_of(a, b) for a, b in _edges(plane.without_straight(piece))] for piece in pieces]


class _Plane:
    """The vertices, and the polygons that they make. A vertex is given by its index."""

    def __init__(self, vertices: Sequence[Sequence[Expression]]) -> None:
        self.numbers = ConstantRing([x for vertex in vertices for x in vertex])
        self.points = [[self.numbers.polynomial(x) for x in vertex] for vertex in vertices]
        self.turn = cache(self._turn)

    def _step(self, a: int, b: int) -> list[fmpq_mpoly]:
        return [self.numbers.reduced(end - start) for start, end in zip(self.points[a], self.points[b])]

    def _turn(self, a: int, b: int, c: int) -> int:
        """Return 1 if the path a, b, c turns left, -1 if it turns right, and 0 if they are on a line."""
        (s, t), (u, v) = self._step(a, b), self._step(a, c)
        return self.numbers.sign(s * v - t * u)

    def order(self, a: int, b: int) -> int:
        """Compare two vertices by their first coordinates, and then by their second."""
        s, t = self._step(b, a)
        return self.numbers.sign(s) or self.numbers.sign(t)

    def is_between(self, a: int, b: int, c: int) -> bool:
        """Return whether b lies on the closed segment from a to c."""
        return self.turn(a, c, b) == 0 and self.order(a, b) * self.order(b, c) >= 0

    def segments_meet(self, a: int, b: int, c: int, d: int) -> bool:
        """Return whether the closed segments ab and cd have a common point."""
        if self.turn(a, b, c) * self.turn(a, b, d) < 0 and self.turn(c, d, a) * self.turn(c, d, b) < 0:
            return True
        return any(self.is_between(*triple) for triple in ((a, c, b), (a, d, b), (c, a, d), (c, b, d)))

    def left_of(self, a: int, b: int) -> Expression:
        """Return a linear polynomial that is >= 0 to the left of ab. Its slopes are rational if their ratio is."""
        s, t = self._step(a, b)
        common = t if s.is_zero() else s
        if all((u % common).is_zero() and (u // common).is_constant() for u in (s, t)):
            s, t = (u // common * self.numbers.sign(common) for u in (s, t))
        (x, y), (x0, y0) = self.numbers.ring.gens()[:2], self.points[a]
        return self.numbers.expression(s * (y - y0) - t * (x - x0))

    def without_straight(self, cycle: Cycle) -> Cycle:
        return [b for a, b, c in _triples(cycle) if self.turn(a, b, c)]

    def corners(self, at: Token) -> Cycle:
        """Return the vertices where the boundary turns. One equal to the next, as a closing one is, is dropped."""
        cycle = [a for a, b in _edges(list(range(len(self.points)))) if self.order(a, b)]
        corners = self.without_straight(cycle)
        if len(corners) < 3:
            raise at.error("a polygon needs three vertices that are not on one line")
        for a, b, c in _triples(cycle):
            if b not in corners and not self.is_between(a, b, c):
                raise at.error(f"the polygon crosses or touches itself: it turns back at vertex {b + 1}")
        return corners

    def is_convex(self, cycle: Cycle) -> bool:
        return all(self.turn(*triple) >= 0 for triple in _triples(cycle))

    def triangles(self, cycle: Cycle) -> list[Cycle]:
        """Cut off ears: convex corners whose closed triangles hold no other vertex. Every simple polygon has one."""

        def is_ear(ear: Cycle) -> bool:
            others = (v for v in cycle if v not in ear)
            return self.turn(*ear) > 0 and all(any(self.turn(a, b, v) < 0 for a, b in _edges(ear)) for v in others)

        triangles = []
        while len(cycle) > 3:
            triangles.append(next(filter(is_ear, map(list, _triples(cycle)))))
            cycle = [v for v in cycle if v != triangles[-1][1]]
        return [*triangles, cycle]

    def joined(self, triangles: list[Cycle]) -> list[Cycle]:
        pieces = list(triangles)
        for c, _, a in triangles[:-1]:  # The diagonal that cut off this ear.
            one, other = (next(piece for piece in pieces if edge in _edges(piece)) for edge in ((a, c), (c, a)))
            i, j = one.index(c), other.index(a)
            union = (one[i:] + one[:i])[:-1] + (other[j:] + other[:j])[:-1]
            if self.is_convex(union):
                pieces = [piece for piece in pieces if piece not in (one, other)] + [union]
        return pieces


def _edges(cycle: Cycle) -> list[tuple[int, int]]:
    return list(zip(cycle, cycle[1:] + cycle[:1]))


def _triples(cycle: Cycle) -> list[tuple[int, int, int]]:
    """Return each vertex between its neighbours."""
    return list(zip(cycle[-1:] + cycle[:-1], cycle, cycle[1:] + cycle[:1]))
