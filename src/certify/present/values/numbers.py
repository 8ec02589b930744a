"""A theorem's value and coefficients as fractions: exact where they are rational, else to given digits."""

from fractions import Fraction

from flint import ctx, fmpq, fmpq_mpoly, fmpq_poly

from certify.checker.theorem import Root, Theorem
from certify.present.values.decimals import magnitude, rounded, truncated_text
from certify.present.values.reals import Embedding, fraction
from certify.problem.constants import ball_of
from certify.problem.expression import Call, Expression, call, expanded, folded, rational_value
from certify.problem.statement import Exponent

# Digits carried past those that are needed, so that rounding errors may add up without being seen.
GUARD_DIGITS = 5
# A constant is evaluated with at most this many bits to spare, as a zero that no algebra shows would take them all.
MOST_CANCELLED_BITS = 2**14


def approximate(number: fmpq_mpoly | fmpq_poly, embedding: Embedding, digits: int) -> Fraction:
    """Return the number itself if it reduces to a rational, else a decimal of that many digits."""
    low, high = embedding.bounds(number, digits + GUARD_DIGITS)
    return low if low == high else Fraction(rounded(low, digits))


def rational(number: Fraction | float) -> fmpq:
    """Return Python's number as FLINT's, exactly."""
    return fmpq(*number.as_integer_ratio())


def constant_value(number: Expression, digits: int) -> Fraction:
    """Return the constant itself if it is written as a rational, else a decimal of that many digits.

    One that cancels past MOST_CANCELLED_BITS comes out as 0. No claim rests on that.
    """
    if (found := rational_value(number)) is not None:
        return fraction(found)
    needed, spare, number = 4 * (digits + GUARD_DIGITS), 64, expanded(number)
    while spare <= MOST_CANCELLED_BITS:
        with ctx.workprec(needed + spare):
            ball = ball_of(number)
        if ball.rel_accuracy_bits() >= needed:
            return Fraction(rounded(fraction(ball.mid().fmpq()), digits))
        spare *= 4
    return Fraction(0)


def rationalised(u: Expression, digits: int) -> Expression:
    """Return the expression with its irrational constants rounded. A polynomial becomes a rational one."""

    def settled(part: Expression, value: Expression) -> Expression:
        return part.context().constant(rational(constant_value(part, digits))) if part.is_constant() else value

    def node(part: Call, values: list[Expression]) -> Expression:
        return part if part.is_constant() else call(part.name, list(map(settled, part.arguments, values)), part.ring)

    return settled(u, folded(lambda g: g, node)(u))


def rational_polynomial(g: Expression, digits: int) -> fmpq_mpoly:
    """Return a constraint, which is a polynomial, with its irrational coefficients rounded."""
    found = rationalised(g, digits)
    assert isinstance(found, fmpq_mpoly), "a constraint is a polynomial"
    return found


def proved_digits(theorem: Theorem) -> int | None:
    """Return the most digits with upper - lower <= 10^-digits * upper: 0 if a bound is missing, None if they meet."""
    if theorem.lower is None or theorem.upper is None:
        return 0
    if theorem.lower == theorem.upper:
        return None
    return magnitude(fraction(theorem.upper / (theorem.upper - theorem.lower)))


def leading_digits(number: fmpq_poly, field: Root | None, digits: int) -> str:
    """Return the first digits of a number of the field, every one proved, and "..." if more follow."""
    embedding, working = Embedding(field), digits + GUARD_DIGITS
    while True:
        low, high = (truncated_text(bound, digits) for bound in embedding.bounds(number, working))
        if low == high:
            return low
        working *= 2


def field_coefficients(polynomial: fmpq_mpoly) -> dict[Exponent, fmpq_poly]:
    """Return the coefficients, highest degree first, of a polynomial in the variables and then the generator."""
    found: dict[Exponent, fmpq_poly] = {}
    for (*exponent, power), coefficient in polynomial.terms():
        found.setdefault(tuple(map(int, exponent)), fmpq_poly())[int(power)] = coefficient
    return dict(sorted(found.items(), key=lambda term: (sum(term[0]), term[0]), reverse=True))


def coefficients(polynomial: fmpq_mpoly, field: Root | None, digits: int) -> dict[Exponent, Fraction]:
    """Return the same coefficients as fractions."""
    embedding = Embedding(field)
    return {k: approximate(c, embedding, digits) for k, c in field_coefficients(polynomial).items()}
