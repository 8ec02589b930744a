"""A region: part of a requirement's piece as a set of rational polynomials, with the derivation that reaches it."""

from __future__ import annotations

import copy
import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from flint import fmpq, fmpq_mpoly

from certify.algebra.constants import rational_near
from certify.algebra.decimals import decimal_below
from certify.certificate.version2 import ModelStep, Step, SumStep
from certify.checker.theorem import Interval
from certify.problem.expression import Call, Expression, add, calls_in, flattened, folded, multiply
from certify.problem.requirements import Requirement
from certify.problem.statement import Exponent, Piece, Point
from certify.problem.writing import expression_text
from certify.provers.relaxation.reductions.lifting.approximation import CONSTANT_SHARE, USUAL_SIZE, Approximator
from certify.provers.relaxation.reductions.lifting.boxes import ProvedBox
from certify.provers.relaxation.reductions.lifting.ring import LiftedRing, collected
from certify.provers.relaxation.settings import Settings


class Region:
    """The constraints are rational polynomials in the variables and the lifted roots, which the steps prove.

    A constraint with an irrational coefficient is kept in `assumed`, and a slightly looser one takes its place.
    `distance` is how near a polynomial must come to a smooth function, in units of the requirement's form.
    """

    def __init__(
        self, requirement: Requirement, box: ProvedBox, samples: Sequence[Point], distance: fmpq, settings: Settings
    ) -> None:
        self.requirement, self.samples, self.distance, self.settings = requirement, samples, distance, settings
        # The least size that a model must resolve. Arguments of functions are of size 1, unless one is found smaller.
        self.resolution = min(distance, fmpq(1))
        self.box: tuple[Interval, ...] = box.sides or ()
        self._box_steps = box.steps
        calls = calls_in(add(*requirement.row(), *requirement.piece.constraints))
        room = len({expression_text(part) for part in calls if part.name not in "+*"})
        self.lifted = LiftedRing(requirement.offset.context(), len(requirement.variables), room)
        self.inequalities: list[fmpq_mpoly] = []
        self.equations: list[fmpq_mpoly] = []
        self.assumed: list[fmpq_mpoly] = []
        self.steps: list[Step] = []
        # By the text of an expression: the sign that is evident for it, and the variable that stands for it.
        self.signs: dict[str, int] = {}
        self.names: dict[str, fmpq_mpoly] = {}

    def continued(self) -> Region:
        """Return a copy with no steps yet, for a derivation that goes on from this one."""
        other = copy.copy(self)
        other.lifted, other.steps = self.lifted.copy(), []
        other.inequalities, other.equations = [*self.inequalities], [*self.equations]
        other.assumed, other.signs, other.names = [*self.assumed], dict(self.signs), dict(self.names)
        other.__dict__.pop("approximator", None)
        return other

    @property
    def piece(self) -> Piece[fmpq_mpoly]:
        """The constraints in the plain ring. Opposite inequalities are written as an equation."""
        plain = self.lifted.plain
        inequalities, equations = (
            list({str(g): g.project_to_context(plain) for g in kind}.values())
            for kind in (self.inequalities, self.equations)
        )
        paired = [g for g in inequalities if -g in inequalities]
        equations += [g for g in paired if g.leading_coefficient() > 0]
        return Piece(tuple(g for g in inequalities if g not in paired), tuple(equations))

    @cached_property
    def approximator(self) -> Approximator:
        """Models on the box, in which `abs` and `sign` go by the signs that are evident."""
        return Approximator(self.box, self.resolution, self._sign_in)

    def _sign_in(self, part: Call) -> int:
        return self.signs[expression_text(part.arguments[0])]

    def add_sum(self, *products: Sequence[Expression]) -> None:
        """Add the sum of products of evident expressions to the facts."""
        self.steps.append(SumStep(tuple(map(tuple, products))))

    def add_model(self, u: Expression, margin: fmpq) -> None:
        """Add an expression to the positive facts. It exceeds a quarter of the margin on the box."""
        self.steps += self._box_steps
        self._box_steps = ()
        # The checker reads a * (b * c) back as a * b * c, whose model may err by more.
        approximator = Approximator(self.box, min(margin, self.resolution), self._sign_in)
        self.steps.append(ModelStep(u, self.box, approximator.tolerance(flattened(u), margin)))

    def magnification(self, u: Expression) -> fmpq:
        """Return a power of ten by which large polynomials may enlarge the rounding of a constant, past the usual."""
        reach = [max(abs(a), abs(b), fmpq(1)) for a, b in self.box]

        def size(g: fmpq_mpoly) -> fmpq:
            return sum((abs(c) * math.prod(r ** int(n) for r, n in zip(reach, k)) for k, c in g.terms()), fmpq(1))

        def largest(_: Call, sizes: list[fmpq]) -> fmpq:
            return max([fmpq(1), *sizes])

        return max(fmpq(1), decimal_below(folded(size, largest)(u) / fmpq(USUAL_SIZE)))

    def margin(self, polynomials: Sequence[fmpq_mpoly]) -> fmpq:
        """Return the margin that covers the approximation of these polynomials' symbols."""
        functions = self.lifted.symbol_places(constant=False)
        modelled = any(g.degrees()[place] > 0 for g in polynomials for place in functions)
        return self.distance if modelled else self.settings.negligible

    def approximation(self, g: fmpq_mpoly, share: fmpq) -> fmpq_mpoly:
        """Return a polynomial of the plain ring. For each power of the roots, it is within this share of the margin."""
        lifted, grid = self.lifted, self.settings.negligible * CONSTANT_SHARE * share
        functions, total = lifted.symbol_places(constant=False), lifted.plain.constant(0)
        if not lifted.has_symbols(g):
            return g.project_to_context(lifted.plain)
        distance = self.distance * share
        grid /= self.magnification(lifted.expression(g))
        constants = lifted.symbol_places(constant=True).items()
        near: dict[str | int, fmpq] = {place: rational_near(c, grid) for place, c in constants}
        for powers, cofactor in collected(g, lifted.root_places).items():
            if any(cofactor.degrees()[place] > 0 for place in functions):
                rational = self.approximator.polynomial(lifted.expression(cofactor), distance, lifted.plain)
            else:
                rational = cofactor.subs(near).project_to_context(lifted.plain)
            total += rational * self.root_monomial(powers)
        return total

    def root_monomial(self, powers: Exponent) -> fmpq_mpoly:
        """Return a product of powers of the roots, in the plain ring."""
        return self.lifted.plain.term(1, (0,) * self.lifted.variables + powers)

    def root_powers(self, polynomials: Sequence[fmpq_mpoly]) -> list[Exponent]:
        """Return the powers of the roots that occur in the polynomials."""
        return sorted({powers for g in polynomials for powers in collected(g, self.lifted.root_places)})

    def add_difference(
        self, known: Expression, difference: Sequence[tuple[Expression, fmpq_mpoly]], margin: fmpq, over: Counter[int]
    ) -> None:
        """Add (known + difference) / over to the facts. The difference is a sum of constants times polynomials.

        The known part is evident. In the difference, the cofactor of each power of the roots is about the margin.
        """
        lifted, reciprocals = self.lifted, self.lifted.reciprocals(over)
        products, parts = [[known, *reciprocals]], [(c, collected(g, lifted.root_places)) for c, g in difference]
        for powers in self.root_powers([g for _, g in difference]):
            cofactor = add(*(multiply(c, lifted.expression(each[powers])) for c, each in parts if powers in each))
            self.add_model(cofactor, margin)
            products.append([cofactor, *(y for y, k in zip(lifted.roots, powers) for _ in range(k)), *reciprocals])
        if difference or over:
            self.add_sum(*products)

    def constrain(self, g: fmpq_mpoly) -> None:
        """Add a constraint that is evident. If it has symbols, a rational one just above it takes its place."""
        lifted = self.lifted
        if lifted.has_symbols(g):
            self.assumed.append(g)
            margin = self.margin([g])
            above = self.approximation(g, fmpq(1, 2)) + margin * sum(map(self.root_monomial, self.root_powers([g])))
            exact, g = g, above.project_to_context(lifted.ring)
            self.add_difference(lifted.expression(exact), [(lifted.context.constant(1), g - exact)], margin, Counter())
        if not (g.is_constant() and g.leading_coefficient() >= 0):
            self.inequalities.append(g)
