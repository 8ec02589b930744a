"""Rounding z: the error moves by less than the tolerance, and the conditions stay true."""

import pytest
from flint import arb, fmpq
from harness.stages import floats_of, optimum_for

from certify.checker.version2.bisection import Unproved
from certify.problem.constants import ball_of, sign
from certify.problem.expression import rational_value
from certify.provers.exchange.advice import bisection_proofs, check_bisections
from certify.provers.exchange.upper import RoundingTolerance


def rounded(numeric, found, digits):
    return RoundingTolerance(numeric, found, arb(10) ** -digits).coefficients()


@pytest.mark.parametrize("digits", [4, 15])
@pytest.mark.parametrize(
    "words",
    [
        "f=exp(x) degree=5 domain=[0,1]",
        "f=log(x) degree=4 domain=[100,1000]",
        "f=exp(x) degree=4 domain=[0,1] subject=above",
        "f=exp(x) degree=3 domain=[0,1] subject=p(1/2)=f(1/2),p(0)=1",
        "f=exp(x) degree=3 domain=[0,1] subject=p(10^6)=0",
    ],
)
def test_the_rounded_p_has_nearly_the_error_and_meets_every_condition(words, digits):
    with optimum_for(words) as (numeric, found):
        z = rounded(numeric, found, digits)
        assert all(sign(each.form(z)) == 0 for each in numeric.requirements if each.relation == "=")
        for arc in (arc for arc in numeric.arcs if arc.is_interval):
            for g in (each.value for each in arc.extrema(list(map(ball_of, z)))):
                assert g > 0 if arc.exact.relation == ">=" else abs(g) < found.error + arb(10) ** -digits


def test_the_decimals_are_hardly_longer_than_the_tolerance_needs():
    with optimum_for("f=exp(x) degree=3 domain=[0,1]") as (numeric, found):
        assert all(10**9 % rational_value(c).q == 0 for c in rounded(numeric, found, 5))


def test_a_nearly_even_p_is_made_even():
    with optimum_for("f=cos(x)+x^3/10^7 degree=3 domain=[-1,1]") as (numeric, found):
        assert [c == 0 for c in rounded(numeric, found, 5)] == [False, True, False, True]
        assert rounded(numeric, found, 12)[3] == fmpq(1, 10**7)


def test_the_bisection_is_cut_at_the_peaks_and_fails_below_the_error():
    with optimum_for("f=abs(x) degree=2 domain=[-1,1]") as (numeric, found):
        z = rounded(numeric, found, 10)
        proofs = bisection_proofs(numeric, [each.sample for each in found.extrema], 128, 0)
        assert floats_of(proofs.proofs[0].cuts) == pytest.approx([-0.5, 0, 0.5])
        check_bisections(numeric, z, fmpq(126, 1000), proofs)
        with pytest.raises(Unproved):
            check_bisections(numeric, z, fmpq(124, 1000), proofs)
