"""Advice cannot matter: with any order, bits, places, origins, tolerance, cuts, splits and moves, a false claim fails.

Each problem has a known E, and its claim is moved just past that. The coarsest advice is drawn most, as that is where
a lost remainder shows. The finest would cost minutes, so each checker gives up early here, which is not accepting.
"""

import random
import signal
from copy import deepcopy
from fractions import Fraction
from functools import cache

import pytest
from cases.objectives import at_rows, form, table
from cases.specimens import bounds, nearby, site
from cases.specimens_2 import (
    ABOVE_F,
    above,
    add,
    between,
    certificate,
    condition,
    derivation,
    dual,
    general,
    model,
    split,
    term,
)
from cases.specimens_2 import site as site_2
from cases.specimens_3 import VALID_3
from cases.subdivisions import of_version_3, subdivision
from harness.truth import MP, function, real
from referee.checkers import by_package, by_script, encoded, verify

from certify.problem import budget

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer of processor time")

DRAWS, SECONDS, WORK = 80, 0.15, 2**27
LINE, SQUARE = between(-1, 1), between(0, 1, "xy")


def order(dice):
    return dice.choice([1, 1, 1, 1, 2, 2, 3, 4, 8, dice.randint(1, 40), dice.choice([dice.randint(1, 1200), 1200])])


def bits(dice):
    return dice.choice([1, 2, 3, 5, 8, 16, 30, 64, 64, 64, 200, dice.choice([dice.randint(1, 2**16), 2**16])])


def tolerance(dice):
    return str(Fraction(10) ** dice.choice([1000, 30, 3, 3, 1, 0, -1, -2, -3, -4, dice.choice([-12, -1000])]))


def cuts(dice):
    places = ["0", "1", "-1", "1/2", "1/3", "-7", "sqrt(2)/2", "pi()/4", "1/10^40", f"{dice.randint(-99, 99)}/99"]
    return dice.choices(places, k=dice.choice([0, 0, 0, 1, 2, 6]))


def advice(dice):
    """Half the time the series and the halves are as coarse as can be, and only the balls are sharp."""
    if dice.random() < 0.5:
        return {"cuts": [], "order": dice.choice([1, 1, 2]), "bits": 64, "tolerance": "1000"}
    return {"cuts": cuts(dice), "order": order(dice), "bits": bits(dice), "tolerance": tolerance(dice)}


def bisection(dice):
    return {"kind": "bisection"} | {key: value for key, value in advice(dice).items() if key != "tolerance"}


def written(number):
    return str(Fraction(int(number * 10**40), 10**40))


# f on [-1, 1], and where it is least and greatest. The best constant is the mean of those two values.
EXTREMES = [
    ("exp(x)", "-1", "1"),
    ("sin(3*x)", "-pi()/6", "pi()/6"),
    ("x^3 - x", "sqrt(1/3)", "-sqrt(1/3)"),
    ("1/(1 + 25*(x - 1/7)^2)", "-1", "1/7"),
    ("sqrt(1 - x^2)", "1", "0"),
    ("abs(x - 1/3)^(1/3)", "1/3", "-1"),
    ("exp(-10000*(x - 2/7)^2)", "-1", "2/7"),
    ("log(2 + x) + erf(x) + atan(9*x)", "-1", "1"),
    ("sin(x - 1/2)/(x - 1/2)", "-1", "1/2 + 1/10^30"),
    ("-abs(sin(x) - 1/3)", "-1", "atan(1/sqrt(8))"),
]


def by_bisection(dice, past):
    """The claim is below the error of the best constant, or of the best that lies above f."""
    f, *places = dice.choice(EXTREMES)
    least, most = (function(f)(function(x, "")()) for x in places)
    proofs = [bisection(dice) for _ in range(2)]
    if dice.random() < 0.7:
        claim = bounds(upper=written((most - least) / 2 * (1 - past)))
        return certificate(general(f, 0, LINE), claim, above(written((most + least) / 2), proofs[0]))
    problem, error = general(f, 0, LINE, subject=[condition(term(), term("f", factor="-1"))]), most - least
    return certificate(
        problem, bounds(upper=written(error * (1 - past / 2))), above(written(most - error * past * 0.75), *proofs)
    )


# The same, for polynomials that are longer than the coarsest series. The first is T7.
LONG = [("64*x^7 - 112*x^5 + 56*x^3 - 7*x", "cos(pi()/7)", "cos(2*pi()/7)"), ("x^40 - x^20", "2^(-1/20)", "0")]


