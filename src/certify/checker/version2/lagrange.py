"""Weights that cancel the powers of one variable, by Lagrange's formula. It is n times faster than elimination."""

import math
from collections.abc import Sequence

from flint import arb

from certify.checker import costs
from certify.problem.requirements import Requirement


def is_error_of_powers(requirement: Requirement) -> bool:
    """Say whether the row at x is a0, s, s x, s x^2, ..., for some s."""
    if requirement.role != "error" or len(requirement.variables) != 1 or not requirement.slopes:
        return False
    x = requirement.offset.context().gen(0)
    return all(isinstance(u, type(x)) and u == -(x**k) for k, u in enumerate(requirement.slopes))


def cancelling_weights(nodes: Sequence[arb], given: Sequence[tuple[arb, arb]]) -> list[arb]:
    """Return weights at n nodes that cancel 1, x, ..., x^(n-1), with those of the given pairs of a point and a weight.

    They are finite only if the nodes are proved distinct.
    """
    costs.balls(2 * len(nodes) ** 2 * (len(given) + 1))
    weights = []
    for i, node in enumerate(nodes):
        others = [*nodes[:i], *nodes[i + 1 :]]
        at_given = (math.prod((x - other for other in others), start=weight) for x, weight in given)
        weights.append(-sum(at_given, arb(0)) / math.prod((node - other for other in others), start=arb(1)))
    return weights
