"""The provers of the uniform norm, on requirements that are not a problem's own.

A table poses a few of its rows in this way, and an even norm with inequalities poses its quadratic model.
"""

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq_mpoly_ctx

from certify.certificate.version2 import GeneralCertificate
from certify.problem.expression import in_ring
from certify.problem.requirements import Requirement
from certify.problem.statement import ring
from certify.provers.outcome import Posed, Proposal, Shortfall
from certify.stopwatch import Stopwatch
from relax.precise import Stalled


def solved(posed: Posed, digits: int, watch: Stopwatch) -> GeneralCertificate:
    """Return both bounds with their proofs, for the posed requirements. They may lack digits, and are not checked.

    Raise Stalled if there is no approximant, and InputError for conditions that are ill-posed or cannot hold.
    """
    found: list[Proposal]
    if all(len(each.variables) <= 1 for each in posed.requirements):
        from certify.provers.exchange import posed_drafts

        line = ring(posed.problem.variables[:1])
        found = [*posed_drafts(replace(posed, requirements=_moved(posed.requirements, line)), digits, False, watch)]
    else:
        from certify.provers.relaxation.drafts import lifted_drafts
        from certify.provers.relaxation.settings import OutOfReach, Settings

        try:
            found = [*lifted_drafts(posed, False, Settings(digits, None, watch))]
        except OutOfReach as obstacle:
            found = [Shortfall(str(obstacle))]
    drafts = [each for each in found if isinstance(each, GeneralCertificate) and each.coefficients is not None]
    if not drafts:
        reasons = [each.reason.partition(". ")[0] for each in found if isinstance(each, Shortfall)]
        raise Stalled(reasons[-1] if reasons else "no approximant was found that meets the conditions")
    context = ring(posed.problem.variables)
    return replace(drafts[-1], coefficients=tuple(in_ring(c, context) for c in drafts[-1].coefficients or ()))


def _moved(requirements: Sequence[Requirement], line: fmpq_mpoly_ctx) -> list[Requirement]:
    """Return the requirements in the ring of one variable. Those of another ring are constants."""

    def moved(each: Requirement) -> Requirement:
        offset, *slopes = (in_ring(u, line) for u in each.row())
        return replace(each, offset=offset, slopes=tuple(slopes), factor=None, divisor=None)

    return [each if each.offset.context() is line else moved(each) for each in requirements]
