"""A subdivision in both checkers: its place in the format, its malformed moves, and the truth of its Taylor models."""

import json
import random
from contextlib import suppress
from fractions import Fraction
from importlib.resources import files
from math import prod

import pytest
from cases.specimens import bounds
from cases.specimens_2 import EVIDENT, UNIT_SQUARE, above, between, general, split
from cases.subdivisions import ON_UNIT, SUBDIVIDED, holds, of_version_3, subdivision
from flint import arb, fmpq
from forged import edited
from harness.truth import SLACK, function, real
from jsonschema import Draft202012Validator
from referee.checkers import by_package, by_script, claim_holds, encoded, verify
from referee.edits import edited as edited_at_random

from certify.checker.version2.bisection.series import series_of
from certify.checker.version2.derivations.charts import CubeChart
from certify.checker.version2.derivations.taylor_models import BASE, TaylorModeller
from certify.checker.version2.expressions import ExpressionReader
from certify.errors import Rejected
from certify.problem.balls import Unclear
from certify.problem.budget import budget
from certify.problem.statement import ring

SCHEMA = Draft202012Validator(json.loads(files("certify").joinpath("certificate.schema.json").read_text("utf-8")))
PLAIN = holds("1 + x", subdivision("bound", constraints=["x"]))
BOUND, PROOF = ["bound"], "upper/proofs/1"


def with_key(key, value):
    return edited(PLAIN, f"{PROOF}/subdivision/{key}", value)


def with_tree(*moves):
    return with_key("trees", [list(moves)])


def verdicts(document):
    return by_package(encoded(document)), by_script(encoded(document))


MISSHAPEN_MOVES = [None, 0, "bound", {}, [], [0], [None], [[]], [{}], ["Bound"], ["holds"], ["prove", 0], ["__init__"]]
MISSHAPEN_MOVES += [["cut"], ["cut", 0], ["cut", 0, "1/2", 0], ["cut", "0", "1/2"], ["cut", 0, 1], ["cut", 0, "1/0"]]
MISSHAPEN_MOVES += [["flip"], ["flip", -1], ["flip", True], ["flip", [0]], ["flip", 0, 0], ["fan", 0], ["fan", 0, -1]]
MISSHAPEN_MOVES += [["power", 0], ["power", 0, "2"], ["power", 0, -1], ["power", 0, True], ["power", None, 2]]
MISSHAPEN_MOVES += [["level"], ["level", "x"], ["level", "x", "0"], ["level", 1, "0", "1"], ["level", "x", 0, 1]]
MISSHAPEN_MOVES += [["level", "x", "0", "1", "2"], ["empty"], ["empty", -1], ["empty", 0, 0], ["bound", -1, "0"]]
WRONG_MOVES = [["cut", 0, r] for r in ("0", "1", "-1/2", "2")] + [["cut", 2, "1/2"], ["flip", 2], ["flip", 10**30]]
WRONG_MOVES += [["fan", 0, 0], ["fan", 0, 2], ["power", 2, 1], ["power", 0, 257], ["power", 0, 10**30], ["empty", 1]]
WRONG_MOVES += [["level", h, "-9", "9"] for h in ("1", "x - x", "z", "x +", "sqrt(2)*x", "abs(x)", "1/(2 + x)")]
WRONG_MOVES += [["level", "x", "1", "1"], ["level", "x", "1", "0"], ["bound", 0], ["bound", 1, "0"], ["bound", 0, 0]]

