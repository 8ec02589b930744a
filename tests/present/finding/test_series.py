"""p in the Chebyshev basis, against NumPy's, on the screen, in JSON and from Python."""

import os
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from harness.command_line import run

import certify

EXP = ("f=exp(x)", "domain=[0,1]", "degree=3")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("box", "ends"), [("domain", [0, 1]), ("[-1,1]", [-1, 1]), ("[1/3,pi]", [1 / 3, np.pi])])
def test_the_coefficients_are_numpys_and_nothing_else_changes(box, ends):
    plain, series = run(*EXP, "--json").json, run(*EXP, "--json", "--chebyshev", box).json
    powers, found = ([float(Fraction(c)) for c in each.pop("coefficients")] for each in (plain, series))
    assert np.allclose(found, np.polynomial.Polynomial(powers).convert(ends, np.polynomial.Chebyshev).coef, 1e-12, 0)
    assert plain.pop("basis") != series.pop("basis") and plain == series


@pytest.mark.parametrize(
    ("keys", "box"),
    [
        ({"f": "abs(x)", "domain": "[-1,1]", "degree": 2}, (-1, 1)),
        ({"f": "x^2*y", "domain": "[0,2]x[-1,3]"}, "domain"),
        ({"f": "x^2*y", "domain": "disc"}, [(-1, 1), (0, 5)]),
        ({"f": "x^5", "domain": "[0,1]", "basis": "x, x^3"}, "domain"),
    ],
    ids=str,
)
def test_the_series_is_the_same_polynomial(keys, box):
    result = certify.solve(**keys)
    for series in (found := result.chebyshev(box), pickle.loads(pickle.dumps(found))):
        p = sympy.Add(*map(sympy.Mul, series.coefficients, series.basis)).doit()
        assert all(abs(c) < 1e-25 for c in sympy.Poly((p - result.approximant).evalf(50), *result.symbols).coeffs())
        assert series.approximant == result.approximant and "T(1, " in str(series.as_json()["basis"])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("f=exp(x) domain=[0,1] degree=1 knots=1/2 --chebyshev domain", "polynomial"),
        ("f=exp(x) domain=[0,1] basis=1,cos(x) --chebyshev domain", "polynomial"),
        ("f=exp(x) domain=[0,1] degree=1 --chebyshev [1,1]", "Chebyshev basis"),
        ("f=exp(x) domain=[0,1] degree=1 --chebyshev [0,1]x[0,1]", "Chebyshev basis"),
        ("f=sin(x) domain=[0,1] degree=3 parity=odd --chebyshev domain --round float", "space"),
    ],
)
def test_what_cannot_be_done_is_refused_before_the_work(words, cause):
    done = run(*words.split())
    assert (done.status, done.err.count("\n"), os.listdir()) == (2, 1, []) and cause in done.err
