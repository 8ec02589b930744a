"""The lower proof before it is written: one point of each orbit with its weight, and what the weights must cancel."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

from flint import fmpq, fmpq_mpoly

from certify.algebra.roots import AlgebraicPoint
from certify.cells.planning import Plan
from certify.problem.statement import Point
from certify.rounding.lower.points import Rounder
from certify.rounding.lower.varieties import point_near, simple_points
from relax.peaks.signature import WeightedPeak
from relax.peaks.span import Span
from relax.program.symmetry import SignedMap

Proof = TypeVar("Proof", covariant=True)


@dataclass(frozen=True)
class WeightedPoint:
    """A peak of a requirement in long floats, and a point of its piece as near as the digits ask, if one was found."""

    requirement: int
    near: Point
    point: AlgebraicPoint | None
    weight: fmpq


@dataclass(frozen=True)
class Signature:
    """An approximate signature: peaks whose weights cancel the slopes, and sum the scales to 1, to so many digits.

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
        """Return the signature in the requirements' own variables."""
        found = []
        for peak in self.peaks:
            k, near = peak.site.goal, tuple[fmpq, ...]()
            point: AlgebraicPoint | None = AlgebraicPoint.at(())
            if self.plan.requirement(k).variables:
                near = self.plan.task.goals[k].chart.point(peak.local)
                point = point_near(self.rounders[k], peak.local, peak.site.active, self.digits)
            found.append(WeightedPoint(self.plan.places[k], near, point, peak.weight / self.span.norms[k]))
        return found

    def simple_points(self, count: int, conditions: bool = False) -> list[tuple[int, AlgebraicPoint]]:
        """Return up to twice so many simple points of each requirement that has a scale, or else of each condition."""
        found = []
        for k, place in enumerate(self.plan.places):
            if ((requirement := self.plan.requirements[place]).scale == 0) == conditions:
                points = simple_points(self.rounders[k], count, k) if requirement.variables else [AlgebraicPoint.at(())]
                found += [(place, point) for point in points]
        return found


@dataclass(frozen=True)
class ErrorSpace:
    """The errors P = w (f - p) of a polynomial problem: those of origin + span(directions) that are 0 at the nodes.

    Each symmetry multiplies the origin by its sign. The invariants span the directions with those symmetries, so whole
    orbits cancel every direction once their representatives cancel the invariants. Polynomial requirement k says that
    signs[k] * P <= c. The degree is that of w p, by which the points are spaced and rounded.
    """

    origin: fmpq_mpoly
    directions: tuple[fmpq_mpoly, ...]
    invariants: tuple[fmpq_mpoly, ...]
    degree: int
    nodes: tuple[Point, ...]
    symmetries: tuple[SignedMap, ...]
    signs: tuple[int, ...]


@dataclass(frozen=True)
class LowerProof(Generic[Proof]):
    """E >= bound, by the certificate's `lower`."""

    bound: fmpq
    proof: Proof