def by_windows(dice, past):
    """Only one of the two goals is false. The origins lie just outside the domain, or anywhere."""
    f, *places = dice.choice(LONG * 4 + EXTREMES)
    least, most = (function(f)(function(x, "")()) for x in places)
    half, origins = (most - least) / 2, dice.choices(["-1.01", "1.0001", "-3/2", "1", "1/2"], k=dice.randint(0, 2))
    z, c = least + half * (1 + dice.choice([-1, 1]) * abs(past)), half * (1 + abs(past) - past)
    proof = bisection(dice) | {"places": dice.choice([1, 3, 8, 14, 30, 90]), "origins": origins}
    return of_version_3(general(f, 0, LINE), bounds(upper=written(c)), above(written(z), proof))


# f, a member that spans the space, and the norm. The first four f have the mean 0 on each half of [-1, 1].
INTEGRALS = [
    ("3*x^2 - 1", "2 + sqrt(1 - x^2)", 2),
    ("6*x^2 - 6*abs(x) + 1", "cos(x)", 2),
    ("2*abs(x) - 1", "1 + sqrt(abs(x))", 2),
    ("3*x^2 - 1", "1/(2 + x^2)", 2),
    ("sqrt(1 + x)", "1", 2),
    ("exp(x)", "2 + sin(3*x)", 4),
    ("3*x^2 - 1", "2 + sqrt(1 - x^2)", 4),
    ("sqrt(abs(x))", "1", 6),
    ("exp(x)", "1", 1),
    ("sqrt(1 + x)", "1", 1),
]


@cache
def least_norm(f, member, q):
    """Return the best coefficient, and the norm of the error as a function of the coefficient."""
    u, a = function(f), function(member)

    def integral(g):
        return MP.quad(g, [-1, 0, 1])

    with MP.workdps(25):
        # For the norm 1, f rises and the member is 1.
        best = u(0) if q == 1 else MP.findroot(lambda z: integral(lambda x: (u(x) - z * a(x)) ** (q - 1) * a(x)), 0.5)
        return {z: integral(lambda x, z=z: abs(u(x) - z * a(x)) ** q) ** (MP.one / q) for z in (best, 0)}


def in_norm(dice, past, problem, norms):
    """One bound is past E. A false lower bound may come with a poor z, whose dual function needs a correction."""
    (best, error), (_, norm_of_f) = norms.items()
    proof = {"kind": "integral", "inequalities": [], "proofs": [], **advice(dice)}
    if dice.random() < 0.3:
        return certificate(problem, bounds(upper=written(error * (1 - past))), above(written(best)) | {"upper": proof})
    z, size = dice.choice([(best, error), (0, norm_of_f), (0, norm_of_f)])
    lower = error * (1 + past)
    upper = max(size, lower) * (1 + abs(past) * dice.choice([0.01, 0.01, 0.1, 1000]))
    return certificate(problem, bounds(written(lower), written(upper)), above(written(z)) | {"upper": proof}, dual(0))


def on_halves(dice, past):
    f, member, q = dice.choice(INTEGRALS)
    return in_norm(dice, past, general(f, (member,), LINE, norm=q), least_norm(f, member, q))


def on_triangles(dice, past):
    f, q, norms = dice.choice(
        [
            ("x + y", 1, {1: real("1/3"), 0: 1}),
            ("x^2", 1, {real("1/4"): real("1/4"), 0: real("1/3")}),
            ("x*y", 2, {real("1/4"): MP.sqrt(7) / 12, 0: real("1/3")}),
        ]
    )
    return in_norm(dice, past, general(f, 0, SQUARE, variables="xy", norm=q), norms)


# Each f is least at (0, 0), where it is 0, and greatest at (1, 1).
RISING = ["exp(x + y) - 1", "sin(x*y)", "log(2 + x^2*y) - log(2)", "sqrt(4 + x + y) - 2", "abs(x)*erf(y)", "x^3*y"]
SPLITS = ["x - 1/2", "x - y", "x*y - 1/4", "exp(x) - 2", "x - x - 1", "sqrt(x^2) - x - 1", "y - 2", "0"]


