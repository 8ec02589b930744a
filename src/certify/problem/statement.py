"""What a theorem is about: a function on a domain, a space, the conditions on an approximant, and what is least."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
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
    """One term of a form: a factor times a derivative of p or f, at a point of constants or at every point."""

    factor: Expression
    of: Literal["p", "f"]
    orders: tuple[int, ...]
    at: tuple[Expression, ...] | None = None


@dataclass(frozen=True)
class LinearForm:
    """The sum of the terms and the rest. x p' - f(0) + 1 has the terms x p' and -f(0), and the rest 1."""

    terms: tuple[Derivative, ...]
    rest: Expression

    def has(self, letter: Literal["p", "f"]) -> bool:
        """Say whether a term is of the approximant, or of the function."""
        return any(term.of == letter for term in self.terms)


@dataclass(frozen=True)
class Condition(LinearForm):
    """The form is >= 0, or is 0, on a union of pieces, which by default is the domain.

    "convex" and "concave" are for two or more variables, and have no terms and the rest 0.
    """

    relation: Literal[">=", "=", "convex", "concave"]
    on: tuple[Piece, ...] | None = None

    @property
    def is_pointwise(self) -> bool:
        """Whether it has no variable, as p'(0) = 1, so that it has no set."""
        fixed = all(term.at is not None and term.factor.is_constant() for term in self.terms)
        return fixed and self.rest.is_constant() and self.relation in (">=", "=")


@dataclass(frozen=True)
class DataTable:
    """f on a finite set. Each row is a point, and then a value of f there."""

    rows: tuple[Point, ...]

    @cached_property
    def digest(self) -> str:
        """The SHA-256 of the rows as lines of fractions in lowest terms, with commas between."""
        return hashlib.sha256("".join(",".join(map(str, row)) + "\n" for row in self.rows).encode()).hexdigest()


@dataclass(frozen=True)
class Problem:
    """E is the least, over the approximants p, of the norm of the weighted `objective` on the union of the pieces.

    The approximants are the members of the space that equal f at every node and meet the conditions. The space is the
    span of `basis`, or else has `degrees`, one for each variable, or else the total `degree`, which is -1 where it does
    not apply. `knots` has a tuple for each variable, or is empty. In one variable `smooth` may have an entry for each
    knot, and `cell_degrees` one for each cell, the greatest of which is `degree`. The norm None is the uniform one.
    With `data`, the field f is 0: the rows that lie in the domain give f, and no other point counts. All expressions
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
    smooth: int | tuple[int, ...] = 0
    conditions: tuple[Condition, ...] = ()
    norm: int | None = None
    errors: tuple[LinearForm, ...] = ()
    cell_degrees: tuple[int, ...] = ()
    data: DataTable | None = None

    @property
    def objective(self) -> tuple[LinearForm, ...]:
        """The expressions whose norm is made least: the `errors`, or else f - p alone."""
        one, orders = ring(self.variables).constant(1), (0,) * len(self.variables)
        return self.errors or (LinearForm((Derivative(one, "f", orders), Derivative(-one, "p", orders)), 0 * one),)

    def smooth_at(self, knot: int) -> int:
        """Return how many continuous derivatives p has across a variable's knot with this index, or -1 if it jumps."""
        return self.smooth[knot] if isinstance(self.smooth, tuple) else self.smooth

    @property
    def has_jumps(self) -> bool:
        """Whether p itself may jump at some knot."""
        return any(self.smooth_at(i) < 0 for knots in self.knots for i in range(len(knots)))

    def roughness(self, *forms: LinearForm) -> int:
        """Return by how much a derivative of p that is at no point exceeds the smoothness at a knot, or else 0.

        At 1 the forms may jump at a knot, and at 2 they take the derivative of a jump.
        """
        of_p = (term for form in forms for term in form.terms if term.of == "p" and term.at is None)
        orders = ((k, i) for term in of_p for k, knots in zip(term.orders, self.knots) for i in range(len(knots)))
        return max([0, *(k - self.smooth_at(i) for k, i in orders)])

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

    @property
    def is_conditioned(self) -> bool:
        """Whether conditions, nodes or the degrees of cells may rule out some coefficients."""
        return bool(self.conditions or self.nodes or self.cell_degrees)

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
