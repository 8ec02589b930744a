"""One shape of theorem. This is the only file of the presentation that knows the two versions of the format.

Version 1 gives p as a polynomial over a number field, and its lower proof as atoms, each of which may stand for a
family of conjugate points. Version 2 gives constant expressions: the coefficients in the basis, and contacts. Here
both become coefficients and weighted points.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq_poly, fmpz_poly

from certify.checker import text
from certify.checker.theorem import SignedAtom, Theorem, field_coefficients
from certify.checker.version2.expressions import ExpressionReader
from certify.errors import Rejected
from certify.present.values.algebraic import Algebraic
from certify.present.values.constants import Constant, Embedding, FieldNumber, in_tower, point_value
from certify.present.values.decimals import fraction, magnitude
from certify.present.values.expressions import box_sides
from certify.problem.budget import budget
from certify.problem.expression import Expression
from certify.problem.intervals import segments
from certify.problem.statement import Exponent, Problem, ring

# Irrational ends are rounded to so many digits, which tell them apart however far the domain is likely to be from 0.
END_DIGITS = 60

Symmetries = Sequence["SignedPermutation"]
Point = tuple[Fraction, ...]
Box = tuple[tuple[Fraction, Fraction], ...]


@dataclass(frozen=True)
class ProofPoint:
    """A point of the lower proof, with a weight that is not normalised. Where it weighs the error, it has its sign.

    The index is that of its piece of the domain, or of its condition. The component is that of its expression of the
    objective. Points that agree in both weigh the same function, unless that may jump or comes from a table.
    """

    point: tuple[Constant, ...]
    weight: Constant
    index: int = 0
    is_padding: bool = False
    component: int = 0


@dataclass(frozen=True)
class SignedPermutation:
    """The map whose coordinate i is signs[i] * x[sources[i]]. It multiplies f - p by `sign`."""

    sources: tuple[int, ...]
    signs: tuple[int, ...]
    sign: int

    def __call__(self, point: Point) -> Point:
        return tuple(s * point[j] for j, s in zip(self.sources, self.signs))


@dataclass(frozen=True)
class Layout:
    """The symmetries of f - p, and a box for the domain. They arrange what is shown, and no claim rests on them.

    Unless the box is known to hold the domain, it only gives a scale. It is None if nothing suggests one.
    """

    symmetries: Symmetries
    box: Box | None
    holds_domain: bool = False


def stated_box(problem: Problem) -> Box | None:
    """Return the least box around a table's points, a union of boxes, or a bounded set in one variable."""
    if problem.data:
        return tuple((fraction(min(column)), fraction(max(column))) for column in [*zip(*problem.data.rows)][:-1])
    boxes = [box_sides(piece, len(problem.variables)) for piece in problem.domain]
    if not all(boxes) and len(problem.variables) == 1:
        try:
            with budget(0):
                boxes = [[side] for side in segments(problem.domain)]
        except Rejected:
            return None
    if not all(boxes):
        return None
    corners = (corner for sides in boxes for corner in zip(*sides or ()))
    return hull([point_value(corner, END_DIGITS) for corner in corners])


def hull(points: list[Point]) -> Box | None:
    """Return the least box around the points, if there are any."""
    return tuple((min(column), max(column)) for column in zip(*points)) or None


def symmetric_hull(points: list[Point], symmetries: Symmetries) -> Box | None:
    """Return the least box around the points that the symmetries map to itself."""
    box = None
    while box != (box := hull(points)):
        points = list(zip(*box or ()))
        points += [symmetry(point) for symmetry in symmetries for point in points]
    return box


def unit_cube(d: int) -> Box:
    return ((Fraction(-1), Fraction(1)),) * d


