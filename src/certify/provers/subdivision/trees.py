"""The search for a subdivision's tree: line the charts up with the landmarks, and halve them until the bounds hold."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from flint import arb, fmpq, fmpq_mpoly

from certify.algebra.decimals import grid_below, nearest
from certify.certificate.version2 import Move
from certify.checker.version2.derivations.charts import MAX_DEPTH, CubeChart
from certify.checker.version2.derivations.subdivision import ResolvedGoal
from certify.problem.statement import Point
from certify.provers.subdivision.landmarks import Landmarks
from certify.provers.subdivision.leaves import Look, variables_on
from relax.precise import Stalled, rational

# A level is given up, and its chart halved, if it is not done within so many charts.
CHARTS_PER_LEVEL = 30
# A strip along a ray is narrowed so often before it is shortened.
RAY_HALVINGS = 12
HALF = fmpq(1, 2)
# After a fan, the point in the corner has become a whole edge. This very object is its coordinate along that edge.
FREE = fmpq(0)


class Allowance:
    """How many more charts the search may look at."""

    def __init__(self, charts: int) -> None:
        self.left = charts


@dataclass(frozen=True)
class Node:
    """A chart, the landmarks that are left on it, and how often each coordinate has been halved."""

    chart: CubeChart
    marks: Landmarks
    halvings: tuple[int, ...]


class TreeSearch:
    """Finds the tree of one goal. Landmarks within `digits` digits of a side of a chart count as on it.

    If `raising` is given, so much of the last constraint is taken off along ridges, to raise the Bernstein degree.
    """

    def __init__(self, resolved: ResolvedGoal, digits: int, allowance: Allowance, raising: fmpq | None) -> None:
        self._resolved, self._near, self._allowance, self._raising = resolved, fmpq(1, 10**digits), allowance, raising

    def tree(self, chart: CubeChart, marks: Landmarks) -> tuple[Move, ...]:
        """Return the moves, or raise Stalled."""
        moves = self._below(Node(chart, marks, (0,) * chart.cube.nvars()), self._allowance.left)
        if moves is None:
            raise Stalled("the subdivision needs too many cells")
        return tuple(moves)

    def _below(self, first: Node, most: int) -> list[Move] | None:
        moves, pending, last = list[Move](), [first], max(0, self._allowance.left - most)
        while pending:
            node = pending.pop()
            if self._allowance.left <= last or node.chart.depth >= MAX_DEPTH - 10:
                return None
            if move := self._alignment(node):
                moves.append(move)
                pending += reversed(self._children(node, move))
                continue
            self._allowance.left -= 1
            look = self._look(node)
            if not self._is_hopeless(node) and (leaf := look.leaf()):
                moves.append(leaf)
            elif levelled := self._by_level(node, look):
                moves += levelled
            else:
                moves.append(move := self._division(node, look))
                pending += reversed(self._children(node, move))
        return moves

    def _look(self, node: Node) -> Look:
        count = len(self._resolved.constraints) - (self._raising is not None)
        given = (count, self._raising) if self._raising and [*self._sides_on_ridges(node)] else None
        return Look(self._resolved, node.chart, count, given)

    def _is_hopeless(self, node: Node) -> bool:
        """Say whether a peak lies elsewhere than in a corner, so that no bound is worth trying."""
        return any(self._near < t < 1 - self._near for x in node.marks.peaks for t in x)

    def _zeros(self, chart: CubeChart, curves: Sequence[fmpq_mpoly]) -> Iterator[tuple[int, fmpq]]:
        """Yield (i, r) for each curve that meets the chart where its coordinate i is r."""
        for g in map(chart.polynomial, curves):
            if not g.is_constant():
                yield from ((i, fmpq(0)) for i, k in enumerate(g.term_content().degrees()) if k)
                g /= g.term_content()
                if g.total_degree() == 1 and sum(g.degrees()) == 1:
                    r = -g(*[fmpq(0)] * chart.cube.nvars()) / g.leading_coefficient()
                    if -self._near < r < 1 + self._near:
                        yield list(g.degrees()).index(1), r

    def _alignment(self, node: Node) -> Move | None:
        """Return the move that brings a ridge or an edge that runs along a coordinate to where that is 0."""
        zeros = [*self._zeros(node.chart, node.marks.curves)]
        if self._rays(node):
            return None
        for i, r in zeros:
            if self._near <= r <= 1 - self._near:
                return "cut", i, self._short(r)
        for i, r in zeros:
            if r > 1 - self._near:
                return ("cut", i, HALF) if any(j == i and s < self._near for j, s in zeros) else ("flip", i)
        return None

    def _rays(self, node: Node) -> list[Point]:
        """Return the tips through which a straight ridge runs. One fan must serve all of that ridge."""
        return [tip for tip in node.marks.tips if any(self._is_through(h, node, tip) for h in node.marks.ridges)]

    def _is_through(self, h: fmpq_mpoly, node: Node, point: Point) -> bool:
        g = node.chart.polynomial(h)
        return h.total_degree() == 1 and abs(g(*point, fmpq(0))) <= self._near * max(map(abs, g.coeffs()), default=0)

    def _short(self, r: fmpq) -> fmpq:
        return r if r.q < 1 / self._near else nearest(r, self._near / 1000)

    def _crossing(self, node: Node, look: Look) -> list[fmpq_mpoly]:
        """Return the ridges that meet the chart, and run along no coordinate."""
        return [h for h in node.marks.ridges if look.is_crossed_by(h, self._near)]

    def _by_level(self, node: Node, look: Look) -> list[Move] | None:
        """Return the moves that finish the chart by one more coordinate, if its ridges have one shape."""
        if node.chart.has_level or node.marks.tips or not (ridges := self._crossing(node, look)):
            return None
        if not all((h - ridges[0]).is_constant() for h in ridges):
            return None
        h, (low, high) = ridges[0], look.ends(ridges[0])
        grid = grid_below(high - low) / 10
        a, b = (low / grid - HALF).floor() * grid, (high / grid + HALF).ceil() * grid
        (chart,) = node.chart.level(h, a, b)
        moves = self._below(Node(chart, Landmarks(ridges=node.marks.ridges), node.halvings), CHARTS_PER_LEVEL)
        return moves and [("level", h, a, b), *moves]

    def _division(self, node: Node, look: Look) -> Move:
        """Return a move toward charts with one landmark each, in the corner and fanned out, or else a halving."""
        marks, d = node.marks, node.chart.dimension
        rays = self._rays(node)
        crossing = [] if rays else self._crossing(node, look)
        points = rays[:1] or [*marks.tips, *marks.peaks]
        for i in () if marks.tips else self._sides_on_ridges(node):
            if distances := [x[i] for x in marks.peaks if x[i] > self._near]:  # The ridge gets a strip of its own.
                return "cut", i, nearest(min(distances) / 2, grid_below(min(distances)) / 10)
            if self._raising and node.halvings[i] < RAY_HALVINGS:
                return "cut", i, HALF
        if len(points) > 1:
            i = max(range(d), key=lambda i: max(x[i] for x in points) - min(x[i] for x in points))
            places = sorted(x[i] for x in points)
            gaps = [(a, b) for a, b in zip(places, places[1:]) if b - a > (places[-1] - places[0]) / (2 * len(places))]
            a, b = min(gaps, key=lambda gap: abs(gap[0] + gap[1] - 1))
            return "cut", i, nearest((a + b) / 2, grid_below(b - a) / 10)
        if points and not crossing:
            return self._toward(node, points[0], is_exact=bool(marks.tips))
        for g, order in marks.edges:
            if (on_chart := node.chart.polynomial(g)).is_zero() or marks.tips:
                continue
            for i, _ in enumerate(on_chart.term_content().degrees()):
                if look.lacks_power(i, order):
                    return "power", i, order
        return "cut", look.axis(node.halvings), HALF

    def _sides_on_ridges(self, node: Node) -> Iterator[int]:
        """Yield each i for which a ridge runs along the side where coordinate i is 0, unless that side is a point."""
        for i, r in self._zeros(node.chart, node.marks.ridges):
            if r < self._near and not all(
                x.subs({i: 0}).is_constant() for x in variables_on(node.chart, self._resolved)
            ):
                yield i

    def _toward(self, node: Node, point: Point, is_exact: bool) -> Move:
        """Return the next move that takes the point to the corner, and then to a whole side of the chart."""
        near = fmpq(0) if is_exact else self._near
        taken = [i for i, _ in self._zeros(node.chart, node.marks.curves)] if not self._rays(node) else []
        for i, t in enumerate(point):
            if t is not FREE and near < t < 1 - near:
                return "cut", i, t if is_exact else self._short(t)
        for i, t in enumerate(point):
            if t is not FREE and t > near:
                return ("cut", i, HALF) if i in taken else ("flip", i)
        return "fan", *[i for i, t in enumerate(point) if t is not FREE][:2]

    def _children(self, node: Node, move: Move) -> list[Node]:
        chart, halvings = node.chart, list(node.halvings)
        maps: list[Callable[[Point], Point]]
        match move:
            case "cut", int(i), fmpq() as r:
                halvings[i] += 1

                def beyond(x: Point) -> fmpq:
                    return x[i] - r if abs(x[i] - r) > self._near else fmpq(0)

                charts, maps = (
                    chart.cut(i, r),
                    [_at(i, lambda x: 1 + beyond(x) / r), _at(i, lambda x: beyond(x) / (1 - r))],
                )
            case "flip", int(i):
                charts, maps = chart.flip(i), [_at(i, lambda x: 1 - x[i])]
            case "power", int(i), int(k):
                charts, maps = chart.power(i, k), [_at(i, lambda x: rational(arb(x[i]).root(k)) if x[i] > 0 else x[i])]
            case "fan", int(i), int(j):
                charts, maps = chart.fan(i, j), [self._fanned(i, j), self._fanned(j, i)]
                halvings[i] = halvings[j] = 0

        def kept(points: Sequence[Point], by: Callable[[Point], Point], near: fmpq) -> tuple[Point, ...]:
            images = (y for y in map(by, points) if all(-near <= t <= 1 + near for t in y))
            images = (tuple(t if t is FREE or near < t < 1 - near else fmpq(round(t)) for t in y) for y in images)
            return tuple(y for y in images if sum(t is not FREE for t in y) > 1)

        marks = node.marks
        moved = (
            replace(marks, tips=kept(marks.tips, by, fmpq(0)), peaks=kept(marks.peaks, by, self._near)) for by in maps
        )
        return [Node(child, each, tuple(halvings)) for child, each in zip(charts, moved)]

    def _fanned(self, lead: int, other: int) -> Callable[[Point], Point]:
        def ratio(x: Point) -> fmpq:
            return x[other] / x[lead] if x[lead] > self._near else FREE if x[other] <= self._near else fmpq(2)

        return _at(other, ratio)


def _at(i: int, value: Callable[[Point], fmpq]) -> Callable[[Point], Point]:
    """Return the map that changes one coordinate of a point."""
    return lambda x: x if i >= len(x) or x[i] is FREE else (*x[:i], value(x), *x[i + 1 :])
