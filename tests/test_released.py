"""The surface that version 0.1 documented. A program written against it keeps working, so this file only grows."""

import inspect
import pickle
import re
from fractions import Fraction
from pathlib import Path

import pytest
from harness.command_line import run

import certify

EVERYWHERE = "--json --quiet -q --verbose -v --version"
FLAGS = {
    "solve": "--out --exact --no-exact --solver",
    "verify": "",
    "show": "--latex --plot",
    "check": "--out --solver",
    "relax": "--solver",
    "table": "--out --exact --no-exact --solver --timeout --jobs --scheduler --csv --latex",
}
ARGUMENTS = {
    "solve": "exact solver",
    "verify": "path",
    "check": "solver",
    "relax": "solver",
    "table": "exact solver out timeout jobs scheduler progress",
}
RESULT_FIELDS = {
    "status": str,
    "lower": str,
    "upper": str,
    "minimal_polynomial": list,
    "value": str,
    "variables": list,
    "approximant": list,
    "polynomial": str,
    "signature": list,
    "location": dict,
    "problem": dict,
    "shortfall": type(None),
    "search": type(None),
    "certificate": str,
}
LOCATION = {"place", "status", "digits", "points", "elsewhere"}
RELAXATION = "level solver primal dual approximant ranks flat signature variables ball_added shortfall"
CUBIC = "f=x^3", "domain=[-1,1]"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def has(value, names):
    return all(hasattr(value, name) for name in names.split())


def is_a_result(record):
    return {key: type(record[key]) for key in RESULT_FIELDS} == RESULT_FIELDS


def test_names_and_arguments():
    assert has(certify, "solve verify check relax table Result Verdict InputError Rejected __version__")
    assert issubclass(certify.InputError, ValueError) and issubclass(certify.Rejected, Exception)
    for name, arguments in ARGUMENTS.items():
        parameters = inspect.signature(getattr(certify, name)).parameters
        assert set(arguments.split()) <= parameters.keys()
        assert all(p.default is None for p in parameters.values() if p.kind is p.KEYWORD_ONLY)


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    listed = re.findall(r"(?<![\w-])--?[a-z][a-z-]*", run(command, "--help").out.partition("options:")[2])
    assert set(f"{EVERYWHERE} {FLAGS[command]}".split()) <= set(listed)


def test_a_result_and_a_verdict():
    keys = {"k": (2,), "d": 1, "vars": "x", "degree": 1, "domain": "[0,1]", "interpolate": [(0,)], "digits": 40}
    verdict = certify.check(**keys, P="x^2 - c*x", let="c = 2*sqrt(2) - 2")
    assert (bool(verdict), verdict.verdict, type(verdict.reason)) == (True, "optimal", str)
    result = verdict.result
    assert has(result, "value approximant polynomial shortfall search") and has(result.location, " ".join(LOCATION))
    assert (result.status, str(result.exact), result.minimal_polynomial) == ("exact", "3 - 2*sqrt(2)", (1, -6, 1))
    assert {type(x) for x in (result.lower, result.upper, *result.signature[0].point)} == {Fraction}
    assert has(result.signature[0], "sign weight") and result.variables == ("x",)
    assert result.save(path=".").read_bytes() == result.certificate and result.plot(path="a.svg") == Path("a.svg")
    assert r"\begin{theorem}" in result.latex() and result._repr_latex_()
    assert is_a_result(result.as_json() | {"certificate": ""})
    assert certify.solve(least=2, d=1, domain="ball", exact=False).status == "enclosed"


def test_json_of_a_problem_and_of_its_certificate():
    record = run(*CUBIC, "--json").json
    assert is_a_result(record) and record["location"].keys() >= LOCATION
    assert record["approximant"] == [{"exponent": [1], "coefficient": "3/4"}]
    assert all(atom.keys() >= {"point", "sign", "weight"} for atom in record["signature"])
    assert list(record["problem"]) == ["variables", "f", "degree", "least", "domain", "interpolate"]
    assert record["certificate"] == "x3-6e9885bb.json"
    shown = run("show", record["certificate"], "--json", "--latex", "--plot", "a.svg").json
    assert shown.items() >= record.items() and shown.keys() >= {"latex", "plot"}
    (verified,) = run("verify", ".", "--json").json["results"]
    assert verified.keys() >= {"file", "valid", "reason", "lower", "upper", "minimal_polynomial", "problem"}
    judged = run("check", *CUBIC, "P=x^3 - 3/4*x", "--json").json
    assert is_a_result(judged) and judged.keys() >= {"verdict", "reason"}
    assert run("f=x^3", "--json").json.keys() == {"error"}


def test_a_relaxation():
    found = certify.relax(f="x^3", domain="[-1,1]", level=3)
    assert has(found, RELAXATION) and found.as_json().keys() >= {*RELAXATION.split(), "proved"}


def test_a_table_that_the_release_pickled():
    table = pickle.loads((Path(__file__).parent / "sweep" / "released-table.pickle").read_bytes())
    (row,) = table
    assert isinstance(table, tuple) and isinstance(row, certify.Result) and has(row, "file reused error")
    assert (row.domain, row.k, str(row.exact)) == ("ball", (1, 1), "1/2")
    assert table.as_json()["results"][0].keys() >= {*RESULT_FIELDS, "domain", "k"}
    heading = "domain,d,n,k,status,lower,upper,minimal_polynomial,signature_points,certificate,error\n"
    assert table.as_csv().startswith(heading) and table.as_latex().startswith(r"\begin{table}")
