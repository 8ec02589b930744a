"""Where a goal is nearly 0, or not smooth: the points and the curves with which a subdivision must line up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb, fmpq, fmpq_mpoly

from certify.problem.statement import Point
from certify.provers.subdivision.faces import Face, distinct
from certify.provers.subdivision.parts import Part
from certify.provers.subdivision.peaks import Peak
from certify.provers.subdivision.points import rational_point, rounded
from certify.provers.subdivision.values import doubles, values_at

# A gradient counts as normal to a ridge if it leans by less than this.
NORMAL = 1e-6


@dataclass(frozen=True)
class Landmarks:
    """The tips of cones and the isolated peaks, in a chart's coordinates, and polynomials that are 0 on the ridges.

    An *edge* is a linear factor of a radicand, with the order of its root. A *ray* is a straight ridge through a tip.
    """

    tips: tuple[Point, ...] = ()
    peaks: tuple[Point, ...] = ()
    ridges: tuple[fmpq_mpoly, ...] = ()
    edges: tuple[tuple[fmpq_mpoly, int], ...] = ()
    has_rays: bool = False  # through the tip of a cone

    @property
    def curves(self) -> list[fmpq_mpoly]:
        return [*self.ridges, *(g for g, _ in self.edges)]


def landmarks_of(part: Part, peaks: Sequence[Peak], zeros: Sequence[Point], digits: int) -> Landmarks:
    """Return the landmarks on the part's box, for peaks that are known to so many digits. Exact zeros count as tips."""
    inside = (x for x in zeros if all(a <= t <= b for t, (a, b) in zip(x, part.box)))
    tips = list(dict.fromkeys([*part.tips, *inside]))

    def in_box(x: Point) -> Point:
        return tuple((t - a) / (b - a) if a < b else fmpq(0) for t, (a, b) in zip(x, part.box))

    on_ridges = [peak for peak in peaks if 0 < len(peak.flat) < len(part.box)]
    ridges = tuple(_ridges(part, on_ridges, digits))
    isolated = [rational_point(peak.face, peak.point, digits) for peak in peaks if not len(peak.flat)]
    rays = [h for h in ridges if h.total_degree() == 1 and any(_is_on(h, tip, part, digits) for tip in tips)]
    isolated = [x for x in isolated if not any(_is_on(ray, x, part, digits) for ray in rays)]
    points = [*map(in_box, tips), *map(in_box, isolated)]
    kept = distinct(np.array([list(map(float, x)) for x in points]).reshape(len(points), len(part.box)), 1e-15)
    factors = ((g, q) for u, q in part.radicands for g, _ in u.factor()[1])
    return Landmarks(
        tuple(points[: len(tips)]),
        tuple(points[i] for i in kept if i >= len(tips)),
        ridges,
        tuple((g, q) for g, q in factors if g.total_degree() == 1),
        bool(rays and part.tips),
    )


def _is_on(line: fmpq_mpoly, point: Point, part: Part, digits: int) -> bool:
    rise = max(abs(line.derivative(i)(*point)) * (b - a) for i, (a, b) in enumerate(part.box))
    return abs(line(*point)) <= rise / 10 ** (digits - 4)


def _ridges(part: Part, peaks: Sequence[Peak], digits: int) -> Iterator[fmpq_mpoly]:
    """Yield polynomials whose zeros run along the flat directions of the peaks, those that serve the most first."""
    if not peaks:
        return
    face, points = Face(part, ()), np.array([peak.point for peak in peaks])
    groups: list[tuple[fmpq_mpoly, frozenset[int]]] = []
    for u in _shapes(part, peaks, digits):
        slopes = doubles(values_at([u.derivative(i) for i in range(len(part.box))], points)) * face.widths
        lengths, values = np.linalg.norm(slopes, axis=1), values_at([u], points)[:, 0]
        along = [i for i, peak in enumerate(peaks) if np.abs(peak.flat @ slopes[i]).max() < NORMAL * lengths[i]]
        while along:
            first = along[0]
            same = [i for i in along if abs(values[i] - values[first]) < lengths[first] * 10.0 ** (4 - digits)]
            along = [i for i in along if i not in same]
            groups.append((u - rounded(values[first], lengths[first], digits - 4), frozenset(same)))
    needed = [len(part.box) - len(peak.flat) for peak in peaks]
    for h, members in sorted(groups, key=lambda group: -len(group[1])):
        if any(needed[i] > 0 for i in members):
            yield h
            for i in members:
                needed[i] -= 1


def _shapes(part: Part, peaks: Sequence[Peak], digits: int) -> Iterator[fmpq_mpoly]:
    """Yield polynomials that may be constant on a ridge: those that the problem has, and lines of its own."""
    variables, seen = part.row[0].context().gens(), set()
    inner = (u for each in part.calls if each.name not in "+*" for u in each.arguments)
    own = [*variables, *inner, *part.inequalities, *part.requirement.piece.equations, sum(x * x for x in variables)]
    for u in (*own, *_lines(part, peaks, digits)):
        if isinstance(u, fmpq_mpoly) and not u.is_constant():
            shape = (u - u(*[fmpq(0)] * len(variables))) / u.leading_coefficient()
            if str(shape) not in seen:
                seen.add(str(shape))
                yield u


def _lines(part: Part, peaks: Sequence[Peak], digits: int) -> Iterator[fmpq_mpoly]:
    variables = part.row[0].context().gens()
    for peak in peaks:
        if len(peak.flat) == len(variables) - 1:
            normal = np.linalg.svd(peak.flat)[2][-1] / peak.face.widths
            normal /= normal[np.abs(normal).argmax()]
            yield sum((rounded(arb(a), 1, 9) * x for a, x in zip(normal, variables)), 0 * variables[0])
        for tip in part.tips if len(variables) == 2 else ():
            run, rise = (peak.point[i] - tip[i] for i in range(2))
            if longer := max(abs(run).mid(), abs(rise).mid()):
                a, b = (rounded(t / longer, 1, digits) for t in (rise, -run))
                yield a * (variables[0] - tip[0]) + b * (variables[1] - tip[1])
