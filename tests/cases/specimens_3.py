"""Small valid certificates of version 3, each with the true value of E."""

import re
from fractions import Fraction

from cases.specimens import (
    EVEN,
    HALF_ROOT2,
    INTERVAL,
    PARABOLA_SIDES,
    ROOT2,
    SQRT2,
    SQUARE,
    UNIT,
    VALID,
    Specimen,
    atom,
    bounds,
    cell,
    certificate,
    exactly,
    nearby,
    on_interval,
    piece,
    point_proof,
    problem,
    side,
    signature,
    site,
    square,
    squares,
)


def in_version_3(document, **keys):
    """Return a certificate of version 1 with these keys added to its problem."""
    return document | {"version": 3, "problem": document["problem"] | keys}


def with_weight_minus_one(document):
    """Return a certificate of version 1 with -f, -p and the weight -1. So P, w f and E are as they were."""

    def negated(text):
        return text and re.sub("^-?| [+-] ", lambda sign: {"": "-", "-": "", " + ": " - ", " - ": " + "}[sign[0]], text)

    changed = in_version_3(document, f=negated(document["problem"]["f"]), weight="-1")
    return changed | {"approximant": negated(document["approximant"])}


def on_square(*sides):
    """The cell [-1, 1]^2: the known polynomials are 1 + x, 1 - x, 1 + y and 1 - y."""
    return cell(SQUARE["inequalities"], [UNIT] * 2, *sides)


def exact(stated, value, p, one_cell, lower, symmetries=(), **keys):
    document = certificate(stated, exactly(value), p, squares(one_cell), lower, symmetries)
    return Specimen(in_version_3(document, **keys), Fraction(value))


def lower_alone(stated, bound, lower, error, symmetries=(), **keys):
    document = certificate(stated, bounds(bound), lower=lower, symmetries=symmetries)
    return Specimen(in_version_3(document, **keys), Fraction(error))


LINE = problem("x", 0, INTERVAL)
# These prove that x, and that x^2, lies between -1 and 1.
FOR_X = on_interval(side(1, square("1", times=[1])), side(-1, square("1", times=[0])))
FOR_X2 = on_interval(side(1, square("1", times=[0, 1])), side(-1, square("1"), square("1", "x")))
ENDS = signature(atom("1", 1), atom("-1", 1))

VALID_3 = {
    "a weight that changes its sign": exact(LINE, "1", "0", FOR_X2, ENDS, weight="x"),
    "a symmetry that changes the weight": exact(LINE, "1", "0", FOR_X2, signature(atom("1", 1)), [EVEN], weight="x"),
    "a weight that is 0 at a node": exact(
        problem("x + 1", 0, INTERVAL, nodes="0"),
        "1",
        "1",
        FOR_X2,
        signature(atom("1", 1), atom("-1", 1), atom("0", -1, "5")),
        weight="x",
    ),
    "a weight at a node outside the domain": exact(
        problem("x", 0, INTERVAL, nodes="2"),
        "3",
        "2",
        on_interval(
            side(1, square("1", times=[0, 1]), square("2", times=[0])), side(-1, square("2"), square("1", "x - 1"))
        ),
        signature(atom("-1", 1, "2"), atom("2", 1)),
        weight="x",
    ),
    "the weight 0": exact(LINE, "0", "7", on_interval(side(1), side(-1)), point_proof("0"), weight="0"),
    "a weight with least": exact(
        problem("x", 0, SQUARE, variables="xy", least=True),
        "2",
        "1/2*x - 1/2*y",
        on_square(side(1, square("1", times=[0]), square("1", times=[2]))),
        signature(atom(["1", "1"], -1)),
        [(["-x", "-y"], -1)],
        weight="-2",
    ),
    "an even parity": exact(
        problem("x^2 + x", 2, INTERVAL), "1", "x^2", FOR_X, signature(atom("1", 1), atom("-1", -1)), parity="even"
    ),
    "an odd parity": exact(problem("x^3 + x^2", 3, INTERVAL), "1", "x^3", FOR_X2, ENDS, parity="odd"),
    "a list of degrees": exact(
        problem("x^2 + x*y^2", [1, 2], SQUARE, variables="xy"),
        "1/2",
        "x*y^2 + 1/2",
        on_square(*PARABOLA_SIDES),
        signature(atom(["-1", "1"], 1), atom(["0", "1"], -1, "2"), atom(["1", "1"], 1)),
    ),
    "a symmetry that changes the space": lower_alone(
        problem("x*y", [1, 0], SQUARE, variables="xy"),
        "1",
        signature(atom(["1", "1"], 1), atom(["1", "-1"], -1)),
        1,
        [(["y", "x"], 1), (["-x", "-y"], 1)],
    ),
    "all three keys, in an enclosure": Specimen(
        in_version_3(
            certificate(
                problem("x*y + x", [1, 1], SQUARE, variables="xy"),
                bounds("0.99", "1.01"),
                "x*y + 0.001",
                squares(on_square(side(1, square("1", times=[0, 1])), side(-1, square("1", "x")))),
                signature(atom(["1", "0"], 1), atom(["-1", "0"], 1, "0.999"), padding=[atom(["-1", "0"], 1, "0.001")]),
            ),
            weight="x",
            parity="even",
        ),
        Fraction(1),
    ),
    "a weight and a field": Specimen(with_weight_minus_one(VALID["field"].certificate), SQRT2 / 2),
    "a weight and a family": lower_alone(
        problem("x", 0, piece("1 - 2*x^2")), "1/2", signature(atom("_t", 1, roots=HALF_ROOT2)), "1/2", weight="x"
    ),
    "a weight and nearby": lower_alone(
        problem("x", 0, piece("2 - x^2")),
        "1.99",
        nearby(atom("_t", 1, root=ROOT2), padding=[site("-_t", root=ROOT2)]),
        2,
        weight="x",
    ),
    "nearby where the weight is 0, with a parity": lower_alone(
        problem("1", 1, INTERVAL), "0.6", nearby(atom("0", 1, "2"), atom("1", 1)), 1, weight="1 - x^2", parity="odd"
    ),
}
