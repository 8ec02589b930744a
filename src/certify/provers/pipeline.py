"""From a problem to checked certificates: choose the prover, and let the checker decide on what it proposes."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import takewhile

from flint import fmpq_mpoly

from certify.certificate.version2 import GeneralCertificate
from certify.errors import InputError, Rejected
from certify.problem.expression import add, calls_in
from certify.problem.requirements import requirements
from certify.problem.statement import Problem
from certify.provers.doubles import quietly
from certify.provers.outcome import Draft, Outcome, Pause, Posed, Proposal, Shortfall, TooLargeToRelax, checked_outcomes
from certify.provers.stretches import each_at_its_best
from certify.stopwatch import Stopwatch

# From these degrees of p or of f on, the exchange is much faster than the relaxation. Below, proofs keep to version 1.
EXCHANGE_DEGREE, EXCHANGE_F_DEGREE = 16, 60
# No relaxation of a higher degree is tried in one variable.
RELAXED_DEGREE = 200
# In more variables, a grid and a subdivision have too many points and cells.
SUBDIVIDED_VARIABLES = 3


def completed(problem: Problem) -> Problem:
    """Return the problem with the conditions that its words imply: in a relative error, p vanishes where f does."""
    if problem.weight != "relative":
        return problem
    from certify.provers.exchange.vanishing import with_zeros_of_f

    return with_zeros_of_f(problem)


def outcomes(
    problem: Problem,
    digits: int = 30,
    exact: bool | None = None,
    solver: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Iterator[Outcome]:
    """Yield one or more checked outcomes, each at least as strong as those before, so that the work may be stopped.

    Raise InputError for a problem that is ill-posed or too large. Each prover is imported only if it is used, as that
    takes longer than a small problem.
    """
    watch, d = Stopwatch(progress), len(problem.variables)

    def uniform(in_sup_norm: Problem) -> Iterator[Proposal]:
        if d == 1 and solver is None and not _is_small_and_classical(problem):
            from certify.provers import exchange

            return exchange.drafts(in_sup_norm, digits, exact, watch)
        from certify.provers.relaxation.drafts import drafts

        # A proof that is to serve another norm must be in version 2.
        return drafts(in_sup_norm, digits, exact, solver, watch, may_use_orbits=problem.norm is None)

    def subdivided() -> Iterator[Proposal]:
        from certify.provers import subdivision

        yield from subdivision.drafts(problem, digits, watch)

    def on_a_stretch(posed: Posed, may_be_exact: bool) -> Iterator[GeneralCertificate | Shortfall]:
        from certify.provers import exchange

        return exchange.posed_drafts(posed, digits, None if may_be_exact else False, watch)

    def propose(has_digits: Callable[[], bool]) -> Iterator[Draft | Shortfall]:
        if problem.data:
            from certify.provers import table

            drafts = table.drafts(problem, digits, watch)
            return each_at_its_best(drafts, lambda posed, _: table.posed_drafts(posed, digits), has_digits)
        if problem.norm is not None:
            from certify.provers import integral

            return integral.drafts(problem, digits, exact, watch, lambda each: _unpaused(uniform(each)))
        if d == 1 and solver is None:
            return each_at_its_best(_unpaused(uniform(problem)), on_a_stretch, has_digits)
        if solver is not None or not 1 < d <= SUBDIVIDED_VARIABLES:
            return _unpaused(uniform(problem))
        return _unpaused(_in_turns(uniform(problem), subdivided(), _has_functions(problem), bool(exact), has_digits))

    if problem.norm is not None and solver is not None:
        raise InputError(f"norm={problem.norm} has no relaxation for --solver {solver} to solve: leave the solver out")
    if problem.data and solver is not None:
        raise InputError(f"data has no relaxation for --solver {solver} to solve: leave the solver out")
    if d == 1 and solver is not None and _highest_degree(problem) > RELAXED_DEGREE:
        raise InputError(f"with --solver, the degree is past the limit of {RELAXED_DEGREE}: leave the solver out")
    yield from quietly(checked_outcomes(propose, problem, digits, exact, watch))


def _is_small_and_classical(problem: Problem) -> bool:
    return problem.is_classical and problem.degree < EXCHANGE_DEGREE and _highest_degree(problem) < EXCHANGE_F_DEGREE


def _highest_degree(problem: Problem) -> int:
    return max(problem.degree, int(problem.f.total_degree()) if isinstance(problem.f, fmpq_mpoly) else 0)


def _unpaused(proposals: Iterator[Proposal]) -> Iterator[Draft | Shortfall]:
    return (proposal for proposal in proposals if not isinstance(proposal, Pause))


def _has_functions(problem: Problem) -> bool:
    """Say whether an elementary function of the variables occurs, for which the relaxation needs a model."""
    if problem.is_classical:
        return False
    with suppress(Rejected):  # It is for the provers to say why.
        rows = (add(*requirement.row()) for requirement in requirements(problem))
        return any(part.elementary and not part.is_constant() for row in rows for part in calls_in(row))
    return False


def _in_turns(
    relaxed: Iterator[Proposal],
    subdivided: Iterator[Proposal],
    has_functions: bool,
    exact: bool,
    has_digits: Callable[[], bool],
) -> Iterator[Proposal]:
    """Yield what the two provers of several variables propose, until the digits are proved.

    Only the relaxation finds exact values, so it starts, unless there are elementary functions. Before it takes a long
    step, the subdivision proves its first bounds, and goes on to the digits unless that step is promising.
    """
    proposed = list[Proposal]()

    def noted() -> Iterator[Proposal]:
        for proposal in subdivided:
            proposed.append(proposal)
            yield proposal

    if has_functions:
        yield from noted()
        if has_digits():
            return
    try:
        for proposal in relaxed:
            if not isinstance(proposal, Pause):
                yield proposal
            elif not proposal.is_promising:
                yield from noted()
                if has_digits() and not exact:
                    yield Shortfall("the relaxation that the search needs is large")
                    return
            elif not proposed:
                yield from takewhile(lambda step: not isinstance(step, Pause), noted())
    except TooLargeToRelax:
        yield from noted()
        if not any(isinstance(proposal, Draft) for proposal in proposed):
            raise
    if not has_digits():
        yield from noted()
