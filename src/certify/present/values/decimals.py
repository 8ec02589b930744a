"""Rationals as decimals that say no more than is true."""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_DOWN, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from flint import fmpq

from certify.problem.writing import rational_text

# Digits carried past those that are needed, so that rounding errors may add up without being seen.
GUARD_DIGITS = 5
# Decimals with these exponents are written out; others get a power of ten.
POSITIONAL = range(-7, 21)


def fraction(number: fmpq) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def rational(number: Fraction | float) -> fmpq:
    """Return Python's number as FLINT's, exactly."""
    return fmpq(*number.as_integer_ratio())


def rounded(number: Fraction, digits: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    """Return the number to that many significant digits, rounded in a direction of the `decimal` module."""
    context = Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])
    return context.divide(Decimal(number.numerator), Decimal(number.denominator))


def magnitude(number: Fraction) -> int:
    """Return the floor of log10 of the size of a number that is not 0."""
    return rounded(number, 1, ROUND_DOWN).adjusted()


def exact_text(number: Fraction) -> str:
    """Return the number exactly, as a decimal or a fraction."""
    return rational_text(rational(number))


def decimal_text(number: Fraction, digits: int, rounding: str = ROUND_HALF_EVEN) -> str:
    """Return the number to that many significant digits, without trailing zeros, as text that `Fraction` reads."""
    value = rounded(number, digits, rounding)
    mantissa, e, exponent = format(value, "f" if value.adjusted() in POSITIONAL else "e").partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent.lstrip("+")


def truncated_text(number: Fraction, digits: int) -> str:
    """Return the number's first digits, followed by "..." unless they are all that it has."""
    value = rounded(number, digits, ROUND_DOWN)
    if Fraction(value) == number:
        return decimal_text(number, digits)
    positional = value.adjusted() in POSITIONAL and value.adjusted() < digits - 1
    mantissa, e, exponent = format(value, "f" if positional else "e").partition("e")
    return f"{mantissa}...{e}{exponent.lstrip('+')}"


def midpoint_radius(lower: Fraction, upper: Fraction, most_digits: int) -> tuple[str, str]:
    """Return a decimal of at most that many digits and a radius of one digit, whose ball holds [lower, upper]."""
    middle, digits = (lower + upper) / 2, most_digits
    if lower != upper and middle:
        digits = max(1, min(digits, magnitude(middle) - magnitude((upper - lower) / 2) + 1))
    shown = Fraction(rounded(middle, digits))
    radius = rounded(max(upper - shown, shown - lower), 1, ROUND_CEILING)
    return decimal_text(shown, digits), format(radius, "f" if abs(radius.adjusted()) < 4 else "e").replace("+", "")


def number_text(number: Fraction, digits: int) -> str:
    """Return the number as a decimal of at most that many digits, or as a fraction if only that is exact and short."""
    if Fraction(rounded(number, digits)) != number and len(exact := exact_text(number)) <= digits:
        return exact
    return decimal_text(number, digits)
