"""Small valid certificates of version 2, built by hand: one of each kind and feature, each with the true value of E."""

from fractions import Fraction
from math import factorial, inf, isqrt

from cases.specimens import SQRT2, Specimen, bounds, exactly, piece, problem, root, side, square

EULER = sum(Fraction(1, factorial(k)) for k in range(80))
PI = 2 * sum(Fraction(2**k * factorial(k) ** 2, factorial(2 * k + 1)) for k in range(340))
SINE_OF_ONE = sum(Fraction((-1) ** k, factorial(2 * k + 1)) for k in range(40))


def between(a, b, names="x"):
    """The piece on which each of the names lies in [a, b]."""
    return piece(*(g for x in names for g in (f"{x} - ({a})", f"{b} - {x}")))


def general(f, space, *domain, variables="x", least=False, nodes=(), **more):
    """The space is a degree, a list of degrees, or a tuple of the members of a basis."""
    degree, basis = (None, {"basis": list(space)}) if isinstance(space, tuple) else (space, {})
    return problem(f, degree, *domain, variables=variables, least=least, nodes=nodes) | basis | more


def term(of="p", *orders, factor="1", at=None):
    return {"factor": factor, "of": of, "orders": list(orders or [0]), "at": at and at.split(",")}


def condition(*terms, rest="0", relation=">=", on=None):
    return {"terms": list(terms), "rest": rest, "relation": relation, "on": on and [on]}


def bisection(*cuts, order=8, bits=128):
    return {"kind": "bisection", "cuts": list(cuts), "order": order, "bits": bits}


def derivation(*steps):
    return {"kind": "derivation", "steps": list(steps)}


def split(by, above, below, *steps):
    return derivation(*steps) | {"split": {"by": by, "above": above, "below": below}}


def add(*products):
    """The step that adds up products, each written as its factors with " ; " between."""
    return {"sum": [product.split(" ; ") for product in products]}


def use(index, *at):
    return {"inequality": index, "at": list(at)}


def model(expression, *box, tolerance="1/10000"):
    return {"model": expression, "box": [list(pair) for pair in box], "tolerance": tolerance}


def inequality(variables, constraints, polynomial, *blocks, multiples=(), average=(), **more):
    proof = {
        key: value for key, value in side(1, *blocks, multiples=multiples, average=average).items() if key != "sign"
    }
    head = {"variables": list(variables), "constraints": list(constraints), "lemmas": [], "polynomial": polynomial}
    return head | proof | more


def above(z, *proofs, inequalities=()):
    """The coefficients, with commas between, and the upper proof."""
    upper = {"kind": "requirements", "inequalities": list(inequalities), "proofs": list(proofs)}
    return {"coefficients": z.split(", ") if z else [], "upper": upper}


def site(point, weight=None, of=0):
    return {"requirement": of, "point": point.split(", ") if point else [], "weight": weight}


def below(*sites, dependent=None):
    """`dependent` maps a member to its combination, which maps a member to a constant."""
    entries = [{"member": j, "combination": [*map(list, pairs.items())]} for j, pairs in (dependent or {}).items()]
    return {"lower": {"kind": "sites", "sites": list(sites), "dependent": entries}}


def certificate(problem, claim, *proofs, **more):
    document = {"format": "chebyshev-certify", "version": 2, "problem": problem, "claim": claim, **more}
    document |= {"coefficients": None, "upper": None, "lower": None}
    for proof in proofs:
        document |= proof
    return document


def specimen(error, *parts, **more):
    return Specimen(certificate(*parts, **more), error if error == inf else Fraction(error))


UNIT, BOTH_SIDES = between(0, 1), between(-1, 1)
UNIT_SQUARE, SQUARE = between(0, 1, "xy"), between(-1, 1, "xy")
DISC = piece("1 - x^2 - y^2")
EVIDENT, HALVES = derivation(), bisection()
ENDS = below(site("1", "1"), site("0"))
CORNERS = below(site("1, 1", "1"), site("0, 0"))
BROKEN_LINES = {"knots": [["0"]], "smooth": 0}
CONVEX, CONCAVE = condition(term("p", 2)), condition(term("p", 2, factor="-1"))
ABOVE_F = condition(term("p"), term("f", factor="-1"))
SQUARED = inequality("s", [], "s^2", square("1", "s"))
AT_MOST_ONE = inequality("t", ["1 - t^2"], "1 - t", square("1/2", "1 - t"), square("1/2", times=[0]))
# 1.1 - xy, less the mean of (1 + x)(1 - y) over x -> -x, y -> -y, leaves 0.1 - xy/20 for the box.
ALMOST = inequality(
    "xy",
    ["1 + x", "1 - x", "1 + y", "1 - y"],
    "1.1 - 1.05*x*y",
    square("1", times=[0, 3]),
    average=[("-x", "-y")],
    box=[["-1", "1"], ["-1", "1"]],
)

