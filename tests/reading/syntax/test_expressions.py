"""Polynomials as people type and paste them. The right side of each pair is read by SymPy."""

import pytest
import sympy

from certify.errors import InputError
from certify.problem.writing import expression_text
from certify.reading import read_keys

SPELLINGS = {
    "x**2 - 2x": "x**2 - 2*x",
    "x(1+x)": "x**2 + x",
    "t(1-s)": "t - s*t",
    "(x+1)(x-1)/2": "(x**2 - 1)/2",
    "-x^2": "-(x**2)",
    "2^3^2x": "512*x",
    "2^-1x": "x/2",
    "x^2/3": "x**2/3",
    "1/2x": "x/2",
    "x/2/3": "x/6",
    "0.1x^2": "x**2/10",
    "2E-3 x": "x/500",
    "1.5×10⁻³x": "3*x/2000",
    "2e - 3": "2*e - 3",
    "sqrt(9/4) x": "3*x/2",
    "x₁² · x₂ − 3x₁": "x1**2*x2 - 3*x1",
    "½x²y": "x**2*y/2",
    "𝑥²𝑦": "x**2*y",
    "αβ²": "alpha*beta**2",
    r"x_1^{2} x_2 + \frac{1}{2} x_2": "x1**2*x2 + x2/2",
    r"x^2_1 x^{3}_{2}": "x1**2*x2**3",
    r"$\frac12 \alpha \cdot \left(1-\beta\right)$": "alpha*(1 - beta)/2",
    r"2\frac{x}{3}": "2*x/3",
    r"f(x,y) & = x^2 \\ & + y.": "x**2 + y",
    "x^2*y;": "x**2*y",
    "x[1]^2*x[2]": "x1**2*x2",
    "x1x2^2": "x1*x2**2",
    "x_ix_j": "x_i*x_j",
    "xy^2": "x*y**2",
    "ab^2 + a + b": "a*b**2 + a + b",
    "radius^2*height": "radius**2*height",
    "S*E + I*N": "S*E + I*N",
    "T(1+x) - T": "T*x",
    "T(3, 2x-1)": "4*(2*x - 1)**3 - 3*(2*x - 1)",
    "U(2,x) + U(-1,x) + U(-2,x) + U(0,y)y": "4*x**2 - 2 + y",
    "xT_3(x) + U₁(y)": "4*x**4 - 3*x**2 + 2*y",
    "'x^2'": "x**2",
}

FAULTS = {
    "sin(x)": "f is not one polynomial",
    "cos3x": "cos3x is not read",
    r"\sin x": "write calls as in",
    "sin^2(x)": "sin(2x)^2",
    "asec(x)": "asec is not read",
    "log(x, 2)": "log takes one argument",
    "e^x": "write exp(x)",
    "x/(1-1)": "divides by zero",
    "x/(sqrt(2)^2 - 2)": "divides by zero",
    "x + log(1 - sqrt(2))": "logarithm of a negative number",
    "x tan(pi/2)": "division by 0",
    "x + (-8)^(1/3)": "root of a negative number",
    "x root(t^2 - 2, 0)": "equally near",
    "|x": "never closed",
    "|2|x|-1|": "two ways",
    "1/2sqrt(x)": "ambiguous",
    "1/xy": "ambiguous",
    "x/2pi": "ambiguous",
    "sqrt2 x": "write a root as sqrt(2)",
    "x + (y+1": "never closed (character 5, at '(y+1')",
    "(x+1]": "')' is expected",
    "x)": "no opening one",
    "x+": "missing (at the end",
    "0,5x": "decimal comma",
    "1 000 x": "operator is missing",
    "x^2 = 0": "with no '='",
    "х^2": "cyrillic",
    "\x0crac{1}{2}": "double its backslash",
    "__import__('os')": "character 1",
    "T(x,3)": "whole number must come first",
    "U_{-1}(x)": "U(n,q)",
    # Each of these has a reading as a product, which is not the one that was meant.
    "ab": "write a*b",
    "1/2(3)x": "ambiguous",
    r"2\frac{1}{2}x": "ambiguous",
    "x(1)^2*x(2)": "write x1",
    "x²^3": "ambiguous",
    "p(x)": "p(...) is not known",
    "L_3(1-x)": "L3(...) is not known",
    "Gegenbauer[x]": "not known",
    "T_3^2(x)": "T(n,q)^2",
    "frac{1}{2}x": "lost its backslash",
}


def symbolic(text, variables):
    return sympy.sympify(text, {name: sympy.Symbol(name) for name in variables})


@pytest.mark.parametrize("text", SPELLINGS)
def test_a_spelling_is_read(text):
    problem = read_keys({"f": text, "domain": "ball"}).problem
    expected = symbolic(SPELLINGS[text], problem.variables)
    assert set(map(str, expected.free_symbols)) == set(problem.variables)
    assert sympy.expand(symbolic(str(problem.f), problem.variables) - expected) == 0


@pytest.mark.parametrize("text", FAULTS)
def test_a_fault_is_named(text):
    with pytest.raises(InputError) as error:
        read_keys({"f": text, "domain": "ball"})
    assert FAULTS[text] in str(error.value)


@pytest.mark.parametrize(
    ("text", "written"),
    {
        "2|x| + ||x|-1|": "2*abs(x) + abs(abs(x) - 1)",
        "|x||y|": "abs(x)*abs(y)",
        "xexp(-x^2/2)": "x*exp(-1/2*x^2)",
        r"\frac{\sin(\pi x)}{x}": "sin(x*pi())/x",
        "2^x + x^pi": "pow(2, x) + pow(x, pi())",
        "x^(-2/3) - x^1/2": "1/x^(2/3) - 1/2*x",
        "ln(x) tan(x) / 2": "1/2*log(x)*tan(x)",
        "max(x, 1, x^2)": "max(x, max(1, x^2))",
        "T(2, cos(x))": "2*cos(x)^2 - 1",
        "0 log(x)": "0*log(x)",
        "sqrt(4) abs(-1) x": "2*x",
        "root(t^2 - t - 1, 2) x": "x*(1/2*sqrt(5) + 1/2)",
        "root(t^3 - 2, 1) x": "x*rootof(5/4, 63/50, -2, 0, 0)",
    }.items(),
)
def test_an_expression_is_kept_as_typed(text, written):
    f = read_keys({"f": text, "degree": 1, "domain": "ball"}).problem.f
    assert expression_text(f) == written
    assert read_keys({"f": written, "degree": 1, "domain": "ball"}).problem.f == f


def test_the_default_degree_sees_through_constants():
    assert read_keys({"f": "(sqrt(2)sqrt(3) - sqrt(6))x^5 + (pi x + 1)^3", "domain": "ball"}).problem.degree == 2


def test_listed_variables_come_before_functions():
    assert str(read_keys({"f": "pi sin(1+pi)", "vars": "pi,sin", "domain": "ball"}).problem.f) == "pi^2*sin + pi*sin"
    with pytest.warns(UserWarning, match=r"pi is read as p\*i"):
        assert str(read_keys({"f": "pi", "vars": "p,i", "domain": "ball"}).problem.f) == "p*i"


def test_listed_variables_settle_what_a_word_means():
    assert str(read_keys({"f": "ab^2", "vars": "a,b", "domain": "ball"}).problem.f) == "a*b^2"
    assert str(read_keys({"f": "ab^2 + cost", "vars": "ab,cost", "domain": "ball"}).problem.f) == "ab^2 + cost"
    with pytest.raises(InputError, match="abc is ambiguous"):
        read_keys({"f": "abc", "vars": "a,c,ab,bc", "domain": "ball"})
