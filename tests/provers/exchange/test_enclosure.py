"""What follows a failed bisection."""

from flint import arb
from harness.stages import problem_of

from certify.checker.version2.bisection import Unproved
from certify.problem.requirements import requirements
from certify.provers.exchange import enclosure
from certify.provers.outcome import Posed
from certify.stopwatch import Stopwatch


def enclosed(words):
    problem = problem_of(words)
    return enclosure.enclose(Posed(problem, requirements(problem)), 10, Stopwatch())


def test_a_peak_that_the_grid_misses_is_found_from_the_failed_bisection():
    found = enclosed("f=x+3*exp(-10^5*(x-0.31)^2) degree=0 domain=[0,1]")
    assert found.numeric.hints and found.obstacle is None
    assert 1.655 < float(found.draft.lower) <= float(found.draft.upper) < 1.655001


def test_the_lower_bound_is_kept_if_every_bisection_fails(monkeypatch):
    def fail(*_):
        raise Unproved("fails", arb(0.5))

    monkeypatch.setattr(enclosure, "check_bisections", fail)
    found = enclosed("f=exp(x) degree=1 domain=[0,1]")
    assert found.draft.upper is None and float(found.draft.lower) > 0.1059 and "bisection failed" in found.obstacle
