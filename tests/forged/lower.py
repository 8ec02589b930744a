"""Forgeries of the lower proof."""

from fractions import Fraction

from cases.specimens import (
    EVEN,
    GAPPED,
    INTERVAL,
    ODD,
    PARABOLA,
    PARABOLA_ATOMS,
    ROOT2,
    SQUARE,
    atom,
    bounds,
    exactly,
    nearby,
    piece,
    point_proof,
    problem,
    root,
    roots,
    signature,
    site,
)

from forged import (
    HALF,
    ISOLATE,
    JUST_OVER_HALF,
    LEAST,
    ONE,
    OUTSIDE,
    Forgery,
    at_least,
    edited,
    parabola,
    segment,
)


def cancelling(weight, **more):
    """Two atoms that add nothing to L, and twice their weight to the mass."""
    return atom("0", 1, weight, **more), atom("0", -1, weight, **more)


def cubic_family(*intervals):
    """The points 0 and +-2i, passed off as real by intervals that all hold 0."""
    family = atom("_t", -1, roots=roots("_t^3 + 4*_t", *intervals))
    return at_least(PARABOLA, "4/3", signature(family, atom("0", 1, "3")))


def pair(polynomial, sign=1):
    """A family of two points in (-2, 2), against twice the origin."""
    return signature(atom("_t", sign, roots=roots(polynomial, *HALVES)), atom("0", -sign, "2"))


BEYOND = "1." + "0" * 29 + "1"
RIGHT_HALF = problem("x^2", 1, segment("0", "1"))
TWO_POINTS = problem("x^2", 0, piece(equations=["x^2 - 1"]))
OVERLAPPING = problem("x^2", 1, segment("-1/2", "1/2"), segment("0", "1"))
PINNED = problem("x", 0, INTERVAL, nodes="0")
ENDS = atom("-1", 1), atom("1", 1)
MIRRORED = signature(atom("1", 1), atom("0", -1, "2"))
HALVES, NEAR_ZERO = (("-2", "0"), ("0", "2")), ("-1/4", "1/4")
ANNIHILATE = "do not annihilate the directions"

POINTS = {
    "a point just outside the domain": Forgery(
        at_least(PARABOLA, JUST_OVER_HALF, signature(atom(BEYOND, 1), atom("0", -1, "2"), atom("-" + BEYOND, 1))),
        HALF,
        OUTSIDE,
    ),
    "padding outside the domain": Forgery(
        at_least(PARABOLA, "2", signature(atom("0", -1, "2"), padding=[atom("2", 1), atom("-2", 1)])), HALF, OUTSIDE
    ),
    "a point between two pieces": Forgery(at_least(GAPPED, "1/2", signature(*PARABOLA_ATOMS)), Fraction(3, 8), OUTSIDE),
    **{
        f"a point where an equation is {sign}": Forgery(
            at_least(TWO_POINTS, "1/2", signature(atom("1", 1), atom(x, -1))), Fraction(0), OUTSIDE
        )
        for sign, x in (("negative", "0"), ("positive", "2"))
    },
    "an orbit that leaves the domain": Forgery(
        at_least(RIGHT_HALF, "1/2", MIRRORED, [(["x"], 1), EVEN]), Fraction(1, 8), OUTSIDE
    ),
    "an orbit that leaves one piece of two": Forgery(
        at_least(OVERLAPPING, "1/2", MIRRORED, [EVEN]), Fraction(9, 32), OUTSIDE
    ),
    "the mirror image of a node": Forgery(
        at_least(problem("x", 0, INTERVAL, nodes="2"), "4", signature(atom("2", 1)), [ODD]), Fraction(3), OUTSIDE
    ),
    "a node that the problem does not have": Forgery(
        at_least(problem("x", 0, INTERVAL), "3/2", signature(atom("-1", -1), atom("2", 1))), ONE, OUTSIDE
    ),
    "a family with one root outside": Forgery(
        at_least(RIGHT_HALF, "0.4", pair("_t^2 - 0.81")), Fraction(1, 8), OUTSIDE
    ),
    "a family just outside the domain": Forgery(
        at_least(PARABOLA, "0.5" + "0" * 99 + "1", pair("_t^2 - 1." + "0" * 98 + "1")), HALF, OUTSIDE
    ),
    "complex points": Forgery(
        at_least(problem("x^2", 1, piece("1 - x^2")), "2", pair("_t^2 + 4", -1)), HALF, "opposite signs at the ends"
    ),
    "complex points behind intervals that overlap": Forgery(cubic_family(*[NEAR_ZERO] * 3), HALF, "and not overlap"),
    "complex points behind a reversed interval": Forgery(
        cubic_family(NEAR_ZERO, NEAR_ZERO[::-1], NEAR_ZERO), HALF, "needs a < b"
    ),
    "complex points with no intervals": Forgery(cubic_family(NEAR_ZERO), HALF, "intervals must have length 3"),
}

