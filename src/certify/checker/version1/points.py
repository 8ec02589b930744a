"""Points with rational or algebraic coordinates, the values of polynomials there, and which are admissible."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from flint import arb, fmpq, fmpq_mpoly

from certify.checker import costs, text
from certify.checker.fields import Family, Field
from certify.checker.maps import Symmetry
from certify.checker.polynomial import A, Polynomial, T, total
from certify.checker.roots import read_root
from certify.checker.theorem import PARAMETER
from certify.problem.statement import Exponent, Problem


class Point:
    """A point over the field, or one point for each root of a family. The coordinates are reduced."""

    def __init__(self, coordinates: Sequence[Polynomial], field: Field, family: Family | None = None) -> None:
        self.coordinates, self.field, self.family = tuple(coordinates), field, family
        self.reduce = family.reduce if family else field.reduce
        constants = [x.constant() for x in coordinates]
        self.rational = None if family or None in constants else tuple(fmpq(*x) for x in constants if x)
        self._monomials: dict[Exponent, Polynomial] = {}

    def value(self, polynomial: Polynomial) -> Polynomial:
        """Return the reduced value of a polynomial in the variables and `_a`."""
        if self.rational and polynomial.degree(A) <= 0:
            return self.field.constant(polynomial.at(self.rational))
        terms = (self._monomial(exponent).scaled(c) for exponent, c in polynomial.integers().items())
        return total(terms, self.field.ring).scaled(1, polynomial.denominator)

    def _monomial(self, exponent: Exponent) -> Polynomial:
        """Reach x^exponent by one factor at a time, from a monomial that is known or is a power of `_a`."""
        steps = []
        while exponent not in self._monomials and any(exponent[:T]):
            i = next(i for i, power in enumerate(exponent) if power)
            steps.append((exponent, i))
            exponent = (*exponent[:i], exponent[i] - 1, *exponent[i + 1 :])
        value = self._monomials[exponent] if any(exponent[:T]) else Polynomial(self.field.ring.term(1, exponent))
        for above, i in reversed(steps):
            value = self._monomials[above] = self.reduce(value * self.coordinates[i])
        return value

    def is_positive(self, number: Polynomial) -> bool:
        """Return True only if a reduced value is positive, at every root if this is a family."""
        return self.family.is_positive(number) if self.family else self.field.sign(number) > 0

    def satisfies(self, g: Polynomial) -> bool:
        """Return True only if a polynomial in the variables is >= 0 at the point."""
        if self.rational:
            return g.at(self.rational) >= 0
        value = self.value(g)
        return not value or self.is_positive(value)

    def power_sums(self, weight: Polynomial, g: Polynomial, top: int) -> Iterator[Polynomial]:
        """Yield weight * g^n for n = 0, ..., top, reduced. On a family it is summed over the m roots of q.

        That sum, for any h, is the coefficient of _t^(m-1) in h * q' modulo q, by Lagrange's interpolation formula.
        """
        term = weight
        if family := self.family:
            term = self.reduce(term * Polynomial(family.q.numerator.derivative(PARAMETER), family.q.denominator))
        for n in range(top + 1):
            if n:
                term = self.reduce(term * g)
            yield term.top_coefficient(T, family.degree - 1) if family else term

    def balls(self, numbers: Sequence[Polynomial]) -> list[arb]:
        """Enclose reduced values at a site, at the working precision."""
        (root,) = self.family.balls() if self.family else (arb(0),)
        return [self.field.enclose(self.field.table(number))(root) / number.denominator for number in numbers]


def read_number(value: Any, field: Field, family: Family | None) -> Polynomial:
    """Read a coordinate or a weight, which may use `_t` in a family, and reduce it."""
    return family.reduce(field.read_parametric(value)) if family else field.read_number(value)


def read_point(value: Any, field: Field, family: Family | None) -> Point:
    """Read one coordinate for each variable."""
    coordinates = text.items(value, "a point", len(field.variables))
    return Point([read_number(x, field, family) for x in coordinates], field, family)


def read_site(fields: dict[str, Any], field: Field) -> Point:
    """Read a site: a point, which may depend on a root."""
    family = Family.of_root(read_root(fields["root"], PARAMETER), field) if "root" in fields else None
    return read_point(fields["point"], field, family)


def weighted(polynomials: Iterable[fmpq_mpoly], problem: Problem, field: Field) -> list[Polynomial]:
    """Return f or the directions as a lower proof weighs them: each times the weight."""
    found = [Polynomial.of_problem(field.ring, v) for v in polynomials]
    weight = Polynomial.of_problem(field.ring, problem.polynomial_weight)
    return found if problem.weight is None else [weight * v for v in found]


class Domain:
    """Decides where a point lies."""

    def __init__(self, problem: Problem, field: Field) -> None:
        self.nodes = set(problem.nodes)
        self.pieces = [[Polynomial.of_problem(field.ring, g) for g in piece.constraints] for piece in problem.domain]

    def is_node(self, point: Point) -> bool:
        """A family, or a site with a root, never counts as a node."""
        return bool(self.nodes) and point.rational in self.nodes

    def contains(self, point: Point) -> bool:
        """Return True only if, for some one piece, every constraint is >= 0 at the point."""
        costs.steps(len(self.pieces))
        return any(all(map(point.satisfies, piece)) for piece in self.pieces)

    def admits(self, point: Point) -> bool:
        """A point is admissible if it is a node, or lies in the domain."""
        return self.is_node(point) or self.contains(point)

    def is_kept_by(self, symmetries: Sequence[Symmetry]) -> bool:
        """Return True only if each map permutes the pieces, and so maps the domain to itself."""
        pieces = set(map(frozenset, self.pieces))
        return all(set(map(symmetry.polynomials, pieces)) == pieces for symmetry in symmetries)
