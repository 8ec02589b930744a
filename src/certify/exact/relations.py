"""Integer relations between long floats, by lattice reduction."""

import math
from collections.abc import Iterable, Sequence

from flint import arb, fmpz, fmpz_mat, fmpz_poly

# A relation counts only if it takes this many digits fewer to write than the numbers have. Chance saves about none.
SIGNIFICANT = 12


def height(integers: Iterable[fmpz]) -> float:
    """Return the number of decimal digits of the longest integer."""
    return max(c.bit_length() for c in integers) * math.log10(2)


def relation(numbers: Sequence[arb], digits: float) -> list[fmpz] | None:
    """Return short integers c with sum(c * numbers) = 0. Each number is known to so many digits of the largest."""
    scale = arb(10) ** int(digits) / max(abs(x).mid() for x in numbers)
    rows = [
        [*(int(i == j) for j in range(len(numbers))), (x * scale).mid().floor().unique_fmpz()]
        for i, x in enumerate(numbers)
    ]
    shortest = fmpz_mat(rows).lll().tolist()[0]
    return shortest[:-1] if len(numbers) * height(shortest) < digits - SIGNIFICANT else None


def minimal_polynomial(x: arb, degrees: Iterable[int], digits: float) -> fmpz_poly | None:
    """Return the irreducible polynomial that vanishes at x, if one shows within any of the degrees."""
    for degree in degrees:
        if found := relation([x**k for k in range(degree + 1)], digits):
            factors = [factor for factor, _ in fmpz_poly(found).factor()[1]]
            best = min(factors, key=lambda factor: abs(factor(x)).mid(), default=None)
            # The powers of a small x vanish to many digits without any relation.
            if best is not None and abs(best(x)) < abs(x * best.derivative()(x)) * arb(10) ** -int(digits / 2):
                return best
    return None
