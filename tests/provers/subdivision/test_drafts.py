"""The exchange and the subdivision alone: known errors, both checkers, and the bounds on the way."""

import shlex
from fractions import Fraction

import pytest
from referee.checkers import by_script

from certify.provers import subdivision
from certify.provers.doubles import quietly
from certify.provers.outcome import Pause, checked_outcomes
from certify.reading import read_words
from certify.stopwatch import Stopwatch

SQUARE = "domain=[0,1]^2"
CONE = "f=sqrt(x^2+y^2)"

# A value of at most 10 digits is that of a linear program on a fine sample. The others have closed forms.
KNOWN = {
    "a cone at a corner": (f"{CONE} degree=1 domain=triangle", "0.146446609406726237799577818947575480357582"),
    "a ridge from the tip": (f"{CONE} degree=1 {SQUARE}", "0.146446609406726237799577818947575480357582"),
    "the same, where it needs a high degree": (f"{CONE} degree=3 {SQUARE}", "0.0192372"),
    "a tip on an edge": (f"{CONE} degree=1 domain=polygon((-1,0),(1,0),(1/2,1),(-1/2,1))", "1/2"),
    "a member that is left out": (f"{CONE} basis=1,x,y,abs(x) domain=[0,2]x[-1,1]", "1/2"),
    "roots along the edges": (f"f=sqrt(x*y) degree=1 {SQUARE}", "1/4"),
    "a root with a double zero": (f"f=sqrt(x^2*(1-y^2)+y^2) degree=2 {SQUARE} digits=10", "0.03116384"),
    "slanted ridges": ("f=atan(x+y) degree=1 domain=square", "0.16605799188600639557347974068615"),
    "a relative error": (f"f=exp(x+y) degree=1 weight=relative {SQUARE}", "0.23288459409955346363461069837799"),
    "a signature at the ends of a curved ridge": ("f=exp(x*y) degree=2 domain=triangle", "0.00443405"),
    "round ridges and a kink": ("f=abs(x^2+y^2-1/2) degree=1 domain=disc", "1/4"),
    "isolated peaks": ("f=x*sqrt(3+y) degree=2 weight=exp(-x) domain=square", "0.009638976"),
    "a curve": (
        f"{CONE} 'basis=max(abs(x),abs(y)), min(abs(x),abs(y))' domain=circle",
        "0.0395661298965800347547166879557374053643097",
    ),
    "a finite set": ("f=exp(x+y) degree=2 domain={0,1/4,1/2,3/4,1}^2", "0.1205201"),
    "an equation": ("f=0 degree=3 domain=triangle subject=diff(p,x)(1/4,1/4)=1", "1/6"),
    "an inequality": (f"f=x*y degree=1 subject=above {SQUARE}", "1/2"),
    "forced values": ("f=x^4+y^4 degree=2 parity=even domain=square subject=increasing", "1"),
    "a forced double zero": ("f=abs(x)+abs(y) degree=3 domain=square subject=positive,p(0,0)=0", "0.41421356237309505"),
    "a Hessian that is forced to be 0": ("f=x*y degree=x:1,y:1 domain=disc subject=convex", "1/2"),
    "knots on the boundary": ("f=x*y degree=1 'knots=x:0;y:0' domain=triangle", "1/8"),
    "three variables": ("f=abs(x+y+z) degree=1 domain=[-1,1]^3 digits=12", "3/2"),
}


def outcomes(words):
    request, watch = read_words(shlex.split(words)), Stopwatch()
    drafts = (x for x in subdivision.drafts(request.problem, request.digits, watch) if not isinstance(x, Pause))
    return list(quietly(checked_outcomes(lambda _: drafts, request.problem, request.digits, False, watch)))


def holds(theorem, value):
    known = Fraction(value)
    slack = 0 if "." not in value else Fraction(10) ** -len(value.partition(".")[2])
    lower, upper = (Fraction(str(bound)) for bound in (theorem.lower or 0, theorem.upper or 10**9))
    return lower - slack <= known <= upper + slack


@pytest.mark.parametrize("name", KNOWN)
def test_a_known_error_is_enclosed_at_each_step_and_at_last_to_the_digits(name):
    words, value = KNOWN[name]
    *earlier, last = outcomes(words)
    assert last.shortfall is None
    assert all(holds(each.theorem, value) for each in (*earlier, last))
    assert any(each.theorem.lower and each.theorem.upper for each in earlier)
    assert by_script(last.certificate).valid


def test_without_newtons_method_there_are_still_some_digits(monkeypatch):
    monkeypatch.setattr(subdivision, "refined", lambda *arguments: None)
    last = outcomes("f=x*sqrt(3+y) degree=2 weight=exp(-x) domain=square")[-1]
    assert "of 10 digits were proved: the signature's equations" in last.shortfall
    assert holds(last.theorem, "0.009638976") and last.theorem.upper < last.theorem.lower * 10001 / 10000


def test_a_missed_peak_gives_no_false_bound(monkeypatch):
    bound = subdivision.upper_bound

    def without_the_highest(setting, trial, settings):
        highest = max(peak.value for peak in trial.peaks)
        lower = [peak for peak in trial.peaks if peak.value < highest * 0.8]
        return bound(setting, subdivision.replace(trial, peaks=lower), settings)

    monkeypatch.setattr(subdivision, "upper_bound", without_the_highest)
    last = outcomes("f=exp(x)*sin(3*y) degree=3 domain=square")[-1]
    assert last.theorem.upper is None and "no upper bound" in last.shortfall


def test_conditions_that_cannot_be_met_give_no_upper_bound():
    last = outcomes("f=exp(x*y) degree=2 domain=square subject=p>=1,p(0,0)<=0")[-1]
    assert last.theorem is None and "meets the conditions" in last.shortfall
