"""Products of polynomials, and what FLINT builds on them, kept clear of a fault in FLINT 3.6 and earlier.

Its Schönhage-Strassen product reads a negative coefficient as a positive one, if that coefficient is within 2^-63 of
the largest size that the factors allow (FLINT's pull request 2790). So the fault needs a negative result, and in each
factor a run of three or more coefficients whose leading bits are all ones. It only ever makes a coefficient larger.

The checker and the reader multiply, divide and factor polynomials by these functions alone, but where a factor has one
term or is a power of a linear polynomial. Neither has such a run, so scaling and Taylor shifts are safe.
"""

from collections.abc import Callable
from typing import TypeVar

from flint import arb_poly, arb_series, fmpq_mpoly, fmpq_poly, fmpz_mpoly

Exact = TypeVar("Exact", fmpz_mpoly, fmpq_mpoly, fmpq_poly)
Balls = TypeVar("Balls", arb_poly, arb_series)
Factor = TypeVar("Factor")

# In a run that can cause the fault, each coefficient starts with at least so many ones.
LEADING_ONES = 32


def exact_product(u: Exact, v: Exact) -> Exact:
    """Return u v. Wrong coefficients are all off in one direction, so the sum of the coefficients shows them."""
    product = u * v
    if min(len(u), len(v)) < 3 or sum(product.coeffs()) == sum(u.coeffs()) * sum(v.coeffs()):
        return product
    if isinstance(u, fmpq_poly):
        return sum((v.left_shift(k) * c for k, c in enumerate(u.coeffs())), 0 * v)
    return sum((v * u.context().from_dict({k: c}) for k, c in zip(u.monoms(), u.coeffs())), 0 * v)


def ball_product(u: Balls, v: Balls) -> Balls:
    """Return balls around the coefficients of u v. Arb multiplies the midpoints' mantissas as integer polynomials."""
    if not (may_have_run(u) and may_have_run(v)):
        return u * v
    other = arb_poly(v.coeffs())
    product = sum((other.left_shift(k) * c for k, c in enumerate(u.coeffs())), arb_poly())
    return product if isinstance(u, arb_poly) else arb_series(product, prec=min(u.prec, v.prec))


def may_have_run(u: arb_poly | arb_series) -> bool:
    """Say whether three coefficients in a row may all start with many ones. It is enough to look at every third."""
    mantissas = (abs(c.mid().man_exp()[0]) for k in range(2, len(u), 3) if (c := u[k]).is_finite())
    return any((m << LEADING_ONES) >> m.bit_length() == 2**LEADING_ONES - 1 for m in mantissas)


def by_squaring(u: Factor, n: int, product: Callable[[Factor, Factor], Factor], one: Factor) -> Factor:
    """Return u^n, for n >= 0, by about 2 log2(n) products."""
    if n <= 1:
        return u if n else one
    half = by_squaring(u, n // 2, product, one)
    return product(half, product(half, u) if n % 2 else half)


def remainder(u: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    """Return u modulo a polynomial that is not 0. FLINT's quotient is only a proposal, which long division finishes."""
    u -= exact_product(u // modulus, modulus)
    while (excess := u.degree() - modulus.degree()) >= 0:
        u -= modulus.left_shift(excess) * (u.leading_coefficient() / modulus.leading_coefficient())
    return u


def root_bound_bits(polynomial: fmpq_poly) -> int:
    """Return n such that every complex root is below 2^n in size, by Fujiwara's bound."""
    top, *lower = (c.bit_length() for c in reversed(polynomial.numer().coeffs()))
    return 2 + max([0, *((bits - top) // k for k, bits in enumerate(lower, 1))])


def irreducible_factors(polynomial: fmpq_poly) -> list[tuple[fmpq_poly, int]]:
    """Return the factors of a polynomial that is not 0, each with coprime whole coefficients and its multiplicity.

    The fault can hide a factor from FLINT's trial divisions. So the roots are first moved into the left half-plane,
    where every factor has positive coefficients.
    """
    shift = 2 ** root_bound_bits(polynomial)
    moved = polynomial(fmpq_poly([shift, 1])) / polynomial.leading_coefficient()
    return [(factor(fmpq_poly([-shift, 1])), n) for factor, n in moved.factor()[1]]
