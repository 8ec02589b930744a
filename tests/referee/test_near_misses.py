"""Pairs of certificates that differ in one place. Both checkers accept the first, and reject the second."""

import math

import pytest
from cases.specimens import PARABOLA, atom, bounds, exactly, nearby, piece, root
from cases.specimens import site as padding
from cases.specimens import square as squared
from cases.specimens_2 import (
    BOTH_SIDES,
    EVIDENT,
    SQUARE,
    SQUARED,
    UNIT,
    above,
    add,
    below,
    between,
    bisection,
    certificate,
    condition,
    derivation,
    dual,
    general,
    inequality,
    integral,
    model,
    site,
    split,
    term,
    use,
)
from forged import at_least
from referee.checkers import by_package, by_script, encoded

COARSE = bisection(bits=8, order=3)


def holds(rest, proof=COARSE, domain=UNIT, relation=">=", inequalities=(), **more):
    """The claim that an expression is defined and >= 0, or is 0."""
    problem = general("0", -1, domain, subject=[condition(rest=rest, relation=relation)], **more)
    return certificate(problem, bounds(upper="0"), above("", EVIDENT, proof, inequalities=inequalities))


def at_most(bound, f, *domain, **more):
    return certificate(general(f, -1, *domain, **more), bounds(upper=bound), above("", *[COARSE] * len(domain)))


def well_formed(f="x", space=0, *domain, **more):
    """The claim that E >= 0, which needs no proof."""
    return certificate(general(f, space, *(domain or [UNIT]), **more), bounds(lower="0"))


def in_plane(*subject, **more):
    return well_formed("x", 3, SQUARE, variables="xy", subject=list(subject), **more)


def with_list(*terms, **more):
    return well_formed(["x"], subject=[condition(*terms, **more)])


def rough(*terms, f="x", **more):
    return well_formed(f, 3, between(0, 4), knots=[["1", "2"]], smooth=1, subject=[condition(*terms, **more)])


def mean_square(lower, upper, *domain, f="1", variables="xy", **more):
    problem = general(f, -1, *domain, variables=variables, norm=2, **more)
    return certificate(problem, bounds(str(lower), str(upper)), integral(""), dual())


def tiny(power):
    """Return (2^(1/3) - 1)^power in whole multiples of cube roots. It is near to the least size that those allow."""
    a, b, c = 1, 0, 0
    for _ in range(power):
        a, b, c = 2 * c - a, a - b, b - c
    return f"({a}) + ({b})*2^(1/3) + ({c})*2^(2/3)"


