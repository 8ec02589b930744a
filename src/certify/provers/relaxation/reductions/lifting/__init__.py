"""Write any requirement in rational polynomials, and map a proof about those back to a derivation.

A root becomes one more variable with its equation, a quotient is cleared, `abs` splits the set, and an irrational
constant or a smooth function gives way to a rational model, with a margin. In the order of the data, on the error
|x| - p on the square:

    boxes          proves a box around the piece, here [-1, 1]^2
    samples        draws points of it, and refuses an expression that is undefined at one
    survey         does both for all requirements, and estimates E by least squares
    regions        holds a part of the piece, with the steps of its derivation so far
    ring           has a variable for each root, and a symbol for each constant or function
    signs          writes an expression there, and proves the signs that it needs. x has none, and asks for a split
    minimum        proves a sign by the relaxation itself, where it is not plain
    leaves         makes the tree of splits: x - p where x >= 0, and -x - p where x <= 0
    approximation  puts polynomials in place of the symbols
    identities     turns a requirement g = 0 into equations on z
    (here)         gives each leaf its form, and ends each leaf's derivation with the inequality that was proved
    points         takes a point of a leaf back to the requirement's own piece, for the lower proof

If E is 0, three other files take the leaves:

    vanishing      takes the error as an identity, and writes the proof
    linear         solves its equations, whatever constants they have
    evidence       shows that this p meets the inequalities among the conditions
"""

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq, fmpq_mpoly

from certify.algebra.decimals import decimal_below
from certify.certificate.proofs import Inequality
from certify.certificate.version2 import Derivation, InequalityStep, RequirementProofs, Split, Step
from certify.problem.expression import Expression, in_ring, is_algebraic, polynomial_at, rational_value
from certify.problem.requirements import Requirement
from certify.provers.relaxation.reductions import Reduced, Side
from certify.provers.relaxation.reductions.folding import Orthant
from certify.provers.relaxation.reductions.forms import Form
from certify.provers.relaxation.reductions.lifting.approximation import CONSTANT_SHARE
from certify.provers.relaxation.reductions.lifting.identities import identity_equations, identity_steps
from certify.provers.relaxation.reductions.lifting.leaves import Leaf, tree
from certify.provers.relaxation.reductions.lifting.survey import Survey
from relax.program.symmetry import composed, moved

# The models may use up this share of the gap that the digits allow between the bounds.
MODEL_SHARE = fmpq(1, 4)
# The true coefficients may be this many times those of least squares before a modelled basis uses up its margin.
COEFFICIENT_ROOM = 100


class Lifting:
    """The leaves of all the requirements, each with its form. The models are good for E to so many digits."""

    def __init__(self, requirements: Sequence[Requirement], survey: Survey, digits: int) -> None:
        self.requirements, self.survey = requirements, survey
        allowed = survey.error * MODEL_SHARE / fmpq(10) ** digits
        distance = (allowed / decimal_below(allowed)).floor() * decimal_below(allowed)
        surveyed = enumerate(zip(requirements, survey.boxes, survey.samples))
        self._trees = [tree(i, each, box, samples, distance, survey.settings) for i, (each, box, samples) in surveyed]
        self.leaves = [leaf for each in self._trees for leaf in each.leaves()]
        member_share = decimal_below(fmpq(1, int(COEFFICIENT_ROOM * (1 + sum(survey.sizes)))))
        shares = [fmpq(3, 4), *[member_share] * len(requirements[0].slopes)]
        self.forms = [_form(leaf, shares) for leaf in self.leaves]

    @property
    def has_models(self) -> bool:
        """Whether a polynomial stands for a smooth function."""
        return any(leaf.region.lifted.symbol_places(constant=False) for leaf in self.leaves)

    @property
    def is_algebraic(self) -> bool:
        """Whether all that is rounded is algebraic constants, so that an exact value may be found."""
        symbols = (symbol for leaf in self.leaves for symbol in leaf.region.lifted.symbols)
        return all(symbol.is_constant() and is_algebraic(symbol) for symbol in symbols)

    @property
    def grid(self) -> fmpq:
        """The grid to which an irrational coefficient of p may be rounded, within the margins."""
        sizes = (leaf.region.magnification(v) for leaf, form in zip(self.leaves, self.forms) for v in form.row[1:])
        return self.survey.settings.negligible * CONSTANT_SHARE / max(sizes, default=fmpq(1))

    def upper_proof(
        self,
        reduced: Reduced,
        c: Expression,
        z: Sequence[Expression],
        inequalities: Sequence[Inequality],
        generator: Expression | None = None,
    ) -> RequirementProofs:
        """Return that z meets every requirement with the bound c, given an inequality for each reduced one.

        The inequalities of an exact proof have one more name, which stands for the generator of the field. With
        algebraic data they have a variable for it too, and are about the true forms, which need no margin.
        """

        def steps(i: int, orthant: Orthant) -> list[Step]:
            leaf = replace(self.leaves[i], region=self.leaves[i].region.continued())
            region, lifted, context = leaf.region, leaf.region.lifted, leaf.region.lifted.context
            coefficients = [in_ring(x, context) for x in z]
            if leaf.requirement.relation == "=":
                return identity_steps(leaf, coefficients)
            for sign in (1, -1) if leaf.requirement.relation == "bounded" else (1,):
                route = reduced.routes[Side(i, sign), orthant]
                inequality, at = inequalities[route.requirement], moved(lifted.at, route.map)
                a = context.constant(0) if generator is None else in_ring(generator, context)
                at = (*at, a)[: len(inequality.variables)]
                region.steps.append(InequalityStep(inequality, at))
                if generator is None and reduced.needs_margin(self.forms[i]):
                    proved, margin = composed(inequality.polynomial, route.map), region.margin(leaf.numerators)
                    difference = _difference(leaf, sign, in_ring(c, context), coefficients, proved)
                    region.add_difference(lifted.expression(proved), difference, margin, leaf.denominator)
                elif leaf.denominator:
                    known = polynomial_at(inequality.polynomial, [*at, a], context)
                    region.add_difference(known, [], fmpq(0), leaf.denominator)
            return region.steps

        def unfolded(i: int, orthant: Orthant, variables: Sequence[int]) -> Derivation:
            if not variables:
                return Derivation(tuple(steps(i, orthant)))
            j, *others = variables
            above, below = (unfolded(i, (*orthant[:j], sign, *orthant[j + 1 :]), others) for sign in (1, -1))
            return Derivation((), Split(self.leaves[i].region.lifted.context.gen(j), above, below))

        def ending(leaf: Leaf) -> Derivation:
            if not leaf.requirement.variables:
                return Derivation()
            i = self.leaves.index(leaf)
            return unfolded(i, reduced.fold.orthant(self.forms[i]), reduced.fold.variables)

        return RequirementProofs(tuple(each.derivation(ending) for each in self._trees))


def _form(leaf: Leaf, shares: Sequence[fmpq]) -> Form:
    """Each entry of the row may use its share of the margin."""
    region, lifted, relation = leaf.region, leaf.region.lifted, leaf.requirement.relation
    powers = region.root_powers([*leaf.numerators, lifted.product(leaf.denominator)])
    return Form(
        relation,
        lifted.variables,
        region.piece,
        tuple(map(region.approximation, leaf.numerators, shares)),
        leaf.scale,
        equations=tuple(identity_equations(leaf)) if relation == "=" else (),
        margin=region.margin(leaf.numerators) * sum(map(region.root_monomial, powers), 0 * leaf.scale),
        is_rounded=any(map(lifted.has_symbols, leaf.numerators)),
        is_piece_rounded=bool(region.assumed),
    )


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
