"""Input past a limit is refused before the work, and the manual states each limit."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from certify.errors import InputError
from certify.reading import limits, read_keys

PAST = {
    "tower": {"f": "x^9^9^9"},
    "power": {"f": "(x+y+z+w+1)^5000"},
    "exponent": {"f": "1e999999999"},
    "small exponent": {"f": "1e-999999999"},
    "brackets": {"f": "(" * 20_000 + "x" + ")" * 20_000},
    "powers": {"f": "x" + "^1" * 5000},
    "degree": {"f": "T(200,T(200,x))"},
    "terms": {"f": "(a+b+c+d+e+f+g+h+i+j)^30"},
    "coefficients": {"f": "(1e99x + 1)^200"},
    "numbers": {"f": "+".join(["1e9999"] * 4100)},
    "work": {"f": "+".join(["(x+y+1)^200"] * 1000)},
    "characters": {"f": " " * 1_000_001},
    "name": {"f": "x" * 41},
    "variables": {"f": "+".join(f"x{i}" for i in range(11))},
    "monomials": {"f": "(x*y*z)^60"},
    "k": {"f": None, "k": "400,400,400"},
    "digits": {"digits": 3001},
    "integer": {"f": 10**10_001},
    "pieces": {"domain": ",".join(["(x=0 or x=1)"] * 7)},
    "points": {"domain": "{0,1}^7"},
    "conditions": {"domain": ",".join(["x<=1"] * 201)},
    "shared bounds": {"domain": "x," * 11 + "x>=0"},
    "domain": {"domain": "x<=" + "1+" * 5000 + "1"},
    "constraints": {"f": "x1", "d": 10, "domain": "C,C,C,C,C"},
    "nodes": {"interpolate": range(101)},
    "depth": {"f": "exp(" * 41 + "x" + ")" * 41},
    "quotients": {"f": "x" + "/x" * 41},
    "parts": {"f": "T(9," * 5 + "sin(0x)" + ")" * 5},
    "root": {"f": "x^(1/1001)"},
    "argument": {"f": "x exp(exp(100))"},
    "order": {"subject": "p" + "'" * 33 + ">=0"},
    "long order": {"subject": "diff(p,x,1e100)>=0"},
    "order of a formula": {"f": "sin(x)/x", "degree": 9, "subject": "diff(f-p,x,7)(0)=0"},
    "subject": {"subject": ["p>=0"] * 201},
    "basis": {"basis": [1] * 5001},
    "space": {"f": "xyz", "degree": 40, "weight": "x"},
    "knots": {"degree": 1, "knots": range(201)},
    "cells": {"f": "xy", "knots": {"x": range(100), "y": range(100)}},
    "vertices": {"f": "xy", "domain": f"polygon({[(i, i * i) for i in range(65)]})"},
    "kinks": {"domain": "+".join(f"|x-{i}|" for i in range(30)) + "<=1"},
    "norm": {"norm": 66},
    "long node": {"interpolate": "1e-61"},
}
AT = {
    "degree": {"f": "T(200,x)"},
    "brackets": {"f": "(" * 100 + "x" + ")" * 100},
    "calls": {"f": "T(1," * 100 + "x" + ")" * 100},
    "number": {"f": "9" * 10_000 + "x"},
    "variables": {"f": "x", "vars": "x,a,b,c,d,e,f,g,h,i", "domain": "C"},
    "digits": {"digits": 3000},
    "depth": {"f": "exp(" * 40 + "x" + ")" * 40, "degree": 1},
    "order": {"subject": "diff(p,x,32)>=0"},
    "order of a formula": {"f": "sin(x)", "degree": 9, "subject": "diff(f-p,x,6)(0)=0"},
    "knots": {"degree": 3, "knots": range(200), "subject": "convex"},
}


@pytest.mark.parametrize("name", PAST)
def test_input_past_a_limit_is_refused_in_a_short_message(name):
    with pytest.raises(InputError, match="limit") as error:
        read_keys({"f": "x", "domain": "ball"} | PAST[name])
    assert len(str(error.value)) < 200


@pytest.mark.parametrize("name", AT)
def test_input_at_a_limit_is_read(name):
    assert read_keys({"f": "x", "domain": "ball"} | AT[name]).problem.variables[0] == "x"


def test_the_manual_states_the_limits():
    page = (Path(__file__).parents[2] / "docs" / "problems.md").read_text("utf-8")
    stated = {int(number.replace(",", "")) for number in re.findall(r"\d[\d,]*", page.partition("## Limits")[2])}
    derived = {"NUMBER_BITS", "POLYNOMIAL_BITS", "WORK", "EXACT_WORK", "WORK_PER_ROW"}
    assert {name for name, n in vars(limits).items() if name.isupper() and n not in stated} <= derived


@pytest.mark.parametrize("words", [["f=sin(x)", "domain=ball"], ["check", "k=2", "domain=B", "P=root(t^2-2,0)"]])
def test_an_input_error_loads_no_heavy_library(words, tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "certify", *words, "--json"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == 2 and json.loads(done.stdout)["error"] in done.stderr
    loaded = set(re.findall(r"\| +(\w+)$", done.stderr, re.MULTILINE))
    assert "flint" in loaded and loaded.isdisjoint({"numpy", "sympy", "cvxpy", "scipy"})
