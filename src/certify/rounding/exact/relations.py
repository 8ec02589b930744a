"""Integer relations between long floats, by lattice reduction."""

import math
from collections.abc import Iterable, Sequence

from flint import arb, fmpz, fmpz_mat, fmpz_poly

# A relation counts only if it takes this many digits fewer to write than the numbers have. Chance saves about none.
SIGNIFICANT = 12
# A lattice is given so many digits at a time.
FED_DIGITS = 100


def height(integers: Iterable[fmpz]) -> float:
    """Return the number of decimal digits of the longest integer."""
    return max(c.bit_length() for c in integers) * math.log10(2)


def _fed(values: Sequence[fmpz], digits: float) -> list[list[fmpz]]:
    """Reduce the lattice a few digits at a time, each from the last basis. That is many times faster than at once."""
    n = len(values)
    change = fmpz_mat(n, n, [int(i == j) for i in range(n) for j in range(n)])
    for hidden in reversed(range(0, max(1, int(digits)), FED_DIGITS)):
        column = change * fmpz_mat(n, 1, [value // fmpz(10) ** hidden for value in values])
        rows = fmpz_mat([[*row, value] for row, value in zip(change.tolist(), column.entries())]).lll().tolist()
        change = fmpz_mat([row[:-1] for row in rows])
    return list(rows)


class Lattice:
    """The combinations of some numbers, reduced once, so that relations with further numbers are quick to find."""

    def __init__(self, numbers: Sequence[arb], digits: float) -> None:
        """Each number is known to so many digits of the largest."""
        self._digits, self._scale = digits, arb(10) ** int(digits) / max(abs(x).mid() for x in numbers)
        self._rows: list[list[fmpz]] = []
        self._values: list[fmpz] = []
        self._rows = self._reduced(numbers)
        self._values = [(x * self._scale).mid().fmpq().floor() for x in numbers]

    def _reduced(self, numbers: Sequence[arb]) -> list[list[fmpz]]:
        """Each row is a combination's coefficients, and last its value. One more number joins rows that are reduced."""
        values = [*self._values, *((x * self._scale).mid().fmpq().floor() for x in numbers)]
        if len(numbers) > 1 or not self._rows:
            return _fed(values, self._digits)
        rows = [[*row[:-1], *[fmpz(0)] * len(numbers), row[-1]] for row in self._rows]
        rows += [[*[fmpz(0)] * len(self._rows), fmpz(1), value] for value in values[len(self._rows) :]]
        return list(fmpz_mat(rows).lll().tolist() if numbers else rows)

    def relation(self, more: Sequence[arb] = ()) -> list[fmpz] | None:
        """Return short integers c with sum(c * numbers) = 0, for the lattice's numbers followed by these."""
        *shortest, miss = self._reduced(more)[0]
        return shortest if len(shortest) * height([*shortest, fmpz(miss)]) < self._digits - SIGNIFICANT else None


def minimal_polynomial(x: arb, degrees: Iterable[int], digits: float) -> fmpz_poly | None:
    """Return the irreducible polynomial that vanishes at x, if one shows within any of the degrees."""
    for degree in degrees:
        if found := Lattice([x**k for k in range(degree + 1)], digits).relation():
            factors = [factor for factor, _ in fmpz_poly(found).factor()[1]]
            best = min(factors, key=lambda factor: abs(factor(x)).mid(), default=None)
            # The powers of a small x vanish to many digits without any relation.
            if best is not None and abs(best(x)) < abs(x * best.derivative()(x)) * arb(10) ** -int(digits / 2):
                return best
    return None
