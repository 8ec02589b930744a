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
from certify.provers.exchange.exchange import Levelled
from certify.provers.exchange.lower import lower_bound
from certify.provers.exchange.optimum import Setting, optimum, setting, without_error
from certify.provers.exchange.points import place_text
from certify.provers.exchange.simplex import Ray
from certify.provers.exchange.upper import Leeway, advice, rehearse
from certify.rounding.lower.sites import SiteBound
from certify.stopwatch import Stopwatch
from relax.precise import Stalled, rational

# The bounds are written with this many more digits than are asked for.
GUARD_DIGITS = 2
# The search is made at most this often, each time with a closer look where the last bisection failed.
ATTEMPTS = 4
# A polynomial of higher degree is not rehearsed: that would take as long as the search, which misses none of its peaks.
REHEARSED_DEGREE = 60


@dataclass(frozen=True)
class Enclosed:
    """A draft and what it came from. The obstacle says why it may lack digits."""

    draft: GeneralCertificate
    setting: Setting
    solution: Levelled
    obstacle: str | None = None


class Encloser:
    """Encloses E for one problem. Its methods raise InputError once that is proved, and Stalled if they give up."""

    def __init__(self, problem: Problem, requirements: Sequence[Requirement], digits: int, watch: Stopwatch) -> None:
        self.problem, self.requirements, self.digits, self.watch = problem, requirements, digits, watch
        self.hints: list[arb] = []

    def enclosed(self) -> Enclosed:
        """Return the best draft. It has no upper proof if none passed."""
        for attempt in range(ATTEMPTS):
            with self.watch.stage("build", "finding the kinks"):
                arcs = arcs_of(self.problem, self.requirements, self.digits, self.hints)
                first = setting(arcs, self.digits, self.hints)
            if first.span.extra is None and (zero := self._zero(first)):
                return zero
            with self.watch.stage("solve", "exchanging points"):
                current, found = optimum(first, self.hints)
            if isinstance(found, Ray):
                raise self._contradiction(current, found)
            with self.watch.stage("round", "rounding to a proof"):
                try:
                    return self._with_lower(self._upper(current, found, attempt // 2))
                except Rejected as failure:
                    obstacle = f"the bisection failed: {failure}. Try fewer digits, or a shorter interval"
                    if not isinstance(failure, Unproved):
                        break
                    self.hints.append(failure.place.mid())
        assert not isinstance(found, Ray)
        return self._with_lower(Enclosed(GeneralCertificate(self.problem), current, found, obstacle))

    def _grid(self, solution: Levelled) -> fmpq:
        return grid_below(solution.error) / 10 ** (self.digits + GUARD_DIGITS)

    def _upper(self, current: Setting, solution: Levelled, effort: int) -> Enclosed:
        obstacle = None if solution.is_level else "the exchange did not converge. Try fewer digits"
        if not solution.keeps_conditions:
            return Enclosed(GeneralCertificate(self.problem), current, solution, obstacle)
        with long_floats(current.precision):
            grid = self._grid(solution)
            bound = (rational(solution.error) / grid + fmpq(1, 2)).ceil() * grid
            draft = self._proved(current, solution, arb(grid / 2), bound, effort)
        return Enclosed(draft, current, solution, None if solution.is_level else obstacle)

    def _proved(self, current: Setting, solution: Levelled, room: arb, bound: fmpq, effort: int) -> GeneralCertificate:
        """Return the draft of E <= bound, or raise Rejected."""
        rounding = Leeway(current, solution, room)
        z, peaks = rounding.coefficients(), [extreme.sample for extreme in solution.extremes]
        proofs = advice(self.requirements, current, peaks, rounding.bits, effort)
        if not all(not t.is_interval or (t.is_polynomial and t.degree > REHEARSED_DEGREE) for t in current.tracks):
            rehearse(self.requirements, z, current.tracks[0].ring.constant(bound), proofs)
        return GeneralCertificate(self.problem, None, bound, tuple(z), proofs)

    def _with_lower(self, found: Enclosed) -> Enclosed:
        proved = lower_bound(self.requirements, found.setting, found.solution)
        if proved is None:
            obstacle = "no weights were found that cancel the basis exactly. Leave out a function that others span"
            return replace(found, draft=replace(found.draft, lower=fmpq(0)), obstacle=found.obstacle or obstacle)
        if proved.bound is None:
            raise self._refusal(proved)
        with long_floats(found.setting.precision):
            grid = self._grid(found.solution)
        lower = (proved.bound / grid).floor() * grid
        return replace(found, draft=replace(found.draft, lower=lower, lower_proof=proved.proof if lower else None))

    def _zero(self, first: Setting) -> Enclosed | None:
        """Return a draft of E = 0, or of a tiny bound if the identity is beyond the checker. None means that E > 0."""
        with self.watch.stage("solve", "looking for an approximant with no error"):
            current, found = optimum(setting(without_error(first.arcs), self.digits, self.hints, first.precision))
            if isinstance(found, Ray):
                return None
            with long_floats(current.precision):
                try:
                    draft = self._proved(current, found, arb(1), fmpq(0), 0)
                    exact = ExactValue(fmpq_poly([]), (1, 0))
                    return Enclosed(replace(draft, lower=fmpq(0), exact=exact), current, found)
                except Rejected:
                    draft = self._proved(current, found, arb(1), fmpq(1, 10**self.digits), 2)
                except Stalled:
                    raise Stalled("f seems to lie in the space, but its exact coefficients were not found") from None
        obstacle = "f seems to lie in the space, by an identity that the checker does not know. Write f by the basis"
        return Enclosed(replace(draft, lower=fmpq(0)), current, found, obstacle)

    def _contradiction(self, current: Setting, ray: Ray) -> InputError | Stalled:
        proved = lower_bound(self.requirements, current, ray)
        if proved is None or proved.bound is not None:
            return Stalled("the conditions seem not to hold together, but that was not proved. Loosen one")
        return self._refusal(proved)

    def _refusal(self, proved: SiteBound) -> InputError:
        """Return the error for conditions that cannot hold, once the checker has accepted the proof."""
        check(document_bytes(GeneralCertificate(self.problem, fmpq(1), lower_proof=proved.proof).json()))
        places: dict[str, list[str]] = {}
        for site in proved.proof.sites:
            owner = self.requirements[site.requirement]
            places.setdefault(f"{owner.role} {owner.index + 1}", []).extend(map(place_text, site.point))
        parts = [f"{name} {at[0]}" if len(set(at)) == 1 else name for name, at in sorted(places.items())]
        return InputError(f"no p of the space meets the conditions: {' and '.join(parts)} cannot hold")
