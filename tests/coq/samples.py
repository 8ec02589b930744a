"""The certificates of the kinds that Coq checks."""

import json
import re
from functools import cache
from pathlib import Path

from cases import specimens_2
from cases.forgeries import ALL_FORGED, ALL_VALID, edited
from cases.objectives import OBJECTIVES
from cases.specimens import (
    INTERVAL,
    PARABOLA_ATOMS,
    SQUARE,
    UNIT,
    atom,
    bounds,
    cell,
    certificate,
    exactly,
    piece,
    point_proof,
    problem,
    roots,
    side,
    signature,
    square,
    squares,
)
from cases.specimens_2 import ABOVE_F, ENDS, EVIDENT, HALVES, above, below, between, condition, general, site, term
from cases.specimens_2 import UNIT as UNIT_INTERVAL

import certify

ROOT = Path(__file__).parents[2]
LEFT_OUT = re.compile(r'"norm":|(asinh|cbrt|xlogx|erfc|gamma|bessel.)\(')


def covered(documents):
    """Return those in the uniform norm, with no function that Interval lacks."""
    return {name: each for name, each in documents.items() if not LEFT_OUT.search(json.dumps(each["problem"]))}


def is_general(document):
    """Say whether the checker for the general problem takes it."""
    return "coefficients" in document or (document["lower"] or {}).get("kind") == "nearby"


def in_files(paths):
    return covered({f"{path.parent.name}/{path.name}": json.loads(path.read_bytes()) for path in paths})


@cache
def solved(name):
    """Return the certificate that the product writes for one of SOLVED."""
    return json.loads(certify.solve(**SOLVED[name], digits=6).certificate)


def document_of(name):
    return solved(name) if name in SOLVED else TRUE[name]


def named(u, v):
    """u * v^2 on [-1, 1] x [-2, 2] with no approximant but 0: E >= 4, which is false with the variables exchanged."""
    domain = piece(f"1 - {u}^2", f"4 - {v}^2")
    lower = signature(atom(["1", "2"], 1))
    return certificate(problem(f"{u}*{v}^2", -1, domain, variables=[u, v]), bounds("4"), lower=lower)


NAMES = [("c", "f"), ("p", "E"), ("k2", "k1"), ("forall", "Qed"), ("R", "Rabs"), ("x2", "S"), ("x2", "x1"), ("e", "k")]
LONG = "0.4" + "9" * 4400
NARROW = piece("1 + x", "0." + "9" * 40 + " - x^2 + 0." + "0" * 39 + "2")
EMPTY = ["-1", "1 + x", "1 - x"]

UNUSUAL = {
    **{f"variables named {u} and {v}": named(u, v) for u, v in NAMES},
    "decimals with needless zeros": edited("no directions", "claim", bounds("00.50", "12.0")),
    "a bound longer than Python's integers": edited("lower bound alone", "claim/lower", LONG),
    "a wide interval on which the minimal polynomial turns": edited(
        "the larger of two positive conjugates", "claim/lower", "0.5858"
    ),
    "an average over the identity": edited("exact", "upper/cells/0/sides/0/average", [["x"]]),
    "the bound 0 from a rational point": edited("upper bound alone", "claim/lower", "0", "lower", point_proof("1/3")),
    "a piece with no constraints": certificate(
        problem("-x^2", 1, piece(), INTERVAL), bounds("1/2"), lower=signature(*PARABOLA_ATOMS)
    ),
    "an empty domain": certificate(
        problem("x", -1, piece(*EMPTY)),
        bounds(upper="0"),
        "0",
        squares(cell(EMPTY, [UNIT], *(side(s, square("1", times=[0]), square("1", times=[0])) for s in (1, -1)))),
    ),
    "least with no lower degree": certificate(
        problem("1", -1, SQUARE, variables="xy", least=True), bounds("1"), lower=signature(atom(["0", "0"], 1))
    ),
    "a node with negative fractions": certificate(
        problem("-2*x - 1/3", 0, INTERVAL, nodes=[["-1/2"]]),
        bounds("3"),
        lower=signature(atom("1", 1), atom("-1/2", -1)),
    ),
    "a family that is barely inside": certificate(
        problem("x^2", 1, NARROW),
        bounds("1/4"),
        lower=signature(
            atom("_t", 1, roots=roots("_t^2 - 0." + "9" * 40, ("-2", "0"), ("0", "2"))), atom("0", -1, "2")
        ),
    ),
    "an exact value at the end of its interval": edited("exact", "claim", exactly("1/2", "0")),
}

