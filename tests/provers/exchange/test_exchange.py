"""The rounds of the exchange, from a first basis."""

import pytest
from flint import arb
from harness.stages import agrees, arcs_for, numeric_for

from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.exchange import TooFewBits, exchange
from certify.provers.exchange.samples import NumericArc
from certify.provers.exchange.simplex import Ray
from certify.provers.exchange.start import first_basis, span


def exchanged(numeric, margin=1e-60):
    return exchange(numeric.arcs, first_basis(numeric.arcs, numeric.span, numeric.digits), arb(margin))


def test_the_best_line_for_exp_has_its_contact_where_the_slopes_agree():
    with numeric_for("f=exp(x) degree=1 domain=[0,1]", 40) as numeric:
        found, slope = exchanged(numeric), arb(1).exp() - 1
        assert found.is_converged and agrees(found.error, (1 - slope + slope * slope.log()) / 2, 48)
        left, inner, right = sorted((each.sample for each in found.contacts), key=lambda sample: sample.x)
        assert (left.side, inner.side, right.side) == (1, -1, 1) and agrees(inner.x, slope.log(), 20)


def test_fewer_contacts_than_unknowns_are_finished_by_newtons_method():
    with numeric_for("f=0 vars=x degree=1 domain=x=1/3 'subject=p>=sin(x) on [0,1]'", 40) as numeric:
        found = exchanged(numeric)
        assert found.is_converged and len(found.contacts) == 2 and agrees(found.c, (arb(1) / 3).sin(), 48)


def test_a_margin_that_would_cost_digits_is_lowered():
    with numeric_for("f=x^2 degree=1 domain=[0,1] subject=above") as numeric:
        found = exchanged(numeric, 1e-3)
        assert 0 < found.margin < 1e-24 and agrees(found.shadow_price, 1, 20) and agrees(found.error, "1/4", 24)


def test_conditions_that_fail_only_between_the_first_samples_give_a_ray():
    with numeric_for("f=x^2 degree=0 domain=[0,1] subject=p>=sin(3x),p<=0.999") as numeric:
        assert isinstance(exchanged(numeric), Ray)


def test_too_low_a_precision_is_noticed():
    with long_floats(120), pytest.raises(TooFewBits):
        arcs = [NumericArc(arc, 20) for arc in arcs_for("f=exp(x) degree=8 domain=[0,1]")]
        exchange(arcs, first_basis(arcs, span(arcs), 20), arb(1e-60))
