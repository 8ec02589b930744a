"""Prove that expressions in one variable are defined and >= 0 on an interval, by halving it (see "Bisection")."""

from fractions import Fraction
from functools import partial
from itertools import pairwise

from standalone.expressions.nodes import Expression
from standalone.expressions.places import Place, ball
from standalone.reals.balls import Imprecise, Real, settle
from standalone.rejection import limit, require


def middle(a: Expression, b: Expression) -> Expression:
    """Return a short rational near the middle."""
    width, centre = ball(b - a), (ball(a) + ball(b)) / 2
    if not (abs(width) - centre.radius() * 1024).sign() > 0:
        raise Imprecise
    grid = Fraction(2) ** (width.scale() - 8)
    return Expression.of(round(centre.fraction() / grid) * grid)


def bisect(
    goals: list[Expression], name: str, points: list[Expression], order: int, bits: int, places: int = 0
) -> None:
    """Prove the goals from each point to the next. Two halves that meet cover that, wherever they meet."""

    def unproved(anchor: Expression, end: Expression, goals: list[Expression]) -> tuple[list[Expression], int]:
        place = Place({name: anchor}, ball(end - anchor), order, places)
        require(all(place.sign(goal) >= 0 for goal in goals), "a goal is negative at a point of its set")
        return [goal for goal in goals if not place.holds(goal)], Real.bits

    most, deepest = max(2**12, 2 * bits), 4 * bits
    for a, b in pairwise(points):
        centre = settle(partial(middle, a, b), bits, most)
        halves = [(b, centre, goals, 0), (a, centre, goals, 0)]
        while halves:
            anchor, end, left, depth = halves.pop()
            limit(depth, deepest, "halvings of an interval")
            left, bits = settle(partial(unproved, anchor, end, left), bits, most)
            if left:
                centre = settle(partial(middle, anchor, end), bits, most)
                halves += [(anchor, centre, left, depth + 1), (centre, end, left, depth + 1)]
