"""Small valid certificates, built by hand: one of each kind and feature, each with the true value of E."""

import json
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt

# Irrational values of E are held to far more digits than any bound in these certificates.
SQRT2, SQRT3 = (Fraction(isqrt(n * 10**200), 10**100) for n in (2, 3))


def encoded(document):
    return json.dumps(document).encode()


@dataclass(frozen=True)
class Specimen:
    certificate: dict
    error: Fraction

    @property
    def data(self):
        return encoded(self.certificate)


def piece(*inequalities, equations=()):
    return {"inequalities": list(inequalities), "equations": list(equations)}


def problem(f, degree, *domain, variables="x", least=False, nodes=()):
    fields = {"variables": list(variables), "f": f, "degree": degree, "least": least}
    return {**fields, "domain": list(domain), "interpolate": [list(node) for node in nodes]}


def block(multiplier, basis, *squares):
    """Each square is its weight and then its coefficients."""
    rows = [{"weight": weight, "coefficients": coefficients} for weight, *coefficients in squares]
    return {"multiplier": list(multiplier), "basis": list(basis), "squares": rows}


def square(weight, root="1", times=()):
    """The block weight * root^2 * (the product of the known polynomials listed in `times`)."""
    return block(times, [root], (weight, "1"))


def _sum(blocks, multiples):
    return {"blocks": list(blocks), "multiples": [{"constraint": i, "factor": factor} for i, factor in multiples]}


def lemma(polynomial, *blocks, multiples=()):
    return {"polynomial": polynomial, **_sum(blocks, multiples)}


def side(sign, *blocks, multiples=(), average=()):
    return {"sign": sign, "average": [list(each) for each in average], **_sum(blocks, multiples)}


def cell(constraints, box, *sides, lemmas=()):
    box = [list(pair) for pair in box]
    return {"constraints": list(constraints), "lemmas": list(lemmas), "box": box, "sides": list(sides)}


def squares(*cells, split=()):
    return {"kind": "squares", "split": list(split), "cells": list(cells)}


def root(polynomial, a, b):
    return {"polynomial": polynomial, "interval": [a, b]}


def roots(polynomial, *intervals):
    return {"polynomial": polynomial, "intervals": [list(interval) for interval in intervals]}


def site(point, **more):
    return {"point": [point] if isinstance(point, str) else list(point), **more}


def atom(point, sign, weight="1", **more):
    return site(point, sign=sign, weight=weight, **more)


def signature(*atoms, padding=(), kind="signature"):
    return {"kind": kind, "atoms": list(atoms), "padding": list(padding)}


def nearby(*atoms, padding=()):
    return signature(*atoms, padding=padding, kind="nearby")


def point_proof(point, **more):
    return {"kind": "point", "site": site(point, **more)}


def bounds(lower=None, upper=None):
    return {"lower": lower, "upper": upper}


def exactly(value, lower=None, upper=None, minimal=None):
    minimal = minimal or [Fraction(value).denominator, -Fraction(value).numerator]
    return {**bounds(lower or value, upper or value), "value": value, "minimal_polynomial": minimal}


def certificate(problem, claim, p=None, upper=None, lower=None, symmetries=(), **more):
    maps = [{"map": list(entries), "sign": sign} for entries, sign in symmetries]
    head = {"format": "chebyshev-certify", "version": 1, "problem": problem, "claim": claim, **more}
    return {**head, "approximant": p, "symmetries": maps, "upper": upper, "lower": lower}


def on_interval(*sides, lemmas=()):
    """The cell [-1, 1]: known polynomial 0 is 1 + x, and 1 is 1 - x."""
    return cell(["1 + x", "1 - x"], [UNIT], *sides, lemmas=lemmas)


def from_disc(polynomial, *others):
    """The lemma 1 +- x = ((1 +- x)^2 + the squares of the other variables + known polynomial 0) / 2."""
    return lemma(polynomial, *(square("1/2", each) for each in (polynomial, *others)), square("1/2", times=[0]))


UNIT = ("-1", "1")
INTERVAL = piece("1 + x", "1 - x")
PARABOLA = problem("x^2", 1, INTERVAL)
PARABOLA_SIDES = side(1, square("1", times=[0, 1])), side(-1, square("1", "x"))
PARABOLA_UPPER = squares(on_interval(*PARABOLA_SIDES))
PARABOLA_ATOMS = atom("-1", 1), atom("0", -1, "2"), atom("1", 1)
ODD, EVEN = (["-x"], -1), (["-x"], 1)
SQUARE = piece("1 + x", "1 - x", "1 + y", "1 - y")
DIAMOND = piece("1 - x - y", "1 - x + y", "1 + x - y", "1 + x + y")
DISC_LEMMAS = [from_disc("1 + x", "y"), from_disc("1 - x", "y"), from_disc("1 + y", "x"), from_disc("1 - y", "x")]
CIRCLE = piece(equations=["x^2 + y^2 - 3"])
ROOT2, ROOT3 = root("_t^2 - 2", "1", "2"), root("_t^2 - 3", "1", "2")
HALF_ROOT2 = roots("_t^2 - 1/2", ("-1", "0"), ("0", "1"))


