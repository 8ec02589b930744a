"""Whole problems, given as the words of a command line."""

import shlex

import pytest

from certify.errors import InputError
from certify.reading import read_words

INTERVAL = "x + 1, -x + 1"
DISC = "-x1^2 - x2^2 + 1"

# The variables, f, the degree and the domain's constraints.
PROBLEMS = {
    "k=2,1 domain=ball": f"x1 x2; x1^2*x2; 2; {DISC}",
    "domain=ball K='(0, 3)'": f"x1 x2; x2^3; 2; {DISC}",
    "k='2 1' vars=y,x domain=ball": "y x; y^2*x; 2; -y^2 - x^2 + 1",
    "k=2,1 domain='b^2+a^2<=1'": "a b; a^2*b; 2; -a^2 - b^2 + 1",
    "f=x10*x2 domain=ball": "x2 x10; x2*x10; 1; -x2^2 - x10^2 + 1",
    "f=x2^2 d=2 domain=ball": f"x1 x2; x2^2; 1; {DISC}",
    "f=x^2 domain='x^2+y^2<=1'": "x y; x^2; 1; -x^2 - y^2 + 1",
    "f=x^2 degree=1 domain='1+x>=0, 1-x>=0'": f"x; x^2; 1; {INTERVAL}",
    "f=x^3 degree=2 domain=x^2=1": "x; x^3; 2; x^2 - 1, -x^2 + 1",
    "f=x^6 degree=5 domain=[0,1000]": "x; x^6; 5; x, -x + 1000",
    "f=0 vars=x degree=2 domain=[-1,1]": f"x; 0; 2; {INTERVAL}",
    "f=3 domain=[-1,1]": "x1; 3; -1; x1 + 1, -x1 + 1",
    "f=x^2 degree=1 domain='(1-x^2)^3>=0'": "x; x^2; 1; -x^6 + 3*x^4 - 3*x^2 + 1",
    "f='x(1+x)' domain='-1<=x<=1'": f"x; x^2 + x; 1; {INTERVAL}",
    "f=S*E domain=simplex": "E S; E*S; 1; E, S, -E - S + 1",
    "f='x₁² · x₂ − 3x₁' domain='x₁² + x₂² ≤ 1'": f"x1 x2; x1^2*x2 - 3*x1; 2; {DISC}",
    "f='x^4 - 0.4*x^3' degree=2 domain=[-1,1]": f"x; x^4 - 2/5*x^3; 2; {INTERVAL}",
    "f=x^4 domain='[-1,-1/2] or [1/2,1]'": "x; x^4; 3; x + 1, -x - 1/2; x - 1/2, -x + 1",
    "f=x^3 domain=disc": "x y; x^3; 2; -x^2 - y^2 + 1",
    "f=x2^2 domain=disc": f"x1 x2; x2^2; 1; {DISC}",
    "f=y^2 domain=circle": "x y; y^2; 1; x^2 + y^2 - 1, -x^2 - y^2 + 1",
    "f=x*z domain=tetrahedron": "x y z; x*z; 1; x, y, z, -x - y - z + 1",
    "f=y^2 domain=[0,1]x[0,2]": "x y; y^2; 1; x, -x + 1, y, -y + 2",
    "f=x^2 domain={(0,1)}": "x y; x^2; 1; x, y - 1, -x, -y + 1",
    "f=x^2 domain=polygon((0,0),(1,0),(0,1))": "x y; x^2; 1; y, -x - y + 1, x",
    "f=x^2 domain='disc, x>=0'": "x y; x^2; 1; -x^2 - y^2 + 1, x",
    "f=y^2 domain=cube": "y; y^2; 1; y + 1, -y + 1",
    "f=y*z domain=disc": "y z; y*z; 1; -y^2 - z^2 + 1",
    "least=3 domain=disc": f"x1 x2; x1^3; 2; {DISC}",
}

