"""Exact peaks. A point outside the field comes with its conjugates, as a family over the roots of one polynomial.

Over the rationals, the peaks (s, 2s) with s = +-1/sqrt(2) are the family (t, 2t), for the roots of q = t^2 - 1/2.
Where the peaks form a ridge (a curve or a surface), points on it with simple coordinates are taken.
"""

import contextlib
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy.linalg
from flint import acb_poly, arb, arb_mat, arb_poly, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from certify.algebra.decimals import grid_below, nearest
from certify.algebra.fields import ZERO, Number
from certify.algebra.polynomials import lifted
from certify.cells.planning import Plan
from certify.checker.theorem import GENERATOR, PARAMETER, Interval
from certify.rounding.exact.field import NotFound, RecognisingField
from relax.peaks.extrema import FacePoint
from relax.peaks.polishing import PeakPolisher
from relax.peaks.signature import DOUBLE_ACCURACY, Peaks
from relax.precise import column, log10, rational

# Division in this ring lowers the power of the parameter first.
RING = fmpq_mpoly_ctx.get((PARAMETER, GENERATOR), "lex")
# The highest degree of one coordinate over the field, and the most ways to combine the coordinates' conjugates.
HIGHEST, MOST_COMBINATIONS = 24, 5000
# A peak is flat in a direction whose curvature is below this. Doubles place a flat peak only to about 1e-4.
FLAT = 1e-6
# Free coordinates, local to the cell, are set to multiples of one over each of these in turn.
DENOMINATORS = (1, 2, 5, 4, 3, 10, 13, 16, 64)
# The most points that are offered on curves.
MOST_PINNED = 60

LongPoint = tuple[arb, ...]


@dataclass(frozen=True)
class PeakFamily:
    """A peak of a goal for each root of q. A single point has q = t and constant coordinates."""

    goal: int
    q: fmpq_mpoly
    coordinates: tuple[fmpq_mpoly, ...]
    roots: list[arb]
    points: list[LongPoint]

    def intervals(self) -> tuple[Interval, ...]:
        """Return a short interval around each root of q, or none for a single point."""
        if len(self.roots) == 1:
            return ()
        grid = grid_below(min((b - a).mid() for a, b in itertools.pairwise(self.roots)) / 4)
        return tuple((nearest(t, grid) - grid, nearest(t, grid) + grid) for t in self.roots)


def _free_axes(peaks: Peaks, site: FacePoint) -> list[int]:
    """Return local coordinates that tell apart the points of the ridge through the site: none, if it is isolated."""
    if peaks.height_functions[site.goal].is_singular(site):
        return []
    slope, curvature, normals, constraint_curvatures = peaks.height_functions[site.goal].at(site)
    multipliers = np.linalg.lstsq(normals.T, slope, rcond=FLAT)[0]
    tangent = scipy.linalg.null_space(np.vstack([normals, 0 * slope]), rcond=FLAT)
    hessian = curvature - np.tensordot(multipliers, constraint_curvatures, 1)
    sizes, axes = np.linalg.eigh(tangent.T @ hessian @ tangent)
    ridge = tangent @ axes[:, np.abs(sizes) < FLAT]
    return scipy.linalg.qr(ridge.T, mode="r", pivoting=True)[1][: ridge.shape[1]].tolist() if ridge.size else []


def _polished(peaks: Peaks, site: FacePoint, pins: dict[int, fmpq], digits: float) -> tuple[int, LongPoint] | None:
    """Return the goal and the peak with the pinned coordinates, if it is as high as the rest and lies in the cell."""
    goal, height = peaks.task.goals[site.goal], peaks.heights[site.goal]
    count = len(goal.inequalities) + len(goal.equations)
    cut = replace(goal, equations=(*goal.equations, *(goal.chart.functions[i + 1] - x for i, x in pins.items())))
    face = PeakPolisher(cut, height) if pins else peaks.polishers[site.goal]
    start = [pins.get(i, rational(arb(x))) for i, x in enumerate(site.local)]
    point = goal.chart.point(face.polish(start, (*site.active, *range(count, count + len(pins))), digits))
    misses = [height(*point) - 1, *(min(g(*point), fmpq(0)) for g in goal.inequalities)]
    if max(log10(miss) for miss in [*misses, *(h(*point) for h in goal.equations)]) > -digits / 2:
        return None
    return site.goal, tuple(map(arb, point))


def exact_peaks(peaks: Peaks, digits: float) -> Iterator[tuple[int, LongPoint]]:
    """Yield goals with peaks: isolated ones, those of a signature first, and then ever less simple ones on ridges."""
    chosen = [id(site) for site, _ in peaks.select(DOUBLE_ACCURACY * 10, DOUBLE_ACCURACY)[0]]
    sites = [(site, _free_axes(peaks, site)) for site in sorted(peaks.sites, key=lambda site: id(site) not in chosen)]
    yield from filter(None, (_polished(peaks, site, {}, digits) for site, axes in sites if not axes))
    tried: set[tuple[object, ...]] = set()
    for denominator in DENOMINATORS:
        for site, axes in sites:
            pins = {i: fmpq(round(site.local[i] * denominator), denominator) for i in axes}
            place = (site.goal, site.active, *pins.items(), *np.round(site.local * denominator).tolist())
            if axes and place not in tried and len(tried) < MOST_PINNED * denominator**0.5:
                tried.add(place)
                yield from filter(None, [_polished(peaks, site, pins, digits)])