BISECTIONS = {
    "a logarithm of what is plainly positive": (lambda c: holds(f"log({c} + sqrt(x - x^2))"), "1.1", "0.4"),
    "a product with one factor that is plainly positive": (lambda c: holds(f"({c})*sqrt(x - x^2)"), "1", "-1"),
    "the value of sign": (lambda c: holds(f"{c} - sign(x + 5)"), "1", "1/2"),
    "a root of 0 at both ends": (lambda c: holds(f"{c} - sqrt(x - x^2)"), "1", "1/10"),
    "a kink in each half": (lambda c: holds(f"{c} - abs(x^2 - 9/10)", domain=BOTH_SIDES), "1", "1/2"),
    "a denominator that varies": (lambda c: holds(f"1/(1 + x - x^2) - {c}"), "3/4", "9/10"),
    "a denominator that is 0 inside": (lambda c: holds(f"1 + 0/({c} - x + x^2)"), "1", "1/5"),
    "a kink in a denominator": (lambda u: holds(f"x/({u})"), "x + abs(1 + x) - 1", "x + 0*abs(x)"),
    "an error that is negative": (lambda c: at_most(c, "-1 - x", UNIT), "2", "3/2"),
    "a weight": (lambda c: at_most(c, "x", UNIT, weight="2"), "2", "3/2"),
    "a relative error": (lambda c: at_most(c, "(1 + x)/9", UNIT, weight=True), "1", "1/2"),
    "an isolated point": (lambda c: at_most(c, "x", piece("x^2*(1 - x)", "x^2*(x - 1/2)", "1 + x")), "1", "0.9"),
    "a constraint with an irrational slope": (lambda c: at_most(c, "x", piece("x", "1 - x/sqrt(2)")), "1.5", "1.4"),
}
DERIVATIONS = {
    "each factor of a sum": (lambda a: holds("x", derivation(add("x ; 1")), between(a, 1)), 0, -1),
    "a product that is positive": (
        lambda a: holds("1/(2*x)", derivation(add(f"x - {a} ; 2", f"2*{a}")), between(a, 2)),
        1,
        0,
    ),
    "a reciprocal": (lambda u: holds(u, derivation(add("-1 - x", "1")), between(-2, -1)), "1/(-x)", "1/x"),
    "a numerator": (lambda c: holds(f"({c})/x", derivation(add("x - 1", "1")), between(1, 2)), "1", "-1"),
    "a root as a denominator": (lambda u: holds(f"1/{u}", derivation(add("x", "1"))), "(x + 1)", "sqrt(x)"),
    "a square as a denominator": (
        lambda c: holds(f"1/(x^2 + {c})", derivation(use(0, "x"), add("x^2", c)), inequalities=[SQUARED]),
        "1",
        "0",
    ),
    "an unused argument of an inequality": (
        lambda u: holds(
            "x^2", derivation(use(0, "x", u)), inequalities=[inequality("st", [], "s^2", squared("1", "s"))]
        ),
        "exp(x)",
        "log(x)",
    ),
    "the lower side of a box": (lambda a: holds("x", derivation(model("x", ("1", "2"))), between(a, 2)), 1, -1),
    "the facts after a split": (
        lambda u: holds(u, split("sqrt(x)", EVIDENT, EVIDENT, add("sqrt(x) ; 1 - x"))),
        "sqrt(x)*(1 - x)",
        "sqrt(x)*(x - 1)",
    ),
    "a rootof that has no root": (
        lambda c: holds(f"-({c})*x^2", derivation(use(0, f"x*rootof(1/2, 2, {c}, 0)")), inequalities=[SQUARED]),
        "-1",
        "1",
    ),
    "both sides of an equation": (lambda h: holds("x", EVIDENT, piece(equations=[h]), "="), "x", "x - 1"),
}
ZEROS = {
    f"{zero[:40]} and {other[:40]}": (lambda u: holds(u, EVIDENT, relation="="), zero, other)
    for zero, other in [
        ("sin(pi()/2) - 1", "sin(pi()/2 + 1/10^400) - 1"),
        ("cos(3*pi()/2)", "x*(atan(pi()/2) - 1)"),
        ("1/(1 + sqrt(2)) + 1/(2 + sqrt(8)) - 3*(sqrt(2) - 1)/2", "1/(1 + sqrt(2)) - sqrt(2) + 1 + 1/10^400"),
        ("rootof(0, 1, -1/3, 1/2)*12 + 3 - sqrt(57)", "rootof(0, 1, -1/3, 1/2) - rootof(0, 1, -1/3, 1/2 + 1/10^400)"),
        ("sqrt(1/(3 + sqrt(8))) + 1 - sqrt(2)", "sqrt(1 + 1/2^600) - 1"),
        ("x*(sqrt(6) - sqrt(2)*sqrt(3))", "x*(sqrt(6) - sqrt(2)*sqrt(3)) + sqrt(2)*x^2"),
        ("(2^(1/3))^2 - 4^(1/3)", tiny(433)),
        ("sqrt(sqrt(2))^2 - sqrt(2)", f"({tiny(215)})/2^900"),
        ("sqrt(8/9) - 2*sqrt(2)/3", "sqrt(2^600 + sqrt(2)) - 2^300"),
    ]
}
CONVEX = condition(relation="convex")
STATEMENTS = {
    "a constant in a constraint": (lambda c: well_formed("x", 0, piece("x", f"1 - x + 0*log({c})")), "1", "-1"),
    "a constraint that is a polynomial": (lambda g: well_formed("x", 0, piece(g)), "x/sqrt(2)", "1/(2 + x)"),
    "a root in a constraint": (lambda g: well_formed("x", 0, piece(g)), "(x + pi())^2", "sqrt(2 + x)"),
    "a knot that is defined": (lambda k: well_formed(knots=[[k]], smooth=0), "log(2)", "log(-2)"),
    "a knot that is a constant": (lambda k: well_formed(knots=[[k]], smooth=0), "1", "x"),
    "knots that rise": (lambda k: well_formed(knots=[["1", k]], smooth=0), "2", "1"),
    "a coefficient that is defined": (
        lambda z: certificate(general("0", 0, piece("-1", "x", "-x")), bounds(upper="0"), above(z, COARSE)),
        "log(2)",
        "log(-2)",
    ),
    "a list f at a point": (lambda at: with_list(term(), term("f"), term("f", at=at)), None, "0"),
    "a list f on a set": (lambda of: with_list(term(), term(of), on=UNIT), "p", "f"),
    "p at a point beside a list f": (lambda of: with_list(term(of, at="0"), term("f")), "p", "f"),
    "each order": (lambda k: in_plane(condition(term("p", k, 1))), 0, -1),
    "the rest of a Hessian": (lambda rest: in_plane(CONVEX | {"rest": rest}), "0", "-1"),
    "a Hessian of splines": (lambda k: in_plane(CONVEX, knots=[["0"], []], smooth=k), 2, 1),
    "a set for what is not at points": (
        lambda c: well_formed(subject=[condition(term(at="0", factor=c), on=UNIT)]),
        "x",
        "1",
    ),
    "a set for a rest that varies": (
        lambda c: well_formed(subject=[condition(term(at="0"), rest=c, on=UNIT)]),
        "x",
        "1",
    ),
    "a set for one term that varies": (
        lambda at: well_formed(subject=[condition(term(at="0"), term(at=at), on=UNIT)]),
        None,
        "1",
    ),
    "the highest rough order": (lambda k: rough(term("p", 2), term("p", k)), 3, 4),
    "a rough order of f": (lambda of: rough(term("p", 2), term(of, 4, at="1")), "f", "p"),
    "a list f in a rough condition": (lambda of: rough(term("p", 2), term(of), f=["x"]), "p", "f"),
    "a rough condition at a knot": (lambda x: rough(term("p", 2), on=between(x, x)), "1/2", "2"),
    "0/0 in two variables": (
        lambda at: certificate(general("x/x", -1, SQUARE, variables="xy"), bounds(lower="1/2"), below(site(at, "1"))),
        "1, 0",
        "0, 0",
    ),
}
HALF_PROVED = {"lower": "0", "upper": "1", "value": "1", "minimal_polynomial": [1, -1]}
CLAIMS = {
    "an exact value above the lower end 0": (
        lambda proofs: certificate(general("x", -1, UNIT), HALF_PROVED, above("", COARSE), *proofs),
        [below(site("1", "1"))],
        [],
    ),
    "an exact value below the upper end": (
        lambda v: certificate(general("x", -1, UNIT), exactly(v, "0.4", "1"), above("", COARSE), below(site("1", "1"))),
        "1",
        "1/2",
    ),
    "the generator in a proof": (
        lambda f: certificate(
            general(f, 0, between(0, "2*sqrt(2)")),
            exactly("_a", "1", "2", [1, 0, -2]),
            above("_a", COARSE),
            below(site("2*_a", "1"), site("0")),
            field=root("_a^2 - 2", "1", "2"),
        ),
        "x",
        "x*(1 + 1/10^50)",
    ),
    "a bound from balls, a hair from the truth": (
        lambda hair: at_least(
            PARABOLA,
            f"{5 * 10**99 + hair}/{10**100}",
            nearby(
                atom("-1", 1, "1/3"),
                atom("0", -1, "2/3"),
                atom("1", 1, "1/3"),
                padding=[padding("1/3"), padding("1/7")],
            ),
        ),
        -1,
        1,
    ),
}