MISSHAPEN = {
    **{f"{key} is {value!r}": with_key(key, value) for key in ("order", "bits") for value in (0, -1, "6", True, None)},
    **{f"{key} is {value!r}": with_key(key, value) for key in ("box", "trees") for value in (None, [], [[]], [0, 0])},
    **{f"constraints is {value!r}": with_key("constraints", value) for value in (None, "x", [0], [["x"]])},
    **{f"the subdivision {value!r}": edited(PLAIN, f"{PROOF}/subdivision", value) for value in (None, [], {}, 0)},
    "an unknown key": with_key("cuts", []),
    "a split as well": edited(PLAIN, f"{PROOF}/split", split("x", *[PLAIN["upper"]["proofs"][1]] * 2)["split"]),
    "version 2": PLAIN | {"version": 2},
    "version 2, inside a split": holds("x", split("y", EVIDENT, subdivision("bound"))) | {"version": 2},
}
WRONG = {
    "a move too many": with_tree(BOUND, BOUND),
    "a tree too many": with_key("trees", [[BOUND]] * 2),
    "two levels": with_tree(["level", "x", "0", "1"], ["level", "y", "0", "1"], BOUND),
    "the coordinate of another chart's level": with_tree(
        ["cut", 0, "1/2"], ["level", "x", "0", "1"], BOUND, ["flip", 2], BOUND
    ),
    "a side too few": with_key("box", [ON_UNIT]),
    "a side that is reversed": holds("1 + x", subdivision("bound", box=[("1", "0")]), between(1, 0), "x"),
    "a constraint that is undefined": with_key("constraints", ["sqrt(x - 1)"]),
    "no variable": of_version_3(
        general("0", 0, UNIT_SQUARE, variables="xy", nodes=[["0", "0"]]),
        bounds(upper="0"),
        above("0", EVIDENT, subdivision("bound", "bound", box=[])),
    ),
}
PAST_A_LIMIT = {
    "the order": with_key("order", 65),
    "the bits": with_key("bits", 2**16 + 1),
    "the degree, by powers": with_tree(*[["power", 0, 16]] * 3, BOUND),
    "the degree, as written": holds("1 + x^257", subdivision("bound")),
    "the degree, by a level": holds("1 + x^99", subdivision("level x-y^99 -1 1, bound")),
    "the moves to one chart": with_tree(*[["flip", 0]] * 401, BOUND),
    "the coefficients": holds(
        "1 + (a*b*c*d*e*f*g*h)^99", subdivision("bound", box=[ON_UNIT] * 8), between(0, 1, "abcdefgh"), "abcdefgh"
    ),
}
AT_A_LIMIT = {
    "the order": holds("2 - sin(x)", subdivision("bound", order=64)),
    "the bits": with_key("bits", 2**16),
    "the least advice": holds("1 + 0*sin(x)", subdivision("bound", order=1, bits=1)),
    "the degree": with_tree(*[["power", 0, 16]] * 2, BOUND),
    "the moves to one chart": with_tree(*[["flip", 0]] * 400, BOUND),
}


@pytest.mark.parametrize("move", MISSHAPEN_MOVES + WRONG_MOVES, ids=repr)
def test_a_malformed_move_is_rejected_however_many_charts_it_puts_back(move):
    assert not any(verdict.valid for n in range(3) for verdict in verdicts(with_tree(move, *[BOUND] * n)))
    assert move in WRONG_MOVES or not SCHEMA.is_valid(with_tree(move))


@pytest.mark.parametrize("name", MISSHAPEN | WRONG)
def test_a_malformed_subdivision_is_rejected(name):
    assert not any(verdict.valid for verdict in verdicts((MISSHAPEN | WRONG)[name]))
    assert name in WRONG or not SCHEMA.is_valid(MISSHAPEN[name])


def test_version_2_is_told_why_it_has_no_subdivision():
    assert all(verdict.valid for verdict in verdicts(PLAIN))
    assert all("of a later version" in verdict.text for verdict in verdicts(PLAIN | {"version": 2}))


def test_a_variable_of_version_2_may_be_called_subdivision():
    names = ["subdivision"]
    assert all(each.valid for each in verdicts(holds("1", EVIDENT, between(0, 1, names), names) | {"version": 2}))


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_a_limit_is_named(name):
    assert all("past the limit" in verdict.text for verdict in verdicts(PAST_A_LIMIT[name]))


@pytest.mark.parametrize("name", AT_A_LIMIT)
def test_a_limit_can_be_reached(name):
    assert [verdict.text for verdict in verdicts(AT_A_LIMIT[name]) if not verdict.valid] == []


@pytest.mark.parametrize(
    "f", ["sin(1) + (" * 45 + "(x*y/3)^20" + ")" * 45, "(sin(1) + (1 + x)^99)*(sin(1) + (1 + y)^99)", "1 + x^200"]
)
def test_the_package_counts_the_memory_of_models_and_matrices(f, monkeypatch):
    document = holds(f, subdivision("bound", box=[("1", "2")] * 2, order=1), between(1, 2, "xy"))
    monkeypatch.setattr("certify.problem.budget.MAX_STEP_BITS", 2**23)
    assert "past the limit on memory" in by_package(encoded(document)).text


def test_the_package_pays_for_a_product_that_goes_term_by_term():
    proof = subdivision("bound", box=[ON_UNIT] * 3)
    document = holds("9 + (0*sin(1) + (2^40 - 1)*z^2 + (x*y*z)^30)^2", proof, between(0, 1, "xyz"), "xyz")
    assert "past the limit on work" in by_package(encoded(document)).text


def test_an_abs_stays_when_the_symbols_run_out():
    f = " + ".join(f"abs(sin(x + {k}) + 9)" for k in range(200))
    assert all(verdict.valid for verdict in verdicts(holds(f, subdivision("bound", order=1, bits=30))))


