"""The simple sets of which a region is made. Each gives its inequalities once the variables are known."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

from flint import fmpq_mpoly

from certify.errors import InputError
from certify.problem.expression import Call, Expression, is_polynomial, substituted, subtract
from certify.reading.geometry.kinks import Bound, Union, intersection, without_kinks
from certify.reading.geometry.pieces import bounds_of
from certify.reading.geometry.polygons import convex_pieces
from certify.reading.sets.boxes import Intervals
from certify.reading.sets.named import named_domain, variables_text
from certify.reading.syntax.formulas import Formulas
from certify.reading.syntax.parser import constant, formula
from certify.reading.syntax.roots import with_angles_as_roots
from certify.reading.syntax.tokens import Token, Tokens


@dataclass(frozen=True)
class Named:
    """A domain by its name, which may imply its dimension."""

    at: Token
    text: str
    dimension: int | None
    sides: ClassVar[tuple[Tokens, ...]] = ()
    count: ClassVar[int] = 1

    def union(self, arithmetic: Formulas) -> Union:
        return [bounds_of(named_domain(self.text, arithmetic.variables, self.at.key))]


@dataclass(frozen=True)
class Box:
    """One interval for each of the sides before "in", or else for each variable in their order."""

    at: Token
    intervals: Intervals
    sides: tuple[Tokens, ...] = ()

    @property
    def dimension(self) -> int:
        return len(self.intervals)

    @property
    def count(self) -> int:
        """How many conditions this counts as."""
        return 2 * len(self.sides) or 1

    def union(self, arithmetic: Formulas) -> Union:
        if not self.sides and self.dimension != len(arithmetic.variables):
            raise InputError(
                f"{self.at.key}: the box has dimension {self.dimension}, but {variables_text(arithmetic.variables)}; "
                "give one interval for each, as in [0,1]x[0,2], or list them in vars="
            )
        context, bounds = arithmetic.context, []
        coordinates = [formula(side, arithmetic) for side in self.sides] or list(context.gens())
        for x, ends in zip(coordinates, self.intervals):
            a, b = (substituted(end, (), context) for end in ends)
            bounds += [Bound(_difference(x, a)), Bound(_difference(b, x))]
        return _polynomial_union(bounds, self.at)


@dataclass(frozen=True)
class Polygon:
    """The vertices of a simple polygon, in either direction."""

    at: Token
    vertices: Sequence[Sequence[Tokens]]
    dimension: ClassVar[int] = 2
    sides: ClassVar[tuple[Tokens, ...]] = ()
    count: ClassVar[int] = 1

    def union(self, arithmetic: Formulas) -> Union:
        if len(arithmetic.variables) != self.dimension:
            raise InputError(f"{self.at.key}: a polygon needs 2 variables, but {variables_text(arithmetic.variables)}")
        points = [[with_angles_as_roots(constant(x, arithmetic.variables)) for x in own] for own in self.vertices]
        return [[Bound(g) for g in piece] for piece in convex_pieces(points, self.at)]


@dataclass(frozen=True)
class Chain:
    """Expressions with a relation between each and the next."""

    sides: tuple[Tokens, ...]
    relations: tuple[Token, ...]
    dimension: ClassVar[None] = None

    @property
    def count(self) -> int:
        """How many conditions this counts as."""
        return len(self.relations)

    def union(self, arithmetic: Formulas) -> Union:
        bounds = []
        for (u, v), relation in zip(pairwise(formula(side, arithmetic) for side in self.sides), self.relations):
            pairs = {"<": [(v, u)], ">": [(u, v)], "=": [(u, v), (v, u)]}[relation.kind[0]]
            bounds += [Bound(_difference(*pair), relation.kind in ("<", ">")) for pair in pairs]
        return _polynomial_union(bounds, self.sides[0][0])


SimpleSet = Named | Box | Polygon | Chain


def _difference(u: Expression, v: Expression) -> Expression:
    """Return u - v. Polynomials were paid for when they were read."""
    return u - v if isinstance(u, fmpq_mpoly) and isinstance(v, fmpq_mpoly) else subtract(u, v)


def _polynomial_union(bounds: Sequence[Bound], at: Token) -> Union:
    union: Union = [[]]
    for bound in bounds:
        union = intersection(union, without_kinks(bound, lambda part: not part.is_constant()))
    if not all(is_polynomial(b.g) for own in union for b in own if isinstance(b.g, Call)):
        raise at.error(
            "a set is given by polynomials, abs, max and min of the variables; clear any root or denominator"
        )
    return union
