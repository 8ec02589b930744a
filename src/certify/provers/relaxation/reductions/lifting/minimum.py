"""The least value of a rational polynomial on a piece, which decides whether a root or a quotient is defined."""

import math
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly

from certify.algebra.roots import AlgebraicPoint
from certify.cells.construction import box_inequalities
from certify.cells.planning import PolynomialRequirement, plan
from certify.certificate.proofs import Inequality
from certify.certificate.version2 import SiteProof
from certify.problem.statement import Piece
from certify.provers.relaxation.levels import enclose
from certify.provers.relaxation.settings import Settings
from certify.rounding.exact.attempts import SMALL_EFFORT
from certify.rounding.exact.search import ExactSolution, exact_solutions
from certify.rounding.lower.signature import LowerProof, Signature

# The least value is found to so many digits of the polynomial's size.
DIGITS = 20


@dataclass(frozen=True)
class Minimum:
    """The inequality says that the polynomial is at least the bound. It seems to be least at the points."""

    bound: fmpq | None
    inequality: Inequality | None
    points: tuple[AlgebraicPoint, ...]


def minimum(g: fmpq_mpoly, piece: Piece[fmpq_mpoly], settings: Settings, digits: int = DIGITS) -> Minimum:
    """Bound g from below on a piece that has a point. If its least value is 0, try to prove just that.

    The relaxation minimises a positive c, so it is asked for the greatest ceiling - g.
    """
    box, _ = box_inequalities(piece, g.context().names())
    corner = [max(map(abs, side)) for side in box or ()]
    ceiling = 2 * sum((abs(c) * math.prod(x**i for x, i in zip(corner, k)) for k, c in g.terms()), fmpq(0))
    planned, points = plan([PolynomialRequirement(piece, g - ceiling, (), g**0)]), list[AlgebraicPoint]()

    def lowest(signature: Signature) -> LowerProof[SiteProof] | None:
        points[:] = [peak.point for peak in signature.weighted() if peak.point]
        return LowerProof(ceiling - min(g(*x.values) for x in points), SiteProof(())) if points else None

    found = enclose(planned, digits, settings.solver, settings.watch, lowest)
    if found.upper is None:
        return Minimum(None, None, tuple(points))
    if found.solution and found.lower and found.lower.bound <= ceiling <= found.upper.bound:
        for exact in exact_solutions(planned, found.solution, SMALL_EFFORT, digits, settings.watch):
            if isinstance(exact, ExactSolution) and exact.root is None and exact.value.value == ceiling:
                return Minimum(fmpq(0), exact.inequalities[0], tuple(points))
    return Minimum(ceiling - found.upper.bound, found.upper.inequalities[0], tuple(points))
