"""Uniform approximation in two or three variables, without a semidefinite program: the signature first, then a proof.

The files, in the order of the data, on `f="sqrt(x^2+y^2)" degree=1 domain=triangle`:

    values     evaluates expressions at many points, in long floats
    parts      splits each requirement at the kinks of `abs`, and finds the tips of cones: here (0, 0)
    faces      samples the inside, the edges and the corners of each part
    frame      chooses coordinates for z in which doubles suffice
    forced     finds the equations that inequalities force, as `increasing` does on an even p
    setting    solves all the equations on z, and finds a p with room in the other conditions
    program    solves the linear program on the samples, along its central path
    peaks      climbs to the local maxima of that p's error
    exchange   takes those in, and repeats
    newton     solves the signature's equations: the contacts are (1, 0), (0, 1) and (1/2, 1/2)
    points     makes them exact points of the domain
    lower      weighs them: E >= 0.1464466094067262377995778189475...
    landmarks  lists the peaks, ridges and tips at which a goal is nearly 0 or is not smooth
    leaves     looks at a goal on one chart: whether a bound holds there, or which coordinate to halve
    trees      lines the charts up with the landmarks, and halves the rest
    upper      rounds z, and joins the trees to a proof of each requirement
    (here)     proves rough bounds at once, and then the digits
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from flint import ctx
from numpy.linalg import LinAlgError

from certify.algebra.decimals import CLAIM_DIGITS, grid_below
from certify.certificate.version2 import GeneralCertificate
from certify.errors import InputError, Rejected
from certify.problem.requirements import requirements
from certify.problem.statement import Problem
from certify.provers.outcome import Pause, Proposal, Shortfall
from certify.provers.relaxation.reductions.lifting.survey import survey
from certify.provers.relaxation.settings import Settings
from certify.provers.subdivision.exchange import Estimate
from certify.provers.subdivision.lower import PROGRAM_DIGITS, Support, lower_bound, support_of
from certify.provers.subdivision.newton import BestApproximation, refined
from certify.provers.subdivision.setting import setting_of
from certify.provers.subdivision.upper import Trial, upper_bound
from certify.stopwatch import Stopwatch
from relax.precise import Stalled, bits

# The steps of Newton's method are doubles, whose range holds the square of so many digits.
MOST_DIGITS = 120
# The optimum is found to so many more digits than are asked for.
GUARD_DIGITS = 14
# With more members, the dense linear program is too slow.
MOST_MEMBERS = 130
# The first bounds come from the exchange at the first gap. At each of the others, Newton's method is tried.
FIRST_GAP, GAPS = 1e-2, (1e-5, 1e-7, 1e-9)
# The first upper bound is tried to these digits, until one succeeds. The fewer, the more room the conditions get.
FIRST_DIGITS = (1, 0, -1)
# If the digits are out of reach, the upper bound is tried to these instead, as long as they succeed.
FEWER_DIGITS = (3, 6)


def drafts(problem: Problem, digits: int, watch: Stopwatch) -> Iterator[Proposal]:
    """Yield a lower bound, both bounds, a pause and then the digits. Raise InputError for an ill-posed problem."""
    if digits > MOST_DIGITS:
        yield from drafts(problem, MOST_DIGITS, watch)
        yield Shortfall(f"a subdivision is tried to at most {MOST_DIGITS} digits. Ask for fewer")
        return
    steps = _Prover(problem, Settings(digits, None, watch)).steps()
    while True:
        try:
            # A difference quotient loses half of the digits, and a small E or a far domain some more.
            with ctx.workprec(bits(max(130, 2 * (digits + GUARD_DIGITS) + 40))):
                step = next(steps, None)
        except (Stalled, Rejected) as obstacle:
            step = Shortfall(str(obstacle))
        except (LinAlgError, RuntimeError, ArithmeticError):
            step = Shortfall("the exchange met a singular system. Try a smaller domain, or a basis of fewer members")
        if step is None:
            return
        yield step


class _Prover:
    """Keeps the best proof of each bound so far, in one draft."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self._settings, self._stage, self._draft = settings, settings.watch.stage, GeneralCertificate(problem)

    def steps(self) -> Iterator[Proposal]:
        digits = self._settings.digits
        try:
            derived = requirements(self._draft.problem)
        except Rejected as refusal:
            raise InputError(str(refusal)) from None
        if len(derived[0].slopes) > MOST_MEMBERS:
            return
        with self._stage("build", "sampling the sets"):
            self._setting = setting_of(derived, survey(derived, self._settings).boxes, digits + GUARD_DIGITS)
        estimate = self._exchanged(FIRST_GAP, None)
        if self._raise_lower(support_of(self._setting, estimate), PROGRAM_DIGITS, 3):
            yield self._draft
        for rough in FIRST_DIGITS:
            with suppress(Stalled):
                yield self._with_upper(Trial(estimate.y, estimate.peaks, rough))
                break
        yield Pause()

        optimum: BestApproximation | None = None
        for gap in GAPS:
            estimate = self._exchanged(gap, estimate)
            with self._stage("refine", "solving the signature's equations"):
                if optimum := refined(self._setting.exchange, estimate, digits + GUARD_DIGITS):
                    break
        obstacle = "the signature's equations are too degenerate to be solved. Try fewer digits"
        if optimum and self._raise_lower(optimum.support, digits + GUARD_DIGITS - 4, digits + CLAIM_DIGITS):
            try:
                yield self._with_upper(
                    Trial(optimum.y, optimum.peaks, digits + CLAIM_DIGITS, digits + GUARD_DIGITS - 2)
                )
                return
            except Stalled as failure:
                obstacle = str(failure)
        else:
            self._raise_lower(support_of(self._setting, estimate), PROGRAM_DIGITS, PROGRAM_DIGITS)
        yield self._draft
        yield Shortfall(obstacle)
        y = optimum.y if optimum else estimate.y
        peaks = self._setting.exchange.peaks(y, estimate.c, estimate.peaks, GUARD_DIGITS, 10.0**-GUARD_DIGITS)
        for fewer in FEWER_DIGITS:
            yield self._with_upper(Trial(y, peaks, fewer, GUARD_DIGITS))

    def _exchanged(self, gap: float, last: Estimate | None) -> Estimate:
        with self._stage("solve", "exchanging points"):
            return self._setting.exchange.solved(gap, last)

    def _raise_lower(self, support: Support, known: int, digits: int) -> bool:
        """Write a lower bound of so many digits, from weights that are known to more. Say whether it is proved."""
        with self._stage("round", "rounding the signature"):
            found = lower_bound(self._setting, support, known)
        if found is None or found.bound is None:
            return False
        grid = grid_below(found.bound) / 10**digits
        self._draft = replace(self._draft, lower=(found.bound / grid).floor() * grid, lower_proof=found.proof)
        return True

    def _with_upper(self, trial: Trial) -> GeneralCertificate:
        with self._stage("round", "subdividing the domain"):
            c, z, proof = upper_bound(self._setting, trial, self._settings)
        self._draft = replace(self._draft, upper=c, coefficients=z, upper_proof=proof)
        return self._draft
