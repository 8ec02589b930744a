import os

import pytest
from harness.command_line import run, run_process, written

import certify
from certify.cli import COMMANDS

HEAVY = {"numpy", "scipy", "sympy", "mpmath", "cvxpy", "matplotlib", "rich", "dask"}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_with_examples(command):
    done = run(command, "--help")
    assert (done.status, done.err) == (0, "")
    assert "examples:\n  certify " in done.out
    assert run("help", command).out == done.out


def test_the_front_page_names_every_command_and_the_version_is_printed():
    assert all(f"certify {command} " in run("--help").out for command in COMMANDS[1:])
    assert run("--version").out == f"certify {certify.__version__}\n"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "no problem is given"),
        ("verfy a.json", "did you mean 'verify'"),
        ("chek k=2 domain=ball P=x1^2", "did you mean 'check'"),
        ("frobnicate", "the commands are"),
        ("k=2 domain=ball --exat", "did you mean --exact"),
        ("k=2 domain=ball --digits 50", "digits=50"),
        ("k=2 domain=ball --exact --no-exact", "not allowed with"),
        ("k=2 domain=ball --solver mosek", "scs"),
        ("k=2 domain=ball --out", "expected one argument"),
        ("k=2 domain=ball --out -", "a file or a folder"),
        ("k=2,1 domain=simplx", "simplex"),
        ("k=400,400,400 domain=ball", "limit"),
        ("check k=2 domain=ball", "P="),
        ("missing.toml", "missing.toml"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(words, cause):
    plain, as_json = run(*words.split()), run("--json", *words.split())
    assert (plain.status, as_json.status, plain.out) == (2, 2, "")
    assert len(plain.err.splitlines()) == 1
    assert cause in plain.err
    assert cause in as_json.json["error"]
    assert os.listdir() == []


@pytest.mark.parametrize(
    ("failure", "status"), [(KeyboardInterrupt(), 130), (MemoryError(), 3), (ZeroDivisionError("a bug"), 70)]
)
def test_a_failure_has_no_traceback_and_is_not_taken_for_a_verdict(monkeypatch, failure, status):
    def fail(_):
        raise failure

    monkeypatch.setattr("certify.result.check", fail)
    done = run("verify", written("a.json"), "--json")
    assert done.status == status
    assert done.err == f"certify: {done.json['error']}\n"


@pytest.mark.parametrize(
    "words", ["--help", "table --help", "relax --help", "k=2,-1 domain=ball", "verify a.json b.json"]
)
def test_the_quick_paths_load_nothing_heavy(words):
    written("a.json", "enclosure with padding")
    written("b.json", "field")
    done = run_process(*words.split(), python=["-X", "importtime"])
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in done.err.splitlines()}
    assert done.status == (2 if words.startswith("k=") else 0)
    assert "certify" in loaded
    assert not loaded & HEAVY


def test_a_closed_pipe_ends_the_run_in_silence():
    reader, writer = os.pipe()
    os.close(reader)
    done = run_process("show", written("a.json"), stdout=writer)
    os.close(writer)
    assert (done.status, done.err) == (141, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_under_standard_output_is_reported():
    with open("/dev/full", "w") as full:
        done = run_process("show", written("a.json"), stdout=full)
    assert (done.status, done.err) == (2, "certify: cannot print the result: No space left on device\n")


def test_unicode_is_read_in_a_locale_that_lacks_it():
    typed = "f=x₁² − 1".encode().decode("ascii", "surrogateescape")
    assert run(typed, "domain=[-1,1]", "--no-exact").out.startswith("Best approximation to x1^2 - 1 on")


def test_an_ascii_terminal_gets_ascii():
    path = written("é.json", "enclosure with padding")
    done = run_process("show", path, environment={"PYTHONIOENCODING": "ascii"})
    assert "E = 0.5 +/- 0.002" in done.out
    assert "\\xe9.json" in done.out
