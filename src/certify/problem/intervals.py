"""A set in one variable as closed intervals, with exact ends."""

from collections.abc import Sequence
from functools import cmp_to_key
from itertools import pairwise

from flint import fmpq_mpoly, fmpq_poly

from certify.errors import Rejected
from certify.problem.budget import within
from certify.problem.constants import compare, real_roots, sign, value_at
from certify.problem.expression import Expression, add, divide, expanded, rational_value, subtract
from certify.problem.statement import Piece
from certify.problem.terms import terms_of

Segment = tuple[Expression, Expression]
MAX_DEGREE = 1000


class Unbounded(Rejected):
    """A set in one variable is not bounded."""


def univariate(g: fmpq_mpoly, place: int = 0) -> fmpq_poly:
    """Return a polynomial that uses only the variable at this place, in FLINT's type for those."""
    coefficients = {int(exponent[place]): c for exponent, c in g.terms()}
    return fmpq_poly([coefficients.get(k, 0) for k in range(max(coefficients, default=-1) + 1)])


def in_order(numbers: Sequence[Expression]) -> list[Expression]:
    """Return the distinct constants, from left to right."""
    ordered = sorted(numbers, key=cmp_to_key(compare))
    return ordered[:1] + [b for a, b in pairwise(ordered) if compare(a, b)]


def zeros(g: Expression) -> list[Expression]:
    """Return the points at which a constraint can change its sign. Terms that are exactly 0 do not count."""
    terms, zero = {k: c for (k,), c in terms_of(g).items() if sign(c)}, g.context().constant(0)
    if (degree := max(terms, default=0)) <= 1:
        return [divide(-terms.get(0, zero), terms[1])] if degree else []
    within(degree, MAX_DEGREE, "on the degree of a constraint")
    coefficients = [rational_value(terms.get(k, zero)) for k in range(degree + 1)]
    if None in coefficients:
        raise Rejected("in one variable, a constraint must be linear or have rational coefficients")
    return real_roots(fmpq_poly([c or 0 for c in coefficients]), g.context())


def segments(pieces: Sequence[Piece]) -> list[Segment]:
    """Return the union of the pieces as disjoint intervals a <= b, from left to right, or raise Unbounded."""
    sets = [[expanded(g) for g in piece.constraints] for piece in pieces]
    if not all(sets):
        raise Unbounded("a set in one variable must be bounded")
    one = sets[0][0].context().constant(1)

    def holds(x: Expression) -> bool:
        return any(all(sign(value_at(g, [x])) >= 0 for g in constraints) for constraints in sets)

    distinct = (g for piece in pieces for g in (*piece.inequalities, *piece.equations))
    points = in_order([x for g in distinct for x in zeros(expanded(g))]) or [one]
    if holds(subtract(points[0], one)) or holds(add(points[-1], one)):
        raise Unbounded("a set in one variable must be bounded")
    found: list[Segment] = []
    for before, x in zip([None, *points], points):
        if before is not None and holds(divide(add(before, x), one + 1)):
            found[-1] = found[-1][0], x  # The set is closed, so it holds both ends.
        elif holds(x):
            found.append((x, x))
    return found