CUBE = ("x", "1 - x", "y", "1 - y", "z", "1 - z")
OCTAHEDRON = [f"1 {a} x {b} y {c} z" for a in "+-" for b in "+-" for c in "+-"]
DIAMOND = piece("2 - x - y", "2 - x + y", "2 + x - y", "2 + x + y")
# Each with its measure.
SHAPES = {
    "a ball": ([piece("1 - x^2 - y^2 - z^2")], 4 * math.pi / 3),
    "a simplex": ([piece("x", "y", "z", "1 - x - y - z")], 1 / 6),
    "an octahedron": ([piece(*OCTAHEDRON)], 4 / 3),
    "a box with idle sides": ([piece(*CUBE, "3*x - 1", "5 - 7*z", "0", "1")], 10 / 21),
    "a square with idle sides": ([piece(*SQUARE["inequalities"], "0", "1", "2 - x - y")], 4),
    "a square whose corners lie on a diamond": ([SQUARE, DIAMOND], 8),
    "a diamond that holds a square": ([DIAMOND, SQUARE], 8),
    "a square cut through its corners": ([piece(*SQUARE["inequalities"], "x - y"), SQUARE], 4),
    "a square after an empty piece": ([piece(*DIAMOND["inequalities"], "-1"), SQUARE], 4),
    "a triangle far to the left": ([piece("-5 - x", "-5 - y", "2*x + 3*y + 31")], 3),
}


def measured(domain, measure):
    variables = "xyz" if "z" in str(domain) else "xy"
    return lambda factors: mean_square(*(c * math.sqrt(measure) for c in factors), *domain, variables=variables)


def dependent(c):
    problem = general("y", ("1", "x", f"sqrt(2)^2*x + {c}*sqrt(2)*y/sqrt(2)"), SQUARE, variables="xy", norm=2)
    return certificate(problem, bounds("1.1", "1.2"), integral("0, 0, 0"), dual(0, 1, dependent={2: {1: "2"}}))


