"""`candidate_error` holds the true error of the p that was typed, whatever the verdict."""

from fractions import Fraction

import pytest
from harness.command_line import run
from harness.truth import MP, real

import certify

EXP, LOG = {"f": "exp(x)", "domain": "[0,1]", "degree": 1}, {"f": "log(x)", "domain": "[1,2]", "degree": 1}
CASES = [
    (EXP, "1 + 2x", 2 * MP.log(2) - 1),
    (EXP, "1 + x + 0x1p-1*x^2", MP.e - 2.5),  # It is outside the space.
    (EXP | {"subject": "above"}, "1 + x", MP.e - 2),
    (EXP | {"weight": "relative"}, "1 + x", 1 - 2 / MP.e),
    (EXP | {"error": "f-p; f'-p'"}, "1 + x", MP.e - 1),
    (EXP | {"norm": 1}, "1 + x", MP.e - 2.5),
    (EXP | {"norm": 2}, "1", MP.sqrt(MP.e**2 / 2 - 2 * MP.e + 2.5)),
    (EXP | {"knots": "1/2"}, "1 + x + max(x - 1/2, 0)", MP.e - 2.5),
    (LOG | {"weight": "relative"}, "x - 1", 1 / MP.log(2) - 1),
    ({"f": "abs(x)", "domain": "[-1,1]", "degree": 2}, "x^2 + 1/8", 0.125),
    ({"f": "x^2", "domain": "[0,1]", "degree": 1}, "x^2", 0),
    ({"data": [[0, 0.1], [1, 1.0], [2, 4.2]], "degree": 1}, "sqrt(2)*x", real("4.2") - MP.sqrt(8)),
    ({"f": "x*y*z", "domain": "ball"}, "0", MP.sqrt(3) / 9),
    ({"f": "exp(x*y)", "domain": "square", "degree": 2}, "1 + x*y", MP.e - 2),
]


@pytest.mark.parametrize(("keys", "p", "error"), CASES, ids=[f"{keys}, {p}" for keys, p, _ in CASES])
def test_the_bounds_hold_the_error_to_the_digits(keys, p, error):
    lower, upper = certify.check(**keys, approximant=p, digits=10).candidate_error
    assert real(lower) - 1e-50 <= error <= real(upper) + 1e-50 and upper - lower <= upper / 10**10


def test_an_infinite_error_has_no_bounds():
    verdict = certify.check(**LOG, weight="relative", approximant="x - 0.9")
    assert (verdict.verdict, verdict.candidate_error) == ("not optimal", None)


def test_the_command_gives_it_apart_from_the_bounds_on_e(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = run("check", "f=x^2", "domain=[-1,1]", "P=x^2 - 1/4", "--json")
    of_p = done.json["candidate_error"]
    assert done.status == 1 and Fraction(done.json["upper"]) < Fraction(of_p["lower"]) <= 0.75 <= Fraction(
        of_p["upper"]
    )
