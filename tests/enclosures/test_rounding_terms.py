"""Each rounding term and remainder, pinned: by all small cases where it can be tight, and else by its formula."""

import itertools
from fractions import Fraction

import pytest
from flint import arb, ctx, fmpq
from harness.truth import ends, holds, real, width
from harness.written import LINE, written
from referee.checkers import verify

from certify.checker.version2 import bisection
from certify.checker.version2.bisection.series import series_of
from certify.checker.version2.derivations import models
from certify.checker.version2.derivations.models import Model
from certify.checker.version2.integrals import EvenNorm, NormOne, halves
from certify.checker.version2.integrals.parts import Triangle
from certify.checker.version2.integrals.tiles import Tile, bernstein_net, triangle_tiles
from certify.checker.version2.lower import _prove_the_bound
from certify.errors import Rejected
from certify.problem.balls import Unclear, enclose
from certify.problem.budget import budget
from certify.problem.constants import ball_of
from certify.problem.requirements import Requirement
from certify.problem.statement import Piece

Ball, Real = verify.Ball, verify.Real
SMALL = list(itertools.product((-13, -7, -2, 0, 1, 3, 7, 15), (0, 1, 3, 6)))


@pytest.fixture(autouse=True)
def within_a_budget():
    with budget(0):
        yield


def exact_ends(ball):
    if isinstance(ball, Ball):
        return [Fraction(ball.middle + side * ball.radius, 2**ball.bits) for side in (-1, 1)]
    return [ball.fraction(side) for side in (-1, 1)]


def encloses(result, operation, *balls):
    """Say whether the result holds the operation at all ends of the balls, which suffices if it is monotone in each."""
    low, high = exact_ends(result)
    return all(low <= operation(*values) <= high for values in itertools.product(*map(exact_ends, balls)))


def test_every_small_fixed_ball_is_rounded_outward():
    balls, thirds = [Ball(*each, 2) for each in SMALL], verify.Polynomial({0: 1, 1: 2, verify.power(verify.T): -5}, 7)
    for x in balls:
        assert not x.sign() or encloses(x.inverse(), lambda a: 1 / a, x)
        assert x.sign() == (exact_ends(x)[0] > 0) - (exact_ends(x)[1] < 0)
        for y in balls:
            assert encloses(x.times(y), lambda a, b: a * b, x, y)
            assert encloses(verify.enclose(thirds, x, y), lambda a, b: (1 + 2 * a - 5 * b) / 7, x, y)


def test_elimination_keeps_the_radius_of_each_entry():
    one, wide = Ball(256, 0, 8), Ball(0, 100, 8)
    assert verify.eliminate(rows := [[one, one], [one, wide]])
    assert encloses(rows[1][0], lambda a: a - 1, wide)


def test_every_small_floating_ball_is_rounded_outward():
    balls = [Real(*each) for each in SMALL]
    with verify.precision(2):
        for x in balls:
            assert encloses(Real(x.m, x.r), lambda a: a, x) and encloses(abs(x), abs, x)
            assert all(max(map(abs, exact_ends(x))) < 2**n for n in range(6) if x.below(n))
            assert encloses(Real.of(Fraction(x.m, 3 + 2 * x.r)), lambda x=x: Fraction(x.m, 3 + 2 * x.r))
            for y in balls:
                assert encloses(Real.dot([x, y], [y, Real(1)]), lambda a, b: a * b + b, x, y)
                assert not y.sign() or encloses(x / y, lambda a, b: a / b, x, y)
    assert exact_ends(abs(Real(1, 3)))[0] == 0
    assert encloses(Real(0, 2**33 - 1), lambda: 2**33 - 1) and encloses(Real(3, 2**33 + 3), lambda: 2**33 + 6)


