"""An exact form in one variable: solve to many digits, recognise E, z and the contacts, and propose both proofs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import arb, arb_poly, fmpq, fmpq_mpoly_ctx

from certify.algebra.constants import polynomial_in, root_near
from certify.algebra.fields import ONE, ZERO, Number
from certify.algebra.polynomials import field_coefficients, lifted
from certify.certificate.version2 import GeneralCertificate
from certify.checker.theorem import GENERATOR
from certify.errors import Rejected
from certify.problem.constants import root_between
from certify.problem.expression import Call, Expression, add, folded, in_ring, is_algebraic, multiply
from certify.problem.identities import Quotient
from certify.problem.intervals import univariate
from certify.problem.requirements import Requirement
from certify.problem.statement import Problem, ring
from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.exchange import Levelled
from certify.provers.exchange.lower import best_support, proof_from, stated_arcs
from certify.provers.exchange.optimum import Setting, optimum, setting
from certify.provers.exchange.tracks import Sample
from certify.provers.exchange.upper import Leeway, advice
from certify.rounding.exact.claim import DEGREES, Effort, Miss, exact_claim
from certify.rounding.exact.field import NotFound, RecognisingField
from certify.rounding.exact.relations import minimal_polynomial
from certify.stopwatch import Stopwatch
from relax.precise import Stalled, rational

# Recognition uses this many digits fewer than the solution has.
LOST = 10
# A digit costs about this much for each arc and each cube of the number of unknowns, as an effort counts work.
COST = 0.5
# With fewer contacts than unknowns there is no basis to go on from, and the exchange costs so many times more.
FROM_THE_START, LEAST_FROM_THE_START = 25, 1e6
# The weights, which are algebraic, are rounded to so many digits. The checker solves for those that must be exact.
WEIGHT_DIGITS = 40
# A contact's interval has so many digits, and two more for each degree, so that a ball shows the slope on it.
ISOLATING_DIGITS = 12


@dataclass(frozen=True)
class Recognised:
    """A solution to so many digits, and the field that its E generates."""

    setting: Setting
    solution: Levelled
    digits: int
    field: RecognisingField


def is_searched(requirements: Sequence[Requirement]) -> bool:
    """Say whether all the data are algebraic. Otherwise E is seldom so, and the checker could not show it."""
    return all(is_algebraic(u) for each in requirements for u in (*each.row(), *each.piece.constraints))


def recognised_errors(
    current: Setting, start: Levelled, effort: Effort, watch: Stopwatch
) -> Iterator[Recognised | Miss]:
    """Yield, for each precision that the effort affords, a solution whose E looks algebraic, or a miss."""
    is_resumed = len(start.contacts) > len(current.span.pivots)
    cost = COST * len(current.arcs) * (len(start.z) + 1) ** 3
    cost = cost if is_resumed else max(FROM_THE_START * cost, LEAST_FROM_THE_START)
    affordable = [digits for digits in effort.digits if digits * cost <= effort.work]
    if not affordable:
        yield Miss("the problem is too large for the default search")
    for digits in affordable:
        try:
            with watch.stage("exact", f"refining to {digits} digits for an exact form"):
                current, solution = optimum(setting(current.arcs, digits + LOST), start=start)
        except (Stalled, ZeroDivisionError):
            solution = None
        if not (isinstance(solution, Levelled) and solution.is_level):
            yield Miss(f"the solution could not be refined to {digits} digits")
            return
        start, degrees = solution, [n for n in DEGREES if n <= effort.degree and n * n <= digits]
        with watch.stage("exact", f"looking for an exact form in {digits} digits"), long_floats(current.precision):
            polynomial = minimal_polynomial(solution.error, degrees, digits)
            field = None if polynomial is None else RecognisingField(polynomial, solution.error)
        reason = f"in {digits} digits, E showed no minimal polynomial of degree {degrees[-1]} or less"
        yield Miss(reason) if field is None else Recognised(current, solution, digits, field)


def exact_draft(
    problem: Problem, requirements: Sequence[Requirement], found: Recognised, effort: Effort, wanted: int
) -> GeneralCertificate | Miss:
    """Return an exact certificate for the checker to judge, or the step that failed."""
    try:
        with long_floats(found.setting.precision):
            return _draft(problem, requirements, found, effort, wanted)
    except (NotFound, Stalled, Rejected) as missing:
        return Miss(f"in {found.digits} digits, {missing}")


def _draft(
    problem: Problem, requirements: Sequence[Requirement], found: Recognised, effort: Effort, wanted: int
) -> GeneralCertificate:
    current, solution = found.setting, found.solution
    field, (value, *z) = _numbers(found, effort)
    constants = _Constants(field, current.tracks[0].ring, found.digits, effort.degree)
    for arc in current.arcs:
        constants.expect_turns(arc.requirement, z)
    slack = solution.error * arb(10) ** -(found.digits // 2)

    def is_tight(sample: Sample, g: arb) -> bool:
        return abs(g) > solution.error - slack if sample.relation == "bounded" else g < slack

    tight = [constants.sample(each.sample) for each in solution.extremes if is_tight(each.sample, each.value)]
    others = [each.sample for each in solution.extremes if not is_tight(each.sample, each.value)]
    bits = Leeway(current, solution, solution.error * arb(10) ** -wanted).bits
    upper = advice(requirements, current, [*tight, *others], bits)

    arcs = [arc for arc in current.arcs if arc.index >= 0]
    plain = setting(stated_arcs(arcs), WEIGHT_DIGITS)
    tracks = {id(arc): track for arc, track in zip(arcs, plain.tracks)}
    pool = [Sample(tracks[id(s.track.arc)], s.point, s.side, s.end) for s in tight if id(s.track.arc) in tracks]
    weights: dict[Sample, arb] = defaultdict(arb)
    for sample, weight in best_support(plain, pool):
        # A sample of the span may lie so near a contact that it takes its weight.
        own = [s for s in pool if s.track is sample.track and s.side == sample.side and s.point]
        weights[min(own, key=lambda s: abs(s.x - sample.x).mid(), default=sample)] += weight  # noqa: B023
    lower = proof_from(requirements, plain, list(weights.items()), (), constants.recognised)
    if lower is None:
        raise NotFound("no weights were found for the exact contacts")
    claim, bounds = exact_claim(field, value, wanted)
    root = field.root if field.degree > 1 else None
    return GeneralCertificate(problem, *bounds, tuple(map(constants.of, z)), upper, lower.proof, claim, root)


def _numbers(found: Recognised, effort: Effort) -> tuple[RecognisingField, list[Number]]:
    """Return a field, with E and z in it."""
    field, solution = found.field, found.solution
    negligible = max(abs(x) for x in (solution.error, *solution.z)) * arb(10) ** -found.digits
    values = [x if abs(x) > negligible else arb(0) for x in (solution.error, *solution.z)]
    while True:
        try:
            return field, [field.number(x, found.digits, "a coefficient of p") for x in values]
        except NotFound as missing:
            larger = None if missing.number is None else field.adjoined(missing.number, effort.degree, found.digits)
            if larger is None:
                raise
            field = larger


class _Constants:
    """Writes numbers of the field, and points that are algebraic over it, as constants of the problem's ring."""

    def __init__(self, field: RecognisingField, context: fmpq_mpoly_ctx, digits: int, degree: int) -> None:
        self._field, self._digits, self._degree = field, digits, degree
        self._generator = root_between(field.root.polynomial, *field.root.interval, context)
        self._equations: list[list[Number]] = []

    def of(self, number: Number) -> Expression:
        return polynomial_in(number, self._generator)

    def recognised(self, ball: arb) -> Expression | None:
        try:
            return self.of(self._field.number(ball.mid(), 2 * WEIGHT_DIGITS, "a factor of a dependent member"))
        except NotFound:
            return None

    def expect_turns(self, requirement: Requirement, z: Sequence[Number]) -> None:
        """Note the equations of the turning points of a rational form, whose degree may be too high to recognise."""
        if not requirement.variables:
            return
        context = ring((*requirement.variables, GENERATOR))
        terms = (multiply(lifted(c, context), in_ring(u, context)) for c, u in zip((ONE, *z), requirement.row()))
        if (quotient := folded(lambda g: (g, g**0), _as_quotient)(add(*terms))) is not None:
            top, bottom = quotient
            slope = top.derivative(0) * bottom - top * bottom.derivative(0)
            norm = univariate(slope.resultant(lifted(self._field.modulus, context), GENERATOR))
            own = field_coefficients(slope % lifted(self._field.modulus, context))
            over_field = [own.get((k,), ZERO) for k in range(max((k for (k,) in own), default=-1) + 1)]
            for factor, _ in norm.factor()[1]:
                self._equations.append(self._field.gcd([ONE * c for c in factor.coeffs()], over_field))

    def sample(self, near: Sample) -> Sample:
        """Return the contact that the sample stands for, or raise NotFound. An end is exact already."""
        if near.end is not None:
            return near
        x = near.x if abs(near.x) > near.track.width * arb(10) ** -self._digits else arb(0)
        *lower, leading = self._equation(x)
        monic = [self.of(self._field.times(c, self._field.inverse(leading))) for c in lower]
        radius = rational(near.track.width) / fmpq(10) ** min(self._digits, ISOLATING_DIGITS + 2 * len(monic))
        return Sample(near.track, (root_near(monic, rational(x), radius),), near.side)

    def _equation(self, x: arb) -> list[Number]:
        """Conjugate contacts share their equation, so those that are known are tried first."""
        for equation in self._equations:
            q = arb_poly(list(map(self._field.value, equation)))
            if abs(q(x).mid()) <= abs((x * q.derivative()(x)).mid()) * arb(10) ** -(self._digits // 2):
                return equation
        if (found := self._field.least_equation(x, self._degree, self._digits)) is None:
            raise NotFound("a point of the signature was not recognised")
        self._equations.append(found)
        return found


def _as_quotient(part: Call, arguments: list[Quotient | None]) -> Quotient | None:
    """Return a call of rational functions as one quotient, or None if it is no such function."""
    known = [u for u in arguments if u is not None]
    if len(known) < len(arguments) or part.name not in ("+", "*", "/", "^") or part.is_root:
        return None
    (top, bottom), *others = known
    if part.name == "^":
        return top ** int(part.exponent.p), bottom ** int(part.exponent.p)
    for n, d in others:
        if part.name == "+":
            top, bottom = top * d + n * bottom, bottom * d
        else:
            top, bottom = (top * n, bottom * d) if part.name == "*" else (top * d, bottom * n)
        top, bottom = top / (common := top.gcd(bottom)), bottom / common
    return top, bottom
