"""Uniform approximation in one variable, by an exchange of points and without a semidefinite program."""

from collections.abc import Iterator

from certify.certificate.version2 import GeneralCertificate
from certify.errors import Rejected
from certify.problem.expression import Expression
from certify.problem.intervals import in_order
from certify.problem.requirements import requirements
from certify.problem.statement import Problem
from certify.provers.exchange.arcs import arcs_of
from certify.provers.exchange.enclosure import Encloser
from certify.provers.exchange.exact import exact_draft, is_searched, recognised_errors
from certify.provers.outcome import Shortfall
from certify.rounding.exact.claim import GREAT_EFFORT, SMALL_EFFORT, Miss
from certify.stopwatch import Stopwatch
from relax.precise import Stalled


def drafts(
    problem: Problem, digits: int, exact: bool | None, watch: Stopwatch
) -> Iterator[GeneralCertificate | Shortfall]:
    """Yield an enclosure and then, if one is found, an exact form. Raise InputError for a problem that is ill-posed."""
    try:
        derived = requirements(problem)
        found = Encloser(problem, derived, digits, watch).enclosed()
    except (Stalled, Rejected) as obstacle:
        yield Shortfall(str(obstacle))
        return
    except ZeroDivisionError:
        yield Shortfall("the exchange met a singular system. Try other digits, or a basis of fewer members")
        return
    if found.draft.upper is not None or found.draft.lower_proof:
        yield found.draft
    if found.obstacle:
        yield Shortfall(found.obstacle)
    elif exact is not False and is_searched(derived):
        effort = GREAT_EFFORT if exact else SMALL_EFFORT
        for error in recognised_errors(found.setting, found.solution, effort, watch):
            with watch.stage("exact", "recognising p and the signature"):
                draft = error if isinstance(error, Miss) else exact_draft(problem, derived, error, effort, digits)
            yield Shortfall(draft.reason) if isinstance(draft, Miss) else draft


def kinks(problem: Problem, digits: int) -> list[Expression]:
    """Return where the error's form is not analytic, with the ends of its intervals, from left to right.

    A kink at no simple point has a decimal just either side, to more than the digits. Raise InputError for a pole, a
    jump, an undefined point, or a domain that is empty or unbounded; and Stalled where that could not be decided.
    """
    arcs = arcs_of(problem, requirements(problem), digits)
    return in_order([x for arc in arcs if arc.relation == "bounded" for x in arc.ends])
