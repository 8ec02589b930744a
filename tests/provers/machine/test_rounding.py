"""Machine coefficients: the error is true of that very p, is small, and a failure keeps the theorem about E."""

import json
import os
import pickle
from fractions import Fraction
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import sympy
from harness.command_line import run
from harness.truth import MP, function, real
from referee.checkers import by_package, by_script

import certify

TYPES = {"half": np.float16, "float": np.float32, "double": np.float64}
# The keys, the format, the interval as numbers, and the error that Sollya 8's `fpminimax` reaches.
KERNELS = [
    ({"f": "exp(x)", "degree": 6, "domain": "[-0.35,0.35]"}, "float", ("-0.35", "0.35"), 3.8860378e-9),
    ({"f": "log(x)/(x-1)", "degree": 15, "domain": "[1,2]"}, "double", (1 + Fraction(1, 2**60), 2), 7.8697903e-14),
    (
        {"f": "sin(x)", "degree": 13, "parity": "odd", "domain": "[0,pi/4]"},
        "double",
        ("1e-18", "0.785398"),
        3.7791542e-18,
    ),
    ({"f": "sqrt(x)", "degree": 3, "domain": "[1,4]"}, "half", (1, 4), 0.0010986328),
]
EXP = {"f": "exp(x)", "domain": "[0,1]"}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def p_of(result, rounded):
    """Return p in mpmath, from the basis and the coefficients that a user is given."""
    terms = (sympy.Rational(c) * member for c, member in zip(rounded.coefficients, result.basis, strict=True))
    return sympy.Add(*terms)


def solved(numbers, **keys):
    result = certify.solve(**keys, digits=8, exact=False)
    rounded = result.rounded(numbers)
    assert all(float(TYPES[numbers](c)) == c for c in rounded.coefficients)
    assert by_package(rounded.certificate).valid and by_script(rounded.certificate).valid
    assert result.lower == rounded.lower <= rounded.error
    return result, rounded


@pytest.mark.parametrize(("keys", "numbers", "ends", "of_sollya"), KERNELS, ids=[each[0]["f"] for each in KERNELS])
def test_a_kernel_is_as_good_as_sollyas_and_its_error_is_sharp(keys, numbers, ends, of_sollya):
    result, rounded = solved(numbers, **keys, weight="relative")
    f, powers = function(keys["f"]), [int(sympy.degree(member, result.symbols[0])) for member in result.basis]
    a, b = map(real, ends)
    points = (a + (b - a) * (1 - MP.cospi(MP.mpf(k) / 1500)) / 2 for k in range(1501))
    sampled = max(abs(1 - sum(c * x**k for c, k in zip(rounded.coefficients, powers)) / f(x)) for x in points)
    assert sampled <= real(rounded.error) <= 1.001 * sampled
    assert rounded.error <= 1.0001 * of_sollya


