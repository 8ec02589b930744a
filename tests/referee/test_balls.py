"""The script's floating balls, elementary functions, series and models, against Arb at a far higher precision."""

import random
from fractions import Fraction
from math import factorial

import pytest
from flint import arb, arb_mat, arb_series, ctx, fmpq
from referee.checkers import verify

Real = verify.Real
X, Y = (verify.node("variable", value=name) for name in "xy")
FUNCTIONS = {name: getattr(arb, name) for name in ("exp", "log", "sin", "cos", "atan", "erf")}
SERIES = {
    "exp(2*x - x^2)": lambda x: (2 * x - x * x).exp(),
    "log(3 + sin(x))/(2 + cos(3*x))": lambda x: (3 + x.sin()).log() / (2 + (3 * x).cos()),
    "atan(x^3 - 2*x)": lambda x: (x * x * x - 2 * x).atan(),
    "erf(1 + x)^3": lambda x: (1 + x).erf() ** 3,
    "(2 + x)^(2/3)*abs(x - 5)": lambda x: ((2 + x).log() * 2 / 3).exp() * (5 - x),
    "tanh(x) + pi()*(x - 1/3)^7": lambda x: 1 - 2 / ((2 * x).exp() + 1) + arb.pi() * (x - arb(1) / 3) ** 7,
}


@pytest.fixture(autouse=True)
def far_higher_precision():
    before, ctx.cap = ctx.cap, 12
    with ctx.workprec(3000):
        yield
    ctx.cap = before


def exact(x):
    return arb(fmpq(x.numerator, x.denominator))


def holds(ball, value):
    """Arb's ball is so much the narrower that meeting it is as good as holding its value."""
    return not (value < exact(ball.fraction(-1)) or value > exact(ball.fraction(1)))


def members(dice, ball):
    low, high = ball.fraction(-1), ball.fraction(1)
    return [exact(x) for x in (low, high, low + (high - low) * Fraction(dice.random()))]


def random_ball(dice, bits, largest=12):
    """From exact to wider than its middle, and from tiny to 2^largest in size."""
    length = dice.choice([1, 8, bits])
    middle, radius = dice.randint(-(2**length), 2**length), dice.choice([0, 0, 1, dice.getrandbits(length)])
    return Real(middle, radius, dice.choice([-200, -9, -1, 0, 1, 2, 3, 4, largest]) - length)


def read(text):
    return verify.Parser(text, {"x": X, "y": Y}).expression


@pytest.mark.parametrize("bits", [8, 64])
def test_arithmetic_holds_every_result(bits):
    dice = random.Random(bits)
    with verify.precision(bits):
        for _ in range(500):
            x, y, z = (random_ball(dice, bits) for _ in range(3))
            for u, v, w in zip(*(dice.sample(members(dice, ball), 3) for ball in (x, y, z))):
                assert holds(x + y, u + v) and holds(x - y, u - v) and holds(x * y, u * v) and holds(abs(x), abs(u))
                assert holds(Real.dot([x, y], [y, z]), u * v + v * w) and holds(x.to(y), (u + 2 * v) / 3)
                assert not y.sign() or holds(x / y, u / v)


@pytest.mark.parametrize("bits", [16, 64, 300])
@pytest.mark.parametrize("name", [*FUNCTIONS, "1/2", "7/3"])
def test_a_function_holds_every_value_and_is_sharp_at_a_point(name, bits):
    dice, function = random.Random(f"{name} {bits}"), FUNCTIONS.get(name, lambda x: (x.log() * fmpq(name)).exp())
    record = verify.included(f"the function {name}") if name in FUNCTIONS else verify.fractional_power(Fraction(name))
    with verify.precision(bits):
        for _ in range(60):
            x = random_ball(dice, bits)
            if record.name in ("log", "root") and (x := abs(x)).sign() < 1:
                continue
            y = record.ball(x)
            assert all(holds(y, function(u)) for u in members(dice, x))
            assert x.r or y.radius().fraction() <= (1 + abs(y.fraction())) / 2 ** (bits - 14)


