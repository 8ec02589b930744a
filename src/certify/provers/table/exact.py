"""The exact optimum of a table whose constraints are rational: its basis, solved in rationals."""

from flint import ctx, fmpq_mat, fmpq_poly

from certify.algebra.fields import RATIONALS
from certify.certificate.version2 import Derivation, GeneralCertificate, RequirementProofs, RowProof
from certify.certificate.writing import ZERO_VALUE
from certify.problem.statement import Problem, ring
from certify.provers.outcome import Posed
from certify.provers.table.constraints import RowConstraint
from certify.provers.table.program import RowProgram, Support
from certify.rounding.exact.attempts import exact_claim
from certify.rounding.lower.sites import SiteBound, site_bound

# The weights that the checker does not solve for are written to so many digits.
WEIGHT_DIGITS = 30


def exact_draft(problem: Problem, program: RowProgram, digits: int) -> GeneralCertificate | None:
    """Return the certificate of the program's optimal basis, or None unless its constraints are rational."""
    m = program.m
    with ctx.workprec(program.bits):
        if (lines := program.exact_lines(program.basis)) is None:
            return None
        matrix = fmpq_mat([line[:-1] for line in lines])
        *z, c = matrix.solve(fmpq_mat([[-line[-1]] for line in lines])).entries()
        coefficients = tuple(map(ring(problem.variables).constant, z))
        proofs = (Derivation() if each.rows is None else RowProof(program.bits) for each in program.requirements)
        upper = RequirementProofs(tuple(proofs))
        if c == 0:
            return GeneralCertificate(problem, c, c, coefficients, upper, exact=ZERO_VALUE)
        weights = matrix.transpose().solve(fmpq_mat([[int(j == m)] for j in range(m + 1)])).entries()
        support = [(entry, w) for entry, w in zip(program.basis, weights) if w and isinstance(entry, RowConstraint)]
        if (lower := _bound(program, support)) is None:
            return None
        claim, bounds = exact_claim(RATIONALS, fmpq_poly([c]), digits)
    return GeneralCertificate(problem, *bounds, coefficients, upper, lower.proof, claim)


def refuse_contradiction(problem: Problem, program: RowProgram, ray: Support) -> None:
    """Raise Contradictory if the checker accepts the ray as a proof that no p meets the conditions."""
    with ctx.workprec(program.bits):
        found = _bound(program, ray)
    if found and found.bound is None:
        Posed(problem, program.requirements).refuse_contradiction(found.proof)


def _bound(program: RowProgram, support: Support) -> SiteBound | None:
    weighted = [(each.site(program.requirements), each.side * weight) for each, weight in support]
    return site_bound(program.requirements, weighted, (), WEIGHT_DIGITS)
