import os

import pytest
from harness.command_line import run

import certify
from certify.provers.verdict import Judgement

CUBIC = "check", "f=x^3", "domain=[-1,1]"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_an_optimal_candidate_gets_its_own_certificate():
    done = run(*CUBIC, "P=x^3 - c*x", "let=c = 3/4", "--json")
    assert (done.status, done.json["verdict"]) == (0, "optimal")
    assert done.json["certificate"].endswith("-candidate.json")
    assert str(certify.verify(done.json["certificate"]).polynomial) == "x**3 - 3*x/4"


def test_the_proof_for_one_polynomial_does_not_replace_that_for_another():
    words = "check", "k=2,1", "domain=disc", "--json"
    first, second = "P=x1^2*x2 - x2/4", "P=x1^2*x2 - x2/4 + (1 - x1^2 - x2^2)/100"
    files = [run(*words, candidate).json["certificate"] for candidate in (first, second, first)]
    assert files == ["ball-2-1-candidate.json", "ball-2-1-candidate_2.json", "ball-2-1-candidate.json"]


@pytest.mark.parametrize("candidate", ["x^3 - 0.7*x", "2*x^3"])
def test_a_refuted_candidate_exits_1_with_the_reason(candidate):
    done = run(*CUBIC, f"P={candidate}")
    assert done.status == 1
    assert done.out.startswith("P is not optimal: ")
    assert "f - p ~" not in done.out


def test_an_undecided_candidate_exits_3(monkeypatch):
    monkeypatch.setattr("certify.provers.verdict.judgements", lambda *_: [Judgement("undecided", "too close")])
    done = run(*CUBIC, "P=x^3", "--json")
    nothing = {"certificate": None, "candidate_error": None}
    assert (done.status, done.json) == (3, {"verdict": "undecided", "reason": "too close", **nothing})
    assert os.listdir() == []


@pytest.mark.parametrize(
    ("word", "status", "start", "note"),
    [
        ("approximant=3/4*x", 0, "p is optimal", None),
        ("approximant=x", 1, "p is not optimal", None),
        ("approximant=x^3 - 3/4*x", 1, "p is not optimal: it is not an allowed", None),
        ("p=3/4*x", 0, "p is optimal", "read as the approximant"),
        ("p=x", 1, "p is not optimal", "read as the approximant"),
        ("p=x^3 - 3/4*x", 0, "P is optimal", "read as P"),
        ("p=2*x^3", 1, "P is not optimal", "read as P"),
        ("P=3/4*x", 1, "P is not optimal: f - P is not an allowed", None),
    ],
)
def test_each_key_is_read_as_it_is_meant_and_says_so(word, status, start, note):
    done = run(*CUBIC, word)
    text = " ".join(done.out.split())
    assert done.status == status and text.startswith(start)
    assert note in text if note else "read as" not in text


def test_ctrl_c_leaves_it_undecided_and_keeps_the_bounds(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("certify.provers.verdict.polynomial.highest_points", interrupt)
    done = run(*CUBIC, "P=x^3", "--json")
    assert (done.status, done.json["verdict"], done.json["reason"]) == (130, "undecided", "interrupted")
    assert certify.verify(done.json["certificate"]).lower <= 0.25
