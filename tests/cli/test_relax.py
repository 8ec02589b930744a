import os
import signal
import subprocess
import sys
import time
from fractions import Fraction

import cvxpy
import pytest
from harness.command_line import run


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_json_has_the_promised_fields_and_no_file_is_written():
    done = run("relax", "f=x^3", "domain=[-1,1]", "level=4", "--json", "--solver", "scs")
    found = done.json
    assert (done.status, done.err, os.listdir()) == (0, "", [])
    assert (found["level"], found["flat"], found["proved"], found["solver"]) == (4, True, False, "scs")
    assert [float(Fraction(found[key])) for key in ("primal", "dual")] == pytest.approx([0.25, 0.25], rel=1e-6)
    p = {tuple(term["exponent"]): float(Fraction(term["coefficient"])) for term in found["approximant"]}
    assert p[1,] == pytest.approx(0.75)
    atoms = sorted((Fraction(*a["point"]), a["sign"] * Fraction(a["weight"])) for a in found["signature"])
    expected = [-1, -1 / 6, -0.5, 1 / 3, 0.5, -1 / 3, 1, 1 / 6]
    assert [float(number) for atom in atoms for number in atom] == pytest.approx(expected, abs=1e-5)


def test_the_screen_is_marked_as_no_proof():
    done = run("relax", "f=x^2", "domain=[1000,1001]")
    assert done.status == 0
    assert all(part in done.out for part in ("This is no proof", "Rank test: flat", "Atoms: 3 points", " 1000.5 "))
    assert "proved" not in done.out
    assert run("relax", "f=x^2", "domain=[0,1]", "--quiet").out.endswith("no proof\n")


@pytest.mark.parametrize("words", ["", "k=2,1,1 domain=simplex level=1", "k=2 domain=ball level=0", "k=2 --exact"])
def test_bad_input_gets_one_line(words):
    done = run("relax", *words.split())
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)


def test_a_failed_solver_falls_short(monkeypatch):
    def fail(*arguments):
        raise cvxpy.SolverError

    monkeypatch.setattr(cvxpy.Problem, "unpack_results", fail)
    done = run("relax", "f=x^3", "domain=[-1,1]", "--json")
    assert done.status == 3
    assert [done.json[key] for key in ("primal", "dual", "flat", "approximant")] == [None, None, False, None]
    assert "the solver failed" in done.err
    assert "Fell short: the solver failed" in run("relax", "f=x^3", "domain=[-1,1]").out


ANNOUNCING = """
import sys, {solver}
from certify.cli import main
class Announcing:
    def __init__(self, *arguments, made={solver}.{name}, **settings):
        self.solver = made(*arguments, **settings)
    def __getattr__(self, name):
        return getattr(self.solver, name)
    def solve(self, *arguments, **settings):
        print("solving", file=sys.stderr, flush=True)
        return self.solver.solve(*arguments, **settings)
{solver}.{name} = Announcing
sys.exit(main("relax k=2,2,2 domain=cross-polytope level=4 --solver {solver}".split()))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("solver", "name"), [("scs", "SCS"), ("clarabel", "DefaultSolver")])
def test_an_interrupt_stops_the_solver(solver, name):
    command = [sys.executable, "-c", ANNOUNCING.format(solver=solver, name=name)]

    def default_handler():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, preexec_fn=default_handler, **pipes) as process:
        assert process.stderr.readline() == "solving\n"
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        assert process.communicate() == ("", "certify: interrupted\n")
    assert process.returncode == 130
