"""Raise the level of the relaxation until a rounded upper proof and a rounded lower proof meet."""

import contextlib
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import arb_mat, ctx, fmpq

from certify.errors import InputError
from certify.planning.cover import Plan
from certify.rounding.decimals import grid_below, power_of_ten
from certify.rounding.lower import LowerProof, round_lower
from certify.rounding.upper import UpperProof, equation_factors, lost_digits, remainder, round_upper, upper_json
from certify.stopwatch import Stopwatch
from relax.precise import Stalled, bits, log10
from relax.program import Program, TooLarge
from relax.signature import Atom, Peaks
from relax.solve import DEEPEST, Solution, deepened, solutions
from relax.span import Span
from relax.thinning import thinned

# How many levels are tried. No tight level further than four above the lowest has been met.
LEVELS = 7
# A program that costs less than this is refined in less time than it takes to see whether that is worth it.
SMALL_PROGRAM = 1_000_000
# The bounds are rounded to this many digits more than were asked, and the numerics carry GUARD more again.
CLAIM_DIGITS, GUARD = 2, 8

NOT_TIGHT = (
    f"the relaxation was not tight at any of its first {LEVELS} levels. Try fewer digits, or constraints whose "
    "gradients are not 0 on the boundary of the domain"
)
NO_ROOM = (
    "the relaxation is not yet tight, and its next level would not fit in 4 GiB. Try fewer digits or a lower degree"
)
FAILED = "the solver failed at every level. Try --solver clarabel or --solver scs"


@dataclass(frozen=True)
class Enclosure:
    """The two proofs, either of which may be missing, and the tight solution, if they meet."""

    lower: LowerProof | None = None
    upper: UpperProof | None = None
    solution: Solution | None = None
    obstacle: str = ""


def meets(lower: fmpq | None, upper: fmpq | None, digits: int) -> bool:
    """Say whether the bounds agree to so many digits."""
    return lower is not None and upper is not None and upper - lower <= upper * power_of_ten(-digits)


def precision(plan: Plan, program: Program, digits: float) -> contextlib.AbstractContextManager[Any]:
    """Return a working precision that covers the digits, the frames' cancellation, and the monomials' own."""
    needed = digits + min(digits, DEEPEST) + 3 * lost_digits(plan, program) + 2 * GUARD
    return ctx.workprec(bits(needed))


def peaks_of(plan: Plan, span: Span, program: Program, u: Sequence[fmpq]) -> Peaks:
    """Return the search for a signature of the P that goes with the free variables."""
    return Peaks(plan.task, span, program.polynomial(u) / -u[0], [len(rows.orbits) for rows in program.rows])


def _lower(plan: Plan, span: Span, atoms: Sequence[Atom], digits: int, ulp: fmpq) -> LowerProof | None:
    """Return the lower proof, with its bound rounded down to a multiple of ulp."""
    found, margin = round_lower(plan, span, atoms, digits), fmpq(0)
    if found is None and atoms:
        from certify.rounding.nearby import round_nearby

        found, margin = round_nearby(plan, atoms, digits), fmpq(1, 2)
    return found and LowerProof(max(0, (found.bound / ulp - margin).floor()) * ulp, found.proof)


