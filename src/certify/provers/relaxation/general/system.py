"""The leaves as demands on fewer coefficients y, once equations and symmetries are used, and the upper proof back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import fmpq, fmpq_mpoly

from certify.algebra.equations import AffineSpace, solutions
from certify.cells.demands import Demand
from certify.certificate.proofs import Inequality
from certify.certificate.version2 import RequirementProofs, Step
from certify.problem.expression import Expression, in_ring, polynomial_at, rational_value
from certify.problem.requirements import Requirement
from certify.problem.statement import Problem, ring
from certify.provers.relaxation.general.approximation import CONSTANT_SHARE, decimal_below, rational_near
from certify.provers.relaxation.general.identities import identity_equations, identity_steps
from certify.provers.relaxation.general.leaves import Branch, Leaf, tree
from certify.provers.relaxation.general.survey import Survey
from certify.provers.relaxation.general.symmetry import Image, LeafForm, LeafSymmetry, path_to, symmetries
from certify.provers.relaxation.general.workshop import Workshop
from relax.program.symmetry import composed, moved

# The true coefficients may be this many times those of least squares before a modelled basis uses up its margin.
COEFFICIENT_ROOM = 100


@dataclass(frozen=True)
class SignedLeaf:
    """On the leaf with this index, c >= sign * g for the error, or g >= 0 for a condition."""

    leaf: int
    sign: int


class System:
    """Demand k stands for sides[k] and its images. `space` is None if the equations on z have no solution."""

    def __init__(
        self, problem: Problem, requirements: Sequence[Requirement], survey: Survey, distance: fmpq, workshop: Workshop
    ) -> None:
        self.requirements, self.workshop, self.context = requirements, workshop, ring(problem.variables)
        self.trees: list[Branch] = [
            tree(i, requirement, box, samples, distance, workshop)
            for i, (requirement, box, samples) in enumerate(zip(requirements, survey.boxes, survey.samples))
        ]
        self.leaves = [leaf for each in self.trees for leaf in each.leaves()]
        m = len(requirements[0].slopes)
        room = COEFFICIENT_ROOM * (1 + sum(survey.sizes))
        shares = [fmpq(3, 4), *[decimal_below(fmpq(1, int(room)))] * m]
        self.forms = [_form(leaf, shares) for leaf in self.leaves]
        self.group: list[LeafSymmetry] = symmetries(problem, self.forms)
        equations = [e for leaf in self.leaves if leaf.requirement.relation == "=" for e in identity_equations(leaf)]
        self.space = solutions([*(e for g in self.group for e in g.equations), *equations], m, self.context)
        self.sides: list[SignedLeaf] = []
        self.demands: list[Demand] = []
        self._routes: dict[SignedLeaf, tuple[int, Image]] = {}
        if self.space:
            self._choose_demands(self.space)

    @property
    def is_approximate(self) -> bool:
        """Whether a demand differs from its requirement, by a margin."""
        return any(map(self.margin, self.leaves)) or any(leaf.region.assumed for leaf in self.leaves)

    @property
    def has_models(self) -> bool:
        """Whether a polynomial stands for a smooth function."""
        return any(leaf.region.lifted.symbol_places(constant=False) for leaf in self.leaves)

    def margin(self, leaf: Leaf) -> fmpq:
        """Return what the leaf's demands leave for irrational data and coefficients, which is 0 if they have none."""
        region, space = leaf.region, self.space
        entries = [] if space is None else [*enumerate(space.origin), *(e for v in space.directions for e in v.items())]
        rounded = any(rational_value(c) is None and leaf.numerators[1 + j] for j, c in entries)
        inexact = rounded or any(map(region.lifted.has_symbols, leaf.numerators))
        return region.margin(leaf.numerators) if inexact and leaf.requirement.relation != "=" else fmpq(0)

    def _choose_demands(self, space: AffineSpace) -> None:
        slopes_of = ((leaf.region, v) for leaf, form in zip(self.leaves, self.forms) for v in form.row[1:])
        magnification = max((region.magnification(v) for region, v in slopes_of), default=fmpq(1))
        grid, places = self.workshop.negligible * CONSTANT_SHARE / magnification, dict[tuple[int, int], int]()
        origin = [rational_near(c, grid) for c in space.origin]
        directions = [{j: rational_near(c, grid) for j, c in v.items()} for v in space.directions]
        for i, (leaf, form) in enumerate(zip(self.leaves, self.forms)):
            for sign in {"bounded": (1, -1), ">=": (1,), "=": ()}[form.relation]:
                start = Image(i, tuple(range(1, form.scale.context().nvars() + 1)), sign)
                if (route := path_to(places, start, self.group)) is None:
                    places[i, sign], route = len(self.demands), start
                    slopes = [sum((c * form.row[1 + j] for j, c in v.items()), 0 * form.scale) for v in directions]
                    self.sides.append(SignedLeaf(i, sign))
                    self.demands.append(self._demand(leaf, form, sign, form.at(origin), slopes))
                self._routes[SignedLeaf(i, sign)] = places[route.leaf, route.sign], route

    def _demand(self, leaf: Leaf, form: LeafForm, sign: int, offset: fmpq_mpoly, slopes: list[fmpq_mpoly]) -> Demand:
        region, is_error = leaf.region, form.relation == "bounded"
        powers = region.root_powers([*leaf.numerators, region.lifted.product(leaf.denominator)])
        margin = self.margin(leaf) * sum(map(region.root_monomial, powers))
        factor = -sign if is_error else 1
        return Demand(form.piece, factor * offset - margin, tuple(factor * v for v in slopes), form.scale * is_error)

    def upper_proof(
        self, c: Expression, z: Sequence[Expression], inequalities: Sequence[Inequality], generator: Expression | None
    ) -> RequirementProofs:
        """Return the proof of every requirement, given an inequality for each demand."""
        workshop = replace(self.workshop, inequalities=[*self.workshop.inequalities])

        def last_steps(leaf: Leaf) -> list[Step]:
            if not leaf.requirement.variables:
                return []
            region, context = leaf.region.continued(), leaf.region.lifted.context
            region.workshop, own = workshop, [in_ring(x, context) for x in z]
            if leaf.requirement.relation == "=":
                return identity_steps(replace(leaf, region=region), own)
            for side, (demand, route) in self._routes.items():
                if self.leaves[side.leaf] is leaf:
                    inequality, at = inequalities[demand], moved(region.lifted.at, route.map)
                    region.steps.append(workshop.cite(inequality, at))
                    if margin := self.margin(leaf):
                        proved = composed(inequality.polynomial, route.map)
                        difference = _difference(leaf, side.sign, in_ring(c, context), own, proved)
                        region.add_difference(region.lifted.expression(proved), difference, margin, leaf.denominator)
                    elif leaf.denominator:
                        values = [*at, in_ring(generator or self.context.constant(0), context)]
                        known = polynomial_at(inequality.polynomial, values, context)
                        region.add_difference(known, [], margin, leaf.denominator)
            return region.steps

        return RequirementProofs(
            tuple(each.derivation(last_steps) for each in self.trees), tuple(workshop.inequalities)
        )


def _form(leaf: Leaf, shares: Sequence[fmpq]) -> LeafForm:
    region = leaf.region
    row = tuple(map(region.approximation, leaf.numerators, shares))
    return LeafForm(leaf.requirement.relation, region.lifted.variables, region.piece, row, leaf.scale)


def _difference(
    leaf: Leaf, sign: int, c: Expression, z: Sequence[Expression], proved: fmpq_mpoly
) -> list[tuple[Expression, fmpq_mpoly]]:
    """Return the true numerator of a side less the one that is proved, as constants times polynomials."""
    lifted, is_error = leaf.region.lifted, leaf.requirement.role == "error"
    one, factor = lifted.context.constant(1), -sign if is_error else 1
    terms = [(x, factor * numerator) for x, numerator in zip((one, *z), leaf.numerators)]
    terms += [(c, lifted.product(leaf.denominator) * is_error), (one, -proved.project_to_context(lifted.ring))]
    rational = sum((value * g for x, g in terms if (value := rational_value(x)) is not None), lifted.ring.constant(0))
    return [(one, rational), *((x, g) for x, g in terms if rational_value(x) is None and g)]
