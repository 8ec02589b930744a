"""The certificates that the relaxation proposes for a general problem, the better ones later."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from flint import ctx, fmpq, fmpq_poly

from certify.cells.demands import plan
from certify.certificate.version2 import ExactValue, GeneralCertificate, SiteProof
from certify.errors import InputError, Rejected
from certify.problem.requirements import Requirement, requirements
from certify.problem.statement import Problem
from certify.provers.infeasible import refuse_if_infeasible
from certify.provers.outcome import Shortfall
from certify.provers.relaxation.general.approximation import decimal_below
from certify.provers.relaxation.general.exact import exact_certificate
from certify.provers.relaxation.general.lower import SiteWriter
from certify.provers.relaxation.general.smallness import smallness
from certify.provers.relaxation.general.survey import Survey, survey
from certify.provers.relaxation.general.system import System
from certify.provers.relaxation.general.workshop import OutOfReach, Workshop
from certify.provers.relaxation.levels import enclose
from certify.rounding.exact.claim import GREAT_EFFORT, SMALL_EFFORT, Miss
from certify.rounding.exact.search import exact_solutions
from certify.rounding.lower.proposal import Proposal
from certify.rounding.outcome import Enclosure, LowerProof, Status
from certify.stopwatch import Stopwatch
from relax.precise import bits

# The models may use up this share of the gap that the digits allow between the bounds.
MODEL_SHARE = fmpq(1, 4)
# If E turns out below this share of what the models were made for, they are made again, so many times at most.
ROUNDS = 3
TRUSTED_SHARE = fmpq(3, 4)
ZERO = ExactValue(fmpq_poly(), (1, 0))


def drafts(
    problem: Problem, digits: int, exact: bool | None, solver: str | None, watch: Stopwatch
) -> Iterator[GeneralCertificate | Shortfall]:
    """Yield certificates for the checker to judge. Raise InputError for a problem that is proved ill-posed."""
    try:
        derived = requirements(problem)
    except Rejected as refusal:
        raise InputError(str(refusal)) from None
    try:
        yield from _drafts(problem, derived, exact, Workshop(digits, solver, watch))
    except (OutOfReach, Rejected) as obstacle:
        yield Shortfall(str(obstacle))


class _ModelsTooCoarse(Exception):
    """E is about this small, and the models were made for a larger one."""

    def __init__(self, error: fmpq) -> None:
        self.error = error


def _drafts(
    problem: Problem, derived: Sequence[Requirement], exact: bool | None, workshop: Workshop
) -> Iterator[GeneralCertificate | Shortfall]:
    with workshop.watch.stage("build", "bounding the sets"):
        surveyed = survey(derived, workshop)
        workshop = replace(workshop, smallness=smallness(derived, surveyed.boxes))
    if surveyed.seems_exact and (certificate := _without_error(problem, derived, surveyed, workshop)):
        yield certificate
    for _ in range(ROUNDS):
        with workshop.watch.stage("build", "writing the problem in polynomials"):
            own = replace(workshop, inequalities=[*workshop.inequalities])
            system = System(problem, derived, surveyed, _distance(surveyed.error, workshop.digits), own)
        try:
            yield from _system_drafts(problem, system, surveyed.error, exact)
            return
        except _ModelsTooCoarse as smaller:
            surveyed = replace(surveyed, error=smaller.error / 2)
    raise OutOfReach("E is too small for polynomial models to resolve. Try fewer digits, or a smaller space")


def _without_error(
    problem: Problem, derived: Sequence[Requirement], surveyed: Survey, workshop: Workshop
) -> GeneralCertificate | None:
    """Return the proof that E = 0, if the error vanishes as an identity. No model could show that."""
    if any(requirement.relation == ">=" for requirement in derived):
        return None
    identities = [replace(requirement, relation="=") for requirement in derived]
    system = System(problem, identities, surveyed, _distance(surveyed.error, 0), workshop)
    if system.space is None:
        return None
    z = system.space.origin
    proof = system.upper_proof(system.context.constant(0), z, (), None)
    return GeneralCertificate(problem, fmpq(0), fmpq(0), z, proof, exact=ZERO)


def _system_drafts(
    problem: Problem, system: System, error: fmpq, exact: bool | None
) -> Iterator[GeneralCertificate | Shortfall]:
    digits, watch, writer = system.workshop.digits, system.workshop.watch, SiteWriter(system)
    if not any(leaf.requirement.role == "error" for leaf in system.leaves):
        raise InputError("the domain is empty: no point satisfies all its constraints")
    if system.space is None:
        with ctx.workprec(4 * bits(digits)):
            refuse_if_infeasible(problem, writer.contradiction(digits))
        raise OutOfReach("no approximant was found that meets the equations. Try fewer, or a larger space")
    with watch.stage("build", "finding the symmetries and bounding the sets"):
        planned = plan(system.demands)

    def lower(proposal: Proposal) -> LowerProof[SiteProof] | None:
        if (found := writer.proposed(proposal)) is None or found.bound is None:
            return None
        if system.has_models and found.bound < error * TRUSTED_SHARE:
            raise _ModelsTooCoarse(found.bound)
        return LowerProof(found.bound, found.proof)

    enclosure = enclose(planned, digits, system.workshop.solver, watch, lower)
    if enclosure.farkas and enclosure.status is Status.INFEASIBLE:
        with ctx.workprec(4 * bits(digits)):
            refuse_if_infeasible(problem, writer.refutation(enclosure.farkas))
    if enclosure.upper or enclosure.lower:
        yield _certificate(problem, system, enclosure)
    if enclosure.status is not Status.TIGHT:
        yield Shortfall(enclosure.obstacle)
    elif exact is not False and enclosure.solution and not system.is_approximate:
        for found in exact_solutions(
            planned, enclosure.solution, GREAT_EFFORT if exact else SMALL_EFFORT, digits, watch
        ):
            if isinstance(found, Miss):
                yield Shortfall(found.reason)
                continue
            with watch.stage("exact", "writing the exact signature"):
                certificate = exact_certificate(problem, system, found)
            yield certificate or Shortfall("the signature was recognised, but not the relations among its rows")


def _distance(error: fmpq, digits: int) -> fmpq:
    """Return how near the models must come to their functions, with two digits."""
    allowed = error * MODEL_SHARE / fmpq(10) ** digits
    return (allowed / (grid := decimal_below(allowed))).floor() * grid


def _certificate(problem: Problem, system: System, enclosure: Enclosure[SiteProof]) -> GeneralCertificate:
    found, upper, context = GeneralCertificate(problem), enclosure.upper, system.context
    if enclosure.lower and enclosure.lower.bound > 0:
        found = replace(found, lower=enclosure.lower.bound, lower_proof=enclosure.lower.proof)
    if upper and system.space:
        z = system.space.point(list(map(context.constant, upper.coefficients)))
        proof = system.upper_proof(context.constant(upper.bound), z, upper.inequalities, None)
        found = replace(found, upper=upper.bound, coefficients=z, upper_proof=proof)
    return replace(found, lower=fmpq(0), exact=ZERO) if found.upper == 0 else found
