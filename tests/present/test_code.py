"""The printed C and Python, compiled and run against mpmath; and that the user's text stays in the comment."""

import ast
import ctypes
import hashlib
import re
import shutil
import subprocess
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from harness.command_line import run
from harness.truth import MP, function

import certify
from certify.algebra.machine import FORMATS
from certify.present.code import source_code

needs_gcc = pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is not installed")
GCC = ["gcc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-O1"]
LINE, UNIT, SQUARE = {"domain": "[-1,1]"}, {"domain": "[0,1]"}, {"domain": "[0,1]x[0,1]"}
# The keys, the box of a Chebyshev basis, and the format.
PROBLEMS = {
    "powers": ({"f": "exp(x)", "degree": 7, **LINE}, None, "double"),
    "floats": ({"f": "exp(x)", "degree": 3, **LINE}, None, "float"),
    "halves": ({"f": "exp(x)", "degree": 2, **LINE}, None, "half"),
    "odd powers": ({"f": "sin(x)", "degree": 7, "parity": "odd", **LINE}, None, "double"),
    "even powers": ({"f": "cos(x)", "degree": 6, **LINE}, None, "double"),
    "powers with gaps": ({"f": "x^2*exp(x)", "basis": "x^7, x^2, x^3", **UNIT}, None, "double"),
    "a constant": ({"f": "exp(x)", "degree": 0, **UNIT}, None, "float"),
    "nothing": ({"f": "exp(x)", "degree": -1, **UNIT}, None, "double"),
    "Chebyshev": ({"f": "exp(x)", "degree": 6, **UNIT}, "domain", "double"),
    "Chebyshev, wider": ({"f": "exp(x)", "degree": 1, **UNIT}, "[-3,pi]", "double"),
    "odd Chebyshev": ({"f": "sin(3*x)", "degree": 9, "parity": "odd", **LINE}, "domain", "double"),
    "even Chebyshev": ({"f": "abs(x)", "degree": 40, **LINE}, "domain", "double"),
    "a spline": ({"f": "exp(2*x)", "degree": 2, "knots": "-1/3, 1/2", **LINE}, None, "double"),
    "a spline that jumps": (
        {"f": "exp(x)", "degree": "1,0,2", "knots": "1/3, 1/2", "smooth": -1, **UNIT},
        None,
        "float",
    ),
    "a basis": (
        {"f": "exp(x)", "basis": "1, x/3 - x^2, cos(pi*x), abs(x - 1/4), x*log(x), 2^x", **UNIT},
        None,
        "double",
    ),
    "a shifted basis": ({"f": "exp(x)", "basis": "1, 1-x, (1-x)^2, 2(x-1)^3, x^2, (x-pi)^2*x", **UNIT}, None, "double"),
    "a common factor": ({"f": "acos(x)", "basis": "sqrt(1-x), x*sqrt(1-x), -x^3*sqrt(1-x)", **UNIT}, None, "float"),
    "two variables": ({"f": "x^2*y^2 + x^3/3", "degree": 3, **SQUARE}, None, "double"),
    "two variables, Chebyshev": ({"f": "exp(x*y)", "degree": 2, **SQUARE}, "domain", "float"),
    "an unused variable": ({"f": "x^2*y", "degree": "x:1, y:0", **SQUARE}, None, "double"),
    "a spline in two variables": ({"f": "x^2 + y^2", "degree": 1, "knots": "x: 1/2; y: 1/2", **SQUARE}, None, "double"),
}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def in_python(text):
    exec(text, names := {})
    return names["approximant"]


def in_c(text, count, numbers):
    subprocess.run([*GCC, "-shared", "-fPIC", "-xc", "-", "-o", "p.so", "-lm"], input=text, text=True, check=True)
    compiled = ctypes.CDLL(str(Path("p.so").resolve())).approximant
    compiled.restype = ctypes.c_double if numbers == "double" else ctypes.c_float
    compiled.argtypes = [compiled.restype] * count
    return compiled


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_code_has_the_proved_error_and_no_other(name):
    keys, box, numbers = PROBLEMS[name]
    result = certify.solve(**keys, digits=6, exact=False)
    rounded, count = (result.chebyshev(box) if box else result).rounded(numbers), len(result.variables)
    f, error = function(keys["f"], result.variables), float(rounded.error)
    steps = 512 if count == 1 else 32
    points = list(product(np.arange(-steps * (keys["domain"] == "[-1,1]"), steps + 1) / steps, repeat=count))
    true = [f(*map(MP.mpf, x)) for x in points]
    programs = [(in_python(rounded.code("python")), 1e-13)]
    if shutil.which("gcc"):
        programs.append((in_c(rounded.code("c"), count, numbers), 1e-13 if numbers == "double" else 2e-6))
    for program, noise in programs:
        assert 0.97 * error <= max(abs(program(*map(float, x)) - y) for x, y in zip(points, true)) <= error + noise


