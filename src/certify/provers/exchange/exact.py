"""An exact form in one variable: solve to many digits, recognise E, z and the contacts, and propose both proofs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from flint import arb, arb_poly, fmpq

from certify.algebra.constants import polynomial_in, root_near
from certify.algebra.dependence import Recogniser
from certify.algebra.fields import ONE, ZERO, FieldPolynomial, Number
from certify.algebra.polynomials import lifted
from certify.certificate.version2 import GeneralCertificate, SiteProof
from certify.checker.theorem import GENERATOR, field_coefficients
from certify.errors import Rejected
from certify.problem.constants import root_between
from certify.problem.expression import Expression, add, calls_in, in_ring, multiply
from certify.problem.identities import Identities
from certify.problem.intervals import univariate
from certify.problem.requirements import Requirement
from certify.problem.statement import ring
from certify.provers.exchange.advice import bisection_proofs
from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.enclosure import EnclosureDraft
from certify.provers.exchange.exchange import ExchangeResult
from certify.provers.exchange.lower import as_stated, best_support, proof_from
from certify.provers.exchange.optimum import optimum
from certify.provers.exchange.samples import Extremum, Sample
from certify.provers.exchange.start import NumericProblem, numeric_problem
from certify.provers.exchange.upper import RoundingTolerance
from certify.rounding.exact.attempts import Effort, Miss, attempts, exact_claim, in_growing_field
from certify.rounding.exact.field import NotFound, RecognisingField
from certify.stopwatch import Stopwatch
from relax.precise import Stalled, rational

# Recognition uses this many digits fewer than the solution has.
LOST = 10
# In the units of Effort.work, a digit costs about COST * arcs * unknowns^3.
COST = 0.5
# With fewer contacts than unknowns there is no basis to go on from, and the exchange costs so many times more.
FROM_THE_START, LEAST_FROM_THE_START = 25, 1e6
# The weights, which are algebraic, are rounded to so many digits. The checker solves for those that must be exact.
WEIGHT_DIGITS = 40
# A contact's interval has so many digits, and two more for each degree, so that a ball shows the slope on it.
ISOLATING_DIGITS = 12


class _ExactApproximant:
    """E and the coefficients z as numbers of a field, which grows from that of E. The contacts are roots over it."""

    def __init__(
        self, field: RecognisingField, numeric: NumericProblem, solution: ExchangeResult, effort: Effort, digits: int
    ) -> None:
        self.numeric, self.solution, self._digits, self._degree = numeric, solution, digits, effort.degree
        negligible = max(abs(x) for x in (solution.error, *solution.z)) * arb(10) ** -digits
        values = [x if abs(x) > negligible else arb(0) for x in (solution.error, *solution.z)]
        self.field, (self.error, *self.z) = in_growing_field(
            field, lambda trial: [trial.number(x, digits, "a coefficient of p") for x in values], effort, digits
        )
        self._generator = root_between(self.field.modulus, *self.field.root.interval, numeric.arcs[0].ring)
        self._equations = [q for arc in numeric.exact_arcs for q in self._turning_equations(arc.requirement)]

    def constant(self, number: Number) -> Expression:
        """Return a number of the field as the certificate writes it."""
        return polynomial_in(number, self._generator)

    def recognised(self, ball: arb) -> Expression | None:
        """Return the number of the field that the ball seems to hold, if there is one."""
        try:
            return self.constant(self.field.number(ball.mid(), 2 * WEIGHT_DIGITS, "a factor of a dependent member"))
        except NotFound:
            return None

    def is_contact(self, extremum: Extremum) -> bool:
        """Say whether the slack there is 0 to half the digits."""
        g, error = extremum.value, self.solution.error
        slack = error * arb(10) ** -(self._digits // 2)
        return abs(g) > error - slack if extremum.sample.relation == "bounded" else g < slack

    def exact_contact(self, near: Sample) -> Sample:
        """Return the contact that the sample stands for, or raise NotFound. An end is exact already."""
        if near.end is not None:
            return near
        x = near.x if abs(near.x) > near.arc.width * arb(10) ** -self._digits else arb(0)
        lower = list(map(self.constant, self.field.monic(self._equation(x))[:-1]))
        radius = rational(near.arc.width) / fmpq(10) ** min(self._digits, ISOLATING_DIGITS + 2 * len(lower))
        return replace(near, point=(root_near(lower, rational(x), radius),))

    def _turning_equations(self, requirement: Requirement) -> list[FieldPolynomial]:
        """If g is a rational function, return factors of its derivative: their degrees may be too high to recognise."""
        if not requirement.variables:
            return []
        context = ring((*requirement.variables, GENERATOR))
        g = add(*(multiply(lifted(c, context), in_ring(u, context)) for c, u in zip((ONE, *self.z), requirement.row())))
        if any(part.is_root or part.name not in ("+", "*", "/", "^") for part in calls_in(g)):
            return []
        top, bottom = (u.project_to_context(context) for u in Identities(context.names(), lambda _: 1, 0).quotient(g))
        top, bottom = top / (common := top.gcd(bottom)), bottom / common
        slope, modulus = top.derivative(0) * bottom - top * bottom.derivative(0), lifted(self.field.modulus, context)
        terms = field_coefficients(slope % modulus)
        over_field = [terms.get((k,), ZERO) for k in range(max((k for (k,) in terms), default=-1) + 1)]
        _, factors = univariate(slope.resultant(modulus, GENERATOR)).factor()
        return [self.field.gcd([ONE * c for c in factor.coeffs()], over_field) for factor, _ in factors]

    def _equation(self, x: arb) -> FieldPolynomial:
        """Return a polynomial that vanishes at x. Conjugate contacts share one, so the known ones are tried first."""
        for equation in self._equations:
            q = arb_poly(list(map(self.field.value, equation)))
            if abs(q(x).mid()) <= abs((x * q.derivative()(x)).mid()) * arb(10) ** -(self._digits // 2):
                return equation
        if (found := self.field.least_equation(x, self._degree, self._digits)) is None:
            raise NotFound("a point of the signature was not recognised")
        self._equations.append(found)
        return found


def exact_drafts(enclosure: EnclosureDraft, effort: Effort, watch: Stopwatch) -> Iterator[GeneralCertificate | Miss]:
    """Yield, for each precision, an exact certificate for the checker to judge, or how far the search went."""
    assert enclosure.solution, "only a draft that is exact already has none"
    numeric, solution = enclosure.numeric, enclosure.solution
    cost = COST * len(numeric.arcs) * (len(solution.z) + 1) ** 3
    if len(solution.contacts) <= len(numeric.span.pivots):
        cost = max(FROM_THE_START * cost, LEAST_FROM_THE_START)

    def refine(digits: int) -> tuple[arb, int]:
        nonlocal numeric, solution
        numeric, found = optimum(numeric_problem(numeric.requirements, numeric.exact_arcs, digits + LOST), solution)
        if not (isinstance(found, ExchangeResult) and found.is_converged):
            raise Stalled
        solution = found
        return found.error, numeric.precision

    def complete(field: RecognisingField, _error: arb, digits: int) -> GeneralCertificate:
        try:
            with watch.stage("exact", "recognising p and the signature"), long_floats(numeric.precision):
                return _draft(enclosure, _ExactApproximant(field, numeric, solution, effort, digits))
        except (Stalled, Rejected) as obstacle:
            raise NotFound(str(obstacle)) from None

    return attempts(refine, complete, effort, cost, "too large", watch)


def _draft(enclosure: EnclosureDraft, p: _ExactApproximant) -> GeneralCertificate:
    numeric, solution, wanted = p.numeric, p.solution, enclosure.numeric.digits
    contacts = [p.exact_contact(each.sample) for each in solution.extrema if p.is_contact(each)]
    others = [each.sample for each in solution.extrema if not p.is_contact(each)]
    bits = RoundingTolerance(numeric, solution, solution.error * arb(10) ** -wanted).bits
    upper = bisection_proofs(numeric, [*contacts, *others], bits, 0)
    lower = _lower_proof(numeric, contacts, p.recognised)
    claim, bounds = exact_claim(p.field, p.error, wanted)
    z, root = tuple(map(p.constant, p.z)), p.field.root if p.field.degree > 1 else None
    return GeneralCertificate(enclosure.draft.problem, *bounds, z, upper, lower, claim, root)


def _lower_proof(numeric: NumericProblem, contacts: Sequence[Sample], recognise: Recogniser) -> SiteProof:
    """Return weights on the exact contacts alone, or raise NotFound."""
    stated, originals = as_stated(numeric, WEIGHT_DIGITS)
    arcs = {id(original): arc for original, arc in zip(originals, stated.arcs)}
    pool = [replace(s, arc=arcs[id(s.arc.exact)]) for s in contacts if id(s.arc.exact) in arcs]
    weights: dict[Sample, arb] = defaultdict(arb)
    for sample, weight in best_support(stated, pool):
        # A spanning sample may lie so near a contact that it takes its weight.
        weights[sample.nearest_of(pool)] += weight
    if (lower := proof_from(stated, list(weights.items()), (), recognise)) is None:
        raise NotFound("no weights were found for the exact contacts")
    return lower.proof
