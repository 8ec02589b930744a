"""The script accepts each valid certificate, however it is encoded, and rejects each forged one."""

import json
from pathlib import Path

import pytest
from cases.forgeries import ALL_FORGED, ALL_VALID
from referee.checkers import by_script, run_script, verify

FROZEN = Path(__file__).parents[1] / "frozen"


@pytest.mark.parametrize("name", ALL_VALID)
def test_a_valid_certificate_is_accepted(name):
    verdict = by_script(ALL_VALID[name].data)
    assert verdict.valid, verdict.text


@pytest.mark.parametrize("name", ALL_FORGED)
def test_a_forged_certificate_is_rejected(name):
    assert not by_script(ALL_FORGED[name].data).valid


@pytest.mark.parametrize("name", [name for name, each in ALL_FORGED.items() if each.alone and ", in version" in name])
def test_a_forgery_passes_without_the_check_that_stops_it(name, monkeypatch):
    reason, require = by_script(ALL_FORGED[name].data).text, verify.require
    monkeypatch.setattr(verify, "require", lambda condition, why: require(condition or why == reason, why))
    verdict = by_script(ALL_FORGED[name].data)
    assert verdict.valid, (reason, verdict.text)


def test_the_frozen_certificates_are_accepted():
    run = run_script(FROZEN)
    assert (run.returncode, run.stdout.count(".json: valid\n")) == (0, len(list(FROZEN.rglob("*.json"))))


@pytest.mark.parametrize("mark", ["", "\ufeff"], ids=["bare", "marked"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_an_editor_does_not_change_the_theorem(encoding, mark):
    specimen = ALL_VALID["family over a field"]
    text = json.dumps(specimen.certificate, indent="\t", sort_keys=True).replace("\n", "\r\n").replace("/", "\\/")
    verdict = by_script(f"{mark}\r\n{text}\r\n".encode(encoding))
    assert verdict.valid and verdict == by_script(specimen.data)
