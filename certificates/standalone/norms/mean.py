"""The norm 1. The dual function is constant on each tile."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from operator import mul

from standalone.expressions.places import ball
from standalone.norms.dual import Dual
from standalone.norms.integrand import Integrand
from standalone.norms.proofs import check_norm
from standalone.norms.sparse import exactly
from standalone.norms.tiles import Tile, interval_tile, triangle_tiles
from standalone.parts import PARTS
from standalone.reals.balls import UNIT, Real, settle
from standalone.rejection import require
from standalone.version2.statement import Statement


def check_norm_1(statement: Statement, integrand: Integrand, dual: Dual | None) -> None:
    require(not statement.claim.exact, "an exact value needs an even norm")
    attempt = partial(check_mean_bounds, statement.claim.lower, exactly(statement.c), integrand, dual)
    settle(attempt, integrand.bits, 4 * integrand.bits)


def tiles_of(integrand: Integrand) -> Iterator[Tile]:
    def is_fine(size: Real, rows: list[list[Real]]) -> bool:
        _, bound, (mean,), _ = interval_tile(size, rows[:1])
        return (size * (bound - abs(mean.end(0))) - 4 * integrand.tolerance).sign() < 0

    if len(integrand.variables) == 1:
        yield from (interval_tile(*half) for half in integrand.halves(is_fine))
        return
    for part in integrand.parts:
        require(part[1] == "triangle", "in several variables the norm 1 needs triangles")
        corners = [[*map(ball, x)] for x in part[2]]
        yield from triangle_tiles(corners, integrand.polynomials(part, ball), integrand.tolerance)


def check_mean_bounds(lower: Fraction, upper: Fraction, integrand: Integrand, dual: Dual | None) -> None:
    """Check that the sum of size * B is at most upper, and check 4: the integral of h e exceeds lower * max |h|."""
    sizes, bounds, means, h0 = zip(*tiles_of(integrand))
    slack = Real.of(upper) - Real.dot(sizes, bounds)
    require(slack.at_least_zero(), "the norm of the error is not proved to be within the upper bound")
    if dual is not None:
        margins = [UNIT - abs(h) + Real(1, 0, (64 - integrand.bits) // 2) for h in h0]
        phi = [[(m * mean[k]).end(0) for m, mean in zip(margins, means)] for k in dual.corrections]
        columns = [[*map(mul, sizes, column)] for column in zip(*means)]
        start, *corrected = ([Real.dot(u, column) for column in columns] for u in (h0, *phi))
        w = [UNIT, *dual.weights(start, [*corrected])[0]]
        h = [Real.dot(w, values) for values in zip(h0, *phi)]
        greatest = max(abs(value).fraction(1) for value in h)
        require((Real.dot(h, columns[0]) - greatest * lower).sign() > 0, "the lower bound is too high")


PARTS["the norm 1"] = partial(check_norm, check_norm_1)
