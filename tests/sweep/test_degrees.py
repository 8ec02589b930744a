"""Tables over the degree of one problem, in every format."""

import csv
import io
import pickle
import shutil
import subprocess
from fractions import Fraction

import pytest
from flint import fmpq
from harness.command_line import run

import certify
from certify.checker.theorem import Theorem
from certify.sweep import Row, Table
from certify.sweep.request import read_sweep


def tasks(**keys):
    return read_sweep({"f": "abs(x)", "domain": "[-1,1]", **keys}.items(), None, None, None)


def stated(value, **keys):
    """Return a table whose theorems are stated, and have no certificate."""
    rows = []
    for problem in (task.problem() for task in tasks(**keys)):
        error = fmpq(*Fraction(value(problem.degree)).as_integer_ratio())
        rows.append(Row(problem, Theorem(problem, error, error * (1 + fmpq(1, 10**31))), None))
    return Table(rows)


@pytest.mark.parametrize("degree", ["0..4:2", "0..5 step 2", "0,2,4", range(0, 5, 2), iter([4, 2, 0])])
def test_degrees_may_have_a_step(degree):
    assert [task.problem().degree for task in tasks(degree=degree, subject=["convex"])] == [0, 2, 4]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "degree is missing"),
        ({"basis": "1, x"}, "which basis"),
        ({"degree": "2..4:0"}, "step"),
        ({"degree": "x:2..4"}, "a range such as"),
        ({"degree": "2..4000"}, "limit of 2000"),
        ({"n": "2..4"}, "no key 'f'"),
        ({"degree": "2..4", "approximant": "x"}, "'check' only"),
    ],
)
def test_what_makes_no_sense_is_refused_by_name(keys, message):
    with pytest.raises(certify.InputError, match=message):
        tasks(**keys)


def test_a_table_is_computed_once_and_then_printed_in_every_format(tmp_path):
    (tmp_path / "problem.toml").write_text('f = "x^3"\ndomain = "[-1,1]"\nweight = "2"\n')
    words = "table", tmp_path / "problem.toml", "degree=0..2:2", "--out", tmp_path / "new", "--jobs", 1
    first = run(*words, "--plot", tmp_path / "new" / "a.svg")
    assert first.status == 0 and "by degree <= n, with the weight 2" in first.out and "0.5 # E = 1/2" in first.out
    assert (tmp_path / "new" / "a.svg").exists() and "2 reused" in run(*words).out
    assert [(row["degree"], row["value"]) for row in run(*words, "--json").json["results"]] == [(0, "2"), (2, "1/2")]
    assert [line["degree"] for line in csv.DictReader(io.StringIO(run(*words, "--csv").out))] == ["0", "2"]
    table = certify.table(f="x^3", domain="[-1,1]", weight=2, degree=[2], out=tmp_path / "new")
    assert table[0].reused and r"| 2 | $\frac{1}{2} = 0.5$ |" in pickle.loads(pickle.dumps(table))._repr_markdown_()


def test_one_statement_is_true_of_every_row():
    assert "n - 1 continuous derivatives" in " ".join(str(stated(lambda n: 1, degree="1..3", knots=0)).split())
    assert "continuous values" in " ".join(str(stated(lambda n: 1, degree="1..3", knots=0, smooth=0)).split())
    assert "degree <= m" in str(stated(lambda n: 1, f="abs(n)", degree="1..3"))


@pytest.mark.parametrize(
    ("value", "scales"),
    [
        (lambda n: Fraction(1, n), ("log", "log")),
        (lambda n: Fraction(1, 3**n), ("linear", "log")),
        (lambda n: Fraction(1, 10 ** (20 * n)), ("linear", "linear")),
    ],
)
def test_the_picture_has_the_axes_on_which_the_values_are_straight(value, scales):
    (axes,) = stated(value, degree="2..20:2").plot().axes
    assert (axes.get_xscale(), axes.get_yscale()) == scales
    assert list(axes.lines[0].get_xdata()) == list(range(2, 21, 2))


def test_a_table_of_monomials_or_of_zeros_has_no_picture(tmp_path):
    done = run("table", "domain=disc", "n=2", "--plot", tmp_path / "a.png", "--out", tmp_path)
    assert done.status == 2 and "over degree=" in done.err
    with pytest.raises(certify.InputError, match="nothing to draw"):
        stated(lambda n: 0, degree="1..2").plot(tmp_path / "a.png")
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_long_table_compiles_within_the_page(tmp_path):
    latex = stated(lambda n: Fraction(1, 7**n), degree="2..50", weight="1+x^2", subject="p'(0)=0, convex").as_latex()
    (tmp_path / "t.tex").write_text(rf"\documentclass{{amsart}}\begin{{document}}{latex}\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "Overfull" not in done.stdout and "too large" not in done.stdout, done.stdout
    assert latex.count(r"\begin{table}") == 2
