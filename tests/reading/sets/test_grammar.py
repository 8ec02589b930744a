"""Domains: names, boxes, finite sets, relations and unions."""

import pytest

from certify.errors import InputError
from certify.problem.domains import domain_name
from certify.problem.writing import expression_text
from certify.reading import read_keys

SQUARE = [{"x", "-x + 1", "y", "-y + 1"}]
BOX = [{"x", "-x + 4", "y + 1", "-y + 2"}]
TRIANGLE = [{"x", "y", "-x - y + 1"}]
DISC = "-x^2 - y^2 + 1"
STRIPS = [{"x", "-x + 1", "y", "-y + 1"}, {"x - 2", "-x + 3", "y", "-y + 1"}]

# The pieces of each, by the polynomials that are >= 0 there.
DOMAINS = {
    "[0,4]x[-1,2]": BOX,
    r"[0,4] \times [-1,2]": BOX,
    "[0;4]×[−1;2]": BOX,
    "[[0,4],[-1,2]]": BOX,
    "y in [-1,2], x ∈ [0,4]": BOX,
    "(y,x) in [-1,2]x[0,4]": BOX,
    "[0,1]^2": SQUARE,
    "0<=x,y<=1": SQUARE,
    "0 <= x, y <= 1": SQUARE,
    "x,y in [0,1]": SQUARE,
    "1>=x>=0 and 0≤y≤1": SQUARE,
    "x,y>=0, x+y<=1": TRIANGLE,
    "0<=x,y, x+y<=1": TRIANGLE,
    "x>=0, y>=0, and x+y<=1.": TRIANGLE,
    "(x>=0)&(y>=0)&(2x+2y<=2)": TRIANGLE,
    r"x \ge 0,\ y\geq0,\quad x+y\leqslant 1": TRIANGLE,
    "0<=x, y<=1, x<=y": [{"x", "-y + 1", "-x + y"}],
    "0 <= x y <= 1": [{"x*y", "-x*y + 1"}],
    "T(2,x)x(1+y)<=0": [{"-x^3*y - x^3 + 1/2*x*y + 1/2*x"}],
    "1/4<=x^2+y^2<=1": [{DISC, "x^2 + y^2 - 1/4"}],
    "ball, x>=0": [{DISC, "x"}],
    "x^2+y^2<=1, x>=0 or [0,1]²": [{DISC, "x"}, *SQUARE],
    "0<=y<=1, (0<=x<=1 or 2<=x<=3)": STRIPS,
    "([0,1] U [2,3])x[0,1]": STRIPS,
    "0<=y<=1, x in [0,1] ∪ [2,3]": STRIPS,
    "x in [0,1] or [2,3] or [0,1] or [2,3], 0<=y<=1": STRIPS,
    "[0,1]^2 union [2,3]x[0,1]": STRIPS,
    "[0,1]^2 or [0,1]x[0,1] or 1<=0": SQUARE,
    "{(0,0), (1,2)}": [{"x", "-x", "y", "-y"}, {"x - 1", "-x + 1", "y - 2", "-y + 2"}],
    "|x|+|y|<=1": [{"-x - y + 1", "-x + y + 1", "x - y + 1", "x + y + 1"}],
    "max(|x-1/2|, |y-1/2|) <= 1/2": SQUARE,
    "min(x,y,1-x-y)>=0": TRIANGLE,
    "|x|^2+|y|^2<=1": [{DISC}],
    "|y|<=|x|<=1": [{"x - y", "x + y", "-x + 1", "x + 1"}, {"-x - y", "-x + y", "-x + 1", "x + 1"}],
    "[0,1]^2, |x|>=1/2": [SQUARE[0] | {"x - 1/2"}],
    "[0,1]^2 || [2,3]x[0,1]": STRIPS,
    "0<=x,y<=pi": [{"x", "y", "pi() - x", "pi() - y"}],
    "y=0, x in [0,pi] U {sqrt(2)}": [{"y", "-y", "x", "pi() - x"}, {"y", "-y", "sqrt(2) - x", "-(sqrt(2) - x)"}],
    "polygon((0,0), (0,1), (1/2,1/2), (1,0), (0,0))": TRIANGLE,
    "polygon((0,0), (sqrt(2),0), (0,sqrt(2)))": [{"x", "y", "sqrt(2) - x - y"}],
    "{0}x[0,1]": [{"x", "-x", "y", "-y + 1"}],
    "x in {0,1}, y=0": [{"x", "-x", "y", "-y"}, {"x - 1", "-x + 1", "y", "-y"}],
}