def surd(interval=("1", "2"), polynomial="_a^2 - 2", claim=None):
    """x by constants on [0, sqrt(2)]: E = sqrt(2)/2. The generator a is sqrt(2).

    a - x = ((a - x)^2 + 2 - x^2) / (2a), and 1/(2a) = a/4.
    """
    top = lemma("3/2 - x", square("1/2", "1 - x"), square("1/2", times=[1]))
    sides = side(1, square("1/4*_a", "_a - x"), square("1/4*_a", times=[1])), side(-1, square("1", times=[0]))
    return certificate(
        problem("x", 0, piece("x", "2 - x^2")),
        claim or exactly("1/2*_a", "0.7", "0.71", [2, 0, -1]),
        "1/2*_a",
        squares(cell(["x", "2 - x^2"], [("0", "3/2")], *sides, lemmas=[top])),
        signature(atom("_a", 1, "_a - 1"), atom("0", -1, "_a - 1")),
        field=root(polynomial, *interval),
    )


def larger_root(claim=None, interval=("1", "2")):
    """The greatest |x| where h = -x^2 + 4x - 2 >= 0: E = 2 + a, with a = sqrt(2). E - x = a/4 * ((E - x)^2 + h)."""
    constraints = ["x", "4 - x", "-x^2 + 4*x - 2"]
    above = side(1, square("1/4*_a", "2 + _a - x"), square("1/4*_a", times=[2]))
    return certificate(
        problem("x", -1, piece(*constraints)),
        claim or exactly("2 + _a", "3.41", "3.42", [1, -4, 2]),
        "0",
        squares(cell(constraints, [("0", "4")], above, side(-1, square("2 + _a"), square("1", times=[0])))),
        signature(atom("2 + _a", 1)),
        field=root("_a^2 - 2", *interval),
    )


def smaller_root(claim=None, interval=("1", "2")):
    """|x| at the one root of x^2 - 4x + 2 in [0, 1]: E = 2 - a, with a = sqrt(2)."""
    factor = "1/2*x - 1/4*_a*x + 5/4*_a - 3/2"
    above = side(1, square("1/2 - 1/4*_a", "2 - _a - x", times=[1]), multiples=[(2, factor)])
    below = side(-1, square("2 - _a"), square("1", times=[0]))
    return certificate(
        problem("x", -1, piece("x", "1 - x", equations=["x^2 - 4*x + 2"])),
        claim or exactly("2 - _a", "0.58", "0.59", [1, -4, 2]),
        "0",
        squares(cell(["x", "1 - x", "x^2 - 4*x + 2", "-x^2 + 4*x - 2"], [("0", "1")], above, below)),
        signature(atom("2 - _a", 1)),
        field=root("_a^2 - 2", *interval),
    )


def pinned():
    """x^2 by lines through the origin on [0, a], with a = sqrt(2): E - P = (a - x)(x + 3a - 4)."""
    top = lemma("3/2 - x", square("1/2", "1 - x"), square("1/2", times=[1]))
    parts = ("1/4*_a", [0]), ("3/2 - _a", [])
    above = side(1, *(b for w, g in parts for b in (square(w, "_a - x", g), square(w, times=[*g, 1]))))
    return certificate(
        problem("x^2", 1, piece("x", "2 - x^2"), nodes=["0"]),
        exactly("6 - 4*_a", "0.34", "0.35", [1, -12, 4]),
        "4*x - 2*_a*x",
        squares(cell(["x", "2 - x^2"], [("0", "3/2")], above, side(-1, square("1", "x - 2 + _a")), lemmas=[top])),
        signature(atom("_a", 1, "2 - _a"), atom("2 - _a", -1, "_a"), atom("0", 1, "2*_a - 2")),
        field=root("_a^2 - 2", "1", "2"),
    )


def quadrant():
    """The cell x, y >= 0, x + y <= 1, on which -1/4 <= x*y <= 1/4."""
    lemmas = [lemma(f"1 - {v}", square("1", times=[2]), square("1", times=[i])) for v, i in (("x", 1), ("y", 0))]
    rest = square("1/4", times=[2]), square("1/4", times=[0, 2]), square("1/4", times=[1, 2])
    sides = side(1, square("1/4", "x - y"), *rest), side(-1, square("1/4"), square("1", times=[0, 1]))
    return cell(["x", "y", "1 - x - y"], [("0", "1")] * 2, *sides, lemmas=lemmas)


