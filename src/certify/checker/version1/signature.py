"""The lower proof of kind `signature`: exact weights on exact points."""

from dataclasses import dataclass
from functools import cache
from math import comb
from operator import neg
from typing import Any

from certify.checker import costs, text
from certify.checker.claim import Claim
from certify.checker.fields import Family, Field
from certify.checker.maps import Symmetry, closure, mean, monomial_orbit
from certify.checker.polynomial import ONE, Polynomial, total
from certify.checker.text import require
from certify.checker.theorem import GENERATOR, PARAMETER, SignedAtom
from certify.checker.version1.points import Domain, Point, read_number, read_point, weighted
from certify.problem.statement import Exponent, Problem, ring

Atom = tuple[tuple[Polynomial, ...], int]
# The atoms and the padding of a lower proof, as the theorem holds them.
Support = tuple[list[SignedAtom], list[SignedAtom]]


@dataclass(frozen=True)
class Orbit:
    """An atom, and all the signed points that it stands for. They share its weight and its family.

    The sum of sign * v over the members is their number times the atom's sign times mean(v) at the atom's point.
    """

    point: Point
    sign: int
    weight: Polynomial
    members: list[Atom]

    def points(self) -> list[Point]:
        """Return the members without their signs."""
        costs.steps(20 * len(self.members) * len(self.point.coordinates))
        return [Point(x, self.point.field, self.point.family) for x, _ in self.members]

    def atoms(self, flip: int = 1) -> list[SignedAtom]:
        """Return the members for the theorem, with their signs times `flip`."""
        costs.steps(20 * len(self.members), kept=len(self.members) * (len(self.point.coordinates) // 8 + 6))
        context, family = ring((GENERATOR, PARAMETER)), self.point.family
        converted = cache(lambda number: number.in_ring(context))
        roots = (converted(family.q), family.intervals) if family else ()
        weight = self.weight.in_ring(context)
        return [SignedAtom(tuple(map(converted, x)), flip * sign, weight, *roots) for x, sign in self.members]


def signature_proof(value: Any, problem: Problem, claim: Claim, symmetries: list[Symmetry], field: Field) -> Support:
    """Prove that E is at least the claim's lower bound, and its value if it has one."""
    fields = text.record(value, "the lower proof", ("kind", "atoms", "padding"))
    atoms = [_read_orbit(atom, symmetries, field) for atom in text.items(fields["atoms"], "atoms")]
    padding = [_read_orbit(atom, symmetries, field) for atom in text.items(fields["padding"], "padding")]
    if claim.value is not None:
        require(not padding, "an exact certificate has no padding")
        require(bool(claim.value), "an exact certificate of E = 0 needs a lower proof of kind point")
    orbits, domain = atoms + padding, Domain(problem, field)

    symmetric = domain.is_kept_by(symmetries)
    for orbit in orbits:
        require(orbit.point.is_positive(orbit.weight), "an atom's weight is not positive")
        admissible = (symmetric and domain.contains(orbit.point)) or all(map(domain.admits, orbit.points()))
        require(admissible, "a point of the signature lies outside the domain")
    require(_annihilates(orbits, problem, symmetries, field), "the weights do not annihilate the directions")

    of_f = _integral(weighted([problem.polynomial], problem, field)[0], orbits, symmetries, field)
    mass = field.constant(0)
    for orbit in orbits:
        nodes = sum(map(domain.is_node, orbit.points())) if domain.nodes else 0
        mass += next(orbit.point.power_sums(orbit.weight, orbit.weight, 0)).scaled(len(orbit.members) - nodes)
    require(field.sign(mass) > 0, "the signature has no mass")
    if claim.value is None:
        excess = of_f.scaled(field.sign(of_f)) - field.constant(claim.lower or 0) * mass
        require(field.sign(excess) >= 0, "the signature does not reach the lower bound")
    else:
        # As L(f) = L(P), and |P| <= value on the domain, this says that P = sign * value at each point with mass.
        require(of_f == field.reduce(claim.value * mass), "the error is not sign * value at every point")
    flip = field.sign(of_f) or 1
    return [a for orbit in atoms for a in orbit.atoms(flip)], [a for orbit in padding for a in orbit.atoms(flip)]


def _read_orbit(value: Any, symmetries: list[Symmetry], field: Field) -> Orbit:
    fields = text.record(value, "an atom", ("point", "sign", "weight"), ("roots",))
    family = Family.read(fields["roots"], field) if "roots" in fields else None
    point, weight = read_point(fields["point"], field, family), read_number(fields["weight"], field, family)
    sign, negated = text.sign(fields["sign"]), cache(neg)

    def image(x: tuple[Polynomial, ...], g: Symmetry) -> tuple[Polynomial, ...]:
        return tuple(negated(x[source]) if i in g.flips else x[source] for i, source in enumerate(g.sources))

    def images(member: Atom) -> list[Atom]:
        return [(image(member[0], g), member[1] * g.sign) for g in symmetries]

    members = closure([(point.coordinates, sign)], images, len(field.variables))
    costs.steps(0, kept=len(members) * (len(field.variables) // 8 + 3))
    return Orbit(point, sign, weight, members)


def _integral(v: Polynomial, orbits: list[Orbit], symmetries: list[Symmetry], field: Field) -> Polynomial:
    """Return L(v), the sum of sign * weight * v over all the members of the orbits."""
    found, symmetric = field.constant(0), mean(v, symmetries)
    for orbit in orbits if symmetric else ():
        _, of_atom = orbit.point.power_sums(orbit.weight, orbit.point.value(symmetric), 1)
        found += of_atom.scaled(len(orbit.members) * orbit.sign)
    return found


def _annihilates_each(vs: list[Polynomial], orbits: list[Orbit], symmetries: list[Symmetry], field: Field) -> bool:
    """Decide whether L(v) = 0 for each v. The symmetries keep L, so its value at one monomial serves a whole orbit."""
    moments: dict[Exponent, Polynomial] = {}
    for v in vs:
        for start in (terms := v.integers()):
            if start not in moments:
                moment = _integral(Polynomial(field.ring.term(1, start)), orbits, symmetries, field)
                moments |= {k: moment.scaled(sign) for k, sign in monomial_orbit(start, symmetries)}
                costs.dictionary(v, len(moments))
        if total((moments[k].scaled(c) for k, c in terms.items()), field.ring):
            return False
    return True


def _annihilates(orbits: list[Orbit], problem: Problem, symmetries: list[Symmetry], field: Field) -> bool:
    """Decide whether L(v) = 0 for every weighted direction v. In version 1, one test serves all the degrees up to n.

    Add up w * (1 + u1 x1 + u2 x2 + ...)^n over the points u with their signed weights w. In the result, x^k has the
    coefficient L(x^k) times a multinomial coefficient. So it must be 0 or, for `least`, a multiple of
    (x1 + x2 + ...)^n. A map moves u as its inverse moves x, so an orbit gives its size times the mean for its atom.
    """
    if not problem.is_classical:
        costs.values(problem, len(orbits))
        return _annihilates_each(weighted(problem.directions(), problem, field), orbits, symmetries, field)
    n = problem.degree + problem.least
    if n < 0:
        return True
    moments = mean(total((_moments(orbit, n, field) for orbit in orbits), field.ring), symmetries)
    if problem.least:
        return moments == moments.top_coefficient(0, n) * total(field.gens, field.ring) ** n
    return not moments


def _moments(orbit: Orbit, n: int, field: Field) -> Polynomial:
    """Return w * (1 + u1 x1 + u2 x2 + ...)^n for the atom, times the size of its orbit."""
    point, w = orbit.point, orbit.weight.scaled(len(orbit.members) * orbit.sign)
    if point.rational:
        ratios = [(ONE, ONE), *((u.p, u.q) for u in point.rational)]
        return w * Polynomial.of_terms(field.ring, list(zip(field.affine_exponents, ratios))) ** n
    linear = total((u * x for u, x in zip(point.coordinates, field.gens)), field.ring)
    return total((term.scaled(comb(n, k)) for k, term in enumerate(point.power_sums(w, linear, n))), field.ring)
