"""Laws that E must obey, on random small problems."""

import itertools
from fractions import Fraction

import mpmath
from cases.reference import encloses
from flint import fmpq
from harness.remez import remez_error
from harness.solving import monomial, theorem_of
from hypothesis import given, settings
from hypothesis import strategies as st

few = settings(max_examples=6, derandomize=True, deadline=None, database=None)

DOMAINS = ("simplex", "cross-polytope", "ball", "hypercube")
exponents = st.lists(st.integers(0, 3), min_size=2, max_size=3).filter(lambda k: 1 <= sum(k) <= 4)
small = st.integers(-4, 4)
nonzero = small.filter(bool)
# A domain as a function of the texts that stand for its two variables.
REGIONS = {
    "disc": lambda x, y: f"({x})^2 + ({y})^2 <= 1",
    "triangle": lambda x, y: f"{x} >= 0, {y} >= 0, {x} + {y} <= 1",
    "square": lambda x, y: f"-1 <= {x} <= 1, -1 <= {y} <= 1",
}
regions = st.sampled_from(sorted(REGIONS))
cubics = st.tuples(small, nonzero, small, small)


def cubic(c, x="x", y="y"):
    return " + ".join(f"({a})*({x})^{3 - i}*({y})^{i}" for i, a in enumerate(c))


def planar(f, region, x="x", y="y"):
    return theorem_of(f"f={f}", "vars=x,y", "degree=2", f"domain={REGIONS[region](x, y)}")


def overlap(first, second, factor=1):
    return factor * first.lower <= second.upper and second.lower <= factor * first.upper


@few
@given(exponents, st.sampled_from(DOMAINS), st.randoms(use_true_random=False))
def test_permuting_k_changes_nothing(k, domain, random):
    assert overlap(theorem_of(*monomial(k, domain)), theorem_of(*monomial(random.sample(k, len(k)), domain)))


@few
@given(exponents)
def test_the_error_grows_with_the_named_domains(k):
    theorems = [theorem_of(*monomial(k, domain)) for domain in DOMAINS]
    assert all(smaller.lower <= larger.upper for smaller, larger in itertools.pairwise(theorems))


@few
@given(exponents)
def test_twice_k_on_the_ball_is_k_on_the_simplex(k):
    assert overlap(theorem_of(*monomial([2 * e for e in k], "ball")), theorem_of(*monomial(k, "simplex")))


@few
@given(exponents, st.sampled_from(DOMAINS), st.lists(st.tuples(*[st.integers(0, 12)] * 3), min_size=40, max_size=40))
def test_sampled_errors_stay_below_the_upper_bound(k, domain, samples):
    theorem = theorem_of(*monomial(k, domain))
    f, (piece,) = theorem.problem.f, theorem.problem.domain
    points = [[fmpq(x, max(12, sum(sample[: len(k)]))) for x in sample[: len(k)]] for sample in samples]
    assert all(g(*point) >= 0 for point in points for g in piece.inequalities)
    assert all(abs(f(*point) - theorem.approximant(*point, fmpq(0))) <= theorem.upper for point in points)


@few
@given(cubics, regions, st.tuples(small, small, nonzero))
def test_adding_an_approximant_changes_nothing(c, region, v):
    assert overlap(planar(cubic(c), region), planar(f"{cubic(c)} + ({v[0]}) + ({v[1]})*y^2 + ({v[2]})*x*y", region))


@few
@given(cubics, regions, st.fractions(-1000, 1000, max_denominator=1000).filter(bool))
def test_scaling_f_scales_the_error(c, region, factor):
    scaled = planar(f"({factor})*({cubic(c)})", region)
    assert overlap(planar(cubic(c), region), scaled, abs(fmpq(*factor.as_integer_ratio())))


@few
@given(cubics, regions, st.tuples(*[small] * 6).filter(lambda m: m[0] * m[3] != m[1] * m[2]))
def test_an_affine_change_of_variables_changes_nothing(c, region, m):
    x, y = f"({m[0]})*x + ({m[1]})*y + ({m[4]})", f"({m[2]})*x + ({m[3]})*y + ({m[5]})"
    assert overlap(planar(cubic(c), region), planar(cubic(c, x, y), region, x, y))


@few
@given(cubics, st.integers(-3, 3))
def test_a_larger_domain_never_lowers_the_error(c, cut):
    part = theorem_of(f"f={cubic(c)}", "vars=x,y", f"domain=x^2 + y^2 <= 1, x >= {cut}/4")
    assert part.lower <= planar(cubic(c), "disc").upper


@settings(few, max_examples=12)
@given(st.lists(small, min_size=2, max_size=6), nonzero, st.integers(0, 5), small, st.integers(1, 5))
def test_one_variable_agrees_with_remez(lower_terms, top, degree, a, width):
    coefficients, degree = [*lower_terms, top], min(degree, len(lower_terms) - 1)
    f = " + ".join(f"({c})*x^{k}" for k, c in enumerate(coefficients))
    theorem = theorem_of(f"f={f}", f"degree={degree}", f"domain=[{a},{a + width}]")
    expected = mpmath.nstr(remez_error(coefficients, degree, a, a + width), 45)
    assert encloses(theorem.lower, theorem.upper, Fraction(expected))
