"""Curves against formulas, and their zeros and turning points."""

import math

import pytest
from flint import arb, arb_series
from harness.stages import agrees, arcs_for

from certify.provers.exchange.curves import CurveRow, chebyshev_points, crossings, curves, long_floats, points_near


@pytest.fixture(autouse=True)
def precision():
    with long_floats(300):
        yield


def curve_of(f):
    (arc,) = arcs_for(f"f={f} degree=0 domain=[1/10,1]")
    return curves([arc.requirement.offset])[0]


@pytest.mark.parametrize(
    ("f", "formula"),
    [
        ("x^5-2x", lambda x: x**5 - 2 * x),
        ("(x-pi)^3/sqrt(2)+x*pi", lambda x: (x - arb.pi()) ** 3 * (1 / arb(2).sqrt()) + x * arb.pi()),
        ("exp(x)*sin(3x)/(1+x^2)", lambda x: x.exp() * (3 * x).sin() / (1 + x * x)),
        ("sqrt(x)+log(x)", lambda x: x.sqrt() + x.log()),
    ],
)
def test_a_curve_gives_the_first_three_taylor_coefficients(f, formula):
    curve = curve_of(f)
    for x in (arb(0.25), arb(0.75)):
        assert all(agrees(curve(x)[k], formula(arb_series([x, 1]))[k], 80) for k in range(3))


def test_a_row_agrees_with_its_curve_and_its_derivative_with_differences():
    (arc,) = arcs_for("f=exp(x) basis=1,3x^2,x+x^4,sin(x) weight=2+x domain=[0,1]")
    row, x, h, z = CurveRow(arc.requirement), arb(0.375), arb(2) ** -100, list(map(arb, (2, 0, -1, 5)))
    expected = [(2 + x) * a for a in (x.exp(), -1, -3 * x**2, -x - x**4, -x.sin())]
    assert all(agrees(a, b, 80) for a, b in zip(row.row(x), expected, strict=True))
    assert agrees(row.curve(z)(x)[0], sum(c * a for c, a in zip((1, *z), expected)), 80)
    differences = [(a - b) / (2 * h) for a, b in zip(row.row(x + h), row.row(x - h))]
    assert all(agrees(a, b, 50) for a, b in zip(row.row_derivative(x), differences, strict=True))


@pytest.mark.parametrize(("term", "first"), [(0, 2), (1, 1)], ids=["zeros", "turning points"])
def test_every_crossing_of_a_sine_is_found_with_its_direction(term, first):
    found = list(crossings(curve_of("sin(20x)"), term, chebyshev_points(arb(0), arb(1), 40), arb(10) ** -60))
    assert [rises for _, rises in found] == [False, True] * 3
    assert all(agrees(x, (first + 2 * k) * arb.pi() / 40, 60) for k, (x, _) in enumerate(found))


@pytest.mark.parametrize("term", [0, 1])
def test_a_simple_crossing_takes_few_evaluations(term):
    curve, points = curve_of("exp(x)-2x-1/2" if term else "exp(x)-2"), []
    ((x, _),) = crossings(lambda x: points.append(x) or curve(x), term, [arb(0), arb(1)], arb(10) ** -70)
    assert agrees(x, arb(2).log(), 70) and len(points) < 12


@pytest.mark.parametrize("f", ["atan(1000*(x-1/3))", "(x-1/3)^5"], ids=["overshoots", "crawls"])
def test_bisection_takes_over_where_newtons_method_fails(f):
    ((x, rises),) = crossings(curve_of(f), 0, [arb(0.125), arb(1)], arb(10) ** -15)
    assert rises and agrees(x, "1/3", 14)


def test_chebyshevs_points_are_the_inner_extrema():
    expected = [3 - math.cos(k * math.pi / 4) for k in (1, 2, 3)]
    assert list(map(float, chebyshev_points(arb(2), arb(4), 3))) == pytest.approx(expected)


def test_points_near_an_end_stay_inside():
    assert list(map(float, points_near([arb(0)], arb(0), arb(2), 6))) == pytest.approx([2e-2, 2e-4, 2e-6])
