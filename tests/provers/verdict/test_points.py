"""The two searches for a point at which an error is high."""

import pytest
from flint import arb, ctx, fmpq
from harness.stages import problem_of

from certify.problem.constants import ball_of
from certify.problem.expression import expanded
from certify.provers.doubles import quiet_doubles
from certify.provers.relaxation.reductions import reduce_polynomial_problem
from certify.provers.relaxation.writers.on_orbits import OrbitWriter
from certify.provers.verdict.polynomial import highest_points
from certify.provers.verdict.sampling import highest, samples


def test_a_peak_is_found_above_a_bound_that_misses_it_by_far_less_than_doubles_resolve():
    problem = problem_of("f=x*y*(x+y) degree=-1 domain=disc")
    writer = OrbitWriter(problem, reduce_polynomial_problem(problem))
    with ctx.workprec(600), quiet_doubles():
        top, miss = (arb(2).sqrt() / 2).mid().fmpq(), fmpq(1, 10**50)
        points = [site.values for site in highest_points(writer.reduced.plan, writer.errors, top - miss, 60)]
        assert top - miss < max(abs(problem.f(*x)) for x in points) < top + miss
        assert not list(highest_points(writer.reduced.plan, writer.errors, top + miss, 60))


@pytest.mark.parametrize("domain", ["disc", "circle", "x^2+y^2<=sqrt(2)"])
def test_samples_lie_in_the_piece_and_spread_over_it(domain):
    problem = problem_of(f"f=x*y degree=1 domain={domain}")
    points = [[float(ball_of(x)) for x in point] for point in samples(problem.domain[0], problem.variables)]
    radii = [x * x + y * y for x, y in points]
    assert max(radii) <= (2**0.5 if "sqrt" in domain else 1) + 1e-12 and (domain != "circle" or min(radii) > 1 - 1e-12)
    assert {(x > 0, y > 0) for x, y in points if abs(x * y) > 0.2} == {(a, b) for a in (0, 1) for b in (0, 1)}


def test_samples_climb_to_a_peak_that_none_of_them_reaches():
    problem = problem_of("f=exp(-(x-1/3)^2-(y-1/7)^2) degree=0 domain=square")
    piece, level = problem.domain[0], 1 - fmpq(1, 10**12)
    x, y = next(highest(expanded(problem.f), piece, samples(piece, problem.variables), level))
    assert (float(ball_of(x)), float(ball_of(y))) == pytest.approx((1 / 3, 1 / 7), abs=1e-6)
