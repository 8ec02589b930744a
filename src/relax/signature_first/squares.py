"""A few squares for each block that sum to the slacks, once c and the peaks are known.

A square must vanish at each peak where its multiplier does not, and at some others. Among the polynomials that do, the
equations for the squares and z are regular, and have far more unknowns than they need. So the shortest steps converge
fast.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat, fmpq, fmpq_mpoly

from relax.precise import Floats, Stalled, floats, lift, log10, magnitude, rational
from relax.program.chart import Chart, terms
from relax.program.sampling import form_values
from relax.program.semidefinite import Block, Rows, SumsOfSquares
from relax.program.symmetry import Exponent, Map, moved
from relax.program.task import Unknowns
from relax.signature_first.interior import RoughSolution
from relax.signature_first.signature import SignatureFit
from relax.signature_first.systems import System, by_goal
from relax.signature_first.tables import BlockTable, Tables, multiplier_values

ENTRIES_PER_EQUATION = 3  # With fewer entries in the squares, the search for them stalls.
# A singular value of the basis at the peaks counts as 0 below this.
NEGLIGIBLE = 1e-9
# A probe lies this far from its peak. There a multiplier is 0 if it is nearer to the square of this.
SLIDE = 1e-16
# The search in doubles ends at this residual, and its kernel is damped by at least so much.
FOUND, LEAST_DAMPING = 1e-10, 1e-12
MOST_STEPS = 25
# A linear solve is refined so many times, for what the damping and the factors lose.
PASSES = 3
# A step in long floats that gains fewer digits than this has stalled.
LEAST_GAIN = 1


class _Peaks(NamedTuple):
    """A goal's peaks in long floats, with a row for each coordinate t. A peak comes again for each of its slides.

    Its `probes` are the peak itself, and then points a little way along those. Where a multiplier is not 0 at a probe,
    its squares add to the slack or to its slope, and so must vanish at the peak.
    """

    t: np.ndarray
    probes: np.ndarray


class _Zeros:
    """The polynomials of a block that vanish at the peaks: `table` has an orthonormal basis of them."""

    def __init__(self, block: Block, table: BlockTable, images: Sequence[Map], peaks: _Peaks) -> None:
        t, probes = (np.hstack([np.array(moved(list(points), g)) for g in images]) for points in peaks)
        t = t[:, np.abs(multiplier_values(block, probes).astype(float)) > SLIDE**1.5]
        self._rows = arb_mat(t.shape[1], block.size, form_values(block.summand.basis, t).ravel().tolist())
        rows = floats(self._rows) @ table.change
        lengths = np.maximum(np.linalg.norm(rows, axis=1), NEGLIGIBLE)
        left, singular, right = np.linalg.svd(rows / lengths[:, None])
        rank = int(np.sum(singular > NEGLIGIBLE))
        self.table = table.times(right[rank:].T)
        self._inverse = table.change @ (right[:rank].T / singular[:rank] @ left[:, :rank].T / lengths)

    def projected(self, factor: arb_mat) -> arb_mat:
        """Return the squares, with a dozen more digits of their values at the peaks taken away."""
        if not (size := magnitude(values := self._rows * factor)) > 0:
            return factor
        return (factor - lift(self._inverse @ floats(values * (1 / size))) * size).mid()


class _Linearised:
    """The equations near some squares, which are given by their values."""

    def __init__(self, blocks: list[BlockTable], squares: list[Floats], free: list[Floats], damping: float) -> None:
        self._blocks, self._squares, self._free = blocks, squares, free
        self._system = System(blocks, squares, free, damping)

    def step(self, misses: list[Floats], passes: int) -> tuple[list[Floats], Floats]:
        """Return the changes of the squares and of v that make up for what the sums lack."""
        blocks, squares = self._blocks, self._squares
        changes = [np.zeros((block.values.shape[1], each.shape[1])) for block, each in zip(blocks, squares)]
        dv, left = np.zeros(self._free[0].shape[1]), misses
        for _ in range(passes):
            y, v = self._system.solve(left, 0)
            changes = [d + b.weighted(y[b.goal], each) / 2 for b, each, d in zip(blocks, squares, changes)]
            gains = by_goal(blocks, [2 * b.sums(b.values @ d, each) for b, each, d in zip(blocks, squares, changes)])
            dv = dv - v
            left = [miss + f @ dv - gain for miss, f, gain in zip(misses, self._free, gains)]
        return changes, dv


def sums_of_squares(tables: Tables, rough: RoughSolution, fit: SignatureFit, digits: float) -> SumsOfSquares:
    """Return squares that meet the equations to so many digits of c, or raise Stalled, as a loose level does."""
    level, c = tables.level, arb(fit.u.c)
    points = [_peaks(rows.goal.chart, k, fit) for k, rows in enumerate(level.rows)]
    zeros = [
        _Zeros(b, table, maps, points[b.goal]) for b, table, maps in zip(level.blocks, tables.blocks, tables.images)
    ]
    blocks, free = [each.table for each in zeros], [f[:, :-1] for f in tables.free]
    slacks, unit = tables.values(tables.slack_forms(fit.u))
    starts = [block.values.T @ squares.values for block, squares in zip(blocks, rough.squares)]
    found, v, linearised = _in_doubles(blocks, free, [g * float(unit / c) for g in slacks], starts)

    root, last = c.sqrt().mid(), 0.0
    u, factors = tables.moved(fit.u, v, c), [lift(block.change @ y) * root for block, y in zip(blocks, found)]
    while True:
        factors = [each.projected(factor) for each, factor in zip(zeros, factors)]
        misses, unit = tables.values(_remainders(tables, u, factors))
        if (error := log10(unit / c)) < -digits:
            norms = (arb(tables.span.norms[block.goal]).sqrt() for block in level.blocks)
            return SumsOfSquares(level, u, [(factor * norm).mid() for factor, norm in zip(factors, norms)], arb(1))
        if error > last - LEAST_GAIN:
            raise Stalled
        changes, v = linearised.step(misses, PASSES)
        factors = [(r + lift(b.change @ d) * (unit / root)).mid() for r, b, d in zip(factors, blocks, changes)]
        u, last = tables.moved(u, v, unit), error


def _peaks(chart: Chart, goal: int, fit: SignatureFit) -> _Peaks:
    pairs = []
    for atom, slides in zip(fit.atoms, fit.slides):
        for slide in ([arb(0)] * chart.d, *slides) if atom.site.goal == goal else ():
            pairs.append(([arb(x) for x in atom.local], [step * SLIDE + x for x, step in zip(atom.local, slide)]))
    t = [[[1 - sum(x), *x] for x in pair] for pair in pairs]
    return _Peaks(*np.array(t, dtype=object).reshape(-1, 2, chart.d + 1).transpose(1, 2, 0))


def _in_doubles(
    blocks: list[BlockTable], free: list[Floats], slacks: list[Floats], starts: list[Floats]
) -> tuple[list[Floats], Floats, _Linearised]:
    """Return the squares, v, and the equations there, by Levenberg and Marquardt, from random sums of many squares."""
    equations = sum(map(len, free)) - free[0].shape[1]
    width = max(2, -(-ENTRIES_PER_EQUATION * equations // max(1, sum(map(len, starts)))))
    normal = np.random.default_rng(0).normal
    found = [start @ normal(size=(start.shape[1], width)) / width**0.5 for start in starts]
    v, linearised = np.zeros(free[0].shape[1]), None
    for _ in range(MOST_STEPS):
        squares = [block.values @ y for block, y in zip(blocks, found)]
        sums = by_goal(blocks, [block.sums(each, each) for block, each in zip(blocks, squares)])
        misses = [g + f @ v - total for g, f, total in zip(slacks, free, sums)]
        size = float(np.sqrt(np.mean(np.concatenate(misses) ** 2)))
        if linearised and size < FOUND:
            return found, v, _Linearised(blocks, squares, free, LEAST_DAMPING)
        linearised = _Linearised(blocks, squares, free, max(LEAST_DAMPING, min(size, 1) ** 2 / 10))
        changes, dv = linearised.step(misses, 1 if size > 1e-3 else PASSES)
        found, v = list(map(np.add, found, changes)), v + dv
    raise Stalled


def _remainders(tables: Tables, u: Unknowns, factors: Sequence[arb_mat]) -> list[fmpq_mpoly]:
    """Return each goal's slack, less the mean of its squares under the symmetries, exactly."""
    level, found = tables.level, tables.slack_forms(u)
    for block, factor in zip(level.blocks, factors):
        ring = level.rows[block.goal].goal.chart.ring
        total = ring.constant(0)
        for entries in factor.transpose().tolist():
            coefficients: dict[Exponent, fmpq] = defaultdict(fmpq)
            for x, member in zip(map(rational, entries), block.summand.basis):
                for e, c in member.items():
                    coefficients[e] += c * x
            total += (root := ring.from_dict(coefficients)) * root
        found[block.goal] -= total * (block.summand.multiplier * block.unit)
    return [_mean(rows, form) if rows.goal.maps else form for rows, form in zip(level.rows, found)]


def _mean(rows: Rows, form: fmpq_mpoly) -> fmpq_mpoly:
    coefficients, found = terms(form), {}
    for orbit in rows.orbits:
        mean = sum((sign * coefficients.get(e, fmpq(0)) for e, sign in orbit.items()), fmpq(0)) / len(orbit)
        found.update({e: sign * mean for e, sign in orbit.items()})
    return form.context().from_dict(found)
