"""Integer relations between long floats, by lattice reduction."""

import math
from collections.abc import Iterable, Sequence

from flint import arb, fmpz, fmpz_mat, fmpz_poly

# A relation counts only if it takes this many digits fewer to write than the numbers have. Chance saves about none.
SIGNIFICANT = 12
# The lattice is reduced in stages, each of which reveals so many more digits of the numbers.
STAGE_DIGITS = 100


def height(integers: Iterable[fmpz]) -> float:
    """Return the number of decimal digits of the longest integer."""
    return max(c.bit_length() for c in integers) * math.log10(2)


def _reduced_basis(values: Sequence[fmpz], digits: float) -> list[list[fmpz]]:
    """Return an LLL-reduced basis of the rows (c, sum(c * values)) for whole c.

    Each stage starts from the basis of the last. That is many times faster than all digits at once.
    """
    n = len(values)
    change = fmpz_mat(n, n, [int(i == j) for i in range(n) for j in range(n)])
    for hidden in reversed(range(0, max(1, int(digits)), STAGE_DIGITS)):
        column = change * fmpz_mat(n, 1, [value // fmpz(10) ** hidden for value in values])
        rows = fmpz_mat([[*row, value] for row, value in zip(change.tolist(), column.entries())]).lll().tolist()
        change = fmpz_mat([row[:-1] for row in rows])
    return list(rows)


class Lattice:
    """The combinations of some numbers, reduced once, so that relations with further numbers are quick to find."""

    def __init__(self, numbers: Sequence[arb], digits: float) -> None:
        """Each number is known to so many digits of the largest."""
        self._digits, self._scale = digits, arb(10) ** int(digits) / max(abs(x).mid() for x in numbers)
        self._values = self._scaled(numbers)
        self._basis = _reduced_basis(self._values, digits)

    def _scaled(self, numbers: Sequence[arb]) -> list[fmpz]:
        return [(x * self._scale).mid().fmpq().floor() for x in numbers]

    def relation(self, more: Sequence[arb] = ()) -> list[fmpz] | None:
        """Return short integers c with sum(c * numbers) = 0, for the lattice's numbers followed by these."""
        basis, values = self._basis, self._scaled(more)
        if len(values) == 1:  # One more row joins those that are reduced already.
            rows = [[*row[:-1], fmpz(0), row[-1]] for row in basis]
            basis = fmpz_mat([*rows, [*[fmpz(0)] * len(basis), fmpz(1), *values]]).lll().tolist()
        elif values:
            basis = _reduced_basis([*self._values, *values], self._digits)
        *shortest, residual = basis[0]
        return shortest if len(shortest) * height([*shortest, residual]) < self._digits - SIGNIFICANT else None


def minimal_polynomial(x: arb, degrees: Iterable[int], digits: float) -> fmpz_poly | None:
    """Return the irreducible polynomial that vanishes at x, if a relation of one of the degrees is found."""
    for degree in degrees:
        if found := Lattice([x**k for k in range(degree + 1)], digits).relation():
            factors = [factor for factor, _ in fmpz_poly(found).factor()[1]]
            best = min(factors, key=lambda factor: abs(factor(x)).mid(), default=None)
            # The powers of a small x vanish to many digits without any relation.
            if best is not None and abs(best(x)) < abs(x * best.derivative()(x)) * arb(10) ** -int(digits / 2):
                return best
    return None
