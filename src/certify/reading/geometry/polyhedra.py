"""A quick proof that linear inequalities have no common point, by Fourier-Motzkin elimination. It spares Z3."""

from collections.abc import Iterable

from flint import fmpq_mpoly

from certify.reading.geometry.constraints import SignConstraint

# Elimination can square the number of inequalities. Those past this many are dropped, which only enlarges the set.
MOST_ROWS = 200


def is_linear(constraint: SignConstraint) -> bool:
    """Return whether the constraint is linear, with rational coefficients."""
    return isinstance(constraint.g, fmpq_mpoly) and constraint.g.total_degree() <= 1


def are_contradictory(constraints: Iterable[SignConstraint], d: int) -> bool:
    """Return True only if no point in d variables meets the constraints. Only the linear ones are used."""
    monomials = [tuple(int(i == j) for i in range(d)) for j in range(-1, d)]
    linear = [(c.g, c.is_strict) for c in constraints if isinstance(c.g, fmpq_mpoly) and is_linear(c)]
    # The row (c, is_strict) says that c[0] + c[1] x_1 + ... + c[k] x_k is >= 0, or > 0.
    rows = [(tuple(g[monomial] for monomial in monomials), is_strict) for g, is_strict in linear]
    for k in range(d, 0, -1):
        rows = list(dict.fromkeys(rows))[:MOST_ROWS]
        # x_k is at least each of the lower bounds, and at most each of the upper ones.
        lower, upper = ([([-a / c[k] for a in c[:k]], s) for c, s in rows if side * c[k] > 0] for side in (1, -1))
        rows = [(c[:k], is_strict) for c, is_strict in rows if c[k] == 0]
        rows += [(tuple(b - a for a, b in zip(low, high)), s or t) for low, s in lower for high, t in upper]
    return any(c < 0 or (c == 0 and is_strict) for (c,), is_strict in rows)
