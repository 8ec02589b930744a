"""Forgeries of the upper proof."""

from fractions import Fraction

from cases.specimens import (
    DIAMOND,
    EVEN,
    GAPPED,
    INTERVAL,
    PARABOLA,
    SQRT2,
    SQUARE,
    UNIT,
    atom,
    bounds,
    cell,
    certificate,
    exactly,
    from_disc,
    half,
    lemma,
    on_interval,
    piece,
    problem,
    quadrant,
    root,
    side,
    signature,
    square,
    squares,
)

from forged import (
    HALF,
    INNER,
    LEAST,
    ONE,
    REMAINDER,
    Forgery,
    at_most,
    edited,
    greatest,
    parabola,
    segment,
)


def on_box(*sides, box=(UNIT, UNIT)):
    return cell(SQUARE["inequalities"], box, *sides)


def between(a, b, *sides, box=None):
    """The cell [a, b], as the piece `segment(a, b)` states it."""
    return cell(segment(a, b)["inequalities"], [box or (a, b)], *sides)


BOTH = side(1), side(-1)
LOPSIDED = problem("x^2", 0, GAPPED["domain"][0], piece("-x - 1/2", "2 + x"))
NARROWED = side(1, square("1", times=[2])), side(-1, square("1", "x"))
MULTIPLES = [side(s, multiples=[(0, str(-s))]) for s in (1, -1)]
WIDE = ["1 - x^2 + 0." + "0" * 39 + "1*x^4", "1" + "0" * 50 + " - x^2"]
ENDS = ("left", "-2", "1"), ("right", "-1", "2")
NOT_COVERED = "the cells do not cover piece"

APPROXIMANTS = {
    "an approximant of too high a degree": Forgery(
        at_most(PARABOLA, "0", "x^2", on_interval(*BOTH)), HALF, "the approximant's degree is too high"
    ),
    "a direction of least in a problem without it": Forgery(
        at_most(problem("x - y", 0, SQUARE, variables="xy"), "0", "x - y", on_box(*BOTH)),
        Fraction(2),
        "degree is too high",
    ),
    "an approximant of too high a degree for least": Forgery(
        at_most({**LEAST, "f": "x^2 - y^2"}, "0", "x^2 - y^2", on_box(*BOTH)), ONE, "degree is too high"
    ),
    "top coefficients with a positive sum": Forgery(at_most(LEAST, "0", "x", on_box(*BOTH)), ONE, "do not sum to zero"),
    "top coefficients with a negative sum": Forgery(
        at_most({**LEAST, "f": "-x"}, "0", "-x", on_box(*BOTH)), ONE, "do not sum to zero"
    ),
    **{
        f"top coefficients that cancel only with {what}": Forgery(
            at_most({**LEAST, "f": f, "degree": 1}, "0", f, on_box(*BOTH)), HALF, "do not sum to zero"
        )
        for what, f in (("the constant", "x^2 - 1"), ("a linear term", "x^2 - x"))
    },
    "top coefficients that cancel only if the generator is 1": Forgery(
        certificate(
            LEAST,
            exactly("_a", "0.7", "0.71", [2, 0, -1]),
            "x - _a*x",
            squares(on_box(side(1, square("_a", times=[1])))),
            signature(atom(["_a", "_a"], 1)),
            [(["-x", "-y"], -1)],
            field=root("2*_a^2 - 1", "0", "1"),
        ),
        ONE,
        "do not sum to zero",
    ),
    "an approximant that misses a node by a multiple of the generator": Forgery(
        edited("field", "problem/interpolate", [["0"]], "lower", signature(atom("1/2*_a", 1), atom("0", -1))),
        SQRT2,
        "f at a node",
    ),
    "an approximant that misses the second node": Forgery(
        at_most(problem("x^2", 1, INTERVAL, nodes="02"), "1", "0", on_interval(*BOTH)), Fraction(3), "f at a node"
    ),
}

COVERS = {
    "the sign - is missing": Forgery(
        at_most(PARABOLA, "0", "1", on_interval(side(1, square("1", times=[0, 1]))), symmetries=[EVEN]), HALF, "sign -1"
    ),
    "the sign + is missing": Forgery(
        at_most(PARABOLA, "0", "0", on_interval(side(-1, square("1", "x")))), HALF, "for the sign +1"
    ),
    "no cells": Forgery(at_most(PARABOLA, "0", "0"), HALF, NOT_COVERED),
    "a piece of a union is missing": Forgery(
        at_most(LOPSIDED, "3/8", "5/8", half(1), symmetries=[EVEN]), Fraction(15, 8), "do not cover piece 2"
    ),
    "two orthants of the cross-polytope are missing": Forgery(
        at_most(
            greatest("x*y - 1/8", DIAMOND, variables="xy"),
            "1/8",
            "0",
            edited(quadrant(), "sides/1", side(-1, square("1", times=[0, 1]))),
            split="xy",
            symmetries=[(["-x", "-y"], 1), (["y", "x"], 1)],
        ),
        Fraction(3, 8),
        NOT_COVERED,
    ),
    "a multiplier that is not a constraint": Forgery(
        at_most(PARABOLA, "1/8", "1/8", cell(["1 + x", "1 - x", "1/4 - x^2"], [UNIT], *NARROWED)), HALF, NOT_COVERED
    ),
    "an inequality of the domain used as an equation": Forgery(
        at_most(greatest("1 + x", INTERVAL), "0", "0", cell(["1 + x", "1 - x", "-1 - x"], [UNIT], *MULTIPLES)),
        Fraction(2),
        NOT_COVERED,
    ),
    "a box that is proved by a constraint of its own": Forgery(
        at_most(greatest("x", segment("-2", "2")), "1", "0", on_interval(*BOTH)), Fraction(2), NOT_COVERED
    ),
    "a symmetry whose sign does not hold": Forgery(
        at_most(
            greatest("x", segment("-2", "1")),
            "1",
            "0",
            between("-2", "1", side(1, square("1", times=[1]))),
            symmetries=[(["x"], -1)],
        ),
        Fraction(2),
        "a symmetry does not hold",
    ),
    "a second symmetry whose map does not hold": Forgery(
        at_most(
            greatest("x - 1/2", INTERVAL),
            "1/2",
            "0",
            between("0", "1", side(1, square("1", times=[1])), side(-1, square("1", times=[0]))),
            split="x",
            symmetries=[(["x"], 1), EVEN],
        ),
        Fraction(3, 2),
        "a symmetry does not hold",
    ),
}

