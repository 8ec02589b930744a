"""The balls themselves, algebraic numbers and linear systems, against mpmath, with so few bits that units count."""

import itertools
import random
from contextlib import suppress
from fractions import Fraction

import pytest
from flint import arb, arb_poly, ctx, fmpq, fmpq_poly
from harness.truth import MP, ends, holds, real, width
from referee.checkers import verify

from certify.checker.fields import Family, Field
from certify.checker.roots import Bracket
from certify.checker.theorem import Root
from certify.checker.verdict.identity import generator_ball
from certify.checker.version1.points import Point
from certify.checker.version2.bisection.series import composed
from certify.checker.version2.integrals import Annihilation, DualSite
from certify.checker.version2.lower import cancelling_weights
from certify.problem.budget import budget

Ball, Real = verify.Ball, verify.Real


@pytest.fixture(autouse=True)
def within_a_budget():
    with budget(0):
        yield


def drawn(dice):
    """Return a ball with up to 40 bits in its middle and its radius, whatever the precision."""
    x = Real(0)
    x.m, x.e = dice.randint(-1, 1) * dice.getrandbits(dice.choice([2, 4, 7, 40])), dice.choice([-30, -3, -1, 0, 0, 2])
    x.r = dice.choice([0, 0, 1, 3, dice.getrandbits(7), dice.getrandbits(dice.choice([31, 40]))])
    return x


@pytest.mark.parametrize("bits", [2, 3, 5, 64])
def test_floating_balls_round_outward(bits):
    dice = random.Random(bits)
    with verify.precision(bits):
        for _ in range(400):
            x, y, z = drawn(dice), drawn(dice), drawn(dice)
            sums = Real(x.m, x.r, x.e), x + y, x - y, x * y, Real.dot([x, y], [z, Real(1)]), x.to(y), x.widened(y)
            for u, v, w in itertools.product(ends(x), ends(y), ends(z)):
                assert all(map(holds, sums, (u, u + v, u - v, u * v, u * w + v, v, u - v)))
                assert holds(sums[5], u) and holds(sums[6], u + v) and holds(abs(x), abs(u))
                assert not y.sign() or holds(x / y, u / v)
                assert u < 0 or holds(verify.sqrt(x), MP.sqrt(u))
                assert abs(u) < MP.ldexp(1, x.scale()) and (not x.below(0) or abs(u) < 1)
            low, high = ends(x)
            assert x.sign() == (low > 0) - (high < 0) and x.at_least_zero() == (low >= 0)
            assert holds(x.end(-1), low) and holds(x.end(1), high) and holds(x.radius(), (high - low) / 2)
            assert (real(x.fraction(-1)), real(x.fraction(1))) == (low, high)
            assert holds(x.from_zero(), 0) and holds(x.from_zero(), max(-low, high))
            assert holds(Real.of(q := Fraction(x.m, dice.choice([1, 3, 4, 7, 1000]))), real(q))


@pytest.mark.parametrize("bits", [0, 1, 3])
def test_fixed_balls_round_outward(bits):
    balls = [Ball(middle, radius, bits) for middle in (-13, -7, -1, 0, 2, 3, 5, 15) for radius in (0, 1, 2, 7)]
    for x, y in itertools.product(balls, repeat=2):
        assert all(holds(x.times(y), u * v) for u in ends(x) for v in ends(y))
    for x in balls:
        assert x.sign() == (ends(x)[0] > 0) - (ends(x)[1] < 0)
        for u in ends(x):
            assert all(holds(x.power(n), u**n) for n in range(6)) and (not x.sign() or holds(x.inverse(), 1 / u))
            for y, denominator in itertools.product(balls[::5], (1, 3, 7)):
                line, p = (verify.read_polynomial(f"{g}/{denominator}*_a", ("_a", "_t")) for g in (5, 2))
                assert holds(verify.enclose(line, x), 5 * u / denominator)
                p = p * verify.read_polynomial("1 - 3*_t^2", ("_a", "_t"))
                assert all(holds(verify.enclose(p, x, y), 2 * u * (1 - 3 * v * v) / denominator) for v in ends(y))


@pytest.mark.parametrize("bits", [4, 9, 30])
def test_the_series_of_the_elementary_functions_bound_their_rest(bits, monkeypatch):
    # The working precision is held far above that which ends the series, so that rounding cannot hide a lost rest.
    def finely(operation):
        def fine(*numbers):
            with verify.precision(400):
                return operation(*numbers)

        return fine

    for name in ("__init__", "__truediv__", "dot"):
        monkeypatch.setattr(Real, name, finely(getattr(Real, name)))
    with verify.precision(bits):
        for n in (-127, -63, -31, -5, 1, 3, 15, 31, 63, 127, 255, 500):
            x, u, small = Real(n, 0, -7), MP.ldexp(n, -7), Real(n, 0, -10)
            assert holds(verify.exponential(x, False)[0], MP.exp(u)) and holds(verify.erf(x), MP.erf(u))
            assert all(map(holds, verify.exponential(x, True), (MP.cos(u), MP.sin(u))))
            assert holds(verify.odd_series(small, 1), MP.atanh(u / 8)) and holds(
                verify.odd_series(small, -1), MP.atan(u / 8)
            )


