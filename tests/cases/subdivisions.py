"""Small valid certificates that end in a subdivision, built by hand: every move, and every rule of the models."""

from fractions import Fraction

from cases.specimens import Specimen, bounds, piece
from cases.specimens_2 import (
    DISC,
    EULER,
    EVIDENT,
    SQUARE,
    UNIT,
    UNIT_SQUARE,
    above,
    add,
    between,
    certificate,
    condition,
    derivation,
    general,
    split,
    term,
)

ON_UNIT, ON_BOTH_SIDES, TINY = ("0", "1"), ("-1", "1"), "1/10^30"
BOXED_DISC = piece(*SQUARE["inequalities"], *DISC["inequalities"])


def tree(moves):
    """The moves, written with commas between, as "cut 0 1/2, bound, bound 0 1"."""

    def move(name, *words):
        indices = {"cut": [0], "level": [], "bound": range(0, len(words), 2)}.get(name, range(len(words)))
        return [name, *(int(word) if i in indices else word for i, word in enumerate(words))]

    return [move(*each.split()) for each in moves.split(", ") if each]


def subdivision(*trees, box=(ON_UNIT, ON_UNIT), constraints=(), order=6, bits=160, steps=()):
    fields = {"box": [*map(list, box)], "constraints": list(constraints), "order": order, "bits": bits}
    return derivation(*steps) | {"subdivision": fields | {"trees": [*map(tree, trees)]}}


def of_version_3(*parts):
    return certificate(*parts) | {"version": 3}


def within(f, upper, proof, domain=UNIT_SQUARE, variables="xy"):
    """The claim that |f| is at most so much. The first tree bounds f from above."""
    return of_version_3(general(f, -1, domain, variables=variables), bounds(upper=upper), above("", proof))


def holds(rest, proof, domain=UNIT_SQUARE, variables="xy", relation=">="):
    """The claim E <= 0, which is true if the expression is defined and >= 0. Otherwise E is infinite."""
    problem = general("0", -1, domain, variables=variables, subject=[condition(rest=rest, relation=relation)])
    return of_version_3(problem, bounds(upper="0"), above("", EVIDENT, proof))


def true(*parts, **more):
    return Specimen(holds(*parts, **more), Fraction(0))


# From the square [-1, 1]^2 to its four quarters, each with the origin at its corner t = 0.
QUARTERS = "cut 0 1/2, flip 0, cut 1 1/2, flip 1, {0}, {0}, cut 1 1/2, flip 1, {0}, {0}"
FAN, PLANE = "fan 0 1, bound, bound", {"box": [ON_BOTH_SIDES] * 2}
LINE = {"domain": UNIT, "variables": "x"}

MOVES = {
    "one bound": Specimen(within("exp(x*y)", "2.73", subdivision("bound", "bound")), EULER),
    "a peak at a corner, by cuts, flips and fans": true(
        f"{TINY} + exp(x^2 + x*y/2 + y^2) - 1", subdivision(QUARTERS.format(FAN), **PLANE), SQUARE
    ),
    "a cut at a peak that is no binary number": true(
        f"{TINY} + 1 - cos(x - 1/3)", subdivision("cut 0 1/3, flip 0, bound, bound", box=[ON_UNIT]), **LINE
    ),
    "a power under a root": true("x^(1/3) - x/2 + 1/10^40", subdivision("power 0 3, bound", box=[ON_UNIT]), **LINE),
    "the tip of a cone": true(
        f"{TINY} + sqrt(x^2 + y^2) - x/2 - y/3", subdivision(QUARTERS.format(FAN), **PLANE), SQUARE
    ),
    "a multiple of a constraint": true(
        f"{TINY} + 1 - x^2 - y^2 + exp(x)/9",
        subdivision("bound 0 1", constraints=DISC["inequalities"], **PLANE),
        BOXED_DISC,
    ),
    "two multiples": true(
        "3 - 3*x - 2*y",
        subdivision("bound 0 2 1 1", constraints=["1 - x - y", "1 - x"]),
        piece(*UNIT_SQUARE["inequalities"], "1 - x - y"),
    ),
    "an empty chart": true(
        "3/4 - x*y + sin(x)/9",
        subdivision("cut 0 5/8, bound, cut 1 5/8, bound, empty 0", constraints=["1 - x - y"]),
        piece(*UNIT_SQUARE["inequalities"], "1 - x - y"),
    ),
    "a ridge along a level": true(
        f"{TINY} + (1 + x)*(1 - cos(x^2 + y^2 - 1))",
        subdivision("level x^2+y^2 0 2, cut 2 1/2, flip 2, bound, bound"),
    ),
    "a level with two leading variables": true(
        "(x*y - y/2)^2*(2 + y)", subdivision("level x*y-y/2 -1/2 1/2, cut 2 1/2, bound, bound")
    ),
    "a side that is one point": true(
        "exp(x) - 1 - y", subdivision("bound", box=[("1", "1"), ON_UNIT]), piece("x - 1", "1 - x", "y", "1 - y")
    ),
    "three variables": true(
        "2 - sin(x*y*z) - z/2", subdivision("bound", box=[ON_UNIT] * 3, order=3), between(0, 1, "xyz"), "xyz"
    ),
}

