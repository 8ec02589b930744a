"""A real number field, whose numbers are polynomials in its generator, and the recognition of long floats in it."""

import contextlib
from collections.abc import Sequence
from typing import TypeAlias

from flint import arb, arb_poly, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_poly

from certify.algebra.roots import nearest_root
from certify.checker.theorem import Root
from certify.rounding.exact.relations import SIGNIFICANT, Lattice, height, minimal_polynomial
from relax.precise import bits

Number: TypeAlias = fmpq_poly
ZERO, ONE = Number([]), Number([1])


class NotFound(Exception):
    """A step of the exact search failed. The number, if there is one, was not recognised in the field."""

    def __init__(self, step: str, number: arb | None = None) -> None:
        super().__init__(step)
        self.number = number


def length(number: Number) -> int:
    """Return about how many bits it takes to write the number."""
    return int(len(number) * (number.numer().height_bits() + number.denom().bit_length()))


class NumberField:
    """The rationals with one real root of an irreducible polynomial.

    Numbers are recognised in `basis`. In a tower it holds products of short generators, not powers of one long one.
    """

    def __init__(self, polynomial: fmpz_poly, near: arb) -> None:
        found = nearest_root(fmpq_poly(polynomial), near)
        if found is None:
            raise NotFound("the number field has no real place")
        self.root: Root = found[0]
        self.modulus, self.degree = self.root.polynomial, int(self.root.polynomial.degree())
        self._generator, self._known = found[1], ctx.prec // 2
        self.basis = [ONE.left_shift(k) for k in range(self.degree)]
        self._lattices: dict[float, tuple[list[arb], Lattice]] = {}
        self._denominator = ONE

    def generator(self) -> arb:
        """Return the root, at the working precision."""
        while self._known < ctx.prec:
            self._known *= 2
            with ctx.workprec(2 * self._known + 2 * self.modulus.numer().height_bits()):
                x, f = self._generator, arb_poly(self.modulus.coeffs())
                self._generator = (x - f(x) / f.derivative()(x)).mid()
        return self._generator

    def value(self, number: Number) -> arb:
        """Return the number, at the working precision however much its terms cancel."""
        if number.degree() < 1:
            return arb(number[0])
        wanted, extra = ctx.prec, 64
        while True:
            with ctx.workprec(wanted + extra):
                result = arb_poly(number.coeffs())(self.generator() * arb(1, (1, -ctx.prec)))
            if result.rel_accuracy_bits() >= wanted:
                return result.mid()
            extra *= 4

    def times(self, a: Number, b: Number) -> Number:
        """Return a * b."""
        return a * b % self.modulus

    def inverse(self, a: Number) -> Number:
        """Return 1 / a."""
        return a.xgcd(self.modulus)[1]

    def gcd(self, u: Sequence[Number], v: Sequence[Number]) -> list[Number]:
        """Return a greatest common divisor of two polynomials. Each is a list from the constant to the last not 0."""
        rest, divisor = list(u), list(v)
        while divisor:
            inverse = self.inverse(divisor[-1])
            divisor = [self.times(c, inverse) for c in divisor]
            while (shift := len(rest) - len(divisor)) >= 0:
                rest[shift:] = [a - self.times(rest[-1], b) for a, b in zip(rest[shift:], divisor)]
                while rest and rest[-1].is_zero():
                    rest.pop()
            rest, divisor = divisor, rest
        return rest

    def minimal_polynomial(self, number: Number) -> fmpz_poly:
        """Return the number's irreducible polynomial, primitive and with a positive leading coefficient."""
        products = [self.times(number, ONE.left_shift(k)) for k in range(self.degree)]
        return fmpq_mat([[p[k] for k in range(self.degree)] for p in products]).minpoly().numer()

    def _lattice(self, digits: float) -> tuple[list[arb], Lattice]:
        if digits not in self._lattices:
            values = list(map(self.value, self.basis))
            self._lattices[digits] = values, Lattice(values, digits)
        return self._lattices[digits]

    def _combination(self, integers: Sequence[fmpz]) -> Number:
        return sum((c * b for c, b in zip(integers, self.basis)), ZERO)

    def equation(self, x: arb, degree: int, digits: float) -> list[Number] | None:
        """Return the coefficients, constant first, of a polynomial of this degree over the field that vanishes at x."""
        values, lattice = self._lattice(digits)
        found = lattice.relation([x**j * value for j in range(1, degree + 1) for value in values])
        if found is None or not any(found[-self.degree :]):
            return None
        return [self._combination(found[j * self.degree :]) for j in range(degree + 1)]

    def least_equation(self, x: arb, highest: int, digits: float) -> list[Number] | None:
        """Return the equation of x that has the least degree, if one shows."""
        with contextlib.suppress(NotFound):
            numerator, denominator = self.quotient(x, digits, "it")
            return [-numerator, denominator]
        degrees = (m for m in range(2, highest + 1) if (self.degree * (m + 1)) ** 2 <= 8 * digits)
        return next(filter(None, (self.equation(x, m, digits) for m in degrees)), None)

    def quotient(self, x: arb, digits: float, what: str) -> tuple[Number, Number]:
        """Return x as a numerator and a denominator, or raise NotFound.

        A denominator in the field takes far fewer digits than a rational one, but more time: so reuse the last.
        """
        for guess in (ONE, self._denominator)[: 1 + (self._denominator != ONE)]:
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

    def adjoined(self, x: arb, highest: int, digits: float) -> "NumberField | None":
        """Return the larger field that x generates over this one, if it shows and has at most the highest degree."""
        found = self.least_equation(x, highest // self.degree, digits) if 2 * self.degree <= highest else None
        if found is None or len(found) == 2:
            return None
        n, m, inverse = self.degree, len(found) - 1, self.inverse(found[-1])
        tail = [self.times(c, inverse) for c in found[:-1]]

        def flat(element: Sequence[Number]) -> list[fmpq]:
            return [c[i] for c in element for i in range(n)]

        for shift in range(n * m):
            # The powers of x + shift * generator, as polynomials in x over this field.
            powers = [[ONE, *[ZERO] * (m - 1)]]
            for _ in range(n * m):
                last = powers[-1]
                terms = zip([ZERO, *last], last, tail)
                powers.append([(a + shift * b.left_shift(1) - last[-1] * c) % self.modulus for a, b, c in terms])
            if (matrix := fmpq_mat(list(map(flat, powers[:-1]))).transpose()).rank() == n * m:
                products = [[b if k == j else ZERO for k in range(m)] for j in range(m) for b in self.basis]
                top, *basis = (
                    matrix.solve(fmpq_mat(list(map(flat, (powers[-1], *products)))).transpose()).transpose().tolist()
                )
                larger = NumberField((ONE.left_shift(n * m) - Number(top)).numer(), x + shift * self.generator())
                larger.basis = list(map(Number, basis))
                return larger if larger.degree == n * m else None
        return None

    def simplified(self, hints: Sequence[arb], digits: float) -> "NumberField":
        """Return the same field with the simplest generator among the hints, as it shortens every number."""
        enough = min(digits, (self.degree + 1) * height(self.modulus.numer().coeffs()) + 3 * SIGNIFICANT)
        rivals = []
        for x in hints if self.degree > 1 else ():
            with ctx.workprec(bits(2 * enough)):
                found = minimal_polynomial(x, [self.degree], enough)
            if found is not None and found.degree() == self.degree:
                rivals.append((height(found.coeffs()), found, x))
        for size, polynomial, x in sorted(rivals, key=lambda rival: rival[0])[:3]:
            if size < height(self.modulus.numer().coeffs()):
                field = NumberField(polynomial, x)
                if field.equation(self.generator(), 1, digits):
                    return field
        return self
