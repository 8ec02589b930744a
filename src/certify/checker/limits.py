"""Limits: what a file may ask of the checker. Nothing here can make a claim pass; it can only stop the work.

FLINT ends the process when memory runs out, so each step that can grow is priced before it is taken.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly, fmpz

from certify.errors import Rejected

MAX_BYTES = 2**27
MAX_PUNCTUATION = 2**23
MAX_DIGITS = 200_000
MAX_TERMS = 500_000
MAX_VARIABLES = 32
MAX_NAME = 100
MAX_DEGREE = 1000
MAX_ROOT_DEGREE = 256
MAX_DIRECTIONS = 200_000
MAX_SPLIT = 16
MAX_ORBIT = 100_000

# Work is counted in rough nanoseconds. A longer file is allowed more of it.
BASE_WORK = 2**37
WORK_PER_BYTE = 2**15
STEP = 200  # one operation on a FLINT number, called from Python
MAX_STEP_BITS = 2**32  # the size of what one step builds
MAX_HELD_BITS = 2**33  # the size of all that is kept from step to step
USUAL_PRECISION = 2**10
MAX_PRECISION = 2**20
NEARBY_PRECISIONS = tuple(2**k for k in range(8, 18))
MAX_HALVINGS = 4096


@dataclass
class _Budget:
    work: float
    memory: int


_budget: ContextVar[_Budget] = ContextVar("budget")


def require(condition: bool, reason: str) -> None:
    """Reject the certificate unless the condition holds."""
    if not condition:
        raise Rejected(reason)


def within(count: int, limit: int, what: str) -> None:
    """Reject the certificate if the count is past its limit."""
    if count > limit:
        raise Rejected(f"past the limit of {limit} {what}")


@contextmanager
def budget(size: int) -> Iterator[None]:
    """Allow the work that a file of this many bytes may cost."""
    token = _budget.set(_Budget(BASE_WORK + WORK_PER_BYTE * size, MAX_HELD_BITS))
    try:
        yield
    finally:
        _budget.reset(token)


def spend(work: float, entries: int = 0, bits: int = 0) -> None:
    """Pay for a step that builds so many entries of so many bits, or reject the certificate."""
    require(entries * (bits + 256) <= MAX_STEP_BITS, "past the limit on memory: one step is too large")
    left = _budget.get()
    left.work -= work + entries * (STEP + bits / 64)
    require(left.work >= 0, "past the limit on work: the certificate costs too much to check")


def hold(entries: int, bits: int) -> None:
    """Pay for keeping so many entries of so many bits until the end, or reject the certificate."""
    left = _budget.get()
    left.memory -= entries * (bits + 256)
    require(left.memory >= 0, "past the limit on memory: the certificate expands too far")


def product_cost(bits: int, other_bits: int) -> float:
    """Estimate the work of multiplying two integers of these lengths."""
    short, long = sorted((bits / 64 + 1, other_bits / 64 + 1))
    return 10 + 2 * long * min(short**0.6, 200)


def gcd_cost(bits: int) -> float:
    """Estimate the work of putting a fraction of this length in lowest terms."""
    return 10 * product_cost(bits, bits)


def common_denominator(numbers: Sequence[fmpq]) -> fmpz:
    """Return the least common denominator, if there is room to bring all the numbers over it."""
    common = fmpz(1)
    for denominator in {number.q for number in numbers}:
        common = common.lcm(denominator)
        if (bits := common.bit_length()) > 2**10:
            spend(10 * product_cost(bits, denominator.bit_length()))
            within(len(numbers) * bits, MAX_STEP_BITS, "bits over a common denominator")
    return common


def cleared(numbers: Sequence[fmpq]) -> tuple[list[fmpz], fmpz]:
    """Return integers and a positive denominator whose quotients are the numbers."""
    common = common_denominator(numbers)
    spend(0, len(numbers), common.bit_length())
    return [number.p * (common // number.q) for number in numbers], common


def length(integers: Iterable[fmpz]) -> int:
    """Return the number of bits of the longest integer."""
    return max(map(fmpz.bit_length, integers), default=0)


def height(numbers: Sequence[fmpq]) -> int:
    """Bound the length in bits of the numbers over their common denominator."""
    excess = max((number.p.bit_length() - number.q.bit_length() for number in numbers), default=0)
    return common_denominator(numbers).bit_length() + max(excess, 0) + 1


def polynomial_height(polynomial: fmpq_mpoly) -> int:
    """Bound the length in bits of the coefficients as FLINT holds them."""
    return height(polynomial.coeffs())