CELLS = {
    "a multiplier past the known polynomials": Forgery(
        at_most(PARABOLA, "1/8", "1/8", on_interval(*NARROWED)), HALF, "names no known polynomial", alone=False
    ),
    "a multiple of an inequality": Forgery(
        at_most(greatest("1 + x", INTERVAL), "0", "0", on_interval(*MULTIPLES)), Fraction(2), "needs an equation"
    ),
    "a square with a tiny negative weight": Forgery(
        parabola(bounds(upper="0.4" + "9" * 30), "-0." + "0" * 30 + "1", None), HALF, "a square has a negative weight"
    ),
    "exact squares with one negative coefficient": Forgery(
        parabola(exactly("0.405"), "-0.095", INNER), HALF, "a square has a negative weight"
    ),
    "a lemma without a proof": Forgery(
        at_most(PARABOLA, "1/8", "1/8", on_interval(*NARROWED, lemmas=[lemma("1/4 - x^2")])), HALF, "a lemma does not"
    ),
    "a cubed lemma whose sum is only its square": Forgery(
        at_most(
            PARABOLA,
            "1/8",
            "1/8",
            on_interval(*NARROWED, lemmas=[{**lemma("1/4 - x^2", square("1", "1/4 - x^2")), "cubed": True}]),
        ),
        HALF,
        "a lemma does not",
    ),
    "a box whose proof drops a tiny term": Forgery(
        at_most(
            greatest("x", piece(*WIDE)), "1", "0", cell(WIDE, [UNIT], *BOTH, lemmas=map(from_disc, ["1 + x", "1 - x"]))
        ),
        Fraction(10**25),
        "a lemma does not equal its sum",
    ),
    "a box that is proved by assuming itself": Forgery(
        at_most(
            greatest("x", piece("1 + x", "2 - x")),
            "1",
            "0",
            cell(["1 + x", "2 - x"], [UNIT], *BOTH, lemmas=[lemma("1 - x", square("1", times=[2]))]),
        ),
        Fraction(2),
        "names no known polynomial",
        alone=False,
    ),
    **{
        f"a box that is too small on the {end}": Forgery(
            at_most(greatest("x", segment(a, b)), "1", "0", between(a, b, *BOTH, box=UNIT)),
            Fraction(2),
            "not proved for x",
        )
        for end, a, b in ENDS
    },
    **{
        f"a remainder that is too large on the {end}": Forgery(
            at_most(greatest("x^3", segment(a, b)), "7.99", "0", between(a, b, *BOTH)), Fraction(8), REMAINDER
        )
        for end, a, b in ENDS
    },
    "a box that is too small for its second variable": Forgery(
        at_most(greatest("y", SQUARE, variables="xy"), "0", "0", on_box(*BOTH, box=[UNIT, ("0", "0")])),
        ONE,
        "the box is not proved for y",
    ),
    "a box that leaves out a variable": Forgery(
        at_most(greatest("y", SQUARE, variables="xy"), "0", "0", on_box(*BOTH, box=[UNIT])),
        ONE,
        "a box must have length 2",
        alone=False,
    ),
    "a remainder whose terms seem to cancel": Forgery(
        at_most(greatest("x - y", SQUARE, variables="xy"), "1.99", "0", on_box(*BOTH)), Fraction(2), REMAINDER
    ),
    "a remainder after an average": Forgery(edited("average", "claim", bounds("0.9", "0.999")), ONE, REMAINDER),
    "an average that changes f - p": Forgery(
        at_most(greatest("x", INTERVAL), "0", "0", on_interval(*(side(s, average=[["-x"]]) for s in (1, -1)))),
        ONE,
        "a map in average changes the error",
    ),
    "an average that leaves the cell": Forgery(
        at_most(
            greatest("1", segment("1", "2")),
            "0",
            "0",
            between("1", "2", side(1, square("1", times=[0]), average=[["-x"]]), side(-1)),
        ),
        ONE,
        "a map in average changes the cell",
    ),
}
