"""The dual simplex method in long floats: minimise c over u = (z, c), so that finitely many samples have slacks >= 0.

A basis is as many samples as there are unknowns, with weights w >= 0 such that sum(w_i slack_i(u)) = c - constant.
So the c at which their slacks are all 0 is a lower bound on E. A pivot brings in a sample whose slack is negative
there, and keeps the weights >= 0. A sample of an equation never leaves the basis, and its weight may have either sign.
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

from certify.provers.exchange.samples import Sample
from relax.precise import Stalled, bits, column

# The objective is perturbed this many digits below those asked for, so that no two bases tie and pivots cannot cycle.
PERTURBATION_DIGITS = 12
# From this many unknowns on, pivots in doubles are tried first, and checked in long floats.
DOUBLES_FROM = 12
# In doubles, a slack or a pivot counts only if it is this share of the largest.
DOUBLE_SLACK, DOUBLE_PIVOT = 1e-11, 1e-13
PIVOTS_PER_SAMPLE = 20

Support = list[tuple[Sample, arb]]  # samples, each with its weight


@dataclass(frozen=True)
class Ray:
    """Farkas's proof that conditions cannot hold by the margin: sum(w_i slack_i) is one negative number for all z."""

    support: Support


@dataclass(frozen=True)
class WeightedSample:
    """A sample with its weight, of which the part `perturbation` comes from the perturbation of the objective."""

    sample: Sample
    weight: arb
    perturbation: arb

    @property
    def binds(self) -> bool:
        """Whether it would have weight without the perturbation, and so is a contact."""
        return abs(self.weight) > 1000 * abs(self.perturbation)


@dataclass(frozen=True)
class FiniteProgram:
    """The linear program's unknowns: c, and z[j] for j in `members`. The rest of the `count` coefficients are 0."""

    members: Sequence[int]
    count: int
    digits: int

    @property
    def noise(self) -> arb:
        """A pivot or a weight below this is taken for 0."""
        return arb((1, -bits(self.digits + PERTURBATION_DIGITS) - 64))

    def gradient(self, sample: Sample, row: Sequence[arb] | None = None) -> list[arb]:
        """Return the gradient of the slack in u. Given the row's derivative in x, return the gradient's."""
        entries = [(row or sample.row)[1 + j].mid() for j in self.members]
        if sample.relation != "bounded":
            return [*entries, arb(0)]
        return [*(entries if sample.side < 0 else (-a for a in entries)), arb(int(row is None))]

    def coefficients(self, u: arb_mat) -> list[arb]:
        """Return all of z."""
        values = dict(zip(self.members, u.entries()))
        return [values[j].mid() if j in values else arb(0) for j in range(self.count)]


def constant_slack(sample: Sample, margin: arb) -> arb:
    """Return the slack at u = 0. The slack is c - side * g for the error, g - margin for g >= 0, and g for g = 0."""
    g = sample.row[0]
    if sample.relation == "bounded":
        return (-sample.side * g).mid()
    return (g - margin if sample.relation == ">=" else g).mid()


