"""A union with empty pieces: solve the problem without them, then add the cells that cover them."""

from dataclasses import replace

from certify.algebra.polynomials import lifted
from certify.cells.bounding import Refutation, decide
from certify.cells.construction import EmptyCell
from certify.certificate.version1 import (
    PolynomialCertificate,
    SideProof,
)
from certify.checker.theorem import GENERATOR
from certify.errors import InputError
from certify.problem.statement import Problem, ring


def without_empty_pieces(problem: Problem) -> Problem:
    """Return the problem on the pieces that are not proved empty. Raise InputError for a bad union."""
    if len(problem.domain) == 1:
        return problem
    kept = tuple(piece for piece in problem.domain if not isinstance(decide(piece, problem.variables), Refutation))
    if not kept:
        raise InputError("the domain is empty: no point satisfies all the constraints of any of its pieces")
    return replace(problem, domain=kept)


def with_empty_pieces(draft: PolynomialCertificate, problem: Problem) -> PolynomialCertificate:
    """Return the certificate of the problem, given that of `without_empty_pieces(problem)`."""
    upper, context = draft.upper_proof, ring((*problem.variables, GENERATOR))
    c = lifted(draft.exact.value, context) if draft.exact else draft.upper
    if upper is None or c is None or draft.approximant is None or len(draft.problem.domain) == len(problem.domain):
        return replace(draft, problem=problem)
    f, weight, p = (
        g.project_to_context(context) for g in (problem.polynomial, problem.polynomial_weight, draft.approximant)
    )
    error = weight * (f - p)
    cells = list(upper.cells)
    for piece in problem.domain:
        if isinstance(found := decide(piece, problem.variables), Refutation):
            above, below = (EmptyCell(piece, problem.variables, found).inequality(c - s * error) for s in (1, -1))
            cells.append((above.cell, (SideProof(1, above.sum), SideProof(-1, below.sum))))
    return replace(draft, problem=problem, upper_proof=replace(upper, cells=tuple(cells)))
