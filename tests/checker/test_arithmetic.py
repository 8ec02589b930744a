"""The checker's short cuts, each against the plain computation that it stands for, on seeded random input."""

import random
from itertools import product

import pytest
from cases.specimens import block, root, roots
from flint import arb, arb_poly, ctx, fmpq, fmpq_mpoly_ctx, fmpq_poly

from certify.checker.fields import Family, Field
from certify.checker.maps import Symmetry, mean
from certify.checker.roots import Bracket, count_roots, read_root
from certify.checker.squares import Known, nonnegative_sum
from certify.checker.version1.points import Point
from certify.problem import budget
from certify.problem.balls import ball_sign

VARIABLES = ("x", "y", "z")
PLAIN = fmpq_mpoly_ctx.get((*VARIABLES, "_t", "_a"), "lex")
X, Y, Z, PARAMETER, GENERATOR = PLAIN.gens()
CUBIC = 3 * GENERATOR**3 + GENERATOR**2 - 2 * GENERATOR - 1
SEEDS = pytest.mark.parametrize("seed", range(4))


@pytest.fixture(autouse=True)
def within_budget():
    with budget.budget(0):
        yield


@pytest.fixture
def field():
    """The generator is about 0.8, and the leading coefficient is negative."""
    return Field(VARIABLES, read_root(root(str(-CUBIC), "0", "1"), "_a"))


def rational(rng):
    return fmpq(rng.randint(-9, 9), rng.randint(1, 6))


def polynomial(rng, *names, terms=4):
    found = PLAIN.constant(0)
    for _ in range(terms):
        term = PLAIN.constant(rational(rng))
        for name in names:
            term *= name ** rng.randrange(4)
        found += term
    return found


@SEEDS
def test_arithmetic_in_the_field(seed, field):
    rng = random.Random(seed)
    u, v = (polynomial(rng, X, Z, GENERATOR) for _ in range(2))
    p, q = field.read(str(u)), field.read(str(v))
    assert field.reduce(p**2 * q - q.scaled(5, 3 * p.denominator)) == field.read(
        str((u * u * v - 5 * v / 3 / p.denominator) % CUBIC)
    )
    assert field.reduce(p * q + p).in_ring(PLAIN) == (u * v + u) % CUBIC
    assert p != p.scaled(1, 7 * p.denominator) and p != -p and -p != p and p.scaled(1, 7 * p.denominator) != p
    assert p != u and not p - p


@SEEDS
@pytest.mark.parametrize("names", [(X, Y, Z), (X, Y, GENERATOR)], ids=["rational basis", "algebraic basis"])
def test_a_block_is_its_multiplier_times_its_squares(seed, names, field):
    rng = random.Random(seed)
    basis, g = [polynomial(rng, *names, terms=3) for _ in range(4)], polynomial(rng, X, Y)
    weights = [PLAIN.constant(abs(rational(rng))) for _ in range(4)] + [PLAIN.constant(1), GENERATOR / 3, 1 - GENERATOR]
    rows = [[rational(rng) * (rng.random() < 0.7) for _ in basis] for _ in weights]
    squares = [(str(w), *map(str, row)) for w, row in zip(weights, rows)]
    proof = {"blocks": [block([1, 1], map(str, basis), *squares)], "multiples": []}
    expected = g * g * sum(w * sum(c * b for c, b in zip(row, basis)) ** 2 for w, row in zip(weights, rows))
    found = nonnegative_sum(proof, Known(map(field.read, ["x", str(g)])), field)
    assert found.in_ring(PLAIN) == expected % CUBIC


def test_whole_weights_scale_their_squares():
    rows = ("0", "1", "1", "1"), ("1", "1", "2", "3"), ("2", "1", "-1", "5")
    proof = {"blocks": [block([], VARIABLES, *rows)], "multiples": []}
    expected = (X + 2 * Y + 3 * Z) ** 2 + 2 * (X - Y + 5 * Z) ** 2
    assert nonnegative_sum(proof, Known([]), Field(VARIABLES, None)).in_ring(PLAIN) == expected


def test_the_highest_powers_in_a_block_stay_apart():
    field, basis = Field(VARIABLES, None), [X**1000, Y, PLAIN.constant(1), X**999, X**997, X, Y**1000, Z]
    proof = {"blocks": [block([], map(str, basis), ("1", *["1"] * len(basis)))], "multiples": []}
    assert nonnegative_sum(proof, Known([]), field).in_ring(PLAIN) == sum(basis) ** 2


@SEEDS
def test_the_mean_is_that_over_the_whole_group(seed, field):
    rng = random.Random(seed)
    u = polynomial(rng, X, Y, Z, GENERATOR, terms=12) % CUBIC
    maps = [[rng.choice((1, -1)) * x for x in order] for order in ((Y, Z, X), (Y, X, Z))][: 1 + seed % 2]
    signs = [rng.choice((1, -1)) for _ in maps]
    symmetries = [Symmetry(list(map(str, g)), VARIABLES, sign) for g, sign in zip(maps, signs)]
    images = {str(u): u}
    while new := {
        str(image): image
        for v, (g, sign) in product(images.values(), zip(maps, signs))
        if str(image := sign * v.compose(*g, PARAMETER, GENERATOR)) not in images
    }:
        images |= new
    assert mean(field.read(str(u)), symmetries).in_ring(PLAIN) == sum(images.values()) / len(images)
    assert symmetries[0].polynomial(field.read(str(u))).in_ring(PLAIN) == u.compose(*maps[0], PARAMETER, GENERATOR)


