import json
import subprocess
import sys
from fractions import Fraction

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from certify import InputError
from certify.cells.bounding import Refutation, archimedean, bound, decide
from certify.certificate.writing import problem_json
from certify.checker import check
from certify.problem.statement import Piece, Problem, ring
from certify.problem.writing import polynomial_text, rational_text
from certify.reading import read_keys


def read(domain):
    problem = read_keys({"f": "x", "domain": domain}).problem
    return problem.domain[0], problem.variables


def checked_box(piece, variables):
    """Return the box, once the checker has accepted its lemmas in a proof that |0| <= 0 on the piece."""
    found = bound(piece, variables)
    cell = {
        "constraints": list(map(polynomial_text, piece.constraints)),
        "lemmas": [lemma.json() for lemma in found.lemmas],
        "box": [list(map(rational_text, side)) for side in found.box],
        "sides": [{"sign": sign, "average": [], "blocks": [], "multiples": []} for sign in (1, -1)],
    }
    certificate = {
        "format": "chebyshev-certify",
        "version": 1,
        "problem": problem_json(Problem(variables, ring(variables).constant(0), 0, (piece,))),
        "claim": {"lower": None, "upper": "0"},
        "approximant": "0",
        "symmetries": [],
        "upper": {"kind": "squares", "split": [], "cells": [cell]},
        "lower": None,
    }
    check(json.dumps(certificate).encode())
    return [tuple(Fraction(str(end)) for end in side) for side in found.box]


@pytest.mark.parametrize(
    ("domain", "box"),
    [
        ("1+x>=0, 1-x>=0", [(-1, 1)]),
        ("1e20<=x<=1e20+1e-20", [(10**20, 10**20 + Fraction(1, 10**20))]),
        ("x>=0, y>=0, 2x+3y<=1", [(0, Fraction(1, 2)), (0, Fraction(1, 3))]),
        ("x+y=1, x>=0, y>=0", [(0, 1), (0, 1)]),
        ("x^2=1", [(-1, 1)]),
        ("x^2+y^2<=1, x^2+y^2>=1", [(-1, 1), (-1, 1)]),
        ("1/4<=x^2+y^2<=1", [(-1, 1), (-1, 1)]),
        ("x^2+1e12*y^2<=1", [(-1, 1), (Fraction(-1, 10**6), Fraction(1, 10**6))]),
        ("(x-1e9)^2<=1e-18", [(10**9 - Fraction(1, 10**9), 10**9 + Fraction(1, 10**9))]),
        ("x^2<=y<=1", [(-1, 1), (0, 1)]),
        ("x^2+y^2<=z^2, 0<=z<=1", [(-1, 1), (-1, 1), (0, 1)]),
        ("x^20+y^20<=1", [(-1, 1), (-1, 1)]),
        ("x^8+y^8+z^8+w^8<=256", [(-2, 2)] * 4),
        ("(x-1e9)^4+y^4<=1", [(10**9 - 1, 10**9 + 1), (-1, 1)]),
        ("y=x^9, -2<=x<=2", [(-2, 2), (-512, 512)]),
    ],
)
def test_evident_boxes_are_exact(domain, box):
    assert checked_box(*read(domain)) == box
    assert bound(*read(domain)).is_elementary


@pytest.mark.parametrize(
    ("domain", "box"),
    [
        ("x^2+y^2=3", [(-1.732, 1.732)] * 2),
        ("x^6+y^6<=3", [(-1.2, 1.2)] * 2),
        ("(x+y)^2+1e12*(x-y)^2<=1", [(-0.5, 0.5)] * 2),
        ("(x+y)^4+1e12*(x-y)^4<=1", [(-0.5, 0.5)] * 2),
        ("x^3=x", [(-1, 1)]),
        ("y=x^2, x=y^2", [(0, 1)] * 2),
        ("(1-x^2)^3>=0", [(-1, 1)]),
        ("x>=1/2, y>=1/2, x*y<=1", [(0.5, 2)] * 2),
        ("x*y=1, 1<=x<=2", [(1, 2), (0.5, 1)]),
        ("y^2=x^3, x<=1", [(0, 1), (-1, 1)]),
        ("(x^2+y^2)^2=x^2-y^2", [(-1, 1), (-0.3535, 0.3535)]),
        ("(x^2+y^2-1)^2<=0", [(-1, 1)] * 2),
        ("1 - x^2 + 1e-40 x^4 >= 0, x^2<=4", [(-1, 1)]),
        ("x^2+y^2<=1, x>=0.999999", [(0.999999, 1), (-0.001414, 0.001414)]),
    ],
)
def test_other_boxes_are_within_a_tenth(domain, box):
    for (a, b), (low, high) in zip(checked_box(*read(domain)), box, strict=True):
        assert low - (high - low) / 10 <= float(a) <= low
        assert high <= float(b) <= high + (high - low) / 10


