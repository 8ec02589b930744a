"""Refine a tight solution to ever more digits, until all of it is recognised or the effort is spent."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from flint import arb, fmpq, fmpq_mpoly

from certify.algebra.fields import ONE, Number
from certify.algebra.polynomials import lifted
from certify.cells.demands import Plan
from certify.certificate.proofs import Inequality
from certify.certificate.version2 import ExactValue
from certify.checker.theorem import Root
from certify.rounding.exact.claim import DEGREES, Effort, Miss, exact_claim
from certify.rounding.exact.field import NotFound, RecognisingField
from certify.rounding.exact.peaks import exact_peaks
from certify.rounding.exact.ranges import recognised_range
from certify.rounding.exact.relations import minimal_polynomial
from certify.rounding.exact.simplest import pin_simplest
from certify.rounding.exact.squares import exact_upper
from certify.rounding.exact.weights import WeightedFamily, exact_signature
from certify.rounding.proofs import GUARD, peaks_of, precision
from certify.rounding.upper import lost_digits
from certify.stopwatch import Stopwatch
from relax.peaks.span import Span
from relax.precise import Stalled
from relax.solver.face import OptimalFace
from relax.solver.solve import Solution, deepened

# Recognition uses this many digits fewer than the solution has, since elimination and polishing lose some.
LOST = 15
# Digits cost about this many times more where Newton's method has not yet converged.
WITHOUT_NEWTON = 100


@dataclass(frozen=True)
class Given:
    """The upper proof must be about this plan, which has no coefficients, and for which this solution is tight.

    Its true offsets are in each demand's variables and the generator, which stands for the given real number.
    """

    plan: Plan
    offsets: tuple[fmpq_mpoly, ...]
    generator: Callable[[], arb]
    solution: Solution


@dataclass(frozen=True)
class ExactSolution:
    """c and z as numbers of the field, an inequality for each demand with no remainder, and a signature of c.

    The bounds are decimals, between which c is the only root of its minimal polynomial.
    """

    field: RecognisingField
    value: ExactValue
    bounds: tuple[fmpq, fmpq]
    coefficients: tuple[Number, ...]
    inequalities: tuple[Inequality, ...]
    signature: tuple[WeightedFamily, ...]

    @property
    def root(self) -> Root | None:
        """The generator of the field, unless that is the rationals."""
        return self.field.root if self.field.degree > 1 else None


def _natural_unit(plan: Plan) -> fmpq:
    """Return a factor that c shares with the data, and that would only lengthen its minimal polynomial."""
    errors = [goal for goal in plan.task.goals if goal.scale != 0]
    offset = max((abs(c) for goal in errors for c in goal.offset.coeffs()), default=fmpq(1))
    return offset / max(abs(c) for goal in errors for c in goal.scale.coeffs())


def _attempt(
    plan: Plan, solution: Solution, given: Given | None, effort: Effort, digits: int, wanted: int, watch: Stopwatch
) -> ExactSolution:
    """Return an exact solution for the checker to judge, from solutions with so many digits, or raise NotFound."""
    scale = _natural_unit(plan)
    error = arb(solution.unknowns().c / scale)
    degrees = [n for n in DEGREES if n <= effort.degree and n * n <= digits]
    if (polynomial := minimal_polynomial(error, degrees, digits)) is None:
        raise NotFound(f"E showed no minimal polynomial of degree {degrees[-1]} or less")
    peaks = peaks_of(Span(plan.task.goals, list(solution.equations.program.z_columns)), solution)
    stream, hints = itertools.tee(exact_peaks(peaks, digits + LOST))
    sizes = {f"{abs(float(x)):.9f}": abs(x).mid() for _, point in itertools.islice(hints, 12) for x in point}
    coordinates = [x for x in sizes.values() if x > arb(10) ** -LOST]
    field = RecognisingField(polynomial, error).simplified([x**k for x in coordinates for k in (1, 2)], digits)
    own = given or Given(plan, (), arb, solution)
    while True:
        try:
            with watch.stage("exact", f"recognising the solution in a field of degree {field.degree}"):
                value = field.number(error, digits, "E") * scale
                generator = field.number(own.generator(), digits, "a coefficient of P")
                spans = [recognised_range(field, factor, digits) for factor in own.solution.factors]
                stream, copy = itertools.tee(stream)
                signature = exact_signature(field, plan, peaks, copy, digits)
            break
        except NotFound as missing:
            # What the field lacks comes, as a rule, from P or from a point, and those are the shortest to adjoin.
            suspects = [] if missing.number is None else [own.generator(), *coordinates, missing.number]
            if not (larger := next(filter(None, (field.adjoined(x, effort.degree, digits) for x in suspects)), None)):
                raise
            field = larger
    with watch.stage("exact", "solving for exact sums of squares"):
        offsets = [
            v.compose(*v.context().gens()[:-1], lifted(generator, v.context())) % lifted(field.modulus, v.context())
            for v in own.offsets
        ]
        face = OptimalFace(own.solution)
        known = {0: value, **{i: ONE * x for i, x in pin_simplest(face).items()}}
        z, inequalities = exact_upper(field, own.plan, face, spans, offsets, known)
    return ExactSolution(field, *exact_claim(field, value, wanted), z, inequalities, tuple(signature))


def exact_solutions(
    plan: Plan, solution: Solution, effort: Effort, wanted: int, watch: Stopwatch, given: Given | None = None
) -> Iterator[ExactSolution | Miss]:
    """Yield, for each precision, an exact solution for the checker to judge, or how far the search went."""
    cost = solution.equations.program.cost * (1 if solution.optimum else WITHOUT_NEWTON)
    affordable = [digits for digits in effort.digits if digits * cost <= effort.work]
    if not affordable:
        yield Miss("the problem is too large or too degenerate for the default search")
    for digits in affordable:
        extra = LOST + GUARD + lost_digits(plan, solution.equations.program)
        with precision(plan, solution.equations.program, max(digits + extra, wanted)):
            try:
                with watch.stage("exact", f"refining to {digits} digits for an exact form"):
                    solution = deepened(solution, digits + extra)
                    given = given and replace(given, solution=deepened(given.solution, digits + extra))
            except (Stalled, ZeroDivisionError):
                yield Miss(f"the solution could not be refined to {digits} digits")
                return
            try:
                with watch.stage("exact", f"looking for an exact form in {digits} digits"):
                    found: ExactSolution | Miss = _attempt(plan, solution, given, effort, digits, wanted, watch)
            except NotFound as missing:
                found = Miss(f"in {digits} digits, {missing}")
            except (Stalled, ArithmeticError, ValueError, RuntimeError):  # The ways in which numerical steps fail.
                found = Miss(f"in {digits} digits, the solution could not be rounded")
        yield found
