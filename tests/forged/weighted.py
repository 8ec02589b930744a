"""Forgeries of version 3. Most would pass a checker that forgot the weight, the parity or the list in one place."""

from fractions import Fraction

from cases.specimens import (
    EVEN,
    INTERVAL,
    ODD,
    PARABOLA,
    PARABOLA_ATOMS,
    PARABOLA_SIDES,
    SQUARE,
    atom,
    cell,
    certificate,
    exactly,
    nearby,
    on_interval,
    point_proof,
    problem,
    side,
    signature,
    site,
    square,
    squares,
)
from cases.specimens_3 import in_version_3, on_square

from forged import LEAST, REMAINDER, Forgery, at_least, at_most, greatest, segment

FOREIGN, ANNIHILATE = "degree is too high, or it has the wrong parity", "do not annihilate the directions"
REACH, EXCEED = "does not reach the lower bound", "do not exceed the lower bound"
SLOPE = signature(atom("1", 1), atom("-1", -1))
CORNERS = [atom([x, y], 1 if x == y else -1) for x in ("1", "-1") for y in ("1", "-1")]


def forgery(document, error, reason, alone=True, **keys):
    return Forgery(in_version_3(document, **keys), Fraction(error), reason, alone)


def plane(f, degree):
    return problem(f, degree, SQUARE, variables="xy")


def by_itself(f, degree, **keys):
    """f is offered as its own approximant, but is a monomial that the space has no use for: E is 1."""
    return forgery(at_most(plane(f, degree), "0", f, on_square(side(1), side(-1))), 1, FOREIGN, **keys)


UPPER = {
    "an odd approximant for an even parity": by_itself("x", 2, parity="even"),
    "a constant for an odd parity": by_itself("1", 1, parity="odd"),
    "a term that is odd in each variable, for an odd parity": by_itself("x*y", 2, parity="odd"),
    "the right parity, and too high a degree": by_itself("x*y", 1, parity="even"),
    "a term that a list allows, and its parity does not": by_itself("x*y", [1, 1], parity="odd"),
    "too high a degree in the first variable": by_itself("x", [0, 3]),
    "too high a degree in the last variable": by_itself("y", [3, 0]),
    "an approximant that misses a node where the weight is 0": forgery(
        at_most(
            problem("x", 0, segment("0", "1"), nodes="0"),
            "1/4",
            "1",
            cell(
                ["x", "1 - x"],
                [("0", "1")],
                side(1, square("1/4"), square("1", times=[0, 1])),
                side(-1, square("1", "x - 1/2")),
            ),
        ),
        1,
        "does not equal f at a node",
        weight="x",
    ),
    "top coefficients that do not cancel, with a weight": forgery(
        at_most(LEAST, "0", "x", on_square(side(1), side(-1))), 2, "do not sum to zero", weight="2"
    ),
    "an upper proof that leaves the weight out": forgery(
        at_most(PARABOLA, "1/2", "1/2", on_interval(*PARABOLA_SIDES)), 1, REMAINDER, weight="2"
    ),
    "one side, for a weight that changes its sign": forgery(
        at_most(
            greatest("1", INTERVAL),
            "1",
            "0",
            on_interval(side(1, square("2", times=[1]))),
        ),
        3,
        "the cells do not cover piece",
        weight="2*x - 1",
    ),
    "a symmetry of f - p that the weight breaks": forgery(
        at_most(greatest("x", INTERVAL), "1", "0", on_interval(side(-1, square("1", "1 + x"))), symmetries=[ODD]),
        3,
        "a symmetry does not hold",
        weight="2 + x",
    ),
    "an average that keeps f - p, and not the weight": forgery(
        at_most(greatest("1", INTERVAL), "0", "0", on_interval(*(side(s, average=[["-x"]]) for s in (1, -1)))),
        1,
        "average",
        weight="x",
    ),
}

