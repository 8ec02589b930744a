import json
import os
from pathlib import Path

import pytest
from harness.command_line import run, run_process, written

from certify.checker.limits import MAX_BYTES


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_valid_certificate_is_reported_with_what_it_proves():
    done = run("verify", written("a.json"))
    assert (done.status, done.err) == (0, "")
    assert done.out.splitlines() == [
        "a.json: valid",
        "  x^2 on [-1, 1] by degree <= 1",
        "  E = 1/2 = 0.5   proved, exact",
        "  Accepted by both checkers",
    ]
    (row,) = run("--json", "verify", "a.json").json["results"]
    expected = {"file": "a.json", "valid": True, "reason": None, "lower": "1/2", "minimal_polynomial": [2, -1]}
    assert row.items() >= expected.items()


def test_a_folder_is_verified_in_full_past_bad_files():
    good = ["in/.hidden/a.json", "in/folder.json/b.JSON", "in/z.json"]
    for name in good:
        written(name)
    written("outside/c.json")
    Path("in/link").symlink_to("../outside")
    Path("in/loop").symlink_to(".")
    Path("in/notes.txt").write_text("not a certificate")
    Path("in/empty.json").touch()
    Path("in/forged.json").write_text(Path("in/z.json").read_text().replace('"x^2"', '"2*x^2"'))
    Path("in/dangling.json").symlink_to("nowhere")
    os.mkfifo("in/pipe.json")
    with open("in/huge.json", "wb") as file:
        file.truncate(MAX_BYTES + 1)
    done = run("verify", "in", "--json")
    rows = done.json["results"]
    assert done.status == 1
    assert {row["file"] for row in rows if row["valid"]} == {*good, "in/link/c.json"}
    bad = {Path(row["file"]).stem for row in rows if not row["valid"] and row["reason"] and row["upper"] is None}
    assert bad == {"empty", "forged", "dangling", "pipe", "huge"}
    assert run("verify", "in").out.endswith("4 valid, 5 rejected\n")
    assert len(run("verify", "in", "--quiet").out.splitlines()) == 5


def test_a_certificate_may_come_through_a_pipe():
    done = run_process("verify", "/dev/stdin", input=written("a.json").read_text())
    assert (done.status, done.out.splitlines()[0]) == (0, "/dev/stdin: valid")


def test_the_statement_is_never_abridged_and_an_exact_value_has_its_polynomial():
    path = written("a.json", "lower bound alone")
    certificate = json.loads(path.read_text())
    certificate["problem"]["domain"][0]["inequalities"] += [f"{n} - x" for n in range(2, 41)]
    path.write_text(json.dumps(certificate))
    assert "x <= 40}" in " ".join(run("verify", path).out.split())
    assert "a root of 2*E^2 - 1" in run("verify", written("b.json", "field")).out


def test_what_cannot_be_read_is_rejected(monkeypatch):
    def deny(*_):
        raise PermissionError(13, "Permission denied")

    written("in/a.json")
    monkeypatch.setattr(os, "open", deny)
    assert "a.json: REJECTED: it cannot be read: Permission denied" in run("verify", "in").out
    monkeypatch.setattr(os, "listdir", deny)
    monkeypatch.setattr(Path, "iterdir", deny)
    assert run("verify", "in").out == "in: REJECTED: it cannot be read: Permission denied\n"


@pytest.mark.parametrize(("paths", "cause"), [([], "needs"), (["a.json", "b.json"], "b.json"), (["empty"], "no cert")])
def test_nothing_to_verify_is_bad_input(paths, cause):
    written("a.json")
    os.mkdir("empty")
    done = run("verify", *paths)
    assert (done.status, done.out) == (2, "")
    assert cause in done.err


def test_a_file_name_cannot_forge_a_line_or_steer_the_terminal():
    Path(name := "a.json: valid\n\x1b[2Jb.json").touch()
    done = run("verify", name)
    assert done.out.startswith("a.json: valid\\n\\x1b[2Jb.json: REJECTED")
    assert len(done.out.splitlines()) == 1
