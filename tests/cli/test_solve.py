import errno
import os
import tempfile
from fractions import Fraction
from pathlib import Path

import pytest
from cases.specimens import VALID
from harness.command_line import run, run_process

import certify
from certify.certificate import storage
from certify.checker import check
from certify.provers.outcome import Outcome
from certify.workers.pool import CutShort, Pool

PARABOLA = "f=x^2", "domain=[-1,1]"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def proving(monkeypatch):
    """Make the pipeline return a hand-made certificate for the parabola, or none."""

    def install(specimen, shortfall=None, search=None):
        data = specimen and VALID[specimen].data
        outcome = Outcome(data, data and check(data), shortfall, search, {"solve": 0.25})
        monkeypatch.setattr("certify.provers.pipeline.outcomes", lambda *_: [outcome])

    return install


def test_the_main_job_prints_one_object_and_writes_what_show_prints_again():
    done = run_process("--json", "domain=simplex", "--no-exact", "k=1,1,1")
    record = done.json
    assert (done.status, done.err, record["status"]) == (0, "", "enclosed")
    lower, upper = Fraction(record["lower"]), Fraction(record["upper"])
    assert lower <= Fraction(1, 72) <= upper <= lower + upper / 10**30
    assert abs(sum(Fraction(atom["weight"]) for atom in record["signature"]) - 1) < 1e-30
    assert os.listdir() == [record["certificate"]] == ["simplex-1-1-1.json"]
    assert run("show", record["certificate"], "--json").json == record


@pytest.mark.parametrize("words", ["f=x^6 domain=[1000,1001] --no-exact", "f=x^2 domain=x>=1000000,x^2<=1000000000002"])
def test_the_printed_approximant_survives_cancellation(words):
    record = run(*words.split(), "--json").json
    n = int(words[4])
    for atom in record["signature"]:
        x = Fraction(atom["point"][0])
        error = x**n - sum(Fraction(term["coefficient"]) * x ** term["exponent"][0] for term in record["approximant"])
        assert abs(atom["sign"] * error / Fraction(record["upper"]) - 1) < Fraction(1, 10**29)
    assert len(record["signature"]) == n + 1


def test_falling_short_exits_3_and_still_writes_what_was_proved(proving):
    proving("enclosure with padding", "only 2 of 30 digits; try another solver", "no exact form up to degree 4")
    done = run(*PARABOLA, "--out", "a.json")
    assert done.status == 3
    assert "Fell short: only 2 of 30 digits; try another solver" in done.out
    assert "no exact form up to degree 4" in done.out
    assert certify.verify("a.json").upper == Fraction("0.502")
    done = run(*PARABOLA, "--json")
    assert (done.status, done.json["status"], done.json["lower"]) == (3, "short", "0.499")
    assert "try another solver" in done.err


def test_proving_nothing_exits_3_with_no_bound_and_no_file(proving):
    proving(None, "the solver failed")
    done = run(*PARABOLA, "--json")
    assert (done.status, done.json["status"]) == (3, "short")
    assert [done.json[key] for key in ("lower", "upper", "certificate")] == [None] * 3
    assert "No bound on E was proved" in run(*PARABOLA).out
    assert os.listdir() == []


def test_quiet_prints_the_answer_and_verbose_the_times(proving):
    proving("exact")
    done = run(*PARABOLA, "--quiet")
    assert (done.out, done.err) == ("E = 1/2 = 0.5   proved, exact\n", "")
    assert "solve 0.25 s" in run("--verbose", *PARABOLA).err


def test_out_may_be_a_folder_even_one_named_as_a_command(proving):
    proving("exact")
    os.mkdir("table")
    assert Path(run("--out", "table", *PARABOLA, "--json").json["certificate"]).parent == Path("table")


def test_a_weaker_run_keeps_the_stronger_certificate_and_says_so(proving):
    proving("exact")
    first = run(*PARABOLA, "--json").json["certificate"]
    proving("enclosure with padding")
    done = run(*PARABOLA, "--json")
    assert "stronger" in done.err
    assert [certify.verify(file).status for file in (first, done.json["certificate"])] == ["exact", "enclosed"]