LOWER = {
    "a signature that annihilates the directions without their weight": forgery(
        at_least(problem("1", 0, INTERVAL), "1", SLOPE), 0, ANNIHILATE, weight="x"
    ),
    "an orbit that cancels only without the weight": forgery(
        at_least(problem("1", 0, INTERVAL), "1", signature(atom("1", 1)), [ODD]), 0, ANNIHILATE, weight="x"
    ),
    "an orbit that cancels only if the weight is taken at its first point": forgery(
        at_least(problem("x", 1, INTERVAL), "1", signature(atom("1", 1)), [EVEN]),
        0,
        ANNIHILATE,
        weight="2 + x",
        parity="odd",
    ),
    "a signature that leaves the weight out of f": forgery(
        at_least(PARABOLA, "1/2", signature(*PARABOLA_ATOMS)), "1/4", REACH, weight="1/2"
    ),
    "a signature for the weight 0": forgery(
        at_least(PARABOLA, "1/2", signature(*PARABOLA_ATOMS)), 0, REACH, weight="0"
    ),
    "a signature for the even parity, given for the odd": forgery(
        at_least(problem("x", 1, INTERVAL), "1", SLOPE), 0, ANNIHILATE, parity="odd"
    ),
    "a signature for the odd parity, given for the even": forgery(
        at_least(problem("1", 1, INTERVAL), "1", signature(atom("0", 1))), 0, ANNIHILATE, parity="even"
    ),
    "a signature that takes even to mean even in each variable": forgery(
        at_least(plane("x*y", 2), "1", signature(*CORNERS)), 0, ANNIHILATE, parity="even"
    ),
    "a signature that misses the highest monomial of a list": forgery(
        at_least(plane("x*y", [1, 1]), "1", signature(*CORNERS)), 0, ANNIHILATE
    ),
    "a signature for the list in reverse": forgery(
        at_least(plane("y", [0, 1]), "1", signature(atom(["0", "1"], 1), atom(["0", "-1"], -1))), 0, ANNIHILATE
    ),
    "an orbit of a map that changes the space": forgery(
        at_least(plane("y", [0, 1]), "1", signature(atom(["-1", "1"], 1)), [(["y", "x"], -1)]), 0, ANNIHILATE
    ),
    "a signature that misses a direction of least, with a weight": forgery(
        at_least(LEAST | {"f": "x - y"}, "2", signature(atom(["1", "0"], 1), atom(["-1", "0"], -1))),
        0,
        ANNIHILATE,
        weight="2",
    ),
    "an exact value that leaves the weight out": forgery(
        certificate(
            PARABOLA,
            exactly("1/2", "1/4"),
            "1/2",
            squares(
                on_interval(
                    side(1, square("1/4"), square("1/2", times=[0, 1])), side(-1, square("1/4"), square("1/2", "x"))
                )
            ),
            signature(*PARABOLA_ATOMS),
        ),
        "1/4",
        "is not sign * value at every point",
        weight="1/2",
    ),
    "padding that cancels the directions without their weight": forgery(
        at_least(problem("1", 0, INTERVAL), "0.9", nearby(atom("1", 1), padding=[site("-1")])),
        0,
        EXCEED,
        False,
        weight="x",
    ),
    "nearby sites that leave the weight out of f": forgery(
        at_least(PARABOLA, "0.4", nearby(*PARABOLA_ATOMS, padding=[site("0"), site("1")])),
        "1/4",
        EXCEED,
        False,
        weight="1/2",
    ),
    "padding where the weight is 0": forgery(
        at_least(problem("1", 0, INTERVAL), "0.4", nearby(atom("1", 1), padding=[site("0")])),
        0,
        "the padding is singular",
        False,
        weight="x",
    ),
    "nearby sites that miss the highest monomial of a list": forgery(
        at_least(plane("x*y", [1, 1]), "0.9", nearby(*CORNERS, padding=[site(x["point"]) for x in CORNERS[:3]])),
        0,
        "one padding site for each",
        False,
    ),
    "a point where the weight is not 0, for a positive bound": forgery(
        at_least(problem("1", 0, INTERVAL), "1", point_proof("1")), 0, "proves only the bound 0", weight="x"
    ),
}

FORGED_3 = UPPER | LOWER
