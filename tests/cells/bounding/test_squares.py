"""Sums of squares are rounded to identities that the checker accepts, and only for true claims."""

import pytest
from cases.requirements import X, Y
from flint import fmpq
from harness.lemmas import facts_follow

from certify.cells.bounding.facts import Fact, constant, monic
from certify.cells.bounding.squares import SquareSearch
from relax.program.chart import Chart

UPRIGHT, SLANTING = Chart.of_local((X, Y)), Chart.of_local((X + Y / 2, Y - fmpq(1, 5)))


@pytest.mark.parametrize("frame", [UPRIGHT, SLANTING], ids=["upright", "slanting"])
def test_a_bound_on_a_quartic_ball_is_just_above_the_maximum(frame):
    g = 1 - X**4 - Y**4
    fact = SquareSearch(frame, 4, []).ceiling(X + Y, [(Fact(g),)])
    b = monic(fact.polynomial) + X + Y
    assert b.is_constant() and 0 < float(constant(b)) - 2**0.75 < 0.02 and facts_follow([g], [fact])


def test_an_equation_is_used_with_either_sign():
    h = X**4 + Y**4 - 1
    fact = SquareSearch(UPRIGHT, 4, [(Fact(h), Fact(-h))]).ceiling(X, [])
    assert 1 < float(constant(monic(fact.polynomial))) < 1.02 and facts_follow([h, -h], [fact])


def test_a_bound_is_found_where_no_gram_matrix_is_definite():
    """No square may hold y, as the constraint has none to cancel it."""
    g = 1 - X**4
    fact = SquareSearch(UPRIGHT, 4, []).ceiling(X, [(Fact(g),)])
    assert 1 < float(constant(monic(fact.polynomial))) < 1.02 and facts_follow([g], [fact])


def test_an_unbounded_form_has_no_bound():
    assert SquareSearch(UPRIGHT, 4, []).ceiling(Y, [(Fact(1 - X**4),)]) is None


def test_a_polynomial_is_proved_nonnegative_only_if_it_is():
    g, search = 1 - X**2 - Y**2, SquareSearch(UPRIGHT, 4, [])
    blocks = [search.block(()), search.block((Fact(g),))]
    true, false = (fmpq(n, 100) - X**2 * Y**2 for n in (26, 24))
    fact = search.nonnegative(true, blocks)
    assert fact.polynomial == true and facts_follow([g], [fact])
    assert search.nonnegative(false, blocks) is None
