"""A first look at the requirements on samples of their pieces: where they are undefined, and how large things are."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from flint import ctx, fmpq, fmpq_mpoly

from certify.checker.theorem import Interval
from certify.errors import InputError
from certify.problem.constants import ball_of
from certify.problem.expression import Call, add, calls_in, folded
from certify.problem.requirements import Requirement
from certify.problem.statement import Point
from certify.provers.relaxation.reductions.lifting.approximation import USUAL_SIZE
from certify.provers.relaxation.reductions.lifting.boxes import BITS, ProvedBox, box_reaches, proved_box
from certify.provers.relaxation.reductions.lifting.samples import refuse_crossings, row_at, samples
from certify.provers.relaxation.settings import Settings
from relax.precise import log10

# A piece is sampled at so many points for each member of the basis, and at the least.
SAMPLES_PER_MEMBER, LEAST_SAMPLES = 4, 100
# Least squares in doubles resolve no residual below this share of the data.
RESOLVED = 1e-14
# Without samples, as on a curve, E is first taken to be this.
BLIND_ERROR = 1e-3
# The margins shrink by at most so many digits, which keeps their models within the checker's limit on bits.
MOST_DIGITS = 1000


@dataclass(frozen=True)
class Survey:
    """A box and samples for each requirement. From least squares: about E or less, and the size of each coefficient.

    It seems exact unless least squares leave a residual that doubles resolve, so it does where nothing is sampled.
    The settings have the data's smallness.
    """

    boxes: tuple[ProvedBox, ...]
    samples: tuple[list[Point], ...]
    error: fmpq
    sizes: tuple[float, ...]
    seems_exact: bool
    settings: Settings


def survey(requirements: Sequence[Requirement], settings: Settings) -> Survey:
    """Return the survey. Raise InputError for a set that is not bounded, or an expression that is proved undefined."""
    boxes, points, rows, m = [], [], [], len(requirements[0].slopes)
    reaches = box_reaches([requirement.piece for requirement in requirements])
    for i, requirement in enumerate(requirements):
        box, drawn, row = ProvedBox((), ()), [], requirement.row()
        if requirement.variables:
            box = _box(requirement, reaches.get(i, ()))
        if box.sides and any(map(_is_not_polynomial, calls_in(add(*row)))):
            drawn = samples(requirement.piece, box.sides, max(LEAST_SAMPLES, SAMPLES_PER_MEMBER * m))
            values = [row_at(requirement, row, x) for x in drawn]
            refuse_crossings(requirement, drawn)
            rows += values if requirement.role == "error" else []
        boxes.append(box)
        points.append(drawn)
    residual, floor, sizes = _least_squares(np.array(rows).reshape(-1, m + 1))
    error = fmpq(*(max(residual, floor) or BLIND_ERROR).as_integer_ratio())
    settings = replace(settings, smallness=_smallness(requirements, boxes))
    return Survey(tuple(boxes), tuple(points), error, sizes, residual <= floor, settings)


def _box(requirement: Requirement, reach: Sequence[fmpq]) -> ProvedBox:
    try:
        return proved_box(requirement.piece, requirement.offset.context(), reach)
    except InputError as error:
        owner = "the domain" if requirement.role == "error" else "the set of a condition"
        raise InputError(str(error).replace("the domain", owner)) from None


def _is_not_polynomial(part: Call) -> bool:
    return not part.is_constant() and (part.is_root or part.name not in "+*^")


def _least_squares(rows: np.ndarray) -> tuple[float, float, tuple[float, ...]]:
    """Return the root mean square of the residual, which no p's error is below, what doubles resolve, and |z|."""
    if len(rows) < 2 * rows.shape[1] or not np.isfinite(rows).all():
        return 0.0, 0.0, (1.0,) * (rows.shape[1] - 1)
    offsets, slopes = rows[:, 0], rows[:, 1:]
    norms = np.maximum(np.linalg.norm(slopes, axis=0), np.finfo(float).tiny)
    z = np.linalg.lstsq(slopes / norms, -offsets)[0] / norms
    residual = np.sqrt(np.mean((offsets + slopes @ z) ** 2))
    return float(residual), float(RESOLVED * np.abs(offsets).max()), tuple(np.abs(z))


def _smallness(requirements: Sequence[Requirement], boxes: Sequence[ProvedBox]) -> fmpq:
    """Return the power of ten by which the least term of any row or constraint is below the usual sizes, or 1.

    The margins for irrational constants shrink with it, as on [0, pi * 1e-21]^2.
    One number serves all the requirements, so that the margins keep their symmetries.
    """
    sizes = (_least_term(each, box.sides) for each, box in zip(requirements, boxes) if box.sides is not None)
    digits = math.floor(-min(sizes, default=0) - math.log10(USUAL_SIZE))
    return fmpq(1, 10 ** min(max(0, digits), MOST_DIGITS))


def _least_term(requirement: Requirement, box: Sequence[Interval]) -> float:
    """Return about log10 of the least term, with products multiplied out. A variable is as large as its side."""
    widths = [log10(b - a) for a, b in box]

    def leaf(g: fmpq_mpoly) -> float:
        return min((log10(c) + sum(int(n) * w for n, w in zip(k, widths)) for k, c in g.terms()), default=0)

    def node(part: Call, sizes: list[float]) -> float:
        if part.is_constant():
            return 0 if (ball := ball_of(part)).contains(0) else log10(ball)
        if part.name == "/":
            return sizes[0] - max(0, sizes[1])
        if part.name == "^":
            return sizes[0] * float(part.exponent)
        return sum(sizes) if part.name == "*" else min(sizes)

    with ctx.workprec(BITS):
        return min(map(folded(leaf, node), (*requirement.row(), *requirement.piece.constraints)))
