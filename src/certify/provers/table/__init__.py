"""Uniform approximation of a table. Each row is a linear constraint, and few of them decide the optimum.

The files, in the order of the data, on the rows (0, 0), (1, 1), (2, 4), (3, 9) with `degree=1`:

    constraints  gives a requirement's constraint at a row, and finds the rows at which some p is worst
    pivots       pivots on a tableau of doubles
    program      solves the linear program on ever larger samples of the rows: its basis has x = 0, 1 and 3
    exact        solves that basis in rationals: p = 3x - 1, E = 1, and the weights 1/3, -1/2 and 1/6
    working      takes the place of `exact` if a number is irrational, or a condition is on a set or on the Hessian.
                 It has the other provers solve a working set of rows, and adds those at which their p fails
"""

from collections.abc import Iterator
from contextlib import suppress

from certify.certificate.version2 import GeneralCertificate
from certify.errors import InputError, Rejected
from certify.problem.requirements import requirements
from certify.problem.statement import Problem
from certify.provers.outcome import Posed, Shortfall
from certify.provers.table.constraints import is_linear, require_defined
from certify.provers.table.exact import exact_draft, refuse_contradiction
from certify.provers.table.program import RowProgram
from certify.stopwatch import Stopwatch
from relax.precise import Stalled


def drafts(problem: Problem, digits: int, watch: Stopwatch) -> Iterator[GeneralCertificate | Shortfall]:
    """Yield the exact value if the optimum is rational, and else an enclosure. Raise InputError for a bad problem."""
    try:
        with watch.stage("build", "sorting the rows"):
            derived = requirements(problem)
            for requirement in derived:
                require_defined(requirement, len(problem.variables))
    except Rejected as refusal:
        raise InputError(str(refusal)) from None
    try:
        with watch.stage("solve", "exchanging rows"):
            program = RowProgram(derived)
            ray = program.solve()
        with watch.stage("round", "solving for the exact optimum"):
            if ray:
                refuse_contradiction(problem, program, ray)
            found = exact_draft(problem, program, digits) if all(map(is_linear, derived)) and not ray else None
        if found:
            yield found
        else:
            from certify.provers.table.working import enclosures

            yield from enclosures(problem, program, digits, watch)
    except (Stalled, Rejected) as obstacle:
        yield Shortfall(f"{obstacle}. Try a smaller space, or fewer conditions")


def posed_drafts(posed: Posed, digits: int) -> Iterator[GeneralCertificate]:
    """Yield the exact value for some of a table's requirements, if they are a rational linear program."""
    if all(map(is_linear, posed.requirements)):
        with suppress(Stalled, Rejected):
            program = RowProgram(posed.requirements)
            if not program.solve() and (found := exact_draft(posed.problem, program, digits)):
                yield found
