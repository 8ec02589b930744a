"""General problems by the relaxation: known errors, the verdict of both checkers, and refusals with their places."""

import shlex
from fractions import Fraction

import pytest
from harness.solving import prove
from referee.checkers import by_script

from certify.errors import InputError
from certify.reading import read_words

SQUARE = "domain=[0,1]^2"
TRIANGLE = "polygon((1,0),(-1/2,sqrt(3)/2),(-1/2,-sqrt(3)/2))"

# Values with 10 digits are those of a linear program on a fine sample. The others follow from one variable, or by hand.
KNOWN = {
    "a weight": ("k=2,1 vars=x,y weight=1+x domain=simplex", "0.04552699035"),
    "a degree for each variable": (f"f=x^3*y^2+x*y^3 degree=x:2,y:2 {SQUARE}", "0.03680307261"),
    "a dependent basis": (f"f=x*y basis=1,x,y,x+y {SQUARE}", "1/4"),
    "from above": (f"f=x*y degree=1 subject=above {SQUARE}", "1/2"),
    "an irrational value": (f"f=x*y degree=1 subject=p(0,0)=sqrt(2) {SQUARE}", "1.4142135623730950488"),
    "an identity on a circle": ("f=x^2+y^2 degree=1 domain=disc 'subject=p=f on x^2+y^2=1'", "1"),
    "a spline": ("f=x^2 vars=x,y degree=1 knots=x:0 domain=[-1,1]^2", "1/8"),
    "a kink": ("f=abs(x-y) degree=1 domain=[0,1]^2", "1/2"),
    "a quotient": (f"f=1/(1+x) vars=x,y degree=1 {SQUARE}", "0.0428932188134524756"),
    "a root": (f"f=sqrt(x) vars=x,y degree=1 {SQUARE}", "1/8"),
    "irrational corners": (f"f=x^2+y^2 degree=1 domain={TRIANGLE}", "1/2"),
    "an irrational radius": ("f=x^2+y^2 degree=1 domain=x^2+y^2<=sqrt(2)", "0.7071067811865475244"),
    "a model": (f"f=exp(x) vars=x,y degree=1 {SQUARE} digits=6", "0.10593341625778326"),
    "no error": (f"f=exp(x+y)+2 basis=1,exp(x+y) {SQUARE}", "0"),
}


def proved(words, **options):
    request = read_words(shlex.split(words))
    return prove(request.problem, min(request.digits, 12), **options)


def assert_encloses(outcome, value):
    assert outcome.shortfall is None
    lower, upper = (Fraction(int(x.p), int(x.q)) for x in (outcome.theorem.lower, outcome.theorem.upper))
    assert lower * (1 - Fraction(1, 10**9)) <= Fraction(value) <= upper * (1 + Fraction(1, 10**9))


@pytest.mark.parametrize("name", KNOWN)
def test_a_known_error_is_enclosed_and_both_checkers_accept(name):
    words, value = KNOWN[name]
    outcome = proved(words, exact=False)
    assert_encloses(outcome, value)
    assert by_script(outcome.certificate).valid


@pytest.mark.parametrize("name", ["a weight", "from above", "a spline", "a kink", "a quotient", "a model"])
def test_scs_proposes_for_every_kind(name):
    words, value = KNOWN[name]
    assert_encloses(proved(words, exact=False, solver="scs"), value)


def test_naming_a_solver_forces_the_relaxation_in_one_variable():
    outcome = proved("f=abs(x) degree=2 domain=[-1,1]", exact=False, solver="scs")
    assert_encloses(outcome, "1/8")
    assert b"derivation" in outcome.certificate and b"bisection" not in outcome.certificate


@pytest.mark.parametrize(
    ("words", "minimal_polynomial"),
    [
        ("k=2,2 vars=x,y domain=ball subject=p>=f", (4, -1)),
        (KNOWN["a quotient"][0], (16, -24, 1)),
        ("f=x^2*y^2 degree=2 domain=[-1,1]^2 subject=convex", (4, -1)),
    ],
)
def test_an_algebraic_problem_can_be_exact(words, minimal_polynomial):
    outcome = proved(words)
    assert outcome.theorem.minimal_polynomial == minimal_polynomial
    assert by_script(outcome.certificate).valid


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("f=1/(x^2+y^2) domain=disc", r"a division by 0 at \(x, y\) = \(0, 0\)"),
        (f"f=1/((x-1/3)^2+(y-1/7)^2) {SQUARE}", r"a division by 0 at \(x, y\) = \(1/3, 1/7\)"),
        (f"f=sqrt((x-1/3)^2+(y-1/7)^2-1/10^6) {SQUARE}", r"a root of a negative number at \(x, y\) = \(1/3, 1/7\)"),
        (f"f=tan(x+y) {SQUARE}", r"a division by 0 near \(x, y\)"),
        (f"f=sign(x-y-1/7) {SQUARE}", r"a jump near \(x, y\)"),
        (f"f=log(x+y) {SQUARE}", r"the logarithm of 0 at \(x, y\) = \(0, 0\)"),
        (f"f=x*y {SQUARE} subject=p>=sqrt(x-y)", "a condition is undefined"),
        (f"f=x*y {SQUARE} subject=p(0,0)=1,p(0,0)=1+1/10^40", "meets the conditions"),
        (f"f=x*y {SQUARE} subject=p(0,0)=1,p<=0", "meets the conditions"),
        ("f=abs(x*y) domain=x>=0,y>=0", "unbounded"),
        ("f=abs(x*y) domain=x>=0,y>=0,x+y<=-1", "empty"),
    ],
)
def test_an_ill_posed_problem_is_refused_with_its_cause(words, message):
    with pytest.raises(InputError, match=message):
        proved(f"{words} degree=1")


def test_a_function_beyond_the_models_falls_short_and_claims_nothing():
    outcome = prove(read_words(["f=exp(sqrt(x^2+y^2))", "degree=1", "domain=disc"]).problem, 10, solver="scs")
    assert outcome.theorem is None and "polynomial model" in outcome.shortfall