def in_parameter(coefficients: Sequence[Number]) -> fmpq_mpoly:
    """Return the polynomial in the parameter that has these coefficients, constant first."""
    return sum((lifted(c, RING) * RING.gen(0) ** k for k, c in enumerate(coefficients)), RING.constant(0))


def _conjugates(field: RecognisingField, x: arb, digits: float) -> list[arb]:
    """Return the real conjugates of x over the field, x first."""
    if found := field.least_equation(x, HIGHEST, digits):
        with contextlib.suppress(ValueError):  # The roots could not be told apart.
            roots = acb_poly(list(map(field.value, found))).roots(tol=arb(10) ** -int(digits + 5))
            return sorted((z.real.mid() for z in roots if z.imag.contains(0)), key=lambda other: abs(other - x).mid())
    raise NotFound("a point of the signature was not recognised", x)


def _parameter(points: Sequence[LongPoint], noise: arb) -> list[arb]:
    """Return the values of a short linear form that tells the points apart."""
    d = len(points[0])
    single = (tuple(int(i == j) for j in range(d)) for i in range(d))
    for form in itertools.chain(single, (tuple(k**i for i in range(d)) for k in range(1, 20))):
        values = [sum((c * x for c, x in zip(form, point)), arb(0)).mid() for point in points]
        if all(b - a > noise for a, b in itertools.pairwise(sorted(values))):
            return values
    raise NotFound("the conjugates of a point could not be told apart")


def family(
    field: RecognisingField, plan: Plan, goal: int, height: fmpq_mpoly, point: LongPoint, digits: float
) -> PeakFamily:
    """Return the peak, where the height is 1, with its real conjugates that are peaks too. Or raise NotFound."""
    noise, sizes, places = arb(10) ** -int(digits / 2), list[arb](), list[tuple[int, int]]()
    for x in point:  # Coordinates that are equal, or opposite, stay so among the conjugates.
        same = next((k for k, size in enumerate(sizes) if abs(abs(x) - size) < noise), len(sizes))
        sizes += [abs(x).mid()] * (same == len(sizes))
        places.append((same, 1 if x > 0 else -1))
    options = [[arb(0)] if size < noise else _conjugates(field, size, digits) for size in sizes]
    if math.prod(map(len, options)) > MOST_COMBINATIONS:
        raise NotFound("a point of the signature has too many conjugates")

    requirement = plan.requirement(goal)

    def pattern(at: LongPoint) -> list[int]:
        """Return the signs of the slack and of every constraint. On a family they must all agree."""
        exact = [rational(x) for x in at]
        tests = (height - 1, *(requirement.unfolded or requirement.piece).constraints)
        return [0 if abs(arb(value)) < noise else 1 if value > 0 else -1 for value in (g(*exact) for g in tests)]

    signs = pattern(point)
    points = [tuple(s * choice[k] for k, s in places) for choice in itertools.product(*options)]
    points = points[:1] + [other for other in points[1:] if pattern(other) == signs]
    what = "a point of the signature"
    if len(points) == 1:
        exact = [ZERO if size < noise else field.number(size, digits, what) for size in sizes]
        return PeakFamily(goal, RING.gen(0), tuple(s * lifted(exact[k], RING) for k, s in places), [arb(0)], points)
    roots, points = map(list, zip(*sorted(zip(_parameter(points, noise), points), key=lambda pair: pair[0])))
    powers = arb_mat([[t**k for k in range(len(roots))] for t in roots])
    lists = [arb_poly.from_roots(roots).coeffs()]
    lists += [powers.solve(column(axis), algorithm="approx").entries() for axis in zip(*points)]
    q, *coordinates = (in_parameter([field.number(c.mid(), digits * 0.9, what) for c in each]) for each in lists)
    return PeakFamily(goal, q, tuple(coordinates), roots, points)


def reduced(field: RecognisingField, peaks: PeakFamily, polynomial: fmpq_mpoly) -> fmpq_mpoly:
    """Return the remainder modulo q and the field's polynomial."""
    modulus = lifted(field.modulus, RING)
    return polynomial % modulus % peaks.q % modulus


def trace(field: RecognisingField, peaks: PeakFamily, polynomial: fmpq_mpoly) -> Number:
    """Return the sum of its values at the roots of q. By Euler it is the top coefficient of polynomial * q' mod q."""
    top, rest = len(peaks.roots) - 1, reduced(field, peaks, polynomial * peaks.q.derivative(0))
    return Number([rest[top, k] if len(rest) else fmpq(0) for k in range(field.degree)])
