"""E = 0, with any coefficients, conditions and norm, and the near misses that must not be taken for it."""

import json
import shlex

import pytest
from harness.solving import outcome_of
from referee.checkers import by_package, by_script, encoded

import certify
from certify.problem.requirements import requirements
from certify.provers.relaxation.reductions.lifting.survey import survey
from certify.provers.relaxation.settings import Settings
from certify.provers.relaxation.writers.on_sites import proof_of_no_error
from certify.reading import read_words
from certify.stopwatch import Stopwatch

NO_ERROR = [
    "f=sqrt(2)*x+pi*y degree=1 domain=square",
    "f=sqrt(2)*x+pi*y degree=1 domain=square norm=1",
    "f=sqrt(2)*x+pi*y degree=3 domain=triangle norm=4",
    "f=sqrt(2)*x+pi degree=2 domain=[0,pi] norm=4",
    "f=pi*x^2*y degree=3 domain=x^4+y^4<=1 norm=2",
    "f=exp(x)+pi*sin(y) basis=1,exp(x),sin(y) domain=square norm=2",
    "f=x+pi*y basis=sqrt(2)*x+y,pi*x-y,x+y domain=disc",
    "f=pi+x*y degree=2 weight=relative domain=square",
    "f=pi*x*y degree=2 domain=polygon((0,0),(1,0),(1/2,sqrt(3)/2))",
    # Thin sets
    "f=pi*(x^2+y^2) degree=1 domain=circle",
    "f=x^2+y^2 degree=1 domain=x^2+y^2=pi",
    "f=y^2 basis=x^2,1 domain=y=sqrt(2)*x,0<=x<=1",
    "f=x*y degree=2 domain={(0,0),(0,pi),(pi,0),(pi,pi)}",
    "f=x^3*y^3 degree=4 domain={0,1,pi}^2",
    "f=log(1+x+y) degree=2 domain={0,1}^2",
    "f=exp(x*y) degree=2 domain={0,1}^2 subject=above,increasing",
    "f=sqrt(x+y) degree=2 domain={0,1/3}^2 weight=1/(1+x)",
    "f=sin(x+y) degree=2 domain={(0,0),(0,sqrt(2)),(pi,0),(1,1),(2,3)}",
    # Conditions that f meets
    "f=pi*x*y degree=2 domain=square subject=p(0,0)=0,p(1,1)>=3",
    "f=pi*x+sqrt(2)*y degree=1 domain=disc subject=above",
    "f=pi*x^2+y degree=2 domain=[0,1]^2 subject=positive,increasing,convex",
    "f=pi*x^3 degree=4 domain=[-1,1] subject=increasing",
    "f=x*y degree=2 domain=triangle subject=positive",
    "f=pi+x*y degree=2 domain=square subject=positive",
    "f=(x-pi*y)^2 degree=2 domain=square subject=positive,convex",
    "f=x^2-sqrt(2)*x*y+y^2 degree=2 domain=square subject=positive",
    "f=x^4+x^2*y^2+y^4 degree=4 domain=disc subject=convex",
    "f=exp(x)+exp(y) basis=1,exp(x),exp(y) domain=square subject=increasing",
    "f=1/(2+x)+pi*y basis=1/(2+x),y,log(3+y) domain=square subject=below,p>=-3",
    "f=pi*abs(x)+y^2 degree=2 knots=x:0 smooth=0 domain=square subject=positive",
    # Conditions that only some of the interpolants meet
    "f=x*y degree=2 domain={0,1}^2 subject=convex",
    "f=x^3+y^3+x*y degree=2 domain={0,1}^2 subject=increasing",
]
SOME_ERROR = [
    "f=pi*x+1e-100*y^2 degree=1 domain=square",
    "f=x^2+y^2 basis=x^2+(1+1e-100*pi)*y^2 domain=square",
    "f=x^3*y degree=1 domain={0,pi}^2",
    "f=pi*x*y degree=2 domain=square subject=p(1,1)>=3.1416",
    "f=pi*x*y degree=2 domain=square subject=positive",
    "f=pi*(x-y/7)^2+(x-1/3)^2-1e-30 degree=2 domain=[-3,3]^2 subject=positive",
    "f=x^2+(1+1e-9*sqrt(2))*2*x*y+y^2 degree=2 domain=square subject=convex",
]


@pytest.mark.parametrize("words", NO_ERROR)
def test_both_checkers_accept_that_there_is_no_error(words):
    outcome = outcome_of(*shlex.split(words))
    assert outcome.is_exact and outcome.theorem.upper == 0 and by_script(outcome.certificate).valid


@pytest.mark.parametrize("words", SOME_ERROR)
def test_a_near_miss_is_not_proposed(words):
    derived = requirements(problem := read_words(shlex.split(words)).problem)
    assert proof_of_no_error(problem, derived, survey(derived, Settings(10, None, Stopwatch()))) is None


FORGERIES = {
    "an interval is no point": ('"equations": ["x - 1", "y - 1"]', '"equations": ["x - 1"]'),
    "a half-line is no point": ('[], "equations": ["x - 1", "y - 1"]', '["1 - y"], "equations": ["x - 1"]'),
    "nor is the other": ('[], "equations": ["x - 1", "y - 1"]', '["y - 1"], "equations": ["x - 1"]'),
    "p is below f": ('"coefficients": ["exp(1)"]', '"coefficients": ["2.718281828459045"]'),
    "p is above f": ('"coefficients": ["exp(1)"]', '"coefficients": ["2.718281828459046"]'),
    "f is undefined": ('"f": "exp(x*y)"', '"f": "exp(x*y) + 0*log(x - y)"'),
    "the point is not constant": ('"only_point": ["1", "1"]', '"only_point": ["x", "y"]'),
    "version 2 lacks it": ('"version": 3', '"version": 2'),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forged_only_point_is_rejected(name):
    text = json.dumps(json.loads(outcome_of("f=exp(x*y)", "degree=0", "domain={(1,1)}").certificate))
    assert FORGERIES[name][0] in text
    forged = encoded(json.loads(text.replace(*FORGERIES[name])))
    assert not by_package(forged).valid and not by_script(forged).valid


@pytest.mark.parametrize("factor", ["sqrt(2)", "pi"])
def test_an_approximant_with_no_error_may_have_irrational_coefficients(factor):
    p = f"1 + {factor}*(x^2 + y^2 - 1)"
    assert certify.check(f="x^2+y^2", degree=2, domain="circle", approximant=p).verdict == "optimal"
