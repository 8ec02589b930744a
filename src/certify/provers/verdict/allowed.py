"""Look for a proof that p is no approximant: it is undefined or outside the space, or fails a node or a condition."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from flint import fmpq

from certify.certificate.version2 import RowProof
from certify.certificate.writing import written
from certify.checker.theorem import Contact
from certify.checker.verdict.identity import definedness_problem
from certify.checker.verdict.membership import Membership, forbidden_term
from certify.checker.verdict.refutation import breaks, missed_node
from certify.checker.version2.bisection import prove_on_segments
from certify.checker.version2.rows import prove_at_rows
from certify.errors import InputError, Rejected
from certify.problem.constants import sign
from certify.problem.expression import Call, Expression
from certify.problem.intervals import segments
from certify.problem.requirements import Requirement, requirements
from certify.problem.statement import Problem
from certify.problem.writing import rational_text
from certify.provers.pipeline import outcomes
from certify.provers.table.constraints import is_linear
from certify.provers.verdict.judgement import point_text
from certify.provers.verdict.sampling import BITS, Constants, highest, highest_rows, samples
from certify.stopwatch import Stopwatch

# The order of the series with which a condition is proved on an interval, above the degree of p.
EXTRA_ORDER = 20
# So many rows of a table may show that p is outside the space.
TRIED_ROWS = 500


def is_proved_defined(problem: Problem, p: Expression, watch: Stopwatch) -> bool:
    """Return True only if p is defined on the domain and the conditions' sets, given that f and the space are.

    Even its parts that cancel must be. Raise InputError if one is proved not to be.
    """
    if (defined := definedness_problem(problem, p)) is None:
        return True
    try:
        theorems = (outcome.theorem for outcome in outcomes(defined, 1, False, None, watch.progress))
        return any(theorem and theorem.upper is not None for theorem in theorems)
    except InputError as error:
        raise InputError(re.sub(r"^(f|the error) (?=is|has)", "the approximant ", str(error))) from None


@dataclass(frozen=True)
class Standing:
    """A proved reason why p is no approximant, if one was found, and else its coefficients, if they were."""

    refusal: str | None = None
    coefficients: tuple[Expression, ...] | None = None


def standing(problem: Problem, p: Expression, by_terms: bool) -> Standing:
    """Test the space, the nodes and the conditions.

    `by_terms` stops after the terms and the nodes. That decides a polynomial problem, and lists no basis.
    """
    if reason := forbidden_term(problem, p):
        return Standing(reason)
    if node := missed_node(problem, p):
        return Standing(f"it differs from f at ({', '.join(map(rational_text, node))})")
    if by_terms:
        return Standing()
    membership = Membership(problem, p)
    if membership.coefficients is not None:
        return Standing(broken_condition(problem, membership.coefficients), membership.coefficients)
    points: list[Constants]
    if problem.data:
        points = [tuple(map(p.context().constant, row[:-1])) for row in problem.data.rows[:TRIED_ROWS]]
    else:
        points = [point for piece in problem.domain for point in samples(piece, problem.variables)]
    if membership.is_outside(points):
        space = "a spline with these knots, this degree and this smoothness" if problem.knots else "in the space"
        return Standing(f"it is not {space}")
    return Standing()


def _conditions(problem: Problem) -> list[Requirement]:
    derived = requirements(problem) if problem.conditions or problem.cell_degrees else []
    return [each for each in derived if each.role in ("condition", "degree")]


def broken_condition(problem: Problem, z: Sequence[Expression], contacts: Sequence[Contact] = ()) -> str | None:
    """Return where the member with these coefficients is proved to break a condition, if such a place is found."""
    for requirement in _conditions(problem):
        d = len(problem.variables)
        for point in _suspects(
            requirement, z, [c.point for c in contacts if c.role == "condition" and len(c.point) == d]
        ):
            if not breaks(requirement, z, point):
                continue
            if requirement.role == "degree":
                return f"on cell {requirement.index + 1} its degree is above {problem.cell_degrees[requirement.index]}"
            which = f"condition {requirement.index + 1} of {len(problem.conditions)}"
            place = f" at {point_text(point[:d])}" if point else ""
            return f"it breaks {which if len(problem.conditions) > 1 else 'the condition'}{place}"
    return None


def _suspects(requirement: Requirement, z: Sequence[Expression], contacts: list[Constants]) -> Iterable[Constants]:
    """Return the points at which the requirement seems to fail the most."""
    g = requirement.form(z)
    breach = Call("abs", (g,), g.context()) if requirement.relation == "=" else -g
    if requirement.rows is not None:
        return highest_rows(breach, requirement.rows, fmpq(0)) if is_linear(requirement) else ()
    points: list[Constants] = samples(requirement.piece, requirement.variables)
    points += [point for point in contacts if len(point) == len(requirement.variables)]
    return highest(breach, requirement.piece, points, fmpq(0)) if requirement.variables else [()]


def meets_conditions(problem: Problem, z: Sequence[Expression]) -> bool:
    """Return True only if the member with these coefficients is proved to meet every condition."""
    order = max(problem.degree, 0) + EXTRA_ORDER
    try:
        for requirement in _conditions(problem):
            g = requirement.form(z)
            goals = [g, -g] if requirement.relation == "=" else [g]
            if requirement.rows is not None:
                prove_at_rows(written(RowProof(BITS)), requirement, goals)
            elif len(requirement.variables) == 1:
                prove_on_segments(goals, segments([requirement.piece]), [], order, BITS // 4)
            elif requirement.variables or any(sign(goal) < 0 for goal in goals):
                return False
    except Rejected:
        return False
    return True
