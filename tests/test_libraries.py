"""The problems of maths libraries, from words to both checkers: their functions, limits at an end, and zeros of f."""

import json
from fractions import Fraction

import pytest
from harness.command_line import run
from harness.truth import MP, function, real
from referee.checkers import by_script, run_script

import certify

KNOWN = {
    "f=asin(x) degree=11 parity=odd weight=relative subject=p'(0)=1 domain=[0,0.5]": "4.846703762145286270478266e-9",
    "f=acos(x) degree=5 domain=[0,1]": "0.03932455845144645660837641",
    "f=erfc(x)*exp(x^2) degree=15 weight=relative domain=[0x1.0p-26,2]": "1.101772139074943175640822e-11",
    "f=-x*log(x) degree=8 domain=[0,1]": "0.003526450676264990317613681",
    "f=log(x) degree=16 weight=relative domain=[1,2]": "7.869718304136022725592550e-14",
    "f=gamma(x+1) degree=6 domain=[0,1]": "0.000006246314294154976662456701",
    "f=besselj(0,x) degree=7 domain=[0,8]": "0.001832607169818546879681768",
}
# As typed, as mpmath takes it, and an interval on which it is monotone. So a constant has half its rise for an error.
MONOTONE = [
    ("arcsin(x)", "asin(x)", -1, 1),
    (r"\arccos(x)", "acos(x)", -1, 1),
    ("arsinh(x)", "asinh(x)", -1, 3),
    ("arccosh(x)", "acosh(x)", 1, 2),
    ("arctanh(x)", "atanh(x)", 0, "9/10"),
    ("cbrt(x - 1/3)", "cbrt(x - 1/3)", -1, 1),
    ("erfc(x)", "erfc(x)", 12, 13),
    ("sigmoid(x)", "sigmoid(x)", -3, 1),
    (r"\Gamma(x)", "gamma(x)", "-2/5", "-1/10"),
    ("tgamma(x)", "gamma(x)", 2, 3),
    ("lgamma(x)", "lgamma(x)", 2, 9),
    ("besseli(1, x)", "besseli(1, x)", -1, 2),
    ("x^x", "exp(xlogx(x))", 0, "1/3"),
    ("x^2*log2(x)", "x*xlogx(x)/log(2)", 0, "1/2"),
    ("sqrt(x)*log(x)", "2*xlogx(sqrt(x))", 0, "1/8"),
    ("(1-x)*log1p(-x)", "xlogx(1 - x)", "3/4", 1),
    ("0x1.8p-3*x + 0X.1P4", "3/16*x + 1", 0, 1),
]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("words", KNOWN)
def test_a_known_error_is_proved_in_both_checkers(words):
    assert run(*words.split(), "digits=24", "--out", "proof.json").status == 0
    result, known = certify.verify("proof.json"), Fraction(KNOWN[words])
    assert max(abs(result.lower / known - 1), abs(result.upper / known - 1)) < 1e-23


@pytest.mark.parametrize(("typed", "meant", "a", "b"), MONOTONE, ids=[each[0] for each in MONOTONE])
def test_each_function_means_what_mpmath_does_and_its_checker_is_whole(typed, meant, a, b):
    result, f = certify.solve(f=typed, domain=f"[{a},{b}]", degree=0, digits=10), function(meant)
    assert real(result.lower) - 1e-50 <= abs(f(real(a)) - f(real(b))) / 2 <= real(result.upper) + 1e-50
    assert result.status != "short" and "theorem" in result.latex()
    script = certify.write_checker("verify.py", certificates=(path := result.save()))
    assert run_script(path, script=script).returncode == 0


@pytest.mark.parametrize("f", ["cbrt(1 + x*y/2)", "besselj(0, x + y)", "asin(x*y/2)"])
def test_they_serve_in_two_variables(f):
    result = certify.solve(f=f, domain="[0,1]^2", degree=0, digits=6)
    error = abs(function(f, "xy")(MP.zero, MP.zero) - function(f, "xy")(MP.one, MP.one)) / 2
    assert real(result.lower) <= error <= real(result.upper) < error * 1.00001 and by_script(result.certificate).valid


