"""The exact lower proof: positive weights on families of peaks that cancel the slopes."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import scipy.optimize
from flint import arb, fmpq, fmpq_mpoly

from certify.algebra.decimals import nearest
from certify.algebra.elimination import CONSTANT, Row, solved
from certify.algebra.fields import ONE, ZERO
from certify.cells.planning import Plan
from certify.rounding.exact.families import RING, LongPoint, PeakFamily, family, in_parameter, reduced, trace
from certify.rounding.exact.field import NotFound, RecognisingField
from certify.rounding.exact.stand_ins import TrueData
from relax.peaks.signature import DOUBLE_ACCURACY, Peaks, balancing_weights
from relax.precise import Floats, rational

# Peaks whose rows agree this closely are one: images under a symmetry, as a rule.
SAME_ROW = 1e-9
# The search ends once this many peaks have not been recognised. Those that matter most come first.
MOST_FAILURES = 6


@dataclass(frozen=True)
class WeightedFamily:
    """Peaks of a requirement, with the weight of each one's orbit: a polynomial in the parameter, > 0 at the roots.

    The family of a requirement without variables has one coordinate all the same, which is 0.
    """

    requirement: int
    family: PeakFamily
    weight: fmpq_mpoly


def _rows(peaks: Peaks, goal: int, points: Sequence[LongPoint]) -> Floats:
    functions = peaks.task.goals[goal].chart.functions[1:]
    return peaks.span.rows(goal, np.array([[float(t(*map(rational, x))) for t in functions] for x in points]))


def _equations(data: TrueData, peaks: Peaks, families: Sequence[PeakFamily]) -> Iterator[Row]:
    """Yield that the slopes cancel, and that the scales sum to 1. Unknown (i, k) is family i's coefficient of t^k."""
    (t, a), field, goals, norms = RING.gens(), data.field, peaks.task.goals, peaks.span.norms
    for j in (*range(len(goals[0].slopes)), None):
        row: Row = {CONSTANT: -ONE} if j is None else {}
        for i, member in enumerate(families):
            v = data.polynomial(goals[member.goal].scale if j is None else goals[member.goal].slopes[j])
            value = reduced(field, member, v.compose(*member.coordinates, a, ctx=RING) / norms[member.goal])
            row.update(((i, k), trace(field, member, value * t**k)) for k in range(len(member.roots)))
        yield row


def _positive(
    field: RecognisingField, families: Sequence[PeakFamily], general: dict[Hashable, Row]
) -> dict[Hashable, fmpq] | int:
    """Return short values of the free unknowns that make every weight positive, or the index of a family to drop.

    `general` gives each unknown as a combination of the free ones and the constant.
    """
    free = list(dict.fromkeys(j for row in general.values() for j in row if isinstance(j, tuple)))
    owners, table = [], []
    for i, member in enumerate(families):
        rows = [general[i, k] for k in range(len(member.roots))]
        if not any(rows):
            return i
        values = [[field.value(row.get(j, ZERO)) for j in (*free, CONSTANT)] for row in rows]
        for t in member.roots:
            owners.append(i)
            table.append([float(sum(x * t**k for k, x in enumerate(entries))) for entries in zip(*values)])
    matrix = np.array(table)
    # Maximise the least weight. The columns are scaled, as the powers of the parameter differ in size.
    sizes = np.abs(matrix[:, :-1]).max(axis=0, initial=np.finfo(float).tiny)
    bounds = np.column_stack([-matrix[:, :-1] / sizes, np.ones(len(matrix))])
    best = scipy.optimize.linprog(-np.eye(len(free) + 1)[-1], bounds, matrix[:, -1], bounds=(None, None))
    if best.status != 0:
        raise NotFound("no positive weights were found")
    for grid in (fmpq(1, 2**k) for k in range(50 if free else 1)):
        choice = [nearest(arb(x), grid) for x in best.x[:-1] / sizes]
        if (matrix @ [*map(float, choice), 1]).min() > DOUBLE_ACCURACY * bool(free):
            return dict(zip(free, choice))
    return owners[int(np.argmin(best.ineqlin.marginals))]


def _weights(data: TrueData, plan: Plan, peaks: Peaks, families: list[PeakFamily]) -> list[WeightedFamily]:
    """Return the families that have weight."""
    while families:
        unknowns = [(i, k) for i, member in enumerate(families) for k in range(len(member.roots))]
        general, contradictions = solved(data.field, list(_equations(data, peaks, families)), unknowns)
        if contradictions:
            break
        general.update({j: {j: ONE} for j in unknowns if j not in general})
        choice = _positive(data.field, families, general)
        if isinstance(choice, int):
            families = families[:choice] + families[choice + 1 :]
            continue
        choice[CONSTANT] = fmpq(1)
        exact = {j: sum((x * choice.get(other, 0) for other, x in row.items()), ZERO) for j, row in general.items()}
        weights = (in_parameter([exact[i, k] for k in range(len(m.roots))]) for i, m in enumerate(families))
        norms = peaks.span.norms
        return [WeightedFamily(plan.places[m.goal], m, w / norms[m.goal]) for m, w in zip(families, weights)]
    raise NotFound("no positive weights were found")


def exact_signature(
    data: TrueData, plan: Plan, peaks: Peaks, points: Iterable[tuple[int, LongPoint]], digits: float
) -> list[WeightedFamily]:
    """Return a signature on the earliest of the points, each with its goal, that hold one, or raise NotFound."""
    families: list[PeakFamily] = []
    failures: list[NotFound] = []
    rows = np.empty((0, peaks.span.size + 1))
    for goal, point in points:
        if np.abs(rows - _rows(peaks, goal, [point])).max(axis=1).min(initial=1.0) < SAME_ROW:
            continue
        try:
            families.append(family(data.field, plan, goal, peaks.heights[goal], point, digits))
        except NotFound as missing:
            failures.append(missing)
            if len(failures) == MOST_FAILURES:
                break
            continue
        rows = np.vstack([rows, _rows(peaks, goal, families[-1].points)])
        if balancing_weights(rows)[1] < DOUBLE_ACCURACY:
            with suppress(NotFound):
                return _weights(data, plan, peaks, families)
    raise failures[0] if failures else NotFound("the peaks that were found hold no signature")
