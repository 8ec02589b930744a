"""The certificates that the relaxation proposes for a problem: an enclosure of E, and then its exact value."""

from collections.abc import Iterator
from dataclasses import replace

from certify.errors import InputError, Rejected
from certify.problem.requirements import Requirement, requirements
from certify.problem.statement import Problem
from certify.provers.outcome import Pause, Posed, Proposal, Shortfall
from certify.provers.relaxation.levels import enclosing
from certify.provers.relaxation.reductions import reduce_polynomial_problem
from certify.provers.relaxation.settings import OutOfReach, Settings
from certify.provers.relaxation.writers import Writer
from certify.provers.relaxation.writers.on_orbits import OrbitWriter, is_written_on_orbits
from certify.rounding.enclosure import Status
from certify.rounding.exact.attempts import GREAT_EFFORT, SMALL_EFFORT, Miss
from certify.stopwatch import Stopwatch

# If E turns out too small for the polynomial models of the functions, they are made again, so many times at most.
ROUNDS = 3
# A level of this cost takes a few seconds. With orbits it is far quicker.
QUICK, QUICK_ON_ORBITS = 2e5, 1e8
# One of the first levels is nearly always tight, unless a root, or `convex`, has added a variable.
PROMISING_LEVELS = 2
# To bound a piece with such a variable may take seconds.
QUICK_LIFTED_PIECES = 2
# With more requirements, even a cheap level may take seconds.
QUICK_REQUIREMENTS = 12
# After so many seconds there is a pause for first bounds. It changes no final result.
PATIENCE, PATIENCE_ON_ORBITS = 1, 5


def drafts(
    problem: Problem, digits: int, exact: bool | None, solver: str | None, watch: Stopwatch, may_use_orbits: bool = True
) -> Iterator[Proposal]:
    """Yield certificates for the checker to judge. Raise InputError for a problem that is proved ill-posed."""
    settings = Settings(digits, solver, watch)
    try:
        reduced = None
        if may_use_orbits and is_written_on_orbits(problem):
            with watch.stage("build", "finding the symmetries"):
                reduced = reduce_polynomial_problem(problem)
        if reduced and reduced.space:
            yield from _solved(OrbitWriter(problem, reduced), exact, settings)
        else:  # Only a proof on sites can show that no p meets the nodes.
            yield from lifted_drafts(Posed(problem, _requirements(problem)), exact, settings)
    except (OutOfReach, Rejected) as obstacle:
        yield Shortfall(str(obstacle))


def _requirements(problem: Problem) -> list[Requirement]:
    try:
        return requirements(problem)
    except Rejected as refusal:
        raise InputError(str(refusal)) from None


def lifted_drafts(posed: Posed, exact: bool | None, settings: Settings) -> Iterator[Proposal]:
    """Yield certificates on sites, for any requirements. Raise OutOfReach or Rejected to give up.

    The lifting is imported only here, as that takes longer than a small polynomial problem does.
    """
    from certify.provers.relaxation.reductions.lifting import Lifting
    from certify.provers.relaxation.reductions.lifting.survey import survey
    from certify.provers.relaxation.writers.on_sites import ModelsTooCoarse, SiteWriter, proof_of_no_error

    problem, derived = posed.problem, posed.requirements
    with settings.watch.stage("build", "bounding the sets"):
        surveyed = survey(derived, settings)
    if surveyed.seems_exact and (certificate := proof_of_no_error(problem, derived, surveyed)):
        yield certificate
    for _ in range(ROUNDS):
        with settings.watch.stage("build", "writing the problem in polynomials"):
            writer = SiteWriter(posed, Lifting(derived, surveyed, settings.digits))
        try:
            writer.require_solvable()
            yield from _solved(writer, exact, settings)
            return
        except ModelsTooCoarse as smaller:
            surveyed = replace(surveyed, error=smaller.error / 2)
    raise OutOfReach("E is too small for polynomial models to resolve. Try fewer digits, or a smaller space")


def _solved(writer: Writer, exact: bool | None, settings: Settings) -> Iterator[Proposal]:
    """Yield the enclosure for the writer's reduced problem, and then what each attempt of the exact search finds."""
    digits, watch, d = settings.digits, settings.watch, len(writer.reduced.problem.variables)
    lifted = {str(each.piece) for each in writer.reduced.requirements if len(each.variables) > d}
    if len(lifted) > QUICK_LIFTED_PIECES or len(writer.reduced.requirements) > QUICK_REQUIREMENTS:
        yield Pause(is_promising=len(lifted) <= QUICK_LIFTED_PIECES)
    with watch.stage("build", "bounding the sets"):
        plan = writer.reduced.plan

    def pauses(level: int, cost: float) -> Iterator[Pause]:
        is_promising, seconds = level < PROMISING_LEVELS and not lifted, sum(watch.seconds.values())
        if isinstance(writer, OrbitWriter):
            if d == 2 and (cost > QUICK_ON_ORBITS or seconds > PATIENCE_ON_ORBITS):
                yield Pause()
        elif cost > QUICK or level >= PROMISING_LEVELS or seconds > PATIENCE:
            yield Pause(is_promising or cost <= QUICK)

    enclosure = yield from enclosing(plan, digits, settings.solver, watch, writer.lower_proof, pauses, bool(exact))
    yield from writer.enclosure(enclosure)
    if enclosure.status is not Status.TIGHT:
        yield Shortfall(enclosure.status.value)
    elif exact is not False and enclosure.solution:
        for found in writer.exact_search(enclosure.solution, GREAT_EFFORT if exact else SMALL_EFFORT, settings):
            with watch.stage("exact", "writing the exact signature"):
                draft = Shortfall(found.reason) if isinstance(found, Miss) else writer.exact(found)
            yield draft
    elif exact is None and enclosure.upper and enclosure.upper.bound:
        yield Shortfall("the problem is too large for the default search")
