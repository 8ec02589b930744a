"""The search for signed permutations of the variables that preserve the whole problem.

A symmetry only saves work, and no proof relies on it. One must keep the space and the nodes, and map each form's piece
and values to another's. As the forms are linear in z, they are compared at one random z.
"""

import itertools
import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly

from certify.algebra.equations import AffineSpace
from certify.cells.planning import as_set
from certify.problem.statement import Problem, ring
from certify.provers.relaxation.reductions.forms import Form, basis_of
from certify.provers.relaxation.reductions.spaces import Coefficients, PolynomialSpace
from relax.program.symmetry import Map, composed, generators, moved

# Up to so many roots in a form, a symmetry may permute them.
PERMUTED_ROOTS = 3
# Most maps fail to keep one of a piece's first so many constraints, and are not tried on the rest.
FIRST_CONSTRAINTS = 4


@dataclass(frozen=True)
class Image:
    """A point q of one form's piece goes to map(q), where the form with this index has sign times the first's value."""

    form: int
    map: Map
    sign: int


@dataclass(frozen=True)
class ProblemSymmetry:
    """The change of f - p to sign * (f - p)(map(x)), with the image of each form."""

    map: Map
    sign: int
    images: tuple[Image, ...]


class SymmetrySearch:
    """Decides which maps are symmetries. A space with a member that is no rational polynomial or spline has none.

    Nor have the rows of a table, or forms with more unknowns than the space has members.
    """

    def __init__(self, problem: Problem, forms: Sequence[Form]) -> None:
        self._problem, self._forms, basis, draw = problem, forms, basis_of(problem), random.Random(0)
        is_polynomial = all(isinstance(member.expression, fmpq_mpoly) for member in basis)
        is_searched = is_polynomial and len(forms[0].row) == 1 + len(basis) and not problem.data
        self._space = PolynomialSpace(problem, basis) if is_searched else None
        self._z = {j: fmpq(draw.getrandbits(40)) for j in range(len(forms[0].row) - 1)}
        self._numerators = [form.at(self._z) for form in forms]
        self._by_piece: dict[tuple[str, frozenset[str]], list[int]] = defaultdict(list)
        for i, form in enumerate(forms):
            self._by_piece[form.relation, as_set(form.piece.constraints)].append(i)
        self._constraints = frozenset().union(*(names for _, names in self._by_piece))

    def generators(self, keeps: Callable[[Map], bool]) -> list[ProblemSymmetry]:
        """Return generators of a group of symmetries, among the maps that `keeps` allows."""
        found: dict[Map, ProblemSymmetry] = {}

        def holds(g: Map) -> bool:
            if (symmetry := self.symmetry(g)) and keeps(g):
                found[g] = symmetry
            return g in found

        return [found[g] for g in generators(len(self._problem.variables), holds)]

    def symmetric_coefficients(self, group: Sequence[ProblemSymmetry]) -> AffineSpace:
        """Return the z for which f - p has these symmetries."""
        if self._space is None:
            return AffineSpace.whole(len(self._z), ring(self._problem.variables))
        return self._space.symmetric([(symmetry.map, symmetry.sign) for symmetry in group])

    def symmetry(self, g: Map) -> ProblemSymmetry | None:
        """Return the symmetry with this map, if there is one with either sign."""
        space, nodes = self._space, set(self._problem.nodes)
        if space is None or {moved(node, g) for node in nodes} != nodes:
            return None
        if not all(any(self._sources(form, g)) for form in self._forms):
            return None
        for sign in (1, -1):
            # The image of p = 0 costs next to nothing, and most wrong signs fail on it.
            z = None if space.image({}, g, sign) is None else space.image(self._z, g, sign)
            if z is not None and (images := self._images(g, z)):
                return ProblemSymmetry(g, sign, images)
        return None

    def _images(self, g: Map, z: Coefficients) -> tuple[Image, ...] | None:
        """Match the forms at the random z, one to one, with those at its image z."""
        images: dict[int, Image] = {}
        for i, form in enumerate(self._forms):
            for source, h in self._sources(form, g):
                if source in images or composed(form.scale, h) != self._forms[source].scale:
                    continue
                there, here = composed(self._numerators[i], h), self._forms[source].at(z)
                if there == here or (there == -here and form.relation != ">="):
                    images[source] = Image(i, h, 1 if there == here else -1)
                    break
            else:
                return None
        return tuple(images[i] for i in range(len(self._forms)))

    def _sources(self, form: Form, g: Map) -> Iterator[tuple[int, Map]]:
        """Yield each form whose piece an extension h of g maps onto this form's, with h.

        The direction in which a Hessian is tested moves as the point does, and the roots may be permuted.
        """
        d, constraints = len(g), form.piece.constraints
        on_variables = tuple(j + shift * (1 if j > 0 else -1) for shift in range(0, form.variables, d) for j in g)
        roots = range(form.variables + 1, form.scale.context().nvars() + 1)
        for order in itertools.permutations(roots) if len(roots) <= PERMUTED_ROOTS else [tuple(roots)]:
            h = (*on_variables, *order)
            if all(str(composed(constraint, h)) in self._constraints for constraint in constraints[:FIRST_CONSTRAINTS]):
                image = as_set(composed(constraint, h) for constraint in constraints)
                yield from ((i, h) for i in self._by_piece.get((form.relation, image), ()))