@pytest.mark.parametrize(
    ("domain", "point"),
    [("x=1", [1]), ("x^2+y^2<=0", [0, 0]), ("x^2+y^2<=1, (x-2)^2+y^2<=1", [1, 0]), ("x=2, x^3*y=8", [2, 1])],
)
def test_a_single_point_gets_a_box_with_room(domain, point):
    assert all(a < x < b for (a, b), x in zip(checked_box(*read(domain)), point, strict=True))


@pytest.mark.parametrize(
    "domain",
    [
        "x>=0",
        "x>=1e100",
        "1 - x^2 + 1e-40 x^4 >= 0",
        "x^2+y^2 <= 1 + 1e-30*x^3",
        "x*y=1",
        "y^2=x^3",
        "x^2=2y^2",
        "x^2+y^2=3, z>=0",
        "0<=x<=1, 0<=x*y<=1",
        "(x-2y+1)^2+z^2<=0",
        "(x+y+z+1)^7+x^3*y>=z^5, x*y*z+x^2-y^4<=3",
    ],
)
def test_unbounded_domains_are_refused(domain):
    with pytest.raises(InputError, match="^the domain is unbounded.*add a box or a ball"):
        bound(*read(domain))


@pytest.mark.parametrize(
    "domain",
    [
        "x^2<=-1",
        "x>=1, x<=0",
        "x^2=2, x^3=3",
        "x^4+y^4+1=0",
        "x^2+y^2<=1, x+y>=1.42",
        "x^2+y^2=1, x^2+y^2=2",
        "1+1e-18<=x^2+y^2<=1",
        "x=1, y=1, x^3*y=2",
        "(x^2-2)^2<=-1e-40",
        "x^2<=-1, y>=0",
    ],
)
def test_empty_domains_are_refused(domain):
    with pytest.raises(InputError, match="^the domain .* is empty"):
        bound(*read(domain))


def test_a_domain_that_is_not_decided_is_not_called_unbounded():
    with pytest.raises(InputError, match="^no proof was found that x is bounded on the domain, or that it is not: add"):
        bound(*read("(x^2+y^2)^11 + x*y <= 1"))


small = st.integers(-4, 4)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.tuples(small, small, small), max_size=5), st.tuples(small, small), st.integers(-9, 9))
def test_a_polygon_is_empty_or_has_the_box_of_its_vertices(rows, centre, power):
    x, y = ring("xy").gens()
    u, v = ((t - c) * fmpq(10) ** power for t, c in zip((x, y), centre))
    rows = [(1, 0, 5), (0, 1, 5), (-1, -1, 5), *rows]
    corners = [
        (Fraction(b * r - q * c, det), Fraction(p * c - a * r, det))
        for a, b, c in rows
        for p, q, r in rows
        if (det := a * q - b * p)
    ]
    vertices = [(s, t) for s, t in corners if all(a * s + b * t + c >= 0 for a, b, c in rows)]
    piece = Piece(tuple(a * u + b * v + c for a, b, c in rows))
    if not vertices:
        assert isinstance(decide(piece, "xy"), Refutation)
        return
    for (a, b), column, c in zip(checked_box(piece, ("x", "y")), zip(*vertices), centre):
        low, high = (c + end / Fraction(10) ** power for end in (min(column), max(column)))
        assert (a, b) == (low, high) if low < high else a < low < b


@pytest.mark.parametrize(
    ("domain", "known"),
    [("x>=1/2, y>=1/2, x*y<=1", False), ("x>=0, y>=0, x+y<=1", True), ("x^4+y^4<=1", True)],
)
def test_only_known_kinds_are_called_archimedean(domain, known):
    assert archimedean(*read(domain)) is known


def test_named_domains_need_no_solver():
    script = """
import sys
from certify.cells.bounding import bound
from certify.problem.domains import NAMES, standard_domain
for name in NAMES:
    for variables in ("x", "xy", "abcdef"):
        found = bound(standard_domain(name, variables), variables)
        assert found.is_elementary and set(found.box) == {(0 if name == "simplex" else -1, 1)}, name
assert "cvxpy" not in sys.modules
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
