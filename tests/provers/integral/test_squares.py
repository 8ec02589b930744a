"""Least squares in long floats, against orthogonal polynomials and NumPy."""

import numpy as np
import pytest
from flint import arb, fmpq, fmpq_poly
from harness.stages import agrees, fit_for, problem_of

from certify.checker.version2.integrals.patches import Patch
from certify.provers.integral.squares import combined, least_squares
from certify.provers.integral.task import IntegralTask
from certify.stopwatch import Stopwatch


@pytest.mark.parametrize("n", [3, 30])
def test_a_monomial_gives_legendres_polynomial_however_many_bits_the_gram_matrix_loses(n):
    legendre = fmpq_poly.legendre_p(n)
    with fit_for(f"f=x^{n} norm=2 domain=[-1,1]") as fit:
        _, *z = fit.point(fit.start).entries()
        assert len(z) == n and all(agrees(c, -legendre[k] / legendre[n], 25) for k, c in enumerate(z))
        assert agrees(fit.products_at(fit.point(fit.start), 0)[0, 0] * legendre[n] ** 2, arb(2) / (2 * n + 1), 25)


def test_a_weighted_fit_with_a_kink_is_that_of_gausss_quadrature():
    t, w = np.polynomial.legendre.leggauss(40)
    x = np.r_[(t - 1) / 2, (t + 1) / 2]
    scale = np.sqrt(np.r_[w, w]) * (2 + x)
    expected = np.linalg.lstsq(np.array([x**0, np.exp(x), np.cos(x)]).T * scale[:, None], abs(x) * scale)[0]
    with fit_for("f=abs(x) basis=1,exp(x),cos(x) weight=2+x norm=2 domain=[-1,1]") as fit:
        assert list(map(float, fit.point(fit.start).entries()[1:])) == pytest.approx(expected, abs=1e-11)
        assert agrees(fit.volume, 2, 25)


def test_the_integrals_get_the_bits_that_an_interval_far_from_0_loses():
    with fit_for("f=log(x+1000) degree=3 norm=2 domain=[0,1]") as fit:
        expected = fit.products_at(fit.point(fit.start), 0)[0, 0]
    with fit_for("f=log(x) degree=3 norm=2 domain=[1000,1001]") as fit:
        ratio = fit.products_at(fit.point(fit.start), 0)[0, 0] / expected
        assert agrees(ratio, 1, 25) and fit.advice.tolerance * 2**fit.lost * 10**28 < 1


def test_the_directions_keep_an_equation():
    with fit_for("f=x^2 degree=1 subject=p(1)=1 norm=2 domain=[0,1]") as fit:
        assert fit.directions.ncols() == 1 and list(map(float, fit.point(fit.start).entries())) == [1, -0.25, 1.25]
        assert len(fit.lower_proof.sites.sites) == len(fit.lower_proof.corrections) == 1


@pytest.mark.parametrize("words", ["f=x^2 basis=1,sin(x),2-3*sin(x) domain=[0,1]", "f=x^2 basis=1,y,2-3y domain=disc"])
def test_a_dependent_member_is_written_by_the_others_and_left_out(words):
    with fit_for(f"{words} norm=2") as fit:
        (dependence,) = fit.lower_proof.sites.dependent
        assert (dependence.member, dependence.combination) == (2, ((0, 2), (1, -3)))
        assert fit.directions.ncols() == 2


def test_a_tiny_error_is_told_from_0_only_with_more_bits():
    task = IntegralTask(problem_of("f=exp(x)+x/10^60 basis=1,exp(x) norm=2 domain=[0,1]"), 10, Stopwatch())
    *attempts, fit = least_squares(task, Stopwatch())
    assert set(attempts) == {None} and float(fit.advice.tolerance) < 1e-70


def test_a_combination_takes_the_place_of_the_first_function():
    rows = [{(2,): fmpq(1), (0,): fmpq(2)}, {(0,): fmpq(3)}, {(1,): fmpq(5)}]
    patch = combined(Patch(rows, lambda k: fmpq(1, k[0] + 1), 1), [fmpq(1), fmpq(-7), fmpq(4)])
    assert patch.rows == [{(2,): 1, (1,): 20, (0,): -19}, *rows[1:]]
