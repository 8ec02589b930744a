"""Constraints that cut a wedge around each cusp and isolated point of a piece, with the lemmas that prove them.

If squares prove a slack >= 0, then where it is 0 its gradient is a combination of those of the constraints. At a
singular point those are 0, so no level is tight if the error peaks there. The cure is more constraints h that hold on
the piece, and vanish at the point with a gradient. For the same reason no squares prove h, but they do prove h^3.

Let v vanish at the cusp with its gradient across it: v = y for y^2 <= x^3. A linear program on samples finds h0, which
rises along the cusp with slope about 1, and the greatest N with h0 >= N |v|. Then h is h0 + N v, or h0 - N v.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy.optimize
from flint import fmpq, fmpq_mpoly

from certify.algebra.polynomials import combination
from certify.cells.bounding.facts import Fact, constant, lemmas, loosened
from certify.cells.bounding.squares import SquareSearch
from certify.cells.singular import Singularity, singular_points
from certify.certificate.proofs import Lemma
from certify.problem.statement import Piece, Point
from relax.linear import ranked_rows
from relax.peaks.extrema import HeightFunction
from relax.precise import Floats, rational
from relax.program.chart import Chart, unit_scaled
from relax.program.symmetry import composed, generators, polynomial_orbit
from relax.program.task import Goal

SAMPLES = 1500
# The heights that h0 may reach, in a box of width 2. A higher one gives a narrower wedge, which a steeper error needs.
HEIGHTS = (4, 40)
# On the samples h0 is at least this many times N |v|. Its own slope across the cusp is at most this share of N v's.
SAFETY, CROSS_SLOPE = 1.25, 0.25
DEGREES = (2, 3)  # The degrees that are tried for h. That of its squares is three times as high.
# A curvature or a gradient below this share of the largest is 0, and a wedge with a smaller N is none.
NEGLIGIBLE = 1e-6
GRID = fmpq(1, 256)  # The coefficients of h0, and N, are rounded to this share of N.


def wedges(
    piece: Piece[fmpq_mpoly], sides: Sequence[fmpq_mpoly], chart: Chart, singularities: Sequence[Singularity]
) -> tuple[list[fmpq_mpoly], tuple[Lemma, ...]]:
    """Return proved constraints, and lemmas that count from the piece's and then the sides of the chart's box."""
    finder, facts = _WedgeFinder(piece, chart, singularities), list[Fact]()
    for singularity in filter(finder.needs_wedge, singularities):
        if any(singularity.is_zero_of(fact.polynomial) for fact in facts):
            continue  # It is the image of an earlier one.
        for height in HEIGHTS[: singularity.multiplicity]:
            for degree in DEGREES:
                wedge = finder.wedge(singularity, degree, height)
                wanted = [image for h in wedge for image in polynomial_orbit(h, finder.maps)]
                proved = []
                for h in {str(h): h for h in wanted}.values():
                    at = next((s for s in singularities if s.is_zero_of(h)), singularity)
                    proved.append(_proved(h, piece, sides, chart, at))
                    if proved[-1] is None:
                        break
                if proved and all(proved):
                    facts += filter(None, proved)
                    break
    return [fact.polynomial for fact in facts], lemmas((*piece.constraints, *sides), facts)


class _WedgeFinder:
    """Proposes wedges from samples of the piece. Derivatives are by the local coordinates of its box."""

    def __init__(self, piece: Piece[fmpq_mpoly], chart: Chart, singularities: Sequence[Singularity]) -> None:
        self.piece, self.chart, self.axes = piece, chart, chart.local
        zero, names = 0 * self.axes[0], sorted(map(str, piece.constraints))
        goal = Goal(zero, (), zero, chart, piece.inequalities, piece.equations, singular=singular_points(singularities))
        self.samples = HeightFunction(0, goal, zero).search(SAMPLES, 0, climbing=False)[0]
        self.maps = generators(chart.d, lambda g: sorted(str(composed(h, g)) for h in piece.constraints) == names)

    def _values(self, basis: Sequence[fmpq_mpoly]) -> Floats:
        tables = (self.chart.localised(v).terms() for v in basis)
        return np.array([sum(float(c) * np.prod(self.samples ** np.array(e, int), 1) for e, c in t) for t in tables]).T

    def _gradients(self, basis: Sequence[fmpq_mpoly], point: Point) -> Floats:
        local, localised = [t(*point) for t in self.axes], map(self.chart.localised, basis)
        return np.array([[float(v.derivative(i)(*local)) for i in range(len(local))] for v in localised])

    def _curvatures(self, singularity: Singularity, point: Point) -> Floats:
        """Return the signs of the eigenvalues of the constraint's Hessian, with 0 for those that are negligible."""
        g = singularity.constraint / max(map(abs, self.chart.localised(singularity.constraint).coeffs()))
        first = [self.chart.localised(g).derivative(i).compose(*self.axes) for i in range(self.chart.d)]
        sizes = np.linalg.eigvalsh(self._gradients(first, point))
        return np.sign(sizes) * (np.abs(sizes) > NEGLIGIBLE * np.abs(sizes).max())

    def needs_wedge(self, singularity: Singularity) -> bool:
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
        """Return polynomials v of least degree whose gradients span the normal space of the piece at each point."""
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
                rows += [np.array([[*sign * slopes, -CROSS_SLOPE / len(across), 0] for sign in (1, -1)])]
            if singularity.multiplicity == 2:
                slopes = gradients @ self._direction(singularity, t, point)
                rows += [np.array([[*slopes, 0, 1], [*-slopes, 0, -1 / 2]])]
        table, cost = np.vstack(rows), -np.eye(len(basis) + 1)[-1]
        best = scipy.optimize.linprog(cost, table[:, :-1], table[:, -1], bounds=(-height, height))
        if best.status != 0 or best.x[-1] < NEGLIGIBLE:
            return []
        grid = GRID * fmpq(2) ** int(np.floor(np.log2(min(1, best.x[-1]))))
        *coefficients, steepness = (round(rational(x) / grid) * grid for x in best.x)
        middle = combination(coefficients, basis)
        alike = [h for h in polynomial_orbit(middle, self.maps) if singularity.is_zero_of(h)]
        return [sum(alike[1:], alike[0]) / len(alike) + sign * steepness * v for v in across for sign in (1, -1)]