def circle():
    """The cell x^2 + y^2 = 3, on which |x*y| <= 3/2."""
    lemmas = [
        lemma(f"2 {s} {v}", square("1/2", f"1 {s} {v}"), square("1/2", other), multiples=[(0, "-1/2")])
        for v, other in ("xy", "yx")
        for s in "+-"
    ]
    sides = [side(s, block([], "xy", ("1/2", "1", str(-s))), multiples=[(0, "-1/2")]) for s in (1, -1)]
    return cell(["x^2 + y^2 - 3", "3 - x^2 - y^2"], [("-2", "2")] * 2, *sides, lemmas=lemmas)


def half(sign):
    """The cell 1/2 <= sign * x <= 1, on which |x^2 - 5/8| <= 3/8."""
    x, minus, box = ("+ x", "- x", ("1/2", "1")) if sign > 0 else ("- x", "+ x", ("-1", "-1/2"))
    above = side(1, square("3/2", times=[1]), square("1", times=[0, 1]))
    below = side(-1, square("1", times=[0]), square("1", times=[0, 0]))
    return cell([f"-1/2 {x}", f"1 {minus}"], [box], above, below)


GAPPED = problem("x^2", 1, piece("x - 1/2", "1 - x"), piece("-x - 1/2", "1 + x"))

