"""Points in long floats as exact points of their requirement's piece."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np
from flint import arb, fmpq

from certify.algebra.constants import root_near
from certify.algebra.decimals import grid_below, nearest
from certify.errors import Rejected
from certify.problem.constants import sign
from certify.problem.expression import Expression, divide, substituted
from certify.problem.statement import Point
from certify.problem.terms import terms_of
from certify.provers.relaxation.reductions.lifting.samples import holds
from certify.provers.subdivision.faces import Face
from certify.provers.subdivision.values import Long, doubles, values_at
from certify.rounding.lower.sites import Site
from relax.precise import Stalled, rational

# A coordinate is taken for a fraction only if, in units of about its box, its denominator is at most this.
SIMPLE_DENOMINATOR = 10**6
# A constraint counts as active where its zero is nearer than so many times the accuracy.
ACTIVE = 1000


def rounded(x: arb, width: float, digits: int) -> fmpq:
    """Return a short fraction that is within so many digits of the width, or else such a decimal."""
    unit, exact = grid_below(arb(width)), rational(x)
    grid, in_units = unit / 10**digits, exact / unit
    near = Fraction(int(in_units.p), int(in_units.q)).limit_denominator(min(SIMPLE_DENOMINATOR, 10 ** (digits // 3)))
    simple = fmpq(near.numerator, near.denominator) * unit
    return simple if abs(simple - exact) <= grid else nearest(exact, grid)


def rational_point(face: Face, point: Long, digits: int) -> Point:
    return tuple(rounded(x, width, digits) for x, width in zip(point, face.widths))


def site_of(face: Face, point: Long, digits: int) -> Site:
    """Return a site of the face's requirement that is the point to about so many digits, or raise Stalled."""
    for candidate in _candidates(face, point, digits):
        with suppress(Rejected):
            if holds(face.part.requirement.piece, candidate):
                return Site(face.part.index, tuple(candidate))
    raise Stalled("a peak of the error could not be rounded to a point of the domain")


def _candidates(face: Face, point: Long, digits: int) -> Iterator[list[Expression]]:
    """Yield the rounded point, one a little further inside, and one that solves the active constraints."""
    piece, context = face.part.requirement.piece, face.part.requirement.offset.context()
    yield list(map(context.constant, near := rational_point(face, point, digits)))
    constraints = (*piece.equations, *piece.inequalities)
    normals, lengths = face.normals(constraints, point[None])
    is_active = doubles(values_at(constraints, point[None]))[0] / lengths[0] < ACTIVE * 10.0**-digits
    if not piece.equations:
        inward = np.linalg.lstsq(normals[0][is_active], np.ones(is_active.sum()))[0] * 10.0**-digits * ACTIVE
        yield list(map(context.constant, rational_point(face, face.moved(point, inward), digits)))
    with suppress(Rejected):
        yield _solving(
            [(g, normal) for g, normal, active in zip(constraints, normals[0], is_active) if active], near, face
        )


def _solving(active: Sequence[tuple[Expression, Long]], near: Point, face: Face) -> list[Expression]:
    """Solve each constraint in turn for the steepest variable that no earlier one depends on."""
    context = face.part.requirement.offset.context()
    point: list[Expression] = list(map(context.constant, near))
    is_free = np.ones(len(near), dtype=bool)
    for g, normal in sorted(active, key=lambda pair: np.count_nonzero(pair[1])):
        if not (slopes := np.abs(normal) * is_free).any():
            continue
        i, is_free = int(slopes.argmax()), is_free & (normal == 0)
        terms = terms_of(substituted(g, [context.gen(j) if j == i else x for j, x in enumerate(point)], context))
        by_power = {k[i]: c for k, c in terms.items() if sign(c)}
        if degree := max(by_power, default=0):
            lower = [divide(by_power.get(k, context.constant(0)), by_power[degree]) for k in range(degree)]
            point[i] = root_near(lower, near[i], grid_below(arb(face.widths[i])) / 10**4)
    return point
