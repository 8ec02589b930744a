"""What a problem means to each checker: functions against mpmath, and requirements against those of the other."""

import itertools
import json
import math
from fractions import Fraction

import pytest
from cases.malformed import MALFORMED
from cases.specimens import bounds, piece
from cases.specimens_2 import EVIDENT, UNIT, above, between, bisection, certificate, condition, general, term
from flint import fmpq
from harness.truth import MP
from referee.checkers import by_package, by_script, encoded, verify

from certify.checker import check
from certify.problem.constants import ball_of, sign, value_at
from certify.problem.requirements import requirements

FUNCTIONS = {
    "min(x, 1/9) + 3*min(x^2, 2) + max(-x, 1/5)": lambda x: 1 / MP.mpf(9) + 3 * x**2 + 1 / MP.mpf(5),
    "pow(3*x, x) + expm1(x)": lambda x: (3 * x) ** x + MP.exp(x) - 1,
    "log1p(x)*log2(x)": lambda x: MP.log(1 + x) * MP.log(x, 2),
    "sinh(x) + 3*cosh(x)": lambda x: MP.sinh(x) + 3 * MP.cosh(x),
    "tanh(x) - tan(x)": lambda x: MP.tanh(x) - MP.tan(x),
    "cos(x^2)/(x - 2) + erf(x)/pi()": lambda x: MP.cos(x**2) / (x - 2) + MP.erf(x) / MP.pi,
    "(1 + x)^(-2) + (2*x)^(-1/3) + atan(x)^0": lambda x: (1 + x) ** -2 + 1 / MP.cbrt(2 * x) + 1,
    "abs(x - 1)*sign(x - 2) + abs(sin(x))*sign(x)*atan(x)^3": lambda x: x - 1 + MP.sin(x) * MP.atan(x) ** 3,
}


@pytest.mark.parametrize("checker", [by_package, by_script])
@pytest.mark.parametrize("place", ["at", "on"])
@pytest.mark.parametrize("order", range(3))
@pytest.mark.parametrize("f", FUNCTIONS)
def test_a_function_and_its_derivatives_have_their_usual_values(f, order, place, checker):
    value, point = MP.diff(FUNCTIONS[f], MP.mpf(2) / 7, order), between("2/7", "2/7")
    at, proof = ("2/7", EVIDENT) if place == "at" else (None, bisection())
    for margin in (1, -1):
        rest = f"({Fraction(int(MP.nint(-value * 10**12)) + margin, 10**12)})"
        problem = general(f, -1, point, subject=[condition(term("f", order, at=at), rest=rest)])
        document = certificate(problem, bounds(upper="99"), above("", bisection(), proof))
        assert checker(encoded(document)).valid == (margin > 0)


LINE, PLANE = [between(0, 4)], [between(0, 4, "xy")]
SPLINES = {"knots": [["1", "2", "3"]], "smooth": 1}
GRID = {"knots": [["1", "3"], ["2"]], "variables": "xy"}
ROUGH = [term("p", 3, factor="x"), term("p", 2), term("p", 3, at="5/2"), term("f", 3), term("p", 1, at="2")]
PROBLEMS = {
    "weights on pieces": general(
        ["x", "x^2"], 1, UNIT, between(2, 3), weight=["2", "x"], subject=[condition(term(), term("f", 1))]
    ),
    "relative": general("1 + x", ("1", "exp(x)"), *LINE, weight=True, nodes=[["1/2"]]),
    "least": general("x^2", 1, piece("x", equations=["x - y"]), variables="xy", least=True, nodes=[["1", "2"]]),
    "degrees": general("x", [2, 1], *PLANE, variables="xy", parity="odd"),
    "partial derivatives": general(
        "exp(x*y)",
        ("x*y", "sin(x + 2*y)"),
        *PLANE,
        variables="xy",
        subject=[condition(term("p", 1, 1, at="1,2"), term("f", 0, 1, at="2,1"), relation="=")],
    ),
    "Hessians": general("x", 3, *PLANE, variables="xy", subject=[condition(relation=r) for r in ("convex", "concave")]),
    "splines": general("x", 3, *LINE, **SPLINES, subject=[condition(term("p", 1), term(at="7/2"), on=between(1, 5))]),
    "rough": general("x^4", 3, *LINE, **SPLINES, subject=[condition(*ROUGH, on=between("3/2", 4))]),
    "rough from a knot to a knot": general("x", 3, *LINE, **SPLINES, subject=[condition(*ROUGH[:2], on=between(1, 3))]),
    "rough with no jump": general("x", 3, *LINE, **SPLINES, subject=[condition(*ROUGH[1:], on=between(2, 4))]),
    "splines in the plane": general(
        "x", [1, 1], *PLANE, **GRID, smooth=0, subject=[condition(term("p", 0, 0, at="2,1"))]
    ),
}
PLACES = [Fraction(k, 2) for k in (-1, 1, 3, 5, 7, 9)]


