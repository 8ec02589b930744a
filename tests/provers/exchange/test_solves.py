"""One variable by the exchange: known values, a linear program, and what must be refused."""

import shlex
from fractions import Fraction

import numpy as np
import pytest
from cases.reference import encloses
from harness.sampled import powers, sampled_error
from harness.solving import outcome_of
from referee.checkers import by_script

from certify.errors import InputError

# The values are good to all their digits. They follow from Remez's exchange in mpmath, or from the formula named.
ENCLOSED = {
    "f=exp(x) degree=1 domain=[0,1]": "0.10593341625778326032075314452851208331324",  # 1 - e/2 + (e-1) log(e-1)/2
    "f=1 vars=x degree=15 parity=odd domain=[1/10,1]": "0.120632459603444169694217042740229567",
    "f=sign(x) degree=15 'domain=[-1,-1/10] or [1/10,1]'": "0.120632459603444169694217042740229567",
    "f=sqrt(x) degree=5 domain=[0,1]": "0.0278451185535508601522287505016870222",
    "f=|x| degree=10 domain=[-1,1]": "0.0278451185535508601522287505016870222",
    "f=sin(x) basis=x,x^3,x^5,x^7 weight=relative domain=[0,pi/4]": "3.2382020174089804218825528281086348e-9",
    "f=exp(x) degree=11 weight=relative domain=[-log(2)/2,log(2)/2]": "3.05458783212979648478644372988664374e-18",
    "f=sin(x-3/4) degree=4 domain=[-2,1/4] subject=0<=p<=1": Fraction(1),  # f is -1 at one point; p is far from unique.
    "f=x^40 domain=[0,1]": Fraction(1, 2**79),
}
# The minimal polynomials. Those of the first two are Chebyshev's and Markov's.
EXACT = {
    "f=0 vars=x degree=5 domain=[1,9] subject=p(0)=1": (1025, -64),
    'f=0 vars=x degree=5 domain=[-1,1] "subject=p\'(1)=1"': (25, -1),
    "f=x^2 basis=1,x,1+x,2x domain=[-1,1]": (2, -1),
    "f=x^6 domain=[-1,1] subject=p<=f,p(0)=0": (16, -1),
    "f=x^3 domain=[0,1] subject=above": (16, -1),
    "f=abs(x) degree=2 domain=[-1,1]": (8, -1),
    "f=1/(2-x) degree=5 domain=[-1,1]": (9, -2172, 1),
    "f=1/x degree=3 weight=relative domain=[1/2,1]": (577, -1),
    "f=x^3 domain=[0,sqrt(2)]": (128, 0, -1),
    "f=sqrt(x+2) basis=x^3,x,x^5 domain=[-3/2,1/2]": (1, 0, -2),  # Every p is 0 at 0, a Chebyshev point.
    "f=x^18 domain=[0,1]": (2**35, -1),
    "f=exp(x) basis=1,exp(x) domain=[0,1]": (1, 0),
}


def broken_line(x):
    return np.maximum(x - 0.25, 0)


def from_above(f):
    return lambda x, values: (-values, -f(x))


def increasing(x, values):
    return -np.diff(values, axis=0) / np.diff(x)[:, None], 0 * x[1:]


SAMPLED = {
    "f=abs(exp(x)*sin(8x)) degree=3": (lambda x: abs(np.exp(x) * np.sin(8 * x)), powers(3), {}),
    "f=x^4 weight=1-x^2": (lambda x: x**4, powers(3), {"weight": lambda x: 1 - x**2}),
    "f=atan(3x) degree=4 subject=above": (
        lambda x: np.arctan(3 * x),
        powers(4),
        {"conditions": [from_above(lambda x: np.arctan(3 * x))]},
    ),
    "f=x^7-x^3/2 degree=5 subject=increasing": (lambda x: x**7 - x**3 / 2, powers(5), {"conditions": [increasing]}),
    "f=cos(2x) degree=1 knots=1/4": (lambda x: np.cos(2 * x), [*powers(1), broken_line], {}),
    "f=x basis=1,sin(x),sin(3x)": (lambda x: x, [np.ones_like, np.sin, lambda x: np.sin(3 * x)], {}),
}


def proved(words, exact=False):
    outcome = outcome_of(*shlex.split(words), exact=exact)
    assert outcome.shortfall is None and by_script(outcome.certificate).valid
    return outcome.theorem


@pytest.mark.parametrize("words", ENCLOSED)
def test_a_known_error_is_enclosed(words):
    theorem = proved(words)
    assert encloses(theorem.lower, theorem.upper, Fraction(ENCLOSED[words]))


@pytest.mark.parametrize("words", EXACT)
def test_an_algebraic_error_is_exact_by_default(words):
    assert proved(words, exact=None).minimal_polynomial == EXACT[words]


@pytest.mark.parametrize("words", SAMPLED)
def test_the_error_is_that_of_a_linear_program(words):
    f, basis, more = SAMPLED[words]
    assert float(proved(f"{words} domain=[-1,1]").upper) == pytest.approx(sampled_error(f, basis, -1, 1, **more), 2e-3)


def test_a_named_solver_keeps_a_polynomial_to_version_1():
    by_exchange, by_relaxation = (outcome_of("f=x^17", "domain=[-1,1]", solver=name) for name in (None, "clarabel"))
    assert b'"version": 2' in by_exchange.certificate and b'"version": 1' in by_relaxation.certificate
    assert by_relaxation.theorem.lower <= by_exchange.theorem.upper


def test_a_fruitless_search_keeps_the_enclosure():
    outcome = outcome_of("f=abs(x)", "degree=12", "domain=[-1,1]", exact=None)
    assert (outcome.is_exact, outcome.shortfall) == (False, None) and "no minimal polynomial" in outcome.search


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("f=1/x degree=3 domain=[-1,1]", "at x = 0: a pole"),
        ("f=sqrt(x) degree=3 domain=[-1,1]", "at x = -1: a root of a negative number"),
        ("f=sign(x) degree=3 domain=[-1,1]", "at x = 0: a jump"),
        ("f=log(x) degree=3 domain=[0,1]", "at x = 0: the logarithm of 0"),
        ("f=sin(x)*log(x) degree=3 domain=[0,1]", "take their limits there"),
        ("f=tan(x) degree=3 domain=[0,2]", "pi.*a pole"),
        ("f=1/(exp(x)-2) degree=3 domain=[0,1]", "pole near x = 0.69314718"),
        ("f=sqrt(x) degree=3 weight=relative domain=[0,1]", "where f and p are analytic"),
        ("f=x^2 domain=[0,1] subject=p>=f+1,p<=f", "no p of the space meets the conditions"),
        ("f=exp(x) degree=1 domain=x>=0", "unbounded"),
    ],
)
def test_what_is_ill_posed_is_refused_with_its_place(words, message):
    with pytest.raises(InputError, match=message):
        outcome_of(*shlex.split(words))