@pytest.mark.parametrize("bits", [2, 6])
def test_every_small_square_root_is_enclosed(bits):
    for x in [Real(m, r, e) for m in range(1, 20) for r in {0, m // 2, m} for e in (0, 1)]:
        with verify.precision(bits):
            low, high = exact_ends(verify.sqrt(x))
        assert max(low, 0) ** 2 <= x.fraction(-1) and x.fraction(1) <= high**2


@pytest.mark.parametrize("name", ["sin", "cos"])
@pytest.mark.parametrize(("middle", "radius"), [(0, 7), (13, 1), (13, 7), (25, 3), (6, 2), (-6, 2), (13, 30)])
def test_a_sine_of_a_ball_holds_its_curvature(name, middle, radius):
    found = verify.included(f"the function {name}").ball(Real(middle, radius, -3))
    assert all(holds(found, getattr(real(0).context, name)(real(middle + k) / 8)) for k in range(-radius, radius + 1))


@pytest.mark.parametrize(
    ("text", "good", "value", "bad"),
    [("1/x", -0.5, -2, 0), ("sqrt(x)", 0.25, 0.5, 0), ("sign(x)", -0.5, -1, 0), ("log(2*x)", 0.5, 0, 0)]
    + [("abs(x)^5", -2, 32, None), ("1/x + sign(x)", 0.5, 3, 0), ("x^7 + x^2 - 3", 2, 129, None)],
)
def test_a_ball_is_given_only_where_the_expression_is_defined(text, good, value, bad):
    assert enclose(written(text), [arb(good)]) == value
    for touching in () if bad is None else (arb(bad), arb(1, 2), arb(-1, 2)):
        with pytest.raises(Unclear):
            enclose(written(text), [touching])


@pytest.fixture
def sixteenths(monkeypatch):
    """A modeller of the package with the unit 1/16, whose tolerance is 4 units."""
    monkeypatch.setattr(models, "GUARD_BITS", 2)
    return models.Modeller([(fmpq(-1), fmpq(1))], fmpq(1, 4), lambda _: 1)


@pytest.fixture
def script_sixteenths(monkeypatch):
    """One of the script with the unit 2^-16, whose tolerance is 2^15 units. It drops terms of 1 unit."""
    monkeypatch.setattr(verify.Models, "GUARD", 15)
    return verify.Models({"x": (Fraction(-1, 3), Fraction(1))}, verify.Facts(), 1)


def test_a_constant_of_a_model_has_its_radius_and_two_roundings(sixteenths, script_sixteenths, monkeypatch):
    monkeypatch.setattr(models, "ball_of", lambda _: arb(fmpq(3, 32), fmpq(5, 32)))
    assert sixteenths.model(written("pi")) == Model({(0,): 1}, 1 + 2 + 1)
    monkeypatch.setattr(script_sixteenths, "enclosed", lambda _: Real(3, 5, -17))
    assert script_sixteenths.of(verify.PI) == verify.Model({0: 1}, 3 + 1)
    assert script_sixteenths.of(verify.node("variable", value="x")).error == 2


def test_the_errors_of_a_sum_and_of_a_multiple_add_up():
    assert models._scaled(Model({}, 3), -2).error == verify.Model({}, 3).times(-2).error == 6
    total = verify.Model({0: 1, 1: -4}, 3).plus(verify.Model({0: 2, 2: 1}, 5))
    assert (total.terms, total.spread) == ({0: 3, 1: -4, 2: 1}, 4 + 1 + 3 + 5)


def test_the_error_of_a_product_has_each_of_its_terms(sixteenths, script_sixteenths):
    # With the sizes S and the errors e: S e' + e (S' + e'), what is dropped, and a rounding for the sum and each term.
    product = sixteenths._product(Model({(0,): 160, (1,): -1}, 32), Model({(0,): 1}, 48))
    assert product == Model({(0,): 10}, (161 * 48 + 32 * (1 + 48) + 1) // 16 + 1 + 1)
    assert sixteenths._product(Model({(0,): -1}, 15), Model({(0,): 1})) == Model({}, (15 + 1) // 16 + 1)
    one = 2**16
    product = script_sixteenths.times(verify.Model({0: one}, 2 * one), verify.Model({0: 7, 1: -1}, 5))
    assert product == verify.Model({0: 7}, 5 + 2 * (8 + 5) + 1 + 2 + 1)


def test_the_error_of_a_composition_has_each_of_its_terms(sixteenths, script_sixteenths, monkeypatch):
    # The function is 10 t. Its argument has the radius 8 and the error 2, so t has an error of 4 and its roundings.
    monkeypatch.setattr(models, "interpolant", lambda *_: [fmpq(0), fmpq(10)])
    composed = sixteenths._composed(lambda x: x, Model({(1,): 3, (-1,): 3}, 2))
    tolerance, first_step, last_step = 4 + 1, 1 + 1, 1 + 10 * (4 + 1 + 2) + 1 + 2
    assert composed == Model({(0,): 0, (1,): 60, (-1,): 60}, tolerance + first_step + last_step)
    one = 2**16
    monkeypatch.setattr(script_sixteenths, "interpolate", lambda _: [0, 10 * one])
    composed = script_sixteenths.compose(lambda t: t, verify.Model({1: 5}, 2))
    tolerance, first_step, last_step = one // 2, 2, 10 * (one // 4 + 1 + 1) + 1 + 1
    assert composed == verify.Model({1: 50 * one // 8, 0: 0}, tolerance + first_step + last_step)


@pytest.mark.parametrize("h", ["(1 + t)^8/270", "(1 - t)^8/270", "-(1 + t)^8/270"])
def test_an_interpolant_is_proved_on_both_sides_and_is_not_trusted(h, monkeypatch):
    monkeypatch.setattr(models, "_converged", lambda *_: [fmpq(0)])
    assert models.interpolant(written(h.replace("t", "x")), fmpq(1)) == [0]
    with pytest.raises(Rejected):
        models.interpolant(written(h.replace("t", "x")), fmpq(9, 10))
    monkeypatch.setattr(verify, "substitute", lambda *_: verify.NOUGHT)  # The polynomial is 0 here too.
    own = verify.Parser(h, {"t": verify.VARIABLE}).expression
    assert verify.Models({}, verify.Facts(), 0).interpolate(own)
    with pytest.raises(verify.Rejected):
        verify.Models({}, verify.Facts(), 1).interpolate(own)


def test_a_tile_has_the_rounding_of_its_net_and_of_each_halving():
    corners, unit = [(0, 0), (0, 1), (1, 0)], real(2) ** -32
    with ctx.workprec(32), verify.precision(32):
        rows = [{(0, 0): arb(-0.25), (2, 0): arb(1)}, {(0, 0): arb(0, 100.5 * 2.0**-32)}]
        triangle = Triangle(tuple(tuple(map(LINE.constant, x)) for x in corners))
        assert bernstein_net(triangle, rows)[1] == 101 + 1
        ours = [(tile.size, tile.means[1]) for tile in triangle_tiles(triangle, rows, fmpq(1, 1000))]
        rows = [{(0, 0): Real(-1, 0, -2), (2, 0): Real(1)}, {(0, 0): Real(0, 201, -33)}]
        tiles = verify.triangle_tiles([[*map(Real, x)] for x in corners], rows, Fraction(1, 1000))
        theirs = [(size, means[1]) for size, _, means, _ in tiles]
    for found in (ours, theirs):
        assert len(found) > 8 and sum(ends(size)[1] for size, _ in found) == pytest.approx(1 / 2)
        for size, mean in found:
            depth = round(-ends(size)[1].context.log(2 * ends(size)[1], 2))
            assert width(mean) / 2 / unit == pytest.approx(101 + 1 + 2 * depth, abs=0.01)


def test_the_norm_is_bounded_by_the_far_end_of_its_ball():
    wide = halves.TaylorModel((), arb(0), arb(2), [[arb(3, 1)]])
    assert EvenNorm([wide], 2).upper() ** 2 >= 32
    assert EvenNorm([halves.TaylorModel((), arb(0), arb(1), [[arb(0.5)]])], 2).upper() >= 0.5
    assert NormOne([Tile(arb(2, 1), arb(3), [], arb(0))]).upper() >= 9


def test_each_anchor_is_the_point_that_its_ball_holds(monkeypatch):
    anchors = []

    def recorded(anchor, *others, half=bisection.Half):
        anchors.append(anchor)
        return half(anchor, *others)

    for module in (halves, bisection):
        monkeypatch.setattr(module, "Half", recorded)
    segment = (written("1"), written("pi"))
    bisection.prove_on_segments([written("1.001 + sin(9*x)")], [segment], [], 1, 64)
    with series_of(2, 64):
        assert len([*halves.taylor_models([written("x")], segment, lambda m: m.volume < 0.2, bisection.Cache())]) == 16
        assert len(anchors) > 40 and all(anchor.ball.overlaps(ball_of(anchor.exact)) for anchor in anchors)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("doubtful", range(3))
def test_a_weight_whose_ball_holds_zero_proves_nothing(doubtful, exact):
    class Site:
        def __init__(self, role, relation):
            self.requirement = Requirement(role, 0, relation, (), Piece(), LINE.constant(0), ())

    sites = [Site("error", "bounded"), Site("error", "bounded"), Site("condition", ">=")]
    rows, weights = [[arb(1)], [arb(-1)], [arb(0)]], [arb(1), arb(-0.5), arb(0)]
    assert _prove_the_bound(sites, rows, weights, fmpq(1, 2), exact)
    weights[doubtful] = arb(0, 9)
    assert not _prove_the_bound(sites, rows, weights, fmpq(1, 2), exact)
