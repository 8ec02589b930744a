"""An enclosure of E in one variable: the exchange, rounding and both proofs, again with more care if a proof fails."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import arb, fmpq, fmpq_poly

from certify.algebra.decimals import grid_below
from certify.certificate.version2 import ExactValue, GeneralCertificate
from certify.certificate.writing import document_bytes
from certify.checker import check
from certify.checker.version2.bisection import Unproved
from certify.errors import InputError, Rejected
from certify.problem.requirements import Requirement
from certify.problem.statement import Problem
from certify.provers.exchange.arcs import arcs_of
from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.exchange import ExchangeResult
from certify.provers.exchange.lower import lower_bound
from certify.provers.exchange.optimum import NumericProblem, numeric_problem, optimum, without_error
from certify.provers.exchange.points import place_text
from certify.provers.exchange.simplex import Ray
from certify.provers.exchange.upper import RoundingTolerance, bisection_proofs, check_bisections
from certify.rounding.lower.sites import SiteBound
from certify.stopwatch import Stopwatch
from relax.precise import Stalled, rational

# The bounds are written with this many more digits than are asked for.
GUARD_DIGITS = 2
# The search is made at most this often, each time with a finer grid where the last bisection failed.
ATTEMPTS = 4
# A bisection of a polynomial of higher degree is left to the checker: it is slow, and the search misses no peak.
CHECKED_DEGREE = 60


@dataclass(frozen=True)
class EnclosureDraft:
    """A draft and the solution that it was rounded from. The obstacle says why it may lack digits."""

    draft: GeneralCertificate
    numeric: NumericProblem
    solution: ExchangeResult
    obstacle: str | None = None


@dataclass(frozen=True)
class EnclosureSearch:
    """Encloses E for one problem. Its methods raise InputError if that is proved ill-posed, and Stalled to give up."""

    problem: Problem
    requirements: Sequence[Requirement]
    digits: int
    watch: Stopwatch

    def run(self) -> EnclosureDraft:
        """Return the best draft. It has no upper proof if none passed."""
        hints: list[arb] = []
        for attempt in range(ATTEMPTS):
            with self.watch.stage("build", "finding the kinks"):
                arcs = arcs_of(self.problem, self.requirements, self.digits, hints)
                numeric = numeric_problem(self.requirements, arcs, self.digits, hints)
            if numeric.span.extra is None and (zero := self._zero_error(numeric)):
                return zero
            with self.watch.stage("solve", "exchanging points"):
                numeric, found = optimum(numeric)
            if isinstance(found, Ray):
                proved = lower_bound(numeric, found)
                if proved is None or proved.bound is not None:
                    raise Stalled("the conditions seem not to hold together, but that was not proved. Loosen one")
                raise self._contradiction(proved)
            with self.watch.stage("round", "rounding to a proof"):
                try:
                    return self._with_lower(self._with_upper(numeric, found, attempt // 2))
                except Rejected as failure:
                    obstacle = f"the bisection failed: {failure}. Try fewer digits, or a shorter interval"
                    if not isinstance(failure, Unproved):
                        break
                    hints.append(failure.place.mid())
        assert not isinstance(found, Ray)
        return self._with_lower(EnclosureDraft(GeneralCertificate(self.problem), numeric, found, obstacle))

    def _grid(self, solution: ExchangeResult) -> fmpq:
        """Return the power of ten of which both bounds are multiples."""
        return grid_below(solution.error) / 10 ** (self.digits + GUARD_DIGITS)

    def _with_upper(self, numeric: NumericProblem, solution: ExchangeResult, effort: int) -> EnclosureDraft:
        obstacle = None if solution.is_converged else "the exchange did not converge. Try fewer digits"
        draft = GeneralCertificate(self.problem)
        if solution.keeps_conditions:
            with long_floats(numeric.precision):
                grid = self._grid(solution)
                bound = (rational(solution.error) / grid + fmpq(1, 2)).ceil() * grid
                draft = self._upper_draft(RoundingTolerance(numeric, solution, arb(grid / 2)), bound, effort)
        return EnclosureDraft(draft, numeric, solution, obstacle)

    def _upper_draft(self, tolerance: RoundingTolerance, bound: fmpq, effort: int) -> GeneralCertificate:
        """Return the draft of E <= bound, or raise Rejected."""
        z, arcs = tolerance.coefficients(), tolerance.numeric.arcs
        peaks = [extremum.sample for extremum in tolerance.solution.extrema]
        proofs = bisection_proofs(tolerance.numeric, peaks, tolerance.bits, effort)
        if any(arc.is_interval and not (arc.is_polynomial and arc.degree > CHECKED_DEGREE) for arc in arcs):
            check_bisections(self.requirements, z, arcs[0].ring.constant(bound), proofs)
        return GeneralCertificate(self.problem, None, bound, tuple(z), proofs)

    def _with_lower(self, found: EnclosureDraft) -> EnclosureDraft:
        proved = lower_bound(found.numeric, found.solution)
        if proved is None:
            obstacle = "no weights were found that cancel the basis exactly. Leave out a function that others span"
            return replace(found, draft=replace(found.draft, lower=fmpq(0)), obstacle=found.obstacle or obstacle)
        if proved.bound is None:
            raise self._contradiction(proved)
        with long_floats(found.numeric.precision):
            grid = self._grid(found.solution)
        lower = (proved.bound / grid).floor() * grid
        return replace(found, draft=replace(found.draft, lower=lower, lower_proof=proved.proof if lower else None))

    def _zero_error(self, numeric: NumericProblem) -> EnclosureDraft | None:
        """Return a draft of E = 0, or of a tiny bound if the identity is beyond the checker. None means that E > 0."""
        with self.watch.stage("solve", "looking for an approximant with no error"):
            arcs = without_error(numeric.exact_arcs)
            numeric = numeric_problem(self.requirements, arcs, self.digits, numeric.hints, numeric.precision)
            numeric, found = optimum(numeric)
            if isinstance(found, Ray):
                return None
            with long_floats(numeric.precision):
                tolerance = RoundingTolerance(numeric, found, arb(1))
                try:
                    draft = replace(self._upper_draft(tolerance, fmpq(0), 0), exact=ExactValue(fmpq_poly([]), (1, 0)))
                    return EnclosureDraft(replace(draft, lower=fmpq(0)), numeric, found)
                except Rejected:
                    draft = self._upper_draft(tolerance, fmpq(1, 10**self.digits), 2)
                except Stalled:
                    raise Stalled("f seems to lie in the space, but its exact coefficients were not found") from None
        obstacle = "f seems to lie in the space, by an identity that the checker does not know. Write f by the basis"
        return EnclosureDraft(replace(draft, lower=fmpq(0)), numeric, found, obstacle)

    def _contradiction(self, proved: SiteBound) -> InputError:
        """Return the error for conditions that cannot hold, once the checker has accepted the proof."""
        check(document_bytes(GeneralCertificate(self.problem, fmpq(1), lower_proof=proved.proof).json()))
        places: dict[str, list[str]] = {}
        for site in proved.proof.sites:
            owner = self.requirements[site.requirement]
            places.setdefault(f"{owner.role} {owner.index + 1}", []).extend(map(place_text, site.point))
        parts = [f"{name} {at[0]}" if len(set(at)) == 1 else name for name, at in sorted(places.items())]
        return InputError(f"no p of the space meets the conditions: {' and '.join(parts)} cannot hold")
