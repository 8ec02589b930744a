"""Coefficients that a machine holds, with a proof of the error of that very p.

The files, in the order of the data, on `f=sqrt(x) degree=3 weight=relative domain=[1,4] --round half`:

    task     holds the theorem about E, and what is asked
    grid     takes each requirement at many points, as a linear constraint on the coefficients
    search   rounds each coefficient to nearest, and then fixes its exponent, so that the choices form a lattice
    lattice  keeps to the points that meet the equations, reduces the basis by LLL, and finds a near point
    program  finds the point of that lattice whose greatest error on the grid is least, by an integer program

This file has `provers/given.py` prove the error, and the checker decide.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly, fmpz

from certify.certificate.writing import Json
from certify.checker.theorem import Theorem
from certify.errors import InputError, Rejected
from certify.problem.expression import Expression, add, multiply
from certify.problem.functions.versions import entries_in, version_admitting
from certify.problem.statement import ring
from certify.provers.doubles import quiet_doubles
from certify.provers.given import upper_document
from certify.provers.machine.grid import RowGrid
from certify.provers.machine.search import LatticeSearch
from certify.provers.machine.task import RoundingTask
from certify.provers.outcome import Outcome, checked_document
from certify.stopwatch import Stopwatch
from relax.precise import Stalled, log10

# The error is proved to so many digits, in one variable and in several.
LINE_DIGITS, DIGITS = 6, 3
# With more coefficients than this, each is rounded to nearest.
MOST_SEARCHED = 120
# If the proved error is so many times that on the grid, the search has missed a peak.
MISSED_PEAK = fmpq(1002, 1000)


@dataclass(frozen=True)
class MachineOutcome:
    """The coefficients, and the checked certificate of their p. The warning is about underflow."""

    coefficients: tuple[fmpq, ...]
    proved: Outcome
    warning: str | None


def machine_outcomes(task: RoundingTask, progress: Callable[[str], None] | None) -> Iterator[MachineOutcome | str]:
    """Yield the outcome, or why there is none."""
    try:
        with quiet_doubles():
            found: MachineOutcome | str = _outcome(task, Stopwatch(progress))
    except Stalled as obstacle:
        found = str(obstacle)
    except Rejected as obstacle:
        found = f"the error of the rounded p was not proved: {obstacle}"
    yield found


def _outcome(task: RoundingTask, watch: Stopwatch) -> MachineOutcome:
    theorem, problem, numbers = task.theorem, task.theorem.problem, task.format
    assert theorem.upper is not None
    for c, name in zip(task.best, task.names):
        if abs(numbers.nearest(c)) > numbers.greatest:
            raise Stalled(_beyond_range("overflow", "above the greatest", name, c, numbers.greatest, task))
    tried, obstacle, has_only_zero, is_large = set(), None, False, len(task.best) > MOST_SEARCHED
    with watch.stage("solve", f"looking for {numbers.name} coefficients"):
        grid = None if is_large or not task.best else RowGrid(task)
        proposals = LatticeSearch(grid, numbers).proposals() if grid else iter([task.nearest])
    for y in proposals:
        if grid and grid.equations.nrows() and not any(y) and grid.error(y) > 2 * theorem.upper:
            _underflow(task, y, grid)  # It raises if that is why only 0 is left.
            has_only_zero = True
            break
        if y in tried or not all(map(numbers.holds, y)):
            continue
        tried.add(y)
        try:
            proved = _proved(task, y, watch)
        except (InputError, Rejected, Stalled) as failure:
            obstacle = failure
            continue
        if grid and problem.norm is None and _error(proved) > grid.error(y) * MISSED_PEAK:
            y, proved = _or_nearest(task, y, proved, watch)
        return MachineOutcome(y, proved, _underflow(task, y, grid))
    if isinstance(obstacle, Stalled | Rejected) and not problem.is_conditioned:
        raise Stalled(f"the error of the rounded p was not proved: {obstacle}")
    if isinstance(obstacle, Stalled):
        raise Stalled(f"no {numbers.name} coefficients were proved to meet the conditions: {obstacle}")
    advice = "An equation may need numbers that the format lacks: give it room, as two inequalities"
    if problem.weight == "relative":
        advice += ". Where f is 0, so is p: shift the variable to put that point at 0, or stop short of it"
    but = ", but for p = 0" * has_only_zero
    raise Stalled(f"no {numbers.name} coefficients were found that meet the conditions exactly{but}. {advice}")


def _error(proved: Outcome) -> fmpq:
    assert proved.theorem and proved.theorem.upper is not None
    return proved.theorem.upper


def _or_nearest(
    task: RoundingTask, y: tuple[fmpq, ...], proved: Outcome, watch: Stopwatch
) -> tuple[tuple[fmpq, ...], Outcome]:
    """Return the coefficients that are each rounded to nearest, with their proof, if they do better than y."""
    with suppress(InputError, Rejected, Stalled):
        if task.nearest != y and _error(other := _proved(task, task.nearest, watch)) < _error(proved):
            return task.nearest, other
    return y, proved


def _proved(task: RoundingTask, y: Sequence[fmpq], watch: Stopwatch) -> Outcome:
    """Return the checked certificate of the p with these coefficients, in the problem as it was stated."""
    problem = task.theorem.problem
    z = task.chebyshev.in_powers(y) if task.chebyshev else list(map(ring(problem.variables).constant, y))
    if _is_proved_for(task.theorem, z):
        return Outcome(task.certificate, task.theorem)
    document = upper_document(problem, z, LINE_DIGITS if len(problem.variables) == 1 else DIGITS, watch)
    of_best = json.loads(task.certificate, parse_int=fmpz)
    if task.theorem.value is None and "field" not in of_best and (of_best["lower"] or {}).get("kind") == "sites":
        # This lower proof does not depend on p.
        document |= {"lower": of_best["lower"], "claim": document["claim"] | {"lower": of_best["claim"]["lower"]}}
    if any(key == "places" for key, _ in entries_in(of_best["upper"])):
        with suppress(Rejected):  # Nor does a bisection, and at a high degree one with windows is far quicker.
            return _checked(document | {"upper": of_best["upper"]}, watch)
    return _checked(document, watch)


def _checked(document: Json, watch: Stopwatch) -> Outcome:
    return checked_document(document | {"version": max(document["version"], version_admitting(document))}, watch)


def _is_proved_for(theorem: Theorem, z: Sequence[Expression]) -> bool:
    """Say whether the exact theorem about E is one about this very p."""
    if theorem.value is None:
        return False
    if theorem.coefficients is not None or theorem.approximant is None:
        return theorem.coefficients == tuple(z)
    p = add(ring(theorem.problem.variables).constant(0), *map(multiply, z, theorem.problem.directions()))
    return isinstance(p, fmpq_mpoly) and p.project_to_context(theorem.approximant.context()) == theorem.approximant


def _underflow(task: RoundingTask, y: Sequence[fmpq], grid: RowGrid | None) -> str | None:
    """Return a warning if a coefficient is too small for all its bits. Raise Stalled if such losses make the error."""
    numbers, best = task.format, task.best
    small = [j for j, c in enumerate(best) if 0 < abs(c) < numbers.least_normal and c != y[j]]
    if grid:
        small = [j for j in small if not grid.is_negligible(j)]
        lost = {j: abs(best[j]) * grid.sizes[j] for j in small if numbers.nearest(best[j]) == 0}
        if lost and sum(lost.values(), fmpq(0)) > grid.error(y) / 2:
            j, least = max(lost, key=lambda j: lost[j]), numbers.spacing(fmpq(0))
            raise Stalled(_beyond_range("underflow", "below the least", task.names[j], best[j], least, task))
    listed = ", ".join(task.names[j] for j in small[:3]) + ", ..." * (len(small) > 3)
    cause = f"the best coefficient is below the normal {numbers.name} numbers, and keeps few bits or none"
    return f"underflow: for {listed} {cause}" if small else None


def _beyond_range(what: str, where: str, name: str, c: fmpq, limit: fmpq, task: RoundingTask) -> str:
    def rough(x: fmpq) -> str:
        exponent = log10(abs(x)) // 1
        return f"{10 ** (log10(abs(x)) - exponent):.3g}e{exponent:.0f}"

    others = ["a wider format"] * (task.format.name != "double") + ["the Chebyshev basis"] * (not task.chebyshev)
    return (
        f"{what}: the coefficient of {name} is about {rough(c)} in size, {where} {task.format.name} ({rough(limit)}). "
        f"Scale f or the variables{', or try ' * bool(others)}{' or '.join(others)}"
    )
