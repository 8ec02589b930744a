"""Forgeries that end in a subdivision. Most have a condition that cannot hold, so that the true E is infinite."""

from fractions import Fraction
from math import inf

from cases.specimens import bounds, piece
from cases.specimens_2 import EULER, SQUARE, UNIT, UNIT_SQUARE, above, general, split
from cases.subdivisions import FAN, LINE, ON_UNIT, PLANE, holds, of_version_3, subdivision, within

from forged import Forgery

GOAL, UNDEFINED = "not bounded below by 0", "not proved defined"
BOX, LEVEL = "box of a subdivision is not evident", "range of a level"
HALF = ("0", "1/2")


def false(reason, *parts, alone=True, **more):
    return Forgery(holds(*parts, **more), inf, reason, alone)


def undefined(part, moves="bound", domain=UNIT_SQUARE, **more):
    """The part is multiplied by 0, so that no bound can stop it."""
    return false(UNDEFINED, f"1 + 0*{part}", subdivision(moves, **more), domain, alone=False)


COVERS = {
    "a box that ends too soon": false(BOX, "3/4 - x", subdivision("bound", box=[HALF, ON_UNIT])),
    "a box that starts too late": false(BOX, "y - 1/4", subdivision("bound", box=[ON_UNIT, ("1/2", "1")])),
    "a chart that is left over": false("leaves a chart", "3/4 - x", subdivision("cut 0 1/2, bound")),
    "a tree with no move": false("leaves a chart", "-1 - x", subdivision("")),
    "half a fan": false("leaves a chart", "x - y", subdivision("fan 0 1, bound")),
    "the other half of a fan": false(GOAL, "x - y", subdivision(FAN)),
    "the first half of a fan": false(GOAL, "y - x", subdivision(FAN)),
    "the second part of a cut": false(GOAL, "3/4 - x", subdivision("cut 0 1/2, bound, bound")),
    "a dip between the parts of a cut": false(
        GOAL, "(x - 1/3)^2 - 1/10^40", subdivision("cut 0 1/3, flip 0, bound, bound")
    ),
    "the power 0 of a coordinate": false("power of a coordinate", "x - 1/2", subdivision("power 0 0, bound")),
    "a level that ends too soon": false(LEVEL, "3/2 - x - y", subdivision("level x+y 0 1, bound")),
    "a level that starts too late": false(LEVEL, "x + y - 1/2", subdivision("level x+y 1 2, bound")),
    "a level that forgets the remainder": false(GOAL, "x - y", subdivision("level x+y 0 2, bound")),
    "a level that is no polynomial": false(
        "rational polynomial", "x - 1/2", subdivision("level x+exp(y) 1 4, bound"), alone=False
    ),
    "a level from the chart before": false(GOAL, "3/4 - x", subdivision("cut 0 1/2, level x 0 1/2, bound, bound")),
}

CONSTRAINTS = {
    "a constraint that is no fact": false(
        "constraint of a subdivision", "x - y", subdivision("bound 0 1", constraints=["x - y"])
    ),
    "a constraint from the other part of a split": false(
        "constraint of a subdivision", "x - y", split("x - y", *[subdivision("bound 0 1", constraints=["x - y"])] * 2)
    ),
    "a negative multiplier": false("is negative", "-x", subdivision("bound 0 -1", constraints=["x"])),
    "a chart that is not empty": false("to be empty", "-1 - x", subdivision("empty 0", constraints=["x"])),
    "an empty chart that touches the set": false(
        "to be empty", "-1 - x", subdivision("empty 0", constraints=["-x"]), piece(*UNIT_SQUARE["inequalities"], "-x")
    ),
}

GOALS = {
    "no tree for the second goal": Forgery(within("-x", "1/2", subdivision("bound")), Fraction(1), "trees", False),
    "an error that is too low": Forgery(within("-x", "1/2", subdivision("bound", "bound")), Fraction(1), GOAL),
    "an equation that holds one way": false(GOAL, "x", subdivision("bound", "bound"), relation="="),
    "a member that is left out and undefined": Forgery(
        of_version_3(
            general("x", ("1", "log(y)"), UNIT_SQUARE, variables="xy"),
            bounds(upper="1/2"),
            above("1/2, 0", subdivision("bound", "bound")),
        ),
        inf,
        UNDEFINED,
        False,
    ),
}

MODELS = {
    "the remainder of a series": Forgery(
        within("exp(x*y)", "2.718", subdivision("bound", "bound", order=1)), EULER, GOAL
    ),
    "the remainder of a root": false(GOAL, "sqrt(1 + x) - 1 - 0.4143*x", subdivision("bound", order=1)),
    "the remainder of a quotient": false(GOAL, "1 - 0.501*x - 1/(1 + x)", subdivision("bound", order=1)),
    "a high power that is dropped": false(GOAL, "1/2 - x^9*exp(y - 1)", subdivision("bound", order=2)),
    "a high power that is lowered": false(GOAL, "x^3*exp(y/99) - x^2/2", subdivision("bound", order=2)),
    "a deficit below the bits": false(GOAL, "exp(x) - 1 - 1/10^60", subdivision("bound", bits=8)),
    "a constant that is rounded up": false(GOAL, "x + sqrt(2)^2 - 2 - 1/10^60", subdivision("bound", bits=8)),
    "an odd power out of a root": false(GOAL, "2*x - sqrt(x)", subdivision("bound", box=[ON_UNIT]), **LINE),
    "a root whose ball misses 0": false(GOAL, "sqrt(x + y) - 1/100", subdivision("bound")),
    "an abs that is taken for its argument": false(GOAL, "x - abs(x)", subdivision("bound", **PLANE), SQUARE),
    "an abs whose ball misses 0": false(GOAL, "abs(x - y) - 1/100", subdivision("bound")),
    "an abs whose ball misses the far end": false(GOAL, "1/2 - abs(x - 3/4)", subdivision("bound")),
    "an abs from the other part of a split": false(
        GOAL, "x - y - abs(x - y)", split("x - y", subdivision("bound"), subdivision("bound"))
    ),
    "a root below 0": undefined("sqrt(x - 1/10^60)"),
    "a root below 0 behind a monomial": undefined("sqrt(x^2*(y - 1/2))"),
    "a root of an undefined fact": undefined("sqrt(sqrt(x - 1/2))"),
    "a logarithm of 0": undefined("log(x + y)"),
    "a logarithm of what is only evident": undefined("log(x)"),
    "a pole": undefined("(1/(x + y - 1/3))"),
    "a pole at the far corner": undefined("(1/(2 - x - y))"),
    "0/0 that a fan seems to fill": undefined("(x*y/(x + y))", FAN),
    "0/0 in one variable": false(UNDEFINED, "1 + 0*(x/x)", subdivision("bound", box=[ON_UNIT]), UNIT, "x", alone=False),
    "a sign at 0": undefined("sign(x)"),
    "an abs of what is undefined": undefined("abs(sqrt(x - 1/2))"),
    "parts that cancel and are undefined": false(UNDEFINED, "1 + log(x) - log(x)", subdivision("bound"), alone=False),
}

SUBDIVISIONS = COVERS | CONSTRAINTS | GOALS | MODELS