WEIGHTS = {
    "weights that nearly annihilate the constants": Forgery(
        at_least(PARABOLA, JUST_OVER_HALF, signature(*ENDS, atom("0", -1, "1." + "9" * 30))), HALF, ANNIHILATE
    ),
    "weights that miss the highest degree": Forgery(
        at_least(RIGHT_HALF, "1/2", signature(atom("1", 1), atom("0", -1))), Fraction(1, 8), ANNIHILATE
    ),
    "weights that miss a constant approximant": Forgery(
        at_least(problem("x^2", 0, INTERVAL), "1", signature(*ENDS)), HALF, ANNIHILATE
    ),
    "weights that miss a mixed monomial": Forgery(
        at_least(problem("x*y", 2, SQUARE, variables="xy"), "1", signature(atom(["1", "1"], 1)), [(["y", "-x"], -1)]),
        Fraction(0),
        ANNIHILATE,
    ),
    "a family that misses the highest degree": Forgery(
        at_least(problem("x^2", 2, INTERVAL), "1/4", pair("_t^2 - 1/2")), Fraction(0), ANNIHILATE
    ),
    "weights that miss a direction of least": Forgery(
        at_least(
            {**LEAST, "domain": [piece("1 + x", "1 - x", "1/2 + y", "1/2 - y")]},
            "1",
            signature(atom(["1", "0"], 1), atom(["-1", "0"], -1)),
        ),
        HALF,
        ANNIHILATE,
    ),
    "weights that miss the constants of least": Forgery(
        at_least({**LEAST, "domain": [piece("x", "1 - x", "y", "1 - y")]}, "1", signature(atom(["1", "1"], 1))),
        HALF,
        ANNIHILATE,
    ),
    "a lower bound that ignores an interpolation condition": Forgery(
        at_least({**PINNED, "f": "x + 5"}, "6", signature(atom("1", 1))), ONE, ANNIHILATE
    ),
    "a point whose mass is dropped as if it were a node": Forgery(
        at_least(PINNED, "1.01", signature(atom("1", 1), atom("-1", -1))), ONE, "does not reach the lower bound"
    ),
    "an orbit whose mass is dropped for its one node": Forgery(
        edited("node in an orbit", "claim/lower", "2.01"), Fraction(2), "does not reach the lower bound"
    ),
    "padding whose mass is dropped": Forgery(
        at_least(PARABOLA, "0.51", signature(*ENDS, padding=[atom("0", -1, "2")])), HALF, "does not reach the lower"
    ),
    "a negative weight": Forgery(
        at_least(PARABOLA, "1", signature(*PARABOLA_ATOMS, *cancelling("-1"))), HALF, "weight is not positive"
    ),
    "a weight that is negative in the field": Forgery(
        parabola(
            exactly("3/7 + 1/7*_a", "0.63", "0.64", [7, -6, 1]),
            "1/7*_a - 1/14",
            signature(*PARABOLA_ATOMS, *cancelling("1 - _a")),
            field=root("_a^2 - 2", "1", "2"),
        ),
        HALF,
        "weight is not positive",
    ),
    **{
        f"a weight that is negative {where} of a family": Forgery(
            at_least(PARABOLA, "2/3", signature(*PARABOLA_ATOMS, *cancelling(w, roots=roots("_t^2 - 1/4", *HALVES)))),
            HALF,
            "weight is not positive",
        )
        for where, w in (("at one root", "_t - 1/4"), ("at each root", "-1/4"))
    },
    "a family whose polynomial makes its mass negative": Forgery(
        at_least(PARABOLA, "1", signature(*PARABOLA_ATOMS, *cancelling("1/2", roots=roots("1/4 - _t^2", *HALVES)))),
        HALF,
        "must be monic",
    ),
    "a sign that doubles the weight": Forgery(
        at_least(PARABOLA, "1", signature(atom("-1", 2), atom("0", -2, "2"), atom("1", 2))), HALF, "must be 1 or -1"
    ),
    "no atoms": Forgery(at_least(PARABOLA, "9", signature()), HALF, "the signature has no mass"),
    "atoms at a node alone": Forgery(at_least(PINNED, "9", signature(*cancelling("1"))), ONE, "has no mass"),
}

