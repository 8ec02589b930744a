"""An enclosure of E in one variable: the exchange, rounding and both proofs, again with more care if a proof fails."""

from contextlib import suppress
from dataclasses import dataclass, replace

from flint import arb, fmpq

from certify.algebra.decimals import grid_below
from certify.algebra.polynomials import written_degree
from certify.certificate.version2 import GeneralCertificate
from certify.certificate.writing import ZERO_VALUE
from certify.checker.version2.bisection import Unproved
from certify.errors import Rejected
from certify.problem.expression import is_polynomial
from certify.problem.statement import Problem
from certify.problem.terms import terms_of
from certify.provers.exchange.advice import bisection_proofs, check_bisections, windowed_proofs
from certify.provers.exchange.arcs import arcs_of
from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.exchange import ExchangeResult
from certify.provers.exchange.lower import lower_bound
from certify.provers.exchange.optimum import MOST_PIVOTED, optimum, without_error
from certify.provers.exchange.points import place_text
from certify.provers.exchange.simplex import Ray
from certify.provers.exchange.start import NumericProblem, numeric_problem
from certify.provers.exchange.upper import RoundingTolerance
from certify.provers.outcome import Posed
from certify.rounding.lower.sites import SiteBound
from certify.stopwatch import Stopwatch
from relax.precise import Stalled, rational

# The bounds are written with this many more digits than are asked for.
GUARD_DIGITS = 2
# The search is made at most this often, each time with a finer grid where the last bisection failed.
ATTEMPTS = 4
# A bisection of a polynomial of higher degree is left to the checker: it is slow, and the search misses no peak.
CHECKED_DEGREE = 60
# Above this degree a plain problem is proved much faster with windows. Up to it, the proof keeps to version 2.
WINDOWED_DEGREE = 60


@dataclass(frozen=True)
class EnclosureDraft:
    """A draft and the solution that it was rounded from, if any. The obstacle says why it may lack digits."""

    draft: GeneralCertificate
    numeric: NumericProblem
    solution: ExchangeResult | None
    obstacle: str | None = None


