"""How far an exact search goes, and what it ends in: a claim or a miss."""

from dataclasses import dataclass

from flint import fmpq

from certify.algebra.decimals import CLAIM_DIGITS, grid_below, power_of_ten
from certify.algebra.fields import Number, NumberField
from certify.certificate.version2 import ExactValue
from certify.problem.constants import root_balls
from relax.precise import rational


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


def exact_claim(field: NumberField, value: Number, digits: int) -> tuple[ExactValue, tuple[fmpq, fmpq]]:
    """Return the exact part of the claim, and bounds that hold no conjugate of the value."""
    x, polynomial = field.value(value), field.minimal_polynomial(value)
    gaps = sorted(abs(z - x).mid() for z in root_balls(polynomial))[1:2]
    ulp = min(grid_below(size) for size in (x * power_of_ten(1 - digits - CLAIM_DIGITS), *(gap / 4 for gap in gaps)))
    units = (value[0] if value.degree() < 1 else rational(x)) / ulp
    return ExactValue(value, tuple(map(int, polynomial.coeffs()[::-1]))), (units.floor() * ulp, units.ceil() * ulp)
