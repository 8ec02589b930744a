"""The norms 1, 2, 4, ...: classical polynomials, the laws of the norms, sampled optima, and what must be refused."""

import itertools
import math
import shlex
from fractions import Fraction

import numpy as np
import pytest
import sympy
from harness.sampled import powers, sampled_error
from hypothesis import given, settings
from hypothesis import strategies as st
from referee.checkers import by_script

import certify

few = settings(max_examples=6, derandomize=True, deadline=None, database=None)
X = sympy.Symbol("x")


def solved(words, **more):
    result = certify.solve(**dict(word.split("=", 1) for word in shlex.split(words)), **more)
    assert result.shortfall is None and by_script(result.certificate).valid
    return result


def monic(polynomial):
    return sympy.Poly(polynomial, X).monic().as_expr()


@few
@given(st.integers(1, 12))
def test_least_squares_give_legendres_polynomial(n):
    result = solved(f"f=x^{n} norm=2 domain=[-1,1]")
    assert sympy.expand(result.polynomial - (legendre := monic(sympy.legendre(n, X)))) == 0
    assert result.exact**2 == sympy.integrate(legendre**2, (X, -1, 1))


@few
@given(st.integers(1, 9))
def test_the_mean_gives_the_polynomial_of_the_second_kind(n):
    result = solved(f"f=x^{n} norm=1 domain=[-1,1]")
    assert result.lower <= Fraction(1, 2 ** (n - 1)) <= result.upper
    difference = sympy.Poly(result.polynomial - monic(sympy.chebyshevu(n, X)), X)
    assert max(map(abs, difference.coeffs())) < 1e-25
    zeros = [-math.cos(k * math.pi / (n + 1)) for k in range(1, n + 1)]
    assert list(map(float, result.sign_changes)) == pytest.approx(zeros, abs=1e-14) and not result.signature


@few
@given(st.sampled_from(["exp(x)", "abs(x-1/3)", "x^5-x^4", "1/(3+x)"]), st.integers(0, 3), st.integers(1, 3))
def test_the_normalised_error_grows_with_the_norm_up_to_the_uniform_one(f, degree, b):
    def normalised(q):
        error = solved(f"f={f} degree={degree} domain=[-1,{b}] norm={q} digits=12", exact=False).value
        return error / (b + 1) ** (1 / float(q))

    assert all(a < b for a, b in itertools.pairwise(map(normalised, (1, 2, 4, 6, "inf"))))


SAMPLED = {
    "f=exp(x) degree=3": (np.exp, powers(3), np.ones_like),
    "f=abs(x) degree=2 weight=2+x": (abs, powers(2), lambda x: 2 + x),
    "f=x^3 basis=1,sin(x),1+sin(x)": (lambda x: x**3, [np.ones_like, np.sin], np.ones_like),
    "f=x^4 degree=1 knots=1/4,5": (lambda x: x**4, [*powers(1), lambda x: np.maximum(x - 0.25, 0)], np.ones_like),
    "f=exp(x) degree=2 subject=p(0)=1": (np.expm1, powers(2)[1:], np.ones_like),
    "f=sin(x) basis=x,x^3 weight=relative digits=8": (
        lambda x: np.sinc(x / np.pi),
        powers(2)[::2],
        lambda x: 1 / np.sinc(x / np.pi),
    ),
}


@pytest.mark.parametrize("q", [1, 4])
@pytest.mark.parametrize("words", SAMPLED)
def test_one_variable_agrees_with_a_sample(words, q):
    f, basis, weight = SAMPLED[words]
    expected = sampled_error(f, basis, -1, 1, weight, norm=q)
    assert float(solved(f"{words} domain=[-1,1] norm={q}").value) == pytest.approx(expected, 1e-4)


# By Gauss's quadrature and SciPy's minimisers, to the digits shown. The mean on the square is that of U2(x) U2(y)/16.
@pytest.mark.parametrize(
    ("words", "value", "accuracy"),
    [
        ("k=2,1 norm=4 domain=simplex", 0.01174486531, 1e-9),
        ("k=2,2 norm=4 domain=ball", 0.07597891871, 1e-9),
        ("k=2,2 norm=1 domain=hypercube digits=2", 0.25, 1e-2),
        ("f=x vars=x,y norm=1 degree=0 digits=3 domain=triangle", (2 - 2**0.5) / 6, 1e-3),
    ],
)
def test_a_known_error_in_two_variables(words, value, accuracy):
    assert float(solved(words).value) == pytest.approx(value, accuracy)


