"""The dual simplex method, for the least c at which finitely many samples hold. The unknowns are u = (z, c).

A basis is as many samples as there are unknowns, with weights >= 0 whose sum of the slacks is the objective. So its
level is a lower bound on E. A pivot brings in a sample that is broken, and keeps the weights >= 0.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb, arb_mat, arf
from numpy.typing import NDArray

from certify.provers.exchange.tracks import Sample
from relax.precise import Stalled, bits, column

# The objective is tilted by weights this many digits below those asked for, so that no two bases tie.
TILT_DIGITS = 12
# From this many unknowns on, pivots in doubles are tried first, and checked in long floats.
DOUBLES_FROM = 12
# In doubles, a slack or a pivot counts only if it is this share of the largest.
DOUBLE_SLACK, DOUBLE_PIVOT = 1e-11, 1e-13
PIVOTS_PER_SAMPLE = 20


@dataclass(frozen=True)
class Ray:
    """Samples of the conditions, with weights whose sum of the slacks does not depend on z, and is below the margin."""

    weighted: list[tuple[Sample, arb]]


@dataclass(frozen=True)
class Discrete:
    """The members that are unknowns, out of so many, and the digits to be reached. The others are 0."""

    members: Sequence[int]
    count: int
    digits: int

    @property
    def noise(self) -> arb:
        """What is below this share of its like is taken for 0."""
        return arb((1, -bits(self.digits + TILT_DIGITS) - 64))

    def gradient(self, sample: Sample, row: Sequence[arb] | None = None) -> list[arb]:
        """Return the slack's coefficients of u. With the derivative of the row, return that of those."""
        entries = [(row or sample.row)[1 + j].mid() for j in self.members]
        if sample.relation != "bounded":
            return [*entries, arb(0)]
        return [*(entries if sample.side < 0 else (-a for a in entries)), arb(int(row is None))]

    def coefficients(self, u: arb_mat) -> list[arb]:
        """Return all of z."""
        own = dict(zip(self.members, u.entries()))
        return [own[j].mid() if j in own else arb(0) for j in range(self.count)]


def slack(sample: Sample, g: arb, level: arb, margin: arb) -> arb:
    """Return by how much the sample holds where its form is g. An inequality must hold by the margin."""
    if sample.relation == "bounded":
        return (level - sample.side * g).mid()
    return (g - margin if sample.relation == ">=" else g).mid()


