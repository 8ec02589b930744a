"""Least squares in rationals, which the checker judges."""

import pytest
from flint import fmpq
from harness.stages import problem_of

from certify.certificate.writing import document_bytes
from certify.checker import check
from certify.provers.integral.exact import exact_draft
from certify.provers.integral.task import IntegralTask
from certify.stopwatch import Stopwatch


def draft_of(words):
    return exact_draft(IntegralTask(problem_of(words), 20, Stopwatch()))


@pytest.mark.parametrize(
    ("words", "z", "polynomial"),
    [
        ("f=x^2 degree=0", ["1/3"], (45, 0, -4)),
        ("f=x^2 degree=1 subject=p(1)=1", ["-1/4", "5/4"], (80, 0, -1)),
        ("f=x^2 basis=1,2,x", ["-1/6", 0, 1], (180, 0, -1)),
        ("f=1+3x degree=1", [1, 3], (1, 0)),
        ("f=2 vars=x degree=-1", [], (1, -2)),
    ],
)
def test_the_coefficients_and_the_error_are_exact(words, z, polynomial):
    draft = draft_of(f"{words} norm=2 domain=[0,1]")
    assert list(draft.coefficients) == list(map(fmpq, z))
    assert check(document_bytes(draft.json())).minimal_polynomial == polynomial


@pytest.mark.parametrize("words", ["f=exp(x) norm=2", "f=x^2 norm=2 subject=p(sqrt(2))=0", "f=x^2 norm=4"])
def test_there_is_no_draft_for_other_numbers_or_norms(words):
    assert draft_of(f"{words} degree=1 domain=[0,1]") is None