POLYNOMIALS = [
    ([-2, 0, 1], "1", "2"),
    ([2, 0, -1], "1/100", "50"),
    ([1, -5, 0, 0, 0, 1], "0", "1"),
    ([-1, -1, 0, 3], "-9", "9"),
]


@pytest.mark.parametrize(("coefficients", "a", "b"), POLYNOMIALS)
@pytest.mark.parametrize("bits", [2, 4, 7, 12, 100])
def test_a_root_is_enclosed(coefficients, a, b, bits):
    true = MP.findroot(lambda x: MP.polyval(coefficients[::-1], x), (real(a), real(b)), solver="bisect", maxsteps=400)
    root, q = Root(fmpq_poly(coefficients), (fmpq(a), fmpq(b))), verify.Polynomial(dict(enumerate(coefficients)))
    with ctx.workprec(bits), verify.precision(bits + 4):
        bracket = Bracket(root.interval, 1 if root.polynomial(fmpq(a)) > 0 else -1)
        balls = [bracket.enclose(arb_poly(coefficients)), generator_ball(root)]
        balls += [*verify.Root(q, Fraction(a), Fraction(b)).refine(bits)]
        balls.append(verify.only_root([*map(Real.of, coefficients)], Fraction(a), Fraction(b)))
    assert all(holds(ball, true) and (bits < 100 or width(ball) < 1e-12) for ball in balls)


@pytest.mark.parametrize("bits", [2, 6, 12, 100])
def test_numbers_over_a_field_and_a_family_are_enclosed(bits):
    # _a is sqrt(2), and _t is a root of _t^2 - _a.
    field = Field(("x",), Root(fmpq_poly([-2, 0, 1]), (fmpq(1), fmpq(2))))
    family = Family.read({"polynomial": "_t^2 - _a", "intervals": [["-2", "0"], ["0", "2"]]}, field)
    last = Family(field, family.q, family.intervals[1:])
    text, names, t = "1/3 - 5/7*_a*_t + _t", ("_a", "_t"), MP.root(2, 4)
    base = verify.Root(verify.read_polynomial("_a^2 - 2", names), Fraction(1), Fraction(2))
    root = verify.Root(verify.read_polynomial("_t^2 - _a", names), Fraction(0), Fraction(2), base)
    with ctx.workprec(bits):
        assert all(map(holds, family.balls(), (-t, t))) and all(map(holds, root.balls(bits), (t * t, t)))
        balls = Point([], field, last).balls([field.read_parametric(text)])
    balls.append(verify.enclose(verify.read_polynomial(text, names), *root.balls(bits)))
    assert all(holds(x, real("1/3") - 5 * t**3 / 7 + t) and (bits < 100 or width(x) < 1e-12) for x in balls)


@pytest.mark.parametrize("bits", [3, 8, 64])
@pytest.mark.parametrize(("middle", "radius"), [(0, 0), (0, 1), (1, 1), (-2, 3), (3, 0), (-5, 1)])
def test_a_polynomial_is_moved_to_each_point_of_a_ball(middle, radius, bits):
    coefficients = [3, -7, 0, -11, 5]
    with ctx.workprec(bits), verify.precision(bits):
        ours = composed(arb_poly(coefficients), arb(middle, radius), arb(1)).coeffs()
        theirs = verify.shifted([*map(Real.of, coefficients)], Real(middle, radius))
    for x in (middle - radius, middle, middle + radius):
        true = [
            sum(c * MP.binomial(n, k) * x ** (n - k) for n, c in enumerate(coefficients) if n >= k) for k in range(5)
        ]
        assert all(holds(u, c) and holds(v, c) for u, v, c in zip(ours, theirs, true, strict=True))


@pytest.mark.parametrize("bits", [10, 16, 100])
@pytest.mark.parametrize("n", [1, 2, 4])
def test_the_weights_that_cancel_the_powers_are_enclosed(n, bits):
    nodes, (x, weight) = [Fraction(k * k - 3, 3) for k in range(n)], (Fraction(1, 7), Fraction(-2, 3))
    system = [[*(node**k for node in nodes), -weight * x**k] for k in range(n)]
    true = MP.lu_solve([[*map(real, row[:-1])] for row in system], [real(row[-1]) for row in system])

    def ball(q):
        return arb(fmpq(q.numerator, q.denominator))

    with ctx.workprec(bits), verify.precision(bits):
        found = [cancelling_weights([*map(ball, nodes)], [(ball(x), ball(weight))])]
        columns = [[ball(node**k) for k in range(n)] for node in (*nodes, x)]
        dual = Annihilation(range(n), range(n), [DualSite(columns[-1], fmpq(-2, 3), None)])
        found.append(dual.weights([arb(0)] * n, columns[:-1])[0])
        found.append([*verify.lagrange([*map(Real.of, nodes)], [(Real.of(x), Real.of(weight))])])
        with suppress(verify.Imprecise):
            found.append(verify.solve([[*map(Real.of, row)] for row in system]))
    rows = [[verify.enclose(verify.term(c), Ball(0, 0, bits)) for c in row] for row in [*system, [1] * n + [0]]]
    if verify.eliminate(rows):
        found.append([row[0] for row in rows[:-1]])
        assert holds(rows[-1][0], -sum(true))
    assert bits < 100 or len(found) == 5
    for balls in found:
        assert all(holds(w, c) and (bits < 100 or width(w) < 1e-20) for w, c in zip(balls, true, strict=True))
