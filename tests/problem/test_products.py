"""FLINT's wrong product reaches neither the checker nor the reader. FLINT 3.6 gets these inputs wrong."""

import math

import pytest
from flint import arb, arb_poly, arb_series, ctx, fmpq, fmpq_poly, fmpz_mpoly_ctx, fmpz_poly

from certify.checker.polynomial import Polynomial, proof_ring
from certify.checker.roots import count_roots, is_irreducible
from certify.checker.version2.bisection.series import composed, series_of, series_of_call
from certify.checker.version2.derivations.models import Model, Modeller
from certify.problem.budget import budget, paid_power, paid_product
from certify.problem.constants import real_roots
from certify.problem.expression import Call
from certify.problem.products import ball_product, exact_product, irreducible_factors, remainder, root_bound_bits
from certify.problem.statement import ring
from certify.reading import read_keys

LINE = ring(("x",))
M = 2**286 - 1
RISING, FALLING = [M - k for k in range(8)], [3 * k - M for k in range(8)]
ALTERNATING = [(-1) ** k * c for k, c in enumerate(RISING)]
# Arb takes FLINT's faulty product only for longer polynomials.
LONG, LONG_NEGATIVE = [2**285 - 1] * 32, [1 - 2**285] * 32
# FLINT's trial division fails on the product of these two.
FACTORS = [(-1) ** k * (M - k * k) for k in range(17)], [(-1) ** k * (M - 7 * k - k**3) for k in range(17)]


def by_hand(u, v):
    return [sum(a * v[k - i] for i, a in enumerate(u) if 0 <= k - i < len(v)) for k in range(len(u) + len(v) - 1)]


def in_ring(context, coefficients):
    return context.from_dict({(k, *[0] * (context.nvars() - 1)): c for k, c in enumerate(coefficients)})


def text(coefficients):
    return "(" + " + ".join(f"({c})*x^{k}" for k, c in enumerate(coefficients)) + ")"


def test_the_bare_library_is_wrong_on_these():
    """When this fails, FLINT is mended: require that release, and drop `certify.problem.products`."""
    wrong = (fmpz_poly(RISING) * fmpz_poly(FALLING)).coeffs()
    assert wrong[7] - by_hand(RISING, FALLING)[7] == 2**576 + 1
    assert in_ring(LINE, ALTERNATING) ** 2 != in_ring(LINE, by_hand(ALTERNATING, ALTERNATING))
    with ctx.workprec(400):
        assert (arb_poly(LONG) * arb_poly(LONG_NEGATIVE))[31] > 0
    product = fmpq_poly(by_hand(*FACTORS))
    assert len(product.factor()[1]) == 1 and product % fmpq_poly(FACTORS[0]) != 0


@pytest.mark.parametrize(
    "polynomial",
    [fmpq_poly, lambda c: in_ring(LINE, c), lambda c: in_ring(fmpz_mpoly_ctx.get(("x", "y"), "lex"), c)],
    ids=["fmpq_poly", "fmpq_mpoly", "fmpz_mpoly"],
)
def test_an_exact_product_is_right(polynomial):
    assert exact_product(polynomial(RISING), polynomial(FALLING)) == polynomial(by_hand(RISING, FALLING))


@pytest.mark.parametrize("start", [0, 1, 2])
@pytest.mark.parametrize("kind", [arb_poly, arb_series])
def test_a_product_of_balls_is_right(kind, start):
    u = [0] * start + LONG
    with series_of(70, 400):
        product = ball_product(kind(u), kind(LONG_NEGATIVE))
        assert all(product[k].contains(c) for k, c in enumerate(by_hand(u, LONG_NEGATIVE)))
        assert ball_product(arb_series(u, prec=40), arb_series(LONG_NEGATIVE, prec=50)).prec == 40


def test_a_remainder_and_the_factors_are_right():
    product, (u, v) = fmpq_poly(by_hand(*FACTORS)), map(fmpq_poly, FACTORS)
    assert remainder(product + 5, u) == 5 and remainder(v, 3 * u) == v - u * (v[16] / u[16])
    assert sorted(str(factor) for factor, _ in irreducible_factors(product / 7)) == sorted(map(str, (u, v)))
    assert not is_irreducible(product) and is_irreducible(u)


@pytest.mark.parametrize("roots", [[0], [7], [-8, 8], [fmpq(1, 9), -100], [3, 3, 3, -1], [15, -4, -4, -4]], ids=str)
def test_the_bound_on_the_roots_holds(roots):
    polynomial = math.prod(fmpq_poly([-x, 1]) for x in roots)
    assert max(map(abs, roots)) < 2 ** root_bound_bits(polynomial) <= 32 * max(1, *map(abs, roots))
    assert len(real_roots(polynomial, LINE)) == len(set(roots))


def test_the_checker_multiplies_rightly():
    exact = by_hand(RISING, FALLING)
    assert paid_product(in_ring(LINE, RISING), in_ring(LINE, FALLING)) == in_ring(LINE, exact)
    assert paid_power(in_ring(LINE, ALTERNATING), 2) == in_ring(LINE, by_hand(ALTERNATING, ALTERNATING))
    with budget(0):
        u, v, product = (Polynomial(in_ring(proof_ring(("x",)), c)) for c in (RISING, FALLING, exact))
        assert u * v == product
    modeller = Modeller([(fmpq(-1), fmpq(1))], fmpq(1), lambda _: 1)
    model = modeller._product(*(Model({(k,): c for k, c in enumerate(u)}) for u in (RISING, FALLING)))
    assert model.terms == {(k,): c >> modeller.bits for k, c in enumerate(exact)}


def test_series_and_taylor_shifts_are_right():
    with series_of(64, 400):
        product = series_of_call(Call("*", (), LINE), [arb_series(LONG), arb_series(LONG_NEGATIVE)])
        assert all(product[k].contains(c) for k, c in enumerate(by_hand(LONG, LONG_NEGATIVE)))
        for n in (32, 64, 128):
            moved = composed(arb_poly([-M] * n), arb(1 - fmpq(1, 2**300)), arb(1))
            assert all(abs(moved[k] / M / math.comb(n, k + 1) + 1) < 1e-50 for k in range(n))
    assert count_roots(fmpq_poly([M] * 128), fmpq(-2), fmpq(-1, 2)) == 1


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        (f"{text(RISING)}*{text(FALLING)}", by_hand(RISING, FALLING)),
        (f"{text(ALTERNATING)}^2", by_hand(ALTERNATING, ALTERNATING)),
        (f"{text(ALTERNATING)}^3", by_hand(ALTERNATING, by_hand(ALTERNATING, ALTERNATING))),
        (f"(T(2, {text(ALTERNATING)}) + 1)/2", by_hand(ALTERNATING, ALTERNATING)),
    ],
    ids=["product", "square", "cube", "Chebyshev"],
)
def test_the_reader_multiplies_rightly(typed, value):
    request = read_keys({"f": typed, "domain": "[0,1]", "P": typed}, frozenset({"P"}))
    assert request.problem.f == in_ring(LINE, value)
    assert request.candidate.polynomial.coeffs() == value[::-1]


def test_the_bound_on_the_roots_holds_where_it_is_nearly_tight():
    c = 2**20 - 1
    polynomial = fmpq_poly([-(c**k) for k in range(12, 0, -1)] + [1])
    assert polynomial(2 ** root_bound_bits(polynomial)) > 0 > polynomial(c)
