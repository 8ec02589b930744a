"""Exact theorems, and an honest account when there is none."""

import pytest
from cases.reference import PAPER, encloses, name
from flint import fmpz_poly
from harness.solving import monomial, outcome_of, theorem_of

from certify.algebra.fields import ONE
from certify.rounding.exact import attempts, search

ENTRIES = {name(entry): entry for entry in PAPER}


@pytest.mark.parametrize("entry", [e for e in PAPER if e["degree"] and e["degree"] <= 4], ids=name)
def test_the_default_effort_proves_the_entries_of_low_degree(entry):
    theorem = theorem_of(*monomial(entry["k"], entry["domain"]), exact=None)
    assert list(theorem.minimal_polynomial) == entry["minimal_polynomial"]
    assert encloses(theorem.lower, theorem.upper, entry["value"])


def test_a_great_effort_proves_a_field_of_degree_eight():
    theorem = theorem_of("k=2,2,2", "domain=simplex", exact=True)
    assert list(theorem.minimal_polynomial) == ENTRIES["S222"]["minimal_polynomial"]


@pytest.mark.parametrize(
    ("words", "polynomial"),
    [
        ("k=3,2 domain=hypercube", (8, -1)),
        ("k=4,3,1 domain=hypercube", (32, -1)),
        ("k=2,2 domain=disc", (8, -1)),
        ("k=4,1 domain=disc", (16, -1)),
        ("k=2,2 domain=triangle", (128, -1)),
        ("k=3,1 domain=triangle", (128, -1)),
        ("k=0,2,0,1 domain=ball", (4, -1)),
        ("f=x^20 domain=[-1,1]", (2**19, -1)),
        ("f=T(12,x) degree=5 domain=[-1,1]", (1, -1)),
        ("f=x^2+y^2 degree=1 domain=ball", (2, -1)),
        ("f=x^2*y domain=x^2+y^2=1", (4, -1)),
        ("f=x^2*y^2 domain=x^2+y^2=3", (8, -9)),
        ("f=x^2+1 domain=[0,1] interpolate=(0)", (1, -6, 1)),
        ("f=x^2 domain=x>=0,x^2<=2", (4, -1)),
        ("f=x^6 domain=[0,1000]", (1, -2 * 250**6)),
        ("least=3 d=3 domain=ball", (432, 0, -1)),
        ("least=4 d=3 domain=simplex", (10368, -1)),
        ("f=x^2*y^2 domain=[0,1]^2", (64, -1)),
        ("f=x^3 degree=2 domain=x^2=1", (1, 0)),
    ],
    ids=lambda case: case if isinstance(case, str) else "",
)
def test_known_families_are_exact_by_default(words, polynomial):
    assert theorem_of(*words.split(), exact=None).minimal_polynomial == polynomial


def test_the_simple_polynomial_is_chosen():
    assert str(theorem_of("k=2,1", "domain=hypercube", exact=None).approximant) == "1/2*x2"


@pytest.mark.parametrize("short", ["S221", "C222"])
def test_a_fruitless_search_keeps_the_enclosure_and_says_how_far_it_went(short):
    entry = ENTRIES[short]
    outcome = outcome_of(*monomial(entry["k"], entry["domain"]), exact=None)
    assert (outcome.shortfall, outcome.theorem.value) == (None, None)
    assert encloses(outcome.theorem.lower, outcome.theorem.upper, entry["value"])
    assert "digits" in outcome.search


def test_a_wrong_guess_is_never_shown_as_exact(monkeypatch):
    monkeypatch.setattr(attempts, "minimal_polynomial", lambda *_: fmpz_poly([-1, 70]))
    monkeypatch.setattr(search.RecognisingField, "number", lambda field, x, digits, what: ONE / 70 * int(what == "E"))
    outcome = outcome_of("k=1,1,1", "domain=simplex", exact=None)
    assert outcome.theorem.value is None
    assert encloses(outcome.theorem.lower, outcome.theorem.upper, "1/72")


def test_asking_for_an_exact_form_falls_short_without_one(monkeypatch):
    monkeypatch.setattr("certify.provers.relaxation.drafts.GREAT_EFFORT", search.Effort((100,), 2, float("inf")))
    outcome = outcome_of("k=2,1,1", "domain=simplex", exact=True)
    assert "degree 2 or less" in outcome.shortfall
    assert encloses(outcome.theorem.lower, outcome.theorem.upper, ENTRIES["S211"]["value"])
