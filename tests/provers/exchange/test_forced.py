"""Zeros that the conditions force: found, divided out, and true of the solution."""

import pytest
from harness.stages import agrees, floats_of, optimum_for

from certify.provers.exchange.forced import greatest_margin
from certify.provers.exchange.simplex import Ray
from relax.precise import Stalled


def inequalities(numeric):
    arcs = [arc for arc in numeric.exact_arcs if arc.is_stated and arc.requirement.relation == ">="]
    return [(floats_of(arc.ends), arc.orders) for arc in arcs]


@pytest.mark.parametrize(
    ("words", "expected", "z"),
    [
        ("f=x^2 degree=1 domain=[0,1] subject=p>=0,p(0)=0", [([0, 1], (1, 0))], [0, 2 * 2**0.5 - 2]),
        ("f=x^2 degree=1 domain=[-1,0] subject=p>=0,p(0)=0", [([-1, 0], (0, 1))], [0, 2 - 2 * 2**0.5]),
        ("f=1 vars=x basis=x^2 domain=[1,2] 'subject=p>=0 on [0,1]'", [([0, 1], (2, 0))], [0.4]),
        (
            "f=1 vars=x basis=(3x-1)^2 domain=[2/3,1] 'subject=p>=0 on [0,1]'",
            [([0, 1 / 3], (0, 2)), ([1 / 3, 1], (2, 0))],
            [0.4],
        ),
    ],
    ids=["left end", "right end", "double", "inner"],
)
def test_a_forced_zero_gets_its_order_and_leaves_the_optimum(words, expected, z):
    with optimum_for(words) as (numeric, found):
        assert inequalities(numeric) == expected
        assert found.is_converged and list(map(float, found.z)) == pytest.approx(z, abs=1e-15)


def test_a_zero_inside_forces_the_derivative_too():
    with optimum_for("f=x+x^2 degree=2 domain=[-1,1] subject=p>=0,p(0)=0") as (numeric, found):
        assert inequalities(numeric) == [([-1, 0], (0, 2)), ([0, 1], (2, 0))]
        assert all(agrees(a, b, 20) for a, b in zip((*found.z, found.error), (0, 0, 1, 1)))


def test_inequalities_that_leave_no_room_become_equations():
    with optimum_for("f=x^2 degree=1 domain=[0,1] subject=p>=x,p<=x") as (numeric, found):
        assert [arc.relation for arc in numeric.exact_arcs if arc.is_stated] == ["bounded", "=", "="]
        assert agrees(found.error, "1/4", 20)


def test_a_contradiction_has_a_negative_margin():
    with optimum_for("f=x^2 degree=1 domain=[0,1] subject=p(0)>=3,p(0)<=2") as (_, found):
        assert isinstance(found, Ray) and agrees(greatest_margin(found), "-1/2", 20)


def test_a_forced_zero_without_a_taylor_series_stalls():
    words = "f=x basis=sqrt(x) domain=[0,1] subject=p>=0"
    with pytest.raises(Stalled, match="only just at x = 0, where they are not smooth"), optimum_for(words):
        pass