class SimplexBasis:
    """A basis for the objective c + perturbation . u. A first basis chooses one that adds a little to each weight."""

    def __init__(self, program: FiniteProgram, samples: Sequence[Sample], perturbation: arb_mat | None = None) -> None:
        self.program, self.samples, n = program, samples, len(samples)
        self.matrix = arb_mat([program.gradient(sample) for sample in samples])
        self.inverse = self.matrix.solve(arb_mat(n, n, 1), nonstop=True, algorithm="approx").mid()
        if perturbation is None:
            # Square roots are independent over the rationals, so these weights tie with nothing in the problem.
            sizes = [1 + math.sqrt(2 + 3.7 * i) % 1 if s.relation != "=" else 0 for i, s in enumerate(samples)]
            perturbation = arb_mat([sizes]) * arb(10) ** -(program.digits + PERTURBATION_DIGITS) * self.matrix
        self.perturbation: arb_mat = perturbation.mid()

    @cached_property
    def weighted(self) -> list[WeightedSample]:
        """The samples with their weights. The inverse's last row has those for the objective c alone."""
        parts = enumerate((self.perturbation * self.inverse).mid().entries())
        last = len(self.samples) - 1
        return [WeightedSample(self.samples[i], (self.inverse[last, i] + part).mid(), part) for i, part in parts]

    @property
    def is_feasible(self) -> bool:
        """Whether no weight is negative, but at an equation."""
        return all(w.weight >= 0 or (w.sample.relation == "=" and w.weight.is_finite()) for w in self.weighted)

    def point(self, margin: arb) -> arb_mat:
        """Return the u at which every slack is 0. A second step mends what the inverse has lost."""
        constants = column(constant_slack(sample, margin) for sample in self.samples)
        u = (-self.inverse * constants).mid()
        return (u - self.inverse * (self.matrix * u + constants).mid()).mid()

    def slacks(self, pool: Sequence[Sample], margin: arb) -> list[arb]:
        """Return the slacks of other samples at the basis's point."""
        moved = arb_mat([self.program.gradient(sample) for sample in pool]) * self.point(margin)
        return [(s + constant_slack(sample, margin)).mid() for sample, s in zip(pool, moved.entries())]

    def improved(self, pool: list[Sample], margin: arb, tolerance: arb, condition_tolerance: arb) -> SimplexBasis | Ray:
        """Pivot until no sample of the pool has a slack below minus its tolerance. Return the basis, or a ray.

        Pivots in doubles gain only some ten digits, so the caller repeats this while a slack is too low.
        """
        tableau = (arb_mat([self.program.gradient(sample) for sample in pool]) * self.inverse).mid().tolist()
        slacks, samples, n = self.slacks(pool, margin), [*self.samples, *pool], len(self.samples)
        replaceable = [i for i, sample in enumerate(self.samples) if sample.relation != "="]
        tolerances = [(tolerance if sample.relation == "bounded" else condition_tolerance).mid() for sample in samples]
        table = [[*(row[i] for i in replaceable), s] for row, s in zip(tableau, slacks)]
        table.append([*(self.weighted[i].weight for i in replaceable), arb(0)])
        places = [*replaceable, *range(n, len(samples))]

        def basis_of(order: Sequence[int]) -> SimplexBasis:
            chosen = dict(zip(replaceable, order))
            return SimplexBasis(self.program, [samples[chosen.get(i, i)] for i in range(n)], self.perturbation)

        if len(replaceable) >= DOUBLES_FROM:
            order = _pivots_in_doubles(table, tolerances, list(places))
            if order != places and (found := basis_of(order)).is_feasible:
                return found
        blocked = _pivots(_long(table), _long([tolerances])[0], places, _long([[self.program.noise]])[0, 0], 0)
        found = basis_of(places)
        return found if blocked is None else found.ray(samples[blocked])

    def ray(self, sample: Sample) -> Ray:
        """Return the ray of a violated sample that no pivot can bring in."""
        weights = (-arb_mat([self.program.gradient(sample)]) * self.inverse).mid().entries()
        used = [(s, w) for s, w in zip(self.samples, weights) if abs(w) > self.program.noise]
        if sample.relation == "bounded" or any(s.relation == "bounded" for s, _ in used):
            raise Stalled("the exchange lost its precision")
        return Ray([(sample, arb(1)), *used])


def _long(rows: Sequence[Sequence[arb]]) -> NDArray[Any]:
    """Return an array of FLINT's floats, which have no radius to grow."""
    return np.array([[arf(x.mid().man_exp()) for x in row] for row in rows], dtype=object)


def _pivots_in_doubles(table: Sequence[Sequence[arb]], tolerances: Sequence[arb], places: list[int]) -> list[int]:
    """Return the permuted places. The slacks are scaled to the worst, as they may be outside the range of doubles."""
    outside = places[len(table[0]) - 1 :]
    worst, tolerance = min(((row[-1] / tolerances[i]).mid(), tolerances[i]) for row, i in zip(table, outside))
    scale, floor = 1 / (-worst * tolerance).mid(), max(-worst * DOUBLE_SLACK, arb(1))
    doubles = np.array([[*map(float, row[:-1]), float(row[-1] * scale)] for row in table])
    _pivots(doubles, np.array([float(x * floor * scale) for x in tolerances]), places, 0, DOUBLE_PIVOT)
    return places


def _pivots(table: NDArray[Any], tolerances: NDArray[Any], places: list[int], least: Any, share: float) -> int | None:
    """Pivot until no slack is below minus its tolerance. Return a sample that cannot be brought in, if one is met.

    Row j gives slack j as a function of the basis's slacks and 1, and the last row holds the weights. `places` numbers
    the samples of the columns and then of the rows, and is permuted. A pivot must exceed `least`, and a share of its
    row.
    """
    n = table.shape[1] - 1
    for _ in range(PIVOTS_PER_SAMPLE * len(places)):
        violations = table[:-1, n] / tolerances[places[n:]]
        if not violations[j := int(np.argmin(violations))] < -1:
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
