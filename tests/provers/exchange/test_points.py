"""Guessing an exact point from its digits."""

import pytest
from flint import arb, ctx
from harness.stages import agrees

from certify.problem.constants import ball_of
from certify.problem.statement import ring
from certify.provers.exchange.points import simple_points


def guesses(x):
    return list(simple_points(arb((x + 1e-62).mid(), 1e-60), ring(("x",))))


@pytest.mark.parametrize(
    "number",
    [lambda: arb(-22) / 7, lambda: 3 * arb.pi() / 8, lambda: 1 - arb(3).sqrt(), lambda: arb(2).root(4)],
    ids=["-22/7", "3 pi/8", "1 - sqrt(3)", "2^(1/4)"],
)
def test_a_simple_point_is_recovered_exactly(number):
    with ctx.workprec(400):
        (found,) = guesses(number())
        assert agrees(ball_of(found), number(), 100)


def test_another_number_gives_no_guess():
    with ctx.workprec(400):
        assert guesses(arb(2).log()) == []
