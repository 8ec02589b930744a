"""Rounding rationals to decimal grids."""

import math

from flint import arb, fmpq

# The bounds are rounded to this many digits more than were asked.
CLAIM_DIGITS = 2


def power_of_ten(exponent: int) -> fmpq:
    return fmpq(10) ** exponent


def grid_below(size: arb | fmpq) -> fmpq:
    """Return a power of ten that is at most the positive size, and about a tenth of it or more."""
    mantissa, exponent = arb(size).mid().man_exp()
    return power_of_ten(math.floor(math.log10(abs(int(mantissa))) + int(exponent) * math.log10(2) - 1e-9))


def decimal_below(x: fmpq) -> fmpq:
    """Return a power of ten below a positive rational, by a factor of 100 at most, from the lengths of its parts."""
    return fmpq(10) ** (len(str(x.p)) - len(str(x.q)) - 1)


def nearest(number: arb | fmpq, grid: fmpq) -> fmpq:
    """Return the nearest multiple of the grid. Opposite numbers stay opposite, and so symmetries survive."""
    exact = number.mid().fmpq() if isinstance(number, arb) else fmpq(number)
    return (abs(exact) / grid + fmpq(1, 2)).floor() * grid * (1 if exact > 0 else -1)


def meets(lower: fmpq | None, upper: fmpq | None, digits: int) -> bool:
    """Say whether both bounds are known, and upper - lower is at most upper / 10^digits."""
    return lower is not None and upper is not None and (upper - lower) * fmpq(10) ** digits <= upper