def _proved(
    h: fmpq_mpoly, piece: Piece[fmpq_mpoly], sides: Sequence[fmpq_mpoly], chart: Chart, singularity: Singularity
) -> Fact | None:
    """Return the fact h >= 0, from squares for its cube.

    A square that the singular constraint does not multiply must vanish at the point as that constraint's gradient does.
    On bases that do so, the Gram matrices can be definite, and so can be rounded.
    """
    g, pairs = singularity.constraint, zip(sides[::2], sides[1::2])
    walls = [tuple(loosened(Fact(side), constant(a + b) / 4) for side in (a, b)) for a, b in pairs]
    others = [(Fact(other),) for other in piece.inequalities if other != g]
    singular = [(Fact(g), *factors) for factors in [(), *others]] if g in piece.inequalities else []
    equations = [(Fact(e), Fact(-e)) for e in piece.equations]
    lowest = max(3 * int(h.total_degree()), int(g.total_degree()) + 2)
    for degree in (lowest + lowest % 2, lowest + lowest % 2 + 2):
        search = SquareSearch(chart, degree, equations)
        blocks = list(map(search.block, singular))
        for factors in [(), *others, *walls]:
            block = search.block(factors)
            room = (degree - int(block.multiplier.total_degree())) // 2
            basis = singularity.vanishing(chart.local, room, singularity.multiplicity) if room > 0 else []
            blocks.append(replace(block, basis=[unit_scaled(chart.localised(v)) for v in basis]))
        if cube := search.nonnegative(h**3, blocks):
            return Fact(h, cube.terms, cubed=True)
    return None
