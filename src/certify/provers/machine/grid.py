"""A problem's requirements at many points, each as a row a0 + y1 a1 + ... + ym am in the coefficients y."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np
from flint import arb, arb_mat, ctx, fmpq

from certify.algebra.chebyshev import ChebyshevBasis
from certify.problem.balls import Unclear, enclosing
from certify.problem.constants import Undefined, ball_of, compare
from certify.problem.expression import Expression, calls_in
from certify.problem.intervals import segments
from certify.problem.requirements import Requirement, requirements
from certify.problem.statement import Piece
from certify.provers.exchange.curves import CurveRow, chebyshev_points, long_floats
from certify.provers.exchange.points import zeros_between
from certify.provers.machine.task import RoundingTask
from certify.provers.table.constraints import is_linear, values_at
from certify.provers.verdict.sampling import samples
from certify.rounding.lower.sites import ball_row
from relax.precise import Stalled, bits, rational

# The domain gets POINTS_PER_MEMBER points for each coefficient. Past MANY_POINTS in all, a third of that is enough.
# No interval gets fewer than FEWEST_POINTS.
POINTS_PER_MEMBER, MANY_POINTS, FEWEST_POINTS = 24, 600, 24
# Beside a peak or an end stand points at these shares of the interval.
CLOSE = [4.0**-k for k in range(4, 10)]
# A kink that is at no simple point is placed to so many digits.
KINK_DIGITS = 40
# In several variables a piece has at least so many points, and a peak counts if it misses the piece by less.
INNER_POINTS, NEAR = 300, 1e-20
# Of a table, so many rows are taken beside those that bind.
TABLE_ROWS = 2000
# The rows have so many bits past those that cancel in p, and more for each member. Equations need far more.
BITS, BITS_PER_MEMBER, EQUATION_BITS = 200, 5, 1200
# A coefficient whose term is below this share of the error counts as 0.
NEGLIGIBLE = 1e-9

Row = list[arb]


class RowGrid:
    """`errors`, `inequalities` and `equations` have the rows of |g| <= c, g >= 0 and g = 0. Use them with `bits`.

    In another norm than the uniform one, an error's row is the distance from the best p.
    """

    def __init__(self, task: RoundingTask) -> None:
        problem, chebyshev, best = task.theorem.problem, task.chebyshev, task.best
        self.best, self._peaks, derived = best, task.peaks, requirements(problem)
        has_equations = any(each.relation == "=" for each in derived)
        self.bits = BITS + bits(task.cancelled_digits) + BITS_PER_MEMBER * len(best) + EQUATION_BITS * has_equations
        count = min(POINTS_PER_MEMBER * len(best), max(MANY_POINTS, POINTS_PER_MEMBER * len(best) // 3))
        self._count = count // sum(each.role == "error" for each in derived)
        with long_floats(self.bits):
            rows: dict[str, list[Row]] = {"bounded": [], ">=": [], "=": []}
            for requirement in derived:
                rows[requirement.relation] += self._rows(requirement)
            self.errors, self.inequalities, self.equations = (_matrix(each, len(best)) for each in rows.values())
            if chebyshev:
                change = _change_of_basis(chebyshev)
                self.errors, self.inequalities = self.errors * change, self.inequalities * change
                self.equations = self.equations * change
            if problem.norm is not None:
                for i, value in enumerate(self.values(self.errors, best)):
                    self.errors[i, 0] -= value

    def _rows(self, requirement: Requirement) -> Iterator[Row]:
        if (rows := requirement.rows) is not None:
            peaks = set(self._peaks)
            chosen = [*rows[:: 1 + len(rows) // TABLE_ROWS], *(row for row in rows if row[:-1] in peaks)]
            yield from map(list, values_at(requirement.row(), chosen if is_linear(requirement) else []))
            return
        if len(requirement.variables) == 1:
            yield from self._rows_on_line(requirement)
        for point in self._exact_points(requirement):
            with suppress(Undefined):  # as a relative error is at a zero of f
                yield ball_row(requirement, point)

    def _exact_points(self, requirement: Requirement) -> Iterator[Sequence[Expression]]:
        """Yield the ends and kinks in one variable. In more: the peaks, and points inside and on each constraint."""
        piece, variables = requirement.piece, requirement.variables
        if len(variables) <= 1:
            yield from ((x,) for x in _ends_and_kinks(requirement)) if variables else [()]
            return
        context, sides = requirement.offset.context(), () if piece.equations else piece.inequalities
        for peak in (x for x in self._peaks if len(x) == len(variables) and requirement.relation != "="):
            point, near = list(map(context.constant, peak)), enclosing(list(map(arb, peak)))
            if all(near(g) > -NEAR for g in piece.constraints):
                yield point
        yield from samples(piece, variables)[: max(self._count, INNER_POINTS)]
        for g in sides:
            yield from samples(Piece(tuple(h for h in sides if h is not g), (g,)), variables)[: self._count // 4]

    def _rows_on_line(self, requirement: Requirement) -> Iterator[Row]:
        functions, is_equation = CurveRow(requirement), requirement.relation == "="
        for a, b in (map(ball_of, side) for side in segments([requirement.piece])):
            count = len(self.best) + 1 if is_equation else max(self._count, FEWEST_POINTS)
            peaks = [] if is_equation else [arb(x) for x, *_ in filter(None, self._peaks)]
            peaks = [x for x in peaks if (x - a).min(b - x) > (b - a) * CLOSE[-1]]  # One may be beside a zero of f.
            centres = [a, b, *peaks] if requirement.relation == ">=" else [] if is_equation else [a, b]
            close = ((x + side * share * (b - a)).mid() for x in centres for share in CLOSE for side in (1, -1))
            for x in (x for x in (*chebyshev_points(a, b, count), *peaks, *close) if a < x < b):
                with suppress(Unclear):
                    yield functions.row(x)

    def values(self, rows: arb_mat, y: Sequence[fmpq]) -> list[arb]:
        """Return g at each of the rows."""
        with ctx.workprec(self.bits):
            return (rows * arb_mat([[1], *([c] for c in y)])).entries()

    def error(self, y: Sequence[fmpq]) -> fmpq:
        """Return about the greatest error on the grid."""
        return rational(max((abs(value).mid() for value in self.values(self.errors, y)), default=arb(0)))

    @cached_property
    def sizes(self) -> list[fmpq]:
        """About the greatest size of each member's term in the error, for the coefficient 1."""
        columns = self.errors.transpose().tolist()[1:]
        return [rational(max((abs(a).mid() for a in column), default=arb(0))) for column in columns]

    @cached_property
    def least_error(self) -> fmpq:
        return self.error(self.best)

    def is_negligible(self, j: int) -> bool:
        """Say whether the best p hardly has this member, as an odd function has no even ones."""
        return self.best[j] == 0 or 0 < abs(self.best[j]) * self.sizes[j] < self.least_error * rational(arb(NEGLIGIBLE))