ONE_VARIABLE = {
    "bisection": specimen(
        (EULER - 1) / 2, general("exp(x)", 0, UNIT), bounds("0.859", "0.86"), above("1.859", HALVES), ENDS
    ),
    "a kink": specimen(
        "1/8",
        general("abs(x)", 2, BOTH_SIDES),
        exactly("1/8"),
        above("1/8, 0, 1", bisection("-1/2", "0", "1/2")),
        below(site("-1/2", "1"), site("0"), site("1/2"), site("1")),
    ),
    "a field": specimen(
        SQRT2 / 2,
        general("x", 0, piece("x", "2 - x^2")),
        exactly("1/2*_a", "0.7", "0.71", [2, 0, -1]),
        above("_a/2", HALVES),
        below(site("sqrt(2)", "1"), site("0")),
        field=root("_a^2 - 2", "1", "2"),
    ),
    "a quotient filled in": specimen(
        (1 - SINE_OF_ONE) / (1 + SINE_OF_ONE),
        general("sin(x)", ("x",), UNIT, weight=True),
        bounds("0.086", "0.087"),
        above("0.914", HALVES),
        below(site("0", "1"), site("1")),
    ),
    "a root of zero": specimen(
        "1/8",
        general("sqrt(x)", 1, UNIT),
        bounds("0.124", "0.126"),
        above("1/8, 1", bisection("1/4")),
        below(site("1/4", "1"), site("0"), site("1")),
    ),
    "a transcendental end": specimen(
        "1/2",
        general("sin(x)", 0, between(0, "pi()")),
        exactly("1/2"),
        above("1/2", bisection("pi()/2")),
        below(site("pi()/2", "1"), site("0")),
    ),
    "an algebraic end": specimen(
        SQRT2 / 2,
        general("x", 0, between(0, "rootof(1, 2, -2, 0)")),
        bounds("0.707", "0.708"),
        above("0.707", HALVES),
        below(site("2^(1/2)", "1"), site("0")),
    ),
    "a dependent basis": specimen(
        "1/2",
        general("x^2", ("1", "x", "1 + x"), BOTH_SIDES),
        exactly("1/2"),
        above("1/2, 0, 0", bisection("0")),
        below(site("1", "1"), site("0"), site("-1"), dependent={2: {0: "1", 1: "1"}}),
    ),
    "two bands": specimen(
        "3/4",
        general(["1", "0"], 0, between(1, 2), between(-1, 0), weight=["1", "3"]),
        exactly("3/4"),
        above("1/4", HALVES, HALVES),
        below(site("1", "1"), site("0", of=1)),
    ),
    "odd, with a node": specimen(
        "6",
        general("x^3", 2, between(0, 2), nodes=["1"], parity="odd"),
        exactly("6"),
        above("1", HALVES, EVIDENT),
        below(site("2", "1"), site("", of=1)),
    ),
    "a slope at a point": specimen(
        "1",
        general("0", 1, BOTH_SIDES, subject=[condition(term("p", 1, at="1"), rest="-1", relation="=")]),
        exactly("1"),
        above("0, 1", HALVES, EVIDENT),
        below(site("-1", "1"), site("1"), site("", of=1)),
    ),
    "from above": specimen(
        "1",
        general("x^2", 1, BOTH_SIDES, subject=[ABOVE_F]),
        exactly("1"),
        above("1, 0", bisection("0"), HALVES),
        below(site("0", "-1"), site("-1", of=1), site("1", of=1)),
    ),
    "a convex spline": specimen(
        "1/8",
        general("x^2", 1, BOTH_SIDES, subject=[CONVEX], **BROKEN_LINES),
        exactly("1/8"),
        above("-1/8, -1, 2", bisection("-1/2"), bisection("1/2"), HALVES, HALVES, EVIDENT),
        below(site("-1", "1"), site("-1/2"), site("0"), dependent={2: {}}),
    ),
    "a jump that binds": specimen(
        "1/2",
        general("x^2", 1, BOTH_SIDES, subject=[CONCAVE], **BROKEN_LINES),
        exactly("1/2"),
        above("1/2, 0, 0", HALVES, HALVES, HALVES, EVIDENT, EVIDENT),
        below(site("-1", "1"), site("0"), site("1", of=1), site("", of=4)),
    ),
    "no approximant": specimen(
        inf,
        general("x", 0, UNIT, subject=[ABOVE_F, condition(term(factor="-1"), on=between(2, 3))]),
        bounds("1000"),
        below(site("1", "1", of=1), site("2", of=2)),
    ),
    "no error": specimen(0, general("exp(x)", ("exp(x)",), UNIT), exactly("0"), above("1", HALVES)),
    "parts that cancel": specimen(0, general("exp(x)", ("exp(x)",), UNIT), bounds("0", "1/8"), above("1", EVIDENT)),
}
QUOTIENT = derivation(
    model("3 - exp(x*y)", ("-1", "1"), ("1/2", "1")),
    model("11 - 4*exp(x*y)", ("-1", "1"), ("1/2", "1")),
    add("11 - 4*exp(x*y) ; 1/(3 - exp(x*y))"),
    add("4", "1/(3 - exp(x*y))"),
)
SEVERAL_VARIABLES = {
    "derivation": specimen(
        "1",
        general("x*y", [1, 0], SQUARE, variables="xy"),
        exactly("1"),
        above(
            "0, 0",
            derivation(
                add("1/2 ; 1 + x ; 1 - y", "1/2 ; 1 - x ; 1 + y"), add("1/2 ; 1 + x ; 1 + y", "1/2 ; 1 - x ; 1 - y")
            ),
        ),
        below(site("1, 1", "1"), site("1, -1"), dependent={1: {0: "1"}}),
    ),
    "a split": specimen(
        "1/2",
        general("max(x, y)", 0, UNIT_SQUARE, variables="xy"),
        exactly("1/2"),
        above("1/2", split("x - y", EVIDENT, EVIDENT)),
        CORNERS,
    ),
    "a cone": specimen(
        "1/2",
        general("sqrt(x^2 + y^2)", 0, DISC, variables="xy"),
        exactly("1/2"),
        above(
            "1/2",
            derivation(use(0, "x"), use(0, "y"), add("x^2", "y^2"), use(1, "sqrt(x^2 + y^2)"), add("sqrt(x^2 + y^2)")),
            inequalities=[SQUARED, AT_MOST_ONE],
        ),
        below(site("sqrt(1/2), sqrt(2)/2", "1"), site("0, 0")),
    ),
    "a quotient": specimen(
        "1/4",
        general("1/(1 + x)", 0, UNIT_SQUARE, variables="xy"),
        exactly("1/4"),
        above("3/4", derivation(add("1", "x"), add("x ; 1/(1 + x)"), add("1/2 ; 1 - x ; 1/(1 + x)"))),
        below(site("0, 0", "1"), site("1, 1")),
    ),
    "a remainder in a box": specimen(
        "1.05",
        general("1.05*x*y", -1, SQUARE, variables="xy"),
        bounds("1", "1.1"),
        above("", derivation(use(0, "x", "y"), use(0, "-x", "y")), inequalities=[ALMOST]),
        below(site("1, 1", "1")),
    ),
    "a model": specimen(
        (EULER - 1) / 2,
        general("exp(x*y)", 0, UNIT_SQUARE, variables="xy"),
        bounds("0.85", "1.5"),
        above("1.3", derivation(model("2.8 - exp(x*y)", "01", "01"), model("0.2 + exp(x*y)", "01", "01"))),
        CORNERS,
    ),
    "a model of a denominator": specimen(
        1 / (3 - EULER),
        general("1/(3 - exp(x*y))", -1, piece("x + 1", "1 - x", "y - 1/2", "1 - y"), variables="xy"),
        bounds("3.5", "4"),
        above("", QUOTIENT),
        below(site("1, 1", "1")),
    ),
    "an empty piece": specimen(
        "1/2",
        general("x", 0, UNIT_SQUARE, piece("x - 1", "-x"), variables="xy"),
        exactly("1/2"),
        above("1/2", EVIDENT, derivation(add("x - 1", "-x"))),
        CORNERS,
    ),
    "a Hessian": specimen(
        "1/2",
        general("-x^2", ("1", "x^2"), UNIT_SQUARE, variables="xy", subject=[condition(relation="convex")]),
        exactly("1/2"),
        above("-1/2, 0", derivation(add("x ; x"), add("1 - x", "x ; 1 - x")), EVIDENT),
        below(site("0, 0", "1"), site("1, 0"), site("0, 0, 1, 0", of=1)),
    ),
    "the least polynomial": specimen(
        "1/2",
        general("x", 0, UNIT_SQUARE, variables="xy", least=True),
        exactly("1/2"),
        above("1/2, -1", EVIDENT),
        below(site("1, 1", "1"), site("0, 0"), dependent={1: {}}),
    ),
}


