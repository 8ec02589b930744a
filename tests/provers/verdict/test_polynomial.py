"""Verdicts on the paper's polynomials, right and wrong."""

from dataclasses import replace

import pytest
from flint import fmpq

from certify.api import CANDIDATE_KEYS, verdicts
from certify.options import Options
from certify.provers.verdict import comparison, polynomial
from certify.reading import read_words

B221 = ("k=2,2,1", "domain=ball", "P=x1^2*x2^2*x3 + a*T(3,x3)")
S211 = (
    "k=2,1,1",
    "domain=simplex",
    "let=t = root(2880*t^4 - 5472*t^3 + 4880*t^2 - 1944*t + 243, 0.22)",
    "let=c = -3/t",
    "P=x1^2*x2*x3 + (-16*x1^2*(x2+x3) + 16*x1*(x2+x3)^2 - 2*(64+12*c+c^2)*x1*x2*x3 + 8*x2*x3 - 2*(x2+x3) + 1)/(2*c^2)",
)


def disc(j, k, sign="+"):
    second = f"U({j - 2},x)*U({k - 2},y)" if sign == "+" else f"U({k - 2},x)*U({j - 2},y)"
    return f"f=x^{j}*y^{k}", "domain=disc", f"P=(U({j},x)*U({k},y) {sign} {second})/2^{j + k}"


def triangle(j, k):
    first, second = f"T({j - k},2x-1)*T({k},8*x*y-1)", f"8*x*y*(2x-1)*U({j - k - 1},2x-1)*U({k - 1},8*x*y-1)"
    return f"f=x^{j}*y^{k}", "domain=triangle", f"P=({first} + {second})/2^{2 * (j + k) - 1}"


def judged(*words):
    request = read_words(list(words), extra=CANDIDATE_KEYS)
    return list(verdicts(request, Options()))[-1], request


@pytest.mark.parametrize(
    "words",
    [
        (*B221, "let=a = root(12288*a^3 - 3328*a^2 + 325*a - 8, 0.0363)"),
        S211,
        disc(2, 2),
        disc(3, 1),
        disc(3, 2),
        triangle(2, 1),
        triangle(2, 2),
        triangle(3, 1),
        ("f=x^2", "domain=[0,1]", "interpolate=(0)", "P=x^2 - (2*sqrt(2) - 2)*x"),
        ("k=2,1", "domain=hypercube", "P=(x1^2 - 1/2)*x2"),
        ("k=1,1,1", "domain=hypercube", "P=x1*x2*x3 + sqrt(2)/100*(1 - x1^2)"),
        ("least=2", "d=2", "domain=hypercube", "P=x1^2 - 1/2"),
        ("f=x^3", "domain=x^2=1", "P=x^3 - x"),
    ],
    ids=lambda words: " ".join(words[:2]),
)
def test_optimal_comes_with_a_certificate_for_that_polynomial(words):
    judgement, request = judged(*words)
    assert judgement.verdict == "optimal", judgement.reason
    theorem, candidate = judgement.result.theorem, request.candidate
    point = [fmpq(1, k + 3) for k in range(len(request.problem.variables))]
    proved = request.problem.f(*point) - theorem.approximant(*point, refined(theorem.field))
    assert abs(proved - candidate.polynomial(*point, refined(candidate.field))) < fmpq(1, 10**30)


def refined(field):
    """Return the field's generator to 60 digits, by bisection."""
    if field is None:
        return fmpq(0)
    a, b = field.interval
    for _ in range(200):
        a, b = (a, (a + b) / 2) if field.polynomial(a) * field.polynomial((a + b) / 2) <= 0 else ((a + b) / 2, b)
    return a


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (disc(2, 2, "-"), "exceeds"),
        (("f=x^3", "domain=[-1,1]", "P=x^3 - sqrt(9/16 - 1/10^150)*x"), "exceeds"),
        (("k=0,3", "domain=ball", "P=x2^3 - x2/2"), "at the point (0, "),
        ((*B221, "let=a = 0.036300082581608979487"), "exceeds"),
        ((*B221, "let=a = 0.03630008258160897948651978317599567897788"), "exceeds"),
        (("f=x^3", "domain=[-1,1]", "P=x^3 - 3/4*x + 1e-200"), "exceeds"),
        (("f=x^2*y^2", "domain=x^2+y^2=3", "P=x^2*y^2 - 1"), "exceeds"),
        (("f=x^3", "domain=x^2=1", "P=x^3"), "exceeds"),
        (("f=x^3", "domain=[-1,1]", "P=4*x^3 - 3*x"), "not an allowed approximant"),
        (("f=x^2", "domain=[0,1]", "interpolate=(0)", "P=x^2 - x + 1/8"), "differs from f at (0)"),
        (("least=2", "d=2", "domain=ball", "P=x1^2 + x2^2"), "do not sum to one"),
    ],
    ids=lambda case: case if isinstance(case, str) else case[-1],
)
def test_not_optimal_comes_with_its_reason(words, reason):
    judgement, _ = judged(*words)
    assert judgement.verdict == "not optimal", judgement.reason
    assert reason in judgement.reason


def test_an_optimal_polynomial_without_a_proof_is_undecided(monkeypatch):
    monkeypatch.setattr(polynomial, "attaining", lambda *_: None)
    monkeypatch.setattr(comparison, "LAST_RESORT", 60)
    judgement, _ = judged("f=x^3", "domain=[-1,1]", "P=x^3 - 3/4*x")
    assert judgement.verdict == "undecided"
    assert "60 digits" in judgement.reason


def test_the_proof_of_a_polynomial_that_is_only_very_near_is_not_taken(monkeypatch):
    monkeypatch.setattr(polynomial, "highest_points", lambda *_: ())
    monkeypatch.setattr(polynomial, "GREAT_EFFORT", replace(polynomial.GREAT_EFFORT, digits=(100,)))
    monkeypatch.setattr(comparison, "LAST_RESORT", 60)
    judgement, _ = judged("f=x^3", "domain=[-1,1]", "P=x^3 - sqrt(9/16 - 1/10^150)*x")
    assert judgement.verdict == "undecided"
