"""Decide exactly where a signature lies: on the boundary, and at which coordinates in closed form.

The boundary is the sphere for the ball, and the far face for the simplex. A closed form is guessed, and then proved.
"""

from collections.abc import Collection, Sequence
from fractions import Fraction

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz_mat, fmpz_poly

from certify.checker.theorem import Root
from certify.errors import Rejected
from certify.present.finding.unified import END_DIGITS, Point, UnifiedTheorem
from certify.present.location import Location, Place
from certify.present.signature import Atom
from certify.present.values.algebraic import Algebraic
from certify.present.values.constants import Constant, constant_value, rational_polynomial, sign_at
from certify.present.values.decimals import rational
from certify.problem.budget import budget
from certify.problem.derivatives import derivative
from certify.problem.domains import domain_name
from certify.problem.expression import Expression, expanded
from certify.problem.statement import Problem, ring

# A point is counted as elsewhere only if these digits show it. Those of an enclosure may be rounded into the domain.
COUNTING_DIGITS = 12
DEGREES = (1, 2, 4)  # of a coordinate: those that square roots can have
HEIGHT = 10**4  # a polynomial with larger coefficients gives no short form
GUESS_DIGITS = 30  # far more than the coefficients have together, so that a chance relation is rare


def locate(theorem: UnifiedTheorem, signature: Sequence[Atom]) -> Location | None:
    """Return where a signature lies, unless it is empty. All points of the lower proof count, not only those shown."""
    if not signature:
        return None
    if theorem.problem.data:
        return Location("rows", "proved" if theorem.error else "holds", None, len(signature), 0)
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
    if theorem.problem.roughness(*theorem.problem.objective):  # At a knot, a single point has the error of both cells.
        return Location(place, "not all there", None, len(signature), 0)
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


def closed_coordinates(theorem: UnifiedTheorem, wanted: Collection[Fraction], digits: int) -> dict[Fraction, Algebraic]:
    """Map rounded coordinates to simple algebraic numbers, such as 0.7071... to sqrt(2)/2, where that is proved.

    A value has an entry only if every coordinate of the lower proof that rounds to it is exactly that number.
    """
    guesses, proved = {value: number for value in wanted if (number := _guess(value))}, dict[Fraction, bool]()
    try:
        with budget(0):
            for x in (x for each in theorem.points for x in each.point):
                if (value := constant_value(x, digits)) in guesses:
                    proved[value] = proved.get(value, True) and guesses[value].equals(x)
    except Rejected:
        return {}
    return {value: number for value, number in guesses.items() if proved.get(value)}


def _guess(value: Fraction) -> Algebraic | None:
    """Return a number of low degree and height that has these digits, by lattice reduction."""
    x, radius = rational(value), fmpq(1, 10 ** (GUESS_DIGITS - 5))
    for n in DEGREES if abs(value) < HEIGHT else ():
        rows = [[*(int(i == j) for j in range(n + 1)), (x**i * 10**GUESS_DIGITS).floor()] for i in range(n + 1)]
        q = fmpz_poly(fmpz_mat(rows).lll().tolist()[0][:-1])
        if q.degree() != n or max(map(abs, q.coeffs())) > HEIGHT or [k for _, k in q.factor()[1]] != [1]:
            continue
        q = q.factor()[1][0][0]
        shifted = fmpq_poly(q)(fmpq_poly([x, radius])).coeffs()
        # The linear term outweighs the others, in the value and in the slope: there is just one root that near.
        if abs(shifted[1]) > sum(max(k, 1) * abs(c) for k, c in enumerate(shifted) if k != 1):
            if n == 1:
                return Algebraic(fmpq_poly([fmpq(-q[0], q[1])]), None, q)
            return Algebraic(fmpq_poly([0, 1]), Root(fmpq_poly(q), (x - radius, x + radius)), q)
    return None
