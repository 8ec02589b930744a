"""A certificate from outside passes through both checkers, so that a fault of one is not enough."""

import pickle
import sys

import pytest
from cases.forgeries import FORGED, VALID
from harness.command_line import run, written

import certify
from certify.certificate import standalone
from certify.checker import check


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def forged(tmp_path, monkeypatch):
    """A false certificate, and a package's checker that is fooled by every file."""
    theorem = check(VALID["exact"].data)
    monkeypatch.setattr("certify.result.check", lambda _: theorem)
    (path := tmp_path / "forged.json").write_bytes(next(iter(FORGED.values())).data)
    return path


def test_the_output_names_the_checkers():
    path, both = written("a.json"), ["package", "standalone"]
    assert run("verify", path, "--json").json["results"][0]["checkers"] == both
    assert run("--fast", "verify", path, "--json").json["results"][0]["checkers"] == ["package"]
    assert run("verify", path, "--fast").out.endswith("Accepted by the package's checker alone\n")
    fast = certify.verify(path, fast=True)
    assert (fast.checkers, pickle.loads(pickle.dumps(fast)).checkers) == (("package",), tuple(both))


@pytest.mark.parametrize("command", ["verify", "show"])
def test_a_command_is_not_fooled_with_one_checker(forged, command):
    done = run(command, forged)
    assert done.status == 1 and "but the standalone checker does not" in done.out + done.err


def test_python_is_not_fooled_with_one_checker(forged):
    pickled = pickle.dumps(certify.verify(forged, fast=True))
    for load in (lambda: certify.verify(forged), lambda: pickle.loads(pickled)):
        with pytest.raises(certify.Rejected, match="but the standalone checker does not"):
            load()


def test_a_table_reuses_a_file_only_from_both_checkers():
    first, again = (certify.table(f="x^2", domain="[0,1]", degree="1..1", out="t", jobs=1)[0] for _ in range(2))
    assert (first.checkers, again.reused, again.checkers) == (("package",), True, ("package", "standalone"))


@pytest.mark.parametrize("script", ["", "print('-: valid'); raise SystemExit(3)", "import os; os.abort()"])
def test_a_standalone_checker_that_breaks_down_accepts_nothing(script, tmp_path, monkeypatch):
    (tmp_path / "verify.py").write_text(script)
    monkeypatch.setattr(standalone, "_folder", lambda: tmp_path)
    with pytest.raises(certify.Rejected, match="standalone checker does not"):
        certify.verify(written("a.json"))


def test_nor_does_one_that_cannot_start(monkeypatch):
    monkeypatch.setattr(sys, "executable", "no-such-python")
    with pytest.raises(certify.Rejected, match="could not be started"):
        certify.verify(written("a.json"))
