"""Values, series and Taylor models of expressions, in both checkers, against mpmath, down to the coarsest settings."""

import random
from contextlib import suppress
from fractions import Fraction
from functools import cache

import pytest
from flint import arb, ctx, fmpq, fmpq_poly
from harness.truth import MP, ends, function, holds, real, width
from harness.written import LINE
from referee.checkers import verify

from certify.checker.version2.bisection import Anchor, Cache, Half
from certify.checker.version2.bisection.series import Series, lower_bound, series_of, terms, values
from certify.checker.version2.expressions import ExpressionReader
from certify.problem.balls import Unclear, enclose
from certify.problem.constants import ball_of, real_roots, series_at
from certify.problem.expression import expanded

# All are defined on [0, 1], and analytic inside it.
SMOOTH = [
    "exp(3*x - x^2)",
    "log(2 + x^3)",
    "sin(5*x + x^2)",
    "cos(2 - 4*x^2)",
    "atan(3*x^2 - 1)",
    "erf(x^2 + 2*x - 1)",
    "(1 + x + x^2)^(5/3)",
    "sqrt(exp(x) + 1)",
    "(1 - x)/(1 + 3*x + x^2)",
    "tanh(x)^3*pi()",
    "(x - 1/3)^7*sqrt(2) - x/pi()",
    "abs(x - 3)*sign(x - 2)*cos(x)",
]
# These have a root of 0, a kink or a quotient that is filled in, at 0 or inside.
ROUGH = [
    "sqrt(x)",
    "x^(1/3)*exp(x) - 2*x",
    "abs(x - 1/3)",
    "abs(sin(x))",
    "abs(-x)^3",
    "sqrt(abs(2*x - 1))",
    "sin(3*x)/x",
    "(exp(x) - 1 - x)/x^2",
    "(x^2 + x^3)/(x^2 + x^4)",
    "x^3/(sin(x) - x)",
    "1/(exp(x) - x)",
]
HALVES = [(Fraction(0), Fraction(1)), (Fraction(0), Fraction(1, 8)), (Fraction(1), Fraction(-2, 3))]
HALVES += [(Fraction(2, 5), Fraction(1, 50))]
PLACES = [real(t) for t in ("1/1000", "1/7", "1/2", "5/6", "1")]


def ours(text):
    return expanded(ExpressionReader(LINE)(text))


def theirs(text):
    return verify.Parser(text, {"x": verify.node("variable", value="x")}).expression


def in_flint(x):
    return fmpq(x.numerator, x.denominator)


def half_of(start, step):
    a, b = (LINE.constant(in_flint(x)) for x in (start, start + step))
    return Half(Anchor(ball_of(a), a, b, fmpq(0)), arb(in_flint(step)), Cache())


def place_of(start, step, order):
    return verify.Place({"x": verify.Expression.of(start)}, verify.Real.of(step), order)


def model_in_package(text, start, step, order, bits):
    """Return the model's balls, a ball around its values, and a lower bound."""
    with series_of(order + 1, bits), suppress(Unclear):
        known = half_of(start, step).expansion(ours(text))
        balls = [known] if isinstance(known, arb) else terms(known)
        return balls, values(known), lower_bound(balls)
    return None


def model_in_script(text, start, step, order, bits):
    with verify.precision(bits), suppress(verify.TooWide, verify.Imprecise):
        place, e = place_of(start, step, order), theirs(text)
        balls = on_half = place.series(e, 1, verify.HALF)
        with suppress(verify.TooWide):
            balls = place.model(e)
        return balls, place.narrowed(e, on_half)[0], verify.least(balls)
    return None


@pytest.mark.parametrize("text", SMOOTH + ROUGH)
@pytest.mark.parametrize(("model", "fewest_bits"), [(model_in_package, 2), (model_in_script, 12)])
def test_a_taylor_model_holds_its_function(model, fewest_bits, text):
    f, count = function(text), 0
    for (start, step), order, bits in ((h, *advice) for h in HALVES for advice in [(1, fewest_bits), (1, 64), (4, 64)]):
        if found := model(text, start, step, order, bits):
            (balls, whole, lowest), count = found, count + 1
            for t in PLACES:
                value = f(real(start) + real(step) * t)
                low, high = (MP.polyval(column[::-1], t) for column in zip(*map(ends, balls)))
                assert low - 1e-40 <= value <= high + 1e-40 and holds(whole, value)
                assert not ends(lowest)[0] > value + 1e-40
    assert count >= 2 and width(found[1]) < 1


@cache
def taylor(text, x):
    return MP.taylor(function(text), real(x), 5)


