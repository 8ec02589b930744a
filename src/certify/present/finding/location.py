"""Decide where a signature lies: on the sphere for the ball, on the far face for the simplex, else on the boundary."""

from collections.abc import Sequence

from flint import fmpq, fmpq_mpoly

from certify.errors import Rejected
from certify.present.finding.layout import END_DIGITS, Point
from certify.present.finding.unified import UnifiedTheorem
from certify.present.location import Location, Place
from certify.present.signature import Atom
from certify.present.values.constants import Constant, rational_polynomial, sign_at
from certify.present.values.decimals import rational
from certify.problem.budget import budget
from certify.problem.derivatives import derivative
from certify.problem.domains import domain_name
from certify.problem.expression import Expression, expanded
from certify.problem.statement import Problem, ring

# A point is counted as elsewhere only if these digits show it. Those of an enclosure may be rounded into the domain.
COUNTING_DIGITS = 12


def locate(theorem: UnifiedTheorem, signature: Sequence[Atom]) -> Location | None:
    """Return where the signature lies, or None if it is empty.

    The status is decided in exact arithmetic, from all points of the lower proof and not only from those shown.
    """
    if not signature:
        return None
    (place, regions), points = _place(theorem.problem), [each.point for each in theorem.points]
    try:
        with budget(0):
            is_there = not any(all(sign_at(g, x) > 0 for g in region) for x in points for region in regions)
            if is_there and place == "boundary" and not all(_on_boundary(regions, x) for x in points):
                place = "constraints"
    except Rejected:  # A sign costs too much, or no algebra decides it.
        is_there = False
    if not is_there:
        elsewhere = _count_inside(regions, [atom.point for atom in signature])
        return Location(place, "not all there", None, len(signature), elsewhere)
    digits = None if theorem.error else theorem.matching_digits
    return Location(place, "proved" if digits is None else "holds", digits, len(signature), 0)


def _place(problem: Problem) -> tuple[Place, list[list[Expression]]]:
    """Return the place, and regions that make up the rest of the domain: each is where its polynomials are all > 0."""
    name, context = domain_name(problem), ring(problem.variables)
    x, one = context.gens(), context.constant(1)
    if len(x) > 1 and name in ("ball", "sphere"):
        return "sphere", [[one - sum(v**2 for v in x)]]
    if len(x) > 1 and name == "simplex":
        return "face", [[one - sum(x)]]
    return "boundary", [list(map(expanded, piece.constraints)) for piece in problem.domain]


def _on_boundary(pieces: list[list[Expression]], x: Sequence[Constant]) -> bool:
    """Tell whether x is in just one piece, and a constraint of that piece is 0 there but its gradient is not."""
    holding = [piece for piece in pieces if all(sign_at(g, x) >= 0 for g in piece)]
    return len(holding) == 1 and any(
        sign_at(g, x) == 0 and any(sign_at(derivative(g, i), x) for i in range(len(x))) for g in holding[0]
    )


def _count_inside(regions: list[list[Expression]], points: list[Point]) -> int:
    """Count the points that stay inside a region when moved a little along each axis, relative to their spread."""
    exact = [list(map(rational, point)) for point in points]
    steps = [(max(column) - min(column)) / 10**COUNTING_DIGITS for column in zip(*exact)]
    rounded = [[rational_polynomial(g, END_DIGITS) for g in region] for region in regions]

    def inside(region: list[fmpq_mpoly], point: list[fmpq]) -> bool:
        moved = ([*point[:i], point[i] + s * step, *point[i + 1 :]] for i, step in enumerate(steps) for s in (1, -1))
        return all(g(*x) > 0 for x in moved for g in region)

    return sum(any(inside(region, point) for region in rounded) for point in exact)
