"""Newton's method on the signature's equations, from a solution of the exchange to all the digits.

At each contact the slack and its gradient along the face are 0, and the weighted rows cancel y. Where p or the
signature is not unique, or the contacts fill a ridge, these equations are singular. So the steps are those of
Levenberg and Marquardt, which go to a solution nearby. The residuals are long floats, and the steps doubles.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress, pairwise

import numpy as np
from flint import arb

from certify.provers.subdivision.exchange import Estimate, Exchange, FaceSample, by_face
from certify.provers.subdivision.faces import SAME_POINT
from certify.provers.subdivision.peaks import Peak
from certify.provers.subdivision.values import Doubles, Long, doubles, long, middles, product

MOST_STEPS = 30
# Newton's method is given up after so many steps that do not divide the residual by this.
MOST_STALLS, STALL_GAIN = 4, 3
# The set of contacts is corrected at most so often.
CORRECTIONS = 8
# A point moves in units of this share of its box, over which the error changes by about its size.
LENGTH = 0.1
# Directions whose singular value is below this are never followed.
SINGULAR = 1e-11
# The weights cancel y in doubles if they leave no more than this.
BALANCED = 1e-11
# Samples this near are one contact. On a ridge the spacing grows until there are so few contacts.
LEAST_SPACING, CONTACTS_PER_UNKNOWN, MORE_CONTACTS = 3e-3, 3, 20
# No correction is tried if Newton's method stalls at a residual above this.
HOPELESS = 1e-2
# A slope counts as 0 below these multiples in turn of the accuracy of the points.
STATIONARY = (100, 3)
# Peaks that join the contacts start with this weight in all. At 0 their equations may be singular.
NEW_WEIGHT = 1e-2
ROUGH_DIGITS = 20


@dataclass(frozen=True)
class BestApproximation:
    """The best y and c, the contacts with weights > 0, and all the peaks. All is in the units of the exchange."""

    y: Long
    c: arb
    support: list[tuple[FaceSample, arb]]
    peaks: list[Peak]


def refined(exchange: Exchange, start: Estimate, digits: int) -> BestApproximation | None:
    """Return the optimum to so many digits, or None if the contacts of the estimate do not lead to it."""
    accuracy = (start.violation / start.c) ** 0.5
    spacing = max(LEAST_SPACING, 3 * accuracy)
    clusters = _clusters(exchange, start, spacing)
    weights = long(np.array([start.solution.weights[each].sum() for each in clusters]))
    choices = _choices(exchange, start.y, start.c, [exchange.samples[each[0]] for each in clusters], spacing)
    attempts = (tuple(_stationary(each, slope * accuracy) for each in choices) for slope in STATIONARY)
    for contacts in dict.fromkeys(attempts):
        if found := _corrected(exchange, start, list(contacts), weights, digits):
            return found
    return None


def _choices(
    exchange: Exchange, y: Long, c: float, leaders: Sequence[FaceSample], spacing: float
) -> list[dict[FaceSample, float]]:
    """For each sample, return a near point of each face that has one, with the slope of the slack along it."""
    choices, at = [dict[FaceSample, float]() for _ in leaders], np.array([arb(1), *y])
    for face, side in ((grid.face, side) for grid in exchange.grids for side in grid.face.part.sides):
        own = np.array([i for i, x in enumerate(leaders) if x.kind == FaceSample(face, side, x.point).kind], dtype=int)
        given = np.array([leaders[i].point for i in own], dtype=object).reshape(len(own), len(face.widths))
        points, is_near = face.projected(given, ROUGH_DIGITS)
        is_near &= np.abs(doubles(points - given) / face.widths).max(axis=1, initial=0) < spacing
        is_near &= (face.depths(points) > -(10.0 ** (2 - ROUGH_DIGITS))) & ~face.is_at_a_tip(points)
        if is_near.any():
            jets = face.jets(
                partial(_rows_and_slack, exchange, FaceSample(face, side, given[0]), at), points[is_near], 8
            )
            for i, x, slopes in zip(own[is_near], points[is_near], doubles(jets.gradients[..., -1])):
                choices[i][FaceSample(face, side, x)] = float(np.linalg.norm(slopes)) / c
    return [each or {leader: 0.0} for each, leader in zip(choices, leaders)]


def _stationary(choices: dict[FaceSample, float], slope: float) -> FaceSample:
    """Return the point on the widest face along which the slack is stationary. That has the most equations."""
    return min(choices, key=lambda x: (max(choices[x], slope), -x.face.dimension, choices[x]))


def _corrected(
    exchange: Exchange, start: Estimate, contacts: list[FaceSample], weights: Long, digits: int
) -> BestApproximation | None:
    """Solve, and again without the contacts that do not fit, or with the peaks that are too high."""
    unknowns, tolerance = long(start.solution.unknowns), 10.0 ** (2 - digits) * start.c

    def is_inside(x: FaceSample) -> bool:
        return x.face.depths(x.point[None])[0] > -(10.0 ** (4 - digits))

    for _ in range(CORRECTIONS):
        if not contacts:
            break
        found, too_high = _solved(exchange, contacts, unknowns, weights, digits), list[Peak]()
        y, c, contacts = found.unknowns[:-1], found.unknowns[-1], found.contacts
        if not found.error < 10.0**-digits:
            if not found.error < HOPELESS:
                break
            misfits = found.misfits / (np.abs(doubles(found.weights)) + found.error)
            is_kept = misfits < misfits.max() / 3
        elif not all(map(is_inside, contacts)):  # One that is barely outside belongs to the edge.
            choices = _choices(exchange, y, start.c, contacts, SAME_POINT)
            contacts = [x if is_inside(x) else _stationary(each, 1) for x, each in zip(contacts, choices)]
            is_kept = np.array(list(map(is_inside, contacts)))
        else:
            peaks = exchange.peaks(y, float(c), [*contacts, *start.peaks], digits - 2, 10.0 ** (4 - digits))
            too_high = [peak for peak in peaks if exchange.slack_at(peak, c) < -tolerance]
            highest = [peak for peak in peaks if exchange.slack_at(peak, c) < tolerance]
            if not too_high and (held := _support(found, digits) or _support(_with(found, highest, exchange), digits)):
                return BestApproximation(y, c, held, peaks)
            is_kept = doubles(found.weights) > -BALANCED
        contacts = [*compress(contacts, is_kept), *(FaceSample(x.face, x.side, x.point) for x in too_high)]
        weights = np.append(found.weights[is_kept], [arb(NEW_WEIGHT / (1 + len(too_high)))] * len(too_high))
    return None


def _clusters(exchange: Exchange, start: Estimate, spacing: float) -> list[list[int]]:
    """Return the samples that seem to bind, in clusters of near ones, each with its heaviest first."""
    weights, kinds = start.solution.weights, defaultdict[object, list[int]](list)
    for i in np.argsort(-weights, kind="stable"):
        if weights[i] * start.c > start.solution.slacks[i]:
            kinds[exchange.samples[i].kind].append(int(i))
    while True:
        clusters = [each for indices in kinds.values() for each in _near_ones(exchange, indices, spacing)]
        if len(clusters) <= CONTACTS_PER_UNKNOWN * len(start.solution.unknowns) + MORE_CONTACTS or spacing > 1:
            return clusters
        spacing *= 2


def _near_ones(exchange: Exchange, indices: Sequence[int], spacing: float) -> Iterator[list[int]]:
    """Yield the first sample that is left, with all that are this near to it."""
    samples, is_left = [exchange.samples[i] for i in indices], np.ones(len(indices), dtype=bool)
    places = np.array([doubles(each.point - samples[0].point) for each in samples])
    widths = np.array([each.face.widths for each in samples])
    for k in range(len(samples)):
        if is_left[k]:
            is_near = is_left & (np.abs(places - places[k]) < spacing * np.maximum(widths, widths[k])).all(axis=1)
            is_left &= ~is_near
            yield list(compress(indices, is_near))


@dataclass(frozen=True)
class _State:
    """`rows` has the factors of (y, c) in each contact's slack, and `misfits` the residual of its own equations."""

    contacts: list[FaceSample]
    unknowns: Long
    weights: Long
    rows: Long
    misfits: Doubles
    error: float


