"""A rational point that meets some linear inequalities, by Fourier-Motzkin elimination. Others are passed over."""

from collections.abc import Iterable

from flint import fmpq, fmpq_mpoly

from certify.problem.statement import Point
from certify.reading.geometry.kinks import Bound

# Elimination can square the number of inequalities. Those past this many are dropped, which only enlarges the set.
MOST_ROWS = 200

Row = tuple[tuple[fmpq, ...], bool]  # c0 + c1 x1 + ... is >= 0, or > 0 if the flag is set.


def is_linear(bound: Bound) -> bool:
    """Return whether the bound is linear, with rational coefficients."""
    return isinstance(bound.g, fmpq_mpoly) and bound.g.total_degree() <= 1


def trial_point(bounds: Iterable[Bound], d: int) -> Point | None:
    """Return None only if no point meets the bounds. Else the point meets the linear ones, unless they are many."""
    units = [tuple(int(i == j) for i in range(d)) for j in range(-1, d)]
    linear = [(b.g, b.is_strict) for b in bounds if isinstance(b.g, fmpq_mpoly) and is_linear(b)]
    return _solve([(tuple(g[unit] for unit in units), is_strict) for g, is_strict in linear], d)


def _solve(rows: list[Row], d: int) -> Point | None:
    if d == 0:
        return () if all(c[0] > 0 or (c[0] == 0 and not is_strict) for c, is_strict in rows) else None
    rows = list(dict.fromkeys(rows))[:MOST_ROWS]
    # The last variable is at least each of the lower bounds, and at most each of the upper ones.
    lower, upper = (
        [(tuple(-a / c[d] for a in c[:d]), is_strict) for c, is_strict in rows if side * c[d] > 0] for side in (1, -1)
    )
    gaps = [(tuple(b - a for a, b in zip(low, high)), s or t) for low, s in lower for high, t in upper]
    point = _solve([(c[:d], is_strict) for c, is_strict in rows if c[d] == 0] + gaps, d - 1)
    if point is None:
        return None
    lows, highs = ([c[0] + sum(a * x for a, x in zip(c[1:], point)) for c, _ in side] for side in (lower, upper))
    if lows and highs:
        return (*point, (max(lows) + min(highs)) / 2)
    return (*point, max(lows) + fmpq(1, 2) if lows else min(highs) - fmpq(1, 2) if highs else fmpq(0))
