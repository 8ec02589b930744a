"""The lower proof as the library's data, with each orbit listed."""

from dataclasses import dataclass

from flint import fmpq_mpoly

from certify.certificate.writing import Json
from certify.coq import terms
from certify.coq.field import A, T, read_interval
from certify.coq.maps import closure, image, read_map
from certify.coq.precision import IsolatedRoots, Precision
from certify.coq.terms import Definitions, applied, boolean, common_denominator, lines, listing
from certify.coq.version1.document import Document


@dataclass(frozen=True)
class OrbitTerm:
    """The library's `orbit`: the points, with their signs, that the symmetries make of one atom.

    The `parts` are the distinct coordinates up to sign, and the ring's variables stand for them: (a, -a, 0) has the
    one part a, and is the member (x1, -x1, 0). `granted` lists the constraints at the members that are >= 0, in the
    same variables, so that the library decides each sign once for the whole orbit.
    """

    family: IsolatedRoots
    weight: fmpq_mpoly
    parts: list[fmpq_mpoly]
    granted: list[fmpq_mpoly]
    members: list[tuple[list[fmpq_mpoly], int]]


def read_orbits(document: Document, precision: Precision) -> list[OrbitTerm]:
    """Return the orbits, and ask for the precision that their signs need."""
    if document.site:
        # A point that is weighed with both signs gives L = 0, and so the bound 0.
        point = [document.read(x).compose(*document.x, document.a, document.a) for x in document.site["point"]]
        atoms = [{"point": point, "sign": sign, "weight": document.ring.constant(1)} for sign in (1, -1)]
        symmetries = []
    else:
        proof, symmetries = document.json["lower"], document.json["symmetries"]
        atoms = [
            {**atom, "point": list(map(document.read, atom["point"])), "weight": document.read(atom["weight"])}
            for atom in proof["atoms"] + proof["padding"]
        ]
    orbits = [_orbit(atom, symmetries, document, precision) for atom in atoms]
    precision.show_nonnegative(_mass(orbits, document))
    return orbits


def _orbit(atom: Json, symmetries: list[Json], document: Document, precision: Precision) -> OrbitTerm:
    family = precision.no_family
    if roots := atom.get("roots"):
        family = precision.family(document.read(roots["polynomial"]), list(map(read_interval, roots["intervals"])))

    def reduced(number: fmpq_mpoly) -> fmpq_mpoly:
        return number % family.q % document.modulus

    parts, start = _in_parts(list(map(reduced, atom["point"])))
    maps = [(read_map(g["map"], document.variables), g["sign"]) for g in symmetries]
    signed = closure([(start, atom["sign"])], lambda m: [(image(g, m[0]), m[1] * s) for g, s in maps], lambda m: m)

    # The library knows a node only by coordinates that are written out.
    written_out = not roots and (document.problem["interpolate"] or len(signed) == 1)
    symbols = {0: document.ring.constant(0)}
    for j, (part, x) in enumerate(zip(parts, document.x), 1):
        symbols[j] = part if written_out and part.is_constant() else x
        symbols[-j] = -symbols[j]
    members = [([symbols[j] for j in point], sign) for point, sign in signed]

    constraints = [g for piece in document.pieces() for g in piece]
    at_members = {str(h): h for point, _ in members for h in (document.at(g, point) for g in constraints)}
    padded = parts + [symbols[0]] * (document.dimension - len(parts))
    granted = [h for h in at_members.values() if precision.show_nonnegative(reduced(document.at(h, padded)), family)]
    weight = reduced(atom["weight"])
    precision.show_nonnegative(weight, family)
    return OrbitTerm(family, weight, parts, granted, members)


def _in_parts(point: list[fmpq_mpoly]) -> tuple[list[fmpq_mpoly], tuple[int, ...]]:
    """Return the coordinates that differ up to sign and are not 0, and each coordinate's signed number among them."""
    parts: list[fmpq_mpoly] = []
    for x in point:
        if not x.is_zero() and x not in parts and -x not in parts:
            parts.append(x)
    return parts, tuple(0 if x.is_zero() else parts.index(x) + 1 if x in parts else -parts.index(-x) - 1 for x in point)


def _mass(orbits: list[OrbitTerm], document: Document) -> fmpq_mpoly:
    """Return the total weight of the points that are not nodes. A family's is a trace, so it lies in the field."""
    nodes = [list(map(document.read, node)) for node in document.problem["interpolate"]]
    mass = document.ring.constant(0)
    for orbit in orbits:
        q = orbit.family.q
        trace = orbit.weight * q.derivative("_t") % q // document.t ** (q.degrees()[T] - 1)
        mass += trace * sum(point not in nodes for point, _ in orbit.members)
    return mass % document.modulus


def lower_proof(orbits: list[OrbitTerm], document: Document, precision: Precision, definitions: Definitions) -> str:
    """Return the library's list of orbits. All weights are scaled alike, to integers, which add faster."""
    scale = common_denominator(c for orbit in orbits for c in orbit.weight.coeffs())

    def number(value: fmpq_mpoly) -> str:
        return terms.poly(value, [T, A])

    def symbolic(value: fmpq_mpoly) -> str:
        return definitions.name("polynomial", terms.poly(value, range(document.dimension)))

    def written(orbit: OrbitTerm) -> str:
        balls = listing(precision.balls(orbit.family))
        family = definitions.name("family", applied("Family", number(orbit.family.q), balls))
        members = (applied("Member", boolean(sign < 0), listing(map(symbolic, point))) for point, sign in orbit.members)
        parts, granted = lines(map(number, orbit.parts)), listing(map(symbolic, orbit.granted))
        return applied("Orbit", family, number(orbit.weight * scale), parts, granted, lines(members))

    return listing(definitions.name("orbit", written(orbit)) for orbit in orbits)
