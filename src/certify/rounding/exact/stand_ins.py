"""Algebraic data. The relaxation is rational, so long rationals stand in for them, and are recognised like the rest.

On the triangle with the side y <= sqrt(3) x, the plan has the constraint 1.732... x - y + 1e-400 >= 0, which is read
back as _a x - y >= 0. A certificate's constraints are rational, so its inequality has t x - y >= 0, with one more
variable t. That is cited at t = _a alone, so no conjugate of the domain comes in.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from flint import arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from certify.algebra.fields import ONE, Number
from certify.algebra.polynomials import combination, lifted, total
from certify.cells.planning import Plan
from certify.certificate.proofs import BoundedCell, Inequality
from certify.checker.theorem import GENERATOR
from certify.problem.statement import ring
from certify.rounding.exact.field import RecognisingField
from relax.precise import bits
from relax.program.semidefinite import Block
from relax.program.symmetry import Map, polynomial_orbit

# The variable that stands for the generator in a constraint.
STAND_IN = "t"


def over_field(polynomial: fmpq_mpoly) -> fmpq_mpoly_ctx:
    """Return the polynomial's ring with one more name, the generator."""
    return ring((*polynomial.context().names(), GENERATOR))


def is_stand_in(c: fmpq, digits: int | None) -> bool:
    """Say whether a rational is longer than the digits of the search. With None, the data are rational."""
    return digits is not None and c.height_bits() > bits(digits)


class TrueData:
    """The numbers of a field for which a plan's rationals stand. Each method may raise NotFound."""

    def __init__(self, field: RecognisingField, digits: int | None = None) -> None:
        self.field, self._digits, self._known = field, digits, dict[fmpq, Number]()

    def number(self, c: fmpq) -> Number:
        if self._digits is None or not is_stand_in(c, self._digits):
            return ONE * c
        if c not in self._known:
            self._known[c] = self.field.number(arb(c), self._digits, "a constant of the problem")
        return self._known[c]

    def polynomial(self, g: fmpq_mpoly) -> fmpq_mpoly:
        """Return the polynomial over the field."""
        terms = ((k, self.number(c).coeffs()) for k, c in g.terms())
        return over_field(g).from_dict({(*k, j): c for k, number in terms for j, c in enumerate(number) if c})

    def block(self, block: Block) -> Block:
        """Return the block itself, or else one with the unit 1 whose values are numbers of the field."""
        if not is_stand_in(block.unit, self._digits):
            return block
        values = np.fromiter((self.number(value / block.unit) for value in block.values), object)
        return replace(block, unit=fmpq(1), entries=lambda: (block.rows, block.columns, values))

    def require_all(self, plan: Plan) -> None:
        """Recognise the data of each goal, so that the field grows by them before anything else."""
        for goal in plan.task.goals:
            for g in (*goal.inequalities, goal.offset, *goal.slopes):
                self.polynomial(g)

    def restated(self, inequalities: Sequence[Inequality], rounded: Plan) -> tuple[Inequality, ...]:
        """Return the inequality of each requirement by the true constraints, with STAND_IN after its variables.

        The lemmas come from the plan of the enclosure, whose rounded constraints are proved, and stay beside these.
        """
        slacks = [each.polynomial for each in inequalities]
        found = list(rounded.inequalities(slacks, [inequalities[place].sum for place in rounded.places]))
        for place, goal, cell in zip(rounded.places, rounded.task.goals, rounded.cells):
            if found[place].variables:
                found[place] = self._on_cell(inequalities[place], cell.proved, goal.maps)
        return tuple(found)

    def _on_cell(self, found: Inequality, rounded: BoundedCell, maps: Sequence[Map]) -> Inequality:
        context, n = ring((*found.variables, STAND_IN, GENERATOR)), len(rounded.constraints)
        true = [self.polynomial(g).compose(*context.gens()[:-1], ctx=context) for g in found.cell.constraints]
        lemmas = [lemma.polynomial for lemma in found.cell.lemmas]
        known = [g.project_to_context(context) for g in (*true, *lemmas)]
        terms = [known[each.constraint] * each.factor.project_to_context(context) for each in found.sum.multiples]
        for block in found.sum.blocks:
            basis = [_in(context, b) for b in block.basis]
            squares = [_in(context, s.weight) * combination(s.coefficients, basis) ** 2 for s in block.squares]
            terms.append(math.prod((known[i] for i in block.multiplier), start=total(squares)))
        images = polynomial_orbit(total([context.constant(0), *terms]) % lifted(self.field.modulus, context), maps)
        moved = tuple(replace(lemma, sum=lemma.sum.renumbered(lambda i: n + i)) for lemma in rounded.lemmas)
        return Inequality(
            context.names()[:-1],
            BoundedCell((*true, *rounded.constraints), moved),
            total(images) / len(images),
            found.sum.renumbered(lambda i: i if i < n else n + rounded.index(lemmas[i - n])),
            tuple((*g, STAND_IN) for g in found.average),
        )


def _in(context: fmpq_mpoly_ctx, g: fmpq | fmpq_mpoly) -> fmpq_mpoly:
    return g.project_to_context(context) if isinstance(g, fmpq_mpoly) else context.constant(g)