def enclose(posed: Posed, digits: int, watch: Stopwatch) -> EnclosureDraft:
    """Return the best draft, with no upper proof if none passed. Or raise InputError, or Stalled to give up."""
    problem, requirements, hints = posed.problem, posed.requirements, list[arb]()
    for attempt in range(ATTEMPTS):
        with watch.stage("build", "finding the kinks"):
            numeric = numeric_problem(requirements, arcs_of(problem, requirements, digits, hints), digits, hints)
        if numeric.span.extra is None:
            with watch.stage("solve", "looking for an approximant with no error"):
                if zero := _zero_error(problem, numeric):
                    return zero
        with watch.stage("solve", "exchanging points"):
            numeric, found = optimum(numeric)
        if isinstance(found, Ray):
            _refuse_contradiction(posed, lower_bound(numeric, found))
            raise Stalled("the conditions seem not to hold together, but that was not proved. Loosen one")
        grid = grid_below(found.error) / 10 ** (digits + GUARD_DIGITS)  # Both bounds are its multiples.
        with watch.stage("round", "rounding to a proof"):
            try:
                obstacle = None if found.is_converged else "the exchange did not converge. Try fewer digits"
                draft = _rounded(problem, numeric, found, grid, attempt // 2)
                return _with_lower(posed, EnclosureDraft(draft, numeric, found, obstacle), grid)
            except Rejected as failure:
                obstacle = f"the bisection failed: {failure}. Try fewer digits, or a shorter interval"
                if not isinstance(failure, Unproved):
                    break
                hints.append(failure.place.mid())
    assert not isinstance(found, Ray)
    return _with_lower(posed, EnclosureDraft(GeneralCertificate(problem), numeric, found, obstacle), grid)


def _rounded(
    problem: Problem, numeric: NumericProblem, found: ExchangeResult, grid: fmpq, effort: int
) -> GeneralCertificate:
    if not found.keeps_conditions:
        return GeneralCertificate(problem)
    with long_floats(numeric.precision):
        bound = (rational(found.error) / grid + fmpq(1, 2)).ceil() * grid
        return _upper_draft(problem, RoundingTolerance(numeric, found, arb(grid / 2)), bound, effort)


def _upper_draft(problem: Problem, tolerance: RoundingTolerance, bound: fmpq, effort: int) -> GeneralCertificate:
    """Return the draft of E <= bound, or raise Rejected."""
    z, numeric = tolerance.coefficients(), tolerance.numeric
    peaks = [each.sample for each in tolerance.solution.extrema]
    if numeric.step and bound and max(arc.degree for arc in numeric.arcs if arc.is_interval) > WINDOWED_DEGREE:
        proofs = windowed_proofs(tolerance, peaks, effort)
    else:
        proofs = bisection_proofs(numeric, peaks, tolerance.bits, effort)
    if any(arc.is_interval and not (arc.is_polynomial and arc.degree > CHECKED_DEGREE) for arc in numeric.arcs):
        check_bisections(numeric, z, bound, proofs)
    return GeneralCertificate(problem, None, bound, tuple(z), proofs)


def _with_lower(posed: Posed, found: EnclosureDraft, grid: fmpq) -> EnclosureDraft:
    assert found.solution
    proved = lower_bound(found.numeric, found.solution)
    _refuse_contradiction(posed, proved)
    if proved is None or proved.bound is None:
        obstacle = "no weights were found that cancel the basis exactly. Leave out a function that others span"
        return replace(found, draft=replace(found.draft, lower=fmpq(0)), obstacle=found.obstacle or obstacle)
    lower = (proved.bound / grid).floor() * grid
    return replace(found, draft=replace(found.draft, lower=lower, lower_proof=proved.proof if lower else None))


def _zero_error(problem: Problem, numeric: NumericProblem) -> EnclosureDraft | None:
    """Return a draft of E = 0, or of a tiny bound if the identity is beyond the checker. None means that E > 0."""
    if numeric.step and len(numeric.span.pivots) > MOST_PIVOTED // 4:
        if draft := _own_coefficients(problem, numeric):
            return EnclosureDraft(draft, numeric, None)
        if len(numeric.span.pivots) > MOST_PIVOTED:
            raise Stalled("the error is too small to tell from 0. Try a lower degree")
    arcs, digits = without_error(numeric.exact_arcs), numeric.digits
    numeric, found = optimum(numeric_problem(numeric.requirements, arcs, digits, numeric.hints, numeric.precision))
    if isinstance(found, Ray):
        return None
    with long_floats(numeric.precision):
        tolerance = RoundingTolerance(numeric, found, arb(1))
        try:
            draft = _upper_draft(problem, tolerance, fmpq(0), 0)
            return EnclosureDraft(replace(draft, lower=fmpq(0), exact=ZERO_VALUE), numeric, found)
        except Rejected:
            draft = _upper_draft(problem, tolerance, fmpq(1, 10**digits), 2)
        except Stalled:
            raise Stalled("f seems to lie in the space, but its exact coefficients were not found") from None
    obstacle = "f seems to lie in the space, by an identity that the checker does not know. Write f by the basis"
    return EnclosureDraft(replace(draft, lower=fmpq(0)), numeric, found, obstacle)


def _own_coefficients(problem: Problem, numeric: NumericProblem) -> GeneralCertificate | None:
    """Return the draft of E = 0 if f is a polynomial of a plain space, which needs no linear program."""
    first = numeric.arcs[0].exact.requirement
    if not is_polynomial(first.offset):
        return None
    terms, zero = terms_of(first.offset), first.offset.context().constant(0)
    z = tuple(terms.get((written_degree(member),), zero) for member in first.slopes)
    proofs = bisection_proofs(numeric, [], numeric.precision, 0)
    with suppress(Rejected):
        check_bisections(numeric, z, fmpq(0), proofs)
        return GeneralCertificate(problem, fmpq(0), fmpq(0), z, proofs, exact=ZERO_VALUE)
    return None


def _refuse_contradiction(posed: Posed, proved: SiteBound | None) -> None:
    """Raise InputError if the proof is that the conditions cannot hold, once the checker has accepted it."""
    if proved is None or proved.bound is not None:
        return
    places: dict[str, list[str]] = {}
    for site in proved.proof.sites:
        owner = posed.requirements[site.requirement]
        name = "the degree of cell" if owner.role == "degree" else owner.role
        places.setdefault(f"{name} {owner.index + 1}", []).extend(map(place_text, site.point))
    parts = [f"{name} {at[0]}" if len(set(at)) == 1 else name for name, at in sorted(places.items())]
    posed.refuse_contradiction(
        proved.proof, f"no p of the space meets the conditions: {' and '.join(parts)} cannot hold"
    )
