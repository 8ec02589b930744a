"""Uniform approximation in one variable, by an exchange of points and without a semidefinite program.

Each requirement says that g = a0 + z1 a1 + ... + zm am has |g| <= c (the error), g >= 0 or g = 0 on a set, and E is the
least c. A *sample* is that at one point, which is linear in (z, c). A *contact* is a sample with weight at the optimum.
The files, in the order of the data, on `f=abs(x) degree=2 domain=[-1,1] digits=6`:

    vanishing  keeps a relative error to the p that vanish where f does. This problem has none
    arcs       cuts the domain at the kinks: [-1, 0] and [0, 1], and refuses poles. `points` finds where
    samples    gives each arc's samples, and the extrema of g, with the long floats of `curves`
    start      picks a precision, and four samples that span the space and f
    powers     says that the problem is *plain*: it has no conditions, and its members are powers
    references improves on those samples, on a grid in doubles
    remez      levels the error at them, moves them to its extrema, and repeats: c = 0.1244, and then 0.125
    simplex    solves any other problem for finitely many samples
    exchange   brings in the extrema of its error, and repeats
    newton     speeds that up if there are fewer contacts than unknowns
    optimum    runs those steps, and again for each zero that conditions force on every p. Here there are none
    upper      rounds z, to p = 1/8 + x^2
    advice     has the checker bisect between the extrema
    lower      turns the contacts into a proof: the weights 1/8, 3/8, 3/8, 1/8 near -1, -1/2, 0, 1/2
    enclosure  joins the two, and tries again if a bisection fails: 0.124999999 <= E <= 0.125000001
    exact      goes on to 100 digits, and recognises E = 1/8, z and the contacts
"""

from collections.abc import Iterator

from certify.certificate.version2 import GeneralCertificate
from certify.errors import Rejected
from certify.problem.expression import Expression, is_algebraic
from certify.problem.intervals import in_order
from certify.problem.requirements import requirements
from certify.problem.statement import Problem
from certify.provers.exchange.arcs import arcs_of
from certify.provers.exchange.enclosure import enclose
from certify.provers.exchange.exact import exact_drafts
from certify.provers.exchange.vanishing import VanishingSpace
from certify.provers.outcome import Posed, Shortfall
from certify.rounding.exact.attempts import GREAT_EFFORT, SMALL_EFFORT, Miss
from certify.stopwatch import Stopwatch
from relax.precise import Stalled


def drafts(
    problem: Problem, digits: int, exact: bool | None, watch: Stopwatch
) -> Iterator[GeneralCertificate | Shortfall]:
    """Yield an enclosure and then, if one is found, an exact form. Raise InputError for a problem that is ill-posed."""
    try:
        derived = requirements(problem)
    except Rejected as obstacle:
        yield Shortfall(str(obstacle))
    else:
        yield from posed_drafts(Posed(problem, derived), digits, exact, watch)


def posed_drafts(
    posed: Posed, digits: int, exact: bool | None, watch: Stopwatch
) -> Iterator[GeneralCertificate | Shortfall]:
    """Yield the same for any requirements in one variable or none."""
    try:
        space = VanishingSpace.of(posed, digits)
    except (Stalled, Rejected) as obstacle:
        yield Shortfall(str(obstacle))
        return
    for draft in _drafts(space.posed if space else posed, digits, exact, watch):
        whole = space.restored(draft) if space and isinstance(draft, GeneralCertificate) else draft
        yield whole or Shortfall("the error has a peak at a zero of f, which an exact proof cannot weigh")


def _drafts(
    posed: Posed, digits: int, exact: bool | None, watch: Stopwatch
) -> Iterator[GeneralCertificate | Shortfall]:
    try:
        found = enclose(posed, digits, watch)
    except (Stalled, Rejected) as obstacle:
        yield Shortfall(str(obstacle))
        return
    except ZeroDivisionError:
        yield Shortfall("the exchange met a singular system. Try other digits, or a basis of fewer members")
        return
    if found.draft.upper is not None or found.draft.lower_proof:
        yield found.draft
    # Unless all the data are algebraic, E is seldom so, and the checker could not show it.
    data = (u for each in posed.requirements for u in (*each.row(), *each.piece.constraints))
    if found.obstacle:
        yield Shortfall(found.obstacle)
    elif exact is not False and found.solution and all(map(is_algebraic, data)):
        for draft in exact_drafts(found, GREAT_EFFORT if exact else SMALL_EFFORT, watch):
            yield Shortfall(draft.reason) if isinstance(draft, Miss) else draft


def kinks(problem: Problem, digits: int) -> list[Expression]:
    """Return where f, the weight or a member is not analytic, and the domain's ends, from left to right.

    A kink whose exact place is not found has a close decimal on either side. Raise InputError for a pole, a
    jump, an undefined point, or a domain that is empty or unbounded; and Stalled where that could not be decided.
    """
    arcs = arcs_of(problem, requirements(problem), digits)
    return in_order([x for arc in arcs if arc.relation == "bounded" for x in arc.ends])
