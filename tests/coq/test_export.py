"""`show --coq` and `result.coq()`, which need no Coq."""

import json
from pathlib import Path

import pytest
from cases.forgeries import ALL_VALID
from coq.samples import REFUSED, named
from harness.command_line import run, written

import certify
from certify.coq import theorem_coq
from certify.errors import InputError, Rejected


@pytest.fixture(autouse=True)
def in_an_empty_folder_without_coq(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))


def test_the_command_the_json_object_and_the_method_give_one_file():
    file = certify.verify(written("a.json", "field")).coq()
    assert "Theorem theorem : statement." in file
    assert run("show", "a.json", "--coq").out == file
    assert run("show", "a.json", "--coq", "--latex", "--json").json["coq"] == file


def test_two_files_cannot_share_standard_output():
    done = run("show", written("a.json"), "--coq", "--latex")
    assert (done.status, done.out) == (2, "")


def test_a_rejected_certificate_is_not_exported():
    path = written("a.json")
    path.write_text(path.read_text().replace('"x^2"', '"2*x^2"'))
    done = run("show", path, "--coq")
    assert (done.status, done.out) == (1, "")


def refusal_of(path):
    done = run("show", path, "--coq")
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    with pytest.raises(InputError, match="cannot be exported to Coq"):
        certify.verify(path).coq()
    return done.err


@pytest.mark.parametrize(("name", "cause"), [*REFUSED.items(), ("least squares, in version 2", "the norm 2")])
def test_what_coq_cannot_check_is_refused_by_name(name, cause):
    Path("a.json").write_text(json.dumps(ALL_VALID[name].certificate))
    assert cause in refusal_of("a.json")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ({"f": "exp(sin(x)/x)", "degree": 1, "domain": "[0,1]"}, "filled in inside an elementary function"),
        ({"f": "sin(x)/x", "degree": 1, "domain": "x=0 or 1<=x<=2"}, "filled in at an isolated point"),
        ({"f": "sin(x)/x", "degree": 1, "domain": "[0,1]", "subject": "p(0)=f(0)"}, "a condition at a point where"),
        ({"f": "x^2", "degree": 1, "knots": "0", "domain": "[-1,1]", "subject": "sin(x)/x*p''>=0"}, "at a point where"),
        ({"f": "x/(1+x)", "basis": "x, x^2", "weight": "relative", "domain": "[0,1]", "exact": True}, "--no-exact"),
    ],
)
def test_a_limit_that_the_statement_cannot_leave_out_is_refused_by_name(words, cause):
    certify.solve(**words, digits=5).save("a.json")
    assert cause in refusal_of("a.json")


@pytest.mark.parametrize("domain", ["[0,1]", "[0,1]x[0,1]"])
def test_conditions_that_cannot_hold_have_a_theorem_too(domain):
    words = ["f=x^2", f"vars={'x,y' if 'x' in domain else 'x'}", f"domain={domain}", "subject=p>=f+1, p<=f"]
    done = run(*words, "--out", "a.json")
    assert done.status == 2 and done.err.endswith("the proof is in a.json\n")
    assert "Definition statement : Prop := forall c, ~ admissible c." in run("show", "a.json", "--coq").out

    Path("a.json").write_text("kept")
    assert run(*words, "--out", "a.json").status == run(*words).status == 2
    assert [path.read_text() for path in Path().iterdir()] == ["kept"]


@pytest.mark.parametrize("name", ["x *) Axiom a : False. (*", "x.", 'x"', "x\n", "_x"])
@pytest.mark.parametrize("more", [{}, {"coefficients": None}], ids=["polynomial", "general"])
def test_a_name_that_is_not_a_plain_word_never_reaches_the_file(name, more):
    document = named("x", "y") | more
    document["problem"] |= {"variables": [name, "y"], "f": "y", "domain": [{"inequalities": [], "equations": []}]}
    with pytest.raises(Rejected, match="cannot name a variable"):
        theorem_coq(json.dumps(document).encode())


def test_variables_are_renamed_only_if_they_could_clash():
    assert "Definition f (u v2 : R) : R := u * v2^2." in theorem_coq(json.dumps(named("u", "v2")).encode())
    assert "renamed: x1 is c, x2 is x1." in theorem_coq(json.dumps(named("c", "x1")).encode())
