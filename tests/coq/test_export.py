"""`show --coq` and `result.coq()`, which need no Coq."""

import json

import pytest
from coq.samples import named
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


def test_a_nearby_proof_is_refused_by_name():
    done = run("show", written("a.json", "nearby"), "--coq")
    assert (done.status, done.out) == (2, "")
    assert "nearby" in done.err


def test_version_2_is_refused_by_name():
    certify.solve(f="exp(x)", domain="[0,1]", degree=1, digits=5).save("a.json")
    done = run("show", "a.json", "--coq")
    assert (done.status, done.out) == (2, "")
    assert "version 2" in done.err and "--solver" in done.err
    with pytest.raises(InputError, match="version 2"):
        certify.verify("a.json").coq()


@pytest.mark.parametrize("name", ["x *) Axiom a : False. (*", "x.", 'x"', "x\n", "_x"])
def test_a_name_that_is_not_a_plain_word_never_reaches_the_file(name):
    document = named("x", "y")
    document["problem"] |= {"variables": [name, "y"], "f": "y", "domain": [{"inequalities": [], "equations": []}]}
    with pytest.raises(Rejected, match="cannot name a variable"):
        theorem_coq(json.dumps(document).encode())


def test_variables_are_renamed_only_if_they_could_clash():
    assert "Definition f (u v2 : R) : R := u * v2^2." in theorem_coq(json.dumps(named("u", "v2")).encode())
    assert "renamed: x1 is c, x2 is x1." in theorem_coq(json.dumps(named("c", "x1")).encode())
