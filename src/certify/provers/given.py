"""Proofs about a p that is given: bounds on its error, and that it meets the conditions.

With its coefficients z put in, the requirements are those of a problem with no unknowns. They keep their goals, so an
upper proof for that problem is one for z.
"""

import json
from collections.abc import Sequence
from dataclasses import replace

from flint import ctx, fmpq, fmpz

from certify.algebra.decimals import CLAIM_DIGITS, grid_below
from certify.certificate.version2 import GeneralCertificate, RequirementProof, RequirementProofs, RowProof
from certify.certificate.writing import Json, written
from certify.checker.version2.rows import prove_at_rows
from certify.problem.constants import ball_of, sign, value_at
from certify.problem.expression import Call, Expression
from certify.problem.functions.versions import version_admitting
from certify.problem.requirements import Requirement, requirements
from certify.problem.statement import Condition, Piece, Problem, ring
from certify.provers import auxiliary
from certify.provers.outcome import Posed
from certify.provers.pipeline import outcomes
from certify.provers.table.constraints import values_at
from certify.stopwatch import Stopwatch
from relax.precise import Stalled, bits

# The rows of a table are taken with so many bits past the digits, for what cancels in p.
ROW_BITS = 1024


def with_coefficients(problem: Problem, z: Sequence[Expression]) -> Problem | None:
    """Return the problem with no unknowns, unless a requirement is on rows or has further variables."""
    derived = requirements(problem)
    if any(each.variables not in ((), problem.variables) for each in derived):
        return None
    errors = [each for each in derived if each.role == "error"]
    conditions = tuple(
        Condition((), g, "=" if each.relation == "=" else ">=", None if g.is_constant() else (each.piece,))
        for each in derived[len(errors) :]
        for g in [each.form(z)]
    )
    f, domain = tuple(each.form(z) for each in errors), tuple(each.piece for each in errors)
    if problem.norm and len(errors) == 1:
        return Problem(problem.variables, f[0], -1, domain, conditions=conditions, norm=problem.norm)
    return Problem(problem.variables, f, -1, domain, conditions=conditions, norm=problem.norm)


def upper_document(problem: Problem, z: Sequence[Expression], digits: int, watch: Stopwatch) -> Json:
    """Return a certificate that bounds the error of z, and is not yet checked. Raise Stalled if none is found.

    Raise InputError if z breaks a condition.
    """
    if problem.norm and len(problem.objective) > 1:
        raise Stalled("several errors together are bounded for a given p only in the uniform norm")
    is_on_line = len(problem.variables) == 1 and not problem.norm
    if is_on_line or (fixed := with_coefficients(problem, z)) is None:
        return _by_requirements(problem, z, digits, watch).json()
    *_, found = outcomes(fixed, digits, False, None, watch.progress)
    if found.certificate is None or found.theorem is None or found.shortfall:
        raise Stalled(str(found.shortfall))
    proof = json.loads(found.certificate, parse_int=fmpz)
    document = GeneralCertificate(problem, None, found.theorem.upper, tuple(z)).json() | {"upper": proof["upper"]}
    has_inequality = problem.norm and any(each.relation != "=" for each in problem.conditions)
    return document | {"version": 3 if has_inequality else max(int(proof["version"]), version_admitting(document))}


def _by_requirements(problem: Problem, z: Sequence[Expression], digits: int, watch: Stopwatch) -> GeneralCertificate:
    """Return the upper proof for z, made for each requirement with z put in. It is not yet checked.

    That serves one variable, a table, and `convex` in several. A table's error is bounded at its rows, and a constant
    stands in for it while the conditions are proved.
    """
    derived, context = requirements(problem), ring(problem.variables)
    at_rows = (bounds_at_rows(each, z, digits)[1] for each in derived if each.role == "error" and each.rows)
    bound, proofs = max(at_rows, default=fmpq(0)), list[RequirementProof]()
    others = [replace(e, offset=e.form(z), slopes=(), factor=None, divisor=None) for e in derived if e.rows is None]
    if others:
        floor = [Requirement("error", 0, "bounded", (), Piece(), context.constant(bound or 1), ())] * bool(problem.data)
        found = auxiliary.solved(Posed(problem, [*floor, *others], back=None), digits, watch)
        assert isinstance(found.upper_proof, RequirementProofs) and found.upper is not None
        bound, proofs = bound if problem.data else found.upper, [*found.upper_proof.proofs[len(floor) :]]
    every = tuple(proofs.pop(0) if each.rows is None else RowProof(ROW_BITS + bits(digits)) for each in derived)
    return GeneralCertificate(problem, None, bound, tuple(z), RequirementProofs(every))


def bounds_at_rows(error: Requirement, z: Sequence[Expression], digits: int) -> tuple[fmpq, fmpq]:
    """Return proved bounds, to so many digits, on the greatest size of an error at its rows. Or raise Rejected."""
    assert error.rows
    g, precision = error.form(z), ROW_BITS + bits(digits)
    context = g.context()
    with ctx.workprec(precision):
        _, row = max(zip((abs(ball).mid() for (ball,) in values_at([g], error.rows)), error.rows))
        size = value_at(Call("abs", (g,), context), list(map(context.constant, row)))
        lower = upper = fmpq(0)
        if sign(size):
            ball = ball_of(size)
            grid = grid_below(ball) / 10 ** (digits + CLAIM_DIGITS)
            lower, upper = (ball.lower().fmpq() / grid).floor() * grid, (ball.upper().fmpq() / grid).ceil() * grid
    prove_at_rows(written(RowProof(precision)), error, error.goals(z, context.constant(upper)))
    return lower, upper
