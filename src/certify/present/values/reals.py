"""The numbers of a number field as real numbers: their exact signs, and bounds as close as one asks.

A number is a polynomial in the field's generator a. In a family of conjugate points it may also hold the parameter t,
which is a root of a polynomial over the field. For example, a^2 = 2 and t^2 = a.
"""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, arb_poly, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from certify.algebra.roots import enclose_root, ends
from certify.checker.theorem import GENERATOR, PARAMETER, Interval, Root
from certify.present.values.decimals import GUARD_DIGITS, fraction, rounded, truncated_text

# The ring of these numbers. In this order, division by a family's polynomial lowers the degree in the parameter.
# The last name is for resultants.
TOWER = fmpq_mpoly_ctx.get((PARAMETER, GENERATOR, "_z"), "lex")

FIRST_PRECISION = 256  # bits; enough for the default digits in one pass


def in_tower(number: fmpq_mpoly | fmpq_poly) -> fmpq_mpoly:
    """Return a polynomial in the generator and the parameter, or in the generator alone, as a member of TOWER."""
    if isinstance(number, fmpq_poly):
        return TOWER.from_dict({(0, power, 0): c for power, c in enumerate(number.coeffs())})
    return number.project_to_context(TOWER)


def _in_parameter(number: fmpq_mpoly, generator: arb) -> arb_poly:
    """Return a member of TOWER as a polynomial in the parameter, with the generator's value put in."""
    rows = [[fmpq(0)] * (number.degrees()[1] + 1) for _ in range(number.degrees()[0] + 1)]
    for (i, j, _), coefficient in number.terms():
        rows[i][j] = coefficient
    return arb_poly([arb_poly(row)(generator) for row in rows])


@dataclass(frozen=True)
class Embedding:
    """A choice of real roots for the generator, if there is a field, and for the parameter, if there is a family.

    `family` is the parameter's polynomial, in TOWER, and an interval that holds just the chosen root.
    """

    field: Root | None
    family: tuple[fmpq_mpoly, Interval] | None = None
    _balls: dict[int, tuple[arb, arb]] = dataclasses.field(default_factory=dict, repr=False, compare=False)

    def sign(self, number: fmpq_mpoly | fmpq_poly) -> int:
        """Return the number's sign, decided exactly."""
        reduced = self._reduce(number)
        enclosures = self._enclosures(reduced)
        low, high = next(enclosures)
        if low <= 0 <= high and low != high:
            least_size = self._least_size(reduced)
            while low <= 0 <= high and high - low >= least_size:
                low, high = next(enclosures)
        return int(low > 0) - int(high < 0)

    def bounds(self, number: fmpq_mpoly | fmpq_poly, digits: int) -> tuple[Fraction, Fraction]:
        """Return bounds on the number that agree to the digits, and are equal if it reduces to a rational."""
        if self.sign(number) == 0:
            return Fraction(0), Fraction(0)
        enclosures = self._enclosures(self._reduce(number))
        low, high = next(pair for pair in enclosures if (pair[1] - pair[0]) * 10**digits <= abs(pair[0]))
        return fraction(low), fraction(high)

    def approximate(self, number: fmpq_mpoly | fmpq_poly, digits: int) -> Fraction:
        """Return the number itself if it reduces to a rational, else a decimal of that many digits."""
        low, high = self.bounds(number, digits + GUARD_DIGITS)
        return low if low == high else Fraction(rounded(low, digits))

    def leading_digits(self, number: fmpq_poly, digits: int) -> str:
        """Return the number's first digits, every one proved, and "..." if more follow."""
        working = digits + GUARD_DIGITS
        while True:
            low, high = (truncated_text(bound, digits) for bound in self.bounds(number, working))
            if low == high:
                return low
            working *= 2

    def _relations(self) -> list[tuple[str, fmpq_mpoly]]:
        found = [(PARAMETER, self.family[0])] if self.family else []
        return found + ([(GENERATOR, in_tower(self.field.polynomial))] if self.field else [])

    def _reduce(self, number: fmpq_mpoly | fmpq_poly) -> fmpq_mpoly:
        reduced = in_tower(number)
        for _, relation in self._relations():
            reduced %= relation
        return reduced

    def _enclosures(self, reduced: fmpq_mpoly) -> Iterator[Interval]:
        """Yield intervals that hold the number, without end, at a precision that doubles."""
        while reduced.is_constant():
            yield (reduced(0, 0, 0),) * 2
        bits = FIRST_PRECISION
        while True:
            with ctx.workprec(bits):
                if bits not in self._balls:
                    self._balls[bits] = self._roots()
                generator, parameter = self._balls[bits]
                interval = ends(_in_parameter(reduced, generator)(parameter))
            yield interval
            bits *= 2

    def _roots(self) -> tuple[arb, arb]:
        generator = parameter = arb(0)
        if self.field:
            generator = enclose_root(arb_poly(self.field.polynomial.coeffs()), self.field.interval)
        if self.family:
            parameter = enclose_root(_in_parameter(self.family[0], generator), self.family[1])
        return generator, parameter

    def _least_size(self, reduced: fmpq_mpoly) -> fmpq:
        """Return a bound below the number's size unless it is 0: Cauchy's, for a polynomial that vanishes at it."""
        vanishing = TOWER.gen(2) - reduced
        for name, relation in self._relations():
            vanishing = relation.resultant(vanishing, name)
        sizes = [abs(c) for c in vanishing.coeffs()]
        return sizes[-1] / (sizes[-1] + max(sizes))
