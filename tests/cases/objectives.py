"""Small valid certificates, built by hand, of "More problems" in docs/format-3.md: errors, jumps, tables and so on."""

from fractions import Fraction
from math import inf

from cases.specimens import Specimen, bounds, exactly, piece, root
from cases.specimens_2 import (
    ABOVE_F,
    BOTH_SIDES,
    EULER,
    EVIDENT,
    HALVES,
    UNIT,
    UNIT_SQUARE,
    above,
    below,
    between,
    bisection,
    condition,
    dual,
    general,
    integral,
    site,
    square_root,
    term,
)
from cases.subdivisions import of_version_3


def specimen(error, *parts, **more):
    return Specimen(of_version_3(*parts) | more, error if error == inf else Fraction(error))


def form(*terms, rest="0"):
    return {"terms": list(terms), "rest": rest}


def difference(*orders, factor="1"):
    return form(term("f", *orders, factor=factor), term("p", *orders, factor=f"-{factor}"))


def value(point, number):
    return condition(term(at=point), rest=f"-({number})", relation="=")


def table(rows, space, *domain, **more):
    """The rows are written with semicolons between, as "0 0; 1 1"."""
    return general("0", space, *domain or [piece()], **more) | {"f": None, "data": [r.split() for r in rows.split(";")]}


def at_rows(bits=64):
    return {"kind": "rows", "bits": bits}


ROWS = at_rows()
JUMP = {"knots": [["0"]], "smooth": -1}
VALUES_AND_SLOPES = general("x^2", 1, BOTH_SIDES, error=[difference(), difference(1, factor="1/2")])
SOBOLEV = general("x^2", 0, BOTH_SIDES, error=[difference(), difference(1)], norm=2)
FLAT_ON_THE_LEFT = general("x^2", 1, BOTH_SIDES, knots=[["0"]], smooth=[0], cell_degrees=[0, 1])
SQUARES_FROM_ABOVE = general("x", 0, UNIT, subject=[ABOVE_F], norm=2)
PARABOLA = "0 0; 1 1; 2 4"
SADDLE = {"variables": "xy", "subject": [condition(relation="convex")]}

