"""A large relaxation by `relax.signature_first`, which is several times faster where it succeeds."""

import contextlib
import math
from collections.abc import Callable, Generator, Iterable
from typing import TypeVar

from certify.algebra.decimals import CLAIM_DIGITS
from certify.cells.planning import Plan
from certify.provers.doubles import cores_for, quiet_doubles
from certify.rounding.enclosure import Enclosure, Status
from certify.rounding.exact.attempts import SMALL_EFFORT
from certify.rounding.lower.signature import LowerProof, Proof, Signature
from certify.rounding.proofs import GUARD, Rounding, precision
from certify.rounding.strict import needs_strict_point
from certify.rounding.upper import lost_digits
from certify.stopwatch import Stopwatch
from relax.precise import Stalled
from relax.program.cone import cone_degree
from relax.program.semidefinite import Level, TooLarge
from relax.signature_first.search import Search, is_suited

# Up to this cost the default exact search is made, and that needs the whole optimum, which only `relax.solver` gives.
LEAST_COST = SMALL_EFFORT.work / SMALL_EFFORT.digits[0]
# With fewer monomials in each goal, no first level costs so much.
FEWEST_MONOMIALS = 100

Notice = TypeVar("Notice")


def enclosing_large(
    plan: Plan,
    digits: int,
    levels: int,
    watch: Stopwatch,
    lower: Callable[[Signature], LowerProof[Proof] | None],
    before: Callable[[int, float], Iterable[Notice]],
) -> Generator[Notice, None, Enclosure[Proof] | int]:
    """Return proofs that agree to so many digits, or else the level from which the other solver is to go on."""
    task, places, search, doubtful = plan.task, digits + CLAIM_DIGITS, None, 0
    monomials = max(math.comb(cone_degree(goal, 0) + goal.chart.d, goal.chart.d) for goal in task.goals)
    if monomials < FEWEST_MONOMIALS or needs_strict_point(plan) or not is_suited(task):
        return 0
    with contextlib.suppress(TooLarge, Stalled):
        for number in range(levels):
            with watch.stage("build", "setting up the relaxation"):
                level = Level(task, number)
            if level.cost <= LEAST_COST:
                break
            yield from before(number, level.cost)
            # SciPy's BLAS may have been loaded since the pipeline set the threads.
            with quiet_doubles(), cores_for(level.row_count), precision(plan, level, places):
                with watch.stage("relax", f"solving the relaxation of degree {max(r.degree for r in level.rows)}"):
                    search = search or Search(task)
                    tight = search.solved(level, places + GUARD + lost_digits(plan, level))
                if tight:
                    found = Rounding(plan, search.span, None, lower, watch).proofs_at(tight, digits)
                    return found if found.status is Status.TIGHT else number
            doubtful = number
    return doubtful
