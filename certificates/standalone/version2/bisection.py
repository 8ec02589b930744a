"""A proof by bisection. The checker finds the intervals itself, so all its fields are only advice."""

from contextlib import suppress
from itertools import pairwise
from typing import Any

from standalone.all_versions.values import entries, keys, typed
from standalone.expressions.nodes import Expression
from standalone.expressions.places import Place, TooWide, ball, sign_at, value_at
from standalone.parts import PARTS
from standalone.reals.balls import UNIT, Imprecise, precision, settle
from standalone.reals.series import least, scaled, shifted
from standalone.rejection import Rejected, limit, require
from standalone.version2.halving import bisect
from standalone.version2.intervals import intervals_of
from standalone.version2.requirements import Requirement
from standalone.version2.statement import Statement


def check_bisection(proof: Any, goals: list[Expression], requirement: Requirement, statement: Statement) -> None:
    require(len(requirement.variables) == 1, "a bisection serves only a requirement in one variable")
    (name,), read = requirement.variables, statement.read
    _, texts, order, bits = keys(proof, "kind cuts order bits", "places origins")
    require(typed(order, int) >= 1 and typed(bits, int) >= 1, "the order or the bits of a bisection are below 1")
    require(typed(proof.get("places", 1), int) >= 1, "the places of a bisection are below 1")
    limit(order, 1200, "on the order of a bisection")
    limit(max(bits, places := proof.get("places", 0)), 2**16, "bits of a bisection")
    cuts = sorted(map(read, entries(texts)), key=lambda cut: settle(lambda: ball(cut), bits + 64, 2**17).fraction())
    origins = [value_at(read(text), {}) for text in entries(proof.get("origins", []))]
    for a, b in intervals_of([[*requirement.piece]], name):
        if a is b:
            require(all(sign_at(goal, {name: a}) >= 0 for goal in goals), "a goal is negative at a point of its set")
            continue
        points = [a]
        for cut in cuts:
            gaps = settle(lambda: (ball(cut - points[-1]), ball(b - cut)), bits + 64, 2**17)  # noqa: B023
            points += [cut] if all(gap.sign() > 0 for gap in gaps) else []
        for ends in pairwise([*points, b]):
            if not any(hold_from(Place({name: x}, None, order, places), goals, ends, bits + 64) for x in origins):
                bisect(goals, name, [*ends], order, bits + 64, places)


def hold_from(place: Place, goals: list[Expression], ends: tuple[Expression, Expression], bits: int) -> bool:
    """Return whether the goals are proved between the ends by their models at an origin, which lies just outside."""
    try:
        with precision(bits), suppress(TooWide, Imprecise):
            left, right = (ball(end - x) for end in ends for x in place.point.values())
            near, place.h = (left, right) if left.sign() > 0 else (right, left)
            if (start := near / place.h).sign() > 0 > (start * 2 - 1).sign():
                moved = (scaled(shifted(place.model(goal), start), UNIT - start) for goal in goals)
                return all(least(terms).at_least_zero() for terms in moved)
    except Rejected as reason:  # a goal may be undefined at an origin, which then does not serve
        require(not str(reason).startswith("past the limit"), str(reason))
    return False


PARTS["a proof by bisection"] = check_bisection
