"""Split a requirement's piece by signs, until on each part, a leaf, its row is a quotient of lifted polynomials.

|x| - p splits by the sign of x. Roots, irrational constants and smooth functions need no split: see `ring`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly

from certify.cells.construction import box_inequalities
from certify.certificate.version2 import Derivation, InequalityStep, Split, Step
from certify.problem.expression import Expression
from certify.problem.requirements import Requirement
from certify.problem.statement import Point
from certify.provers.relaxation.reductions.lifting.boxes import ProvedBox
from certify.provers.relaxation.reductions.lifting.regions import Region
from certify.provers.relaxation.reductions.lifting.samples import sign_at
from certify.provers.relaxation.reductions.lifting.signs import Lifter, NeedsSplit
from certify.provers.relaxation.settings import OutOfReach, Settings

# Each split may double the work.
MAX_SPLITS = 8


@dataclass(frozen=True, eq=False)
class Leaf:
    """On the region, the row of the requirement with this index is the numerators over the denominator."""

    index: int
    region: Region
    numerators: tuple[fmpq_mpoly, ...]
    denominator: Counter[int]

    @property
    def requirement(self) -> Requirement:
        return self.region.requirement

    @property
    def scale(self) -> fmpq_mpoly:
        """The denominator, in the plain ring."""
        lifted = self.region.lifted
        return lifted.product(self.denominator).project_to_context(lifted.plain)


@dataclass(frozen=True)
class Branch:
    """Steps, and then a leaf, a split by the sign of an expression, or nothing, where the set is empty."""

    steps: tuple[Step, ...]
    leaf: Leaf | None = None
    split: tuple[Expression, Branch, Branch] | None = None

    def leaves(self) -> Iterator[Leaf]:
        if self.leaf:
            yield self.leaf
        for branch in self.split[1:] if self.split else ():
            yield from branch.leaves()

    def derivation(self, ending: Callable[[Leaf], Derivation]) -> Derivation:
        """Return the derivation, given how it ends on each leaf."""
        if self.split:
            by, above, below = self.split
            return Derivation(self.steps, Split(by, above.derivation(ending), below.derivation(ending)))
        end = ending(self.leaf) if self.leaf else Derivation()
        return Derivation((*self.steps, *end.steps), end.split)


def tree(
    index: int, requirement: Requirement, box: ProvedBox, samples: Sequence[Point], distance: fmpq, settings: Settings
) -> Branch:
    """Return the regions of a requirement. Raise InputError if it is proved undefined, or else OutOfReach."""
    if box.sides is None:
        return Branch(box.steps)
    region = Region(requirement, box, samples, distance, settings)
    lift = Lifter(region)
    region.equations += [lift(h).numerator for h in requirement.piece.equations if isinstance(h, fmpq_mpoly)]
    irrational = [g for h in requirement.piece.equations if not isinstance(h, fmpq_mpoly) for g in (h, -h)]
    for g in (*requirement.piece.inequalities, *irrational):
        region.constrain(lift(g).numerator)
    return _branch(index, region, MAX_SPLITS)


def _branch(index: int, region: Region, splits_left: int) -> Branch:
    lifted = region.lifted
    if lifted.variables and not region.samples:
        sides, proofs = box_inequalities(region.piece, lifted.plain.names())
        if sides is None:
            return Branch((*region.steps, InequalityStep(proofs[0], lifted.at)))
    try:
        numerators, denominator = lifted.over_one_denominator(list(map(Lifter(region), region.requirement.row())))
    except NeedsSplit as needed:
        if not splits_left:
            cause = f"the expressions need more than {MAX_SPLITS} splits of a set, one inside another"
            raise OutOfReach(cause) from None
        above, below = (_branch(index, _part(region, side * needed.by), splits_left - 1) for side in (1, -1))
        return Branch(tuple(region.steps), split=(lifted.expression(needed.by), above, below))
    return Branch(tuple(region.steps), Leaf(index, region, tuple(numerators), denominator))


def _part(region: Region, g: fmpq_mpoly) -> Region:
    """Return the part of the region where g >= 0."""
    part, u = region.continued(), region.lifted.expression(g)
    part.samples = [x for x in region.samples if sign_at(u, x) >= 0]
    part.constrain(g)
    return part
