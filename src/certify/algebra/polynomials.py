"""Sums of polynomials, and coefficients in a number field: polynomials in its generator, the ring's last name."""

from collections.abc import Iterable, Sequence

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz

from certify.problem.statement import Exponent


def total(polynomials: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
    """Return the sum of one or more polynomials. It is taken by halves, as a running sum of n terms costs n^2."""
    half = len(polynomials) // 2
    return total(polynomials[:half]) + total(polynomials[half:]) if half else polynomials[0]


def combination(coefficients: Iterable[fmpq | fmpz | int], polynomials: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
    """Return the sum of the polynomials, of which there is at least one, each times its coefficient."""
    return sum((g * c for c, g in zip(coefficients, polynomials)), 0 * polynomials[0])


def lifted(number: fmpq_poly, context: fmpq_mpoly_ctx) -> fmpq_mpoly:
    """Return a number of the field as a member of the ring, whose last name is the generator."""
    others = (0,) * (context.nvars() - 1)
    return context.from_dict({(*others, k): c for k, c in enumerate(number.coeffs())})


def field_coefficients(polynomial: fmpq_mpoly) -> dict[Exponent, fmpq_poly]:
    """Return the coefficient of each monomial in the other names, highest degree first."""
    found: dict[Exponent, fmpq_poly] = {}
    for (*exponent, power), coefficient in polynomial.terms():
        found.setdefault(tuple(map(int, exponent)), fmpq_poly())[int(power)] = coefficient
    return dict(sorted(found.items(), key=lambda term: (sum(term[0]), term[0]), reverse=True))
