"""Isolated real roots, against those that FLINT isolates."""

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.algebra.roots import enclose_root, nearest_root
from certify.problem.constants import real_root_balls


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.integers(-20, 20), min_size=1, max_size=7))
def test_each_real_root_is_isolated_and_then_refined(lower):
    polynomial = fmpq_poly([*lower, 3])
    with ctx.workprec(400):
        for exact in real_root_balls(polynomial):
            root, _ = nearest_root(polynomial, exact.mid())
            ball = enclose_root(arb_poly(root.polynomial.coeffs()), root.interval)
            assert polynomial % root.polynomial == 0 and ball.overlaps(exact) and ball.rad() < 1e-100


def test_a_root_is_refined_where_the_slope_vanishes_in_its_interval():
    with ctx.workprec(200):
        ball = enclose_root(arb_poly([-2, 0, 1]), (fmpq(-1), fmpq(10)))
        assert ball.overlaps(arb(2).sqrt()) and ball.rad() < 1e-55


def test_there_is_no_nearest_root_if_none_is_real():
    assert nearest_root(fmpq_poly([1, 0, 1]), fmpq(0)) is None
