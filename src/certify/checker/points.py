"""Points with rational or algebraic coordinates, the values of polynomials there, and which are admissible."""

from collections.abc import Sequence
from typing import Any

from flint import arb, fmpq, fmpq_mpoly

from certify.checker import limits, text
from certify.checker.algebra import Family, Field, kept, multiply, total
from certify.checker.limits import spend
from certify.checker.problem import Exponent, Problem, ring
from certify.checker.roots import read_root
from certify.checker.theorem import GENERATOR, PARAMETER, Atom


def evaluation_cost(polynomial: fmpq_mpoly, point_height: int, height: int) -> float:
    """Estimate the work of evaluating a polynomial of the given height at a rational point."""
    bits = height + int(sum(polynomial.degrees())) * point_height if len(polynomial) else 0
    spend(0, 1, 64 * bits)
    return 50 * limits.STEP + (len(polynomial) + 10) * limits.product_cost(bits, bits)


class Point:
    """A point over the field, or one point for each root of a family. The coordinates are reduced."""

    def __init__(self, coordinates: Sequence[fmpq_mpoly], field: Field, family: Family | None = None) -> None:
        self.coordinates, self.field, self.family = tuple(coordinates), field, family
        self.reduce = family.reduce if family else field.reduce
        self.rational: tuple[fmpq, ...] | None = None
        if not family and all(x.is_constant() for x in coordinates):
            self.rational = tuple(x.leading_coefficient() if len(x) else fmpq(0) for x in coordinates)
            self._height = limits.height(self.rational)
        self._monomials = {(0,) * len(coordinates): field.ring.constant(1)}
        self._bits = 0

    def monomial(self, exponent: Exponent) -> fmpq_mpoly:
        """Return the reduced value of x^exponent."""
        steps = []
        while exponent not in self._monomials:
            i = next(i for i, power in enumerate(exponent) if power)
            steps.append((exponent, i))
            exponent = (*exponent[:i], exponent[i] - 1, *exponent[i + 1 :])
        value = self._monomials[exponent]
        for above, i in reversed(steps):
            value = self._monomials[above] = self.reduce(multiply(value, self.coordinates[i]))
            self._bits += len(value) * limits.polynomial_height(value) + 2**12
            limits.within(self._bits, limits.MAX_STEP_BITS, "bits in the monomials of a point")
        return value

    def value(self, polynomial: fmpq_mpoly, height: int | None = None) -> fmpq_mpoly:
        """Return the reduced value of a polynomial in the variables and `_a`, whose height may be passed in."""
        context = self.field.ring
        if self.rational is not None and polynomial.degrees()[-1] <= 0:
            spend(evaluation_cost(polynomial, self._height, height or limits.polynomial_height(polynomial)))
            return context.constant(polynomial(*self.rational, fmpq(0), fmpq(0)))
        numbers: dict[Exponent, dict[Exponent, fmpq]] = {}
        for (*x, _, j), coefficient in polynomial.terms():
            numbers.setdefault(tuple(map(int, x)), {})[(*[0] * len(x), 0, j)] = coefficient
        terms = (multiply(context.from_dict(number), self.monomial(x)) for x, number in numbers.items())
        return self.reduce(total(context.constant(0), terms))

    def is_positive(self, number: fmpq_mpoly) -> bool:
        """Return True only if a reduced value is positive, at every root if this is a family."""
        return self.family.is_positive(number) if self.family else self.field.sign(number) > 0

    def balls(self, numbers: Sequence[fmpq_mpoly]) -> list[arb]:
        """Enclose reduced values at a site, at the working precision."""
        (root,) = self.family.balls() if self.family else (arb(0),)
        return [self.field.by_parameter(number)(root) for number in numbers]

    def atom(self, sign: int, weight: fmpq_mpoly) -> Atom:
        """Return the point as the theorem shows it."""
        shown = ring((GENERATOR, PARAMETER))
        point, weight = tuple(x.project_to_context(shown) for x in self.coordinates), weight.project_to_context(shown)
        if self.family:
            return Atom(point, sign, weight, self.family.q.project_to_context(shown), self.family.intervals)
        return Atom(point, sign, weight)


def read_number(value: Any, field: Field, family: Family | None) -> fmpq_mpoly:
    """Read a coordinate or a weight, which may use `_t` in a family, and reduce it."""
    if not family:
        return field.read(value)
    polynomial = field.read(value, (PARAMETER,))
    return kept(polynomial, family.reduce(polynomial))


def read_point(value: Any, field: Field, family: Family | None) -> Point:
    """Read one coordinate for each variable."""
    coordinates = text.items(value, "a point", len(field.variables))
    return Point([read_number(x, field, family) for x in coordinates], field, family)


def read_site(fields: dict[str, Any], field: Field) -> Point:
    """Read a site: a point, which may depend on a root."""
    family = Family.of_root(read_root(fields["root"], PARAMETER), field) if "root" in fields else None
    return read_point(fields["point"], field, family)


class Domain:
    """Decides where a point lies."""

    def __init__(self, problem: Problem, field: Field) -> None:
        self._nodes = set(problem.nodes)
        self._pieces = [
            [(g.project_to_context(field.ring), limits.polynomial_height(g)) for g in piece.constraints]
            for piece in problem.domain
        ]

    def is_node(self, point: Point) -> bool:
        """A family, or a site with a root, never counts as a node."""
        return point.rational in self._nodes

    def contains(self, point: Point) -> bool:
        """Return True only if, for some one piece, every constraint is >= 0 at the point."""
        pieces = ((point.value(g, height) for g, height in piece) for piece in self._pieces)
        return any(all(value.is_zero() or point.is_positive(value) for value in values) for values in pieces)

    def admits(self, point: Point) -> bool:
        """A point is admissible if it is a node, or lies in the domain."""
        return self.is_node(point) or self.contains(point)
