"""Integrals and tiles, in both checkers, against mpmath's quadrature, down to the coarsest settings."""

import itertools
from fractions import Fraction
from functools import cache

import pytest
from flint import arb, ctx, fmpq
from harness.truth import MP, ends, function, holds, real, width
from harness.written import LINE
from referee.checkers import verify

from certify.checker.version2.bisection import Cache
from certify.checker.version2.bisection.series import series_of
from certify.checker.version2.expressions import ExpressionReader
from certify.checker.version2.integrals.halves import TaylorModel, taylor_models
from certify.checker.version2.integrals.integrand import summed_products
from certify.checker.version2.integrals.parts import Cuboid, StandardDomain, Triangle
from certify.checker.version2.integrals.patches import Patch
from certify.checker.version2.integrals.tiles import triangle_tiles
from certify.problem.budget import budget
from certify.problem.constants import ball_of
from certify.problem.expression import expanded

Real = verify.Real
ROUGHLY = 1e-13  # the quadrature's own error


@pytest.fixture(autouse=True)
def within_a_budget():
    with budget(0):
        yield


def both(rows):
    """Return a Taylor model on a half of length 2 for each checker, from whole middles and radii."""
    model = TaylorModel((), arb(0), arb(-2), [[arb(*c) for c in row] for row in rows])
    return model, (Real(2), [[Real(*c) for c in row] for row in rows])


def test_a_remainder_is_not_lost_against_a_function_with_mean_zero():
    # The second function may be the sign of 2 t - 1, whose product with the first has the mean 1/2.
    model, half = both([[(-1, 0), (2, 0)], [(0, 1)]])
    for table in (model.products(0), verify.products_on_halves([half], 0)):
        assert all(holds(ball, value) for ball in (table[0][1], table[1][0]) for value in (-1, 1))
        assert holds(table[1][1], 2) and holds(table[0][0], real("2/3")) and width(table[0][0]) < 1e-10


@pytest.mark.parametrize("power", [0, 2, 4])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_product_of_models_holds_the_worst_case(power, sign):
    model, half = both([[(3 * sign, 1)], [(5, 2)], [(0, 1), (-2, 0)]])
    for table in (model.products(power), verify.products_on_halves([half], power)):
        for e, u in itertools.product((2 * sign, 4 * sign), (3, 7)):
            assert holds(table[0][1], 2 * e ** (power + 1) * u) and holds(table[1][1], 2 * e**power * u * u)
            assert all(holds(table[1][2], 2 * e**power * u * mean) for mean in (0, -2))


@pytest.mark.parametrize(
    ("row", "most"),
    [([(-1, 0), (2, 0)], "1/2"), ([(0, 3)], "3"), ([(1, 3)], "4"), ([(-1, 3)], "4"), ([(-7, 1)], "8"), ([(0, 0)], "0")]
    + [([(1, 0), (-4, 0)], "5/4"), ([(-1, 0), (4, 0)], "5/4"), ([(3, 0), (-4, 0)], "5/4")],
    ids=str,
)
def test_a_tile_bounds_the_mean_of_the_absolute_value(row, most):
    model, half = both([row, [(1, 1), (4, 2), (9, 0)]])
    tile = model.tile()
    for size, bound, means, sign in ((tile.size, tile.bound, tile.means, tile.sign), verify.interval_tile(*half)):
        assert ends(size) == (2, 2) and real(most) <= ends(bound)[0] <= 6 * real(most) + 1e-9
        assert holds(means[1], 4) and holds(means[1], 8) and width(means[1]) < 4.001
        assert -1 <= ends(sign)[0] == ends(sign)[1] <= 1


PAIRS = [("3*x^2 - 1", "2 + sqrt(1 - x^2)"), ("6*x^2 - 6*x + 1", "cos(x)"), ("sin(4*x)/x", "exp(-3*x)")]


@cache
def integral(texts, power, i, j):
    u = list(map(function, texts))
    with MP.workdps(20):
        return MP.quad(lambda x: u[0](x) ** power * u[i](x) * u[j](x), [0, 1])


