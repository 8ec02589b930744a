"""Newton's method for fewer contacts than unknowns.

The problem is to approximate 0 at x = 1/3 alone, by a line p >= sin(x) on [0, 1]. The optimum is the tangent at 1/3.
Its three unknowns have two contacts: the error's with the weight 1, and the condition's at 1/3 with the weight 1.
"""

from contextlib import contextmanager
from itertools import pairwise

import pytest
from flint import arb
from harness.stages import agrees, numeric_for

from certify.provers.exchange.newton import merged, newton_step, polished
from certify.provers.exchange.samples import Extremum
from certify.provers.exchange.simplex import FiniteProgram, SimplexBasis, WeightedSample
from relax.precise import log10

WORDS, DIGITS, NO_MARGIN = "f=0 vars=x degree=1 domain=x=1/3 'subject=p>=sin(x) on [0,1]'", 80, arb(0)


@contextmanager
def secant(left, right):
    """Give the basis whose line meets sin at two points, and its contacts with those two as one."""
    with numeric_for(WORDS, DIGITS) as numeric:
        error, condition = numeric.arcs
        samples = [error.ends[0].on_side(-1), condition.sample(arb(left)), condition.sample(arb(right))]
        basis = SimplexBasis(FiniteProgram([0, 1], 2, DIGITS), samples)
        yield basis, merged(basis.weighted, [Extremum(condition.sample(arb(0.35)), arb(0))])


def test_two_samples_at_one_extremum_are_merged_at_their_weighted_mean():
    with secant(0.25, 0.5) as (basis, contacts):
        assert [float(each.weight) for each in basis.weighted] == pytest.approx([1, 2 / 3, 1 / 3])
        assert len(contacts) == 2 and agrees(contacts[1].sample.x, "1/3", 70) and agrees(contacts[1].weight, 1, 70)


def test_samples_at_two_extrema_or_at_an_end_stay_apart():
    with secant(0.01, 0.5) as (basis, _):
        arc = basis.samples[1].arc
        contacts = [*basis.weighted, WeightedSample(arc.ends[0], arb(1), arb(0))]
        assert merged(contacts, [Extremum(arc.sample(arb(x)), arb(0)) for x in (0.02, 0.6)]) == contacts


def test_each_step_doubles_the_digits():
    with secant(0.25, 0.5) as (basis, (error, inner)):
        u, third, digits = basis.point(NO_MARGIN), arb(1) / 3, []
        contacts = [error, WeightedSample(inner.sample.arc.sample(arb(0.4)), arb(1.1), arb(0))]
        for _ in range(6):
            u, contacts = newton_step(basis, u, contacts, NO_MARGIN)
            digits.append(-log10(abs(u[1, 0] - third.cos()) + abs(contacts[1].sample.x - third)))
        assert digits[0] > 1 and all(b > min(1.8 * a, DIGITS) for a, b in pairwise(digits))


def test_the_steps_end_at_the_tangent_raised_by_the_margin():
    with secant(0.25, 0.5) as (basis, contacts):
        u, contacts = polished(basis, contacts, margin := arb(2) ** -10)
        assert agrees(u[2, 0], (arb(1) / 3).sin() + margin, DIGITS) and agrees(u[1, 0], (arb(1) / 3).cos(), DIGITS)
        assert all(each.binds and agrees(each.weight, 1, DIGITS) for each in contacts)


def test_a_singular_system_gives_no_result():
    with secant(0.25, 0.5) as (basis, (error, _)):
        assert polished(basis, [error], NO_MARGIN) is None
