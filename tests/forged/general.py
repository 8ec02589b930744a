"""Forgeries of version 2 in the uniform norm. The first of each group is a way to get the general problem wrong."""

from fractions import Fraction
from math import inf

from cases.specimens import bounds, exactly, piece, root, square
from cases.specimens_2 import (
    ABOVE_F,
    AT_MOST_ONE,
    BOTH_SIDES,
    BROKEN_LINES,
    CONVEX,
    DISC,
    ENDS,
    EULER,
    EVIDENT,
    HALVES,
    ONE_AT_ZERO,
    PI,
    SQUARE,
    SQUARED,
    UNIT,
    UNIT_SQUARE,
    VALID_2,
    above,
    add,
    below,
    between,
    bisection,
    certificate,
    condition,
    derivation,
    general,
    inequality,
    model,
    site,
    split,
    term,
    use,
)

from forged import Forgery, edited

FALSE, UNPROVED, GOAL = "is false near", "could not be proved to be defined", "misses its goal"
OUTSIDE, NOT_A_COMBINATION, SINGULAR = "outside its piece", "not its combination", "the sites are singular"
JUST_UNDER_ONE = "0." + "9" * 30


def forgery(error, reason, *parts, alone=False):
    return Forgery(certificate(*parts), error if error == inf else Fraction(error), reason, alone)


def greatest(f, *domain, **more):
    """The problem in x and y with no approximant but 0."""
    return general(f, -1, *domain, variables="xy", **more)


def at_most(upper):
    return bounds(upper=upper)


def problem_of(name):
    return VALID_2[name].certificate["problem"]


UNDEFINED_EXPRESSIONS = {
    "a root that drops the points below 0": forgery(
        inf,
        "argument of a root",
        greatest("sqrt(x)", SQUARE),
        at_most("1"),
        above("", derivation(use(0, "sqrt(x)"), add("1", "sqrt(x)")), inequalities=[AT_MOST_ONE]),
    ),
    "a logarithm of 0": forgery(inf, "logarithm", greatest("0*log(x)", UNIT_SQUARE), at_most("0"), above("", EVIDENT)),
    "0/0 in two variables": forgery(
        inf, "a denominator", greatest("x/x", UNIT_SQUARE), at_most("1"), above("", derivation(add("2")))
    ),
    "a denominator whose parts cancel": forgery(
        inf, "a denominator", greatest("1/(exp(x) - exp(x))", UNIT_SQUARE), at_most("1"), above("", EVIDENT)
    ),
    **{
        f"the logarithm of {u}": forgery(
            inf, "logarithm", greatest(f"0*exp(x)*log({u})", UNIT_SQUARE), at_most("0"), above("", EVIDENT)
        )
        for u in ("0", "-sqrt(2)")
    },
    "a jump hidden by a split": forgery(
        inf,
        "argument of sign",
        greatest("sign(x)", SQUARE),
        at_most("1"),
        above("", split("x", derivation(add("2")), derivation(add("2")))),
    ),
    "a root below 0 on an interval": forgery(
        inf, UNPROVED, general("sqrt(x)", -1, between("-1/1000", 1)), at_most("2"), above("", bisection("0", bits=16))
    ),
    "a pole of the tangent, times 0": forgery(
        inf, UNPROVED, general("0*tan(x)", -1, between(0, 2)), at_most("1"), above("", bisection(bits=16))
    ),
    "a condition that is undefined on its own set": forgery(
        inf,
        UNPROVED,
        general("1", 0, between(1, 2), subject=[condition(term(), rest="0*log(x)", on=between(-2, -1))]),
        at_most("0"),
        above("1", HALVES, bisection(bits=16)),
    ),
    "0/0 that is only nearly so": forgery(
        inf, UNPROVED, general("(sin(x) + 1/10^60)/x", -1, UNIT), at_most("2"), above("", bisection(bits=16))
    ),
    "a relative error whose space does not vanish": forgery(
        1, UNPROVED, general("x", ("1",), UNIT, weight=True), at_most(JUST_UNDER_ONE), above("1/10^20", HALVES)
    ),
    "0/0 at a kink": forgery(inf, UNPROVED, general("abs(x)/x", -1, UNIT), at_most("2"), above("", bisection(bits=16))),
}

