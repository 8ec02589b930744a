"""Coefficients that meet every requirement with a proved margin, or the signature that says why there are none.

Fix a generous c, give each goal a size, and minimise t with slack >= (1 - t) * size. That task has constant scales
and is strictly feasible itself. The margins are positive if and only if t < 1.
"""

from dataclasses import dataclass, replace

from flint import fmpq

from certify.algebra.decimals import grid_below, power_of_ten
from certify.cells.planning import Plan
from certify.rounding.enclosure import Status
from certify.rounding.lower.signature import Signature
from certify.rounding.proofs import GUARD, peaks_of, precision
from certify.rounding.upper import StrictPoint, lost_digits, provable, round_upper
from relax.peaks.signature import DOUBLE_ACCURACY
from relax.peaks.span import Span, chart_size
from relax.precise import log10
from relax.program.semidefinite import Program
from relax.program.task import Task
from relax.solver.solve import Solution, solutions
from relax.solver.thinning import thinned

# A margin counts as none if it is below this many digits of the goals' sizes.
MARGIN_DIGITS = 48
# The c that is fixed is these multiples in turn of what the offsets suggest, for as long as it is what binds.
GENEROSITY = (10**2, 10**8, 10**20)
# A solution places t to this many digits fewer than it closes its gap to.
BLUR = 2


@dataclass(frozen=True)
class NoStrictPoint:
    """Why none was found at one level, with the signature of the least t if that level is tight."""

    status: Status
    farkas: Signature | None = None


def needs_strict_point(plan: Plan) -> bool:
    """Say whether some goal has a remainder that no rise of c is sure to cover."""
    return not all(goal.scale != 0 and goal.scale.is_constant() for goal in plan.task.goals)


def strict_point(plan: Plan, span: Span, level: int, solver: str | None) -> StrictPoint | NoStrictPoint:
    """Return a strictly feasible point that this level proves, or raise TooLarge."""
    goals = plan.task.goals
    suggested = max(chart_size(goal.chart, goal.offset) / norm for goal, norm in zip(goals, span.norms)) or fmpq(1)
    for generosity in GENEROSITY:
        c = grid_below(suggested) * generosity
        sizes = [2 * c * norm for norm in span.norms]
        shifted = (
            replace(goal, offset=goal.offset + c * goal.scale - size, scale=goal.offset.context().constant(size))
            for goal, size in zip(goals, sizes)
        )
        margins = replace(plan, task=Task(tuple(shifted)))
        program, solution = Program(margins.task, level), None
        with precision(margins, program, MARGIN_DIGITS + GUARD):
            for solution in solutions(program, MARGIN_DIGITS + BLUR, GUARD + lost_digits(margins, program), solver):
                if found := _rounded(margins, solution, c, sizes, level):
                    return found
            if solution is None or (t := solution.unknowns().c) <= 0:
                return NoStrictPoint(Status.FAILED)
            margin_span = Span(margins.task.goals, list(program.z_columns))
            digits = int(min(solution.digits, MARGIN_DIGITS))
            if not (peaks := peaks_of(margin_span, solution).signature(digits)):
                return NoStrictPoint(Status.NOT_TIGHT)
            conditions = [peak for peak in peaks if goals[peak.site.goal].scale == 0]
            farkas = Signature(margins, margin_span, conditions, digits - GUARD, power_of_ten(-digits))
            if log10(t - 1) < BLUR - digits:
                return NoStrictPoint(Status.JUST_FEASIBLE, farkas)
            if sum(peak.weight for peak in conditions) > 1 - fmpq(1, round(DOUBLE_ACCURACY**-3)):
                return NoStrictPoint(Status.INFEASIBLE, farkas)
    return NoStrictPoint(Status.INFEASIBLE, farkas)


def _rounded(margins: Plan, solution: Solution, c: fmpq, sizes: list[fmpq], level: int) -> StrictPoint | None:
    """Return the strict point, if the solution shows a t that is clearly below 1."""
    room = 1 - solution.unknowns().c
    if room <= 0 or log10(room) < BLUR - min(solution.digits, MARGIN_DIGITS):
        return None
    factors = thinned(solution, GUARD - log10(room) + lost_digits(margins, solution.equations.program))
    if (t := provable(margins, solution, factors, None)) > 1 - room / 2:
        return None
    found = round_upper(margins, solution.squares(factors), t, grid_below(room / 4), None)
    sums = [found.inequalities[place].sum for place in margins.places]
    inequalities = margins.inequalities(margins.slacks(c, found.coefficients), sums)
    share = 1 - found.bound
    proof = replace(found, bound=c, inequalities=inequalities)
    return StrictPoint(proof, tuple(share * s for s in sizes), share, level)
