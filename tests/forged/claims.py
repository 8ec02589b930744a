"""Forgeries of the claim, the field and the minimal polynomial."""

from fractions import Fraction

from cases.specimens import (
    PARABOLA_ATOMS,
    SQRT2,
    UNIT,
    cell,
    exactly,
    larger_root,
    piece,
    root,
    side,
    signature,
    smaller_root,
    square,
    surd,
)

from forged import (
    HALF,
    INNER,
    ISOLATE,
    JUST_OVER_HALF,
    OUTSIDE,
    REMAINDER,
    Forgery,
    at_most,
    edited,
    greatest,
    parabola,
)

SMALL, LARGE = ("0.58", "0.59", [1, -4, 2]), ("3.41", "3.42", [1, -4, 2])
EMPTY = ["-1", "1 + x", "1 - x"]

CLAIMS = {
    "a lower bound tightened in its last digit": Forgery(
        edited("lower bound alone", "claim/lower", JUST_OVER_HALF), HALF, "does not reach the lower bound"
    ),
    "an upper bound tightened in its last digit": Forgery(
        edited("upper bound alone", "claim/upper", "0.4" + "9" * 30), HALF, REMAINDER
    ),
    "an upper bound without its proof": Forgery(
        edited("lower bound alone", "claim/upper", "0.4"), HALF, "upper must be null if and only if", alone=False
    ),
    "a lower bound without its proof": Forgery(
        edited("upper bound alone", "claim/lower", "0.6"), HALF, "lower must be null if and only if", alone=False
    ),
    "a negative upper bound on an empty domain": Forgery(
        at_most(
            greatest("0", piece(*EMPTY)),
            "-1",
            "0",
            cell(EMPTY, [UNIT], *(side(s, square("1", times=[0])) for s in (1, -1))),
        ),
        Fraction(0),
        "the upper bound is negative",
    ),
    "an exact value that is too large": Forgery(
        parabola(exactly("0.6", "0.4"), "0.1", signature(*PARABOLA_ATOMS)), HALF, "the error is not sign * value"
    ),
    "an exact value that is too small": Forgery(
        parabola(exactly("0.405"), "0", INNER), HALF, "an exact certificate leave a remainder"
    ),
    "bounds around a smaller conjugate": Forgery(
        larger_root(exactly("2 + _a", *SMALL)), 2 + SQRT2, "the value is above the upper bound"
    ),
    "bounds around a larger conjugate": Forgery(
        smaller_root(exactly("2 - _a", *LARGE)), 2 - SQRT2, "the value is below the lower bound"
    ),
    "the conjugate root, which makes a square negative": Forgery(
        larger_root(exactly("2 + _a", *SMALL), ("-2", "-1")), 2 + SQRT2, "a square has a negative weight"
    ),
    "the conjugate root, which moves a point outside": Forgery(
        smaller_root(exactly("2 - _a", *LARGE), ("-2", "-1")), 2 - SQRT2, OUTSIDE
    ),
    "a field whose interval holds two roots": Forgery(
        larger_root(exactly("2 + _a", *SMALL), ("-2", "2")), 2 + SQRT2, ISOLATE, alone=False
    ),
    "a field whose interval holds no root": Forgery(
        larger_root(exactly("2 + _a", *SMALL), ("-1.42", "-1.415")), 2 + SQRT2, ISOLATE, alone=False
    ),
    **{
        f"a minimal polynomial that is {what}": Forgery(
            edited("exact", "claim/minimal_polynomial", integers, "field", root("_a^2 - 2", "1", "2")),
            HALF,
            "the minimal polynomial is reducible",
            minimal=(2, -1),
        )
        for what, integers in (("reducible", [2, -7, 3]), ("a square", [4, -4, 1]))
    },
    "the minimal polynomial of a nearby number": Forgery(
        surd(claim=exactly("1/2*_a", "0.7", "0.71", [99, -70])), SQRT2 / 2, "does not vanish", minimal=(2, 0, -1)
    ),
    "a minimal polynomial with a common factor": Forgery(
        edited("exact", "claim/minimal_polynomial", [4, -2]), HALF, "has a common factor", minimal=(2, -1)
    ),
    "a minimal polynomial with its sign changed": Forgery(
        edited("exact", "claim/minimal_polynomial", [-2, 1]), HALF, "leading coefficient must be", minimal=(2, -1)
    ),
}
