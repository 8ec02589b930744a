"""Short rationals near given ones, at any scale."""

from flint import fmpq


def rounded_up(number: fmpq, slack: fmpq) -> fmpq:
    """Return a decimal with as few places as may be, between number and number + slack. The slack is positive."""
    power = fmpq(10) ** (len(str(slack.p)) - len(str(slack.q)))
    step = power if power > slack else 10 * power  # The least power of ten above the slack.
    coarse = (number / step).ceil() * step
    return coarse if coarse <= number + slack else (10 * number / step).ceil() * step / 10


def square_root(number: fmpq) -> fmpq:
    """Return the square root of a number >= 0 if that is rational, and otherwise exceed it by under a millionth."""
    product = number.p * number.q
    if product.is_square():
        return fmpq(product.isqrt(), number.q)
    return fmpq((product << 40).isqrt() + 1, number.q << 20)


def root_above(number: fmpq, n: int) -> fmpq:
    """Return the nth root of a positive number if that is rational, and otherwise a decimal at most 2% above it."""
    whole = (number.p * number.q ** (n - 1)) << (8 * n)
    below = fmpq(whole.root(n), number.q << 8)
    return below if below**n == number else rounded_up(below * fmpq(257, 256), below / 70)
