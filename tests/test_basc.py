"""Problems of the kinds in Basc's guide, and tables, as a user meets them: solved, stated, drawn, checked and saved."""

import pickle
import shlex
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from harness.command_line import run
from referee.checkers import by_script

import certify

DRAG = Path(__file__).parents[1] / "examples" / "drag.csv"
LINE, CELLS = "domain=[-1,1]", "degree=1,4,1,4 knots=-1/2,0,1/2"
# E, with its relative accuracy. The decimals come from linear and quadratic programs on samples.
KNOWN = {
    f"f=T(10,x) {CELLS} smooth=-1 {LINE}": (1, 1e-12),
    f"f=exp(2x) {CELLS} smooth=0,1,0 {LINE}": (0.1098561, 1e-5),
    "f=x^2 degree=0 knots=1/2 smooth=-1 domain=[0,1]": (0.375, 0),
    f"f=T(10,x)+T(9,x)+T(8,x)+5 degree=3 error=\"f-p;(f'-p')/30\" {LINE}": (6.313217, 1e-5),
    f"f=T(5,x)/(4+cos(x)+sin(x)) degree=4 norm=2 subject=above {LINE}": (0.3250775, 1e-5),
    f"degree=5 knots=-1/3,1/3 smooth=2 error=\"p''\" norm=2 subject=p(-1)=1,p(-1/3)=2,p(1/3)=0,p(1)=1 {LINE}": (
        121.5**0.5,
        0,
    ),
    'degree=6 error="p\'-p" subject=p(0)=1 domain=[0,1]': (1.1321528e-6, 1e-7),
    "f=x^2*y error=diff(f-p,x);diff(f-p,y) domain=triangle": (2 - 3**0.5, 0),
}
SLOPES = {"f": "x^2", "degree": 1, "domain": "[-1,1]", "error": "f-p; (f'-p')/2"}
TABLE = {"data": [(0, 0), (1, 1), (2, 4)], "degree": 1}
KINDS = {
    "errors": SLOPES,
    "no f": {"error": "p'-p", "subject": "p(0)=1", "degree": 2, "domain": "[0,1]"},
    "a gradient": {"f": "x*y", "degree": 1, "error": "diff(f-p,x); f-p", "domain": "square"},
    "jumps": {"f": "x^2", "degree": "0,1", "knots": 0, "domain": "[-1,1]"},
    "from above": {"f": "x", "degree": 0, "domain": "[0,1]", "norm": 2, "subject": "above"},
    "a table": TABLE,
    "a surface": {"data": [(x, y, x * y) for x in range(3) for y in range(3)], "degree": 1},
    "four variables": {"data": [(k, k * k, k % 2, k % 3, k**3) for k in range(9)], "degree": 1},
}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("words", KNOWN)
def test_the_error_is_the_known_one(words):
    done, (error, accuracy) = run(*shlex.split(words), "--json"), KNOWN[words]
    assert done.status == 0 and run("verify", done.json["certificate"]).status == 0
    assert float(Fraction(done.json["upper"])) == pytest.approx(error, rel=accuracy or 1e-14)
    assert accuracy or done.json["status"] == "exact"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("f=x^3 error=f-p^2", "linear"),
        ("f=x^3 error=p*p(0)", "linear"),
        ("f=x^3 error=f", "does not depend on p"),
        ("f=x^3 error=f-p weight=x", "conflict"),
        ("f=x^3 error=p=f", "has no relation"),
        ("degree=2 error=f-p", "f, which is not given"),
        ("error=p-x", "the space is needed"),
        ("f=x^3 degree=1 knots=0 error=diff(p,x,2)", "derivative of a jump"),
        ("f=x^3 degree=0 knots=0 subject=p(0)=0", "at a knot"),
        ("f=x^3 degree=0 knots=0 interpolate=0", "at a knot"),
        ("f=abs(x) degree=2 error=diff(f-p,x)", "x = 0"),
        ("f=x^5 degree=1,2 knots=0,1/2", "3 cells"),
    ],
)
def test_a_problem_with_no_meaning_is_refused_in_one_line(words, cause):
    done = run(*words.split(), LINE)
    assert done.status == 2 and cause in done.err and done.err.count("\n") == 1