VALID = {
    "exact": Specimen(
        certificate(PARABOLA, exactly("1/2"), "1/2", PARABOLA_UPPER, signature(*PARABOLA_ATOMS)), Fraction(1, 2)
    ),
    "enclosure with padding": Specimen(
        certificate(
            PARABOLA,
            bounds("0.499", "0.502"),
            "0.5 + 0.001*x",
            squares(
                on_interval(side(1, square("1", times=[0, 1])), side(-1, block([], "1x", ("1", "0.0001", "0.9999"))))
            ),
            signature(
                atom("-1", 1),
                atom("0.001", -1, "2"),
                atom("1", 1),
                padding=[atom("1", 1, "0.002"), atom("0", -1, "0.002")],
            ),
        ),
        Fraction(1, 2),
    ),
    "a lemma on a cube": Specimen(
        certificate(
            problem("x", 0, piece("x^3", "1 - x")),
            exactly("1/2"),
            "1/2",
            squares(
                cell(
                    ["x^3", "1 - x"],
                    [("0", "1")],
                    side(1, square("1", times=[1])),
                    side(-1, square("1", times=[2])),
                    lemmas=[{**lemma("x", square("1", times=[0])), "cubed": True}],
                )
            ),
            signature(atom("1", 1), atom("0", -1)),
        ),
        Fraction(1, 2),
    ),
    "upper bound alone": Specimen(certificate(PARABOLA, bounds(upper="0.5"), "1/2", PARABOLA_UPPER), Fraction(1, 2)),
    "lower bound alone": Specimen(
        certificate(PARABOLA, bounds("0.5"), lower=signature(atom("1", -1), atom("0", 1, "2"), atom("-1", -1))),
        Fraction(1, 2),
    ),
    "odd symmetry": Specimen(
        certificate(
            problem("x^3", 2, INTERVAL),
            exactly("1/4"),
            "3/4*x",
            squares(on_interval(side(1, block([1], "1x", ("1", "1/2", "1"))))),
            signature(atom("1", 1), atom("1/2", -1, "2")),
            [ODD],
        ),
        Fraction(1, 4),
    ),
    "family": Specimen(
        certificate(
            problem("x^4", 3, INTERVAL),
            exactly("1/8"),
            "x^2 - 1/8",
            squares(on_interval(side(1, square("1", "x", [0, 1])), side(-1, square("1", "x^2 - 1/2")))),
            signature(atom("1", 1), atom("0", 1, "2"), atom("_t", -1, roots=HALF_ROOT2)),
            [EVEN],
        ),
        Fraction(1, 8),
    ),
    "field": Specimen(surd(), SQRT2 / 2),
    "the larger of two positive conjugates": Specimen(larger_root(), 2 + SQRT2),
    "the smaller of two positive conjugates": Specimen(smaller_root(), 2 - SQRT2),
    "field and node": Specimen(pinned(), 6 - 4 * SQRT2),
    "node in an orbit": Specimen(
        certificate(
            problem("x", 0, INTERVAL, nodes=["1"]), bounds("2"), lower=signature(atom("1", 1)), symmetries=[ODD]
        ),
        Fraction(2),
    ),
    "family over a field": Specimen(
        {
            **surd(),
            "lower": signature(
                atom("_a", 1, "2 + _t", roots=roots("_t^2 - _a*_t - 1", ("-1", "0"), ("1", "2"))),
                atom("_t^2 - _a", -1, "2 + 1/2*_a + _t", roots=roots("_t^2 - _a", ("-2", "0"), ("0", "2"))),
            ),
        },
        SQRT2 / 2,
    ),
    "union": Specimen(
        certificate(GAPPED, exactly("3/8"), "5/8", squares(half(1)), signature(atom("1", 1), atom("1/2", -1)), [EVEN]),
        Fraction(3, 8),
    ),
    "split": Specimen(
        certificate(
            problem("x*y", 1, DIAMOND, variables="xy"),
            exactly("1/4"),
            "0",
            squares(quadrant(), split="xy"),
            signature(atom(["1/2", "1/2"], 1)),
            [(["-x", "y"], -1), (["y", "x"], 1)],
        ),
        Fraction(1, 4),
    ),
    "average": Specimen(
        certificate(
            problem("x^2 + y^2", 1, SQUARE, variables="xy"),
            exactly("1"),
            "1",
            squares(
                cell(
                    SQUARE["inequalities"],
                    [UNIT] * 2,
                    side(1, square("2", times=[0, 1]), average=["yx"]),
                    side(-1, block([], "xy", ("2/25", "3", "4")), average=[["y", "-x"]]),
                )
            ),
            signature(atom(["1", "1"], 1), atom(["0", "0"], -1, "2"), atom(["-1", "-1"], 1)),
        ),
        Fraction(1),
    ),
    "least": Specimen(
        certificate(
            problem("x", 0, SQUARE, variables="xy", least=True),
            exactly("1"),
            "1/2*x - 1/2*y",
            squares(
                cell(SQUARE["inequalities"], [UNIT] * 2, side(1, square("1/2", times=[1]), square("1/2", times=[3])))
            ),
            signature(atom(["1", "1"], 1)),
            [(["-x", "-y"], -1)],
        ),
        Fraction(1),
    ),
    "interpolation": Specimen(
        certificate(
            problem("x", 0, INTERVAL, nodes=["2"]),
            exactly("3"),
            "2",
            squares(on_interval(side(1, square("4"), square("1", times=[1])), side(-1, square("1", times=[0])))),
            signature(atom("-1", -1), atom("2", 1)),
        ),
        Fraction(3),
    ),
    "nearby": Specimen(
        certificate(
            problem("x*y", 1, CIRCLE, variables="xy"),
            bounds("1.49", "1.5"),
            "0",
            squares(circle()),
            nearby(
                *(
                    atom([x, y], sign, weight, root=root("2*_t^2 - 3", "1", "2"))
                    for x, y, sign, weight in [
                        ("_t", "_t", 1, "1"),
                        ("-_t", "-_t", 1, "1.001"),
                        ("_t", "-_t", -1, "1"),
                        ("-_t", "_t", -1, "1"),
                    ]
                ),
                padding=[site(["1", "_t"], root=ROOT2), site(["_t", "0"], root=ROOT3), site(["-_t", "0"], root=ROOT3)],
            ),
        ),
        Fraction(3, 2),
    ),
    "nearby with a dependent direction and a node": Specimen(
        certificate(
            problem("x^2", 1, piece("2 - x^2", equations=["x - y"]), variables="xy", nodes=["00"]),
            bounds("1.99"),
            lower=nearby(
                atom(["_t", "_t"], 1, root=ROOT2),
                atom(["_t", "_t"], 1, "1.001", root=root("_t^2 - 2", "-2", "-1")),
                atom(["0", "0"], -1, "2"),
                padding=[site(["0", "0"]), site(["1", "1"])],
            ),
        ),
        Fraction(2),
    ),
    "zero": Specimen(
        certificate(
            problem("x^2 + y^2", 0, CIRCLE, variables="xy"),
            exactly("0"),
            "3",
            squares({**circle(), "sides": [side(s, multiples=[(0, str(-s))]) for s in (1, -1)]}),
            point_proof(["_t", "0"], root=ROOT3),
        ),
        Fraction(0),
    ),
    "no directions": Specimen(
        certificate(
            problem("x", -1, piece("1 - x^2 - y^2"), variables="xy"),
            bounds("1", "1"),
            "0",
            squares(cell(["1 - x^2 - y^2"], [UNIT] * 2, side(1), side(-1), lemmas=DISC_LEMMAS)),
            signature(atom(["1", "0"], 1)),
        ),
        Fraction(1),
    ),
}
