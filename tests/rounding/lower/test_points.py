"""A rounded peak lies exactly in its piece, on its face, and as near as was asked."""

import pytest
from cases.requirements import DISC, SQUARE, X, Y, errors
from flint import arb, ctx, fmpq

from certify.cells.planning import plan
from certify.problem.statement import Piece
from certify.rounding.lower.points import Rounder
from certify.rounding.lower.varieties import point_near, simple_points
from relax.precise import log10, rational

QUARTIC = Piece((1 - X**4 - Y**4,))
DIGITS = 40


def rounder_of(piece):
    return Rounder(plan(errors(piece, X + 2 * Y, [])).task.goals[0])


def in_root(g, point):
    """Return g at the point, as a polynomial in its root that is reduced, and so is 0 only if the value is."""
    value = sum(c * point.coordinates[0] ** int(i) * point.coordinates[1] ** int(j) for (i, j), c in g.terms())
    return value % point.root.polynomial if point.root else value


@pytest.mark.parametrize(("piece", "power", "is_rational"), [(DISC, 2, True), (QUARTIC, 4, False)])
def test_a_point_of_a_curve_stays_on_it(piece, power, is_rational):
    rounder = rounder_of(piece)
    with ctx.workprec(500):
        x = 1 / arb.pi()
        near = rational(x), rational((1 - x**power).root(power))
        local = tuple(t(*near) for t in rounder.goal.chart.functions[1:])
        point = point_near(rounder, local, [0], DIGITS)
    assert in_root(piece.inequalities[0], point) == 0 and (point.root is None) == is_rational
    assert max(log10(a - b) for a, b in zip(point.values, near)) < 2 - DIGITS


@pytest.mark.parametrize("piece", [DISC, SQUARE, QUARTIC])
def test_simple_points_lie_in_the_piece(piece):
    with ctx.workprec(200):
        points = list(simple_points(rounder_of(piece), 10, 0))
    assert len({str(point.values) for point in points}) >= 10
    for point, g in ((point, g) for point in points for g in piece.inequalities):
        assert in_root(g, point) == 0 or g(*point.values) > fmpq(1, 10**30)
