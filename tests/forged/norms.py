"""Forgeries in the norms 1, 2, 4, ...."""

from fractions import Fraction
from math import inf

from cases.specimens import bounds, exactly, piece
from cases.specimens_2 import (
    BOTH_SIDES,
    EVIDENT,
    HALVES,
    MEAN_OF_X,
    ONE_AT_ZERO,
    PI,
    SQUARE,
    TWO_INTERVALS,
    TWO_SQUARES,
    UNIT,
    UNIT_SQUARE,
    above,
    below,
    between,
    condition,
    dual,
    general,
    integral,
    site,
    square_root,
    term,
)

from forged.general import at_most, forgery, greatest

TOO_HIGH, TOO_LOW = "does not exceed the lower bound", "within the upper bound"
LINE = general("x", 0, between(0, 3), norm=2)  # E = 3/2, and the norm of x itself is 3.
ONE_ON_FOUR = general("1", -1, between(0, 4), norm=2)

PARTS = {
    "an exact value above the norm": forgery(
        "3/2", "is not the value", LINE, exactly("2"), integral("3/2"), dual(), alone=True
    ),
    **{
        f"an exact value for the constant {z}": forgery(
            "3/2", "does not annihilate", LINE, exactly("3"), integral(z), dual(), alone=True
        )
        for z in ("0", "3")
    },
    "an error of 0 that is not": forgery("1/2", TOO_LOW, general("1/2", -1, UNIT, norm=2), at_most("0"), integral("")),
    "intervals that count twice": forgery(
        2, TOO_HIGH, general("1", -1, *TWO_INTERVALS, norm=2), bounds("2.44", "2.45"), integral(""), dual(), alone=True
    ),
    "squares that count twice": forgery(
        square_root(7),
        TOO_HIGH,
        greatest("1", *TWO_SQUARES, norm=2),
        bounds("2.8", "2.83"),
        integral(""),
        dual(),
        alone=True,
    ),
    "the smaller error where intervals overlap": forgery(
        square_root(3),
        "must not overlap",
        general(["0", "1"], -1, *TWO_INTERVALS, norm=2),
        at_most("1.1"),
        integral(""),
        alone=True,
    ),
    "the smaller error where squares overlap": forgery(
        2, "must not overlap", greatest(["0", "1"], *TWO_SQUARES, norm=2), at_most("1.8"), integral(""), alone=True
    ),
    "a triangle missing from a polygon": forgery(
        2, TOO_LOW, greatest("1", TWO_SQUARES[0], norm=2), at_most("1.5"), integral(""), alone=True
    ),
    "a triangle missing in the mean": forgery(
        4, TOO_LOW, greatest("1", TWO_SQUARES[0], norm=1), at_most("2.1"), integral(""), alone=True
    ),
    "a quadrant cut off by the checker's square": forgery(
        inf, "unbounded", greatest("1", piece("x", "y"), norm=2), at_most("100"), integral(""), alone=True
    ),
    "a larger disc taken for the ball": forgery(
        square_root(4 * PI), "needs polygons", greatest("1", piece("4 - x^2 - y^2"), norm=2), at_most("2"), integral("")
    ),
    "a slanted prism taken for a box": forgery(
        square_root(Fraction(3, 2)),
        "needs polygons",
        general("1", -1, piece("x", "1 + y - x", "y", "1 - y", "z", "1 - z"), variables="xyz", norm=2),
        at_most("1.1"),
        integral(""),
    ),
    "an undefined constant times 0": forgery(
        inf, "logarithm", greatest("0*(x + log(-1))", UNIT_SQUARE, norm=2), at_most("1"), integral("")
    ),
    "a pole between two cuts": forgery(
        inf,
        "could not be integrated",
        general("1/x", -1, BOTH_SIDES, norm=2),
        at_most("9"),
        integral("", "-1/2", "1/2", tolerance="10" + "0" * 999),
    ),
}

UPPER_BOUNDS = {
    "a missed sign change": forgery(
        1,
        TOO_LOW,
        general("x", -1, BOTH_SIDES, norm=1),
        at_most("0.5"),
        integral("", "-0.9", "0.9", tolerance="9"),
        alone=True,
    ),
    "a missed sign change in a triangle": forgery(
        2, TOO_LOW, greatest("x", SQUARE, norm=1), at_most("1.4"), integral("", tolerance="9"), alone=True
    ),
    "a uniform bound on a long interval": forgery(2, "missing key", ONE_ON_FOUR, at_most("1"), above("", HALVES)),
    "an equation that z misses": forgery(
        2,
        "misses its goal",
        general("0", 0, between(0, 4), subject=[ONE_AT_ZERO], norm=2),
        at_most("0.1"),
        integral("0", proofs=[EVIDENT]),
        alone=True,
    ),
    "a value that is not the error's norm": forgery(
        "3/2", "is not the value", LINE, exactly("1"), integral("3/2"), dual(), alone=True
    ),
    "an absolute value taken for its argument": forgery(
        square_root(Fraction(11, 12)),
        "is false near",
        general("abs(x)", 0, between(-1, 2), norm=2),
        exactly("3/2"),
        integral("1/2"),
        dual(),
    ),
}

DUALS = {
    "a dual function above 1": forgery(
        1, TOO_HIGH, MEAN_OF_X, bounds("1.01", "2"), integral("1/2", "1/2"), dual(0), alone=True
    ),
    "a dual function that only nearly annihilates the space": forgery(
        1, TOO_HIGH, MEAN_OF_X, bounds("1.0000005", "1.1"), integral("0.001", "0.001"), dual(0), alone=True
    ),
    "a correction that is not paid for": forgery(
        "3/2", TOO_HIGH, LINE, bounds("1.5000001", "1.50000101"), integral("1.501"), dual(0), alone=True
    ),
    "a dual function that is not corrected": forgery(
        "3/2", "one correction", LINE, bounds("2.9", "3.01"), integral("0"), dual()
    ),
    "an exact dual function that does not annihilate the space": forgery(
        "3/2", "does not annihilate", LINE, exactly("3"), integral("0"), dual(), alone=True
    ),
    "a member that vanishes only at the sites": forgery(
        "3/2", "is false near", LINE, bounds("2.9", "3.01"), integral("0"), dual(dependent={0: {}})
    ),
    "a member of two variables said to vanish": forgery(
        0,
        "not its combination",
        general("1", 0, UNIT_SQUARE, variables="xy", norm=2),
        bounds("0.9", "1.01"),
        integral("0"),
        dual(dependent={0: {}}),
        alone=True,
    ),
    "a multiplier at the error": forgery(
        "3/2", "at no condition", LINE, bounds("2.9", "3.01"), integral("0"), dual(sites=[site("1")])
    ),
    "a multiplier at an inequality": forgery(
        "3/2",
        "must be an equation",
        general("x", 0, between(0, 3), subject=[condition(term(at="0"))], norm=2),
        exactly("3"),
        integral("0", proofs=[EVIDENT]),
        dual(sites=[site("", "-9/2", of=1)]),
    ),
    "sites of the uniform norm": forgery(
        "1/2", "needs an upper bound", general("1", -1, between(0, "1/4"), norm=2), bounds("0.9"), below(site("0", "1"))
    ),
    "a lower bound beside no error": forgery(
        0, "lower", general("x", 1, UNIT, norm=1), bounds("1", "0"), above("0, 1", HALVES), dual()
    ),
}

NORMS = PARTS | UPPER_BOUNDS | DUALS
