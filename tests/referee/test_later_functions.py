"""A function that version 2 lacks is written in version 3, and neither checker admits it in version 2."""

import json
import re
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

import pytest
from cases.functions import bounded
from jsonschema import validate
from referee.checkers import by_package, by_script, verify

import certify
from certify.certificate.bundle import parts_needed
from certify.problem.functions import FUNCTIONS


@pytest.fixture
def erf_is_new(monkeypatch):
    monkeypatch.setitem(FUNCTIONS, "erf", replace(FUNCTIONS["erf"], since=3))
    scope = verify.PARTS["version 2"].__globals__
    monkeypatch.setitem(scope, "ADMITTED", scope["ADMITTED"].replace("erf", ""))


@pytest.mark.parametrize("keys", [{"f": "erf(x)"}, {"f": "x", "weight": "1+erf(x)", "norm": 2}])
def test_the_version_follows_the_functions(keys, erf_is_new):
    result = certify.solve(**keys, domain="[0,1]", degree=0, digits=6)
    document = json.loads(result.certificate)
    assert document["version"] == 3 and "erf" in result.latex()
    assert by_script(result.certificate).valid and "version 2" in parts_needed(result.certificate)
    validate(document, json.loads((files("certify") / "certificate.schema.json").read_text("utf-8")))
    earlier = json.dumps(document | {"version": 2}).encode()
    for verdict in (by_package(earlier), by_script(earlier)):
        assert not verdict.valid and "of a later version" in verdict.text


def test_other_functions_stay_in_version_2(erf_is_new):
    assert json.loads(certify.solve(f="exp(x)", domain="[0,1]", degree=0, digits=6).certificate)["version"] == 2


@pytest.mark.parametrize("order", ["200,", "4/2,", "1/2,", "-1,", "201,", "x,", "sqrt(2),", "", "1, 1,"])
def test_an_order_is_a_whole_number_up_to_the_limit(order):
    data = json.dumps(bounded(f"besselj({order} x)", 0, 1, "2")).encode()
    assert by_package(data).valid == by_script(data).valid == (order in ("200,", "4/2,"))


def test_both_checkers_and_the_manual_have_the_same_functions():
    records = {name.split()[-1] for name in verify.PARTS if name.startswith("the function ")}
    assert {*verify.FORMS, *records} == set(FUNCTIONS)
    manual = (Path(__file__).parents[2] / "docs" / "problems.md").read_text("utf-8")
    assert [name for name in FUNCTIONS if not re.search(rf"`{name}[`(]", manual)] == []
