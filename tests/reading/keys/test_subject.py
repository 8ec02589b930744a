"""Conditions on p."""

import pytest

from certify.errors import InputError
from certify.problem.writing import expression_text
from certify.reading import read_keys, read_words

IN_PIECES = {"f": "0 on [-1,0]; x+1 on [0,1]", "degree": 2}
PLANE = {"f": "x^2*y"}


def conditions(text, **keys):
    return read_keys({"f": "x^4", "domain": "ball", "subject": text} | keys).problem.conditions


def described(condition):
    def term_text(term):
        point = f"({','.join(map(expression_text, term.at))})" if term.at else ""
        return f"{expression_text(term.factor)} {term.of}{''.join(map(str, term.orders))}{point}"

    parts = [*map(term_text, condition.terms), expression_text(condition.rest), condition.relation]
    sets = [" & ".join(map(expression_text, piece.constraints)) for piece in condition.on or ()]
    return ", ".join(parts + sets)


@pytest.mark.parametrize(
    ("text", "keys", "expected"),
    [
        ("0<=p<=1", {}, ["1 p0, 0, >=", "-1 p0, 1, >="]),
        ("p'(1)=f'(1)", {}, ["1 p1(1), -1 f1(1), 0, ="]),
        ("2p(0) + xp″ >= pi", {}, ["2 p0(0), x p2, -pi(), >="]),
        ("p(0)=1, p>=0 on [2,3]; p<=x", {}, ["1 p0(0), -1, =", "1 p0, 0, >=, x - 2 & -x + 3", "-1 p0, x, >="]),
        ("p/f <= 2", {}, ["-(1/(x^4)) p0, 2, >="]),
        ("p >= 1 - f^2", {}, ["1 p0, x^8 - 1, >="]),
        ("p >= 2(p - p + x)|x|", {}, ["1 p0, -2*x*abs(x), >="]),
        ("diff(p,x,2,y)(0,1)=0", PLANE, ["1 p21(0,1), 0, ="]),
        ("diff(x*p,x)(3,0)=0", PLANE, ["1 p00(3,0), 3 p10(3,0), 0, ="]),
        ("concave", PLANE, ["0, concave"]),
        ("p'(1/2)=f'(1/2)", IN_PIECES, ["1 p1(1/2), -1, ="]),
        ("above", IN_PIECES, ["1 p0, -1 f0, 0, >="]),
        ("above on [-1/2,1]", IN_PIECES, ["1 p0, 0, >=, x + 1/2 & -x", "1 p0, -x - 1, >=, x & -x + 1"]),
    ],
)
def test_a_condition_is_read(text, keys, expected):
    assert list(map(described, conditions(text, **keys))) == expected


@pytest.mark.parametrize(
    ("text", "meaning", "keys"),
    [
        ("above, below, positive", "p>=f, p<=f, p>=0", {}),
        ("increasing and concave", "p'>=0; p''<=0", {}),
        ("convex on [0,1]", "p''>=0 on [0,1]", {}),
        ("decreasing", "diff(p,x)<=0, diff(p,y)<=0", PLANE),
        ("|p-f|<=1", "p-f<=1, f-p<=1", {}),
        ("(p-f)'(0)=0, p(x)>=x", "p'(0)=f'(0), p>=x", {}),
    ],
)
def test_two_spellings_agree(text, meaning, keys):
    assert conditions(text, **keys) == conditions(meaning, **keys)


def test_the_key_may_be_repeated():
    words = ["f=x^4", "domain=ball", "subject=p>=0 on [0,2]", "subject=p(0)=1"]
    assert read_words(words).problem.conditions == conditions("p>=0 on [0,2]; p(0)=1")


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        *((text, {}, "linear in p") for text in ("p^2<=1", "p*p'=0", "1/p<=1", "|p|>=1", "exp(p)<=2", "p<=0 or p>=1")),
        ("p>0", {}, "use <=, >= or ="),
        ("f>=0", {}, "does not depend on p"),
        ("increasng", {}, "did you mean increasing"),
        ("p(0)=0,5", {}, "decimal comma"),
        ("p(0)=1 on [0,1]", {}, "takes no set"),
        ("p>=0 on [0,2], p(0)=1", {}, "semicolon"),
        ("p(-x)=p(x)", {}, "point of constants"),
        ("p'>=0", PLANE, "write diff"),
        ("p(0)=0", PLANE, "dimension 1"),
        ("diff(p,2)=0", {}, "diff takes"),
        ("p>=0", {"f": "p^2"}, "rename the variable p"),
        ("p'(0)=f'(0)", {"f": "|x|", "degree": 2}, "does not exist"),
        ("p'(0)=0", {"degree": 1, "knots": 0}, "at a knot"),
        ("convex", PLANE | {"knots": "x:0"}, "smooth=2"),
        ("p(0)=f(0)", IN_PIECES, "two values"),
        ("p(2)=f(2)", IN_PIECES, "no value"),
        ("above on [0,2]", IN_PIECES, "no value"),
    ],
)
def test_a_fault_is_named(text, keys, cause):
    with pytest.raises(InputError, match=cause):
        conditions(text, **keys)
