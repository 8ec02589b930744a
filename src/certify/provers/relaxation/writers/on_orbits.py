"""The writer for rational polynomials, whose certificate lists the symmetries and one member of each orbit."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from flint import ctx, fmpq, fmpq_poly

from certify.algebra.polynomials import lifted
from certify.cells.planning import named
from certify.certificate import version1
from certify.certificate.proofs import BoundedCell, Inequality
from certify.certificate.version1 import OrbitLowerProof, PolynomialCertificate, SideProof, is_polynomial_problem
from certify.certificate.writing import ZERO_VALUE
from certify.problem.expression import rational_value
from certify.problem.statement import Problem
from certify.provers.outcome import Shortfall
from certify.provers.relaxation.reductions import Reduced
from certify.provers.relaxation.reductions.dropping import restored, with_empty_pieces, without_empty_pieces
from certify.provers.relaxation.settings import Settings
from certify.rounding.enclosure import Enclosure, Status
from certify.rounding.exact.atoms import exact_atoms
from certify.rounding.exact.attempts import Effort, Miss
from certify.rounding.exact.search import ExactSolution, exact_solutions
from certify.rounding.lower.nearby import round_nearby, some_point
from certify.rounding.lower.rational import round_signature
from certify.rounding.lower.signature import ErrorSpace, LowerProof, Signature
from relax.solver.solve import Solution

# Up to so many coefficients, version 2 is quick without the orbits, and every released checker reads it.
FEW_MEMBERS = 20
# One point of the domain is found at this many bits.
POINT_PRECISION = 256


def is_written_on_orbits(problem: Problem) -> bool:
    """Say whether this writer serves the problem."""
    return problem.is_classical or (is_polynomial_problem(problem) and len(problem.directions()) > FEW_MEMBERS)


class OrbitWriter:
    """Writes for the problem, of which `smaller` is what is left without empty pieces and unused variables.

    By default that is `reduced.problem`. A verdict gives it, as there `reduced` only bounds the error of one p.
    """

    def __init__(self, problem: Problem, reduced: Reduced, smaller: Problem | None = None) -> None:
        self.problem, self.reduced, self._smaller = problem, reduced, smaller or reduced.problem

    @cached_property
    def errors(self) -> ErrorSpace:
        """The polynomials P = w (f - p), as the lower proof needs them."""
        reduced, problem, error = self.reduced, self.reduced.problem, self.reduced.forms[0]
        invariants = ({j: rational_value(c) or fmpq(0) for j, c in v.items()} for v in reduced.symmetric.directions)
        return ErrorSpace(
            origin=-reduced.sides[0].sign * reduced.requirements[0].offset,
            directions=tuple(-v for v in error.row[1:]),
            invariants=tuple(map(error.slope, invariants)),
            degree=sum(problem.degrees or [problem.degree]) + int(problem.polynomial_weight.total_degree()),
            nodes=problem.nodes,
            symmetries=tuple((symmetry.map, symmetry.images[0].sign) for symmetry in reduced.group),
            signs=tuple(side.sign for side in reduced.sides),
        )

    def lower_proof(self, signature: Signature) -> LowerProof[OrbitLowerProof] | None:
        """Return a proof on rational points if they suffice, and else on algebraic ones."""
        return round_signature(self.errors, signature) or round_nearby(self.errors, signature)

    def enclosure(self, enclosure: Enclosure[OrbitLowerProof]) -> Iterator[PolynomialCertificate | Shortfall]:
        """Yield the certificate of the bounds. If the upper one is 0, any point of the domain is the lower proof."""
        upper, lower, draft = enclosure.upper, enclosure.lower, self._without_proofs()
        if upper:
            draft = replace(self._with_upper_proof(fmpq_poly([upper.bound]), upper.inequalities), upper=upper.bound)
            if upper.bound == 0:
                with ctx.workprec(POINT_PRECISION):
                    lower = some_point(self.reduced.plan)
        if lower:
            exact = ZERO_VALUE if draft.upper == 0 else None
            draft = replace(draft, lower=lower.bound, lower_proof=lower.proof, exact=exact)
        if upper or lower:
            yield self._restored(draft)
        if draft.upper == 0 and not lower:
            yield Shortfall(Status.NO_SIGNATURE.value)

    def exact_search(self, solution: Solution, effort: Effort, settings: Settings) -> Iterator[ExactSolution | Miss]:
        """Yield what each attempt finds."""
        return exact_solutions(self.reduced.plan, solution, effort, settings.digits, settings.watch)

    def exact(self, solution: ExactSolution, signature_of: ErrorSpace | None = None) -> PolynomialCertificate:
        """Return the exact certificate. For a given p, the signature is that of the whole space of errors."""
        atoms = exact_atoms(signature_of or self.errors, solution.field, solution.signature, self.errors.symmetries)
        draft = self._with_upper_proof(solution.value.value, solution.inequalities)
        lower, upper = solution.bounds
        draft = replace(draft, lower=lower, upper=upper, exact=solution.value, field=solution.root)
        return self._restored(replace(draft, lower_proof=version1.SignatureProof(tuple(atoms))))

    def _without_proofs(self) -> PolynomialCertificate:
        symmetries = tuple((named(g, self._smaller.variables), sign) for g, sign in self.errors.symmetries)
        return PolynomialCertificate(self._smaller, symmetries=symmetries)

    def _with_upper_proof(self, c: fmpq_poly, inequalities: Sequence[Inequality]) -> PolynomialCertificate:
        """Each inequality is c - sign * P >= 0, so the first gives P, and with it the approximant."""
        problem, signs, context = self._smaller, self.errors.signs, inequalities[0].polynomial.context()
        cells: dict[str, tuple[BoundedCell, tuple[SideProof, ...]]] = {}
        for sign, each in zip(signs, inequalities):
            _, sides = cells.get(name := repr(each.cell.constraints), (None, ()))
            cells[name] = (each.cell, (*sides, SideProof(sign, each.sum, each.average)))
        error = signs[0] * (lifted(c, context) - inequalities[0].polynomial)
        f, weight = (g.project_to_context(context) for g in (problem.polynomial, problem.polynomial_weight))
        split = tuple(problem.variables[i] for i in self.reduced.fold.variables)
        proof = version1.SquaresProof(tuple(cells.values()), split)
        return replace(self._without_proofs(), approximant=f - error / weight, upper_proof=proof)

    def _restored(self, draft: PolynomialCertificate) -> PolynomialCertificate:
        return with_empty_pieces(restored(draft, without_empty_pieces(self.problem)), self.problem)
