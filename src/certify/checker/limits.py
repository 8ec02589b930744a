"""Limits: what a file may ask of the checker. Nothing here can make a claim pass; it can only stop the work."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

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
BASE_WORK = 2**35
WORK_PER_BYTE = 2**15
MAX_STEP_BITS = 2**32  # the size of what one step builds
MAX_HELD_BITS = 2**33  # the size of all that is kept from step to step
MAX_PRECISION = 2**20
MAX_NEARBY_PRECISION = 2**16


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


def within(count: int, limit: int, what: str) -> None:
    """Reject the certificate if the count is past its limit."""
    if count > limit:
        raise Rejected(f"past the limit of {limit} {what}")


def fit(entries: int, bits: int) -> None:
    """Reject the certificate unless one step may build so many numbers of so many bits."""
    if entries * (bits + 256) > MAX_STEP_BITS:
        raise Rejected("past the limit on memory: one step is too large")


def spend(work: float, entries: int = 0, bits: int = 0) -> None:
    """Pay for a step that builds so many numbers of so many bits, or reject the certificate."""
    if entries:
        fit(entries, bits)
    left = _budget.get()
    left.work -= work + entries * (100 + bits / 64)
    if left.work < 0:
        raise Rejected("past the limit on work: the certificate costs too much to check")


def hold(bits: int) -> Budget:
    """Pay for keeping so many bits, or reject the certificate. Return the budget, to which they may be given back."""
    left = _budget.get()
    if bits > left.memory:
        raise Rejected("past the limit on memory: the certificate expands too far")
    left.memory -= bits
    return left


def precisions(enough: int) -> Iterator[int]:
    """Yield rising precisions, in bits, until one is enough."""
    precision = 64
    while precision < enough:
        precision *= 2
        within(precision, MAX_PRECISION, "bits of precision")
        yield precision
