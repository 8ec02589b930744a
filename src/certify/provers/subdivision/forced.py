"""Equations that inequalities force: where every approximant has g = 0, and within a face a slope of 0 too.

A lower proof can weigh an inequality only with a positive weight. So each equation comes with a *cycle*: sites whose
positive weights cancel their rows. A multiple of it makes up for any weight that the equation needs.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from flint import fmpq, fmpq_mat

from certify.problem.constants import ball_of, value_at
from certify.problem.derivatives import derivative
from certify.problem.expression import Expression, add, multiply, rational_value
from certify.provers.subdivision.exchange import Estimate, Exchange, FaceSample, Grid
from certify.provers.subdivision.faces import SAME_POINT, SAMPLE_DIGITS, Face
from certify.provers.subdivision.points import site_of
from certify.provers.subdivision.values import INDEPENDENT, Long, doubles, long, product, spanning
from certify.rounding.lower.sites import Site, exact_row
from relax.precise import Stalled

# The search for zeros of a row starts from so many points of a face, and takes so many steps.
MOST_SEEDS, MOST_STEPS = 30, 12
# A row counts as 0 below this, and a point is then known well enough to be made exact.
ZERO = 10.0 ** (5 - SAMPLE_DIGITS)

Cycle = list[tuple[Site, fmpq]]


@dataclass(frozen=True)
class Forced:
    """Rows a0, a1, ..., am of equations on z, a site with about each row, and cycles through those sites.

    Where g has a double zero, `zeros` has the index of the condition and the point.
    """

    rows: Sequence[Sequence[Expression]]
    sites: Sequence[Site]
    cycles: Sequence[Cycle] = ()
    zeros: Sequence[tuple[int, tuple[Expression, ...]]] = ()


def at_samples(samples: Sequence[FaceSample], cycles: Sequence[Cycle] = ()) -> Forced:
    """Return the equations g = 0 at the samples."""
    sites = [site_of(x.face, x.point, SAMPLE_DIGITS - 10) for x in samples]
    return Forced([exact_row(x.face.part.requirement, site.point) for x, site in zip(samples, sites)], sites, cycles)


def forced_values(exchange: Exchange, room: Estimate) -> Forced:
    """Return the equations at the samples that bind, when the linear program finds no room."""
    from scipy.optimize import nnls

    binds = room.solution.weights > room.solution.slacks
    binding = [i for i in np.flatnonzero(binds) if not exchange.samples[i].is_error]
    rows, samples = exchange.table[binding, 1:], [exchange.samples[i] for i in binding]
    chosen = spanning(rows)
    weights, left = nnls(rows.T, -rows[chosen].sum(axis=0), maxiter=100 * len(rows)) if chosen else (np.zeros(0), 1)
    if left > INDEPENDENT:
        raise Stalled("the conditions seem to force equations, which were not found")
    weights[chosen] += 1
    used = [(x, w / exchange.unit(x.face)) for x, w in zip(samples, long(weights)) if w > INDEPENDENT]
    cycle = [(site_of(x.face, x.point, SAMPLE_DIGITS - 10), w.mid().fmpq()) for x, w in used]
    return at_samples([samples[i] for i in chosen], [cycle])


def forced_slopes(exchange: Exchange, digits: int) -> Forced | None:
    """Return the equations that g is stationary, at points within a face where every approximant has g = 0.

    The cycle of a slope is a pair of sites on either side, so near that their rows cancel to the digits.
    """
    found = list[_Slope]()
    for grid in (grid for grid in exchange.grids if grid.face.part.owner >= 0 and grid.face.dimension):
        for near in _zeros_of_row(exchange, grid):
            with suppress(Stalled):
                point = site_of(grid.face, near, SAMPLE_DIGITS - 10).point
                found += (_Slope(grid.face, point, tangent) for tangent in _tangents(grid.face, point))
    if not found:
        return None
    rows = product(np.array([list(map(ball_of, each.row)) for each in found]), exchange.frame.to_z)
    slacks = np.array([doubles(exchange.in_slacks(each.face, -1, row[None]))[0] for each, row in zip(found, rows)])
    if not np.abs(slacks).max() > INDEPENDENT:
        return None
    chosen = [found[i] for i in spanning(slacks)]
    cycles = [[(each.beside(side, digits), fmpq(1)) for side in (1, -1)] for each in chosen]
    zeros = [(each.face.part.owner, each.point) for each in chosen]
    return Forced([each.row_beside(digits) for each in chosen], [cycle[0][0] for cycle in cycles], cycles, zeros)


@dataclass(frozen=True)
class _Slope:
    """The derivative of a requirement at an exact point of a face, along a tangent."""

    face: Face
    point: tuple[Expression, ...]
    tangent: Sequence[fmpq]

    @cached_property
    def row(self) -> list[Expression]:
        factors = list(map(self.point[0].context().constant, self.tangent))
        slopes = (add(*(multiply(t, derivative(u, i)) for i, t in enumerate(factors))) for u in self.face.part.row)
        return [value_at(u, self.point) for u in slopes]

    def row_beside(self, digits: int) -> list[Expression]:
        """Return, to first order, the row of the site on the positive side."""
        step, values = self.point[0].context().constant(fmpq(1, 10**digits)), self.face.part.row
        return [value_at(add(u, multiply(step, slope)), self.point) for u, slope in zip(values, self.row)]

    def beside(self, side: int, digits: int) -> Site:
        """Return the site that lies 10^-digits of the tangent away, on one side."""
        moved = np.array([[(ball_of(x) + t * side / 10**digits).mid() for x, t in zip(self.point, self.tangent)]])
        return site_of(self.face, self.face.projected(moved, 2 * digits + 8)[0][0], 2 * digits + 4)


def _zeros_of_row(exchange: Exchange, grid: Grid) -> Iterator[Long]:
    """Yield points within the face at which the whole row is 0, by the method of Gauss and Newton."""
    face, rows = grid.face, partial(exchange.slack_rows, grid.face, -1)
    lengths = np.linalg.norm(exchange.first_rows[face, -1], axis=1)
    seeds = sorted(np.flatnonzero(exchange.local_minima(face, lengths)), key=lambda i: lengths[i])[:MOST_SEEDS]
    points, before = grid.points[seeds], np.full(len(seeds), np.inf)
    for _ in range(MOST_STEPS):
        jets = face.jets(rows, points, 16)
        values, slopes = doubles(jets.values), np.nan_to_num(doubles(jets.gradients))
        lengths, is_within = np.linalg.norm(values, axis=1), face.depths(points) > SAME_POINT
        yield from points[is_within & (lengths < ZERO)]
        if not (is_going := is_within & (lengths >= ZERO) & (lengths < before / 2)).any():
            return
        steps = -np.einsum("nm,nmk,nkd->nd", values, np.linalg.pinv(slopes, INDEPENDENT), jets.tangents)
        points, before = face.projected(face.moved(points, steps)[is_going], SAMPLE_DIGITS)[0], lengths[is_going]


def _tangents(face: Face, point: Sequence[Expression]) -> list[list[fmpq]]:
    """Return directions along the face, each about as long as the box is wide, if its normals are rational."""
    d, widths = len(point), [fmpq(*width.as_integer_ratio()) for width in face.widths]
    slopes = (rational_value(value_at(derivative(g, i), point)) for g in face.active for i in range(d))
    if len(normals := [slope for slope in slopes if slope is not None]) < d * len(face.active):
        return []
    kernel, count = fmpq_mat(len(face.active), d, normals).numer_denom()[0].nullspace()
    columns = [[fmpq(kernel[i, k]) for i in range(d)] for k in range(count)]
    return [[t / max(abs(s) / width for s, width in zip(column, widths)) for t in column] for column in columns]