@pytest.mark.parametrize("name", KINDS)
def test_a_result_is_drawn_and_pickled(name):
    result = certify.solve(**KINDS[name])
    loaded = pickle.loads(pickle.dumps(result))
    assert (str(loaded), loaded.latex(), loaded.as_json()) == (str(result), result.latex(), result.as_json())
    assert result.plot("p.png").stat().st_size > 10_000 and result._repr_markdown_().count("$") > 4


def test_a_signature_says_which_error_each_point_belongs_to():
    result = certify.solve(**SLOPES)
    assert [(each["point"], each["expression"]) for each in result.as_json()["signature"]] == [(["-1"], 1), (["1"], 1)]
    assert "expression" not in certify.solve(**TABLE).as_json()["signature"][0]


def test_the_picture_of_a_table_has_its_rows_and_their_errors():
    top, bottom = certify.solve(**TABLE).plot().axes
    assert np.allclose(top.collections[0].get_offsets()[:, 1], [0, 1, 4])
    assert np.allclose(bottom.collections[0].get_offsets()[:, 1], [1, -1, 1])


def test_the_residual_of_a_table_is_known_only_at_its_rows():
    assert np.allclose(certify.solve(**TABLE).residual([0, 0.5, 1]), [0.5, np.nan, -0.5], equal_nan=True)


@pytest.mark.parametrize(
    ("keys", "p", "verdict", "reason"),
    [
        (TABLE, "2x-1/2", "optimal", "exactly E"),
        (TABLE, "2x-1/2+1/10^40", "not optimal", "at the point (1)"),
        (TABLE | {"subject": "above"}, "2x-1/2", "not optimal", "breaks the condition"),
        (SLOPES, "1/2", "optimal", "exactly E"),
        (SLOPES, "1/2+x/1000", "not optimal", "at the point (-1)"),
        (SLOPES | {"norm": 2}, "1/3", "optimal", "exactly E"),
        (SLOPES | {"norm": 2}, "1/4", "not optimal", "exceeds"),
        (KINDS["jumps"], "abs(x)-1/8", "not optimal", "on cell 1 its degree is above 0"),
        (KINDS["from above"], "1", "optimal", "exactly E"),
        (KINDS["from above"], "1/2", "not optimal", "breaks the condition"),
    ],
)
def test_a_candidate_is_judged(keys, p, verdict, reason):
    found = certify.check(**keys, approximant=p)
    assert found.verdict == verdict and reason in found.reason


@pytest.mark.parametrize("name", ["no f", "a table"])
def test_a_candidate_is_not_given_by_its_residual(name):
    with pytest.raises(certify.InputError, match="give p itself"):
        certify.check(**KINDS[name], P="x")


@pytest.mark.parametrize(
    ("keys", "error", "sentence"),
    [
        (
            {"f": "(1+x)/2", "domain": "[-1,1]", "subject": "p>=3/4 on [0,1]"},
            "1/4",
            "the set of the condition, goes on",
        ),
        ({"data": [(-1, 0), (1, 1)], "subject": "p>=1 on [0,2]"}, "0", "takes only the sides that this has"),
    ],
)
def test_a_theorem_says_that_a_condition_takes_one_side_of_a_jump(keys, error, sentence):
    result = certify.solve(degree=0, knots=0, **keys)
    assert float(result.value) == pytest.approx(float(Fraction(error))) and sentence in result.latex()
    assert "an interval takes only its own sides" in by_script(result.certificate).text


def test_a_table_of_degrees_takes_data():
    rows = run("table", f"data={DRAG}", "degree=0..2", "--jobs", "1", "--csv")
    assert rows.status == 0 and all(error in rows.out for error in ("25*E - 363", "1000*E - 3439", "19600*E - 2097"))


def test_a_header_reaches_no_output_but_as_a_plain_name():
    Path("t.csv").write_text('"\\input{secret} $^_%\x1b[2J",=cmd()\n0,0\n1,1\n2,4\n')
    with pytest.warns(UserWarning, match="is inputsecret;"):
        result = certify.solve(data="t.csv", degree=1)
    shown = [str(result), result.latex(), result._repr_markdown_(), result.certificate.decode(), result.coq()]
    assert not [text for text in shown if "\\input{" in text or "\x1b" in text or "cmd" in text]
    assert "\x1b" not in run("data=t.csv", "degree=1").err