@pytest.mark.parametrize("domain", ["[-1,0] or [1,2]", "[-2,-1] or [0,1]"])
def test_a_knot_at_an_end_takes_the_cell_that_is_proved(domain):
    rounded = certify.solve(f="x", domain=domain, degree=0, knots="0", smooth=-1).rounded()
    assert abs(in_python(rounded.code("python"))(0.0)) <= rounded.error < 0.6


@needs_gcc
def test_powers_of_a_difference_are_not_multiplied_out():
    basis = [f"(x-1)^{k}" for k in range(1, 11)]
    program = in_c(certify.solve(f="log(x)", domain="[3/4,3/2]", basis=basis, digits=6).code("c", "float"), 1, "float")
    assert max(abs(program(x) - np.log(x)) for x in np.arange(48, 97) / 64) < 1e-7


def test_the_comment_says_that_a_quotient_is_not_filled_in():
    assert "does not take the limit" in certify.solve(f="cos(x)", basis="1, sin(x)/x", digits=4, **UNIT).code()


@pytest.mark.parametrize(("box", "products"), [([], 6), (["--chebyshev", "domain"], 9)])
def test_parity_halves_the_steps(box, products):
    code = run("f=sin(x)", "domain=[-1,1]", "degree=9", "parity=odd", "--code", "c", *box).out.partition("{")[2]
    assert code.count("*") <= products


def test_the_comment_has_the_problem_the_error_and_the_hash():
    done = run("f=exp(x)", "domain=[0,1]", "degree=3", "--code", "c", "--json")
    comment = " ".join(done.json["code"].partition("*/")[0].replace("\n *", " ").split())
    rounded = done.json["rounded"]
    assert rounded["format"] == "double" and all(c.lstrip("-") in done.json["code"] for c in rounded["coefficients"])
    assert hashlib.sha256(Path(rounded["certificate"]).read_bytes()).hexdigest() in comment
    assert "exp(x) on [0, 1] by degree <= 3" in comment and "evaluating this function are not included" in comment
    bound = float(re.search(r"the error is at most (\S+)\. ", comment)[1])
    assert float(rounded["error"]) <= bound <= float(rounded["error"]) * (1 + 1e-7)


@pytest.mark.parametrize("names", ["int, lambda", "sum, total", "I, math", "approximant, x1", "NAN, y1"])
def test_no_name_of_a_variable_becomes_a_word_of_the_language(names):
    u, v = names.split(", ")
    rounded = certify.solve(f=f"{u}^2 + 2*{v}", vars=names, domain="square", degree=1).rounded()
    programs = [
        in_python(rounded.code("python")),
        *([in_c(rounded.code(), 2, "double")] if shutil.which("gcc") else []),
    ]
    assert {program(0.0, 1.0) for program in programs} == {2.5}
    assert f"The arguments are {names}." in rounded.code()


@pytest.mark.parametrize(
    "text",
    [
        "*/ int bad; /*",
        "a \\",
        "*??/\n/ bad",
        "a\nbad = 1",
        "a\rbad\x0c\u2028bad\0",
        "coding: utf-7",
        "**//*/",
        "\u202e",
    ],
)
def test_no_text_leaves_the_comment(text):
    problem = certify.solve(f="x", domain="[0,1]", degree=0).problem
    c, python = (source_code(each, problem, None, [0.5], FORMATS["double"], [text] * 2) for each in ("c", "python"))
    assert (c + python).isascii() and [type(node) for node in ast.parse(python.encode()).body] == [ast.FunctionDef]
    assert (c.count("/*"), c.count("*/"), "\\" in c, "??" in c) == (1, 1, False, False)
    assert not shutil.which("gcc") or in_c(c, 1, "double")(0) == 0.5


def test_a_member_that_the_libraries_lack_leaves_the_coefficients():
    done = run("f=exp(x)", "domain=[0,1]", "basis=1, besselj(0,x)", "--code", "c", "--json")
    assert (done.status, done.json["code"], len(done.json["rounded"]["coefficients"])) == (3, None, 2)
    assert "besselj, which the libraries of C and Python lack" in done.err


@needs_gcc
def test_the_manuals_kernel_compiles_and_prints_what_it_says():
    page = (Path(__file__).parents[2] / "docs" / "code.md").read_text("utf-8")
    keys = {"f": "exp(x)", "domain": "[-0.35,0.35]", "weight": "relative", "degree": 6, "subject": "p(0)=1"}
    Path("kernel.c").write_text(certify.solve(**keys).code("c", "float"))
    Path("main.c").write_text(re.search(r"```c\n(.*?)```", page, re.DOTALL)[1])
    command, shown = re.search(r"```sh\n(cc .*?) +# (.*)\n", page).groups()
    assert subprocess.run(command, shell=True, capture_output=True, text=True, check=True).stdout.strip() == shown
