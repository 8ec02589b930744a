"""Where a signature lies: on the sphere for the ball, on the far face for the simplex, else on the boundary."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from flint import fmpq, fmpq_mpoly

from certify.checker.theorem import Theorem
from certify.errors import Rejected
from certify.present.finding.layout import END_DIGITS
from certify.present.finding.signature import members
from certify.present.location import Location, Place
from certify.present.signature import Atom
from certify.present.values import numbers
from certify.present.values.reals import Embedding
from certify.problem.budget import budget
from certify.problem.constants import sign, value_at
from certify.problem.derivatives import derivative
from certify.problem.domains import domain_name
from certify.problem.expression import Expression, expanded
from certify.problem.statement import Piece, Problem, ring

# A point is counted as elsewhere only if these digits show it. Those of an enclosure may be rounded into the domain.
COUNTING_DIGITS = 12

# A point of the lower proof, known by the exact sign that it gives to any expanded constraint.
Signs = Callable[[Expression], int]


def locate(theorem: Theorem, signature: Sequence[Atom]) -> Location | None:
    """Return where the theorem's signature lies, or None if it is empty. The status is decided in exact arithmetic."""
    if not signature:
        return None
    place, regions = _place(theorem.problem)
    try:
        with budget(0):
            points = _proof_points(theorem)
            is_there = not any(all(signs(g) > 0 for g in region) for signs in points for region in regions)
            if is_there and place == "boundary" and not all(_on_boundary(theorem.problem, signs) for signs in points):
                place = "constraints"
    except Rejected:  # A sign costs too much, or no algebra decides it.
        is_there = False
    if not is_there:
        elsewhere = _count_inside(regions, [atom.point for atom in signature])
        return Location(place, "not all there", None, len(signature), elsewhere)
    digits = None if theorem.value is not None else numbers.proved_digits(theorem)
    return Location(place, "proved" if digits is None else "holds", digits, len(signature), 0)


def _place(problem: Problem) -> tuple[Place, list[list[Expression]]]:
    """Return the place, and regions that make up the rest of the domain: each is where its polynomials are all > 0."""
    name, context = domain_name(problem), ring(problem.variables)
    x, one = context.gens(), context.constant(1)
    if len(x) > 1 and name in ("ball", "sphere"):
        return "sphere", [[one - sum(v**2 for v in x)]]
    if len(x) > 1 and name == "simplex":
        return "face", [[one - sum(x)]]
    return "boundary", [_constraints(piece) for piece in problem.domain]


def _constraints(piece: Piece) -> list[Expression]:
    return list(map(expanded, piece.constraints))


def _proof_points(theorem: Theorem) -> list[Signs]:
    """Return every point at which the lower proof weighs the error, however lightly."""

    def in_field(point: Sequence[fmpq_mpoly], embedding: Embedding) -> Signs:
        def signs(g: Expression) -> int:
            assert isinstance(g, fmpq_mpoly), "version 1 has rational constraints"
            return embedding.sign(g.compose(*point, ctx=point[0].context()))

        return signs

    def of_constants(point: Sequence[Expression]) -> Signs:
        return lambda g: sign(value_at(g, list(map(expanded, point))))

    atoms = members((*theorem.signature, *theorem.padding), theorem)
    sites = [of_constants(contact.point) for contact in theorem.contacts if contact.role == "error"]
    return [in_field(atom.point, embedding) for atom, embedding in atoms] + sites


def _on_boundary(problem: Problem, signs: Signs) -> bool:
    """Tell whether the point is in just one piece, and a constraint of that piece changes sign there."""
    holding = [piece for piece in map(_constraints, problem.domain) if all(signs(g) >= 0 for g in piece)]
    axes = range(len(problem.variables))
    return len(holding) == 1 and any(signs(g) == 0 and any(signs(derivative(g, i)) for i in axes) for g in holding[0])


def _count_inside(regions: list[list[Expression]], points: list[tuple[Fraction, ...]]) -> int:
    """Count the points that stay inside a region when moved a little along each axis, relative to their spread."""
    exact = [list(map(numbers.rational, point)) for point in points]
    steps = [(max(column) - min(column)) / 10**COUNTING_DIGITS for column in zip(*exact)]
    rounded = [[numbers.rational_polynomial(g, END_DIGITS) for g in region] for region in regions]

    def inside(region: list[fmpq_mpoly], point: list[fmpq]) -> bool:
        moved = ([*point[:i], point[i] + s * step, *point[i + 1 :]] for i, step in enumerate(steps) for s in (1, -1))
        return all(g(*x) > 0 for x in moved for g in region)

    return sum(any(inside(region, point) for region in rounded) for point in exact)
