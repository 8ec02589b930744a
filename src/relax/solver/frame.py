"""A change of coordinates, held in long floats, under which the program is well conditioned in doubles.

A Gram matrix is X = G X~ G', a localising matrix becomes Z~ = G' Z G / mu, and the moments move by w += mu T z.
As the gap closes the program in its own coordinates needs ever more digits, but a fresh frame needs only doubles.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb, arb_mat

from relax.precise import DOUBLE_BITS, WELL_CONDITIONED, WHITENING_ROUNDS, Floats, Stalled, floats, lift
from relax.solver.equations import Equations
from relax.solver.operator import DensePart, Operator
from relax.solver.sampled import SampledPart
from relax.solver.slices import Sliced, rounded_product, slices_for, times_doubles

OPERATOR_BITS = 40  # The operator in a frame is computed to this many bits, after cancellation.
ORTHONORMAL_BITS = 22  # Its rows are made orthonormal to this many. Iterative refinement makes up for the rest.


@dataclass(frozen=True)
class Frame:
    """G for each block, T, and A in these coordinates."""

    bases: list[arb_mat]
    steps: Sliced
    operator: Operator

    def in_frame(self, reduced: arb_mat) -> Floats:
        """Return T' r: a residual r = N' (A(X) + b), in the frame's equations."""
        return rounded_product(Sliced.of(reduced.transpose(), len(self.steps.parts)), self.steps)[0]

    def step(self, z: Floats) -> arb_mat:
        """Return T z."""
        return times_doubles(self.steps, z[:, None], len(self.steps.parts)).long()


def _operator(equations: Equations, bases: list[arb_mat], steps: Sliced) -> tuple[Operator, Floats]:
    """Return A in the frame, and a bound on each equation's size before cancellation."""
    program, bounds = equations.program, np.zeros(equations.program.dimension)
    parts = []
    part: SampledPart | DensePart
    for k, moments in enumerate(equations.sliced_moments(steps)):
        blocks = [program.blocks[j] for j in program.block_indices[k]]
        goal_bases = [bases[j] for j in program.block_indices[k]]
        if samples := equations.samples[k]:
            part, sizes = samples.part(blocks, goal_bases, moments)
        else:
            part, sizes = DensePart.of(blocks, program.rows[k].first, goal_bases, moments)
        np.maximum.at(bounds, program.w_indices[k], sizes)
        parts.append(part)
    return Operator(program.dimension, program.w_indices, program.block_indices, parts), bounds


def term_size(equations: Equations, bases: list[arb_mat]) -> float:
    """Return about how large the terms of G' A*(y) G are, for moments y of size 1."""
    sizes = []
    for g, block in zip(bases, equations.program.blocks):
        samples = equations.samples[block.goal]
        sizes.append(samples.inverse(1).scale if samples else Sliced.of(g * 2**block.root_bits, 1).scale ** 2)
    return float(max(sizes))


def new_frame(equations: Equations, bases: list[arb_mat], steps: Sliced, change: Floats) -> Frame:
    """Return the frame with these bases, whose operator has orthonormal rows. T starts as steps @ change."""
    lost = math.log2(term_size(equations, bases) * np.abs(steps.scale[:, None] * change).max(initial=1.0))
    for _ in range(WHITENING_ROUNDS):
        count = slices_for(OPERATOR_BITS + lost)
        steps = times_doubles(steps, change, count).tight(count)
        operator, bounds = _operator(equations, bases, steps)
        normaliser = operator.normaliser(ORTHONORMAL_BITS)
        change = normaliser.change
        lost = math.log2(np.abs(bounds[:, None] * change).max(initial=1.0))
        if normaliser.condition < WELL_CONDITIONED and slices_for(OPERATOR_BITS + lost) <= count:
            operator = operator.rounded(normaliser.loss + DOUBLE_BITS).combined(change)
            return Frame(bases, times_doubles(steps, change, count), operator)
        del operator
    raise Stalled


def derived_frame(frame: Frame, changes: Sequence[Floats], change: Floats) -> Frame:
    """Return `new_frame` for the frame's bases times the changes: cheaply, from its operator, to maybe six digits."""
    operator, count = frame.operator.congruent(changes).combined(change), len(frame.steps.parts) + 2
    steps, more = times_doubles(frame.steps, change, count), operator.normaliser(ORTHONORMAL_BITS).change
    return Frame(transformed(frame.bases, changes), times_doubles(steps, more, count), operator.combined(more))


def transformed(bases: Sequence[arb_mat], changes: Sequence[Floats]) -> list[arb_mat]:
    """Return G S for each block."""
    return [(g * lift(s)).mid() for g, s in zip(bases, changes)]


def doubles(matrices: Sequence[arb_mat], unit: arb) -> list[Floats]:
    """Return the matrices in multiples of the unit."""
    inverse = (1 / unit).mid()
    return [floats(matrix * inverse) for matrix in matrices]
