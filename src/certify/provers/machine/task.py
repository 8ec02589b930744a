"""What the search for machine coefficients starts from."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from certify.algebra.chebyshev import ChebyshevBasis
from certify.algebra.machine import MachineFormat
from certify.checker.theorem import Theorem
from certify.problem.statement import Point


@dataclass(frozen=True)
class RoundingTask:
    """The theorem about E, its p by the coefficients `best`, and the points at which its error or a condition binds.

    The coefficients are those of the Chebyshev basis if there is one, and else of the problem's own.
    """

    theorem: Theorem
    certificate: bytes
    best: Sequence[fmpq]
    peaks: Sequence[Point]
    cancelled_digits: int  # those that are lost when the terms of p are added up and taken from f
    format: MachineFormat
    chebyshev: ChebyshevBasis | None
    names: Sequence[str]  # of the basis, for messages

    @property
    def nearest(self) -> tuple[fmpq, ...]:
        """The best coefficients, each rounded to the nearest number of the format."""
        return tuple(map(self.format.nearest, self.best))
