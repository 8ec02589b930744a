"""What is asked of a relaxation: the least c for which some coefficients z meet every goal."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

from flint import fmpq, fmpq_mpoly

from relax.program.chart import Chart
from relax.program.symmetry import Map


@dataclass(frozen=True)
class SingularPoint:
    """A point of a cell at which a constraint has no gradient, in long floats, and equations that are regular there."""

    near: tuple[fmpq, ...]
    equations: tuple[fmpq_mpoly, ...]


@dataclass(frozen=True)
class Goal:
    """The requirement  offset + z . slopes + c * scale >= 0  on one cell, in the ring of the cell's chart.

    The scale is >= 0 on the cell. The maps fix the cell, its chart, the offset, each slope and the scale. The implied
    constraints follow from the others: they may multiply squares, but they bound no face of their own.
    """

    offset: fmpq_mpoly
    slopes: tuple[fmpq_mpoly, ...]
    scale: fmpq_mpoly
    chart: Chart
    inequalities: tuple[fmpq_mpoly, ...] = ()
    equations: tuple[fmpq_mpoly, ...] = ()
    implied: tuple[fmpq_mpoly, ...] = ()
    maps: tuple[Map, ...] = ()
    singular: tuple[SingularPoint, ...] = ()

    def slack(self, c: fmpq, z: Sequence[fmpq]) -> fmpq_mpoly:
        """Return offset + z . slopes + c * scale."""
        return sum((x * v for x, v in zip(z, self.slopes, strict=True) if x), self.offset + c * self.scale)

    def reduced(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """Return a polynomial with the same values on the cell: the smallest of its remainders by the equations."""
        if not self.equations:
            return polynomial
        options, divisors = [self.chart.localised(polynomial)], list[fmpq_mpoly]()
        for h in sorted(self.equations, key=lambda h: h.total_degree()):
            divisors += filter(None, [reduce(operator.mod, divisors, self.chart.localised(h))])
        for h in 2 * divisors:
            options.append(options[-1] % h)
        return self.chart.in_x(min(options, key=lambda g: sum(map(abs, g.coeffs()))))


@dataclass(frozen=True)
class Task:
    """Minimise c. Every goal has one slope for each entry of z, and some goal has a scale that is not 0."""

    goals: tuple[Goal, ...]


@dataclass(frozen=True)
class Unknowns:
    """A solution without its Gram matrices: c, z, and a coefficient for each of a program's `multiples`."""

    c: fmpq
    z: tuple[fmpq, ...]
    multiples: tuple[fmpq, ...]
