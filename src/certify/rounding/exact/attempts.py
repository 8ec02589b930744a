"""The exact search of every prover: refine the solution to ever more digits, recognise E, and grow E's field."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from flint import arb, ctx

from certify.rounding.exact.claim import Effort, Miss
from certify.rounding.exact.field import NotFound, RecognisingField
from certify.rounding.exact.relations import minimal_polynomial
from certify.stopwatch import Stopwatch
from relax.precise import Stalled

# The degrees within which a minimal polynomial is sought. A lower one needs fewer digits.
DEGREES = (1, 2, 4, 6, 9, 13, 18, 24, 32)

Found = TypeVar("Found")


@dataclass(frozen=True)
class RefinedSolution(Generic[Found]):
    """E, or a rational multiple of it, at a precision in bits. `complete` goes on from E's field."""

    error: arb
    precision: int
    complete: Callable[[RecognisingField], Found]


def attempts(
    refine: Callable[[int], RefinedSolution[Found]], effort: Effort, cost: float, too_costly: str, watch: Stopwatch
) -> Iterator[Found | Miss]:
    """Yield what was found, or a miss, for each number of digits that the effort affords at this cost per digit.

    `refine(digits)` goes on from its last solution. If it raises Stalled or ZeroDivisionError, the search ends. If
    `complete` raises NotFound, the search goes on to more digits.
    """
    affordable = [digits for digits in effort.digits if digits * cost <= effort.work]
    if not affordable:
        yield Miss(f"the problem is {too_costly} for the default search")
    for digits in affordable:
        try:
            with watch.stage("exact", f"refining to {digits} digits for an exact form"):
                refined = refine(digits)
        except (Stalled, ZeroDivisionError):
            yield Miss(f"the solution could not be refined to {digits} digits")
            return
        with watch.stage("exact", f"looking for an exact form in {digits} digits"), ctx.workprec(refined.precision):
            found = _attempt(refined, effort, digits)
        yield found


def _attempt(refined: RefinedSolution[Found], effort: Effort, digits: int) -> Found | Miss:
    degrees = [n for n in DEGREES if n <= effort.degree and n * n <= digits]
    try:
        if (polynomial := minimal_polynomial(refined.error, degrees, digits)) is None:
            raise NotFound(f"E showed no minimal polynomial of degree {degrees[-1]} or less")
        return refined.complete(RecognisingField(polynomial, refined.error))
    except NotFound as missing:
        return Miss(f"in {digits} digits, {missing}")
    except (Stalled, ArithmeticError, ValueError, RuntimeError):  # The ways in which numerical steps fail.
        return Miss(f"in {digits} digits, the solution could not be rounded")


def in_growing_field(
    field: RecognisingField,
    recognise: Callable[[RecognisingField], Found],
    effort: Effort,
    digits: int,
    preferred: Sequence[arb] = (),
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
