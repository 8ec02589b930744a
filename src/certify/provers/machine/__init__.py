"""Coefficients that a machine holds, with a proof of the error of that very p.

The files, in the order of the data, on `f=sqrt(x) degree=3 weight=relative domain=[1,4] --round half`:

    grid     takes each requirement at many points, as a linear constraint on the coefficients
    search   rounds each coefficient to nearest, and then fixes its exponent, so that the choices form a lattice
    lattice  keeps to the points that meet the equations, reduces the basis by LLL, and finds a near point
    program  finds the point of that lattice whose greatest error on the grid is least, by an integer program

This file has `provers/given.py` prove the error, and the checker decide.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpz

from certify.algebra.chebyshev import ChebyshevBasis
from certify.algebra.machine import MachineFormat
from certify.certificate.writing import Json
from certify.errors import InputError, Rejected
from certify.problem.functions.versions import version_admitting
from certify.problem.statement import Point, ring
from certify.provers.doubles import quiet_doubles
from certify.provers.given import upper_document
from certify.provers.machine.grid import Grid
from certify.provers.machine.search import Search
from certify.provers.outcome import Outcome, checked_document
from certify.stopwatch import Stopwatch
from relax.precise import Stalled, log10

# The error is proved to so many digits, in one variable and in several.
LINE_DIGITS, DIGITS = 6, 3
# With more coefficients than this, each is rounded to nearest.
MOST_SEARCHED = 120


@dataclass(frozen=True)
class RoundingTask:
    """The theorem about E, its p by the coefficients `best`, and the points at which its error or a condition binds.

    The coefficients are those of the Chebyshev basis if there is one, and else of the problem's own.
    """

    proved: Outcome
    best: Sequence[fmpq]
    peaks: Sequence[Point]
    format: MachineFormat
    chebyshev: ChebyshevBasis | None
    names: Sequence[str]  # of the basis, for messages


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
    theorem, numbers = task.proved.theorem, task.format
    assert theorem and theorem.upper is not None
    for c, name in zip(task.best, task.names):
        if abs(numbers.nearest(c)) > numbers.greatest:
            raise Stalled(_beyond_range("overflow", "above the greatest", name, c, numbers.greatest, task))
    tried, obstacle, is_large = set(), None, len(task.best) > MOST_SEARCHED
    with watch.stage("solve", f"looking for {numbers.name} coefficients"):
        grid = None if is_large or not task.best else Grid(theorem.problem, task.chebyshev, task.best, task.peaks)
        proposals = Search(grid, numbers).proposals() if grid else iter([tuple(map(numbers.nearest, task.best))])
    for y in proposals:
        if y in tried or not all(map(numbers.holds, y)):
            continue
        tried.add(y)
        try:
            proved = _proved(task, y, watch)
        except (InputError, Rejected, Stalled) as failure:
            obstacle = failure
            continue
        return MachineOutcome(y, proved, _underflow(task, y, grid))
    problem = theorem.problem
    is_conditioned = problem.conditions or problem.nodes or problem.cell_degrees
    if isinstance(obstacle, Stalled | Rejected) and not is_conditioned:
        raise Stalled(f"the error of the rounded p was not proved: {obstacle}")
    if isinstance(obstacle, Stalled):
        raise Stalled(f"no {numbers.name} coefficients were proved to meet the conditions: {obstacle}")
    advice = "An equation needs values that the format can hold: state it as two inequalities with some room"
    raise Stalled(f"no {numbers.name} coefficients were found that meet the conditions exactly. {advice}")


def _proved(task: RoundingTask, y: Sequence[fmpq], watch: Stopwatch) -> Outcome:
    """Return the checked certificate of the p with these coefficients, in the problem as it was stated."""
    assert task.proved.theorem
    problem = task.proved.theorem.problem
    z = task.chebyshev.in_powers(y) if task.chebyshev else list(map(ring(problem.variables).constant, y))
    document = upper_document(problem, z, LINE_DIGITS if len(problem.variables) == 1 else DIGITS, watch)
    return checked_document(_with_lower_proof(document, task.proved), watch)


def _with_lower_proof(document: Json, of_best: Outcome) -> Json:
    """Add the lower proof of E, where that does not depend on p: at the sites of an enclosure."""
    assert of_best.certificate
    other = json.loads(of_best.certificate, parse_int=fmpz)
    if of_best.is_exact or "field" in other or (other["lower"] or {}).get("kind") != "sites":
        return document
    document |= {"lower": other["lower"], "claim": document["claim"] | {"lower": other["claim"]["lower"]}}
    return document | {"version": max(document["version"], version_admitting(document))}


def _underflow(task: RoundingTask, y: Sequence[fmpq], grid: Grid | None) -> str | None:
    """Return a warning if a coefficient is too small for all its bits. Raise Stalled if its loss makes the error."""
    numbers, error = task.format, grid.error(y) if grid else fmpq(0)
    small = [j for j, c in enumerate(task.best) if 0 < abs(c) < numbers.least_normal and c != y[j]]
    for j in small:
        if grid and numbers.nearest(task.best[j]) == 0 and abs(task.best[j]) * grid.sizes[j] > error / 2:
            least = numbers.spacing(fmpq(0))
            raise Stalled(_beyond_range("underflow", "below the least", task.names[j], task.best[j], least, task))
    if names := [task.names[j] for j in small if not (grid and grid.is_negligible(j))]:
        listed = ", ".join(names[:3]) + ", ..." * (len(names) > 3)
        return f"underflow: the coefficient of {listed} is below the normal {numbers.name} numbers, and keeps few bits"
    return None


def _beyond_range(what: str, where: str, name: str, c: fmpq, limit: fmpq, task: RoundingTask) -> str:
    def rough(x: fmpq) -> str:
        exponent = log10(abs(x)) // 1
        return f"{10 ** (log10(abs(x)) - exponent):.3g}e{exponent:.0f}"

    others = ["a wider format"] * (task.format.name != "double") + ["the Chebyshev basis"] * (not task.chebyshev)
    return (
        f"{what}: the coefficient of {name} is about {rough(c)} in size, {where} {task.format.name} ({rough(limit)}). "
        f"Scale f or the variables{', or try ' * bool(others)}{' or '.join(others)}"
    )
