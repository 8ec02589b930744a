"""Large relaxations: the signature-first method proves them, and the other solver goes on where it gives up."""

from fractions import Fraction

import pytest
from harness.solving import outcome_of
from referee.checkers import by_script

from certify.provers.relaxation import levels
from relax.precise import Stalled
from relax.signature_first import search

# The values are those of the archive, which the other solver proved.
CASES = {
    "tight at once": ("k=5,3,1 domain=simplex", "0.0000010494691934641057951422364825762"),
    "a loose level first": ("k=5,3,2 domain=simplex", "0.000000086603587387205160755754807269817"),
    "a symmetry": ("k=4,4,2 domain=simplex", "0.000000075373390322149386533972771740956"),
    "peaks across which the error is even": ("k=4,3,2 domain=cross-polytope", "0.000014161838329021090279420980846459"),
    "two variables": ("k=9,8 domain=simplex", Fraction(1, 2**33)),
}


def is_near(outcome, value):
    return outcome.shortfall is None and abs(Fraction(str(outcome.theorem.upper)) / Fraction(value) - 1) < 1e-28


@pytest.mark.parametrize(("words", "value"), CASES.values(), ids=CASES)
def test_it_proves_the_digits_without_the_other_solver(words, value, monkeypatch):
    monkeypatch.setattr(levels, "Program", None)
    assert is_near(outcome_of(*words.split()), value)


def test_the_other_checker_accepts_it_and_the_result_says_that_no_exact_form_was_sought():
    outcome = outcome_of("k=5,3,1", "domain=simplex", exact=None)
    assert by_script(outcome.certificate).valid and "too large for the default search" in outcome.search


def test_where_it_fails_the_other_solver_starts_at_the_last_level_that_was_better(monkeypatch):
    def no_squares(*_):
        raise Stalled

    program, tried = levels.Program, []
    monkeypatch.setattr(search, "sums_of_squares", no_squares)
    monkeypatch.setattr(levels, "Program", lambda task, level: tried.append(level) or program(task, level))
    words, value = CASES["tight at once"]
    assert is_near(outcome_of(*words.split()), value) and tried == [0]
