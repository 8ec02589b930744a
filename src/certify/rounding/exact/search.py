"""The exact search for a tight solution of the relaxation: E, z, the sums of squares and the signature in one field."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from flint import arb, ctx, fmpq, fmpq_mpoly

from certify.algebra.fields import Number
from certify.algebra.polynomials import lifted
from certify.cells.planning import Plan
from certify.certificate.proofs import Inequality
from certify.certificate.writing import ExactValue
from certify.checker.theorem import Root
from certify.rounding.exact.attempts import Effort, Miss, attempts, exact_claim, in_growing_field
from certify.rounding.exact.families import LongPoint, exact_peaks
from certify.rounding.exact.field import RecognisingField
from certify.rounding.exact.gram import Range, recognised_range
from certify.rounding.exact.squares import exact_upper
from certify.rounding.exact.stand_ins import TrueData, is_stand_in
from certify.rounding.exact.weights import WeightedFamily, exact_signature
from certify.rounding.proofs import GUARD, peaks_of, precision
from certify.rounding.upper import lost_digits
from certify.stopwatch import Stopwatch
from relax.peaks.span import Span
from relax.precise import Stalled
from relax.program.cone import cone_degree
from relax.program.semidefinite import Program
from relax.solver.solve import DEEPEST, Solution, deepened, solutions

# Recognition uses this many digits fewer than the solution has, since elimination and polishing lose some.
LOST = 15
# Digits cost about this many times more where Newton's method has not yet converged.
WITHOUT_NEWTON = 100
# Stand-ins for algebraic data have so many more digits than a solution. Those of the first attempt serve the second.
STAND_IN_DIGITS = 200


@dataclass(frozen=True)
class Given:
    """A given P, about which the upper proof must be: a plan with no unknown coefficients, and its tight solution.

    The plan's offsets are rational stand-ins. The true ones are polynomials in the variables and one more name, which
    stands for the real number that `generator()` returns at the working precision.
    """

    plan: Plan
    offsets: tuple[fmpq_mpoly, ...]
    generator: Callable[[], arb]
    solution: Solution


@dataclass(frozen=True)
class ExactSolution:
    """c and z as numbers of the field, an inequality for each requirement with no remainder, and a signature of c.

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


def exact_solutions(
    plan: Plan,
    solution: Solution,
    effort: Effort,
    wanted: int,
    watch: Stopwatch,
    given: Given | None = None,
    finer: Callable[[int], Plan] | None = None,
) -> Iterator[ExactSolution | Miss]:
    """Yield, for each precision, an exact solution for the checker to judge, or how far the search went.

    If the plan's data are rounded algebraic numbers, `finer` returns the same plan with so many more of their digits.
    """
    first, unit, accuracy = plan, _natural_unit(plan), 0
    unit = fmpq(1) if finer and is_stand_in(unit, wanted + LOST) else unit

    def refine(digits: int) -> tuple[arb, int]:
        nonlocal plan, solution, given, accuracy
        depth = digits + LOST + GUARD + lost_digits(plan, solution.equations.program)
        with precision(plan, solution.equations.program, max(depth, wanted)):
            if finer and accuracy < depth + LOST:
                plan = finer(accuracy := int(depth) + STAND_IN_DIGITS)
                solution = _at_same_level(plan, solution.equations.program, depth)
            solution = deepened(solution, depth)
            given = given and replace(given, solution=deepened(given.solution, depth))
            return arb(solution.unknowns().c / unit), ctx.prec

    def complete(field: RecognisingField, error: arb, digits: int) -> ExactSolution:
        upper = given or Given(plan, (), arb, solution)
        peaks = peaks_of(Span(plan.task.goals, list(solution.equations.program.z_columns)), solution)
        points, first_points = itertools.tee(exact_peaks(peaks, digits + LOST))
        coordinates = _coordinates(first_points)

        def recognise(field: RecognisingField) -> tuple[Number, Number, list[Range], list[WeightedFamily]]:
            nonlocal points
            points, from_the_first = itertools.tee(points)
            with watch.stage("exact", f"recognising the solution in a field of degree {field.degree}"):
                return (
                    field.number(error, digits, "E") * unit,
                    field.number(upper.generator(), digits, "a coefficient of P"),
                    [recognised_range(field, factor, digits) for factor in upper.solution.factors],
                    exact_signature(true_data(field), plan, peaks, from_the_first, digits),
                )

        def true_data(field: RecognisingField) -> TrueData:
            return TrueData(field, digits if finer else None)

        if finer:
            field, _ = in_growing_field(field, lambda trial: true_data(trial).require_all(plan), effort, digits)
        field = field.simplified([x**k for x in coordinates for k in (1, 2)], digits)
        # What the field lacks comes, as a rule, from P or from a point, and those are the shortest to adjoin.
        field, found = in_growing_field(field, recognise, effort, digits, [upper.generator(), *coordinates])
        value, generator, ranges, signature = found
        with watch.stage("exact", "solving for exact sums of squares"):
            offsets = [_substituted(field, v, generator) for v in upper.offsets]
            z, inequalities = exact_upper(data := true_data(field), upper.plan, upper.solution, ranges, offsets, value)
            inequalities = data.restated(inequalities, first) if finer else inequalities
        return ExactSolution(field, *exact_claim(field, value, wanted), z, inequalities, tuple(signature))

    cost = solution.equations.program.cost * (1 if solution.optimum else WITHOUT_NEWTON)
    return attempts(refine, complete, effort, cost, "too large or too degenerate", watch)


def _at_same_level(plan: Plan, program: Program, digits: float) -> Solution:
    """Return the plan's optimum at the level of another plan's program, or raise Stalled."""
    rows = program.rows[0]
    level = next(level for level in itertools.count() if cone_degree(rows.goal, level) == rows.degree)
    for found in solutions(Program(plan.task, level), min(digits, DEEPEST / 2), max(0, digits - DEEPEST / 2)):
        if found.optimum:
            return found
    raise Stalled


def _coordinates(points: Iterator[tuple[int, LongPoint]]) -> list[arb]:
    """Return the distinct absolute values, other than 0, of the first points' coordinates."""
    sizes = {f"{abs(float(x)):.9f}": abs(x).mid() for _, point in itertools.islice(points, 12) for x in point}
    return [x for x in sizes.values() if x > arb(10) ** -LOST]


def _substituted(field: RecognisingField, v: fmpq_mpoly, number: Number) -> fmpq_mpoly:
    """Return v with a number of the field in place of its last name."""
    context = v.context()
    return v.compose(*context.gens()[:-1], lifted(number, context)) % lifted(field.modulus, context)