def corrected(end, factor):
    """The bound of docs/format-norms.md for x by the constant z on [0, end], in the norm 4, times the factor."""
    z = 0.48 * end
    moment = [((end - z) ** n - (-z) ** n) / n for n in (4, 5)]
    upper, correction = round(1.1 * moment[1] ** 0.25, 9), moment[0] / end * math.sqrt(max(1, end) * end)
    lower = (moment[1] - correction * upper) / (upper**3 + correction)
    problem = general(
        "x", ("x^2", "1"), between(0, end), norm=4, subject=[condition(term("p", 2, at="0"), relation="=")]
    )
    lower_proof = dual(1, sites=[site("", of=1)])
    return certificate(
        problem, bounds(f"{lower * factor:.12f}", str(upper)), integral(f"0, {z}", proofs=[EVIDENT]), lower_proof
    )


def off_centre(z, lower):
    """The dual function is the sign of x - z, plus z. It gives 3/4, and its greatest size is 3/2."""
    return certificate(general("x", 0, BOTH_SIDES, norm=1), bounds(lower, "1.3"), integral(z, z), dual(0))


def exact_mean_square(f, domain, value, *cuts):
    return certificate(general(f, -1, domain, norm=2), exactly(value), integral("", *cuts), dual())


NORMS = {
    **{f"{name}, too small": (measured(*shape), (0.99, 1.001), (0.5, 0.999)) for name, shape in SHAPES.items()},
    **{f"{name}, too large": (measured(*shape), (0.99, 1.001), (1.001, 1.002)) for name, shape in SHAPES.items()},
    "half a ball": (
        lambda more: mean_square(1.9, 2.1, piece("1 - x^2 - y^2 - z^2", *more), variables="xyz"),
        [],
        ["x"],
    ),
    "a simplex that lacks a side": (
        lambda more: mean_square(0.4, 0.41, piece("x", "y", "z", *more), variables="xyz"),
        ["1 - x - y - z"],
        [],
    ),
    "a curved side": (
        lambda g: mean_square(1.9, 2.1, piece(*SQUARE["inequalities"], g)),
        "1",
        "1 - 9*x^2",
    ),
    "an empty box": (lambda more: mean_square(0.9, 1.1, piece(*CUBE, *more), variables="xyz"), [], ["-1"]),
    "a box with two sides reversed": (
        lambda a: mean_square(
            0.9, 1.1, piece(f"x - {a}", f"1 - {a} - x", f"y - {a}", f"1 - {a} - y", "z", "1 - z"), variables="xyz"
        ),
        0,
        1,
    ),
    "two boxes": (lambda more: mean_square(0.9, 1.1, piece(*CUBE), *more, variables="xyz"), [], [between(2, 3, "xyz")]),
    "weights that overlap on the line": (
        lambda a: mean_square(0.1, 9, UNIT, between(a, 2), variables="x", weight=["1", "2"]),
        1,
        "1/2",
    ),
    "weights that overlap in the plane": (
        lambda a: mean_square(0.1, 9, SQUARE, between(a, 2, "xy"), weight=["1", "2"]),
        1,
        "1/2",
    ),
    "a dependent member": (dependent, 0, 1),
    "a node": (
        lambda z: certificate(
            general("x^2", 0, BOTH_SIDES, nodes=[["0"]], norm=2), bounds(upper="1"), integral(z, proofs=[EVIDENT])
        ),
        "0",
        "1/3",
    ),
    "the correction on a long interval": (lambda factor: corrected(4, factor), 0.9999, 1.0001),
    "the correction on a short interval": (lambda factor: corrected(0.5, factor), 0.9999, 1.0001),
    "a dual function that is largest above": (lambda lower: off_centre("1/2", lower), "0.499", "0.501"),
    "a dual function that is largest below": (lambda lower: off_centre("-1/2", lower), "0.499", "0.501"),
    "a kink in an exact integral": (
        lambda cuts: exact_mean_square("abs(x) + x", between(-3, 3), "6", *cuts),
        ["0"],
        [],
    ),
    "a jump at the end of an exact integral": (lambda a: exact_mean_square("sign(x)", between(a, a + 4), "2"), -5, -4),
    "an irrational exact integral": (lambda f: exact_mean_square(f, UNIT, "1"), "1", "1 + sqrt(2)/10^700"),
}
PAIRS = BISECTIONS | DERIVATIONS | ZEROS | STATEMENTS | CLAIMS | NORMS


@pytest.mark.parametrize("checker", [by_package, by_script])
@pytest.mark.parametrize("name", PAIRS)
def test_only_the_first_of_a_pair_is_accepted(name, checker):
    build, *values = PAIRS[name]
    first, second = (checker(encoded(build(value))) for value in values)
    assert first.valid, first.text
    assert not second.valid