def test_the_script_cuts_further_where_a_bound_fails():
    assert by_script(encoded(holds("(x - 1/3)^2 + (y - 2/3)^2 + 1/1000", subdivision("bound")))).valid


def test_the_script_does_not_take_the_end_of_its_time_for_a_sign_that_is_not_evident(monkeypatch):
    def evident(facts, e, positive=False):
        verify.require(len(e.names) < 2, "past the limit of time")
        return original(facts, e, positive)

    original = verify.Facts.evident
    monkeypatch.setattr(verify.Facts, "evident", evident)
    assert by_script(SUBDIVIDED["an abs across its kink"].data).text == "past the limit of time"


def test_after_random_edits_the_script_accepts_all_that_the_package_does_and_that_is_true():
    dice, accepted = random.Random(0), 0
    for _ in range(400):
        data = encoded(edited_at_random(dice, dice.choice([*SUBDIVIDED.values()]).certificate))
        package, script = by_package(data), by_script(data)
        assert script.valid >= package.valid, (script.text, data)
        assert not script.valid or claim_holds(data) is not False, data
        accepted += package.valid
    assert accepted > 20


LEAVES = ["x", "y", "(x - y/3)", "(x^2 + y^2)", "(2 + x*y)", "(x^3*y - 1/7)", "(x - 3)", "pi()/4"]
CALLS = ["exp({})", "sin({})", "cos({})", "atan({})", "erf({})", "log({})", "sqrt({})", "abs({})", "sign({})"]
CALLS += ["({})^(2/3)", "({})^3", "({} + {})", "({} - {})", "({}*{})", "({}*{})", "({}/({}))"]
BOXES = [(Fraction(a), Fraction(b)) for a, b in [(0, 1), (0, "1/3"), ("-1/2", "1/5"), (1, "9/8")]]


def expression(dice, depth):
    if not depth or dice.random() < 0.2:
        return dice.choice(LEAVES)
    return dice.choice(CALLS).format(expression(dice, depth - 1), expression(dice, depth - 1))


def model_of_the_package(text, box, fan, order):
    """Return the ends of the coefficient for each pair of exponents, and a lower bound. Or None, with no model."""

    def ends(ball):
        return [Fraction(str(ball.mid().fmpq() + side * ball.rad().fmpq())) for side in (-1, 1)]

    with budget(0), series_of(order + 1, 64), suppress(Unclear, Rejected):
        chart = CubeChart.of_box([tuple(fmpq(str(end)) for end in side) for side in box])
        modeller = TaylorModeller(chart.fan(0, 1)[0] if fan else chart, order, ())
        model = modeller.model(ExpressionReader(ring(("x", "y")))(text))
        if all(map(arb.is_finite, coefficients := modeller.coefficients(model))):
            return {(k % BASE, k // BASE): ends(c) for k, c in model.items()}, min(ends(c)[0] for c in coefficients)
    return None


def model_of_the_script(text, box, fan, order):
    """The same, from the standalone checker."""
    with suppress(verify.TooWide, verify.Imprecise, verify.Rejected):
        chart = verify.Chart((verify.ZERO, verify.stretched(1, *box[1]), verify.stretched(0, *box[0])), 2)
        chart = chart.moved(1, verify.coordinate(0) * verify.coordinate(1)) if fan else chart
        models = verify.TaylorModels(chart, verify.Summands("xy", verify.Facts()), order)
        u = models.of(verify.Parser(text, {x: verify.node("variable", value=x) for x in "xy"}).expression)
        terms = {(verify.exponent(k, 0), verify.exponent(k, 1)): [c * u.unit for c in ab] for k, ab in u.terms.items()}
        return terms, models.least(u)
    return None


@pytest.mark.parametrize("model_of", [model_of_the_package, model_of_the_script])
def test_a_model_holds_its_expression_at_each_point(model_of, draws=300):
    dice, found = random.Random(1), 0
    for _ in range(draws):
        text, box, fan = expression(dice, 3), dice.choices(BOXES, k=2), dice.random() < 0.4
        if not (model := model_of(text, box, fan, dice.choice([1, 2, 3, 5]))):
            continue
        (terms, least), f, found = model, function(text, "xy"), found + 1
        for _ in range(8):
            t = [Fraction(dice.choice([0, 64, dice.randint(0, 64), dice.randint(0, 64)]), 64) for _ in "xy"]
            point = [a + (b - a) * s for (a, b), s in zip(box, (t[0], t[0] * t[1] if fan else t[1]))]
            low, high = (sum(ends[i] * prod(map(pow, t, k)) for k, ends in terms.items()) for i in (0, 1))
            value = f(*map(real, point))
            assert least <= low and real(low) - SLACK <= value <= real(high) + SLACK, (text, box, t)
    assert found > draws / 3