@pytest.mark.parametrize("text", SERIES)
def test_a_series_holds_the_true_one_at_the_anchor_and_on_the_half(text):
    dice = random.Random(text)
    for _ in range(8):
        anchor, h = Fraction(dice.randint(-99, 99), 101), Fraction(dice.choice([-1, 1]), dice.choice([16, 1000]))
        place = verify.Place({"x": verify.Expression.of(anchor)}, Real.of(h), 6)
        for kind, t in [(verify.ANCHOR, 0), *((verify.HALF, t) for t in (0, Fraction(1, 3), 1))]:
            true = SERIES[text](arb_series([exact(anchor + h * t), 1])).coeffs()
            terms = place.series(read(text), 12, kind)
            assert len(terms) == 12 and all(map(holds, terms, true))
        constants = place.series(read(text), 4, verify.EXACT)
        assert all(map(holds, map(verify.ball, constants), SERIES[text](arb_series([exact(anchor), 1])).coeffs()))


def test_a_quotient_that_is_filled_in_has_the_shifted_series():
    place, e = verify.Place({"x": verify.NOUGHT}, Real(1, 0, -1), 6), read("(exp(x) - 1 - x)/x^2")
    assert all(holds(c, arb(1) / factorial(k + 2)) for k, c in enumerate(place.series(e, 8)))
    x = arb_series([arb(1) / 2, 1])
    assert all(map(holds, place.series(e, 8, verify.HALF), ((x.exp() - 1 - x) / (x * x)).coeffs()))


@pytest.mark.parametrize("bits", [1, 30])
@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("exp(x*y)*sin(2*y) - x^3", lambda x, y: (x * y).exp() * (2 * y).sin() - x**3),
        ("log(5 + x + y)/(4 + cos(x))", lambda x, y: (5 + x + y).log() / (4 + x.cos())),
        ("pi()*sqrt(4 + erf(x) - y)", lambda x, y: arb.pi() * (4 + x.erf() - y).sqrt()),
    ],
)
def test_a_model_is_within_its_error_of_the_function(text, function, bits):
    dice, box = random.Random(0), {"x": (Fraction(-1, 3), Fraction(1)), "y": (Fraction(0), Fraction(3, 2))}
    models = verify.Models(box, verify.Facts(), bits)
    terms, error = models.of(read(text))
    assert error < 2 ** (models.GUARD + 5)
    for s in [(-1, -1), (1, 1), (1, -1), *((dice.uniform(-1, 1), dice.uniform(-1, 1)) for _ in range(9))]:
        point = (exact((a + b + (b - a) * Fraction(t)) / 2) for (a, b), t in zip(box.values(), s))
        degrees = [[verify.exponent(k, name) for name in (0, 1)] for k in terms]
        value = sum(
            c * arb(s[0]).chebyshev_t(i) * arb(s[1]).chebyshev_t(j) for (i, j), c in zip(degrees, terms.values())
        )
        assert abs(value - function(*point) * 2**models.bits) < error


def test_the_solution_of_a_linear_system_is_enclosed():
    dice = random.Random(0)
    for n in range(1, 9):
        rows = [[Fraction(dice.randint(-99, 99), 7) * (i != j or n == 1) for j in range(n + 1)] for i in range(n)]
        true = arb_mat([[*map(exact, row[:-1])] for row in rows]).solve(arb_mat([[exact(row[-1])] for row in rows]))
        assert all(map(holds, verify.solve([[*map(Real.of, row)] for row in rows]), true.entries()))


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        ("sqrt(2) + sqrt(3) - sqrt(5 + 2*sqrt(6))", 0),
        ("sqrt(2) + sqrt(3) - sqrt(5 + 2*sqrt(6) + 1/10^500)", -1),
        ("(7 + 5*sqrt(2))^(1/3) - 1 - rootof(1, 2, -2, 0)", 0),
        ("rootof(-1, 1, 0, 1, 0)", 0),
        ("rootof(1, 2, -pi(), 0)^2 - pi()", 0),
        ("(sqrt(2) - 1)^600", 1),
        ("exp(sqrt(4)) - exp(2) + cos(3*pi()) + exp(log(1))", 0),
        ("1/(1 + sqrt(2)) - sqrt(2) + 1", 0),
        ("exp(1/10^300) - 1 - 1/10^300", 1),
    ],
)
def test_the_sign_of_a_constant_is_exact(text, sign):
    assert verify.sign_of(read(text)) == sign