def by_models(dice, past):
    """The set is split at will. Each part gets models on boxes of its own, which may be wider than it, or narrower."""
    f = dice.choice(RISING)
    half = function(f, "xy")(1, 1) / 2
    z, c = written(half), written(half * (1 - past))

    def proof(depth):
        if depth and dice.random() < 0.5:
            return split(dice.choice(SPLITS), proof(depth - 1), proof(depth - 1))
        wider = [[dice.choice(["0", "0", "0", "1/1000", "1/10"]) for _ in "ab"] for _ in "xy"]
        steps = [add(g, more) for x, pair in zip("xy", wider) for g, more in zip((x, f"1 - {x}"), pair)]
        box = [(f"-{a}", str(1 + Fraction(b))) for a, b in wider]
        if dice.random() < 0.15:
            box[0] = dice.choice([("0", "1/2"), ("1/2", "1"), ("1/4", "3/4")])
        models = (model(f"{c} {sign} ({f} - {z})", *box, tolerance=tolerance(dice)) for sign in "-+")
        return derivation(*steps, *models)

    return certificate(general(f, 0, SQUARE, variables="xy"), bounds(upper=c), above(z, proof(2)))


def moves(dice, depth, coordinates=2):
    """A tree that covers its chart. A level's range may be too short, and a chart that is called empty is not."""
    i, j = dice.sample(range(coordinates), 2)
    choices = [(f"cut {i} {dice.choice(['1/2', '1/3', '9/10'])}", 2), (f"fan {i} {j}", 2), (f"flip {i}", 1)]
    choices += [(f"power {i} {dice.choice([1, 2])}", 1)]
    choices += [(f"level {dice.choice(['x+y 0 2', 'x*y 0 1', 'x^2-y -1 1', 'x+y 0 1'])}", 1)] * (coordinates == 2)
    if not depth or dice.random() < 0.3:
        return dice.choice(["bound"] * 12 + ["bound 0 1/100", "bound 1 1 0 1/3", "empty 0"])
    move, parts = dice.choice(choices)
    return ", ".join([move, *(moves(dice, depth - 1, coordinates + ("level" in move)) for _ in range(parts))])


def by_subdivision(dice, past):
    """Only one of the two goals is false, so that each is put to the test."""
    f = dice.choice(RISING)
    half = function(f, "xy")(1, 1) / 2
    z, c = written(half * (1 + dice.choice([-1, 1]) * abs(past))), written(half * (1 + abs(past) - past))
    advised = {"order": min(order(dice), 8), "bits": min(bits(dice), 999), "constraints": ["1 - x", "y"]}
    proof = subdivision(moves(dice, 3), moves(dice, 3), **advised)
    return of_version_3(general(f, 0, SQUARE, variables="xy"), bounds(upper=c), above(z, proof))


def with_slopes(dice, past):
    """f' is the f of EXTREMES, and only the second of the two errors is past the claim."""
    f, *places = dice.choice(EXTREMES)
    least, most = (function(f)(function(x, "")()) for x in places)
    errors, half = [form(term(at="0")), form(term("f"), term("p", 1, factor="-1"))], (most - least) / 2
    proof = above(f"0, {written(least + half)}", bisection(dice), bisection(dice))
    return of_version_3(general(f, 1, LINE, error=errors), bounds(upper=written(half * (1 - past))), proof)


def on_steps(dice, past):
    """f rises, so each step is furthest from it at the ends of its cell. The knot is one of them."""
    f, knot = dice.choice(["exp(x)", "x^3", "atan(9*x)", "sqrt(1 + x)"]), dice.choice(["0", "1/3", "-sqrt(2)/2"])
    a, b, c = (function(f)(function(x, "")()) for x in ("-1", knot, "1"))
    proof = above(f"{written((a + b) / 2)}, {written((c - a) / 2)}", bisection(dice), bisection(dice))
    claim = bounds(upper=written(max(b - a, c - b) / 2 * (1 - past)))
    return of_version_3(general(f, 0, LINE, knots=[[knot]], smooth=-1), claim, proof)


def under_an_inequality(dice, past):
    """The least constant above a rising f is f(1). The site, its weight and the slack of z are the forger's."""
    f, q = dice.choice(["exp(x)", "x^3", "sqrt(2 + x)"]), dice.choice([2, 2, 4])
    u, slack = function(f), dice.choice([real("1e-15"), real("1/1000"), 1])

    with MP.workdps(25):
        error, size = (MP.quad(lambda x, z=z: (z - u(x)) ** q, [-1, 1]) ** (MP.one / q) for z in (u(1), u(1) + slack))
    proof = {"kind": "integral", "inequalities": [], "proofs": [bisection(dice)], **advice(dice)}
    weight = dice.choice([None, None, "0", "1", "-1", "1000"])
    lower = dual(*[0] * bool(weight), sites=[site_2(dice.choice(["1", "1", "1", "0", "-1"]), weight, of=1)])
    claim = bounds(written(error * (1 + past)), written(max(size, error * (1 + past)) * (1 + abs(past) / 100)))
    problem = general(f, 0, LINE, subject=[ABOVE_F], norm=q)
    return of_version_3(problem, claim, above(written(u(1) + slack)) | {"upper": proof}, lower)


