"""Chebyshev models, in both checkers, against mpmath. With no guard bits, each rounding shows."""

import itertools
import random
from contextlib import suppress
from fractions import Fraction
from functools import cache

import pytest
from flint import fmpq
from harness.truth import MP, function, real
from referee.checkers import verify

from certify.checker.version2.derivations import models
from certify.checker.version2.derivations.models import interpolant
from certify.checker.version2.expressions import ExpressionReader
from certify.errors import Rejected
from certify.problem.statement import ring

BOX = {"x": (Fraction(-1, 3), Fraction(1)), "y": (Fraction(1, 7), Fraction(3, 2))}
GRID = list(itertools.product(map(real, ("-1", "-3/5", "0", "1/3", "1")), repeat=2))
TEXTS = [
    "x",
    "-1/3",
    "-pi()",
    "x^3*y - 5/7*x*y^2 + 1/9",
    "100*x*exp(y)",
    "(pi() + x)^3/exp(1)",
    "exp(2*sin(x + y))",
    "log(3 + x*y)",
    "x/(4 + cos(x + y))",
    "(4 + atan(x) - y)^(3/2)",
    "50*erf(y/50)",
    "abs(-2 - x)*sign(-2 - x)",
]


@cache
def chebyshev(k, t):
    return MP.cos(k * MP.acos(t))


class Package:
    """Coefficients are those of the products of Chebyshev polynomials, as multiples of the unit."""

    def __init__(self, monkeypatch, bits, guard):
        monkeypatch.setattr(models, "GUARD_BITS", guard)
        box = [tuple(fmpq(str(end)) for end in side) for side in BOX.values()]
        self.own = models.Modeller(box, fmpq(1, 2**bits), lambda _: -1)
        self.unit = real(self.own.unit)

    def model(self, text):
        return self.own.model(ExpressionReader(ring(("x", "y")))(text))

    def at(self, model, s, t):
        return sum(c * chebyshev(i, s) * chebyshev(j, t) for (i, j), c in model.terms.items()) * self.unit

    def built(self, terms, error):
        halves = ((sorted({(a * i, b * j) for a in (1, -1) for b in (1, -1)}), c) for (i, j), c in terms.items())
        return models.Model({k: c // len(images) for images, c in halves for k in images}, error)

    def product(self, u, v):
        return self.own._product(u, v)

    def lowest(self, model):
        return real(self.own.range_of(model)[0])


class Script:
    def __init__(self, monkeypatch, bits, guard):
        monkeypatch.setattr(verify.Models, "GUARD", max(guard, 14))
        facts = verify.Facts()
        facts.add(self.read("2 + x"), positive=True)
        self.own = verify.Models(BOX, facts, bits)
        self.unit = MP.ldexp(1, -self.own.bits)

    def read(self, text):
        return verify.Parser(text, {name: verify.node("variable", value=name) for name in BOX}).expression

    def model(self, text):
        return self.own.of(self.read(text))

    def at(self, model, s, t):
        terms = ((verify.exponent(k, 0), verify.exponent(k, 1), c) for k, c in model.terms.items())
        return sum(c * chebyshev(i, s) * chebyshev(j, t) for i, j, c in terms) * self.unit

    def built(self, terms, error):
        return verify.Model({verify.power(0, i) + verify.power(1, j): c for (i, j), c in terms.items()}, error)

    def product(self, u, v):
        return self.own.times(u, v)

    def lowest(self, model):
        return (model.terms.get(0, 0) - model.spread) * self.unit


@pytest.mark.parametrize("text", TEXTS)
@pytest.mark.parametrize("checker", [Package, Script])
def test_a_model_is_within_its_error_of_the_expression(checker, text, monkeypatch):
    f, count = function(text, "xy"), 0
    for bits, guard in [(0, 0), (4, 0), (9, 0), (12, 2), (0, 40), (5, 40)]:
        modeller = checker(monkeypatch, bits, guard)
        with suppress(Rejected, verify.Rejected):
            model, count = modeller.model(text), count + 1
            for s in GRID:
                value = f(*(real(a + b) / 2 + real(b - a) / 2 * t for (a, b), t in zip(BOX.values(), s)))
                assert abs(modeller.at(model, *s) - value) <= model.error * modeller.unit + 1e-40
                assert modeller.lowest(model) <= value + 1e-40
    assert count >= 2


@pytest.mark.parametrize("checker", [Package, Script])
@pytest.mark.parametrize(("bits", "guard"), [(3, 0), (1, 3), (0, 17)])
def test_the_error_of_a_product_covers_each_rounding_and_each_term_dropped(checker, bits, guard, monkeypatch):
    # The script has 14 guard bits or more.
    modeller, dice = checker(monkeypatch, bits - (checker is Script) * max(0, 14 - guard), guard), random.Random(bits)
    for _ in range(150):
        places = [dice.sample([(0, 0), (1, 0), (0, 1), (2, 1)], dice.randint(1, 3)) for _ in "uv"]
        size = dice.choice([2, 9, 2**guard])
        u, v = (
            modeller.built(
                {k: (4 if any(k) else 1) * dice.randint(-size, size) for k in own}, dice.choice([0, 0, 1, 7])
            )
            for own in places
        )
        product = modeller.product(u, v)
        for s, signs in itertools.product([(1, 1), (-1, 1), (1, -1)], itertools.product((1, -1), repeat=2)):
            true = MP.fprod(modeller.at(w, *s) + sign * w.error * modeller.unit for w, sign in zip((u, v), signs))
            assert abs(modeller.at(product, *s) - true) <= product.error * modeller.unit


@pytest.mark.parametrize("text", ["exp(3*t)", "1/(1 + 9*t^2)", "sqrt(1.1 + t)", "sin(20*t)", "exp(-400*(t - 0.1)^2)"])
@pytest.mark.parametrize("bits", [0, 3, 8])
def test_an_interpolant_is_within_the_tolerance(text, bits):
    models_in_script, found = verify.Models({}, verify.Facts(), bits), []
    with suppress(Rejected):
        found.append([*map(real, interpolant(ExpressionReader(ring(("t",)))(text), fmpq(1, 2**bits)))])
    with suppress(verify.Rejected):
        whole = models_in_script.interpolate(verify.Parser(text, {"t": verify.VARIABLE}).expression)
        found.append([MP.ldexp(c, -models_in_script.bits) for c in whole])
    assert found or "400" in text
    for coefficients, t in itertools.product(found, [real(k) / 10 for k in range(-10, 11)]):
        assert abs(function(text, "t")(t) - sum(c * chebyshev(k, t) for k, c in enumerate(coefficients))) <= 2**-bits
