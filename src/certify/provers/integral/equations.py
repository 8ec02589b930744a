"""The equations on p: the coefficients that meet them, the proof that they do, and sites that span them."""

from collections.abc import Iterable, Sequence

from flint import fmpq

from certify.algebra.equations import AffineSpace, LinearEquation, solutions
from certify.certificate.version2 import Derivation, RequirementProofs
from certify.problem.expression import Expression, in_ring
from certify.problem.requirements import Requirement
from certify.provers.relaxation.reductions.lifting.identities import identity_equations, identity_sites, identity_steps
from certify.provers.relaxation.reductions.lifting.leaves import Branch, Leaf, tree
from certify.provers.relaxation.reductions.lifting.survey import survey
from certify.provers.relaxation.settings import OutOfReach, Settings
from certify.rounding.lower.sites import Site, exact_row
from certify.stopwatch import Stopwatch
from relax.precise import Stalled


class Equalities:
    """The equations among the requirements. An identity on a set, as p = 0 on a circle, becomes linear equations in z.

    The lower proof weighs them at the `sites`, and `rows` has a1, ..., am at each of those.
    """

    def __init__(self, requirements: Sequence[Requirement], digits: int, watch: Stopwatch) -> None:
        self._settings, self._count = Settings(digits, None, watch), len(requirements[0].slopes)
        self._ring = requirements[0].offset.context()
        try:
            self._trees = [self._tree(i, each) for i, each in enumerate(requirements) if each.role != "error"]
        except OutOfReach as obstacle:
            raise Stalled(str(obstacle)) from None
        leaves = [leaf for each in self._trees for leaf in each.leaves()]
        self._linear = [equation for leaf in leaves for equation in identity_equations(leaf)]
        self.sites: list[Site] = [site for leaf in leaves for site in identity_sites(leaf, digits)]
        self.rows = [exact_row(requirements[site.requirement], site.point)[1:] for site in self.sites]
        self.are_solvable = solutions(self._linear, self._count, self._ring) is not None

    def _tree(self, index: int, requirement: Requirement) -> Branch:
        surveyed = survey([requirement], self._settings)
        distance = fmpq(1, 10**self._settings.digits)
        return tree(index, requirement, surveyed.boxes[0], surveyed.samples[0], distance, self._settings)

    def space(self, unused: Iterable[int] = ()) -> AffineSpace:
        """Return the z that meet the equations, and are 0 at the unused members."""
        zeros = [LinearEquation(self._ring.constant(0), {j: self._ring.constant(1)}) for j in unused]
        if (found := solutions([*self._linear, *zeros], self._count, self._ring)) is None:
            raise Stalled("the equations on p could not be solved")
        return found

    def proofs(self, z: Sequence[Expression]) -> RequirementProofs:
        """Return the proof of each equation, for a z of `space`."""

        def ending(leaf: Leaf) -> Derivation:
            coefficients = [in_ring(x, leaf.region.lifted.context) for x in z]
            return Derivation(tuple(identity_steps(leaf, coefficients)) if leaf.requirement.variables else ())

        return RequirementProofs(tuple(each.derivation(ending) for each in self._trees))
