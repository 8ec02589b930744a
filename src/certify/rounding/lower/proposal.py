"""An approximate signature, as it is offered to whoever writes the lower proof."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from certify.algebra.points import AlgebraicPoint
from certify.cells.demands import Plan
from certify.problem.statement import Point
from certify.rounding.lower.points import Rounder
from certify.rounding.lower.varieties import point_near, simple_points
from relax.peaks.signature import WeightedPeak
from relax.peaks.span import Span


@dataclass(frozen=True)
class WeightedPoint:
    """A peak of a demand in long floats, and a point of its piece as near as the digits ask, if one was found."""

    demand: int
    near: Point
    point: AlgebraicPoint | None
    weight: fmpq


@dataclass(frozen=True)
class Proposal:
    """Peaks whose weights cancel the slopes, and sum the scales to 1, to so many digits.

    Each carries the weight of its whole orbit. The lower bound will be rounded down to a multiple of ulp.
    """

    plan: Plan
    span: Span
    peaks: Sequence[WeightedPeak]
    digits: int
    ulp: fmpq

    @cached_property
    def rounders(self) -> list[Rounder]:
        """One for each goal."""
        return [Rounder(goal) for goal in self.plan.task.goals]

    def weighted(self) -> list[WeightedPoint]:
        """Return the signature in the demands' own variables."""
        found = []
        for peak in self.peaks:
            k, near = peak.site.goal, tuple[fmpq, ...]()
            point: AlgebraicPoint | None = AlgebraicPoint.at(())
            if self.plan.demand(k).variables:
                near = self.plan.task.goals[k].chart.point(peak.local)
                point = point_near(self.rounders[k], peak.local, peak.site.active, self.digits)
            found.append(WeightedPoint(self.plan.places[k], near, point, peak.weight / self.span.norms[k]))
        return found

    def spare(self, count: int, conditions: bool = False) -> list[tuple[int, AlgebraicPoint]]:
        """Return up to twice so many simple points of each demand that has a scale, or else of each condition."""
        return [
            (place, point)
            for k, place in enumerate(self.plan.places)
            if (self.plan.demand(k).scale == 0) == conditions
            for point in (
                simple_points(self.rounders[k], count, k) if self.plan.demand(k).variables else [AlgebraicPoint.at(())]
            )
        ]
