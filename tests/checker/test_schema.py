"""The JSON Schema admits every valid certificate, and refuses files of the wrong shape."""

import json
from importlib.resources import files
from pathlib import Path

import pytest
from cases.forgeries import ALL_VALID
from cases.malformed import MALFORMED
from jsonschema import Draft202012Validator

import certify

SCHEMA = json.loads(files("certify").joinpath("certificate.schema.json").read_text("utf-8"))
VALIDATOR = Draft202012Validator(SCHEMA)
FROZEN = sorted(Path(__file__).parents[1].glob("frozen*/*.json"))
MISSHAPEN = [
    "a list",
    "a later version",
    "an unknown key",
    "a missing key",
    "a null field",
    "true for a sign",
    "a number for a rational",
    "a zero denominator",
    "the rational '1e-9'",
    "the polynomial 'x**2'",
    "the polynomial 'x^2+0'",
    "a reserved name",
    "a variable twice",
    "a value alone",
    "a negative index",
    "an unknown kind of upper proof",
    "a lower proof of kind 'trust'",
    "a weight in version 1",
    "a parity in version 1",
    "a list of degrees in version 1",
    "a null weight",
    "the weight True",
    "the parity 'Even'",
    "a negative degree in a list",
    "least with a parity",
    "least with a list of degrees",
    "a key of version 2 in version 3",
    "values and slopes, said to be of version 2",
    "steps, said to be of version 2",
    "a table, said to be of version 2",
    "an error with no expression",
    "a smoothness below -1",
    "a table beside f",
    "a row that is not rational",
    "no f and no table",
]


def test_the_schema_is_well_formed():
    Draft202012Validator.check_schema(SCHEMA)


@pytest.mark.parametrize("name", ALL_VALID)
def test_a_specimen_fits(name):
    VALIDATOR.validate(ALL_VALID[name].certificate)


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.stem)
def test_a_frozen_certificate_fits(path):
    VALIDATOR.validate(json.loads(path.read_bytes()))


@pytest.mark.parametrize("exact", [False, None])
def test_what_the_product_writes_fits(exact, tmp_path):
    certify.solve(k=(2, 1), domain="simplex", exact=exact).save(tmp_path / "proof.json")
    VALIDATOR.validate(json.loads((tmp_path / "proof.json").read_bytes()))


@pytest.mark.parametrize("name", MISSHAPEN)
def test_a_misshapen_file_does_not_fit(name):
    assert not VALIDATOR.is_valid(json.loads(MALFORMED[name][0]))
