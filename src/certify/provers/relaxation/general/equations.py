"""Linear equations whose coefficients are constants of any kind, solved exactly."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq_mpoly_ctx

from certify.problem.constants import sign
from certify.problem.expression import Expression, add, divide, multiply, rational_value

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

    def point(self, y: Sequence[Expression]) -> tuple[Expression, ...]:
        """Return z."""
        terms = [[z] for z in self.origin]
        for factor, direction in zip(y, self.directions):
            for j, entry in direction.items():
                terms[j].append(multiply(factor, entry))
        return tuple(add(*each) for each in terms)


def solutions(equations: Iterable[LinearEquation], m: int, context: fmpq_mpoly_ctx) -> AffineSpace | None:
    """Return all solutions in m unknowns, or None if there are none.

    Each equation's constant has a column of its own, after those of z, so that it is written once in an entry of z.
    """
    ordered = sorted(equations, key=lambda e: any(rational_value(a) is None for a in e.slopes.values()))
    zero, one = context.constant(0), context.constant(1)

    def constant_of(row: Vector) -> Expression:
        return add(zero, *(multiply(a, ordered[j - m].constant) for j, a in row.items() if j >= m))

    pivots: dict[int, Vector] = {}
    for i, equation in enumerate(ordered):
        row = {j: a for j, a in equation.slopes.items() if sign(a)} | ({m + i: one} if sign(equation.constant) else {})
        for j in row.keys() & pivots.keys():
            row = _eliminated(row, j, pivots[j])
        if not (free := [j for j in row if j < m]):
            if sign(constant_of(row)):
                return None
            continue
        j = min(free, key=lambda j: (rational_value(row[j]) is None, j))
        solved = {k: divide(-a, row[j]) for k, a in row.items() if k != j}
        pivots = {k: _eliminated(other, j, solved) if j in other else other for k, other in pivots.items()} | {
            j: solved
        }
    origin = tuple(constant_of(pivots.get(j, {})) for j in range(m))
    directions = ({k: one} | {j: row[k] for j, row in pivots.items() if k in row} for k in range(m) if k not in pivots)
    return AffineSpace(origin, tuple(directions))


def _eliminated(row: Vector, j: int, solved: Vector) -> Vector:
    """Return the row with `solved` in place of unknown j."""
    found = {k: a for k, a in row.items() if k != j}
    for k, a in solved.items():
        term = multiply(row[j], a)
        found[k] = add(found[k], term) if k in found else term
        if not sign(found[k]):
            del found[k]
    return found