def points(count):
    """Return points in so many variables. Past two, they go on with a direction, of which one has the length 1."""
    directions = [(Fraction(3, 5), Fraction(4, 5)), (1, 1)] if count > 2 else [()]
    return [(*x, *u) for x in itertools.product(PLACES[:: 1 + (count > 2)], repeat=min(count, 2)) for u in directions]


def row_in_package(requirement, point):
    """Return the row at a point of the piece, or None at another."""
    at = [requirement.offset.context().constant(fmpq(str(x))) for x in point]
    if all(sign(value_at(g, at)) >= 0 for g in requirement.piece.constraints):
        return [float(ball_of(value_at(u, at))) for u in requirement.row()]
    return None


def row_in_script(requirement, basis, point):
    at = dict(zip(requirement.variables, map(verify.Expression.of, point)))
    if all(verify.sign_at(g, at) >= 0 for g in requirement.piece):
        row = [requirement.form(lambda _: verify.NOUGHT, True), *(requirement.form(b, False) for b in basis)]
        return [float(verify.ball(verify.value_at(u, at)).fraction()) for u in row]
    return None


@pytest.mark.parametrize("name", PROBLEMS)
def test_both_checkers_derive_the_same_requirements(name):
    data = encoded(certificate(PROBLEMS[name], bounds(lower="0")))
    script = verify.Statement(json.loads(data))
    assert by_script(data).valid
    for ours, theirs in zip(requirements(check(data).problem), script.requirements, strict=True):
        assert (ours.relation.replace("bounded", "error"), [*ours.variables]) == (theirs.relation, [*theirs.variables])
        for point in points(len(ours.variables)):
            row, other = row_in_package(ours, point), row_in_script(theirs, script.basis, point)
            assert other == (row and pytest.approx(row)) and not any(map(math.isnan, row or ()))


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        (
            "weights on pieces",
            ["f = x; x^2 on the pieces in turn", "w = 2; x on", "sup |w (f - p)|", "or with x - (2)"],
        ),
        ("relative", ["f = 1 + x,", "sup |(f - p)/f|", "the span of 1; exp(x)", "that equal f at (1/2)"]),
        ("least", ["sup |f - p|", "x - y = 0", "degree at most 2", "coefficients of degree 2 sum to zero"]),
        ("degrees", ["odd polynomials of the degrees at most [2, 1]"]),
        ("Hessians", ["convex (by their Hessian) at each point of D", "concave"]),
        (
            "splines",
            ["(x: 1, 2, 3), with 1 cont", "(1)*diff(p, x, 1) + (1)*p(7/2) + (0) >= 0 on the set\n    with x - (1)"],
        ),
    ],
)
def test_the_script_states_every_hypothesis(name, lines):
    text = by_script(encoded(certificate(PROBLEMS[name], bounds(lower="0")))).text
    assert [line for line in lines if line not in text] == []


@pytest.mark.parametrize("name", MALFORMED)
def test_the_script_rejects_a_malformed_file(name):
    assert not by_script(MALFORMED[name][0]).valid
