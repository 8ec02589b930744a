"""Sums and degrees of polynomials. With coefficients in a number field, the ring's last name is its generator."""

from collections.abc import Iterable, Sequence

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz

from certify.problem.expression import Call, Expression, calls_in, folded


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


def written_degree(g: Expression) -> int:
    """Return a bound on the degree of a polynomial with constant coefficients."""

    def of_call(part: Call, degrees: list[int]) -> int:
        if part.name == "^":
            return degrees[0] * int(part.exponent.p)
        return sum(degrees) if part.name == "*" else max(degrees, default=0)

    return folded(lambda leaf: max(0, int(leaf.total_degree())), of_call)(g)


def greatest_root_order(expressions: Iterable[Expression]) -> int:
    """Return the greatest n for which an n-th root in the expressions depends on a variable, or 1 if none does.

    u log(u) counts as a square root, which is steeper.
    """
    parts = (part for u in expressions for part in calls_in(u))
    cusps = (part for part in parts if part.has_cusp and not part.is_constant())
    return max((int(part.exponent.q) if part.is_root else 3 if part.name == "cbrt" else 2 for part in cusps), default=1)


def factors_of(u: Expression) -> tuple[Expression, ...]:
    """Return the factors of a product as it is written, or else the expression alone."""
    return u.arguments if isinstance(u, Call) and u.name == "*" else (u,)