DERIVATIVES = {
    "a slope from the side that the set lacks": forgery(
        0,
        NOT_A_COMBINATION,
        general("-abs(x)", 1, BOTH_SIDES, subject=[condition(term("p", 1, factor="-1"), on=UNIT)], **BROKEN_LINES),
        bounds("0.4"),
        below(site("0", "1"), site("-1"), site("0", of=2), dependent={2: {}}),
        alone=True,
    ),
    "the slope of f at its kink": forgery(
        inf,
        "the sign of 0",
        general("abs(x)", 1, UNIT, subject=[condition(term("p", 1, at="0"), term("f", 1, factor="-1", at="0"))]),
        at_most("0"),
        above("0, 1", HALVES, EVIDENT),
    ),
    "the slope of a broken line at its knot": forgery(
        inf,
        "is taken at a knot",
        general("x", 1, BOTH_SIDES, subject=[condition(term("p", 1, at="0"))], **BROKEN_LINES),
        at_most("0"),
        above("0, 1, 0", HALVES, HALVES, EVIDENT),
    ),
    "a broken line that is convex only on each cell": forgery(
        "1/2",
        GOAL,
        general("-abs(x)", 1, BOTH_SIDES, subject=[CONVEX], **BROKEN_LINES),
        at_most("0"),
        above("0, 1, -2", HALVES, HALVES, HALVES, HALVES, EVIDENT),
        alone=True,
    ),
    "a roof that is convex only on each cell": forgery(
        "1/2",
        "smooth=2",
        general(
            "-abs(x)", 1, SQUARE, variables="xy", subject=[condition(relation="convex")], knots=[["0"], []], smooth=0
        ),
        at_most("0"),
        above("0, 1, 0, -2", EVIDENT, EVIDENT, EVIDENT, EVIDENT),
    ),
    "a Hessian of the wrong sign": forgery(
        "1/2", GOAL, problem_of("a Hessian"), at_most("0"), above("0, -1", EVIDENT, EVIDENT), alone=True
    ),
}

CONDITIONS = {
    "a condition that rounding breaks": forgery(
        1,
        FALSE,
        problem_of("from above"),
        at_most(JUST_UNDER_ONE),
        above(f"{JUST_UNDER_ONE}, 0", bisection("0"), HALVES),
    ),
    "a forced zero that rounding breaks": forgery(
        1,
        UNPROVED,
        general("x^2", ("x",), UNIT, subject=[condition(term(factor="-1"), term("f"))]),
        at_most(JUST_UNDER_ONE),
        above("1/10^20", HALVES, HALVES),
    ),
    "a node that is missed": forgery(
        6, GOAL, problem_of("odd, with a node"), at_most("2"), above("3", bisection("1"), EVIDENT), alone=True
    ),
    "an equation that holds as an inequality": forgery(
        1, GOAL, general("2", 0, UNIT, subject=[ONE_AT_ZERO]), at_most("0"), above("2", HALVES, EVIDENT), alone=True
    ),
    "a condition without a proof": forgery(
        1, "proofs must have length", problem_of("from above"), at_most("1/2"), above("1/2, 0", bisection("0"))
    ),
    "a coefficient left out": forgery(
        "1/2", "coefficients must have length", general("x", 0, UNIT), at_most("0"), above("", HALVES)
    ),
}

