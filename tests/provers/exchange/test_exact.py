"""From an enclosure to an exact draft, which the checker judges."""

import pytest
from harness.stages import problem_of

from certify.certificate.writing import document_bytes
from certify.checker import check
from certify.problem.requirements import requirements
from certify.provers.exchange.enclosure import enclose
from certify.provers.exchange.exact import exact_drafts
from certify.provers.outcome import Posed
from certify.rounding.exact.attempts import SMALL_EFFORT, Effort, Miss
from certify.rounding.exact.field import RecognisingField
from certify.stopwatch import Stopwatch


def first_draft(words, effort=SMALL_EFFORT):
    derived = requirements(problem := problem_of(words))
    return next(exact_drafts(enclose(Posed(problem, derived), 10, Stopwatch()), effort, Stopwatch()))


def minimal_polynomial(draft):
    return check(document_bytes(draft.json())).minimal_polynomial


def test_the_field_grows_for_a_coefficient_that_e_does_not_generate():
    draft = first_draft("f=x^2+sqrt(2)*x degree=1 domain=[-1,1]")
    assert minimal_polynomial(draft) == (2, -1) and draft.field.polynomial.degree() == 2


@pytest.mark.parametrize(
    ("words", "polynomial"),
    [("f=x^7 degree=6 domain=[-1,1]", (64, -1)), ("f=1/(2-x) degree=5 domain=[-1,1]", (9, -2172, 1))],
)
def test_the_contacts_of_a_rational_error_come_from_its_derivative(words, polynomial, monkeypatch):
    monkeypatch.delattr(RecognisingField, "least_equation")
    assert minimal_polynomial(first_draft(words)) == polynomial


def test_the_contacts_of_another_error_are_recognised_from_their_digits():
    assert minimal_polynomial(first_draft("f=sqrt(x) degree=1 domain=[1,4]")) == (24, -1)


def test_a_coefficient_beyond_the_effort_is_a_miss():
    found = first_draft("f=x^2+sqrt(2)*x degree=1 domain=[-1,1]", Effort((100,), 1, float("inf")))
    assert found == Miss("in 100 digits, a coefficient of p was not recognised")
