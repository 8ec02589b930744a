"""Files that break a rule of "More problems" in docs/format-3.md, in the form of malformed.py."""

from forged import edited

from cases.objectives import OBJECTIVES, difference, form
from cases.specimens import encoded, piece
from cases.specimens_2 import CONVEX, HALVES, condition, term

LATER, AT_A_KNOT, AT_ROWS = "of a later version", "is taken at a knot", "only at its rows"


def changed(of, *changes):
    return encoded(edited(OBJECTIVES[of].certificate, *changes))


def stating(of, **keys):
    return changed(of, *(part for key, value in keys.items() for part in (f"problem/{key}", value)))


MALFORMED_OBJECTIVES = {
    **{
        f"{name}, said to be of version 2": (changed(name, "version", 2), LATER)
        for name in ("values and slopes", "steps", "a degree for each cell", "a table")
    },
    "an inequality in an even norm of version 2": (
        changed("an inequality that nearly binds", "version", 2),
        "must be an equation",
    ),
    "an error with no expression": (stating("values and slopes", error=[]), "error needs an expression"),
    "an error beside a weight": (stating("values and slopes", weight="1"), "and no weight"),
    "an error with a relation": (stating("an error at a point", error=[condition(term())]), "unknown key"),
    "an error at a point of an f that is a list": (
        stating("an error at a point", f=["x"], error=[form(term("f", at="0"))]),
        "only on the domain",
    ),
    "the derivative of a step": (stating("steps", error=[difference(1)]), "derivative of a jump"),
    "the second derivative of a broken line": (
        stating("a slope that jumps", error=[difference(2)]),
        "derivative of a jump",
    ),
    "a convex spline that may jump": (stating("steps", subject=[CONVEX]), "more derivatives than"),
    "a value at a jump": (stating("steps", subject=[condition(term(at="0"))]), AT_A_KNOT),
    "an error at a jump": (stating("steps", error=[form(term(at="1 - 1"))]), AT_A_KNOT),
    "steps on an empty domain": (stating("steps", domain=[piece("x - 1", "-x")]), "the domain is empty"),
    "a smoothness below -1": (stating("steps", smooth=-2), "at least -1"),
    "a smoothness too many": (stating("steps", smooth=[-1, -1]), "must have length 1"),
    "a degree too few for the cells": (stating("steps", cell_degrees=[0]), "must have length 2"),
    "a cell above the degree": (stating("steps", cell_degrees=[0, 1]), "the greatest of cell_degrees"),
    "a negative degree for a cell": (stating("steps", cell_degrees=[0, -1]), "at least 0"),
    "cells without knots": (stating("values and slopes", cell_degrees=[1]), "needs knots in one variable"),
    "a smoothness for each knot in two variables": (
        stating("a partial derivative", knots=[["1/2"], []], smooth=[0]),
        "needs knots in one variable",
    ),
    "a table with no row": (stating("a table", data=[]), "must have a row"),
    "a short row": (stating("a table", data=[["0", "0"], ["1"]]), "must have length 2"),
    "a row that is not rational": (stating("a table", data=[["0", "sqrt(2)"]]), "rational"),
    "a table beside f": (stating("a table", f="0"), "data has no f"),
    "a table beside a norm": (stating("a table", norm=2), "data has no f"),
    "a table beside a node": (stating("a table", interpolate=[["0"]]), "data has no f"),
    "no f and no table": (stating("values and slopes", f=None), "expression"),
    "the slope of a table": (stating("a table", error=[difference(1)]), AT_ROWS),
    "a table at a point": (stating("a table", subject=[condition(term("f", at="1"))]), AT_ROWS),
    "a jump's derivative at rows": (
        stating("a row at a jump", subject=[condition(term("p", 1))]),
        "do not see the derivative of a jump",
    ),
    "a relative error at a row where f is 0": (stating("a table", weight=True), "division by 0"),
    "a member that is undefined at a row": (stating("a table and an exponential", basis=["sin(x)/x"]), "division by 0"),
    "a bisection at rows": (changed("a table", "upper/proofs/0", HALVES), "a proof at rows"),
    "no bits at rows": (changed("a table", "upper/proofs/0/bits", 0), "must be positive"),
    "a row written as an expression": (changed("a table", "lower/sites/1/point", ["1", "2 - 1"]), "rational"),
}
