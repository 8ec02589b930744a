"""What all the steps of one run share, and the exception with which any of them gives up."""

from dataclasses import dataclass, field

from flint import fmpq

from certify.stopwatch import Stopwatch


class OutOfReach(Exception):
    """The method cannot go on. The message says why, and claims nothing of the problem."""


@dataclass(frozen=True)
class Settings:
    """The digits and the solver that were asked for, and the stopwatch.

    `smallness` is 1 for data of the usual size, and a power of ten that shrinks with data that are far smaller.
    """

    digits: int
    solver: str | None
    watch: Stopwatch
    smallness: fmpq = field(default_factory=lambda: fmpq(1))

    @property
    def negligible(self) -> fmpq:
        """The margin left for rounding irrational constants. It lies below all that the solver resolves."""
        return self.smallness / 10 ** (2 * self.digits + 20)
