"""How small a problem's data are. The margins for irrational constants shrink with them, as on [0, pi * 1e-21]^2."""

import math
from collections.abc import Sequence

from flint import ctx, fmpq, fmpq_mpoly

from certify.checker.theorem import Interval
from certify.problem.constants import ball_of
from certify.problem.expression import Call, folded
from certify.problem.requirements import Requirement
from certify.provers.relaxation.reductions.lifting.approximation import USUAL_SIZE
from certify.provers.relaxation.reductions.lifting.boxes import BITS, ProvedBox
from relax.precise import log10

# The margins shrink by at most so many digits, which keeps their models within the checker's limit on bits.
MOST_DIGITS = 1000


def smallness(requirements: Sequence[Requirement], boxes: Sequence[ProvedBox]) -> fmpq:
    """Return the power of ten by which the least term of any row or constraint is below the usual sizes, or 1.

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