def doubles(matrix: arb_mat, unit: fmpq) -> np.ndarray:
    """Return the matrix in this unit. An entry that is far too large for a double is cut down."""
    entries = np.array(list(map(float, (matrix / arb(unit)).entries()))).reshape(matrix.nrows(), matrix.ncols())
    return np.clip(entries, -1e100, 1e100)


def _ends_and_kinks(requirement: Requirement) -> Iterator[Expression]:
    """Yield the ends of its intervals, and the zeros inside each `abs` or cusp. The error may peak sharply there."""
    cusps = (part for u in requirement.row() for part in calls_in(u) if part.name == "abs" or part.has_cusp)
    arguments = [u for part in cusps for u in part.critical if not u.is_constant()]
    for a, b in segments([requirement.piece]):
        yield from (a, b)
        for u in arguments if compare(a, b) else ():
            with suppress(Unclear, Stalled):  # u has a kink itself, which is listed too.
                yield from (x for x, _ in zeros_between(u, a, b, KINK_DIGITS, ()))


def _matrix(rows: list[Row], count: int) -> arb_mat:
    finite = [row for row in rows if all(a.is_finite() for a in row)]
    return arb_mat(len(finite), count + 1, [a for row in finite for a in row])


def _change_of_basis(chebyshev: ChebyshevBasis) -> arb_mat:
    """Return the matrix that takes (1, y) to (1, z)."""
    m = len(chebyshev.exponents)
    columns = (chebyshev.in_powers([fmpq(i == j) for i in range(m)]) for j in range(m))
    rows = [[arb(1), *[arb(0)] * m], *([arb(0), *map(ball_of, column)] for column in columns)]
    return arb_mat(rows).transpose()