@pytest.mark.parametrize("texts", PAIRS, ids=str)
@pytest.mark.parametrize(("order", "bits", "blur"), [(1, 2, 1000), (1, 64, 1000), (2, 64, 1000), (6, 64, 1e-4)])
def test_the_products_of_taylor_models_hold_the_integrals(texts, order, bits, blur):
    functions = [expanded(ExpressionReader(LINE)(text)) for text in texts]
    script = verify.Integrand.__new__(verify.Integrand)
    script.variables, script.order, script.bits, script.tolerance = ["x"], order, bits + 64, Fraction(blur)
    script.parts = [(None, "box", [(verify.NOUGHT, verify.UNITY)])]
    script.row = lambda _: [verify.Parser(t, {"x": verify.node("variable", value="x")}).expression for t in texts]
    with series_of(order + 1, max(bits, 8 * ("/x" in texts[0]), 8 * ("sqrt" in texts[1]))):
        segment = (LINE.constant(0), LINE.constant(1))
        models = [*taylor_models(functions, segment, lambda model: not model.uncertainty > blur, Cache())]
        tables = {n: summed_products(models, n) for n in (0, 2)}
    halves = [*script.halves()]
    for n, i, j in itertools.product(tables, (0, 1), (0, 1)):
        for ball in (tables[n][i][j], verify.products_on_halves(halves, n)[i][j]):
            assert holds(ball, integral(texts, n, i, j), ROUGHLY) and (blur > 1 or width(ball) < 2)


CORNERS = [("-1/3", "1/7"), ("2", "-1"), ("5/7", "3/2")]
ROWS = [{(0, 0): "-1/3", (1, 0): "2/7", (1, 1): "-5/3", (0, 2): "1/9"}, {(0, 0): "1", (2, 1): "3/11"}]


def polynomial(row):
    terms = [(real(c), *k) for k, c in row.items()]
    return lambda x, y: sum(c * x**i * y**j for c, i, j in terms)


def mean_on_triangle(f):
    (ax, ay), (bx, by), (cx, cy) = ([*map(real, corner)] for corner in CORNERS)

    def on_square(s, t):
        return 2 * s * f(ax + s * (bx - ax + t * (cx - bx)), ay + s * (by - ay + t * (cy - by)))

    with MP.workdps(20):
        return MP.quad(on_square, [0, 1], [0, 1], method="gauss-legendre", maxdegree=2)


def triangles():
    ours = Triangle(tuple(tuple(LINE.constant(fmpq(x)) for x in corner) for corner in CORNERS))
    return ours, [[verify.Expression.of(Fraction(x)) for x in corner] for corner in CORNERS]


def area():
    (ax, ay), (bx, by), (cx, cy) = ([*map(real, corner)] for corner in CORNERS)
    return abs(MP.det([[1, ax, ay], [1, bx, by], [1, cx, cy]])) / 2


def balls(number):
    return [{k: number(c) for k, c in row.items()} for row in ROWS]


@pytest.mark.parametrize("bits", [3, 60])
def test_the_products_on_a_triangle_hold_the_integrals(bits):
    (ours, theirs), (e, a) = triangles(), map(polynomial, ROWS)
    with ctx.workprec(bits), verify.precision(bits + 4):
        patch = balls(lambda c: Real.of(Fraction(c))), verify.moments("triangle", theirs, verify.ball)
        tables = Patch(balls(lambda c: arb(fmpq(c))), ours.moments(ball_of), 2).products(2)
        for table in (tables, verify.inner_products([patch], 2, 2)):
            true = area() * mean_on_triangle(lambda x, y: e(x, y) ** 3 * a(x, y))
            assert holds(table[0][1], true, ROUGHLY) and (bits < 60 or width(table[0][1]) < 1e-9)


@pytest.mark.parametrize(("bits", "tolerance"), [(4, "1000"), (6, "1/2"), (9, "1/50"), (50, "1000"), (50, "1/200")])
def test_the_tiles_of_a_triangle_hold_its_integrals(bits, tolerance):
    (ours, theirs), (e, a) = triangles(), map(polynomial, ROWS)
    with ctx.workprec(bits), verify.precision(bits + 4):
        found = triangle_tiles(ours, balls(lambda c: arb(fmpq(c))), fmpq(tolerance))
        corners = [[*map(verify.ball, corner)] for corner in theirs]
        tilings = [[(tile.size, tile.bound, tile.means) for tile in found]]
        tilings.append([*verify.triangle_tiles(corners, balls(lambda c: Real.of(Fraction(c))), Fraction(tolerance))])
    absolute = area() * mean_on_triangle(lambda x, y: abs(e(x, y)))  # good to about two digits
    for tiles in tilings:
        assert sum(ends(tile[0])[0] for tile in tiles) <= area() <= sum(ends(tile[0])[1] for tile in tiles)
        bound = sum(ends(tile[0])[1] * ends(tile[1])[0] for tile in tiles)
        assert bound >= 0.99 * absolute and (tolerance != "1/200" or bound <= 1.1 * absolute)
        for k, f in enumerate((e, a)):
            low, high = (
                sum(ends(tile[2][k])[side] / len(tiles) * share(tile, tiles) for tile in tiles) for side in (0, 1)
            )
            assert low - ROUGHLY <= mean_on_triangle(f) <= high + ROUGHLY


