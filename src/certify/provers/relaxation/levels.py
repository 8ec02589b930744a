"""Raise the level of the relaxation until a rounded upper proof and a rounded lower proof meet."""

import contextlib
import itertools
import math
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np
from flint import fmpq

from certify.algebra.decimals import CLAIM_DIGITS
from certify.cells.planning import Plan
from certify.provers.doubles import MANY_ROWS, cores_for
from certify.provers.outcome import TooLargeToRelax
from certify.provers.relaxation.large import enclosing_large
from certify.rounding.enclosure import Enclosure, Status, UpperProof
from certify.rounding.lower.signature import LowerProof, Proof, Signature
from certify.rounding.proofs import GUARD, Rounding, peaks_of, precision
from certify.rounding.strict import NoStrictPoint, needs_strict_point, strict_point
from certify.rounding.upper import StrictPoint, goal_sums, lost_digits, provable
from certify.stopwatch import Stopwatch
from relax.peaks.extrema import FacePoint
from relax.peaks.span import Span
from relax.precise import Stalled, log10
from relax.program.semidefinite import Program, TooLarge
from relax.solver.solve import DEEPEST, Solution, solutions

# How many levels are tried. No tight level further than four above the lowest has been met.
LEVELS = 7
# A program that costs less than this is refined in less time than it takes to see whether that is worth it.
SMALL_PROGRAM = 1_000_000
# A higher level counts as better only if it lowers the bound within this many digits.
COMPARED_DIGITS = 12
# The working precision has this many digits more for mixing in a strict point, whose c may be far above the least.
MIXING_DIGITS = 20
# The ways in which a numerical step fails. A singular system in long floats raises the last.
NUMERICAL_FAILURES = (Stalled, np.linalg.LinAlgError, ZeroDivisionError)

Notice = TypeVar("Notice")


def enclose(
    plan: Plan,
    digits: int,
    solver: str | None,
    watch: Stopwatch,
    lower: Callable[[Signature], LowerProof[Proof] | None],
) -> Enclosure[Proof]:
    """Return proofs that agree to so many digits, or the best that were found, with what stood in the way.

    `lower` writes a lower proof from an approximate signature. If c = 0 is proved, there is no lower proof.
    Raise TooLargeToRelax if no relaxation fits in memory.
    """
    steps: Generator[None, None, Enclosure[Proof]] = enclosing(plan, digits, solver, watch, lower, lambda *_: ())
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def enclosing(
    plan: Plan,
    digits: int,
    solver: str | None,
    watch: Stopwatch,
    lower: Callable[[Signature], LowerProof[Proof] | None],
    before: Callable[[int, float], Iterable[Notice]],
    needs_solution: bool = True,
) -> Generator[Notice, None, Enclosure[Proof]]:
    """Return the same. Before each level is solved, yield what `before` gives for that level and its cost.

    Unless the caller needs the solution itself, a large relaxation is first tried by the faster method.
    """
    first = 0
    if not needs_solution and solver is None:
        large = yield from enclosing_large(plan, digits, LEVELS, watch, lower, before)
        if isinstance(large, Enclosure):
            return large
        first = large
    rounding: Rounding[Proof] | None = None
    best: Solution | None = None
    lowest, best_level, status = math.inf, None, Status.NOT_TIGHT
    for level in range(first, LEVELS):
        try:
            with watch.stage("build", "setting up the relaxation"):
                program = Program(plan.task, level)
                if vanishing := _vanishing(plan, program):
                    return Enclosure(Status.TIGHT, vanishing)
            yield from before(level, program.cost)
            if rounding is None:
                span, strict = _prepared(plan, program, level, digits, solver, watch)
                if isinstance(strict, NoStrictPoint):
                    if strict.farkas:
                        return Enclosure(strict.status, farkas=strict.farkas)
                    continue
                rounding = Rounding(plan, span, strict, lower, watch)
            if program.row_count >= MANY_ROWS:
                best = solution = None  # They hold nearly as much memory as this level will.
            with _setting(rounding, program, digits):
                solution, sites = _solve(rounding, program, digits, solver)
                if solution is None:
                    continue
                if solution.digits >= digits:
                    if (found := rounding.proofs(solution, digits, last=False, near=sites)).status is Status.TIGHT:
                        return found
                elif solution.digits >= DEEPEST:
                    best, status = solution, Status.TOO_DEEP
                    break
                log_bound = log10(provable(plan, solution, solution.factors, rounding.strict))
                log_bound += 10 ** -min(solution.digits, COMPARED_DIGITS)  # It is known to no more digits.
                if log_bound < lowest - 10**-COMPARED_DIGITS:
                    best, lowest, best_level = solution, log_bound, level
        except TooLarge:
            if level == 0:
                reason = "the problem is too large: its relaxation would not fit in 4 GiB of memory"
                raise TooLargeToRelax(reason) from None
            status = Status.NO_ROOM
            break
        except NUMERICAL_FAILURES:
            continue
    if rounding is None:
        return Enclosure(Status.INFEASIBLE if needs_strict_point(plan) else Status.FAILED)
    if best is None and best_level is not None:
        best = _solved_again(rounding, best_level, digits, solver)
    return Enclosure(Status.FAILED) if best is None else _last_resort(rounding, best, digits, status)