FAULTS = {
    "simplx": "did you mean simplex?",
    "simplx, x>=0": "did you mean simplex?",
    "disc, tetrahedron": "needs 3 variables",
    "[0,1]": "the box has dimension 1, but the problem has 2 variables",
    "[0,1]x[1,0]": "write '[0,1]'",
    "[0,1)x[0,1]": "open interval",
    "[0,inf]^2": "must be finite",
    "[a,b]": "a number is needed",
    "[0,5;1,5]": "decimal comma",
    "x^2+y^2<=0,25": "decimal comma",
    "x^2+0,5y^2<=1": "decimal comma",
    "0<x<=1": "write '0<=x<=1'",
    "x^2+y^2 != 1": "closed domain",
    "x^2+y^2-1": "a condition is needed",
    "[pi,3]^2": "write '[3,pi]'",
    "[1,e]^2": "exp(1)",
    "0<=y<=sqrt(x)": "given by polynomials",
    "polygon((0,0), (1,1), (1,0), (0,1))": "crosses",
    "polygon((0,0), (2,0), (2,2), (1,0), (0,2))": "touches",
    "polygon((0,0), (2,0), (1,0), (1,1))": "turns back",
    "polygon((0,0), (1,sqrt(2)), (sqrt(2),2))": "one line",
    "polygon((0,0), (1,1))": "three or more",
    "1<=0": "empty",
    "x>=x": "unbounded",
    r"\{(x,y) : x^2+y^2 \le 1\}": "conditions alone",
    "{(0,0), 1}": "different dimensions",
    "x in [0,1]^2": "the set has dimension 2",
    "x>=0 y>=0 x+y<=1": "comma is missing",
    "-1<=x<=1 -1<=y<=1": "comma is missing",
    "0 <= x\ny <= 1": "comma is missing",
    "0<=x>=y": "run one way",
    "0<=x,y<=1, x+y<=3/2": "ambiguous",
}


def read(domain, **keys):
    return read_keys({"f": "x*y", "domain": domain} | keys).problem


@pytest.mark.parametrize("text", DOMAINS)
def test_a_domain_is_read(text):
    assert [set(map(expression_text, piece.constraints)) for piece in read(text).domain] == DOMAINS[text]


@pytest.mark.parametrize("text", FAULTS)
def test_a_fault_is_named(text):
    with pytest.raises(InputError) as error:
        read(text)
    assert FAULTS[text] in str(error.value)


@pytest.mark.parametrize(
    ("name", "spellings"),
    {
        "simplex": ["S", "Triangle", "the standard simplex", "ｓｉｍｐｌｅｘ", "x,y>=0, x+y<=1"],
        "cross-polytope": ["C", "Cross Polytope", "cross_polytope", "-1<=x+y<=1, -1<=x-y<=1"],
        "ball": ["b", "BALL", "unit disk", "disc", "3 >= 3x^2+3y^2"],
        "hypercube": ["H", "cube", "square", "[-1,1]^2"],
        "sphere": ["circle", "x^2+y^2=1", "x^2+y^2<=1, x^2+y^2>=1"],
    }.items(),
)
def test_a_named_domain_is_known_by_any_spelling(name, spellings):
    assert [domain_name(read(text)) for text in (name, *spellings)] == [name] * (1 + len(spellings))


def test_the_comma_with_no_space_binds_first():
    assert read("0<=z, x,y<=1") == read("z>=0, x<=1, y<=1")
    assert read("0<=x,y, z<=1") == read("x>=0, y>=0, z<=1")
    assert read("0<=x,y,z<=1") == read("[0,1]^3", vars="x,y,z")


def test_a_small_letter_in_a_list_is_a_variable():
    assert read("s,t>=0, s+t<=2", f="s*t") == read("s>=0, t>=0, s+t<=2", f="s*t")