def integral(z, *cuts, proofs=(), tolerance="1/1000000"):
    advice = {"kind": "integral", "cuts": list(cuts), "order": 8, "bits": 128, "tolerance": tolerance}
    parts = above(z, *proofs)
    return parts | {"upper": parts["upper"] | advice}


def dual(*corrections, sites=(), dependent=None):
    return {"lower": below(*sites, dependent=dependent)["lower"] | {"kind": "dual", "corrections": list(corrections)}}


def square_root(x):
    return Fraction(isqrt(int(x * 10**200)), 10**100)


TWO_INTERVALS, TWO_SQUARES = (between(0, 3), between(1, 4)), (between(0, 2, "xy"), between(1, 3, "xy"))
ONE_AT_ZERO = condition(term(at="0"), rest="-1", relation="=")
MEAN_OF_X = general("x", 0, BOTH_SIDES, norm=1)
OTHER_NORMS = {
    "least squares": specimen(
        square_root(Fraction(8, 45)),
        general("x^2", 1, BOTH_SIDES, norm=2),
        exactly("2/15*_a", "0.42", "0.43", [45, 0, -8]),
        integral("1/3, 0"),
        dual(),
        field=root("_a^2 - 10", "3", "4"),
    ),
    "least squares with a kink": specimen(
        "1",
        general("abs(x)", 0, between(-3, 3), weight="sqrt(2)/3", norm=2),
        bounds("0.99", "1.01"),
        integral("3/2", "0"),
        dual(0),
    ),
    "least squares with an equation": specimen(
        "2",
        general("0", 0, between(0, 4), subject=[ONE_AT_ZERO], norm=2),
        exactly("2"),
        integral("1", proofs=[EVIDENT]),
        dual(sites=[site("", "4", of=1)]),
    ),
    "the fourth power, with a dependent basis": specimen(
        square_root(square_root(Fraction(2, 5))),
        general("x", ("1", "2"), BOTH_SIDES, norm=4),
        bounds("0.79", "0.7953"),
        integral("0.0001, 0"),
        dual(0, dependent={1: {0: "2"}}),
    ),
    "intervals that overlap": specimen(
        "2", general("1", -1, *TWO_INTERVALS, norm=2), exactly("2"), integral(""), dual()
    ),
    "squares that overlap": specimen(
        square_root(7),
        general("1", -1, *TWO_SQUARES, variables="xy", norm=2),
        bounds("2.64", "2.646"),
        integral(""),
        dual(),
    ),
    "a disc": specimen(
        square_root(PI) / 2,
        general("x", 0, DISC, variables="xy", norm=2),
        bounds("0.88", "0.887"),
        integral("0"),
        dual(0),
    ),
    "a box": specimen(
        "3/2",
        general("x", 0, piece("x", "3 - x", "y", "1 - y", "z", "1 - z"), variables="xyz", norm=2),
        exactly("3/2"),
        integral("3/2"),
        dual(),
    ),
    "the mean": specimen("1", MEAN_OF_X, bounds("0.99", "1.01"), integral("0", "0"), dual(0)),
    "the mean of an exponential": specimen(
        (square_root(EULER) - 1) ** 2,
        general("exp(x)", 0, UNIT, norm=1),
        bounds("0.42", "0.421"),
        integral("1.6487", "0.5"),
        dual(0),
    ),
    "the mean on a square": specimen(
        "2",
        general("x", 0, SQUARE, variables="xy", norm=1),
        bounds("1.9", "2.1"),
        integral("0.01", tolerance="1/1000"),
        dual(0),
    ),
    "no error in the mean": specimen(0, general("x", 1, UNIT, norm=1), exactly("0"), above("0, 1", HALVES)),
}
VALID_2 = ONE_VARIABLE | SEVERAL_VARIABLES | OTHER_NORMS
