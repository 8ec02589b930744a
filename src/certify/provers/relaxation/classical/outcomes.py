"""A polynomial and a total degree, in version 1: plan, enclose, look for an exact form, and let the checker decide."""

from collections.abc import Iterable, Iterator

from certify.certificate.proofs import ClassicalCertificate, ClassicalLowerProof
from certify.checker.theorem import Theorem
from certify.errors import Rejected
from certify.problem.statement import Problem
from certify.provers.outcome import Outcome, checked_document, missing, not_exact
from certify.provers.relaxation.classical.cover import Cover, cover
from certify.provers.relaxation.classical.drafts import enclosed, enclosure_drafts
from certify.provers.relaxation.classical.dropping import reduced, restored
from certify.provers.relaxation.classical.exact import exact_drafts
from certify.rounding.exact.claim import GREAT_EFFORT, SMALL_EFFORT, Miss
from certify.rounding.outcome import Enclosure
from certify.stopwatch import Stopwatch


def _checked(draft: ClassicalCertificate, problem: Problem, watch: Stopwatch) -> tuple[bytes, Theorem]:
    """Return the certificate of the whole problem and its theorem, or raise Rejected."""
    certificate, theorem = checked_document(restored(draft, problem).json(), watch)
    if theorem.problem != problem:
        raise Rejected("the certificate states another problem")
    return certificate, theorem


def accepted(
    planned: Cover, problem: Problem, enclosure: Enclosure[ClassicalLowerProof], digits: int, watch: Stopwatch
) -> Outcome:
    """Return what the checker accepts of the enclosure, for the problem of which the cover's is the reduction."""
    certificate, theorem, obstacle = None, None, enclosure.obstacle
    for draft in enclosure_drafts(planned, enclosure):
        try:
            certificate, theorem = _checked(draft, problem, watch)
            break
        except Rejected as refusal:
            obstacle = f"the checker refused a proposed proof ({refusal}). Try another --solver, or simpler constraints"
    return Outcome(certificate, theorem, missing(theorem, digits, obstacle), None, watch.seconds)


def proved_exactly(drafts: Iterable[ClassicalCertificate | Miss], problem: Problem, watch: Stopwatch) -> Outcome | Miss:
    """Return the first draft that the checker accepts, or how far the search went."""
    reached = Miss("")
    for draft in drafts:
        try:
            if not isinstance(draft, Miss):
                return Outcome(*_checked(draft, problem, watch), seconds=watch.seconds)
            reached = draft
        except Rejected as refusal:
            reached = Miss(f"the checker refused the best guess ({refusal})")
    return reached


def classical_outcomes(
    problem: Problem, digits: int, exact: bool | None, solver: str | None, watch: Stopwatch
) -> Iterator[Outcome]:
    """Yield the enclosure, and then what the exact search makes of it."""
    with watch.stage("build", "finding the symmetries and bounding the domain"):
        planned = cover(reduced(problem))
    enclosure = enclosed(planned, digits, solver, watch)
    yield (outcome := accepted(planned, problem, enclosure, digits, watch))
    if exact is False or outcome.shortfall or enclosure.solution is None:
        return
    effort = GREAT_EFFORT if exact else SMALL_EFFORT
    found = proved_exactly(exact_drafts(planned, enclosure.solution, None, effort, digits, watch), problem, watch)
    yield found if isinstance(found, Outcome) else not_exact(outcome, found.reason, exact)