class UnifiedTheorem:
    """lower <= E <= upper, and E = `error` if that is known exactly. The certificate is the one that was checked.

    `polynomial` is p in ring((*variables, GENERATOR)), if p is one polynomial with coefficients in the field.
    """

    def __init__(self, theorem: Theorem, certificate: bytes | None = None) -> None:
        self._theorem, self._certificate, self._ring = theorem, certificate, ring(theorem.problem.variables)
        self.problem, self.field, self.polynomial = theorem.problem, theorem.field, theorem.approximant
        self.lower, self.upper = (None if x is None else fraction(x) for x in (theorem.lower, theorem.upper))
        self.error: Algebraic | None = None
        if theorem.value is not None and theorem.minimal_polynomial is not None:
            self.error = Algebraic(theorem.value, theorem.field, fmpz_poly(list(theorem.minimal_polynomial[::-1])))

    @property
    def matching_digits(self) -> int | None:
        """The most digits with upper - lower <= 10^-digits * upper: 0 if a bound is missing, and None if they meet."""
        if self.lower is None or self.upper is None:
            return 0
        return None if self.lower == self.upper else magnitude(self.upper / (self.upper - self.lower))

    @cached_property
    def coefficients(self) -> tuple[Constant, ...] | None:
        """The coefficient of each member of the basis in p. There is no p without an upper bound."""
        if self._theorem.coefficients is not None or self.polynomial is None:
            return self._theorem.coefficients
        terms, embedding = field_coefficients(self.polynomial), Embedding(self.field)
        numbers = (in_tower(terms.get(k, fmpq_poly())) for k in leading_exponents(self.problem))
        return tuple(FieldNumber(number, embedding) for number in numbers)

    @cached_property
    def points(self) -> list[ProofPoint]:
        """Every point but the nodes at which the lower proof weighs the error, however lightly. Some may repeat."""
        atoms, padding = self._theorem.signature, self._theorem.padding
        return [*self._conjugates(atoms, False), *self._conjugates(padding, True), *self._contacts("error")]

    @cached_property
    def condition_points(self) -> list[ProofPoint]:
        """Where the lower proof weighs a condition. One such as p(0) = p(1) has the empty point."""
        return self._contacts("condition")

    @property
    def has_rational_weights(self) -> bool:
        """Whether the signature's weights are known to be the rationals that they are written as, and not rounded."""
        return not self._theorem.contacts and all(atom.weight.is_constant() for atom in self._theorem.signature)

    @cached_property
    def layout(self) -> Layout:
        """The box is the domain's own, or else that of the upper proof's cells, or else the hull of the contacts."""
        if self._certificate is None:
            return Layout((), None)
        document, symmetries = self._document(), []
        for entry in document.get("symmetries", ()):  # such as {"map": ["y", "-x"], "sign": 1}
            sources = tuple(self.problem.variables.index(name.removeprefix("-")) for name in entry["map"])
            signs = tuple(-1 if name.startswith("-") else 1 for name in entry["map"])
            symmetries.append(SignedPermutation(sources, signs, entry["sign"]))
        box = stated_box(self.problem)
        if box is None and "symmetries" in document and document["upper"]:
            corners = (corner for cell in document["upper"]["cells"] for corner in zip(*cell["box"]))
            box = symmetric_hull([tuple(fraction(text.rational(x)) for x in each) for each in corners], symmetries)
        if box is not None:
            return Layout(symmetries, box, holds_domain=True)
        return Layout(symmetries, hull([point_value(each.point, END_DIGITS) for each in self._contacts("error")]))

    def cuts(self) -> Iterator[Expression]:
        """Return the points at which the upper proof splits an integral."""
        return map(ExpressionReader(self._ring, self.field).constant, self._document()["upper"].get("cuts", ()))

    def _document(self) -> dict[str, Any]:
        assert self._certificate is not None
        return text.document(self._certificate)

    def _contacts(self, role: str) -> list[ProofPoint]:
        contacts = (contact for contact in self._theorem.contacts if contact.role == role)
        return [ProofPoint(c.point, self._ring.constant(c.weight), c.index, component=c.component) for c in contacts]

    def _conjugates(self, atoms: Sequence[SignedAtom], is_padding: bool) -> Iterator[ProofPoint]:
        """Yield each point that the atoms stand for. An orbit shares its embeddings, so each root is refined once."""
        nodes = {tuple(map(str, node)) for node in self.problem.nodes}
        plain, families = [Embedding(self.field)], dict[str, list[Embedding]]()
        for atom in atoms:
            if atom.polynomial is not None:
                fresh = [Embedding(self.field, (in_tower(atom.polynomial), interval)) for interval in atom.intervals]
                embeddings = families.setdefault(str((atom.polynomial, atom.intervals)), fresh)
            else:
                embeddings = [] if nodes and tuple(map(str, atom.point)) in nodes else plain
            for embedding in embeddings:
                point = tuple(FieldNumber(x, embedding) for x in atom.point)
                yield ProofPoint(point, FieldNumber(atom.sign * atom.weight, embedding), is_padding=is_padding)


def leading_exponents(problem: Problem) -> list[Exponent]:
    """Return for each member of a basis of monomials, or of differences x^k - x1^n, its exponent k."""
    first = (problem.degree + 1, *[0] * (len(problem.variables) - 1))
    return [next(tuple(map(int, k)) for k in v.monoms() if len(v) == 1 or k != first) for v in problem.directions()]
