"""The command, with real worker processes."""

import csv
import io
import os
import signal
import subprocess
import sys
from fractions import Fraction

import psutil
import pytest
from harness.command_line import run
from harness.processes import running, wait_until

WORDS = ("table", "domain=triangle,disc", "n=2..3", "--no-exact")
VALUES = {("simplex", (1, 1)): "1/8", ("simplex", (2, 1)): "1/32", ("ball", (1, 1)): "1/2", ("ball", (2, 1)): "1/4"}


def test_a_table_is_computed_once_and_then_printed_in_every_format(tmp_path):
    first = run(*WORDS, "--out", tmp_path, "--jobs", 2, "--json")
    assert first.status == 0 and "[4/4]" in first.err
    assert [(row["domain"], tuple(row["k"])) for row in first.json["results"]] == list(VALUES)
    for row, value in zip(first.json["results"], VALUES.values()):
        assert Fraction(row["lower"]) <= Fraction(value) <= Fraction(row["upper"])
        assert run("show", row["certificate"], "--json").json.items() <= row.items()
    stamps = [path.stat().st_mtime_ns for path in tmp_path.iterdir()]

    text = run(*WORDS, "--out", tmp_path)
    assert "E(k) on the ball, d = 2" in text.out and "4 reused" in text.out
    lines = csv.DictReader(io.StringIO(run(*WORDS, "--out", tmp_path, "--csv").out))
    assert [line["upper"] for line in lines] == [row["upper"] for row in first.json["results"]]
    latex = run(*WORDS, "--out", tmp_path, "--latex", "--quiet")
    assert latex.out.count(r"\begin{table}") == 2 and latex.err == ""
    assert [path.stat().st_mtime_ns for path in tmp_path.iterdir()] == stamps


def test_an_entry_past_its_timeout_is_reported_even_when_quiet(tmp_path):
    done = run("table", "domain=S", "d=3", "n=4", "--timeout", "0.001", "--out", tmp_path, "--json", "--quiet")
    assert done.status == 3 and "simplex (2,1,1): timed out after 0.001 s" in done.err
    assert done.json["results"][0]["error"] == "timed out after 0.001 s"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((), "domain is missing"),
        (("domain=ball,", "simplex", "d=3", "n=3"), "not key=value"),
        (("domain=ball", "d=3", "n=3", "--csv", "--latex"), "conflict"),
        (("domain=ball", "d=3", "n=3", "--timeout", "soon"), "--timeout"),
        (("domain=ball", "d=3", "n=3", "--jobs", "0"), "jobs"),
    ],
)
def test_bad_input_gets_one_line_and_makes_no_folder(words, message, tmp_path):
    done = run("table", *words, "--out", tmp_path / "new")
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1) and message in done.err
    assert not (tmp_path / "new").exists()


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
@pytest.mark.parametrize("how", ["Ctrl-C", "kill"])
def test_a_stopped_sweep_keeps_its_certificates_and_leaves_no_process(how, tmp_path):
    program = "import signal, sys; from certify.cli import main; "
    program += "signal.signal(signal.SIGINT, signal.default_int_handler); sys.exit(main())"
    command = [sys.executable, "-c", program, "table", "domain=S", "d=3", "n=3,9..10", "--no-exact", "--jobs", "1"]
    with psutil.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True) as sweep:
        assert "simplex (1,1,1): enclosed" in sweep.stderr.readline()
        (worker,) = sweep.children()
        if how == "kill":
            sweep.kill()
            wait_until(lambda: not running(worker))
        else:
            os.killpg(sweep.pid, signal.SIGINT)
            assert sweep.wait() == 130 and not running(worker)
            assert sweep.stderr.read().endswith("the same command computes the rest\ncertify: interrupted\n")
    assert run("verify", tmp_path).status == 0


def test_a_script_needs_no_main_guard_and_a_notebook_may_run_its_event_loop(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import asyncio, certify\n"
        "print('started')\n"
        "async def cell(): return certify.table(domain='disc', n=2, exact=False)\n"
        "print(asyncio.run(cell())[0].status)\n"
    )
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("started\nenclosed\n", "")
    assert list(tmp_path.iterdir()) == [script]