def test_no_halves_nearby_do_better():
    result, rounded = solved("half", **EXP, degree=2)
    x = np.linspace(0, 1, 401)
    choices = [np.float16(c) + np.spacing(np.float16(c)) * np.arange(-6, 7.0) for c in result.float_coefficients]
    errors = abs(np.array(list(product(*choices))) @ np.vander(x, 3, increasing=True).T - np.exp(x)).max(axis=1)
    assert rounded.error <= 1.0001 * errors.min() < errors[len(errors) // 2]


@pytest.mark.parametrize(
    "keys",
    [
        {"f": "abs(x)", "domain": "[-1,1]", "degree": 10, "subject": "convex"},
        {"f": "sqrt(abs(x))", "domain": "[-1,1]", "degree": 6},
        {"f": "abs(cos(3x)-x)", "domain": "[-1,1]", "degree": 6},
        {**EXP, "degree": 2, "knots": "1/3, 2/3"},
        {**EXP, "degree": "1,3", "knots": "1/2", "smooth": -1},
        {**EXP, "basis": "1, x, cos(x)"},
        {**EXP, "degree": 3, "norm": 2, "subject": "above"},
        {**EXP, "degree": 2, "norm": 1},
        {"error": "p'-p", "subject": "p(0)=1", "domain": "[0,1]", "degree": 3},
        {"data": [[0, 0.1], [1, 1.0], [2, 4.2], [3, 8.7]], "degree": 1},
        {"f": "x^2*y/3 + x/7", "domain": "triangle"},
    ],
    ids=str,
)
def test_floats_lose_little_in_any_kind_of_problem(keys):
    result, rounded = solved("float", **keys)
    assert rounded.error <= result.upper * Fraction(1002, 1000)


@pytest.mark.parametrize(
    ("keys", "point", "value"),
    [
        ({**EXP, "degree": 4, "subject": "p(1)=87/32"}, 1, Fraction(87, 32)),
        ({**EXP, "degree": 4, "subject": "p(0)=1, above"}, 0, 1),
        ({"f": "log(x)", "domain": "[1,2]", "degree": 6, "weight": "relative"}, 1, 0),
    ],
    ids=str,
)
def test_an_equation_is_met_exactly(keys, point, value):
    result, rounded = solved("float", **keys)
    assert p_of(result, rounded).subs("x", point) == value
    assert rounded.error < 1.1 * result.upper


@pytest.mark.parametrize(
    ("keys", "numbers", "reached"),
    [
        ({"f": "cos(x)", "domain": "[0,0x1.921fb54442d18p+0]", "degree": 14, "parity": "even"}, "double", 8.7e-15),
        ({"f": "2^x", "domain": "[0,1]", "degree": 6, "subject": "above"}, "float", 5.3e-9),
    ],
    ids=["an end beside a zero of f", "an inequality that 1 meets with no room"],
)
def test_one_point_does_not_spoil_the_search(keys, numbers, reached):
    assert solved(numbers, **keys, weight="relative")[1].error < reached


def test_the_certificate_has_the_chebyshev_series_in_powers():
    result = certify.solve(f="log(x)", domain="[1000,1001]", degree=3, digits=8).chebyshev()
    rounded = result.rounded("double")
    proved = certify.verify(rounded.save())
    assert proved.upper == rounded.error < 1.2 * result.upper
    assert sympy.expand(p_of(result, rounded).doit() - proved.approximant) == 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("f=exp(x) domain=[0,20] degree=3 --round half", "overflow: the coefficient of 1 is about 8.39e7"),
        ("f=10^400*exp(x) domain=[0,1] degree=1 --code c", "above the greatest double"),
        ("f=exp(-x) domain=[30,31] degree=3 --round half", "underflow: the coefficient of x is about 2.87e-11"),
        ("f=exp(x) domain=[0,1] degree=3 subject=p(0)=1/3 --code c", "that meet the conditions exactly"),
        ("f=exp(x) domain=[0,1] degree=3 subject=p(1)=f(1) --round float", "that meet the conditions exactly"),
        ("f=sin(x) domain=[0,pi] degree=5 weight=relative --round float", "but for p = 0"),
    ],
)
def test_a_failure_names_its_cause_and_keeps_the_theorem(words, cause):
    done = run(*words.split(), "--json", "--out", "proof.json")
    assert (done.status, done.json["rounded"], done.json.get("code")) == (3, None, None)
    assert cause in done.json["error"] and cause in done.err and done.err.count("\n") == 1
    assert os.listdir() == ["proof.json"]
    assert certify.verify("proof.json").upper == Fraction(done.json["upper"])


@pytest.mark.parametrize(
    "keys", [{"degree": 1, "subject": "p(0)=1"}, {"degree": 1, "interpolate": "(0)"}, {"degree": "1,3", "knots": "1/2"}]
)
def test_the_lower_bound_is_claimed_only_of_the_coefficients_that_are_allowed(keys):
    assert "No coefficients that meet the conditions give less" in str(solved("half", **EXP, **keys)[1])


def test_a_coefficient_that_loses_bits_gets_a_warning():
    with pytest.warns(UserWarning, match="underflow: for x\\^8, x\\^9"):
        solved("half", **EXP, degree=9)


def test_the_json_gains_a_field_and_loses_nothing():
    words = ("f=exp(x)", "domain=[0,1]", "degree=3", "--json", "--out", "proof.json")
    plain, both = run(*words).json, run(*words, "--round", "half").json
    rounded = both.pop("rounded")
    assert both == plain and (rounded["format"], rounded["certificate"]) == ("half", "proof-half.json")
    proof = json.loads(Path("proof-half.json").read_text())
    assert proof["problem"] == json.loads(Path("proof.json").read_text())["problem"]
    assert list(map(Fraction, proof["coefficients"])) == list(map(float.fromhex, rounded["coefficients"]))
    assert Fraction(proof["claim"]["upper"]) == Fraction(rounded["error"])
    assert run("show", "proof.json", "--round", "half", "--json").json["rounded"] == rounded


def test_python_refuses_bad_names_and_pickles_what_it_gives():
    result = certify.solve(**EXP, degree=2, digits=8)
    for call in (lambda: result.rounded("quad"), lambda: result.rounded(32), lambda: result.code("fortran")):
        with pytest.raises(certify.InputError, match="must be"):
            call()
    rounded = result.chebyshev([0, 2]).rounded("float")
    copy = pickle.loads(pickle.dumps(rounded))
    assert (copy.coefficients, copy.error, copy.code()) == (rounded.coefficients, rounded.error, rounded.code())
