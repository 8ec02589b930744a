"""The choice of the precision and of the margin, and going on from an earlier solution."""

from harness.stages import agrees, arcs_for, optimum_for, posed

from certify.provers.exchange import optimum as module
from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.optimum import numeric_problem, optimum, without_error
from certify.provers.exchange.simplex import Ray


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