def at_the_rows(dice, past):
    """p is a multiple of one positive member, and the last two rows decide the relative error."""
    member = dice.choice(["1", "1 + x^2", "exp(x)", "sqrt(2 + x)", "1/(3 - x)"])
    points = [Fraction(dice.randint(-99, 99), 99) for _ in range(dice.choice([2, 3, 9]))]
    ratios = [*(real(str(Fraction(dice.randint(100, 300), 100))) for _ in points[2:]), 1, 3]
    rows = ";".join(f"{x} {written(function(member)(real(str(x))) * r)}" for x, r in zip(points, ratios))
    z = written(real("3/2") * (1 + dice.choice([-1, 1]) * abs(past) / 10))
    claim = bounds(upper=written((1 - past) / 2))
    return of_version_3(table(rows, (member,), weight=True), claim, above(z, at_rows(bits(dice))))


MAPS = {1: [["x"], ["-x"]], 2: [[a + x, b + y] for x, y in ("xy", "yx") for a in ("", "-") for b in ("", "-")]}


def on_orbits(dice, past):
    """In version 3 the advice is the maps, the split and the padding. A map may change the weight or the space."""
    specimen = dice.choice([each for each in VALID_3.values() if each.error and "field" not in each.certificate])
    document, error = deepcopy(specimen.certificate), real(str(specimen.error))
    variables = document["problem"]["variables"]

    def maps():
        return dice.choices(MAPS[len(variables)], k=dice.choice([0, 0, 1, 2]))

    document["symmetries"] += [{"map": each, "sign": dice.choice([1, -1])} for each in maps()]
    if document["upper"] and dice.random() < 0.5:
        document["upper"]["split"] = dice.sample(variables, dice.choice([0, 1]))
        (cell,) = document["upper"]["cells"]
        cell["sides"] = [side | {"average": maps()} for side in cell["sides"] if dice.random() < 0.8]
        return document | {"claim": bounds(upper=written(error * (1 - past))), "lower": None}
    atoms = [atom for atom in document["lower"]["atoms"] if "roots" not in atom and dice.random() < 0.8]
    points = [site(dice.choices(["-1", "-1/2", "0", "1"], k=len(variables))) for _ in range(dice.randint(0, 3))]
    lower = dice.choice([document["lower"], document["lower"] | {"atoms": atoms}, nearby(*atoms, padding=points)])
    return document | {"claim": bounds(written(error * (1 + past))), "approximant": None, "upper": None, "lower": lower}


@pytest.fixture(params=[by_package, by_script])
def accepts(request, monkeypatch):
    def within_the_time(document, seconds=SECONDS):
        signal.setitimer(signal.ITIMER_VIRTUAL, seconds if request.param is by_script else 0, SECONDS / 10)
        try:
            return request.param(encoded(document)).valid
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)

    def give_up(_, frame):
        """The signal repeats until it meets the script's own code: in a callback, nothing would catch it."""
        verify.require(not frame.f_globals.get("__name__", "").startswith("standalone."), "past the limit of time")

    monkeypatch.setattr(budget, "BASE_WORK", WORK)
    before = signal.signal(signal.SIGVTALRM, give_up)
    yield within_the_time
    signal.signal(signal.SIGVTALRM, before)


KINDS = [by_bisection, by_windows, on_halves, on_triangles, by_models, by_subdivision, on_orbits]
KINDS += [with_slopes, on_steps, under_an_inequality, at_the_rows]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", KINDS)
def test_no_advice_proves_a_claim_just_past_the_truth(kind, seed, accepts):
    dice = random.Random(seed)
    for _ in range(DRAWS):
        document = kind(dice, MP.mpf(10) ** -dice.choice([1, 2, 3, 3, 4, 4, 6, 18]))
        assert not accepts(document), encoded(document)


@pytest.mark.parametrize("kind", KINDS)
def test_the_same_files_can_prove_a_true_claim(kind, accepts):
    dice = random.Random(0)
    assert any(accepts(kind(dice, MP.mpf(-0.9)), seconds=20 * SECONDS) for _ in range(DRAWS))
