from pathlib import Path

import pytest
from harness.command_line import run, written

import certify
from certify.certificate.bundle import bundle

SOURCE = bundle(Path(__file__).parents[2] / "certificates" / "standalone").encode()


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


@pytest.mark.parametrize("words", ["f=x^2", "absent.json", ".", "--out -", "--out no/verify.py"])
def test_bad_input_gets_one_line(words):
    done = run("checker", *words.split())
    assert (done.status, done.out, done.err.count("\n"), list(Path().iterdir())) == (2, "", 1, [])


def test_files_and_folders_choose_the_parts():
    written("paper/a.json"), written("paper/below/b.json", "nearby")
    assert run("checker", "paper/a.json", "--out", "one.py").status == run("checker", "paper").status == 0
    one, both = (Path(name).read_text() for name in ("one.py", "verify.py"))
    assert "def check_nearby" not in one and "def check_nearby" in both and "def check_version_2" not in both
    for certificates in ("paper", Path("paper"), iter(["paper/below", Path("paper/a.json")])):
        assert certify.write_checker("again.py", certificates=certificates).read_text() == both


@pytest.mark.parametrize("text", ["", "[1]", '{"format": "chebyshev-certify", "version": 3}', None])
def test_an_invalid_file_gets_one_line_that_names_it(text):
    false = written("good.json").read_text().replace('"degree": 1', '"degree": 2')
    Path("bad.json").write_text(false if text is None else text)
    done = run("checker", "good.json", "bad.json")
    assert (done.status, done.out, done.err.count("\n")) == (1, "", 1) and "bad.json: " in done.err
    assert not Path("verify.py").exists()


@pytest.mark.parametrize("words", ["--out a.json b", "b --out b"])
def test_the_checker_never_replaces_a_certificate(words):
    before = [written(name).read_bytes() for name in ("a.json", "b")]
    done = run("checker", *words.split())
    assert done.status == 2 and "the name of a certificate" in done.err
    assert [Path(name).read_bytes() for name in ("a.json", "b")] == before


@pytest.mark.parametrize("certificates", [[], 3, [None], b"{}"])
def test_python_takes_only_paths(certificates):
    with pytest.raises(certify.InputError, match="one or more paths"):
        certify.write_checker(certificates=certificates)
