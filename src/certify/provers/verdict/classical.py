"""A polynomial in a classical problem: enclose E, look for a point that beats the bound, and else prove it exactly."""

from collections.abc import Iterator
from functools import partial

from flint import arb, arb_poly, ctx, fmpq_mpoly

from certify.algebra.points import AlgebraicPoint
from certify.algebra.polynomials import lifted
from certify.certificate.proofs import ClassicalLowerProof
from certify.checker.theorem import GENERATOR, Root, Theorem
from certify.checker.verdict.identity import as_expression, field_coefficients, generator_ball
from certify.checker.verdict.refutation import excess
from certify.problem.expression import Expression
from certify.problem.statement import Problem, ring
from certify.provers.outcome import Outcome
from certify.provers.relaxation.classical.cover import Cover, cover
from certify.provers.relaxation.classical.drafts import enclosed
from certify.provers.relaxation.classical.dropping import reduced
from certify.provers.relaxation.classical.exact import GivenPolynomial, exact_drafts
from certify.provers.relaxation.classical.outcomes import accepted, proved_exactly
from certify.provers.relaxation.levels import attaining
from certify.provers.verdict.allowed import why_not_allowed
from certify.provers.verdict.judgement import (
    MOST_DIGITS,
    Approximant,
    Judgement,
    exceeding,
    not_allowed,
    optimal,
    point_text,
)
from certify.provers.verdict.witness import highest_points
from certify.rounding.exact.claim import GREAT_EFFORT
from certify.rounding.outcome import Enclosure
from certify.rounding.proofs import GUARD
from certify.stopwatch import Stopwatch
from relax.precise import bits, rational

# Before a polynomial is called undecided, its maximum is compared with E to at least this many digits.
LAST_RESORT = 1000


def classical_judgements(
    problem: Problem, p: Approximant, digits: int, solver: str | None, watch: Stopwatch
) -> Iterator[Judgement]:
    """Yield "undecided" with each enclosure of E, and then the verdict."""
    assert p.polynomial is not None
    error = problem.polynomial.project_to_context(p.polynomial.context()) - p.polynomial
    with watch.stage("build", "finding the symmetries and bounding the domain"):
        planned = cover(reduced(problem, error))
    if reason := why_not_allowed(problem, p.expression):
        yield not_allowed(p, reason)
        return
    error = error.project_to_context(ring((*planned.problem.variables, GENERATOR)))
    own = cover(planned.problem, _stand_in(error, p.field))

    first = max(digits, 30)
    enough = max(first, p.needed_digits)
    start, found = None, None
    for places in sorted({first, enough, max(enough, LAST_RESORT)}):
        enclosure = enclosed(planned, places, solver, watch, start)
        start = enclosure.solution
        outcome = accepted(planned, problem, enclosure, places, watch)
        yield Judgement("undecided", "", outcome)
        with watch.stage("extract", "looking for a point where |P| exceeds E"):
            reason = _beaten(own, p, outcome.theorem, places) if outcome.theorem else None
        if reason:
            yield Judgement("not optimal", reason, outcome)
            return
        if found is None and (places == enough or enclosure.solution is None):
            found = _proof(problem, planned, own, error, p, enclosure, digits, watch)
            if isinstance(found, Outcome):
                yield optimal(p, found)
                return
        if enclosure.solution is None:
            yield Judgement("undecided", f"{outcome.shortfall or found}", outcome)
            return
    reason = f"no point was found where |f - p| exceeds E to {places} digits, but it was not proved optimal: {found}"
    yield Judgement("undecided", reason, outcome)


def _generator(field: Root | None) -> arb:
    """Return the generator to the working precision. Without a field, its name stands for nothing."""
    with ctx.workprec(2 * ctx.prec):
        return generator_ball(field) if field else arb(0)


def _stand_in(error: fmpq_mpoly, field: Root | None) -> fmpq_mpoly:
    """Return P with rational coefficients, so close that no stage can tell the difference."""
    with ctx.workprec(bits(1.5 * MOST_DIGITS)):
        generator = _generator(field)
        return ring(error.context().names()[:-1]).from_dict(
            {
                exponent: c[0] if c.degree() < 1 else rational(arb_poly(c.coeffs())(generator))
                for exponent, c in field_coefficients(error).items()
            }
        )


def _point(site: AlgebraicPoint, kept: tuple[str, ...], variables: tuple[str, ...]) -> list[Expression]:
    """Return the site as constants, with 0 for each variable that the plan has dropped."""
    context = ring((*variables, GENERATOR))
    coordinates = {name: lifted(x, context) for name, x in zip(kept, site.coordinates)}
    return [as_expression(coordinates.get(name, context.constant(0)), site.root) for name in variables]


def _beaten(own: Cover, p: Approximant, theorem: Theorem, digits: int) -> str | None:
    """Return the proved reason why the error of p is above the theorem's upper bound, if one is found."""
    if theorem.upper is None:
        return None
    with ctx.workprec(bits(3 * digits + p.needed_digits + 10 * GUARD)):
        for site in highest_points(own, theorem.upper, digits + GUARD):
            point = _point(site, own.problem.variables, theorem.problem.variables)
            if found := excess(theorem, p.expression, point):
                size = "|P|" if p.as_error else "|f - p|"
                return f"at {point_text(point)} of the domain, {size} {exceeding(theorem, found)}"
    return None


def _proof(
    problem: Problem,
    planned: Cover,
    own: Cover,
    error: fmpq_mpoly,
    p: Approximant,
    enclosure: Enclosure[ClassicalLowerProof],
    digits: int,
    watch: Stopwatch,
) -> Outcome | str:
    """Return the exact theorem for p, or how far the search went."""
    if enclosure.upper and enclosure.upper.bound == 0:
        if p.field:
            return "E is 0, and a certificate of that holds rational coefficients only"
        outcome = accepted(own, problem, enclosed(own, digits, None, watch), digits, watch)
        return outcome if p.is_certified_by(outcome) else "f - p was not shown to vanish"
    if enclosure.solution is None or enclosure.upper is None:
        return enclosure.obstacle
    if (solution := attaining(own.plan, enclosure.upper.bound, watch)) is None:
        return "no sum of squares was found that bounds f - p by E"
    given = GivenPolynomial(own, error, partial(_generator, p.field), solution)
    drafts = exact_drafts(planned, enclosure.solution, given, GREAT_EFFORT, digits, watch)
    # The search recognises numbers from their digits, so it may prove a polynomial that is only very near to p.
    while isinstance(found := proved_exactly(drafts, problem, watch), Outcome) and not p.is_certified_by(found):
        pass
    if isinstance(found, Outcome):
        return found
    return found.reason or "only a polynomial that is very near to it was proved optimal"
