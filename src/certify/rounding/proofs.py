"""Both proofs of an enclosure from one solution, and the digits that the numerics must carry for them."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic

from flint import arb_mat, ctx, fmpq

from certify.algebra.decimals import CLAIM_DIGITS, grid_below, meets, power_of_ten
from certify.cells.planning import Plan
from certify.rounding.enclosure import Enclosure, Status
from certify.rounding.lower.signature import LowerProof, Proof, Signature
from certify.rounding.upper import StrictPoint, lost_digits, monomial_digits, provable, round_upper
from certify.stopwatch import Stopwatch
from relax.peaks.extrema import FacePoint
from relax.peaks.signature import Peaks, WeightedPeak
from relax.peaks.span import Span
from relax.precise import Stalled, bits
from relax.program.semidefinite import Level
from relax.signature_first.search import TightLevel
from relax.solver.solve import DEEPEST, Solution, deepened
from relax.solver.thinning import thinned

# The numerics carry this many digits more than the bounds have.
GUARD = 8


def precision(plan: Plan, program: Level, digits: float) -> contextlib.AbstractContextManager[Any]:
    """Return a working precision that covers the digits, the frames' cancellation, and the monomials' own."""
    needed = digits + min(digits, DEEPEST) + lost_digits(plan, program) + 2 * (monomial_digits(plan, program) + GUARD)
    return ctx.workprec(bits(needed))


def peaks_of(span: Span, solution: Solution, factors: Sequence[arb_mat] | None = None) -> Peaks:
    """Return the search for a signature of the solution."""
    program = solution.equations.program
    return Peaks(program.task, span, solution.unknowns(factors), [len(rows.orbits) for rows in program.rows])


@dataclass(frozen=True)
class Rounding(Generic[Proof]):
    """What stays the same from one solution of a plan to the next. `lower` writes the lower proof."""

    plan: Plan
    span: Span
    strict: StrictPoint | None
    lower: Callable[[Signature], LowerProof[Proof] | None]
    watch: Stopwatch

    def proofs(self, solution: Solution, digits: int, last: bool, near: Sequence[FacePoint] = ()) -> Enclosure[Proof]:
        """Round both proofs. Unless this is the last resort, give up as soon as the solution proves not tight.

        The search for the signature starts at the sites that are `near`.
        """
        places, watch = digits + CLAIM_DIGITS, self.watch
        # Without Newton's optimum, the equations hold only to double precision until the squares are thinned.
        factors = None if solution.optimum else self._thinned(solution, places)
        if (c := solution.unknowns(factors).c) <= 0:
            return Enclosure(Status.FAILED)
        ulp = grid_below(c) * power_of_ten(1 - places)
        with watch.stage("extract", "finding the signature"):
            peaks = peaks_of(self.span, solution, factors)
            atoms = peaks.signature(places + GUARD, near) if solution.digits >= digits else None
            if atoms is None and not last:
                return Enclosure(Status.NOT_TIGHT)
        factors = factors or self._thinned(solution, places)
        with watch.stage("round", "rounding to exact proofs"):
            is_accurate = solution.optimum and not last and not self.strict
            least = solution.unknowns(factors).c if is_accurate else provable(self.plan, solution, factors, self.strict)
            upper = round_upper(self.plan, solution.squares(factors), least, ulp, self.strict)
            lower = self._lower_meeting(atoms, upper.bound, digits, ulp)
            if last and not (lower and meets(lower.bound, upper.bound, GUARD)):
                rough = self._lower(peaks.discrete(), 2 * GUARD, ulp * power_of_ten(max(0, places - GUARD)))
                lower = max(filter(None, (lower, rough)), key=lambda proof: proof.bound, default=None)
        if lower and meets(lower.bound, upper.bound, digits):
            return Enclosure(Status.TIGHT, upper, lower, solution)
        lower_lags = atoms and meets(c, upper.bound, digits)
        return Enclosure(Status.NO_SIGNATURE if lower_lags else Status.NOT_TIGHT, upper, lower)

    def proofs_at(self, tight: TightLevel, digits: int) -> Enclosure[Proof]:
        """Round both proofs from a signature and squares that already have the digits."""
        ulp = grid_below(c := tight.squares.u.c) * power_of_ten(1 - digits - CLAIM_DIGITS)
        with self.watch.stage("round", "rounding to exact proofs"):
            upper = round_upper(self.plan, tight.squares, c, ulp, None)
            lower = self._lower_meeting(tight.atoms, upper.bound, digits, ulp)
        is_tight = lower and meets(lower.bound, upper.bound, digits)
        return Enclosure(Status.TIGHT if is_tight else Status.NO_SIGNATURE, upper, lower)

    def _lower_meeting(
        self, atoms: Sequence[WeightedPeak] | None, upper: fmpq, digits: int, ulp: fmpq
    ) -> LowerProof[Proof] | None:
        """Return the lower proof with few guard digits or, if that falls short of the upper bound, with all."""
        lower = self._lower(atoms, digits + CLAIM_DIGITS + GUARD // 2, ulp)
        if lower and not meets(lower.bound, upper, digits):
            return self._lower(atoms, digits + CLAIM_DIGITS + GUARD, ulp)
        return lower

    def _thinned(self, solution: Solution, places: int) -> list[arb_mat]:
        with self.watch.stage("refine", "shortening the sums of squares"):
            guard = GUARD if solution.optimum else 2 * GUARD  # Full rank lets it go to any depth.
            digits = places + guard + lost_digits(self.plan, solution.equations.program)
            if self.strict and (c := solution.unknowns().c) > 0:
                digits += self.strict.lost_digits(c)
                with contextlib.suppress(Stalled):
                    solution = deepened(solution, digits) if solution.optimum else solution
            return thinned(solution, digits)

    def _lower(self, atoms: Sequence[WeightedPeak] | None, digits: int, ulp: fmpq) -> LowerProof[Proof] | None:
        """Return the lower proof, with its bound rounded down to a multiple of ulp."""
        try:
            found = self.lower(Signature(self.plan, self.span, atoms, digits, ulp)) if atoms else None
        except ZeroDivisionError:  # The padding is singular at this precision.
            return None
        return found and LowerProof(max(fmpq(0), (found.bound / ulp).floor() * ulp), found.proof)