ERRORS = {
    "values and slopes": specimen(
        1,
        VALUES_AND_SLOPES,
        exactly("1"),
        above("1/2, 0", HALVES, HALVES),
        below(site("1", "1", of=1), site("-1", of=1), dependent={0: {}}),
    ),
    "a residual, with no f": specimen(
        "1/3",
        general("0", 1, UNIT, error=[form(term("p", 1), term(factor="-1"))], subject=[value("0", 1)]),
        bounds("0.333", "1"),
        above("1, 1", HALVES, EVIDENT),
        below(site("1", "-1"), site("0"), site("", of=1)),
    ),
    "an error at a point": specimen(
        "1/2",
        general("x", 1, UNIT, error=[form(term("f"), term(factor="-1", at="0"))]),
        exactly("1/2"),
        above("1/2, 0", HALVES),
        below(site("1", "1"), site("0"), dependent={1: {}}),
    ),
    "a partial derivative": specimen(
        "1/2",
        general("x*y", [1, 0], UNIT_SQUARE, variables="xy", error=[difference(1, 0)]),
        exactly("1/2"),
        above("0, 1/2", EVIDENT),
        below(site("0, 1", "1"), site("0, 0"), dependent={0: {}}),
    ),
    "a Sobolev norm": specimen(
        square_root(Fraction(128, 45)), SOBOLEV, bounds("1.686", "1.687"), integral("1/3"), dual(0)
    ),
    "the smoothest interpolant": specimen(
        8,
        general("0", 2, UNIT, error=[form(term("p", 2))], norm=2)
        | {"subject": [value("0", 0), value("1", 0), value("1/2", 1)]},
        exactly("8"),
        integral("0, 4, -4", proofs=[EVIDENT] * 3),
        dual(sites=[site("", "-32", of=1), site("", "-32", of=2), site("", "64", of=3)]),
    ),
}
SPLINES = {
    "steps": specimen(
        "1/2",
        general("x", 0, BOTH_SIDES, **JUMP),
        exactly("1/2"),
        above("-1/2, 1", HALVES, HALVES),
        below(site("0", "1"), site("-1"), dependent={1: {}}),
    ),
    "an interval that ends at a jump": specimen(
        "1/2",
        general("x", 0, between(-1, 0), **JUMP),
        exactly("1/2"),
        above("-1/2, 100", HALVES),
        below(site("0", "1"), site("-1"), dependent={1: {}}),
    ),
    "a slope that jumps": specimen(
        "1/2",
        general("0", 1, BOTH_SIDES, error=[form(term("p", 1), rest="-x")], knots=[["0"]], smooth=0),
        exactly("1/2"),
        above("0, -1/2, 1", HALVES, HALVES),
        below(site("-1", "1"), site("0"), dependent={0: {}, 2: {}}),
    ),
    "a degree for each cell": specimen(
        "1/2",
        FLAT_ON_THE_LEFT,
        exactly("1/2"),
        above("1/2, 0, 0", bisection("0"), HALVES, EVIDENT),
        below(site("-1", "1"), site("0"), site("", of=2), dependent={2: {}}),
    ),
}
INEQUALITIES = {
    "least squares from above": specimen(
        square_root(Fraction(1, 3)),
        SQUARES_FROM_ABOVE,
        exactly("1/3*_a", "0.57", "0.58", [3, 0, -1]),
        integral("1", proofs=[HALVES]),
        dual(sites=[site("1", "1/2", of=1)]),
        field=root("_a^2 - 3", "1", "2"),
    ),
    "an inequality that nearly binds": specimen(
        square_root(Fraction(1, 3)),
        SQUARES_FROM_ABOVE,
        bounds("0.57", "0.58"),
        integral("1.001", proofs=[HALVES]),
        dual(sites=[site("1", of=1)]),
    ),
}
TABLES = {
    "a table": specimen(
        "1/2",
        table(PARABOLA, 1),
        exactly("1/2"),
        above("-1/2, 2", ROWS),
        below(site("0, 0", "1"), site("1, 1"), site("2, 4")),
    ),
    "two rows at one point": specimen(
        1, table("0 0; 0 2; 1 1", 0), exactly("1"), above("1", ROWS), below(site("0, 2", "1"), site("0, 0"))
    ),
    "a table in relative error": specimen(
        "1/2",
        table("0 1; 1 3", 0, weight=True),
        exactly("1/2"),
        above("3/2", ROWS),
        below(site("1, 3", "1"), site("0, 1")),
    ),
    "some rows of a table": specimen(
        "1/2",
        table(PARABOLA, 0, piece("1 - x")),
        exactly("1/2"),
        above("1/2", ROWS),
        below(site("1, 1", "1"), site("0, 0")),
    ),
    "a table and an exponential": specimen(
        (EULER - 1) / (EULER + 1),
        table("0 1; 1 1", ("exp(x)",)),
        bounds("0.462", "0.463"),
        above("0.538", ROWS),
        below(site("0, 1", "1"), site("1, 1")),
    ),
    "a row at a jump": specimen(
        2,
        table("-1 0; 0 1; 1 5", 0, **JUMP),
        exactly("2"),
        above("0, 3", ROWS, ROWS),
        below(site("1, 5", "1", of=1), site("0, 1", of=1), dependent={1: {0: "1"}}),
    ),
    "a table from above": specimen(
        1,
        table(PARABOLA, 1, subject=[ABOVE_F]),
        exactly("1"),
        above("0, 2", ROWS, ROWS),
        below(site("1, 1", "-1"), site("0, 0", of=1), site("2, 4", of=1)),
    ),
    "a condition between the rows": specimen(
        2,
        table("0 0; 1 0", 0, subject=[condition(term(), rest="-4*x", on=between(0, "1/2"))]),
        exactly("2"),
        above("2", ROWS, HALVES),
        below(site("0, 0", "-1"), site("1/2", of=1)),
    ),
    "convex at the rows": specimen(
        "1/2",
        table("0 0 0; 1 0 -1", ("1", "x^2"), **SADDLE),
        exactly("1/2"),
        above("-1/2, 0", ROWS, ROWS),
        below(site("0, 0, 0", "1"), site("1, 0, -1"), site("0, 0, 0, 1, 0", of=1)),
    ),
}
OBJECTIVES = ERRORS | SPLINES | INEQUALITIES | TABLES
