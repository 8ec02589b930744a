"""The extrema of an arc, and its rows where zeros are divided out."""

from dataclasses import replace

import pytest
from flint import arb
from harness.stages import agrees, arcs_for

from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.samples import NumericArc


@pytest.fixture(autouse=True)
def precision():
    with long_floats(300):
        yield


def extrema(words, z=(0,), **changes):
    arc = NumericArc(replace(arcs_for(words)[0], **changes), 20)
    return sorted(arc.extrema(list(map(arb, z))), key=lambda each: each.sample.x)


def test_chebyshevs_polynomial_has_its_alternating_extrema():
    found = extrema("f=T(7,x)+2 degree=0 domain=[-1,1]", [2])
    assert [each.sample.side for each in found] == [-1, 1] * 4
    assert all(agrees(each.sample.x, -(k * arb.pi() / 7).cos(), 30) for k, each in enumerate(found))
    assert all(agrees(each.value, each.sample.side, 60) for each in found)


def test_an_inequality_has_only_its_minima_and_its_ends():
    found = extrema("f=T(4,x) degree=0 domain=[-1,1]", relation=">=")
    assert [(float(each.value), each.sample.side) for each in found] == [(1, 1), (-1, 1), (-1, 1), (1, 1)]


def test_the_grid_is_refined_for_a_function_that_turns_often():
    assert len(extrema("f=sin(100*pi*x) degree=0 domain=[0,1]")) == 2 + 100


def test_a_peak_very_near_an_end_is_found():
    _, peak, _ = extrema("f=sqrt(x)-10^6*x degree=0 domain=[0,1]")
    assert agrees(peak.sample.x, f"1/{4 * 10**12}", 30)


def test_forced_zeros_are_divided_out_inside_and_in_the_limit_at_the_ends():
    # With t = x/2, the functions are t^2 (1 - t) times 8 exp(x) and -8.
    (arc,) = arcs_for("f=x^2*(2-x)*exp(x) basis=x^2*(2-x) domain=[0,2]")
    arc = NumericArc(replace(arc, relation=">=", orders=(2, 1)), 20)
    for sample in (*arc.ends, inner := arc.sample(arb(0.75))):
        assert agrees(sample.row[0], 8 * sample.x.exp(), 60) and agrees(sample.row[1], -8, 60)
    assert agrees(arc.functions.curve([arb(1)])(inner.x)[0], 8 * inner.x.exp() - 8, 60)
    assert all(agrees(a, b, 60) for a, b in zip(arc.functions.row_derivative(inner.x), (8 * inner.x.exp(), 0)))
