"""Simple points of a requirement's piece, and the refusal of an expression that is undefined at one or between two."""

import itertools
import math
import random
from collections.abc import Iterable, Sequence

from flint import arb, ctx, fmpq, fmpq_mpoly

from certify.checker.theorem import Interval
from certify.errors import InputError, Rejected
from certify.problem.balls import Unclear, enclosing
from certify.problem.constants import Undefined, ball_of, sign, value_at
from certify.problem.expression import Expression, add, calls_in, rational_value, substituted
from certify.problem.intervals import segments
from certify.problem.requirements import Requirement
from certify.problem.statement import Piece, Point, ring
from certify.problem.writing import expression_text
from certify.provers.causes import cause_within

# Points are drawn from a grid of so many steps along each side, and at most so many for each that is wanted.
STEPS, DRAWS = 1024, 30
# Up to so many variables, the corners and midpoints of the box are tried first.
LATTICE_VARIABLES = 4
# A place between two points is narrowed down by so many halvings.
HALVINGS = 24
BITS = 128


def constants(point: Point, like: Expression) -> list[Expression]:
    """Return the coordinates as constants of an expression's ring."""
    return list(map(like.context().constant, point))


def sign_at(u: Expression, point: Point) -> int:
    """Return the exact sign of an expression at a rational point, or raise Undefined."""
    if isinstance(u, fmpq_mpoly):
        return ((value := u(*point)) > 0) - (value < 0)
    return sign(value_at(u, constants(point, u)))


def holds(piece: Piece[Expression], point: Sequence[Expression]) -> bool:
    """Say whether a point of constants lies in the piece."""
    return all(sign(value_at(g, point)) >= 0 for g in piece.constraints)


def samples(piece: Piece[Expression], box: Sequence[Interval], count: int) -> list[Point]:
    """Return up to so many points of the piece, denser toward the sides of the box. A thin piece may give none."""
    draw, d = random.Random(0), len(box)
    lattice = itertools.product((STEPS // 2, 0, STEPS), repeat=d) if d <= LATTICE_VARIABLES else ()
    angles = ([draw.uniform(0, math.pi / 2) for _ in box] for _ in range(DRAWS * count))
    drawn = (tuple(round(STEPS * math.sin(angle) ** 2) for angle in each) for each in angles)
    places = dict.fromkeys(itertools.chain(lattice, drawn))
    points = (tuple(a + (b - a) * fmpq(i, STEPS) for i, (a, b) in zip(place, box)) for place in places)
    return list(itertools.islice((x for x in points if all(sign_at(g, x) >= 0 for g in piece.constraints)), count))


def row_at(requirement: Requirement, row: Sequence[Expression], point: Point) -> list[float]:
    """Return the row at a point of the piece, or raise InputError if it is undefined there."""
    with ctx.workprec(BITS):
        try:
            return [float(ball) for ball in map(enclosing(list(map(arb, point))), row)]
        except Unclear:
            refuse_if_undefined(requirement, [at := constants(point, row[0])])
            return [float(ball_of(value_at(u, at))) for u in row]


def refuse_if_undefined(requirement: Requirement, points: Iterable[Sequence[Expression]]) -> None:
    """Raise InputError if the requirement is undefined at one of the points that lies in its piece."""
    for point in (point for point in points if holds(requirement.piece, point)):
        try:
            for u in requirement.row():
                value_at(u, point)
        except Undefined as cause:
            raise _refusal(requirement, str(cause), point) from None


def refuse_crossings(requirement: Requirement, points: Sequence[Point]) -> None:
    """Raise InputError if a denominator, or the argument of `sign`, changes its sign on a segment within the piece."""
    whole = add(*(row := requirement.row()))
    parts = (part for part in calls_in(whole) if part.name in ("/", "sign") and not part.arguments[-1].is_constant())
    for part in {expression_text(part.arguments[-1]): part for part in parts}.values():
        signs = [sign_at(part.arguments[-1], x) for x in points]
        below, above = ([x for x, s in zip(points, signs) if s == side] for side in (-1, 1))
        pairs = ((a, min(above, key=lambda b: _distance(a, b))) for a in (below if above else ()))
        for a, b in itertools.islice(pairs, DRAWS):
            if len(requirement.variables) > 1 and _joins(requirement.piece, a, b):
                a, b = _crossing(requirement, part.arguments[-1], a, b)
                box = [arb(x).union(arb(y)) for x, y in zip(a, b)]
                is_jump = part.name == "sign" and any(cause_within(u, part, box) for u in row)
                cause = "a jump" if is_jump else "the sign of 0" if part.name == "sign" else "a division by 0"
                raise _refusal(requirement, cause, constants(b, whole), near=True)


def _distance(a: Point, b: Point) -> float:
    return math.dist(map(float, a), map(float, b))


def _joins(piece: Piece[Expression], a: Point, b: Point) -> bool:
    """Return True only if the segment between two points of the piece lies in it."""
    (t,) = (line := ring(("t",))).gens()
    path = [x + (y - x) * t for x, y in zip(a, b)]
    try:
        return len(segments([Piece((t, 1 - t, *(substituted(g, path, line) for g in piece.constraints)))])) == 1
    except Rejected:
        return False


def _crossing(requirement: Requirement, u: Expression, below: Point, above: Point) -> tuple[Point, Point]:
    for _ in range(HALVINGS):
        middle = tuple((x + y) / 2 for x, y in zip(below, above))
        refuse_if_undefined(requirement, [constants(middle, u)])
        below, above = (middle, above) if sign_at(u, middle) < 0 else (below, middle)
    return below, above


def _refusal(requirement: Requirement, cause: str, point: Sequence[Expression], near: bool = False) -> InputError:
    names = [name for name in requirement.variables if not name.startswith("_")]
    texts = [expression_text(x) for x in point[: len(names)]]
    if near or any(rational_value(x) is None for x in point) or max(map(len, texts)) > 12:
        near, texts = True, [f"{float(ball_of(x)):.5g}" for x in point[: len(names)]]
    what, where = ("the error", "the domain") if requirement.role == "error" else ("a condition", "its set")
    place = f"{'near' if near else 'at'} ({', '.join(names)}) = ({', '.join(texts)})"
    return InputError(f"{what} is undefined on {where}: there is {cause} {place}")
