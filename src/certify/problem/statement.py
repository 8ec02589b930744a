"""What a theorem is about: a function on a domain, a space, the conditions on an approximant, and a norm."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from operator import le
from typing import Generic, Literal, TypeVar, cast

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from certify.problem.expression import Expression

Exponent = tuple[int, ...]
Point = tuple[fmpq, ...]
# One expression for the whole domain, or one for each of its pieces.
Function = Expression | tuple[Expression, ...]
Constraint = TypeVar("Constraint", bound=Expression, covariant=True)


def ring(names: Sequence[str]) -> fmpq_mpoly_ctx:
    """Return the ring of rational polynomials in the names, whose terms come highest degree first."""
    return fmpq_mpoly_ctx.get(tuple(names), "deglex")


def exponents(d: int, degree: int) -> Iterator[Exponent]:
    """Yield the exponents of the monomials in d variables that have exactly this degree."""
    if d == 1:
        yield (degree,)
        return
    for first in range(degree, -1, -1):
        for rest in exponents(d - 1, degree - first):
            yield (first, *rest)


@dataclass(frozen=True)
class Piece(Generic[Constraint]):
    """Where each inequality is >= 0 and each equation is 0. They are polynomials with constant coefficients."""

    inequalities: tuple[Constraint, ...] = ()
    equations: tuple[Constraint, ...] = ()

    @property
    def constraints(self) -> tuple[Constraint, ...]:
        """The same set by inequalities alone: h = 0 is h >= 0 and -h >= 0."""
        return (*self.inequalities, *self.equations, *(cast(Constraint, -h) for h in self.equations))


@dataclass(frozen=True)
class Derivative:
    """One term of a condition: a factor times a derivative of p or f, at a point of constants or at every point."""

    factor: Expression
    of: Literal["p", "f"]
    orders: tuple[int, ...]
    at: tuple[Expression, ...] | None = None


@dataclass(frozen=True)
class Condition:
    """The sum of the terms and the rest is >= 0, or is 0, on a union of pieces, which by default is the domain.

    "convex" and "concave" are for two or more variables, and have no terms and the rest 0.
    """

    terms: tuple[Derivative, ...]
    rest: Expression
    relation: Literal[">=", "=", "convex", "concave"]
    on: tuple[Piece, ...] | None = None

    @property
    def is_pointwise(self) -> bool:
        """Whether it has no variable, as p'(0) = 1, so that it has no set."""
        fixed = all(term.at is not None and term.factor.is_constant() for term in self.terms)
        return fixed and self.rest.is_constant() and self.relation in (">=", "=")


@dataclass(frozen=True)
class Problem:
    """E is the least, over the approximants p, of the norm of weight * (f - p) on the union of the pieces.

    The approximants are the members of the space that equal f at every node and meet the conditions. The space is the
    span of `basis`, or else has `degrees`, one for each variable, or else the total `degree`, which is -1 where it does
    not apply. `knots` has a tuple for each variable, or is empty. The norm None is the uniform one. All expressions
    belong to ring(variables).
    """

    variables: tuple[str, ...]
    f: Function
    degree: int
    domain: tuple[Piece, ...]
    least: bool = False
    nodes: tuple[Point, ...] = ()
    weight: Function | Literal["relative"] | None = None
    degrees: tuple[int, ...] | None = None
    basis: tuple[Expression, ...] | None = None
    parity: Literal["even", "odd"] | None = None
    knots: tuple[tuple[Expression, ...], ...] = ()
    smooth: int = 0
    conditions: tuple[Condition, ...] = ()
    norm: int | None = None

    @property
    def is_classical(self) -> bool:
        """Whether this is the uniform approximation of a rational polynomial by a total degree, as in version 1."""
        data = (self.f, *(g for piece in self.domain for g in piece.constraints))
        in_version_1 = Problem(self.variables, self.f, self.degree, self.domain, self.least, self.nodes)
        return self == in_version_1 and all(isinstance(g, fmpq_mpoly) for g in data)

    @property
    def is_in_pieces(self) -> bool:
        """Whether f or the weight has an expression for each piece of the domain."""
        return isinstance(self.f, tuple) or isinstance(self.weight, tuple)

    @property
    def polynomial(self) -> fmpq_mpoly:
        """f, for a problem in which it is one rational polynomial."""
        if not isinstance(self.f, fmpq_mpoly):
            raise TypeError("f is not a rational polynomial")
        return self.f

    @property
    def polynomial_weight(self) -> fmpq_mpoly:
        """The weight, for a problem in which it is one rational polynomial, or is 1."""
        weight = ring(self.variables).constant(1) if self.weight is None else self.weight
        if not isinstance(weight, fmpq_mpoly):
            raise TypeError("the weight is not a rational polynomial")
        return weight

    def directions(self) -> list[fmpq_mpoly]:
        """Return the monomials that the degrees and the parity allow and, for `least`, the differences x^k - x1^n."""
        d, context = len(self.variables), ring(self.variables)
        found = [context.term(1, e) for e in self.allowed_exponents()]
        if self.least:
            first, *others = (context.term(1, e) for e in exponents(d, self.degree + 1))
            found += [monomial - first for monomial in others]
        return found

    def allowed_exponents(self) -> list[Exponent]:
        """Return the exponents that the degrees and the parity allow, by rising total degree, then falling powers."""
        if self.degrees is None:
            found = [e for n in range(self.degree + 1) for e in exponents(len(self.variables), n)]
        else:
            found = sorted(product(*(range(n, -1, -1) for n in self.degrees)), key=sum)
        return list(filter(self.allows, found))

    def allows(self, exponent: Sequence[int]) -> bool:
        """Say whether the degrees and the parity allow a monomial."""
        fits = sum(exponent) <= self.degree if self.degrees is None else all(map(le, exponent, self.degrees))
        return fits and self.parity in (None, "odd" if sum(exponent) % 2 else "even")


def on_piece(function: Function, index: int) -> Expression:
    """Return the expression that holds on the domain's piece with this index."""
    return function[index] if isinstance(function, tuple) else function
