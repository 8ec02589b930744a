from pathlib import Path

import pytest
from harness.command_line import run

SOURCE = (Path(__file__).parents[2] / "certificates" / "verify.py").read_bytes()


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_checker_is_written_and_may_be_written_again():
    assert [run("checker", "--json").json for _ in range(2)] == [{"checker": "verify.py"}] * 2
    assert Path("verify.py").read_bytes() == SOURCE


def test_another_file_is_replaced_only_if_it_is_named():
    Path("verify.py").write_text("mine")
    done = run("checker")
    assert (done.status, Path("verify.py").read_text()) == (2, "mine") and "left as it is" in done.err
    assert run("checker", "--out", "verify.py").status == 0 and Path("verify.py").read_bytes() == SOURCE


@pytest.mark.parametrize("words", ["f=x^2", "--out -", "--out no/verify.py"])
def test_bad_input_gets_one_line(words):
    done = run("checker", *words.split())
    assert (done.status, done.out, done.err.count("\n"), list(Path().iterdir())) == (2, "", 1, [])