ROOT_OF_A_CUBIC = "rootof(1, 2, -sqrt(2), -1, 0)"
EVERY_FUNCTION = (
    "abs(x - 1/2) + max(x, 1/3) - min(x^2, 1/2) + sign(x + 1)*sqrt(x) + (1 + x)^(-2/3) + pow(1 + x, x) + expm1(x)"
    " + log(2 + x) + log1p(x) + log2(1 + x) + sin(x)*cos(pi()*x) + tan(x) + atan(x) + sinh(x) - cosh(x)/2 + tanh(x)"
)
SLOPE_OF_F = condition(term("p", 1, at="1/2"), term("f", 1, factor="-1", at="1/2"))
UNUSUAL_IN_GENERAL = {
    "every function that Coq has": specimens_2.certificate(
        general(EVERY_FUNCTION, -1, UNIT_INTERVAL), bounds("1", "30"), above("", HALVES), below(site("1", "1"))
    ),
    "a root over a root in the statement": specimens_2.certificate(
        general(f"{ROOT_OF_A_CUBIC}*x", 0, UNIT_INTERVAL), bounds("0.7", "0.71"), above("0.707", HALVES), ENDS
    ),
    "a slope of f at a point": specimens_2.certificate(
        general("log(1 + x)", 1, UNIT_INTERVAL, subject=[SLOPE_OF_F]), bounds(upper="1"), above("0, 1", HALVES, EVIDENT)
    ),
    "a lower bound alone, with 0/0 that nothing marks": specimens_2.certificate(
        general("(x - 1)/log(x)", 0, between("1/2", 2)), bounds("0.36"), below(site("2", "1"), site("1/2"))
    ),
    "a condition on an f in pieces": specimens_2.certificate(
        general(["x", "1/x"], 0, between(0, 1), between(2, 3), subject=[ABOVE_F]),
        bounds("0.9", "1"),
        above("1", HALVES, HALVES, HALVES, HALVES),
        below(site("0", "-1"), site("1", of=2)),
    ),
    **{
        f"a general problem in {u} and {v}": specimens_2.certificate(
            general(f"{u}*sqrt({v})", -1, piece(f"1 - {u}^2", v, f"4 - {v}"), variables=[u, v]),
            bounds("1.9"),
            below(site("1, 4", "1")),
        )
        for u, v in [("c", "e"), ("w", "r1"), ("t", "h"), ("sin", "Qed")]
    },
}

BROKEN_LINES = {"degree": 1, "knots": "-1/2, 0", "smooth": 0}
# One small problem of each kind whose certificate has something that none of those above has.
SOLVED = {
    "a convex broken line": {**BROKEN_LINES, "f": "x^3", "domain": "[-1,1]", "subject": "convex"},
    "a spline that is concave on a part": {
        "f": "sin(3x)",
        "degree": 3,
        "knots": "1/2, 1",
        "smooth": 1,
        "domain": "[0,2]",
        "subject": "concave on [1/2,2]",
    },
    "a broken line that increases": {**BROKEN_LINES, "f": "sin(3x)", "domain": "[-1,1]", "subject": "increasing"},
    "0/0 of the second order": {"f": "(1-cos(x))/x^2", "degree": 2, "domain": "[-1,2]", "subject": "p>=f"},
    "a zero that is forced": {"f": "sin(x)", "degree": 2, "domain": "[0,1]", "subject": "p>=f, p(0)=0"},
    "an end beside 0/0": {"f": "(sin(x)-x)/x^3", "degree": 1, "domain": "[1e-10,1]"},
    "0/0 beside a kink": {"f": "max(sin(x)/x, 9/10)", "degree": 0, "domain": "[-1,1]"},
    "the slope of a power at 0": {"f": "x^(3/2)", "degree": 2, "domain": "[0,1]", "subject": "p'(0)=f'(0)"},
    "two fields that are one": {"f": "x^3", "domain": "[0,sqrt(2)]"},
    "a mixed derivative": {"f": "x^2*y^2", "degree": 2, "domain": "square", "subject": "diff(p,x,y)(1/2,0)=1"},
    "a weight with orbits": {"k": (2, 2, 1), "weight": "1+x1^2", "domain": "ball"},
}
GRID = [(x / 2, y / 2, round(1 / (3 + x + y), 3)) for x in range(3) for y in range(3)]
LINE = [(x / 4, round(2 ** (x / 4), 3)) for x in range(-4, 5)]
STEPS = {"degree": 1, "knots": "-1/2, 0", "smooth": -1, "domain": "[-1,1]"}
SOLVED_BY_CELLS = {
    "two errors in pieces": {"f": "x^3 on [-1,0]; exp(x) on [1/2,1]", "degree": 1, "error": "f-p; (f'-p')/3"},
    "lines that jump, from above": {**STEPS, "f": "exp(x)", "weight": "2+x", "subject": "above, p(1/4)<=2"},
    "lines that jump, and increase": {**STEPS, "f": "sin(3x)", "subject": "increasing on [-1/2,1]"},
    "a degree and a smoothness for each": {**STEPS, "f": "exp(x)", "degree": "0,2,1", "smooth": "-1,0"},
    "a kink for each knot": {**STEPS, "f": "x^3", "degree": 2, "smooth": "0,1", "subject": "convex"},
    "steps in the plane": {"f": "x*y", "degree": 0, "knots": "x: 0; y: 1/2", "domain": "square"},
    "a table in the plane": {"data": GRID, "degree": 1, "weight": "relative", "subject": "p<=f+1/9 on disc"},
    "a table with weights": {"data": LINE, "degree": 2, "weight": "1 on [-1,0]; 3 on [0,1]", "subject": "p'>=1/2"},
    "a table with slopes": {"data": LINE, "degree": 1, "knots": "0", "error": "f-p; p'/4"},
}
SOLVED |= SOLVED_BY_CELLS
# Their statements take p cell by cell, or row by row, or have errors of their own.
BY_CELLS = {*SOLVED_BY_CELLS, *(f"{name}, in version 3" for name in OBJECTIVES)}

# What Coq cannot check is refused by name.
REFUSED = {
    "convex at the rows, in version 3": "convex at the rows of a table",
    "every function, in version 3": "the function erf",
    "a root with an exact value, in version 3": "met with equality",
    "terms that cancel exactly, in version 3": "met with equality",
}
SLOW = ("a power under a root, in version 3", "the tip of a cone, in version 3", "frozen-2/root.json")

TRUE = (
    covered({name: specimen.certificate for name, specimen in ALL_VALID.items() if name not in REFUSED})
    | in_files(sorted(ROOT.glob("tests/frozen*/*.json")))
    | UNUSUAL
    | UNUSUAL_IN_GENERAL
)
FALSE = covered({name: forgery.certificate for name, forgery in ALL_FORGED.items()})