def _solved(exchange: Exchange, contacts: Sequence[FaceSample], u: Long, weights: Long, digits: int) -> _State:
    """Take steps until the residual is below the digits, or falls no more. Return the best state."""
    order = [i for group in _indices_by_face(contacts) for i in group]
    at = _Linearised(exchange, [contacts[i] for i in order], u, weights[order], digits)
    best, milestone, stalls = at.state, at.state.error, 0
    for _ in range(MOST_STEPS):
        if stalls > MOST_STALLS or not 10.0**-digits <= at.state.error < 10:
            break
        at = at.after_step()
        best = min(best, at.state, key=lambda state: state.error)
        milestone, stalls = (best.error, 0) if best.error < milestone / STALL_GAIN else (milestone, stalls + 1)
    return best


class _Linearised:
    """The equations near a state. The unknowns are y and c, the weights, and each contact's place along its face."""

    def __init__(self, exchange: Exchange, contacts: list[FaceSample], u: Long, weights: Long, digits: int) -> None:
        """The contacts of one face must follow one another."""
        self._exchange, self._digits, self._tangents = exchange, digits, list[Doubles]()
        n, k, size, at = len(u), len(contacts), float(u[-1]), np.array([arb(1), *u[:-1]])
        ends = n + k + np.cumsum([0, *(each.face.dimension for each in contacts)])
        self._places = [slice(a, b) for a, b in pairwise(ends)]
        jacobian, residual, rows = np.zeros((ends[-1], ends[-1])), np.zeros(ends[-1]), np.empty((k, n), dtype=object)
        for group in _indices_by_face(contacts):
            like, points = contacts[group[0]], np.array([contacts[i].point for i in group])
            jets = like.face.jets(partial(_rows_and_slack, exchange, like, at), points, digits + 2)
            rows[group] = np.column_stack([jets.values[:, 1:-1], np.full(len(group), arb(int(like.is_error)))])
            residual[n + np.array(group)] = doubles(jets.values[:, -1] + u[-1] * like.is_error) / size
            self._tangents += list(jets.tangents)
            for i, slopes, hessian in zip(group, doubles(jets.gradients) * LENGTH, doubles(jets.hessians[..., -1])):
                own = self._places[i]
                residual[own] = jacobian[n + i, own] = slopes[:, -1] / size
                jacobian[own, : n - 1], jacobian[own, own] = slopes[:, 1:-1], hessian * LENGTH**2 / size
                jacobian[: n - 1, own] = slopes[:, 1:-1].T * float(weights[i])
        jacobian[n : n + k, :n], jacobian[:n, n : n + k] = doubles(rows), doubles(rows).T
        residual[:n] = doubles(product(rows.T, weights) - long(np.eye(n)[-1]))
        misfits = np.array([np.linalg.norm([residual[n + i], *residual[own]]) for i, own in enumerate(self._places)])
        self._jacobian, self._residual = jacobian, residual
        self.state = _State(contacts, u, weights, rows, misfits, float(np.linalg.norm(residual)))

    def _step(self) -> Doubles:
        left, singular, right = np.linalg.svd(self._jacobian)
        damped = singular / (singular**2 + self.state.error**1.5 / 100) * (singular > SINGULAR)
        return -right.T @ (damped * (left.T @ self._residual))

    def after_step(self) -> _Linearised:
        state, n, step = self.state, len(self.state.unknowns), self._step()
        along = [step[own] @ tangents for own, tangents in zip(self._places, self._tangents)]
        contacts = list[FaceSample]()
        for group in _indices_by_face(state.contacts):
            contacts += _moved([state.contacts[i] for i in group], [along[i] for i in group], self._digits)
        u = middles(state.unknowns + long(step[:n] * float(state.unknowns[-1])))
        weights = middles(state.weights + long(step[n : n + len(contacts)]))
        return _Linearised(self._exchange, contacts, u, weights, self._digits)


