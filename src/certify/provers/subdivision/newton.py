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
from itertools import compress

import numpy as np
from flint import arb

from certify.provers.subdivision.exchange import Estimate, Exchange, FaceSample, by_face
from certify.provers.subdivision.peaks import Peak
from certify.provers.subdivision.values import Doubles, Long, doubles, long, middles, product

MOST_STEPS = 30
# Newton's method is given up after so many steps that do not halve the residual.
MOST_STALLS = 6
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
    choices = _choices(exchange, start, [exchange.samples[each[0]] for each in clusters], spacing)
    attempts = (tuple(_stationary(each, slope * accuracy) for each in choices) for slope in STATIONARY)
    for contacts in dict.fromkeys(attempts):
        if found := _corrected(exchange, start, list(contacts), weights, digits):
            return found
    return None


def _choices(
    exchange: Exchange, start: Estimate, leaders: Sequence[FaceSample], spacing: float
) -> list[dict[FaceSample, float]]:
    """For each sample, return a near point of each face that has one, with the slope of the slack along it."""
    choices, at = [dict[FaceSample, float]() for _ in leaders], np.array([arb(1), *start.y])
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
                choices[i][FaceSample(face, side, x)] = float(np.linalg.norm(slopes)) / start.c
    return [each or {leader: 0.0} for each, leader in zip(choices, leaders)]


def _stationary(choices: dict[FaceSample, float], slope: float) -> FaceSample:
    """Return the point on the widest face along which the slack is stationary. That has the most equations."""
    return min(choices, key=lambda x: (max(choices[x], slope), -x.face.dimension, choices[x]))


def _corrected(
    exchange: Exchange, start: Estimate, contacts: list[FaceSample], weights: Long, digits: int
) -> BestApproximation | None:
    """Solve, and again without the contacts that do not fit, or with the peaks that are too high."""
    unknowns, tolerance = long(start.solution.unknowns), 10.0 ** (2 - digits) * start.c
    for _ in range(CORRECTIONS):
        if not contacts:
            break
        found, too_high = _solved(exchange, contacts, unknowns, weights, digits), list[Peak]()
        y, c = found.unknowns[:-1], found.unknowns[-1]
        is_kept = np.array([each.face.depths(each.point[None])[0] > -(10.0 ** (4 - digits)) for each in found.contacts])
        if not found.error < 10.0**-digits:
            if not found.error < HOPELESS:
                break
            misfits = found.misfits / (np.abs(doubles(found.weights)) + found.error)
            is_kept = misfits < misfits.max() / 3
        elif is_kept.all():
            peaks = exchange.peaks(y, float(c), [*found.contacts, *start.peaks], digits - 2, 10.0 ** (4 - digits))
            too_high = [peak for peak in peaks if exchange.slack_at(peak, c) < -tolerance]
            highest = [peak for peak in peaks if exchange.slack_at(peak, c) < tolerance]
            if not too_high and (
                support := _support(found, digits) or _support(_with(found, highest, exchange), digits)
            ):
                return BestApproximation(y, c, support, peaks)
            is_kept = doubles(found.weights) > -BALANCED
        contacts = [*compress(found.contacts, is_kept), *(FaceSample(x.face, x.side, x.point) for x in too_high)]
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
    order = [i for group in _indices_by_face(contacts) for i in group]
    contacts, weights, best, stalls = [contacts[i] for i in order], weights[order], None, 0
    groups, n, k, size = _indices_by_face(contacts), len(u), len(contacts), float(u[-1])
    starts = n + k + np.cumsum([0, *(each.face.dimension for each in contacts)])
    for _ in range(MOST_STEPS):
        jacobian, residual = np.zeros((starts[-1], starts[-1])), np.zeros(starts[-1])
        rows, tangents, at = np.empty((k, n), dtype=object), [], np.array([arb(1), *u[:-1]])
        for group in groups:
            face, is_error = contacts[group[0]].face, contacts[group[0]].is_error
            points = np.array([contacts[i].point for i in group]).reshape(len(group), len(face.widths))
            jets = face.jets(partial(_rows_and_slack, exchange, contacts[group[0]], at), points, digits + 2)
            rows[group] = np.column_stack([jets.values[:, 1:-1], np.full(len(group), arb(int(is_error)), dtype=object)])
            residual[n + np.array(group)] = doubles(jets.values[:, -1] + u[-1] * is_error) / size
            tangents += list(jets.tangents)
            for i, slopes, hessian in zip(group, doubles(jets.gradients), doubles(jets.hessians[..., -1])):
                own = slice(starts[i], starts[i + 1])
                residual[own] = jacobian[n + i, own] = slopes[:, -1] * LENGTH / size
                jacobian[own, : n - 1], jacobian[own, own] = slopes[:, 1:-1] * LENGTH, hessian * LENGTH**2 / size
                jacobian[: n - 1, own] = slopes[:, 1:-1].T * LENGTH * float(weights[i])
        jacobian[n : n + k, :n] = doubles(rows)
        jacobian[:n, n : n + k] = jacobian[n : n + k, :n].T
        residual[:n] = doubles(product(rows.T, weights) - long(np.eye(n)[-1]))
        error = np.linalg.norm(residual)
        misfits = np.array([np.linalg.norm([residual[n + i], *residual[starts[i] : starts[i + 1]]]) for i in range(k)])
        if best is None or error < best.error:
            stalls += int(best is not None and error > best.error / 3)
            best = _State(list(contacts), u, weights, rows, misfits, float(error))
        else:
            stalls += 1
        if stalls > MOST_STALLS or not 10.0**-digits <= error < 10:
            break
        left, singular, right = np.linalg.svd(jacobian)
        damped = singular / (singular**2 + error**1.5 / 100) * (singular > SINGULAR)
        step = -right.T @ (damped * (left.T @ residual))
        u, weights = middles(u + long(step[:n] * size)), middles(weights + long(step[n : n + k]))
        contacts = [
            moved
            for group in groups
            for moved in _moved(
                [contacts[i] for i in group], [step[starts[i] : starts[i + 1]] @ tangents[i] for i in group], digits
            )
        ]
    assert best is not None
    return best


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
