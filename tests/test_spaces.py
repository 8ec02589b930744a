"""Laws that spaces and conditions must obey, on random small problems in one variable and in two."""

from harness.solving import theorem_of
from hypothesis import given, settings
from hypothesis import strategies as st

few = settings(max_examples=8, derandomize=True, deadline=None, database=None)
small = st.integers(-3, 3)


@st.composite
def problems(draw):
    """Return the words for f and the domain, the monomials of degree 2, and a point of the domain."""
    a, b, c = draw(small), draw(small), draw(small.filter(bool))
    if draw(st.booleans()):
        f = draw(st.sampled_from([f"({c})*x^4 + ({a})*x^3", f"exp(({c})*x/2)", f"abs(4*x - ({a})) + ({b})*x^3"]))
        return (f"f={f}", "domain=[-1,1]", "digits=12"), "1, x, x^2", "1/2"
    domain = draw(st.sampled_from(["disc", "triangle", "[0,1]^2"]))
    f = f"({c})*x^3 + ({a})*x^2*y + ({b})*y^3"
    return (f"f={f}", "vars=x,y", f"domain={domain}", "digits=12"), "1, x, y, x^2, x*y, y^2", "1/2, 1/4"


def overlap(first, second, factor=1):
    return factor * first.lower <= second.upper and second.lower <= factor * first.upper


@few
@given(problems())
def test_the_full_monomial_basis_gives_the_error_of_the_degree(problem):
    words, monomials, _ = problem
    assert overlap(theorem_of(*words, "degree=2"), theorem_of(*words, f"basis={monomials}"))


@few
@given(problems(), st.sampled_from(["p({0})=1", "p({0})>=2", "p>=0", "diff(p,x)<=1/2"]))
def test_a_condition_never_lowers_the_error(problem, condition):
    words, _, point = problem
    free, bound = (theorem_of(*words, "degree=2", *more) for more in ([], [f"subject={condition.format(point)}"]))
    assert free.lower <= bound.upper


@few
@given(problems(), st.sampled_from(["p({0})<=1000", "p>=-1000", "diff(p,x)<=1000"]))
def test_a_slack_condition_changes_nothing(problem, condition):
    words, _, point = problem
    assert overlap(theorem_of(*words, "degree=2"), theorem_of(*words, "degree=2", f"subject={condition.format(point)}"))


@few
@given(problems(), st.integers(0, 1))
def test_more_knots_never_raise_the_error(problem, smooth):
    knots = ([], *([f"knots=x: {places}", f"smooth={smooth}"] for places in ("1/2", "1/4, 1/2")))
    none, one, two = (theorem_of(*problem[0], "degree=2", *more) for more in knots)
    assert one.lower <= none.upper and two.lower <= one.upper


@few
@given(problems(), st.sampled_from(["above", "below"]))
def test_approximating_from_one_side_doubles_the_error(problem, side):
    words = (*problem[0], "degree=2")
    assert overlap(theorem_of(*words), theorem_of(*words, f"subject={side}"), 2)