def _indices_by_face(contacts: Sequence[FaceSample]) -> list[list[int]]:
    places = {id(each): i for i, each in enumerate(contacts)}
    return [[places[id(each)] for each in group] for group in by_face(contacts).values()]


def _rows_and_slack(exchange: Exchange, like: FaceSample, at: Long, points: Long) -> Long:
    rows = exchange.slack_rows(like.face, like.side, points)
    return np.column_stack([rows, product(rows, at)])


def _moved(contacts: Sequence[FaceSample], steps: Sequence[Doubles], digits: int) -> list[FaceSample]:
    face, side = contacts[0].face, contacts[0].side
    points = face.moved(np.array([each.point for each in contacts]), np.array(steps) * LENGTH)
    return [FaceSample(face, side, x) for x in face.projected(points, 1.5 * digits + 8)[0]]


def _with(found: _State, peaks: Sequence[Peak], exchange: Exchange) -> _State:
    """Return the state with more contacts, of the weight 0. A signature may need the very ends of a ridge."""
    contacts = [FaceSample(peak.face, peak.side, peak.point) for peak in peaks]
    rows = [[*exchange.slack_rows(x.face, x.side, x.point[None])[0, 1:], arb(int(x.is_error))] for x in contacts]
    weights = np.append(found.weights, [arb(0)] * len(contacts))
    return replace(found, contacts=[*found.contacts, *contacts], weights=weights, rows=np.array([*found.rows, *rows]))


def _support(found: _State, digits: int) -> list[tuple[FaceSample, arb]] | None:
    """Return as few contacts as cancel y with weights > 0, or None if none do."""
    from scipy.optimize import nnls

    rows, cost = doubles(found.rows), np.eye(found.rows.shape[1])[-1]
    guess, left = nnls(rows.T, cost, maxiter=100 * len(rows))
    if left > BALANCED:
        return None
    for start in (guess, doubles(found.weights)):
        used = np.flatnonzero(start > BALANCED)
        weights, inverse = long(start[used]), np.linalg.pinv(rows[used].T, SINGULAR)
        for _ in range(digits // 4):
            residual = doubles(product(found.rows[used].T, weights) - long(cost))
            weights = middles(weights - long(inverse @ residual))
        if np.abs(residual).max() < 10.0 ** (4 - digits) and all(w > 0 for w in weights):
            return [(found.contacts[i], w) for i, w in zip(used, weights)]
    return None