@pytest.mark.parametrize("text", SMOOTH)
@pytest.mark.parametrize("bits", [14, 100])
def test_a_series_holds_the_taylor_coefficients_at_the_anchor_and_on_the_half(text, bits):
    start, step = Fraction(2, 5), Fraction(-1, 32)
    with series_of(6, bits), verify.precision(bits):
        known, place = half_of(start, step).expansion(ours(text)), place_of(start, step, 5)
        in_script = [place.series(theirs(text), 6, kind) for kind in (verify.ANCHOR, verify.HALF)]
    for x, which in ((start, 0), (start, 1), (start + step, 1)):
        for k, c in enumerate(taylor(text, x)):
            balls = [in_script[which][k]]
            assert holds(balls[0], c, 1e-35)
            if isinstance(known, Series):
                balls.append((known.at, known.over)[which][k])
                assert holds(balls[1], c * real(step) ** k, 1e-35)
            assert which or max(map(width, balls)) < 2 ** (32 - bits)


@pytest.mark.parametrize("text", SMOOTH)
def test_the_exact_series_has_the_taylor_coefficients(text):
    x = Fraction(2, 5)
    with ctx.workprec(100), verify.precision(100):
        in_package = map(ball_of, series_at(ours(text), LINE.constant(in_flint(x)), 5))
        in_script = map(verify.ball, place_of(x, x, 1).series(theirs(text), 5, verify.EXACT))
        for *balls, c in zip(in_package, in_script, taylor(text, x)[:5], strict=True):
            assert all(holds(ball, c, 1e-35) and width(ball) < 1e-20 for ball in balls)


@pytest.mark.parametrize("name", ["exp", "log", "sin", "cos", "atan", "erf", "sqrt", "x^(7/3)", "x^5", "1/x", "abs"])
@pytest.mark.parametrize("bits", [2, 5, 12, 40])
def test_a_function_of_a_ball_holds_its_values(name, bits):
    text, dice, count = name if "x" in name.replace("exp", "") else f"{name}(x)", random.Random(bits), 0
    f, u = function(text), ours(text)
    for _ in range(60):
        middle, radius, shift = dice.randint(-99, 200), dice.choice([0, 0, 1, 9, 70]), dice.choice([-40, -9, -6, -4, 0])
        balls = []
        with ctx.workprec(bits), suppress(Unclear):
            balls.append(enclose(u, [arb((middle, shift), (radius, shift))]))
        with verify.precision(max(bits, 8)), suppress(verify.Imprecise):
            x = verify.Real(middle, radius, shift)
            if name in ("exp", "sin", "cos", "atan", "erf") or (name == "log" and x.sign() > 0):
                balls.append(verify.included(f"the function {name}").ball(x))
            elif name in ("sqrt", "x^(7/3)") and x.sign() > 0:
                balls.append(verify.real_power(x, Fraction(1, 2) if name == "sqrt" else Fraction(7, 3)))
        for ball in balls:
            assert all(holds(ball, f(MP.ldexp(middle + side * radius, shift))) for side in (-1, -0.5, 0, 0.25, 1))
        count += len(balls)
    assert count > 10


ROOTS = {
    "rootof(1, 2, -2, 0)": MP.sqrt(2),
    "rootof(-2, -1/100, -2, 0)": -MP.sqrt(2),
    "rootof(1/2, 100, -pi(), 0, 0)": MP.cbrt(MP.pi),
    "rootof(-9, 9, -1, 2, -2)": MP.one,
    "rootof(-1, 1, 0, 1, 0)": MP.zero,
    "pi()": +MP.pi,
    "exp(pi()*sqrt(163)/9) - 1/3": MP.exp(MP.pi * MP.sqrt(163) / 9) - MP.one / 3,
}


@pytest.mark.parametrize("text", ROOTS)
@pytest.mark.parametrize("bits", [2, 9, 20, 100])
def test_a_constant_is_enclosed(text, bits):
    e = theirs(text)
    with ctx.workprec(bits):
        balls = [ball_of(ours(text)), verify.settle(lambda: verify.ball(e), max(bits, 8))]
    for ball in balls:
        assert holds(ball, ROOTS[text]) and (bits < 100 or width(ball) < 1e-20 * (1 + abs(ROOTS[text])))


@pytest.mark.parametrize("coefficients", [[-2, 0, 1], [1, -5, 0, 0, 0, 1], [-2, 200, -5000, 0, 0, 0, 0, 1], [0, -3, 1]])
def test_the_real_roots_of_a_constraint_are_all_found(coefficients):
    roots = sorted(x.real for x in MP.polyroots(coefficients[::-1], 500, extraprec=400) if abs(x.imag) < 1e-40)
    text = " + ".join(f"({c})*x^{k}" for k, c in enumerate(coefficients))
    for bits in (8, 100):
        with ctx.workprec(bits), verify.precision(bits):
            in_package = [*map(ball_of, real_roots(fmpq_poly(coefficients), LINE))]
            for found in (in_package, [*map(verify.ball, verify.real_roots(theirs(text)))]):
                assert len(found) == len(roots) and all(any(holds(ball, x) for ball in found) for x in roots)