MODELS = {
    "every function": true(
        "9 - atan(x/4) - erf(y/2) - log(3 + x) - sin(x)*cos(y) - (2 + y)^(2/3) - tanh(x/4) - pi()*x/(4 + y)",
        subdivision("bound"),
    ),
    "a product past the order": true("2 - x^5*y*exp(x - 1)", subdivision("bound", order=2)),
    "a whole power of a model": true("1 - (sin(x)/2 - y/4)^3", subdivision("bound")),
    "a negative denominator": true("1/(x + y - 5) + 1/2", subdivision("bound")),
    "terms that cancel exactly": true("exp(x) - 1 - x", subdivision("bound", box=[ON_UNIT]), **LINE),
    "a root with an exact value": true("sqrt(4 + x) - 2", subdivision("bound", box=[ON_UNIT]), **LINE),
    "a root that is bounded by its range": true("2 - sqrt(x + y)", subdivision("bound")),
    "a root of what is evident": true(
        "3/2 - sqrt(1 - x^2 - y^2)", subdivision("bound"), piece(*UNIT_SQUARE["inequalities"], "1 - x^2 - y^2")
    ),
    "a root whose range all but reaches 0": true("1 + sqrt(x + 1/10^40)", subdivision("bound")),
    "a root of 0": true("1 + sqrt(0*exp(x))", subdivision("bound")),
    "a sign and an abs by their ranges": true("sign(x - 2) + abs(y - 3) - 1/2", subdivision("bound")),
    "an abs across its kink": true("3/2 - abs(x - y)", subdivision("bound")),
    "an abs that a split resolves": true(
        f"{TINY} + max(x, y)/3 - x/6 - y/6 + 0*abs(x*y - 1/2)",
        split("x - y", *(subdivision("bound 0 1/6", constraints=[g]) for g in ("x - y", "y - x"))),
    ),
    "a box and a constraint from steps": true(
        "3 - x - x*y",
        subdivision(
            "bound 0 1/2", box=[("-1", "1"), ON_UNIT], constraints=["x*y"], steps=[add("x", "1"), add("x ; y")]
        ),
    ),
}

REQUIREMENTS = {
    "an equation": true(
        "x - y",
        subdivision("bound 0 1", "bound 1 1", constraints=["x - y", "y - x"]),
        piece(*UNIT_SQUARE["inequalities"], "x - y", "y - x"),
        relation="=",
    ),
    "a member that is left out": Specimen(
        of_version_3(
            general("x", ("1", "log(3 + y)"), UNIT_SQUARE, variables="xy"),
            bounds(upper="1/2"),
            above("1/2, 0", subdivision("bound", "bound")),
        ),
        Fraction(1, 2),
    ),
    "an irrational coefficient, and a condition": Specimen(
        of_version_3(
            general("sqrt(2)", 0, UNIT_SQUARE, variables="xy", subject=[condition(term("p", 0, 0), rest="-x*y")]),
            bounds(upper="1/1000"),
            above("sqrt(2)", subdivision("bound", "bound"), subdivision("bound")),
        ),
        Fraction(0),
    ),
}

SUBDIVIDED = MOVES | MODELS | REQUIREMENTS
