"""The points of the line at which something is exactly 0: a constraint, a goal, a kink or a denominator."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import product

from flint import arb, ctx, fmpq_mpoly

from certify.coq.version2.document import GeneralDocument
from certify.coq.version2.refusal import refusal
from certify.problem.balls import Unclear, enclose
from certify.problem.constants import Undefined, ball_of, compare, real_roots, sign, value_at
from certify.problem.expression import Call, Expression, calls_in, expanded
from certify.problem.intervals import Unbounded, in_order, segments, univariate, zeros
from certify.problem.requirements import Requirement
from certify.problem.statement import Piece
from certify.problem.terms import terms_of

ZERO_BITS = 512  # A value that a ball of so many more bits than the claim needs does not tell from 0 is taken for 0.


def _parts(requirement: Requirement) -> list[Call]:
    """Return the calls in which the variable occurs, and that are not analytic everywhere."""
    return [part for part in _calls(requirement) if part.critical and not part.critical[0].is_constant()]


def _calls(requirement: Requirement) -> Iterator[Call]:
    for u in (requirement.weighted(requirement.offset), *requirement.slopes):
        yield from calls_in(u)


def _quotients(requirement: Requirement) -> list[Call]:
    """Return the quotients that could be filled in, which is done only in one variable."""
    return [part for part in _parts(requirement) if part.name == "/"] if len(requirement.variables) == 1 else []


def _candidates(document: GeneralDocument, number: int) -> Iterator[Expression]:
    """Yield the points that the certificate names for a requirement, and the zeros that polynomials show."""
    requirement = document.required[number]
    yield from map(document.read, document.proofs[number].get("cuts", ()) if document.proofs else ())
    yield from (site.point[0] for site in document.sites if site.number == number)
    yield from (x for g in requirement.piece.constraints for x in zeros(g))
    yield document.read("0")
    polynomials = {str(u): u for part in _parts(requirement) for u in part.critical if isinstance(u, fmpq_mpoly)}
    yield from (x for g in polynomials.values() for x in real_roots(univariate(g), g.context()))


def _may_vanish(expressions: Sequence[Expression], x: Expression, bits: int) -> bool:
    with ctx.workprec(bits), suppress(Unclear):
        return any(enclose(u, [ball_of(x)]).contains(0) for u in expressions)
    return True


def special_points(document: GeneralDocument, number: int) -> list[Expression]:
    """Return the points at which a bisection needs a cut: where a goal or a critical part seems to be 0.

    A quotient under `abs` is cleared only on a part without a kink. So the cuts beside such a kink are kept too.
    """
    parts = _parts(document.required[number])
    if any(inner.name == "/" for part in parts if part.name == "abs" for inner in calls_in(part)):
        return list(_candidates(document, number))
    watched = [*document.goals(number), *(u for part in parts for u in part.critical)]
    bits = 4 * document.claim_bits + ZERO_BITS
    return [x for x in _candidates(document, number) if _may_vanish(watched, x, bits)]


def with_ends(points: Sequence[Expression], constraints: Sequence[Expression]) -> list[Expression]:
    """Return the points and the zeros of the constraints in order, between two points that lie far outside.

    Past Cauchy's bound, Horner's rule shows the sign of a constraint.
    """
    ordered = in_order([*points, *(x for g in constraints for x in zeros(g))])
    sizes = [abs(ball_of(x)) for x in ordered]
    for g in constraints:
        coefficients = [abs(ball_of(c)) for _, c in sorted(terms_of(g).items(), key=lambda term: term[0]) if sign(c)]
        sizes += [c / coefficients[-1] for c in coefficients]
    far = 2 * max(size.upper().fmpq().ceil() for size in (*sizes, arb(0))) + 2
    return [constraints[0].context().constant(-far), *ordered, constraints[0].context().constant(far)]


def denominators(requirement: Requirement, points: Sequence[Expression]) -> Iterator[arb]:
    """Yield a ball around each denominator at each of the points, where it has one."""
    for part, x in product(_quotients(requirement), points):
        with suppress(Unclear):
            yield enclose(part.arguments[1], [ball_of(x)])


def holes(document: GeneralDocument, number: int, pieces: Sequence[Piece]) -> list[Expression]:
    """Return the points of a requirement's piece at which 0/0 is filled in. The pieces are those of its whole set."""
    requirement = document.required[number]
    if not (quotients := _quotients(requirement)):
        return []
    functions = (part for part in _calls(requirement) if part.elementary or part.is_root)
    nested = [inner for part in functions for inner in calls_in(part.arguments[0])]
    found = []
    for x in _candidates(document, number):
        is_inside = all(sign(value_at(g, [x])) >= 0 for g in requirement.piece.constraints)
        if not (is_inside and (filled := _filled_in(quotients, x))):
            continue
        if any(part in nested for part in filled):
            raise refusal("a quotient that is filled in inside an elementary function or a root")
        if _is_isolated(x, pieces):
            raise refusal("a quotient that is filled in at an isolated point")
        found.append(x)
    return found


def _filled_in(quotients: Sequence[Call], x: Expression) -> list[Call]:
    """Return the quotients whose denominator is 0 at x, or none if one of them has no value there."""
    try:
        filled = [part for part in quotients if sign(value_at(part.arguments[1], [x])) == 0]
        for part in filled:
            value_at(part, [x])
    except Undefined:
        return []
    return filled


def _is_isolated(x: Expression, pieces: Sequence[Piece]) -> bool:
    with suppress(Unbounded):
        return any(compare(a, x) == 0 == compare(x, b) for a, b in segments(pieces))
    return False


def require_unfilled(expressions: Iterable[Expression], point: Sequence[Expression]) -> None:
    """Refuse expressions of a condition that have a value at its point only by filling in."""
    values = list(map(expanded, point))
    quotients = (part for u in expressions for part in calls_in(expanded(u)) if part.name == "/")
    if len(point) == 1 and any(sign(value_at(part.arguments[1], values)) == 0 for part in quotients):
        raise refusal("a condition at a point where a quotient is filled in")
