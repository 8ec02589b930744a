"""The lower proof of kind `signature`: exact weights on exact points."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import mul
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpz

from certify.checker import limits, text
from certify.checker.algebra import Family, Field, coefficients_in_parameter, multiply, total
from certify.checker.limits import cleared, require, spend
from certify.checker.maps import Numbering, Symmetry, closure
from certify.checker.points import Domain, Point, read_number, read_point
from certify.checker.problem import Exponent, Problem, exponents
from certify.checker.statement import Claim
from certify.checker.theorem import Atom


@dataclass(frozen=True)
class _Orbit:
    """Signed points that share a weight and, if they are families, a polynomial."""

    members: list[tuple[tuple[fmpq_mpoly, ...], int]]
    weight: fmpq_mpoly
    family: Family | None


def signature_proof(
    value: Any, problem: Problem, claim: Claim, error: fmpq_mpoly | None, symmetries: list[Symmetry], field: Field
) -> tuple[list[Atom], list[Atom]]:
    """Prove that E is at least the claim's lower bound, and its value if it has one. Return the atoms and padding."""
    fields = text.record(value, "the lower proof", ("kind", "atoms", "padding"))
    atoms, padding = (text.items(fields[key], key) for key in ("atoms", "padding"))
    if claim.value is not None:
        require(not padding, "an exact certificate has no padding")
        require(not claim.value.is_zero(), "an exact certificate of E = 0 needs a lower proof of kind point")
    orbits = [_orbit(atom, symmetries, field) for atom in atoms + padding]

    domain, measure = Domain(problem, field), _Measure(problem, field)
    shown: tuple[list[Atom], list[Atom]] = [], []
    for index, orbit in enumerate(orbits):
        for coordinates, sign in orbit.members:
            point = Point(coordinates, field, orbit.family)
            require(domain.admits(point), "a point of the signature lies outside the domain")
            is_node = domain.is_node(point)
            if claim.value is not None and not is_node:
                require(point.value(error) == sign * claim.value, "f - p is not sign * value at a point")
            measure.add(point, sign, orbit.weight, is_node)
            shown[index >= len(atoms)].append(point.atom(sign, orbit.weight))

    require(measure.annihilates_directions(), "the weights do not annihilate the directions")
    require(field.sign(measure.mass) > 0, "the signature has no mass")
    size = measure.of_f * field.sign(measure.of_f)
    require(field.sign(size - claim.lower * measure.mass) >= 0, "the signature does not reach the lower bound")
    return shown


def _orbit(value: Any, symmetries: list[Symmetry], field: Field) -> _Orbit:
    """Read an atom, whose weight must be positive, and list its orbit."""
    fields = text.record(value, "an atom", ("point", "sign", "weight"), ("roots",))
    family = Family.read(fields["roots"], field) if "roots" in fields else None
    point, weight = read_point(fields["point"], field, family), read_number(fields["weight"], field, family)
    require(point.is_positive(weight), "an atom's weight is not positive")

    numbering = Numbering()
    start = tuple(map(numbering.number, point.coordinates)), text.sign(fields["sign"])
    signed = {(numbering.number(s * x), t): numbering.number(s * t * x) for x, s, t in _signings(point.coordinates)}

    def images(member: tuple[tuple[int, ...], int]) -> list[tuple[tuple[int, ...], int]]:
        x, sign = member
        return [(tuple(signed[x[i], t] for i, t in zip(s.map.sources, s.map.signs)), sign * s.sign) for s in symmetries]

    members = closure([start], images, len(field.variables))
    bits = max(map(limits.polynomial_height, (*point.coordinates, weight, *([family.q] if family else []))))
    terms = sum(len(x) + 8 for x in (*point.coordinates, weight, *([family.q] if family else [])))
    limits.hold(len(members) * terms, bits)
    return _Orbit([(tuple(numbering.polynomials[i] for i in x), sign) for x, sign in members], weight, family)


def _signings(coordinates: Sequence[fmpq_mpoly]) -> Iterator[tuple[fmpq_mpoly, int, int]]:
    return ((x, s, t) for x in coordinates for s in (1, -1) for t in (1, -1))


