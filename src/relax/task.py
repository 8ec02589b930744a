"""What is asked of a relaxation: the least c with sign * P <= c on each goal's cell, over an affine space of P."""

from dataclasses import dataclass

from flint import fmpq_mpoly

from relax.chart import Chart
from relax.symmetry import Map


@dataclass(frozen=True)
class Goal:
    """One inequality on one cell. The maps fix the cell, its chart and every P.

    The spare constraints follow from the others: they may multiply squares, but they bound no face of their own.
    """

    inequalities: tuple[fmpq_mpoly, ...]
    equations: tuple[fmpq_mpoly, ...]
    spare: tuple[fmpq_mpoly, ...]
    chart: Chart
    sign: int
    maps: tuple[Map, ...]


@dataclass(frozen=True)
class Task:
    """P ranges over origin + span(directions), and the directions are independent."""

    origin: fmpq_mpoly
    directions: tuple[fmpq_mpoly, ...]
    goals: tuple[Goal, ...]

    @property
    def degree(self) -> int:
        """The highest degree of any P."""
        return max(0, *(int(v.total_degree()) for v in (self.origin, *self.directions)))