SITES = {
    "a negative weight at an inequality": forgery(
        "1/2",
        "is negative",
        general("x^2", 0, BOTH_SIDES, subject=[condition(term(), rest="5")]),
        bounds("2"),
        below(site("1", "1"), site("0", of=1)),
    ),
    "a negative weight left out of the mass": forgery(
        "1/2", "do not exceed", general("x^2", 0, BOTH_SIDES), bounds("0.9"), below(site("1", "1"), site("0"))
    ),
    "a mirror image on a lopsided set": forgery(
        "1/4",
        OUTSIDE,
        general("x", 2, between(0, 2), parity="even"),
        bounds("1.9"),
        below(site("2", "1"), site("-2"), dependent={1: {0: "4"}}),
        alone=True,
    ),
    "a site just past pi/4": forgery(
        PI / 8,
        OUTSIDE,
        general("x", 0, between(0, "pi()/4")),
        bounds("0.3927"),
        below(site("0.78541", "1"), site("0")),
        alone=True,
    ),
    "an identity on a circle, used at its centre": forgery(
        0,
        OUTSIDE,
        general(
            "x^2 + y^2",
            ("1", "x^2 + y^2"),
            DISC,
            variables="xy",
            subject=[condition(term("p", 0, 0), rest="-1", relation="=", on=piece(equations=["x^2 + y^2 - 1"]))],
        ),
        bounds("0.9"),
        below(site("0, 0", "-1"), site("0, 0", of=1), dependent={1: {}}),
        alone=True,
    ),
    "a member that is only nearly dependent": forgery(
        0,
        NOT_A_COMBINATION,
        general("x", ("1", "1 + sin(x)/10^60", "x"), UNIT),
        bounds("0.4"),
        below(site("1", "1"), site("0"), dependent={1: {0: "1"}, 2: {}}),
        alone=True,
    ),
    "members that depend on each other": forgery(
        "1/2",
        "uses a dependent member",
        general("x^2", ("1", "1"), BOTH_SIDES),
        bounds("0.9"),
        below(site("1", "1"), dependent={0: {1: "1"}, 1: {0: "1"}}),
        alone=True,
    ),
    "a singular system whose determinant no ball shows": forgery(
        0,
        SINGULAR,
        general("cos(x)", ("1", "cos(x)"), between(-4, 4)),
        bounds("0.5"),
        below(site("0", "1"), site("1"), site("-1")),
    ),
    "powers at one point twice": forgery(
        "1/2", SINGULAR, general("x^2", 1, BOTH_SIDES), bounds("0.6"), below(site("1", "1"), site("1/3"), site("1/3"))
    ),
    "a member that nothing cancels": forgery(
        "1/8", "must be null", general("x^2", 1, UNIT), bounds("0.4"), below(site("1", "1"), site("0"))
    ),
    "an exact value at sites that are not tight": Forgery(
        edited(VALID_2["a kink"].certificate, "claim", exactly("1/4")), Fraction(1, 8), "not tight"
    ),
    **{
        f"an exact value whose site has the error {error}": forgery(
            "1/2",
            "not tight",
            general(f, 0, UNIT),
            exactly("3/4"),
            above(z, HALVES),
            below(site("1", weight), site("0")),
            alone=True,
        )
        for error, f, z, weight in (("1/4", "x", "3/4", "1"), ("-1/4", "-x", "-3/4", "-1"))
    },
    "an exact value with a site at a slack inequality": forgery(
        0,
        "not tight",
        general("0", 0, UNIT, subject=[condition(term(), rest="5")]),
        exactly("1"),
        above("1", HALVES, HALVES),
        below(site("0", "-1"), site("0", of=1)),
        alone=True,
    ),
    **{
        f"a member that {relation} its combination": forgery(
            0,
            NOT_A_COMBINATION,
            general("x", ("1", member), UNIT),
            bounds("0.4"),
            below(site("1", "1"), site("0"), dependent={1: {}}),
            alone=True,
        )
        for relation, member in (("exceeds", "x"), ("is below", "-x"))
    },
    "a bound that wide balls do not refute": forgery(
        "1/2", "do not exceed", general("x + exp(200) - exp(200)", 0, UNIT), bounds("0.6"), ENDS
    ),
    "an exact value without weight at the error": forgery(
        "1/2",
        "needs weight at the error",
        general("x", 0, UNIT),
        exactly("1"),
        above("1/2", HALVES),
        below(dependent={0: {}}),
        alone=True,
    ),
    "a lower bound without a proof": forgery("1/2", "lower must be null", general("x", 0, UNIT), bounds("1")),
    "an upper bound without a proof": forgery(
        "1/2", "must be null if and only if", general("x", 0, UNIT), at_most("0")
    ),
}

BISECTIONS = {
    "a spike in the gap between two cuts": forgery(
        1,
        UNPROVED,
        general("1/(1 + 10^12*(x - 1/3)^2)", -1, UNIT),
        at_most("1/2"),
        above("", bisection("0.34", "0.33", "0.33", "2", order=1)),
    ),
    "a series without its remainder": forgery(
        1, UNPROVED, general("sin(pi()*x)^20", -1, UNIT), at_most("1/2"), above("", bisection(order=4))
    ),
    "an isolated point left out": forgery(
        3, FALSE, general("3 - x", -1, piece("x^2*(x - 1)*(2 - x)")), at_most("2"), above("", HALVES)
    ),
    "an upper bound that stops short of pi/4": forgery(
        PI / 8, UNPROVED, general("x", 0, between(0, "pi()/4")), at_most("0.3925"), above("0.3925", bisection("0.785"))
    ),
    "a bisection in two variables": forgery(
        1, "in one variable", greatest("y", UNIT_SQUARE), at_most("0"), above("", HALVES)
    ),
    "a bisection of an unbounded set": forgery(
        inf, "must be bounded", general("x", -1, piece("x")), at_most("1"), above("", bisection("1"))
    ),
}