def attaining(plan: Plan, error: fmpq, watch: Stopwatch) -> Solution | None:
    """Return a solution at the lowest level whose c is the error, for a plan without coefficients."""
    with contextlib.suppress(TooLarge, *NUMERICAL_FAILURES), watch.stage("relax", "bounding P by sums of squares"):
        for program in (Program(plan.task, level) for level in range(LEVELS)):
            with precision(plan, program, 4 * GUARD):
                for solution in solutions(program, 3 * GUARD, GUARD + lost_digits(plan, program)):
                    if log10(solution.unknowns().c / error - 1) > 2 - min(solution.digits, 3 * GUARD):
                        break
                    if solution.digits >= 3 * GUARD:
                        return solution
    return None


def _vanishing(plan: Plan, program: Program) -> UpperProof | None:
    """Return the proof that c = 0 will do, if some z makes every slack vanish on its cell."""
    if (u := program.without_squares()) is None:
        return None
    return UpperProof(u.c, u.z, plan.inequalities(plan.slacks(u.c, u.z), goal_sums(plan, program, [], u.multiples)))


def _prepared(
    plan: Plan, program: Program, level: int, digits: int, solver: str | None, watch: Stopwatch
) -> tuple[Span, StrictPoint | NoStrictPoint | None]:
    with watch.stage("extract", "setting up the search for the signature"), precision(plan, program, digits):
        span = Span(plan.task.goals, list(program.z_columns))
    if not needs_strict_point(plan):
        return span, None
    with watch.stage("relax", "looking for an approximant that meets the conditions with room to spare"):
        return span, strict_point(plan, span, level, solver)


def _places(rounding: Rounding[Proof], digits: int) -> float:
    return digits + CLAIM_DIGITS + (MIXING_DIGITS - log10(rounding.strict.share) if rounding.strict else 0)


@contextlib.contextmanager
def _setting(rounding: Rounding[Proof], program: Program, digits: int) -> Iterator[None]:
    """Work on the program with the cores and the precision that it calls for."""
    with cores_for(program.row_count), precision(rounding.plan, program, _places(rounding, digits)):
        yield


def _solve(
    rounding: Rounding[Proof], program: Program, digits: int, solver: str | None
) -> tuple[Solution | None, list[FacePoint]]:
    """Return the best solution at this level and the peaks seen on the way. Stop if they show that it is not tight."""
    best, sites, places, watch = None, list[FacePoint](), digits + CLAIM_DIGITS, rounding.watch
    stream = solutions(program, places + GUARD / 2, GUARD / 2 + lost_digits(rounding.plan, program), solver)
    degree, large = max(rows.degree for rows in program.rows), program.cost > SMALL_PROGRAM
    for turn in itertools.count():
        so_far = f", {best.digits:.0f} digits so far" if best else ""
        with watch.stage("refine" if best else "relax", f"solving the relaxation of degree {degree}{so_far}"):
            solution = next(stream, None)
        if solution is None:
            break
        best = solution
        is_worth_a_look = not best.optimum and (turn == 1 or (turn == 0 and large))
        if is_worth_a_look and best.unknowns().c > 0:
            with watch.stage("extract", "looking for the signature"):
                peaks = peaks_of(rounding.span, best)
                if not peaks.plausible(best.digits, strictly=large):
                    break
                sites = peaks.sites
    return best, sites


def _solved_again(rounding: Rounding[Proof], level: int, digits: int, solver: str | None) -> Solution | None:
    program = Program(rounding.plan.task, level)
    with contextlib.suppress(*NUMERICAL_FAILURES), _setting(rounding, program, digits):
        return _solve(rounding, program, digits, solver)[0]
    return None


def _last_resort(rounding: Rounding[Proof], best: Solution, digits: int, status: Status) -> Enclosure[Proof]:
    """Round a solution that stalled short of the digits as if it had been asked for those that it has."""
    reached = min(digits, max(GUARD, int(best.digits) - GUARD))
    try:
        with precision(rounding.plan, best.equations.program, _places(rounding, reached)):
            found = rounding.proofs(best, reached, last=True)
    except NUMERICAL_FAILURES:
        return Enclosure(Status.FAILED)
    if found.status is Status.TIGHT and reached < digits:
        return replace(found, status=Status.NO_ROOM if status is Status.NO_ROOM else Status.TOO_DEEP, solution=None)
    return replace(found, status=status) if found.status is Status.NOT_TIGHT else found
