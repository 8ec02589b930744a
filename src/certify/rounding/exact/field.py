"""The recognition of long floats as numbers of a field, and the growth of the field by those that it lacks."""

import contextlib
from collections.abc import Sequence

from flint import arb, ctx, fmpq_poly, fmpz, fmpz_poly

from certify.algebra.fields import ONE, ZERO, FieldPolynomial, Number, NumberField
from certify.algebra.roots import nearest_root
from certify.rounding.exact.relations import SIGNIFICANT, Lattice, height, minimal_polynomial
from relax.precise import bits


class NotFound(Exception):
    """A step of the exact search failed. `number`, if there is one, is what was not recognised in the field."""

    def __init__(self, step: str, number: arb | None = None) -> None:
        super().__init__(step)
        self.number = number


class RecognisingField(NumberField):
    """A number field that finds its numbers from their digits, as integer relations with the numbers of `basis`.

    In a field that has grown, the basis holds products of several short generators, not powers of one long one.
    """

    def __init__(self, polynomial: fmpz_poly, near: arb) -> None:
        """The generator is the polynomial's real root that is nearest to a number."""
        if (found := nearest_root(fmpq_poly(polynomial), near)) is None:
            raise NotFound("the number field has no real place")
        super().__init__(found[0])
        self.basis = [ONE.left_shift(k) for k in range(self.degree)]
        self._lattices: dict[float, tuple[list[arb], Lattice]] = {}
        self._denominator = ONE

    def times(self, a: Number, b: Number) -> Number:
        """Return a b, without the slow guard of problem/products.py: the checker judges all that a search finds."""
        return a * b % self.modulus

    def inverse(self, a: Number) -> Number:
        """Return 1 / a, without that guard too."""
        return a.xgcd(self.modulus)[1]

    def _lattice(self, digits: float) -> tuple[list[arb], Lattice]:
        if digits not in self._lattices:
            values = list(map(self.value, self.basis))
            self._lattices[digits] = values, Lattice(values, digits)
        return self._lattices[digits]

    def _combination(self, integers: Sequence[fmpz]) -> Number:
        return sum((c * b for c, b in zip(integers, self.basis)), ZERO)

    def equation(self, x: arb, degree: int, digits: float) -> FieldPolynomial | None:
        """Return the coefficients, constant first, of a polynomial of this degree over the field that vanishes at x."""
        values, lattice = self._lattice(digits)
        found = lattice.relation([x**j * value for j in range(1, degree + 1) for value in values])
        if found is None or not any(found[-self.degree :]):
            return None
        return [self._combination(found[j * self.degree :]) for j in range(degree + 1)]

    def least_equation(self, x: arb, highest: int, digits: float) -> FieldPolynomial | None:
        """Return the polynomial of least degree over the field that is found to vanish at x, up to the highest."""
        with contextlib.suppress(NotFound):
            numerator, denominator = self.quotient(x, digits, "it")
            return [-numerator, denominator]
        degrees = (m for m in range(2, highest + 1) if (self.degree * (m + 1)) ** 2 <= 8 * digits)
        return next(filter(None, (self.equation(x, m, digits) for m in degrees)), None)

    def quotient(self, x: arb, digits: float, what: str) -> tuple[Number, Number]:
        """Return x as a numerator and a denominator, or raise NotFound.

        A denominator in the field takes far fewer digits to find than a rational one, but more time. So a rational one
        is tried first, then the one that served last, and only then a new one.
        """
        for guess in [ONE] if self._denominator == ONE else [ONE, self._denominator]:
            if (found := self._lattice(digits)[1].relation([x * self.value(guess)])) and found[-1]:
                return -self._combination(found), found[-1] * guess
        if self.degree > 1 and (line := self.equation(x, 1, digits)):
            self._denominator = line[1]
            return -line[0], line[1]
        raise NotFound(f"{what} was not recognised", x)

    def number(self, x: arb, digits: float, what: str) -> Number:
        """Return x as a number of the field, or raise NotFound."""
        numerator, denominator = self.quotient(x, digits, what)
        return self.times(numerator, self.inverse(denominator))

    def adjoined(self, x: arb, highest: int, digits: float) -> "RecognisingField | None":
        """Return the larger field that x generates over this one, if it is found within the highest degree."""
        found = self.least_equation(x, highest // self.degree, digits) if 2 * self.degree <= highest else None
        if found is None or len(found) == 2 or len(g := self.squarefree(found)) < len(found):
            return None
        products = [[*[ZERO] * j, b] for j in range(len(g) - 1) for b in self.basis]  # b x^j
        shift, polynomial, basis = self.primitive_element(g, products)
        larger = RecognisingField(polynomial.numer(), x + shift * self.generator().mid())
        larger.basis = basis
        return larger if larger.degree == len(basis) else None

    def simplified(self, hints: Sequence[arb], digits: float) -> "RecognisingField":
        """Return the same field with the simplest generator among the hints, as it shortens every number."""
        enough = min(digits, (self.degree + 1) * height(self.modulus.numer().coeffs()) + 3 * SIGNIFICANT)
        options = []
        for x in hints if self.degree > 1 else ():
            with ctx.workprec(bits(2 * enough)):
                found = minimal_polynomial(x, [self.degree], enough)
            if found is not None and found.degree() == self.degree:
                options.append((height(found.coeffs()), found, x))
        for size, polynomial, x in sorted(options, key=lambda option: option[0])[:3]:
            if size < height(self.modulus.numer().coeffs()):
                field = RecognisingField(polynomial, x)
                if field.equation(self.generator().mid(), 1, digits):
                    return field
        return self