ODD_MEAN = inequality("x", ["1 + x", "1 - x"], "x", average=[["-x"]])
LOPSIDED_MEAN = inequality("x", ["1 + x"], "1 - x^2", square("1", "1 - x", times=[0]), average=[["-x"]])
NEARLY_TRUE = inequality("t", ["t", "1 - t"], f"{JUST_UNDER_ONE} - t", box=[["0", "1"]])
UNCOVERED = "a remainder that is not covered"
ON_SQUARE = ("0", "1"), ("0", "1")
DERIVATIONS = {
    "a mean over a map that changes the polynomial": forgery(
        2,
        "average",
        greatest("1 - x", SQUARE),
        at_most("1"),
        above("", derivation(use(0, "x"), add("1", "1 - x")), inequalities=[ODD_MEAN]),
    ),
    "a mean over a map that changes the set": forgery(
        2,
        "average",
        general("x^2", 0, piece("1 + x", "2 - x", "y", "1 - y"), variables="xy"),
        at_most("1/2"),
        above("1/2", derivation(use(0, "x"), use(1, "x")), inequalities=[LOPSIDED_MEAN, SQUARED]),
    ),
    "a factor that is not evident": forgery(
        2,
        "factor of a sum",
        greatest("1 - x", SQUARE),
        at_most("1"),
        above("", derivation(add("x"), add("1", "1 - x"))),
        alone=True,
    ),
    "an inequality without its squares": forgery(
        2,
        UNCOVERED,
        greatest("2*x", UNIT_SQUARE),
        at_most("1"),
        above("", derivation(use(0, "2*x"), add("1", "2 ; x")), inequalities=[inequality("t", [], "1 - t")]),
    ),
    "a remainder that changes sign in its box": forgery(
        1,
        UNCOVERED,
        greatest("x", UNIT_SQUARE),
        at_most(JUST_UNDER_ONE),
        above("", derivation(use(0, "x"), add(JUST_UNDER_ONE, "x")), inequalities=[NEARLY_TRUE]),
        alone=True,
    ),
    "a remainder that uses the generator": forgery(
        1,
        UNCOVERED,
        greatest("x", UNIT_SQUARE),
        exactly("1/2"),
        above("", derivation(use(0, "x")), inequalities=[inequality("t", ["t", "1 - t"], "2 + _a", box=[["0", "1"]])]),
        below(site("1/2, 0", "1")),
        {"field": root("_a^2 - 5", "-3", "-2")},
        alone=True,
    ),
    "parts that cancel and leave a negative number": forgery(
        1, GOAL, greatest("1 + exp(x) - exp(x)", UNIT_SQUARE), at_most("1/2"), above("", EVIDENT), alone=True
    ),
    "parts that do not cancel": forgery(
        2, GOAL, greatest("1 - x", SQUARE), at_most("1"), above("", derivation(add("1", "1 - x"))), alone=True
    ),
    "a fact of 0, taken to empty the set": forgery(
        1, GOAL, greatest("x", UNIT_SQUARE), at_most("1/2"), above("", derivation(add("0"))), alone=True
    ),
    **{
        f"the negative {factor}, taken as evident": forgery(
            1,
            "factor of a sum",
            greatest("x", UNIT_SQUARE),
            at_most("1/2"),
            above("", derivation(add("1", "x"), add(factor))),
        )
        for factor in ("-1/2", "-sqrt(2)", "1/(-1 - x)", "(-1)/(1 + x)", "1/(-sqrt(2))")
    },
    "an inequality used off its set": forgery(
        2,
        "constraint of an inequality",
        greatest("2*x", UNIT_SQUARE),
        at_most("1"),
        above("", derivation(use(0, "2*x"), add("1", "2 ; x")), inequalities=[AT_MOST_ONE]),
        alone=True,
    ),
    "a split with one part unproved": forgery(
        2,
        GOAL,
        greatest("1 - x", SQUARE),
        at_most("1"),
        above("", split("x", derivation(add("1", "1 - x")), EVIDENT)),
        alone=True,
    ),
    "a split whose lower part takes the fact of the upper": forgery(
        2,
        GOAL,
        greatest("1 - x", SQUARE),
        at_most("1"),
        above("", split("x", derivation(add("1", "1 - x")), derivation(add("1", "1 - x")))),
        alone=True,
    ),
    "an inequality used at an undefined point": forgery(
        1,
        "a denominator",
        greatest("x", UNIT_SQUARE),
        at_most("1/2"),
        above("", derivation(use(0, "1/x")), inequalities=[inequality("s", [], "1", square("1"))]),
    ),
    "a model whose remainder is too small": forgery(
        EULER,
        "range of a model",
        greatest("exp(x*y)", UNIT_SQUARE),
        at_most("2.7"),
        above("", derivation(model("2.7 - exp(x*y)", *ON_SQUARE, tolerance="2"), model("2.7 + exp(x*y)", *ON_SQUARE))),
        alone=True,
    ),
    "a model on a part of the set": forgery(
        EULER,
        "box of a model",
        greatest("exp(x*y)", UNIT_SQUARE),
        at_most("2"),
        above("", derivation(model("2 - exp(x*y)", ("0", "1/4"), ("0", "1")), model("2 + exp(x*y)", *ON_SQUARE))),
        alone=True,
    ),
    "conditions that can hold, said not to": forgery(
        1,
        OUTSIDE,
        general("x", 0, UNIT, subject=[ABOVE_F, condition(term(factor="-1"), rest="2")]),
        bounds("1000"),
        below(site("3", "1", of=1), site("0", of=2)),
        alone=True,
    ),
}

GENERAL = UNDEFINED_EXPRESSIONS | DERIVATIVES | CONDITIONS | SITES | BISECTIONS | DERIVATIONS
