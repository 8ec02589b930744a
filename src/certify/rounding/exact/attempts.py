"""The exact search of every prover: refine to ever more digits, recognise E, grow its field, and write the claim."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from flint import arb, ctx, fmpq

from certify.algebra.decimals import CLAIM_DIGITS, grid_below, power_of_ten
from certify.algebra.fields import Number, NumberField
from certify.certificate.writing import ExactValue
from certify.problem.constants import root_balls
from certify.rounding.exact.field import NotFound, RecognisingField
from certify.rounding.exact.relations import minimal_polynomial
from certify.stopwatch import Stopwatch
from relax.precise import Stalled, rational

# The degrees within which a minimal polynomial is sought. A lower one needs fewer digits.
DEGREES = (1, 2, 4, 6, 9, 13, 18, 24, 32)

Found = TypeVar("Found")
# Goes on from its last solution to so many digits. Returns E, or a rational multiple of it, and the precision in bits.
Refiner = Callable[[int], tuple[arb, int]]
# Recognises the rest of that solution, given the field of that number, the number, and the digits.
Completer = Callable[[RecognisingField, arb, int], Found]
Recognition = Callable[[RecognisingField], Found]


@dataclass(frozen=True)
class Effort:
    """The digits that are tried in turn, the highest degree of the field, and a bound on digits * cost per digit."""

    digits: tuple[int, ...]
    degree: int
    work: float


SMALL_EFFORT = Effort((100, 250), 6, 1.5e8)
GREAT_EFFORT = Effort((100, 250, 600, 1400, 3000), 72, float("inf"))


@dataclass(frozen=True)
class Miss:
    """How far a search went that found no exact form."""

    reason: str


def attempts(
    refine: Refiner, complete: Completer[Found], effort: Effort, cost: float, too_costly: str, watch: Stopwatch
) -> Iterator[Found | Miss]:
    """Yield what was found, or a miss, for each number of digits that the effort affords at this cost per digit.

    If `refine` raises Stalled or ZeroDivisionError, the search ends. If `complete` raises NotFound, it goes on.
    """
    affordable = [digits for digits in effort.digits if digits * cost <= effort.work]
    if not affordable:
        yield Miss(f"the problem is {too_costly} for the default search")
    for digits in affordable:
        try:
            with watch.stage("exact", f"refining to {digits} digits for an exact form"):
                error, precision = refine(digits)
        except (Stalled, ZeroDivisionError):
            yield Miss(f"the solution could not be refined to {digits} digits")
            return
        degrees = [n for n in DEGREES if n <= effort.degree and n * n <= digits]
        with watch.stage("exact", f"looking for an exact form in {digits} digits"), ctx.workprec(precision):
            try:
                if (polynomial := minimal_polynomial(error, degrees, digits)) is None:
                    raise NotFound(f"E showed no minimal polynomial of degree {degrees[-1]} or less")
                found: Found | Miss = complete(RecognisingField(polynomial, error), error, digits)
            except NotFound as missing:
                found = Miss(f"in {digits} digits, {missing}")
            except (Stalled, ArithmeticError, ValueError, RuntimeError):  # The ways in which numerical steps fail.
                found = Miss(f"in {digits} digits, the solution could not be rounded")
        yield found


def in_growing_field(
    field: RecognisingField, recognise: Recognition[Found], effort: Effort, digits: int, preferred: Sequence[arb] = ()
) -> tuple[RecognisingField, Found]:
    """Return a field in which `recognise` succeeds, with its result, or raise NotFound.

    Each time that a number is not recognised, the field gains the first of the preferred ones that it lacks, or else
    that number.
    """
    while True:
        try:
            return field, recognise(field)
        except NotFound as missing:
            numbers = [] if missing.number is None else [*preferred, missing.number]
            if not (larger := next(filter(None, (field.adjoined(x, effort.degree, digits) for x in numbers)), None)):
                raise
            field = larger


def exact_claim(field: NumberField, value: Number, digits: int) -> tuple[ExactValue, tuple[fmpq, fmpq]]:
    """Return the exact part of the claim, and bounds that hold no conjugate of the value."""
    x, polynomial = field.value(value), field.minimal_polynomial(value)
    gaps = sorted(abs(z - x).mid() for z in root_balls(polynomial))[1:2]
    ulp = min(grid_below(size) for size in (x * power_of_ten(1 - digits - CLAIM_DIGITS), *(gap / 4 for gap in gaps)))
    units = (value[0] if value.degree() < 1 else rational(x)) / ulp
    return ExactValue(value, tuple(map(int, polynomial.coeffs()[::-1]))), (units.floor() * ulp, units.ceil() * ulp)
