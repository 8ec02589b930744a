"""A problem that is solved at scale 1 is solved at any scale, and its error scales as it must."""

import math
import shlex

import pytest
from harness.solving import prove
from referee.checkers import by_script

from certify.errors import InputError
from certify.reading import read_words

SQUARE = "degree=1 domain=[0,1]^2"


def line_error(f, a, b, turn):
    """Return E for a convex or concave f by lines on [a, b]. Its slope is that of the chord at turn(slope)."""
    slope = (f(b) - f(a)) / (b - a)
    return abs(f(a) + slope * (turn(slope) - a) - f(turn(slope))) / 2


# On a square, a function of x + y has the error that it has on the diagonal.
EXP = line_error(math.exp, 0, 2, math.log)
LOG = line_error(math.log, 1, 3, lambda slope: 1 / slope)
NEAR_LOG = line_error(math.log, 2, 4, lambda slope: 1 / slope)


def corners(width, height):
    return f"degree=1 domain={{(0,0),(0,{height}),({width},0),({width},{height})}}"


def proved(words, digits):
    return prove(read_words(shlex.split(words)).problem, digits, exact=False)


def assert_solved(words, digits, value):
    outcome = proved(words, digits)
    assert outcome.shortfall is None
    assert float(outcome.theorem.lower) * (1 - 1e-9) <= value <= float(outcome.theorem.upper) * (1 + 1e-9)
    return outcome


@pytest.mark.parametrize(
    ("words", "value"),
    [
        (f"f=10^6*exp(x*y) {SQUARE}", 1e6 * (math.e - 1) / 4),
        (f"f=exp(x+y) weight=1e12 {SQUARE}", 1e12 * EXP),
        (f"f=1e40*exp(x+y) {SQUARE}", 1e40 * EXP),
        (f"f=1e12*log(1+x+y) {SQUARE}", 1e12 * LOG),
        ("f=log(x+y) degree=1 domain=[1e-30,2e-30]^2", NEAR_LOG),
        ("f=1e12*x*y basis=1,exp(x),exp(y) domain=[0,1]^2", 1e12 / 4),
    ],
)
def test_a_model_is_as_fine_as_its_factors_and_arguments_need(words, value):
    assert_solved(words, 4, value)


@pytest.mark.parametrize(
    ("words", "digits", "value"),
    [
        (f"f=x*y {corners('1e-12', '1e-12')}", 30, 1e-24 / 4),
        (f"f=x*y {corners(1, '1e-20')}", 30, 1e-20 / 4),
        ("f=x*y degree=1 domain=[0,1]x{0,1e-20}", 30, 1e-20 / 4),
        (f"f=pi*x*y {corners('1e-30', '1e-30')}", 8, math.pi * 1e-60 / 4),
        (f"f=exp(1e12*x+1e12*y) {corners('1e-12', '1e-12')}", 2, (math.e - 1) ** 2 / 4),
    ],
)
def test_points_that_lie_close_together_are_told_apart(words, digits, value):
    assert_solved(words, digits, value)


@pytest.mark.parametrize(
    ("words", "value"),
    [
        ("f=x*y domain=x^2+y^2<=pi*(1e-12)^2", math.pi * 1e-24 / 2),
        ("f=x*y domain=[0,pi*1e-21]^2", math.pi**2 * 1e-42 / 4),
        ("f=x*y domain=[1,1+pi*1e-40]^2", math.pi**2 * 1e-80 / 4),
        ("f=pi*1e-60*x*y domain=[0,1]^2", math.pi * 1e-60 / 4),
        ("f=x*y domain=[0,1e40]^2 subject=p(0,0)=0,p(1e40,0)=sqrt(2)*1e80", math.sqrt(2) * 1e80),
    ],
)
def test_irrational_constants_are_rounded_at_the_scale_of_the_data(words, value):
    assert by_script(assert_solved(f"{words} degree=1", 10, value).certificate).valid


def test_a_peak_of_a_small_domain_is_not_taken_for_the_zero_of_a_root():
    assert_solved("f=sqrt(x) vars=x,y degree=1 domain=[0,1e-30]^2", 8, 1e-15 / 8)


# Values with 10 digits are those of a linear program on a fine sample.
@pytest.mark.parametrize(
    ("words", "value"),
    [
        ("f=abs(sin(x)-1/2) domain=[0,1]", 0.05623504278),
        ("f=max(cos(x),1/2) domain=[0,2]", 0.07941931959),
        ("f=abs(sin(x)-cos(x)) domain=[0,1]", 0.1321212002),
        ("f=abs(sin(3x)-1/2) domain=[0,1]", 1 / 4),
        ("f=abs(sin(1e12*x)-1/2) domain=[0,1e-12]", 0.05623504278),
    ],
)
def test_a_kink_at_a_simple_point_needs_no_proof_that_it_is_there(words, value):
    assert by_script(assert_solved(f"{words} degree=2", 30, value).certificate).valid


def test_a_pole_at_such_a_point_is_refused():
    with pytest.raises(InputError, match=r"a pole near x = 0\.52359"):
        proved("f=1/(sin(x)-1/2) domain=[0,1] degree=2", 30)