class Vertex:
    """The tilt is what is added to the objective c, as a row."""

    def __init__(self, program: Discrete, samples: Sequence[Sample], tilt: arb_mat | None = None) -> None:
        self.program, self.samples, n = program, samples, len(samples)
        self.matrix = arb_mat([program.gradient(sample) for sample in samples])
        self.inverse = self.matrix.solve(arb_mat(n, n, 1), nonstop=True, algorithm="approx").mid()
        # Square roots are independent over the rationals, so these weights tie with nothing in the problem.
        sizes = [1 + math.sqrt(2 + 3.7 * i) % 1 if sample.relation != "=" else 0 for i, sample in enumerate(samples)]
        small = arb(10) ** -(program.digits + TILT_DIGITS)
        self.tilt: arb_mat = (arb_mat([sizes]) * small * self.matrix).mid() if tilt is None else tilt

    @cached_property
    def plain_weights(self) -> list[arb]:
        """The weights for the objective c alone."""
        return [self.inverse[len(self.samples) - 1, i] for i in range(len(self.samples))]

    @cached_property
    def weights(self) -> list[arb]:
        """The weights for the tilted objective."""
        return [(w + small).mid() for w, small in zip(self.plain_weights, (self.tilt * self.inverse).entries())]

    @property
    def is_feasible(self) -> bool:
        """Whether no weight is negative, but at an equation."""
        return all(w >= 0 or (s.relation == "=" and w.is_finite()) for s, w in zip(self.samples, self.weights))

    def point(self, margin: arb) -> arb_mat:
        """Return the u at which every slack is 0. A second step mends what the inverse has lost."""
        constants = column(slack(sample, sample.row[0], arb(0), margin) for sample in self.samples)
        u = (-self.inverse * constants).mid()
        return (u - self.inverse * (self.matrix * u + constants).mid()).mid()

    def slacks(self, pool: Sequence[Sample], margin: arb) -> list[arb]:
        """Return the slacks of other samples at the basis's point."""
        moved = arb_mat([self.program.gradient(sample) for sample in pool]) * self.point(margin)
        return [(s + slack(sample, sample.row[0], arb(0), margin)).mid() for sample, s in zip(pool, moved.entries())]

    def improved(self, pool: Sequence[Sample], margin: arb, tolerance: arb, condition_tolerance: arb) -> Vertex | Ray:
        """Return a basis that breaks no sample of the pool by its tolerance, or that has at least gained much."""
        tableau = (arb_mat([self.program.gradient(sample) for sample in pool]) * self.inverse).mid().tolist()
        slacks, samples = self.slacks(pool, margin), [*self.samples, *pool]
        moving = [i for i, sample in enumerate(self.samples) if sample.relation != "="]
        units = [(tolerance if sample.relation == "bounded" else condition_tolerance).mid() for sample in samples]
        table = [[*(row[i] for i in moving), s] for row, s in zip(tableau, slacks)]
        table.append([*(self.weights[i] for i in moving), arb(0)])
        places = [*moving, *range(len(self.samples), len(samples))]

        def basis_of(order: Sequence[int]) -> Vertex:
            chosen = dict(zip(moving, order))
            return Vertex(self.program, [samples[chosen.get(i, i)] for i in range(len(self.samples))], self.tilt)

        if len(moving) >= DOUBLES_FROM:
            order = _pivots_in_doubles(table, units, list(places))
            if order != places and (found := basis_of(order)).is_feasible:
                return found
        blocked = _pivots(_long(table), _long([units])[0], places, _long([[self.program.noise]])[0, 0], 0)
        found = basis_of(places)
        return found if blocked is None else found.ray(samples[blocked])

    def ray(self, sample: Sample) -> Ray:
        """Return the ray of a broken sample that no pivot can bring in."""
        weights = (-arb_mat([self.program.gradient(sample)]) * self.inverse).mid().entries()
        used = [(s, w) for s, w in zip(self.samples, weights) if abs(w) > self.program.noise]
        if sample.relation == "bounded" or any(s.relation == "bounded" for s, _ in used):
            raise Stalled("the exchange lost its precision")
        return Ray([(sample, arb(1)), *used])


def _long(rows: Sequence[Sequence[arb]]) -> NDArray[Any]:
    """Return an array of FLINT's floats, which have no radius to grow."""
    return np.array([[arf(x.mid().man_exp()) for x in row] for row in rows], dtype=object)


def _pivots_in_doubles(table: Sequence[Sequence[arb]], units: Sequence[arb], places: list[int]) -> list[int]:
    """The slacks are scaled to the worst one, as they may be far outside the range of doubles."""
    own = places[len(table[0]) - 1 :]
    worst, unit = min(((row[-1] / units[i]).mid(), units[i]) for row, i in zip(table, own))
    scale, floor = 1 / (-worst * unit).mid(), max(-worst * DOUBLE_SLACK, arb(1))
    doubles = np.array([[*map(float, row[:-1]), float(row[-1] * scale)] for row in table])
    _pivots(doubles, np.array([float(x * floor * scale) for x in units]), places, 0, DOUBLE_PIVOT)
    return places


def _pivots(table: NDArray[Any], units: NDArray[Any], places: list[int], least: Any, share: float) -> int | None:
    """Pivot until no slack is below minus its unit. Return a sample that cannot be brought in, if one is met.

    Row j gives slack j as a function of the basis's slacks and 1, and the last row holds the weights. `places` numbers
    the samples of the columns and then of the rows, and is permuted. A pivot must exceed `least`, and a share of its
    row.
    """
    n = table.shape[1] - 1
    for _ in range(PIVOTS_PER_SAMPLE * len(places)):
        broken = table[:-1, n] / units[places[n:]]
        if not broken[j := int(np.argmin(broken))] < -1:
            return None
        row = table[j].copy()
        allowed = np.flatnonzero(row[:n] > (share * np.abs(row[:n]).max() if share else least))
        if not len(allowed):
            return places[n + j]
        i = int(allowed[np.argmin(table[-1, allowed] / row[allowed])])
        factors = table[:, i] / row[i]
        table -= np.outer(factors, row)
        table[:, i], table[j] = factors, -row / row[i]
        table[j, i] = 1 / row[i]
        places[i], places[n + j] = places[n + j], places[i]
    return None
