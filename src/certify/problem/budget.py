"""The work and memory that a certificate may cost. Nothing here can make a claim pass; it can only stop the work.

Outside `with budget(...)`, as when a proof is being sought, work is free and only the size of one step is limited.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from math import inf

from flint import fmpq_mpoly, fmpq_poly

from certify.errors import Rejected
from certify.problem.products import by_squaring, exact_product, irreducible_factors, root_bound_bits

# Work is counted in rough nanoseconds. A longer file is allowed more of it.
BASE_WORK = 2**35
WORK_PER_BYTE = 2**15
MAX_STEP_BITS = 2**32  # the size of what one step builds
MAX_HELD_BITS = 2**33  # the size of all that is kept from step to step


@dataclass(slots=True)
class Budget:
    """The work and the bits of memory that are left."""

    work: float
    memory: int


_budget: ContextVar[Budget] = ContextVar("budget")


@contextmanager
def budget(size: int) -> Iterator[Budget]:
    """Allow the work that a file of this many bytes may cost."""
    token = _budget.set(Budget(BASE_WORK + WORK_PER_BYTE * size, MAX_HELD_BITS))
    try:
        yield _budget.get()
    finally:
        _budget.reset(token)


def within(number: int, limit: int, what: str) -> None:
    """Reject the certificate if the number is past its limit."""
    if number > limit:
        raise Rejected(f"past the limit of {limit} {what}")


def doubling_precisions(precision: int, limit: int, enough: float = inf) -> Iterator[int]:
    """Yield the precision, twice that, ..., until one is enough. Reject the certificate once one is past the limit."""
    while precision // 2 < enough:
        within(precision, limit, "bits of precision")
        yield precision
        precision *= 2


def require_room(entries: int, bits: int) -> None:
    """Reject the certificate unless one step may build so many numbers of so many bits."""
    if entries * (bits + 256) > MAX_STEP_BITS:
        raise Rejected("past the limit on memory: one step is too large")


def spend(work: float, entries: int = 0, bits: int = 0) -> None:
    """Pay for a step that builds so many numbers of so many bits, or reject the certificate."""
    if entries:
        require_room(entries, bits)
    if left := _budget.get(None):
        left.work -= work + entries * (100 + bits / 64)
        if left.work < 0:
            raise Rejected("past the limit on work: the certificate costs too much to check")


def reserve(bits: int) -> Budget:
    """Pay for keeping so many bits, or reject the certificate. Return the budget, to which they may be given back."""
    left = _budget.get()
    if bits > left.memory:
        raise Rejected("past the limit on memory: the certificate expands too far")
    left.memory -= bits
    return left


def hold(bits: int) -> None:
    """Reserve so many bits, if there is a budget."""
    if _budget.get(None):
        reserve(bits)


@contextmanager
def lent_memory() -> Iterator[None]:
    """Give back all the memory that is reserved meanwhile."""
    left = _budget.get(Budget(0, 0))
    before = left.memory
    try:
        yield
    finally:
        left.memory = before


def multiplication_time(bits: int, other_bits: int) -> float:
    """Return about how many nanoseconds the product of two integers takes."""
    short, long = (bits, other_bits) if bits < other_bits else (other_bits, bits)
    return 10 + (long + 64) / 32 * ((short / 64 + 1) ** 0.6 if short < 2**19 else 220)


def coefficient_bits(polynomial: fmpq_mpoly) -> int:
    """Return the length of the polynomial's longest numerator or denominator."""
    return max((c.height_bits() for c in polynomial.coeffs()), default=0)


def paid_product(u: fmpq_mpoly, v: fmpq_mpoly) -> fmpq_mpoly:
    """Return u * v, once it is paid for."""
    pairs, dense, bits, other_bits = len(u) * len(v), 1, coefficient_bits(u), coefficient_bits(v)
    for i, j in zip(u.degrees(), v.degrees()) if pairs > 1000 else ():
        dense *= int(i + j) + 1
    terms = min(pairs, dense) if pairs > 1000 else pairs
    spend(5000 + pairs * multiplication_time(bits, other_bits), terms, bits + other_bits)
    return exact_product(u, v)


def paid_power(u: fmpq_mpoly, n: int) -> fmpq_mpoly:
    """Return u^n, once it is paid for."""
    if len(u) <= 1:
        bits = n * coefficient_bits(u)
        spend(5000 + multiplication_time(bits, bits), 1, bits)
        return u**n
    return by_squaring(u, n, paid_product, u**0)


def paid_factors(u: fmpq_poly) -> list[tuple[fmpq_poly, int]]:
    """Return the irreducible factors of a polynomial that is not 0, with their multiplicities, once paid for."""
    bits = u.numer().height_bits() + len(u) * (root_bound_bits(u) + 1)
    spend(10 * len(u) ** 2 * (3000 + multiplication_time(bits, bits)), len(u), bits)
    return irreducible_factors(u)