SITES = {
    "a nearby bound tightened in its last digit": Forgery(
        at_least(PARABOLA, JUST_OVER_HALF, nearby(*PARABOLA_ATOMS, padding=[site("1/3"), site("-1/3")])),
        HALF,
        "do not exceed the lower bound",
    ),
    "a nearby bound that ignores the mass of the padding": Forgery(
        at_least(PARABOLA, "0.51", nearby(*ENDS, padding=[site("0"), site("1/2")])), HALF, "do not exceed the lower"
    ),
    "a nearby bound that ignores the mass of the atoms": Forgery(
        at_least(PARABOLA, "0.51", nearby(atom("0", -1, "2"), padding=[site("1"), site("-1")])), HALF, "do not exceed"
    ),
    "a nearby bound with the padding's signs reversed": Forgery(
        at_least({**PARABOLA, "f": "x^2 + 10"}, "5", nearby(*ENDS, padding=[site("0"), site("1/2")])),
        HALF,
        "do not exceed",
    ),
    "a direction that is dropped though it is 0 at one site only": Forgery(
        at_least(problem("x", 1, INTERVAL), "0.4", nearby(atom("-1", 1), padding=[site("0")])),
        Fraction(0),
        "one padding site for",
    ),
    "a nearby bound on the circle that is too high": Forgery(
        edited("nearby", "claim", bounds("1.501", "1.6")), Fraction(3, 2), "do not exceed the lower bound"
    ),
    "a nearby atom outside the domain": Forgery(
        at_least(PARABOLA, "0.51", nearby(atom("_t", 1, root=ROOT2), padding=[site("0"), site("-1")])),
        HALF,
        "a site lies outside",
    ),
    "nearby padding outside the domain": Forgery(
        at_least(PARABOLA, "1.9", nearby(atom("0", 1), padding=[site("2"), site("-2")])), HALF, "a site lies outside"
    ),
    "too little padding": Forgery(
        at_least(RIGHT_HALF, "0.4", nearby(atom("1", 1), padding=[site("0")])), Fraction(1, 8), "one padding site for"
    ),
    "a direction that shows only in a site's root": Forgery(
        at_least(problem("x^2", 1, segment("0", "2")), "0.9", nearby(atom("_t", 1, root=ROOT2), padding=[site("0")])),
        HALF,
        "one padding site for each direction",
    ),
    "singular padding": Forgery(
        at_least(RIGHT_HALF, "0.4", nearby(atom("1", 1), padding=[site("0"), site("0")])),
        Fraction(1, 8),
        "the padding is singular",
        alone=False,
    ),
    "a complex site": Forgery(
        at_least(
            problem("x^2", 0, piece(equations=["x^4 - 1"])),
            "0.9",
            nearby(atom("_t", 1, root=root("_t^2 + 1", "0", "2")), padding=[site("1")]),
        ),
        Fraction(0),
        ISOLATE,
        alone=False,
    ),
    "an exact value with a nearby proof": Forgery(
        parabola(exactly("0.6", "0.4"), "0.1", nearby(*ENDS, padding=[site("0"), site("1/2")])),
        HALF,
        "cannot have a lower proof of kind nearby",
    ),
    "a lower bound from one point": Forgery(
        at_least(PARABOLA, "0.6", point_proof("0")), HALF, "proves only the bound 0"
    ),
    "an exact value from one point": Forgery(
        parabola(exactly("0.6", "0"), "0.1", point_proof("0")), HALF, "proves only the value 0"
    ),
}