@pytest.mark.parametrize(
    ("f", "domain", "zeros", "as_basis"),
    [
        ("log(x)", "[1/2,2]", "p(1) = 0", "x-1, (x-1)^2, (x-1)^3, (x-1)^4"),
        ("1-cos(x)", "[-1,2]", "p(0) = 0; p'(0) = 0", "x^2, x^3, x^4"),
        ("sin(pi*x)", "[0,1]", "p(0) = 0; p(1) = 0", "x*(1-x), x^2*(1-x), x^3*(1-x)"),
    ],
)
def test_a_relative_error_through_a_zero_is_over_the_p_that_vanish(f, domain, zeros, as_basis):
    keys = {"f": f, "domain": domain, "weight": "relative", "digits": 12}
    result, other = certify.solve(**keys, degree=4), certify.solve(**keys, basis=as_basis)
    assert result.status == "enclosed" and max(result.lower, other.lower) <= min(result.upper, other.upper)
    assert f"subject to {zeros}" in " ".join(str(result).split()) and "p(" in result.latex()
    assert by_script(result.certificate).valid and "subject" not in json.loads(other.certificate)["problem"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("f=asin(x) domain=[0,1.1]", "asin needs an argument in [-1, 1]"),
        ("f=acosh(x) domain=[0,2]", "acosh needs an argument"),
        ("f=atanh(x) domain=[0,1]", "undefined at x = 1"),
        ("f=gamma(x) domain=[-1.5,-0.5]", "x = -1: a pole"),
        ("f=lgamma(x) domain=[0,1]", "undefined at x = 0"),
        ("f=x*log(x) domain=[-1,1]", "the logarithm of a negative number"),
        ("f=x+log(x) domain=[0,1]", "undefined at x = 0"),
        ("f=besselj(1/2,x) domain=[0,1]", "whole"),
        ("f=besselj(101,x) domain=[0,1]", "100"),
        ("f=besselj(0,2000)*x domain=[0,1]", "1024"),
        ("f=sin(x) weight=relative domain=[-1,1] subject=p(0)=1", "p must vanish where f does"),
        ("f=0x1.99999999999ap-4f*x domain=[0,1]", "C would round it"),
        ("f=exp(x) subject=p>=0x1p-1f domain=[0,1]", "suffix or the function"),
        ("f=sqrt(x) weight=relative domain=[0,1]", "analytic"),
    ],
)
def test_what_has_no_value_is_refused_with_its_cause(words, cause):
    done = run(*words.split(), "degree=3")
    assert (done.status, done.err.count("\n")) == (2, 1) and cause in done.err


@pytest.mark.parametrize(
    ("f", "names"), [("gamma^2", "gamma"), ("γ(1+γ)", "gamma"), ("gamma(1-gamma)", "gamma"), ("sigmoid^2", "sigmoid")]
)
def test_a_new_functions_name_is_still_a_variable(f, names):
    result = certify.solve(f=f, domain="[0,1]")
    assert (result.variables, result.upper) == ((names,), Fraction(1, 8))


def test_a_row_of_a_table_takes_the_limit():
    assert certify.solve(data=[[0, 1], [1, 3], [2, 2]], basis="1, x*log(x)", digits=6).upper <= Fraction("1.000001")


def test_both_checkers_integrate_past_a_cusp():
    result = certify.solve(f="cbrt(x)", domain="[-1,1]", degree=1, norm=1, digits=3)
    assert result.lower < Fraction("0.38988157") < result.upper and by_script(result.certificate).valid


@pytest.mark.parametrize("name", ["gamma", "besselj", "polygamma", "cbrt", "erfc"])
def test_coq_refuses_by_name_what_it_lacks(name):
    f = f"{name}({'1, ' * (name in ('besselj', 'polygamma'))}x)"
    with pytest.raises(certify.InputError, match=f"the function {name} cannot be exported"):
        certify.solve(f=f, domain="[1,2]", degree=0, digits=4).coq()
