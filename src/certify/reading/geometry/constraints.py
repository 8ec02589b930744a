"""A set before it is put in normal form: a list of inequalities, or a union of such lists."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from math import prod

from flint import fmpq_mpoly

from certify.problem.budget import within
from certify.problem.constants import sign, value_at
from certify.problem.expression import Call, Expression, call, expanded, power, rational_value, subtract
from certify.problem.statement import Piece
from certify.reading import limits


@dataclass(frozen=True)
class SignConstraint:
    """g >= 0, or g > 0. Of what is typed, only the conditions of SymPy's Piecewise can be strict."""

    g: Expression
    is_strict: bool = False


Union = list[list[SignConstraint]]


def intersection(first: Union, second: Union) -> Union:
    """Return the intersection of two unions, or raise Rejected past a limit."""
    within(len(first) * len(second), limits.PIECES, "pieces")
    count = len(second) * sum(map(len, first)) + len(first) * sum(map(len, second))
    within(count, limits.CONSTRAINTS, "constraints in all")
    return [one + other for one in first for other in second]


def constraints_of(piece: Piece) -> list[SignConstraint]:
    return [SignConstraint(g) for g in piece.constraints]


def holds_at(constraints: Iterable[SignConstraint], point: Sequence[Expression]) -> bool:
    """Return whether a point of expanded constants meets the constraints."""
    numbers = [x for x in map(rational_value, point) if x is not None]

    def value(g: Expression) -> Expression:
        if isinstance(g, fmpq_mpoly) and len(numbers) == len(point):
            return g.context().constant(g(*numbers))
        return value_at(expanded(g), point)

    return all(sign(value(c.g)) >= c.is_strict for c in constraints)


def contains(pieces: Iterable[Piece], point: Sequence[Expression]) -> bool:
    """Return whether a point of expanded constants lies in one of the pieces."""
    return any(holds_at(constraints_of(piece), point) for piece in pieces)


@dataclass(frozen=True)
class _Kink:
    """One max(u, v) in g, with u - v, and g with u and with v in its place. abs and min are written by max.

    `slope` is 1 if g rises with the max, -1 if it falls, and 0 if that is not evident.
    """

    difference: Expression
    with_first: Expression
    with_second: Expression
    slope: int


def without_kinks(constraint: SignConstraint, varies: Callable[[Call], bool]) -> Union:
    """Return the same set with no abs, max or min for which `varies` holds, or raise Rejected past a limit.

    Where g rises with max(u, v), g >= 0 holds if it does with u or with v in its place; where g falls, with both. That
    needs no more constraints, and so |x| + |y| <= 1 is one piece. Elsewhere the set is cut along u = v.
    """
    kinks = list(islice(_kinks(constraint.g, varies, 1), limits.KINKS + 1))
    within(len(kinks), limits.KINKS, "calls of abs, max and min side by side in an inequality")
    kink = max(kinks, key=lambda kink: (kink.slope == 1, kink.slope == 0), default=None)
    if kink is None:
        return [[constraint]]
    first, second = (without_kinks(replace(constraint, g=g), varies) for g in (kink.with_first, kink.with_second))
    if kink.slope < 0:
        return intersection(first, second)
    if kink.slope == 0:
        first = intersection(without_kinks(SignConstraint(kink.difference), varies), first)
        second = intersection(without_kinks(SignConstraint(-kink.difference), varies), second)
    within(len(first) + len(second), limits.PIECES, "pieces")
    return first + second


def _kinks(g: Expression, varies: Callable[[Call], bool], slope: int) -> Iterator[_Kink]:
    """Yield the outermost kinks of g. `slope` says how the whole inequality varies with g."""
    if not isinstance(g, Call) or not varies(g):
        return
    first = g.arguments[0]
    if g.name == "^" and not g.is_root and isinstance(first, Call) and first.name == "abs":
        raised, is_odd = power(first.arguments[0], g.exponent), g.exponent.p % 2
        yield _Kink(first.arguments[0], raised, -raised if is_odd else raised, slope if is_odd else -1)
    elif g.name == "abs":
        yield _Kink(first, first, -first, slope)
    elif g.name == "max":
        yield _Kink(subtract(*g.arguments), first, g.arguments[1], slope)
    elif g.name == "min":
        yield _Kink(-subtract(*g.arguments), first, g.arguments[1], -slope)
    else:
        for i, u in enumerate(g.arguments):
            for kink in _kinks(u, varies, slope * _slope(g, i)):
                sides = (kink.with_first, kink.with_second)
                one, other = (call(g.name, (*g.arguments[:i], v, *g.arguments[i + 1 :]), g.ring) for v in sides)
                yield _Kink(kink.difference, one, other, kink.slope)


def _slope(g: Call, i: int) -> int:
    """Return 1 if the call plainly rises with its argument number i, -1 if it falls, and else 0."""
    if g.name == "+":
        return 1
    others = (*g.arguments[:i], *g.arguments[i + 1 :])
    is_linear = (g.name == "*" or (g.name == "/" and i == 0)) and all(u.is_constant() for u in others)
    return prod(sign(expanded(u)) for u in others) if is_linear else 0