@pytest.mark.parametrize(("out", "cause"), [("no/a.json", "folder does not exist"), ("./problem.json", "own file")])
def test_a_bad_destination_is_refused_before_the_work(monkeypatch, out, cause):
    monkeypatch.setattr("certify.provers.pipeline.outcomes", lambda *_, **__: pytest.fail("the work began"))
    Path("problem.json").write_text(text := '{"k": [2], "domain": "ball"}')
    done = run("problem.json", "--out", out)
    assert done.status == 2
    assert cause in done.err
    assert Path("problem.json").read_text() == text


def test_a_full_disk_loses_neither_the_result_nor_the_certificate(proving, monkeypatch, tmp_path):
    def write(path, data, write=storage.write_atomically):
        if Path(path).parent != tmp_path / "spare":
            raise OSError(errno.ENOSPC, "No space left on device")
        write(path, data)

    proving("exact")
    os.mkdir("spare")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "spare"))
    monkeypatch.setattr(storage, "write_atomically", write)
    done = run(*PARABOLA, "--json")
    assert (done.status, done.json["value"]) == (2, "1/2")
    assert "No space left" in done.json["error"]
    assert certify.verify(done.json["certificate"]).status == "exact"


def stopped_after_an_enclosure(*_):
    data = VALID["enclosure with padding"].data
    yield Outcome(data, check(data))
    raise KeyboardInterrupt


def test_ctrl_c_saves_and_prints_the_best_result_and_exits_130(monkeypatch):
    monkeypatch.setattr("certify.provers.pipeline.outcomes", stopped_after_an_enclosure)
    done = run(*PARABOLA, "--out", "a.json")
    assert done.status == 130 and "E = 0.5 ± 0.002" in done.out and "Fell short: interrupted" in done.out
    assert certify.verify("a.json").upper == Fraction("0.502")
    done = run(*PARABOLA, "--json")
    assert (done.status, done.json["status"], done.json["error"]) == (130, "short", "interrupted")


def test_a_timeout_saves_and_prints_the_best_result_and_exits_3(monkeypatch):
    def stream(*_, timeout, progress):
        yield next(stopped_after_an_enclosure())
        raise CutShort(f"timed out after {timeout:g} s")

    monkeypatch.setattr(Pool, "stream", stream)
    done = run(*PARABOLA, "--timeout", 5, "--json")
    assert (done.status, done.json["upper"]) == (3, "0.502") and "timed out after 5 s" in done.err
    assert certify.verify(done.json["certificate"]).upper == Fraction("0.502")


def test_bad_input_that_a_worker_finds_is_still_bad_input():
    done = run("f=x^2", "domain=x>=0", "--timeout", 600)
    assert done.status == 2 and "bounded" in done.err


def test_a_problem_is_typeset_and_drawn_as_show_does_it(proving):
    proving("exact")
    done = run(*PARABOLA, "--latex", "--plot", "a.svg", "--out", "a.json")
    assert (done.status, done.out) == (0, run("show", "a.json", "--latex").out) and "a.json" in done.err
    assert b"<svg" in Path("a.svg").read_bytes()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("k=2 --plot a.jpg", ".png"),
        ("k=2 --plot a.png --out ./a.png", "same file"),
        ("k=2 --plot no/a.png", "folder does not exist"),
        ("k=1,1,1,1 --plot a.png", "up to 3 variables"),
        ("k=2 --timeout 0", "positive"),
    ],
)
def test_a_bad_picture_or_timeout_is_refused_before_the_work(monkeypatch, words, cause):
    monkeypatch.setattr("certify.provers.pipeline.outcomes", lambda *_: pytest.fail("the work began"))
    done = run("domain=ball", *words.split())
    assert (done.status, os.listdir()) == (2, []) and cause in done.err
