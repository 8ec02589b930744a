"""Linear equations with many irrational entries, as interpolation at the points of {0, 1, pi}^2 has.

Elimination on constants makes their text several times longer with each irrational pivot. Here each constant is a
variable of a polynomial ring, where common factors cancel, and balls choose the pivots.
"""

import math
from collections.abc import Sequence
from functools import reduce

from flint import arb, ctx, fmpq_mpoly, fmpq_mpoly_ctx

from certify.algebra.dependence import echelon
from certify.algebra.equations import AffineSpace, LinearEquation, solutions
from certify.problem.constants import ball_of, sign
from certify.problem.expression import Call, Expression, add, calls_in, multiply, polynomial_at, rational_value
from certify.problem.statement import ring
from certify.problem.writing import expression_text
from certify.provers.relaxation.settings import OutOfReach

# The balls have so many bits, and so many more for each unknown.
BITS, BITS_EACH = 256, 16
# An entry of more terms would make a certificate that takes too long to check.
MOST_TERMS = 100


def short_solutions(equations: Sequence[LinearEquation], m: int, context: fmpq_mpoly_ctx) -> AffineSpace | None:
    """Return all solutions in m unknowns, or None if there are none. Raise OutOfReach if they are too long."""
    irrational = [sum(rational_value(a) is None for a in each.slopes.values()) for each in equations]
    if not any(irrational):
        return solutions(equations, m, context)
    with ctx.workprec(BITS + BITS_EACH * m):
        rows = [{**each.slopes, m: each.constant} for each in equations]
        balls = [[ball_of(row[j]) if j in row else arb(0) for j in range(m + 1)] for row in rows]
        pivots = echelon(balls, lambda i, size: (-irrational[i], size)).pivots
    chosen = {j: equations[i] for j, i in pivots.items()}
    if m in pivots or (found := solutions(_diagonal(chosen, m), m, context)) is None:
        return None
    others = (each for i, each in enumerate(equations) if i not in pivots.values())
    misses = (add(each.constant, *(multiply(a, found.origin[j]) for j, a in each.slopes.items())) for each in others)
    return None if any(map(sign, misses)) else found


def _is_arithmetic(part: Call) -> bool:
    return part.name in ("+", "*", "^") and not part.is_root


def _diagonal(equations: dict[int, LinearEquation], m: int) -> list[LinearEquation]:
    """Return equivalent equations, in each of which one of the keys is left. Column m + j is the j-th's constant."""
    parts = (part for each in equations.values() for a in each.slopes.values() for part in calls_in(a))
    atoms = {expression_text(part): part for part in parts if not _is_arithmetic(part)}
    free = ring([f"s{i}" for i in range(len(atoms) + 1)])
    variables = dict(zip(atoms, free.gens()))

    def polynomial(u: Expression) -> fmpq_mpoly:
        if isinstance(u, fmpq_mpoly):
            return free.constant(u.leading_coefficient())
        if not _is_arithmetic(u):
            return variables[expression_text(u)]
        first, *others = map(polynomial, u.arguments)
        return first ** int(u.exponent) if u.name == "^" else (sum if u.name == "+" else math.prod)(others, start=first)

    one = free.constant(1)
    rows = {j: {k: polynomial(a) for k, a in each.slopes.items()} | {m + j: one} for j, each in equations.items()}
    for j in rows:
        for i in (i for i in rows if i != j and rows[i].get(j, 0) != 0):
            row, pivot = rows[i], rows[j]
            row = {k: pivot[j] * row.get(k, 0) - row[j] * pivot.get(k, 0) for k in sorted({*row, *pivot})}
            common = reduce(fmpq_mpoly.gcd, row.values())
            rows[i] = {k: g / common for k, g in row.items() if g}
            if max(map(len, rows[i].values())) > MOST_TERMS:
                raise OutOfReach("the exact coefficients are too long to write")

    found = []
    for j, row in rows.items():
        context, scale = equations[j].constant.context(), row[j].leading_coefficient()
        entries = {k: polynomial_at(g / scale, [*atoms.values()], context) for k, g in row.items()}
        terms = [multiply(a, equations[k - m].constant) for k, a in entries.items() if k >= m]
        found.append(LinearEquation(add(*terms), {k: a for k, a in entries.items() if k < m}))
    return found
