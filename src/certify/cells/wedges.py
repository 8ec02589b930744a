"""Constraints that cut a wedge around each cusp and isolated point of a piece, with the lemmas that prove them.

The gradient of a slack that vanishes at a point is a combination of those of the constraints, if squares prove it.
At a singular point they are 0, so no level is tight where the error peaks there. The cure is more constraints h that
hold on the piece and vanish at the point with a gradient. For the same reason no squares prove h, but they prove h^3.

Take v with the gradient across the cusp. A linear program on samples finds h0 and the greatest N with h0 >= N |v| and
some room, where h0 rises along the cusp with slope about 1. Then h is h0 + N v, or h0 - N v.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
import scipy.optimize
from flint import arb, fmpq, fmpq_mpoly

from certify.cells.bounding import squares
from certify.cells.bounding.facts import Fact, lemmas, loosened
from certify.cells.bounding.frame import AffineFrame
from certify.cells.singular import Singularity, offered
from certify.certificate.proofs import Lemma
from certify.problem.statement import Piece, Point
from relax.linear import ranked_rows
from relax.peaks.extrema import HeightFunction
from relax.precise import Floats, rational
from relax.program.chart import Chart
from relax.program.symmetry import composed, generators, polynomial_orbit
from relax.program.task import Goal

Entry = TypeVar("Entry")

SAMPLES = 1500
# The heights that h0 may reach, in a box of width 2. A higher one gives a narrower wedge, which a steeper error needs.
HEIGHTS = (4, 40)
# On the samples h0 is at least this many times N |v|. Its own slope across the cusp is at most this share of N v's.
SAFETY, TILT = 1.25, 0.25
# The degrees that are tried for h. That of its squares is three times as high.
DEGREES = (2, 3)
# A curvature or a gradient below this share of the largest is 0, and a wedge with a smaller N is none.
NEGLIGIBLE = 1e-6
# The coefficients of h0, and N, are rounded to this share of N.
GRID = fmpq(1, 256)


def wedges(
    piece: Piece[fmpq_mpoly], sides: Sequence[fmpq_mpoly], chart: Chart, singularities: Sequence[Singularity]
) -> tuple[list[fmpq_mpoly], tuple[Lemma, ...]]:
    """Return the constraints that were proved, and lemmas that count from the piece's constraints and then the sides.

    The sides and the chart are those of a box around the piece.
    """
    survey, facts = _Survey(piece, chart, singularities), list[Fact]()
    for singularity in filter(survey.is_spike, singularities):
        if any(singularity.along(fact.polynomial) % singularity.polynomial == 0 for fact in facts):
            continue  # It is the image of an earlier one.
        for height in HEIGHTS[: singularity.multiplicity]:
            for degree in DEGREES:
                wanted = [
                    h for h in survey.wedge(singularity, degree, height) for h in polynomial_orbit(h, survey.maps)
                ]
                proved = []
                for h in {str(h): h for h in wanted}.values():
                    own = (s for s in singularities if s.along(h) % s.polynomial == 0)
                    proved.append(_proved(h, piece, sides, chart, next(own, singularity)))
                    if proved[-1] is None:
                        break
                if proved and all(proved):
                    facts += filter(None, proved)
                    break
    return [fact.polynomial for fact in facts], lemmas((*piece.constraints, *sides), facts)


class _Survey:
    """Samples of the piece, and derivatives by the local coordinates of its box."""

    def __init__(self, piece: Piece[fmpq_mpoly], chart: Chart, singularities: Sequence[Singularity]) -> None:
        self.piece, self.chart, self.axes = piece, chart, chart.functions[1:]
        zero, names = 0 * self.axes[0], sorted(map(str, piece.constraints))
        goal = Goal(zero, (), zero, chart, piece.inequalities, piece.equations, singular=offered(singularities))
        self.samples = HeightFunction(0, goal, zero).search(SAMPLES, 0, climbing=False)[0]
        self.maps = generators(chart.d, lambda g: sorted(str(composed(h, g)) for h in piece.constraints) == names)

    def _values(self, basis: Sequence[fmpq_mpoly]) -> Floats:
        tables = (self.chart.localised(v).terms() for v in basis)
        return np.array([sum(float(c) * np.prod(self.samples ** np.array(e, int), 1) for e, c in t) for t in tables]).T

    def _gradients(self, basis: Sequence[fmpq_mpoly], point: Point) -> Floats:
        local = [t(*point) for t in self.axes]
        return np.array(
            [[float(self.chart.localised(v).derivative(i)(*local)) for i in range(len(local))] for v in basis]
        )

    def _curvatures(self, singularity: Singularity, point: Point) -> Floats:
        """Return the Hessian's eigenvalues, scaled to a largest size of 1, with those that are negligible set to 0."""
        g = singularity.constraint / max(map(abs, self.chart.localised(singularity.constraint).coeffs()))
        first = [self.chart.localised(g).derivative(i).compose(*self.axes) for i in range(self.chart.d)]
        sizes = np.linalg.eigvalsh(self._gradients(first, point))
        return np.sign(sizes) * (np.abs(sizes) > NEGLIGIBLE * np.abs(sizes).max())

    def is_spike(self, singularity: Singularity) -> bool:
        """Say whether the points are isolated in the piece, or are the tips of ordinary cusps that point out of it."""
        either = singularity.constraint in self.piece.equations
        signs = [self._curvatures(singularity, point) for point in singularity.points]
        shaped = all(s.any() and (s.max() <= 0 or (either and s.min() >= 0)) for s in signs)
        return shaped and singularity.multiplicity <= self.chart.d

    def _direction(self, singularity: Singularity, t: fmpq, point: Point) -> Floats:
        """Return the unit vector from the tip of a cusp into the piece."""
        tangent = np.array([float(singularity.along(x).derivative()(t)) for x in self.axes])
        cubic = singularity.along(singularity.constraint).derivative().derivative().derivative()(t)
        side = -self._curvatures(singularity, point).sum() * (1 if cubic > 0 else -1)
        return np.asarray(side * tangent / np.linalg.norm(tangent))

    def _across(self, singularity: Singularity, degree: int) -> list[fmpq_mpoly]:
        """Return the lowest polynomials v whose gradients span what lies across the piece at each point."""
        count, found = self.chart.d + 1 - singularity.multiplicity, list[fmpq_mpoly]()
        for v in singularity.vanishing(self.axes, degree, singularity.multiplicity):
            gradients = [self._gradients([*found, v], point) for point in singularity.points]
            if all(np.abs(g).max() > NEGLIGIBLE and ranked_rows(g, NEGLIGIBLE)[1] == len(g) for g in gradients):
                found.append(v)
            if len(found) == count:
                return found
        return []

    def wedge(self, singularity: Singularity, degree: int, height: float) -> list[fmpq_mpoly]:
        """Return constraints of this degree that hold on the samples, or none."""
        basis, across = singularity.vanishing(self.axes, degree, 1), self._across(singularity, degree)
        if not across or not len(self.samples):
            return []
        values, widths = self._values(basis), np.abs(self._values(across)).max(axis=1)
        # Each row holds the factors of h0's coefficients and of N, and a bound for their sum.
        rows = [
            np.column_stack([-values, SAFETY * widths, 0 * widths]),
            np.column_stack([values, 0 * widths, 0 * widths + height]),
        ]
        for t, point in zip(singularity.roots, singularity.points):
            gradients, normals = self._gradients(basis, point), self._gradients(across, point)
            for slopes in (gradients @ np.linalg.pinv(normals)).T:
                rows += [np.array([[*sign * slopes, -TILT / len(across), 0] for sign in (1, -1)])]
            if singularity.multiplicity == 2:
                slopes = gradients @ self._direction(singularity, t, point)
                rows += [np.array([[*slopes, 0, 1], [*-slopes, 0, -1 / 2]])]
        table = np.vstack(rows)
        best = scipy.optimize.linprog(
            -np.eye(len(basis) + 1)[-1], table[:, :-1], table[:, -1], bounds=(-height, height)
        )
        if best.status != 0 or best.x[-1] < NEGLIGIBLE:
            return []
        grid = GRID * fmpq(2) ** int(np.floor(np.log2(min(1, best.x[-1]))))
        *coefficients, steepness = (round(rational(arb(x)) / grid) * grid for x in best.x)
        middle = sum((c * v for c, v in zip(coefficients, basis)), 0 * basis[0])
        alike = [h for h in polynomial_orbit(middle, self.maps) if singularity.along(h) % singularity.polynomial == 0]
        return [sum(alike[1:], alike[0]) / len(alike) + sign * steepness * v for v in across for sign in (1, -1)]