def _prove(plan: Plan, span: Span, solution: Solution, digits: int, watch: Stopwatch, last: bool) -> Enclosure:
    """Round both proofs from a solution. Unless this is the last resort, give up as soon as it proves not tight."""
    program, places = solution.equations.program, digits + CLAIM_DIGITS

    def thin() -> list[arb_mat]:
        with watch.stage("refine", "shortening the sums of squares"):
            return thinned(solution, places + GUARD / 2 + lost_digits(plan, program))

    # The frames alone meet the equations only as doubles do, and it is the thinning that mends that.
    factors = None if solution.optimum else thin()
    u = solution.free(factors)
    if u[0] >= 0:
        return Enclosure()
    ulp = grid_below(-u[0]) * power_of_ten(1 - places)
    with watch.stage("extract", "finding the signature"):
        peaks = peaks_of(plan, span, program, u)
        atoms = peaks.signature(places + GUARD) if solution.digits >= digits else None
        if atoms is None and not last:
            return Enclosure()
    factors = factors or thin()
    u = solution.free(factors)
    with watch.stage("round", "rounding to exact proofs"):
        c = -u[0] + (remainder(plan, solution, factors, u) if last else 0)
        upper = round_upper(plan, program, factors, solution.equations.unit, [-c, *u[1:]], ulp)
        lower = atoms and _lower(plan, span, atoms, places + GUARD // 2, ulp)
        if lower and not meets(lower.bound, upper.bound, digits):
            lower = _lower(plan, span, atoms or [], places + GUARD, ulp)
        if last and not (lower and meets(lower.bound, upper.bound, GUARD)):
            rough = _lower(plan, span, peaks.discrete(), 2 * GUARD, ulp * power_of_ten(max(0, places - GUARD)))
            lower = max((proof for proof in (lower, rough) if proof), key=lambda proof: proof.bound, default=None)
    tight = bool(lower and meets(lower.bound, upper.bound, digits))
    return Enclosure(lower or None, upper, solution if tight else None)


def _solve(
    plan: Plan, span: Span, program: Program, digits: int, solver: str | None, watch: Stopwatch
) -> Solution | None:
    """Return the best solution at this level. Stop early if its peaks show that the level is not tight."""
    best, places = None, digits + CLAIM_DIGITS
    stream = solutions(program, places + GUARD / 2, GUARD / 2 + lost_digits(plan, program), solver)
    degree, large = max(rows.degree for rows in program.rows), program.cost > SMALL_PROGRAM
    for turn in itertools.count():
        reached = f", {best.digits:.0f} digits so far" if best else ""
        with watch.stage("refine" if best else "relax", f"solving the relaxation of degree {degree}{reached}"):
            solution = next(stream, None)
        if solution is None:
            break
        best = solution
        if best.optimum is None and turn < 2 and (turn or large):
            with watch.stage("extract", "looking for the signature"):
                u = best.free()
                if u[0] < 0 and not peaks_of(plan, span, program, u).plausible(best.digits, strictly=large):
                    break
    return best


def _vanishing(plan: Plan, program: Program, u: Sequence[fmpq]) -> Enclosure:
    from certify.rounding.nearby import some_point

    proof = upper_json(plan, [], equation_factors(plan, program, u))
    with precision(plan, program, 2 * GUARD):
        return Enclosure(some_point(plan), UpperProof(fmpq(0), program.polynomial(u), proof))


def attaining(plan: Plan, error: fmpq, watch: Stopwatch) -> Solution | None:
    """Return a solution at the lowest level whose bound for the plan's one P is the error."""
    with contextlib.suppress(TooLarge), watch.stage("relax", "bounding P by sums of squares"):
        for program in (Program(plan.task, level) for level in range(LEVELS)):
            with precision(plan, program, 4 * GUARD):
                for solution in solutions(program, 3 * GUARD, GUARD + lost_digits(plan, program)):
                    if log10(solution.free()[0] / error + 1) > 2 - min(solution.digits, 3 * GUARD):
                        break
                    if solution.digits >= 3 * GUARD:
                        return solution
    return None


def enclose(plan: Plan, digits: int, solver: str | None, watch: Stopwatch, start: Solution | None = None) -> Enclosure:
    """Return proofs that agree to so many digits, or the best that were found, with what stood in the way.

    The start is a tight solution for the same plan with fewer digits.
    """
    if start is not None:
        program = start.equations.program
        with contextlib.suppress(Stalled), precision(plan, program, digits + CLAIM_DIGITS):
            with watch.stage("refine", f"refining to {digits} digits"):
                start = deepened(start, digits + CLAIM_DIGITS + GUARD + lost_digits(plan, program))
            found = _prove(plan, Span(plan.space.directions, plan.task.goals), start, digits, watch, last=False)
            if found.solution:
                return found
    best: Solution | None = None
    lowest, span, obstacle = math.inf, None, NOT_TIGHT
    for level in range(LEVELS):
        try:
            with watch.stage("build", "setting up the relaxation"):
                program = Program(plan.task, level)
                vanishing = program.without_squares()
        except TooLarge:
            if level == 0:
                raise InputError("the problem is too large: its relaxation would not fit in 4 GiB of memory") from None
            obstacle = NO_ROOM
            break
        if vanishing is not None:
            return _vanishing(plan, program, vanishing)
        with precision(plan, program, digits + CLAIM_DIGITS):
            with watch.stage("extract", "setting up the search for the signature"):
                span = span or Span(plan.space.directions, plan.task.goals)
            if (solution := _solve(plan, span, program, digits, solver, watch)) is None:
                continue
            if (
                solution.digits >= digits
                and (found := _prove(plan, span, solution, digits, watch, last=False)).solution
            ):
                return found
            u = solution.free()
            error = log10(abs(u[0]) + remainder(plan, solution, solution.factors, u)) + 10 ** -min(solution.digits, 12)
            if error < lowest - 1e-12:
                best, lowest = solution, error
    if best is None or span is None:
        return Enclosure(obstacle=FAILED)
    with precision(plan, best.equations.program, digits + CLAIM_DIGITS):
        found = _prove(plan, span, best, digits, watch, last=True)
    return Enclosure(found.lower, found.upper, found.solution, obstacle)