@pytest.mark.parametrize(
    ("domain", "f", "square"),
    [
        ("ball d=3", "x1", 4 * sympy.pi / 15),
        ("ball d=4", "x1*x2", sympy.pi**2 / 96),
        ("simplex d=3", "x1*x2", sympy.Rational(1, 1260)),
        ("cross-polytope d=3", "x1", sympy.Rational(2, 15)),
        ("[0,1]x[1,2]x[0,3]", "x*y*z", 7),
        ("'[0,2]x[0,2] or [1,3]x[1,3]'", "x+0*y", sympy.Rational(61, 3)),
        ("polygon((0,0),(2,0),(2,2),(1,1),(0,2))", "x+0*y", sympy.Rational(25, 6)),
        ("polygon((0,0),(2,0),(1,sqrt(3)))", "y+0*x", sympy.sqrt(3) / 2),
        ("x^2<=1", "abs(x)", sympy.Rational(2, 3)),
    ],
)
def test_the_moments_of_each_shape(domain, f, square):
    words = f"f={f} degree=-1 norm=2 domain={domain}".replace("domain='", "'domain=")
    result = solved(words)
    assert abs(sympy.N(sympy.Rational(*result.upper.as_integer_ratio()) ** 2 - square, 40)) < 1e-29
    assert (result.status == "exact") == sympy.sympify(square).is_Rational


def test_an_identity_on_a_circle_leaves_its_multiples():
    subject = solved("f=x^2*y^2 degree=3 'subject=p=0 on x^2+y^2=1' norm=2 domain=[0,1]^2")
    multiples = solved("f=x^2*y^2 basis=x^2+y^2-1,x*(x^2+y^2-1),y*(x^2+y^2-1) norm=2 domain=[0,1]^2")
    assert subject.exact == multiples.exact


@pytest.mark.parametrize("q", [1, 2, 4])
def test_a_member_of_the_space_has_no_error(q):
    assert solved(f"f=2*exp(x) basis=1,exp(x) norm={q} domain=[0,1]").exact == 0


def test_the_output_names_the_norm_and_has_no_signature():
    result = solved("f=x^3 norm=1 domain=[-1,1]")
    text, latex = " ".join(str(result).split()), result.latex()
    assert "L1 norm (Lebesgue measure" in text and "changes sign near -0.707107, 0, 0.707107" in text
    assert r"\int" in latex and "changes sign" in latex and "signature" not in text + latex
    assert (len(result.as_json()["sign_changes"]), result.as_json()["signature"]) == (3, [])


def test_an_approximant_is_judged_in_the_norm():
    keys = {"f": "x^4", "norm": 2, "domain": "[-1,1]"}
    assert certify.check(approximant="6/7*x^2 - 3/35", **keys).verdict == "optimal"
    assert certify.check(approximant="x^2 - 1/8", **keys).verdict == "not optimal"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("f=x^2 norm=1 domain=[0,1] subject=above", "an inequality on p"),
        ("f=x^2 norm=3 domain=[0,1]", "an even number"),
        ("f=x^2 norm=3/2 domain=[0,1]", "an even number"),
        ("f=x*y norm=2 domain=x^2+2y^2<=1", "needs polygons, a box"),
        ("f=x*y norm=1 domain=disc", "a box or a polygon in two"),
        ("f=exp(x*y) degree=1 norm=2 domain=disc", "to be polynomials"),
        ("f=x*y norm=2 domain=x>=0,y>=0", "unbounded"),
        ("f=x^2 norm=2 domain=x^2=1", "measure 0"),
        ("f=1/x degree=1 norm=2 domain=[-1,1]", "a pole"),
        ("'f=1 on [0,1]; 0 on [-1,1/2]' degree=1 norm=1", "must not overlap"),
        ("f=x^2 norm=2 domain=[0,1] subject=p(0)=1,p(0)=2", "no p of the space"),
        ("f=x^2 norm=2 domain=[0,1] solver=scs", "no relaxation"),
    ],
)
def test_what_is_not_covered_is_refused_by_name(words, message):
    with pytest.raises(certify.InputError, match=message):
        solved(words)
