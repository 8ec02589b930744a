"""The choice of the precision and the margin, going on from an earlier solution, and zeros that conditions force."""

import pytest
from harness.stages import agrees, arcs_for, floats_of, optimum_for, posed

from certify.provers.exchange import optimum as module
from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.optimum import greatest_margin, optimum, without_error
from certify.provers.exchange.simplex import Ray
from certify.provers.exchange.start import numeric_problem
from relax.precise import Stalled


def test_the_precision_rises_until_a_tiny_error_has_its_digits():
    with optimum_for("f=exp(x)+x^2/10^150 basis=1,x,exp(x)-x^2/10^150 domain=[0,1/10^3]") as (numeric, found):
        assert numeric.span.extra is not None and found.is_converged and found.noise <= found.wanted_gap


def test_the_precision_covers_what_nearly_dependent_members_lose():
    numeric = posed("f=x^2 basis=1,exp(x/10^30) domain=[0,1]", 20)
    assert numeric.span.lost > 90 and numeric.precision - numeric.span.lost > 340


def test_a_narrow_band_gets_a_smaller_margin_and_no_forced_zero():
    with optimum_for("f=x degree=0 domain=[0,1] subject=p(0)>=0,p(0)<=1/10^40") as (numeric, found):
        assert all(arc.is_stated and arc.relation != "=" for arc in numeric.exact_arcs)
        assert 0 < found.margin < 1e-41 and 0 < found.z[0] < 1e-40


def test_more_digits_go_on_from_the_last_basis(monkeypatch):
    numeric, first = optimum(posed("f=abs(x) degree=2 domain=[-1,1]", 10))
    monkeypatch.delattr(module, "first_basis")
    numeric, second = optimum(numeric_problem(numeric.requirements, numeric.exact_arcs, 100), first)
    with long_floats(numeric.precision):
        assert agrees(second.error, "1/8", 100)


def test_a_p_without_error_is_found_only_if_it_meets_the_conditions():
    words = "f=2*exp(x)-1 basis=1,exp(x) domain=[0,1]"
    free, bound = (
        optimum(numeric_problem([], without_error(arcs_for(w)), 20))[1] for w in (words, f"{words} subject=p<=2")
    )
    assert list(map(float, free.z)) == [-1, 2] and isinstance(bound, Ray)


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