def _proved(
    h: fmpq_mpoly, piece: Piece[fmpq_mpoly], sides: Sequence[fmpq_mpoly], chart: Chart, singularity: Singularity
) -> Fact | None:
    """Return the fact h >= 0, from squares for its cube.

    Squares that the singular constraint does not multiply must vanish as its derivatives do. With that known from the
    start, the others leave room to round in.
    """
    frame, g = AffineFrame(chart.functions[1:]), singularity.constraint
    walls = [loosened(Fact(side), sum((a + b).coeffs(), fmpq(0)) / 4) for a, b in _pairs(sides) for side in (a, b)]
    others = [(Fact(other),) for other in piece.inequalities if other != g]
    singular = [(Fact(g), *factors) for factors in [(), *others]] if g in piece.inequalities else []
    equations = [(Fact(e), Fact(-e)) for e in piece.equations]
    lowest = max(3 * int(h.total_degree()), int(g.total_degree()) + 2)
    for degree in (lowest + lowest % 2, lowest + lowest % 2 + 2):
        blocks = [squares.gram_block(factors, frame, degree) for factors in singular]
        for factors in [(), *others, *_pairs(walls)]:
            block = squares.gram_block(factors, frame, degree)
            room = (degree - int(block.multiplier.total_degree())) // 2
            basis = singularity.vanishing(frame.forms, room, singularity.multiplicity) if room > 0 else []
            blocks.append(replace(block, basis=[v / max(map(abs, v.coeffs())) for v in map(frame.inward, basis)]))
        if cube := squares.nonnegative(h**3, blocks, equations, frame, degree):
            return Fact(h, cube.terms, cubed=True)
    return None


def _pairs(entries: Sequence[Entry]) -> Iterator[tuple[Entry, Entry]]:
    return zip(entries[::2], entries[1::2])
