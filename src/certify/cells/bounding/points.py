"""An exact search for points of a piece. They show that a bound is near tight, or that there is none."""

from collections.abc import Iterator, Sequence
from itertools import count

from flint import fmpq, fmpq_mpoly, fmpq_poly

from certify.cells.bounding.facts import constant
from certify.cells.bounding.projection import height, limit_bits
from certify.cells.bounding.univariate import SolutionSet, solutions

Box = Sequence[tuple[fmpq, fmpq]]

# A side is near tight if the piece comes within this share of the box's width of it.
NEAR = fmpq(1, 25)
# The search gives up after this many partial points, which take some milliseconds.
STEPS = 80
# Past this many bits a far point is too slow to look for.
FAR_BITS = 1 << 14


def _values(constraints: Sequence[fmpq_mpoly], i: int) -> SolutionSet | None:
    """Return the solutions of the constraints that hold variable i and no other, or None if there are none such."""
    alone = [g for g in constraints if 0 < g.degrees()[i] == sum(g.degrees())]
    rows = [{exponent[i]: coefficient for exponent, coefficient in g.terms()} for g in alone]
    return solutions([fmpq_poly([row.get(n, 0) for n in range(max(row) + 1)]) for row in rows]) if rows else None


def contradictory(constraints: Sequence[fmpq_mpoly], d: int) -> bool:
    """Say whether, for one of the d variables, the constraints that hold it alone have no solution."""
    return any((found := _values(constraints, i)) is not None and found.count == 0 for i in range(d))


def _has_one_value(constraints: Sequence[fmpq_mpoly], i: int) -> bool:
    """Say whether the constraints that hold variable i alone have exactly one solution."""
    found = _values(constraints, i)
    return found is not None and found.count == 1 and not found.inner


def loose_sides(constraints: Sequence[fmpq_mpoly], box: Box) -> Iterator[tuple[int, int]]:
    """Yield the variable and the sign of each side of the box that is not seen to be near tight."""
    for i, (a, b) in enumerate(box):
        signs = [sign for sign in (1, -1) if not _comes_near(constraints, box, i, sign)]
        if signs and a != b and not _has_one_value(constraints, i):
            yield from ((i, sign) for sign in signs)


def _comes_near(constraints: Sequence[fmpq_mpoly], box: Box, i: int, sign: int) -> bool:
    """Return True only if the piece has a point near the side of the box where sign * (variable i) is greatest."""
    a, b = box[i]
    side, middle = b if sign > 0 else a, [(low + high) / 2 for low, high in box]
    for point in (middle, [low for low, _ in box]):
        if all(g(*point[:i], side, *point[i + 1 :]) >= 0 for g in constraints):
            return True
    strip = sign * (constraints[0].context().gen(i) - side) + NEAR * (b - a)
    hints = [[low + (high - low) * k / 16 for k in (8, 0, 16, 4, 12, 2, 6, 10, 14, 1, 15)] for low, high in box]
    return _has_point([strip, *constraints], i, hints)


def is_unbounded(constraints: Sequence[fmpq_mpoly], x: fmpq_mpoly) -> bool:
    """Return True only if x, a variable or its negative, has no upper bound on the piece.

    A point with x >= 2^limit_bits proves that. Where that limit costs too much, a slice of the piece is tried.
    """
    d, first = x.context().nvars(), x.degrees().index(1)

    def beyond(bits: int) -> bool:
        far = fmpq(2) ** bits
        return _has_point([x - far, *constraints], first, [[fmpq(0), fmpq(1), fmpq(-1), far, -far]] * d)

    # Most bounded sets fail this test, which needs no projection.
    if not beyond(max(map(height, constraints)) + 8):
        return False
    if (bits := limit_bits(constraints, first)) is not None:
        return bits <= FAR_BITS and beyond(bits)
    last = max((i for i in range(d) if i != first and any(g.degrees()[i] > 0 for g in constraints)), default=None)
    return last is not None and is_unbounded([g.subs({last: 0}) for g in constraints], x)


def _has_point(constraints: Sequence[fmpq_mpoly], first: int, hints: Sequence[Sequence[fmpq]]) -> bool:
    """Return True only if the constraints have a solution, by backtracking over rational values of each variable.

    The hints are values to try for each. A variable that shares no constraint with another may be irrational.
    """
    steps = count()

    def extend(left: Sequence[fmpq_mpoly]) -> bool:
        if next(steps) > STEPS or any(g.is_constant() and constant(g) < 0 for g in left):
            return False
        left = [g for g in left if not g.is_constant()]
        if (fewer := _eliminated(left, first)) is not None:
            return extend(fewer)
        allowed = {i: _values(left, i) for i in range(len(hints)) if any(g.degrees()[i] > 0 for g in left)}
        if not allowed:
            return True

        def priority(i: int) -> tuple[bool, bool, bool]:
            return (found := allowed[i]) is None, found is not None and bool(found.inner), i != first

        i = min(allowed, key=priority)
        values = list(hints[i])
        if (found := allowed[i]) is not None:
            if found.count == 0:
                return False
            if all(g.degrees()[i] in (0, sum(g.degrees())) for g in left):
                return extend([g for g in left if g.degrees()[i] == 0])
            values = found.rational_roots + found.inner + (values if found.inner else [])
        return any(extend([g.subs({i: value}) for g in left]) for value in values)

    return extend(constraints)


def _eliminated(constraints: list[fmpq_mpoly], kept: int) -> list[fmpq_mpoly] | None:
    """Return the constraints without a variable that an equation gives as a polynomial in the others, if one does."""
    texts = {repr(g) for g in constraints}
    for h in (g for g in constraints if repr(-g) in texts):
        axes = list(h.context().gens())
        for i in sorted(range(len(axes)), key=lambda i: i == kept):
            if (slope := h.derivative(i)).total_degree() == 0:
                axes[i] = axes[i] - h / constant(slope)
                return [g.compose(*axes) for g in constraints]
    return None
