"""A proof by bisection. The checker finds the intervals itself, so the cuts, the order and the bits are only advice."""

from typing import Any

from standalone.all_versions.values import entries, keys, typed
from standalone.expressions.nodes import Expression
from standalone.expressions.places import ball, sign_at
from standalone.parts import PARTS
from standalone.reals.balls import settle
from standalone.rejection import limit, require
from standalone.version2.halving import bisect
from standalone.version2.intervals import intervals_of
from standalone.version2.requirements import Requirement
from standalone.version2.statement import Statement


def check_bisection(proof: Any, goals: list[Expression], requirement: Requirement, statement: Statement) -> None:
    require(len(requirement.variables) == 1, "a bisection serves only a requirement in one variable")
    (name,), read = requirement.variables, statement.read
    _, texts, order, bits = keys(proof, "kind cuts order bits")
    require(typed(order, int) >= 1 and typed(bits, int) >= 1, "the order or the bits of a bisection are below 1")
    limit(order, 1200, "on the order of a bisection")
    limit(bits, 2**16, "bits of a bisection")
    cuts = sorted(map(read, entries(texts)), key=lambda cut: settle(lambda: ball(cut), bits + 64, 2**17).fraction())
    for a, b in intervals_of([[*requirement.piece]], name):
        if a is b:
            require(all(sign_at(goal, {name: a}) >= 0 for goal in goals), "a goal is negative at a point of its set")
            continue
        points = [a]
        for cut in cuts:
            gaps = settle(lambda: (ball(cut - points[-1]), ball(b - cut)), bits + 64, 2**17)  # noqa: B023
            points += [cut] if all(gap.sign() > 0 for gap in gaps) else []
        bisect(goals, name, [*points, b], order, bits + 64)


PARTS["a proof by bisection"] = check_bisection
