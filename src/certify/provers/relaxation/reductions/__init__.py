"""The chain of reductions, from a problem to a few polynomial requirements on a few unknowns.

Each link says what it accepts, leaves all else as it is, and has a way back for the proofs.

    file      accepts                                   gives                        the way back
    dropping  a union with empty pieces                 fewer pieces                 `with_empty_pieces`
    dropping  unused variables on a named domain        fewer variables              `restored`
    lifting/  roots, quotients, functions, constants    `forms`: rational            `Lifting.upper_proof`
    symmetry  signed permutations that keep the forms   symmetric p, by `spaces`     `Reduced.orbit`
    (here)    equations on p                            z = origin + directions y    `Reduced.space.point`
    folding   a polytope that is even in some x         one orthant of it            `Reduced.routes`
    (here)    forms that symmetries exchange            one of each orbit            `Reduced.routes`

A problem that `is_written_on_orbits` skips the lifting. Any other skips `dropping`, and the lifting drops its empty
pieces. For x^2 y^2 by cubics on the square, the symmetries leave p = a + b (x^2 + y^2), and two requirements:
c - (f - p) >= 0 and c + (f - p) >= 0.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq, fmpq_mpoly

from certify.algebra.constants import rational_near
from certify.cells.planning import Plan, PolynomialRequirement, plan
from certify.problem.expression import rational_value
from certify.problem.statement import Problem
from certify.provers.relaxation.reductions.dropping import sliced, without_empty_pieces
from certify.provers.relaxation.reductions.folding import Orthant, fold
from certify.provers.relaxation.reductions.forms import Form, polynomial_forms
from certify.provers.relaxation.reductions.symmetry import SymmetrySearch
from relax.program.symmetry import Map, inverse, moved, orbit


@dataclass(frozen=True)
class Side:
    """One inequality of the form g with this index: sign * g <= c for the error, and g >= 0 for a condition."""

    form: int
    sign: int


@dataclass(frozen=True)
class Route:
    """A side holds at a point q if the polynomial requirement with this index holds at map(q)."""

    requirement: int
    map: Map


class Reduced:
    """The forms of a problem, once symmetries and equations have left z = origin + directions * y.

    `symmetric` holds the z of the symmetric p, and `space` those that meet the equations too. It is None if none does.
    Requirement k is on y, and is sides[k] on the folded piece. `routes` leads every side and orthant to one of them.
    """

    def __init__(
        self,
        problem: Problem,
        forms: Sequence[Form],
        grid: fmpq | None = None,
        keeps: Callable[[Map], bool] = lambda _: True,
    ) -> None:
        """Irrational entries of the space are rounded to the grid. Only maps that `keeps` allows become symmetries."""
        self.problem, self.forms = problem, forms
        self.search = SymmetrySearch(problem, forms)
        self.group = self.search.generators(keeps)
        self.symmetric = self.search.symmetric_coefficients(self.group)
        self.space = self.symmetric.restricted([equation for form in forms for equation in form.equations])
        self.fold = fold(forms, [symmetry.map for symmetry in self.group])
        self.sides: list[Side] = []
        self.routes: dict[tuple[Side, Orthant], Route] = {}
        self._grid = grid or fmpq(1)
        for i, form in enumerate(forms):
            for sign in {"bounded": (1, -1), ">=": (1,), "=": ()}[form.relation]:
                if (Side(i, sign), self.fold.orthant(form)) not in self.routes:
                    self._add_orbit(Side(i, sign))

    def _add_orbit(self, start: Side) -> None:
        """Make the side a requirement, and route to it each side and orthant that the symmetries reach from there."""
        form = self.forms[start.form]
        found = [(start, self.fold.orthant(form), tuple(range(1, form.scale.context().nvars() + 1)))]
        for side, orthant, g in found:
            if (side, orthant) not in self.routes:
                self.routes[side, orthant] = Route(len(self.sides), inverse(g))
                found += [(other, moved(orthant, h[: len(orthant)]), moved(g, h)) for other, h in self._images(side)]
        self.sides.append(start)

    def _images(self, side: Side) -> Iterator[tuple[Side, Map]]:
        for image in (symmetry.images[side.form] for symmetry in self.group):
            yield Side(image.form, image.sign * side.sign), image.map

    def orbit(self, side: Side, point: tuple[int, ...]) -> list[tuple[Side, tuple[int, ...]]]:
        """Return the images of a side at a point, of which only the signs and the order of the coordinates change."""
        return orbit((side, point), lambda at: ((to, moved(at[1], g[: len(point)])) for to, g in self._images(at[0])))

    @cached_property
    def _rounded_members(self) -> set[int]:
        vectors = (dict(enumerate(self.space.origin)), *self.space.directions) if self.space else ()
        return {j for vector in vectors for j, entry in vector.items() if rational_value(entry) is None}

    def needs_margin(self, form: Form) -> bool:
        """Say whether the form's requirements differ from the truth, by rounded data or by rounded coefficients."""
        return form.relation != "=" and (form.is_rounded or any(form.row[1 + j] for j in self._rounded_members))

    @property
    def is_approximate(self) -> bool:
        """Whether some requirement or its piece differs from the truth, so that no exact value can come of them."""
        return any(self.needs_margin(form) or form.is_piece_rounded for form in self.forms)

    @cached_property
    def requirements(self) -> list[PolynomialRequirement]:
        """For each of `sides`: c * scale - sign * numerator >= margin for the error, or else numerator >= margin."""
        assert self.space is not None
        origin = {j: rational_near(c, self._grid) for j, c in enumerate(self.space.origin)}
        directions = [{j: rational_near(c, self._grid) for j, c in v.items()} for v in self.space.directions]
        found = []
        for side in self.sides:
            form = self.forms[side.form]
            is_error, folded = form.relation == "bounded", self.fold.piece if form.variables else None
            factor = -side.sign if is_error else 1
            offset = factor * form.at(origin) - (form.margin if self.needs_margin(form) else 0)
            slopes = tuple(factor * form.slope(v) for v in directions)
            piece, unfolded = (folded, form.piece) if folded else (form.piece, None)
            found.append(PolynomialRequirement(piece, offset, slopes, form.scale * is_error, unfolded))
        return found

    @cached_property
    def plan(self) -> Plan:
        """The requirements on bounded cells. Raise InputError if the domain is empty, or is not proved bounded."""
        return plan(self.requirements)


def reduce_polynomial_problem(problem: Problem, *needed: fmpq_mpoly) -> Reduced:
    """Take a problem of rational polynomials through the chain. The variables of the needed polynomials stay."""
    smaller = sliced(without_empty_pieces(problem), *needed)
    return Reduced(smaller, polynomial_forms(smaller))