FAULTS = {
    "k=2,-1 domain=ball": "whole number from 0 to 200, not '-1'",
    "k=1.5,2 domain=ball": "not '1.5'",
    "k=2,,1 domain=ball": "missing before ','",
    "k='2 -1' domain=ball": "comma is missing",
    "k=2-1-1 domain=ball": "plain numbers",
    "f=x^4 domain=ball interpolate='1 -1'": "comma is missing",
    "f=x^4 domain=ball interpolate='(0)(1)'": "comma is missing",
    "f=(x+I*y)^3 domain=x^2+y^2<=1": "I is a variable, and complex numbers are not read",
    "f=(x+I*y)^3 domain=disc": "complex numbers",
    "f=x^7 degree=1,3,5 domain=ball": "basis='x, x^3, x^5' or parity=odd",
    "f=x^2 domain=ball norm=3": "even number",
    "f=x^2 domain=ball norm=1.5": "even number",
    "f=x^2 domain=ball weight=relativ": "write weight=relative",
    "f=relative^2 domain=ball weight=relative": "rename the variable",
    "k=2,1": "the domain is missing",
    "domain=ball": "nothing to approximate",
    "k=2,1 domian=ball": "did you mean domain?",
    "k=2,1 domain=ball digits=0": "digits must be a whole number from 1",
    "k=2,1 k=1,1 domain=ball": "given twice",
    "k=2,1 f=x domain=ball": "conflict",
    "k=2,1 d=3 domain=ball": "conflicts with d=3",
    "k=2,1,1 domain='x^2+y^2<=1'": "k has 3 exponents, but the number of variables is 2",
    "k=2,1,1 domain=disc": "needs 2 variables",
    "f=t^2 domain=disc": "the domain has dimension 2, but the number of variables is 1 (t); list them all in vars=",
    "f=z^2 domain=disc": "list them all in vars=",
    "f=x^2 domain=[0,1]^4": "list them all in vars=",
    "f=x^2 vars=x domain=disc": "needs 2 variables",
    "f=x*y vars=x domain=ball": "y is not one of x",
    "f=x vars=x,x domain=ball": "listed twice",
    "least=3 domain=ball": "add d=3",
    "least=3 d=2 degree=1 domain=ball": "conflict",
    "k=2 domain=ball P=x1": "belongs to the command 'check'",
    "f=x^2 + 1 domain=ball": "in quotes",
    "f = x^2 domain=ball": "no space around =",
    "k=2, 1 domain=ball": "no spaces",
    "'f(x)=x^2' domain=ball": "leave out the arguments",
    "a.toml b.toml": "one problem file",
    "f=x^3 domain=ball interpolate=0,5": "decimal comma",
    "f=x^5 domain=ball interpolate='0,5; 1,5'": "decimal comma",
    "k=1,1,1 domain=ball interpolate='(0,5; 1)'": "decimal comma",
    "f=x*y domain=ball interpolate='(0,0,0)'": "a point has dimension 3",
    "f=x^2 domain=ball interpolate=-1,0,1": "cannot all hold",
    "f=x*y domain=ball interpolate='(0,0),(1,0),(0,1),(1,1)'": "cannot all hold",
    "least=2 d=2 domain=ball interpolate='(0,0),(1,1),(2,2)'": "cannot all hold",
}


def read(line):
    return read_words(shlex.split(line))


@pytest.mark.parametrize("line", PROBLEMS)
def test_a_problem_is_read(line):
    problem = read(line).problem
    pieces = (", ".join(map(str, piece.constraints)) for piece in problem.domain)
    assert "; ".join([" ".join(problem.variables), str(problem.f), str(problem.degree), *pieces]) == PROBLEMS[line]
    assert problem.least == ("least" in line)


@pytest.mark.parametrize("line", FAULTS)
def test_a_fault_is_named(line):
    with pytest.raises(InputError) as error:
        read(line)
    assert FAULTS[line] in str(error.value)


@pytest.mark.parametrize(
    ("f", "text", "nodes"),
    [
        ("x^4", "(0)", "0"),
        ("x^4", "0, 0.5", "0; 1/2"),
        ("x^4", "[0,1]", "0; 1"),
        ("x^4", "(0) & (1)", "0; 1"),
        ("x^4", "-1,0,1", "-1; 0; 1"),
        ("x*y", "0,1", "0 1"),
        ("x*y", "(0,0) and (1,0)", "0 0; 1 0"),
        ("x*y", "[[0,0],[1,0]]", "0 0; 1 0"),
        ("x*y", "(0,0),(1,0),(2,0),(0,1)", "0 0; 1 0; 2 0; 0 1"),  # More points than directions, and yet they hold.
    ],
)
def test_nodes_are_read(f, text, nodes):
    problem = read_words([f"f={f}", "domain=ball", f"interpolate={text}"]).problem
    assert "; ".join(" ".join(map(str, node)) for node in problem.nodes) == nodes


def test_a_repeated_node_is_merged_with_a_warning():
    with pytest.warns(UserWarning, match=r"subject=.p'\(0\)=f'\(0\)"):
        assert len(read("f=x^3 domain=ball interpolate=(0),(0)").problem.nodes) == 1


def test_an_irrational_node_is_a_condition():
    problem = read("f=x^3 domain=ball interpolate=sqrt(2),1").problem
    assert problem == read("f=x^3 domain=ball interpolate=1 subject=p(sqrt(2))=f(sqrt(2))").problem


@pytest.mark.parametrize(
    ("line", "digits"),
    {
        "k=2": 30,
        "k=2 digits=1e2": 100,
        "f=exp(x) degree=1 norm=1": 30,
        "f=|xy| degree=1": 30,
        "f=exp(xy) degree=1": 10,
        "f=xy weight=2^x": 10,
        "f=exp(xy) degree=1 digits=30": 30,
        "k=2,2 norm=1": 4,
    }.items(),
)
def test_the_default_digits_follow_the_problem(line, digits):
    assert read(f"{line} domain=ball").digits == digits


@pytest.mark.parametrize(("text", "norm"), {"inf": None, "∞": None, "Linf": None, "1": 1, "L_2": 2, "32": 32}.items())
def test_a_norm_is_read(text, norm):
    assert read(f"k=2 domain=ball norm={text}").problem.norm == norm


@pytest.mark.parametrize(
    "line", ["f='x^3 on [-1,1]'", "f=x^3 degree=x:2 weight=1 norm=inf domain=|x|<=1", "f=x^3 domain=[-sqrt(1),abs(-1)]"]
)
def test_new_syntax_for_a_classical_problem_is_classical(line):
    problem = read(line).problem
    assert problem.is_classical and (str(problem.f), problem.degree) == ("x^3", 2)
    assert set(map(str, problem.domain[0].constraints)) == {"x + 1", "-x + 1"}
