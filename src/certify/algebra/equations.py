"""Linear equations whose coefficients are constants of any kind, solved exactly."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq_mpoly_ctx

from certify.algebra.elimination import constant_scalars, eliminate
from certify.problem.constants import sign
from certify.problem.expression import Expression, add, multiply, rational_value

# The entries of a sparse vector, by their places.
Vector = dict[int, Expression]


@dataclass(frozen=True)
class LinearEquation:
    """constant + the sum of slopes[j] * z_j = 0."""

    constant: Expression
    slopes: Mapping[int, Expression]


@dataclass(frozen=True)
class AffineSpace:
    """The z that are origin + y_1 directions[0] + y_2 directions[1] + ... for some y."""

    origin: tuple[Expression, ...]
    directions: tuple[Vector, ...]

    @staticmethod
    def whole(m: int, context: fmpq_mpoly_ctx) -> "AffineSpace":
        """Return all z with m entries."""
        return AffineSpace((context.constant(0),) * m, tuple({j: context.constant(1)} for j in range(m)))

    def restricted(self, equations: Sequence[LinearEquation]) -> "AffineSpace | None":
        """Return those z that solve the equations too, or None if there are none."""
        if not equations:
            return self
        zero = equations[0].constant.context().constant(0)

        def value(slopes: Mapping[int, Expression], z: Mapping[int, Expression]) -> Expression:
            return add(zero, *(multiply(slopes[j], z[j]) for j in z if j in slopes and rational_value(z[j]) != 0))

        origin, directions = dict(enumerate(self.origin)), dict(enumerate(self.directions))
        on_y = []
        for each in equations:
            constant = add(each.constant, value(each.slopes, origin))
            slopes = {k: value(each.slopes, v) for k, v in directions.items() if not each.slopes.keys().isdisjoint(v)}
            on_y.append(LinearEquation(constant, slopes))
        found = solutions(on_y, len(directions), zero.context())
        return found and AffineSpace(self.point(found.origin), tuple(self._moved({}, y) for y in found.directions))

    def point(self, y: Sequence[Expression]) -> tuple[Expression, ...]:
        """Return the z at this y. Entries past the last direction are ignored."""
        return tuple(self._moved(dict(enumerate(self.origin)), dict(enumerate(y[: len(self.directions)]))).values())

    def _moved(self, start: Vector, y: Vector) -> Vector:
        """Return start + the sum of y[k] * directions[k]."""
        terms = {j: [z] for j, z in start.items()}
        for k, factor in y.items():
            for j, entry in self.directions[k].items() if rational_value(factor) != 0 else ():
                terms.setdefault(j, []).append(multiply(factor, entry))
        return {j: add(*each) for j, each in terms.items()}


def solutions(equations: Iterable[LinearEquation], m: int, context: fmpq_mpoly_ctx) -> AffineSpace | None:
    """Return all solutions in m unknowns, or None if there are none.

    Constants are not simplified, so three things keep their text short. Rational equations and pivots come first.
    Equations are taken one at a time, so that each meets those before it fully solved. And each equation's constant
    has a column of its own, after those of z, so that it is written once in an entry of z.
    """
    ordered = sorted(equations, key=lambda e: any(rational_value(a) is None for a in e.slopes.values()))
    zero, one = context.constant(0), context.constant(1)

    def constant_of(row: Vector) -> Expression:
        return add(zero, *(multiply(a, ordered[j - m].constant) for j, a in row.items() if j >= m))

    def first_pivot(rows: list[Vector]) -> tuple[int, int] | None:
        unknowns = [j for row in rows for j in row if j < m]
        return (0, min(unknowns, key=lambda j: (rational_value(rows[0][j]) is None, j))) if unknowns else None

    scalars, solved = constant_scalars(lambda a: not sign(a)), dict[int, Vector]()
    for i, equation in enumerate(ordered):
        row = {**equation.slopes, m + i: one if sign(equation.constant) else zero}
        if any(sign(constant_of(left)) for left in eliminate(scalars, [row], first_pivot, solved)):
            return None
    origin = tuple(constant_of(solved.get(j, {})) for j in range(m))
    directions = ({k: one} | {j: row[k] for j, row in solved.items() if k in row} for k in range(m) if k not in solved)
    return AffineSpace(origin, tuple(directions))