@SEEDS
def test_a_family_sums_over_its_roots(seed, field):
    rng, zeros = random.Random(seed), [-GENERATOR, GENERATOR**2 / 2, PLAIN.constant(fmpq(3, 2))]
    q = (PARAMETER - zeros[0]) * (PARAMETER - zeros[1]) * (PARAMETER - zeros[2])
    family = Family.read(roots(str(q), ("-1", "0"), ("0", "1"), ("1", "2")), field)
    *x, w = (polynomial(rng, PARAMETER, GENERATOR) for _ in range(4))
    *coordinates, weight = (family.reduce(field.read_parametric(str(each))) for each in (*x, w))
    point, g = Point(coordinates, field, family), polynomial(rng, X, Y, Z, GENERATOR) % CUBIC
    value = g.compose(*x, PARAMETER, GENERATOR)
    at = [[(u.compose(X, Y, Z, t, GENERATOR)) % CUBIC for u in (w, value)] for t in zeros]
    found = point.power_sums(weight, point.value(field.read(str(g))), 2)
    assert [s.in_ring(PLAIN) for s in found] == [sum(u * v**n for u, v in at) % CUBIC for n in range(3)]


@pytest.mark.parametrize("digits", [1, 30, 700])
def test_signs_are_right_however_near_to_zero(digits, field):
    with ctx.workprec(3000):
        (a,) = (z.real for z, _ in fmpq_poly([-1, -2, 1, 3]).complex_roots() if z.imag == 0)
        below = fmpq((a * 10**digits).floor().unique_fmpz(), 10**digits)
    above = below + fmpq(1, 10**digits)
    assert [field.sign(field.read(str(s * (GENERATOR - c)))) for c in (below, above) for s in (1, -1)] == [1, -1, -1, 1]
    family = Family.read(roots("_t^2 - _a^2", ("-1", "0"), ("0", "1")), field)
    numbers = above - PARAMETER, below - PARAMETER, above + PARAMETER, below + PARAMETER, GENERATOR - PARAMETER
    assert [family.is_positive(field.read_parametric(str(u))) for u in numbers] == [True, False, True, False, False]


@pytest.mark.parametrize("polynomial", ["_a^2 - 2", "2 - _a^2"])
def test_the_generator_is_the_root_inside_a_narrow_interval(polynomial):
    field = Field(VARIABLES, read_root(root(polynomial, "1.41", "1.42"), "_a"))
    assert [field.sign(field.read(f"_a - {c}")) for c in ("1.41421356", "1.41421357")] == [1, -1]


def test_a_site_is_positive_only_above_zero(field):
    site = Family.of_root(read_root(root("_t^2 - 2", "1", "2"), "_t"), field)
    close = "1.414213562373095048801688724209698078569671875376948073176679737"
    numbers = "0", "1/2", f"_t - {close}", f"{close} - _t"
    assert [site.is_positive(field.read_parametric(u)) for u in numbers] == [False, True, True, False]


def test_only_a_ball_that_is_clear_of_zero_has_a_sign():
    balls = arb(0), arb(0, 1), arb(0.25, 0.5), arb(-0.25, 0.5), arb(0.25, 0.125), arb(-0.25, 0.125), arb("nan")
    assert list(map(ball_sign, balls)) == [0, 0, 0, 0, 1, -1, 0]


@SEEDS
def test_roots_are_counted_exactly(seed):
    rng, t = random.Random(seed), fmpq_poly([0, 1])
    zeros = {fmpq(rng.randint(-8, 8), 4) for _ in range(5)} | {fmpq(1, 3), fmpq(1, 3) + fmpq(1, 10**9)}
    p = (t - fmpq(1, 5)) ** 2 + fmpq(1, 10**6)
    for zero in zeros:
        p *= t - zero
    for _ in range(12):
        a, b = sorted(rng.choice([*zeros, fmpq(-2), fmpq(2), rational(rng)]) for _ in range(2))
        assert count_roots(p, a, b) == sum(a <= zero <= b for zero in zeros)


@SEEDS
@pytest.mark.parametrize("sign", [1, -1])
def test_a_bracket_never_loses_its_root(seed, sign):
    """Newton's method is drawn to the roots just outside, and blurred coefficients leave signs undecided."""
    rng, t = random.Random(seed), fmpq_poly([0, 1])
    zero = fmpq(rng.choice([1, 499, 500, 501, 900, 999]), 1000)
    p = sign * (t - zero) * (t + fmpq(1, 99)) * (t - fmpq(100, 99)) * ((t - fmpq(seed, 5)) ** 2 + fmpq(1, 99))
    bracket = Bracket((fmpq(0), fmpq(1)), sign)
    for precision, blur in ((30, 1e-3), (60, 1e-6), (128, 0), (512, 0)):
        with ctx.workprec(precision):
            ball = bracket.enclose(arb_poly([c + arb(0, blur) for c in p.coeffs()]))
        assert bracket.low < zero < bracket.high
        assert abs(ball.mid().fmpq() - zero) <= ball.rad().fmpq()
    assert bracket.high - bracket.low <= fmpq(1, 2**256)


@pytest.mark.parametrize("cut", [-2, 3])
def test_a_cut_beyond_a_neighbouring_root_leaves_the_bracket_as_it_was(cut):
    bracket = Bracket((fmpq(0), fmpq(1)), 1)
    bracket._cut(arb_poly.from_roots([-1, fmpq(1, 2), 2]), arb(cut))
    assert (bracket.low, bracket.high) == (0, 1)
