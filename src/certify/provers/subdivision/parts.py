"""A requirement's piece, split by the sign of each `abs` into parts on which its row is smooth but for its roots."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from flint import fmpq, fmpq_mpoly

from certify.checker.theorem import Interval
from certify.checker.version2.derivations.facts import Facts
from certify.errors import Rejected
from certify.problem.expression import Call, Expression, add, call, calls_in, folded
from certify.problem.requirements import Requirement
from certify.problem.statement import Point
from certify.provers.relaxation.reductions.lifting.points import simple_fractions
from certify.provers.relaxation.reductions.lifting.samples import sign_at

# Each split may double the work. An `abs` past these is left as it is.
MAX_SPLITS = 6
NEWTON_STEPS = 12


@dataclass(frozen=True, eq=False)
class Part:
    """Where the `signs` are >= 0 too, the requirement with this index is `smooth`. Those are the path of splits."""

    index: int
    requirement: Requirement
    smooth: Requirement
    box: tuple[Interval, ...]
    signs: tuple[Expression, ...] = ()

    @property
    def inequalities(self) -> tuple[Expression, ...]:
        return (*self.requirement.piece.inequalities, *self.signs)

    @property
    def owner(self) -> int:
        """The index of the condition, or -1 for the error."""
        return -1 if self.requirement.role == "error" else self.requirement.index

    @property
    def sides(self) -> tuple[int, ...]:
        """The signs s for which s g must stay low: both for the error, and -1 for a condition."""
        return (1, -1) if self.requirement.relation == "bounded" else (-1,)

    @cached_property
    def row(self) -> list[Expression]:
        return self.smooth.row()

    @cached_property
    def facts(self) -> Facts:
        """What the checker knows on the part."""
        return Facts(self.requirement.variables, (*self.requirement.piece.constraints, *self.signs))

    @cached_property
    def calls(self) -> list[Call]:
        """The calls in the row that are not constants."""
        return [part for part in calls_in(add(*self.row)) if not part.is_constant()]

    @cached_property
    def radicands(self) -> list[tuple[fmpq_mpoly, int]]:
        """The polynomials under a root, each with the root's order."""
        roots = ((part.arguments[0], int(part.exponent.q)) for part in self.calls if part.is_root)
        return list({str(u): (u, q) for u, q in roots if isinstance(u, fmpq_mpoly)}.values())

    @cached_property
    def tips(self) -> list[Point]:
        """The rational points of the part at which a radicand and its gradient are 0, as at the tip of a cone."""
        points = dict.fromkeys(x for u, _ in self.radicands for x in _singular_zeros(u, self.box))
        constraints = (*self.requirement.piece.constraints, *self.signs)
        return [x for x in points if all(sign_at(g, x) >= 0 for g in constraints)]


def parts_of(index: int, requirement: Requirement, box: Sequence[Interval]) -> list[Part]:
    """Return the parts, in the order of the splits: where an argument is >= 0, and then where it is <= 0."""
    return list(_split(Part(index, requirement, requirement, _tightened(requirement, box))))


def _tightened(requirement: Requirement, box: Sequence[Interval]) -> tuple[Interval, ...]:
    """Return the box, cut down to the constraints on one variable that are linear. A side may become one point."""
    sides = [list(side) for side in box]
    for i, end, rises in walls(requirement):
        sides[i][not rises] = (max if rises else min)(sides[i][not rises], end)
    return tuple((a, b) if a <= b else old for (a, b), old in zip(sides, box))


def walls(requirement: Requirement) -> Iterator[tuple[int, fmpq, bool]]:
    """Yield (i, a, True) for each constraint that says xi >= a, and (i, b, False) for xi <= b."""
    for g in requirement.piece.constraints:
        if isinstance(g, fmpq_mpoly) and g.total_degree() == 1 and sum(g.degrees()) == 1:
            slope = g.leading_coefficient()
            yield list(g.degrees()).index(1), -g(*[fmpq(0)] * len(g.degrees())) / slope, slope > 0


def _split(part: Part) -> Iterator[Part]:
    open_signs: list[Expression] = []

    def node(each: Call, arguments: list[Expression]) -> Expression:
        if each.name == "abs" and not each.is_constant():
            with suppress(Rejected):  # No split is possible by an expression that the facts do not show to be defined.
                for signed in (arguments[0], -arguments[0]):
                    if part.facts.is_evident(signed):
                        return signed
                open_signs.append(arguments[0])
        return call(each.name, arguments, each.ring)

    resolved, whole = folded(lambda g: g, node), part.requirement
    smooth = replace(
        whole,
        offset=resolved(whole.offset),
        slopes=tuple(map(resolved, whole.slopes)),
        factor=None if whole.factor is None else resolved(whole.factor),
        divisor=None if whole.divisor is None else resolved(whole.divisor),
    )
    if not open_signs or len(part.signs) == MAX_SPLITS or not whole.variables:
        yield replace(part, smooth=smooth)
        return
    for signed in (open_signs[0], -open_signs[0]):
        yield from _split(replace(part, signs=(*part.signs, signed)))


def _singular_zeros(u: fmpq_mpoly, box: Sequence[Interval]) -> Iterator[Point]:
    """Yield those that Newton's method finds from the corners and the middle of the box, if they are isolated."""
    d = len(box)
    gradient = [u.derivative(i) for i in range(d)]
    hessian = [g.derivative(i) for g in gradient for i in range(d)]
    for start in [*itertools.product(*box), [(a + b) / 2 for a, b in box]]:
        x = np.array(list(map(float, start)))
        with suppress(np.linalg.LinAlgError, OverflowError, ValueError):
            for _ in range(NEWTON_STEPS):
                at = [fmpq(*t.as_integer_ratio()) for t in x]
                x -= np.linalg.solve(
                    np.reshape([float(h(*at)) for h in hessian], (d, d)), [float(g(*at)) for g in gradient]
                )
            point = simple_fractions(tuple(x))
            if not any(g(*point) for g in (u, *gradient)):
                yield point