def share(tile, tiles):
    """Return a tile's share of the triangle, which is a power of 1/2, times the number of tiles."""
    sizes = [sum(ends(each[0])) for each in tiles]
    return len(tiles) * 2 ** MP.nint(MP.log(sum(ends(tile[0])) / sum(sizes), 2))


@pytest.mark.parametrize("bits", [2, 3, 5, 8])
@pytest.mark.parametrize("c", ["1/3", "-1/3", "1000/7", "-1/1000", "1/64", "-31/32"])
def test_the_rounding_of_a_net_is_counted(c, bits):
    # The constant c beside a line that needs halving. Each tile has the mean c, and |c| in the place of e.
    corners = [("0", "0"), ("1", "0"), ("0", "1")]
    ours = Triangle(tuple(tuple(LINE.constant(fmpq(x)) for x in corner) for corner in corners))
    for rows, k in (([{(0, 0): c}], 0), ([{(0, 0): "-1", (1, 0): "3"}, {(0, 0): c}], 1)):
        with ctx.workprec(bits), verify.precision(bits):
            found = triangle_tiles(ours, [{i: arb(fmpq(x)) for i, x in row.items()} for row in rows], fmpq(1, 20))
            tiles = [(tile.bound, tile.means) for tile in found]
            balls = [{i: Real.of(Fraction(x)) for i, x in row.items()} for row in rows]
            found = verify.triangle_tiles(
                [[Real(int(x)) for x in corner] for corner in corners], balls, Fraction(1, 20)
            )
            tiles += [tile[1:3] for tile in found]
        assert all(holds(means[k], real(c)) and (k or ends(bound)[1] >= abs(real(c))) for bound, means in tiles)


@pytest.mark.parametrize(
    "k", [(0, 0, 0), (2, 0, 4), (1, 2, 0), (2, 2), (4, 0, 2, 2), (3, 1, 1, 0), (0, 2, 0, 0, 2)], ids=str
)
@pytest.mark.parametrize("bits", [4, 80])
def test_the_moments_are_those_of_dirichlets_integral(k, bits):
    def dirichlet(p):  # over the part of the ball of the norm p where all coordinates are positive
        shares = [MP.mpf(n + 1) / p for n in k]
        return MP.fprod(MP.gamma(s) / p for s in shares) / MP.gamma(1 + sum(shares))

    orthants, d = MP.fprod(2 - 2 * (n % 2) for n in k), len(k)
    volume = ExpressionReader(LINE)({2: "pi()", 3: "4/3*pi()", 4: "pi()^2/2", 5: "8/15*pi()^2"}[d])
    true = {"simplex": dirichlet(1), "cross-polytope": orthants * dirichlet(1), "ball": orthants * dirichlet(2)}
    sides = [(Fraction(-i, 3), Fraction(i + 1, 2)) for i in range(d)]
    with ctx.workprec(bits), verify.precision(bits + 4):
        for name, value in true.items():
            ours = StandardDomain(name, volume if name == "ball" else LINE.constant(1)).moments(ball_of)(k)
            assert holds(ours, value) and holds(verify.moments(name, [], verify.ball)(k), value)
        value = MP.fprod(MP.quad(lambda x, n=n: x**n, [real(a), real(b)]) for (a, b), n in zip(sides, k))
        ours = Cuboid([tuple(LINE.constant(fmpq(str(x))) for x in side) for side in sides]).moments(ball_of)(k)
        theirs = verify.moments("box", [[*map(verify.Expression.of, side)] for side in sides], verify.ball)(k)
        assert holds(ours, value) and holds(theirs, value)
