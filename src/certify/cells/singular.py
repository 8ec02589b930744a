"""The points at which a constraint in one or two variables and its gradient both vanish, found exactly."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import ctx, fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly

from certify.algebra.polynomials import combination, lifted
from certify.cells.solutions import Parametrisation, parametrised
from certify.problem.constants import real_root_balls
from certify.problem.statement import Piece, Point, exponents
from relax.linear import pivots
from relax.precise import rational
from relax.program.task import SingularPoint

HIGHEST_DEGREE = 8  # Past this degree the Groebner basis takes longer than the relaxation.
FORMS = ((1, 2), (3, -1), (2, 7))  # The linear forms that are tried, in turn, as the parameter t.
# Points are located to this many bits, and a constraint holds at one if it is above minus the tolerance.
LOCATION_BITS, TOLERANCE = 400, fmpq(2) ** -200


@dataclass(frozen=True)
class Singularity:
    """Conjugate singular points of a constraint: the curve's points at the roots of an irreducible polynomial in t.

    The multiplicity is 1 at a node or an isolated point, and 2 at an ordinary cusp. The real roots that are listed
    give the points that lie in the piece.
    """

    constraint: fmpq_mpoly
    curve: Parametrisation
    polynomial: fmpq_poly
    multiplicity: int
    roots: tuple[fmpq, ...]

    @property
    def points(self) -> list[Point]:
        """The points in the piece, in long floats."""
        return [tuple(x(t) for x in self.curve.coordinates) for t in self.roots]

    def equations(self) -> tuple[fmpq_mpoly, ...]:
        """Return equations of the points whose gradients have full rank there."""
        ring, axes = self.constraint.context(), self.constraint.context().gens()
        t = [combination(self.curve.form, axes)] * len(axes)
        along = [lifted(p % self.polynomial, ring).compose(*t) for p in self.curve.coordinates]
        return lifted(self.polynomial, ring).compose(*t), *(x - p for x, p in zip(axes[1:], along[1:]))

    def is_zero_of(self, v: fmpq_mpoly) -> bool:
        return bool(self.along(v) % self.polynomial == 0)

    def along(self, v: fmpq_mpoly) -> fmpq_poly:
        """Return v(x(t)), where x(t) is the curve."""
        terms = (math.prod(map(pow, self.curve.coordinates, map(int, e)), start=fmpq_poly([c])) for e, c in v.terms())
        return sum(terms, fmpq_poly())

    def vanishing(self, axes: Sequence[fmpq_mpoly], degree: int, order: int) -> list[fmpq_mpoly]:
        """Return a basis, lowest degree first, of the v up to the degree with polynomial^order dividing v(x(t))."""
        powers = (e for n in range(degree + 1) for e in exponents(len(axes), n))
        monomials = [math.prod(map(pow, axes, e), start=axes[0] ** 0) for e in powers]
        modulus = self.polynomial**order
        rests = [self.along(v) % modulus for v in monomials]
        echelon, bound = pivots(fmpq_mat([[rest[k] for rest in rests] for k in range(modulus.degree())]))
        free = (j for j in range(len(monomials)) if j not in bound)
        return [monomials[j] - sum(echelon[i, j] * monomials[k] for i, k in enumerate(bound)) for j in free]


def singularities(piece: Piece[fmpq_mpoly]) -> list[Singularity]:
    """Return the singularities in the piece, of each constraint that has only finitely many, all double points."""
    return [found for g in (*piece.inequalities, *piece.equations) for found in _of_constraint(g, piece)]


def singular_points(found: Sequence[Singularity]) -> tuple[SingularPoint, ...]:
    """Return each point in the piece, with equations that are regular there, for the search for a signature."""
    return tuple(SingularPoint(point, each.equations()) for each in found for point in each.points)


def _may_be_singular(system: Sequence[fmpq_mpoly]) -> bool:
    """Say whether g and its derivatives may have a common zero, by a test that is quick to rule out a smooth curve."""
    g, *gradient = system
    if len(gradient) == 1 or 0 in g.degrees():
        return len(gradient) == 1 and not g.gcd(gradient[0]).is_constant()
    return not g.resultant(gradient[0], 1).gcd(g.resultant(gradient[1], 1)).is_constant()


def _of_constraint(g: fmpq_mpoly, piece: Piece[fmpq_mpoly]) -> Iterator[Singularity]:
    d = g.context().nvars()
    if d > len(FORMS[0]) or not 3 <= g.total_degree() <= HIGHEST_DEGREE:
        return
    if not _may_be_singular(system := [g, *map(g.derivative, range(d))]):
        return
    if (curve := next(filter(None, (parametrised(system, range(d), form[:d]) for form in FORMS)), None)) is None:
        return
    for factor, multiplicity in curve.polynomial.factor()[1]:
        with ctx.workprec(LOCATION_BITS):
            roots = [rational(x) for x in real_root_balls(factor)]
        points = {t: [x(t) for x in curve.coordinates] for t in roots}
        if inside := tuple(t for t in roots if all(h(*points[t]) > -TOLERANCE for h in piece.constraints)):
            yield Singularity(g, curve, factor, multiplicity, inside)