class _Measure:
    """The weighted sum L, built up point by point: its mass, L(f), and L of each monomial in the directions."""

    def __init__(self, problem: Problem, field: Field) -> None:
        self._problem, self._field = problem, field
        self._f = problem.f.project_to_context(field.ring)
        self._top = problem.degree + problem.least
        self._exponents = [e for n in range(self._top + 1) for e in exponents(len(problem.variables), n)]
        self.mass = self.of_f = field.ring.constant(0)
        self._moments = dict.fromkeys(self._exponents, self.mass)
        self._rational: dict[fmpz, list[tuple[list[fmpz], fmpq]]] = {}
        self._power_sums: tuple[Family, list[fmpq_mpoly]] | None = None

    def add(self, point: Point, sign: int, weight: fmpq_mpoly, is_node: bool) -> None:
        """Add a point with the signed weight sign * weight."""
        w = sign * weight
        self.of_f = total(self.of_f, [self._weighted(point, w, point.value(self._f))])
        if not is_node:
            self.mass = total(self.mass, [self._weighted(point, weight, self._field.ring.constant(1))])
        if point.rational is not None and w.is_constant():
            numerators, denominator = cleared(point.rational)
            self._rational.setdefault(denominator, []).append((numerators, w.leading_coefficient()))
        else:
            spend(100 * limits.STEP * len(self._exponents))
            for e in self._exponents:
                self._moments[e] = total(self._moments[e], [self._weighted(point, w, point.monomial(e))])

    def _weighted(self, point: Point, w: fmpq_mpoly, value: fmpq_mpoly) -> fmpq_mpoly:
        """Return w * value. On a family this is summed over the roots: it is a trace."""
        term = point.reduce(multiply(w, value))
        if not point.family:
            return term
        if not self._power_sums or self._power_sums[0] is not point.family:
            self._power_sums = point.family, point.family.power_sums()
        products = map(multiply, coefficients_in_parameter(term, point.family.degree), self._power_sums[1])
        return self._field.reduce(total(self._field.ring.constant(0), products))

    def annihilates_directions(self) -> bool:
        """Decide whether L is 0 on the monomials up to the degree and, for `least`, equal on those one above."""
        rational = self._rational_moments()
        moments = [(sum(e), self._moments[e] + rational[e]) for e in self._exponents]
        above = [moment for n, moment in moments if n > self._problem.degree]
        vanishes = all(moment.is_zero() for n, moment in moments if n <= self._problem.degree)
        return vanishes and all(moment == above[0] for moment in above)

    def _rational_moments(self) -> dict[Exponent, fmpq]:
        """Sum over the rational points in integers, taking together those that share a denominator."""
        moments, common = dict.fromkeys(self._exponents, fmpq(0)), fmpz(1)
        for denominator, members in self._rational.items() if moments else ():
            weights, scale = cleared([w for _, w in members])
            columns = list(zip(*(numerators for numerators, _ in members)))
            step = max(limits.length([denominator]), *map(limits.length, columns))
            bits = limits.length(weights) + self._top * step
            work = len(moments) * len(members) * (limits.STEP + limits.product_cost(bits, step))
            spend(work, len(members) * (len(columns) + 1), bits)
            common = common.lcm(scale * denominator**self._top)
            size = bits + common.bit_length()
            spend(len(moments) * 10 * limits.product_cost(size, bits), len(moments), size)
            divisors = [scale * denominator**n for n in range(self._top + 1)]
            for e, integer in _sums_of_monomials(weights, columns, self._top):
                moments[e] += fmpq(integer, divisors[sum(e)])
        return moments


def _sums_of_monomials(
    weights: list[fmpz], columns: list[tuple[fmpz, ...]], degree: int
) -> Iterator[tuple[Exponent, fmpz]]:
    """Yield each exponent k up to the degree, with the sum of weight * x^k. Column i lists coordinate i."""
    for power in range(degree + 1):
        if power:
            weights = list(map(mul, weights, columns[0]))
        if len(columns) == 1 or power == degree:
            yield (power, *[0] * (len(columns) - 1)), sum(weights, fmpz(0))
        else:
            yield from (((power, *e), s) for e, s in _sums_of_monomials(weights, columns[1:], degree - power))
