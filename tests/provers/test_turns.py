"""How the relaxation and the subdivision take turns in two variables."""

import json

import pytest
from harness.solving import outcome_of

from certify.cli import main
from certify.provers import subdivision
from certify.provers.pipeline import outcomes
from certify.provers.relaxation import drafts, levels
from certify.reading import read_words

KINK = ("f=abs(x-y)", "degree=1", "domain=[0,1]^2")


def is_subdivided(outcome):
    return '"subdivision"' in outcome.certificate.decode()


def test_a_small_algebraic_problem_keeps_its_exact_value_and_the_released_format():
    outcome = outcome_of(*KINK, exact=None)
    assert outcome.is_exact and json.loads(outcome.certificate)["version"] == 2


@pytest.mark.parametrize("solver", [None, "scs"])
def test_an_elementary_function_is_subdivided_unless_a_solver_is_named(solver):
    outcome = outcome_of("f=exp(x)*y", "degree=1", "domain=[0,1]^2", "digits=4", solver=solver)
    assert outcome.shortfall is None and is_subdivided(outcome) == (solver is None)


def test_both_bounds_come_before_a_long_step_of_the_relaxation(monkeypatch):
    monkeypatch.setattr(drafts, "QUICK", 0)
    *earlier, last = outcomes(read_words(list(KINK)).problem)
    assert any(is_subdivided(each) and each.theorem.lower and each.theorem.upper for each in earlier)
    assert last.is_exact


def test_the_subdivision_makes_up_for_a_relaxation_that_fails(monkeypatch):
    monkeypatch.setattr(levels, "LEVELS", 0)
    outcome = outcome_of("k=2,1", "domain=simplex")
    assert outcome.shortfall is None and outcome.theorem.lower * 32 <= 1 <= outcome.theorem.upper * 32


def test_what_the_subdivision_proved_outlasts_a_relaxation_that_is_too_large(monkeypatch):
    monkeypatch.setattr(subdivision, "MOST_DIGITS", 12)
    outcome = outcome_of("f=exp(x*y)", "degree=2", "domain=square", "digits=200")
    assert "at most 12 digits" in outcome.shortfall and outcome.theorem.lower > outcome.theorem.upper * 999 / 1000


@pytest.mark.parametrize("flags", [[], ["--timeout", "600"]])
def test_the_progress_shows_the_bounds_so_far(flags, tmp_path, capsys):
    words = ["f=atan(x+y)", "degree=1", "domain=square", "--verbose", "--out", str(tmp_path / "proof.json")]
    assert main([*words, *flags]) == 0
    shown = [line.partition("so far ")[2].split(" <= ") for line in capsys.readouterr().err.splitlines()]
    both = [(float(parts[0]), float(parts[2])) for parts in shown if len(parts) == 3]
    assert both and all(lower <= 0.16605799 <= upper for lower, upper in both)
