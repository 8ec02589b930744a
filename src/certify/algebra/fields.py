"""Real number fields Q(a). A number of one is a rational polynomial in the generator a, reduced modulo a's own."""

from collections.abc import Sequence
from functools import reduce
from itertools import accumulate, count
from typing import TypeAlias

from flint import arb, arb_poly, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz_poly

from certify.algebra.roots import enclose_root
from certify.checker.theorem import Root
from certify.problem.products import exact_product, remainder

Number: TypeAlias = fmpq_poly
ZERO, ONE, X = Number([]), Number([1]), Number([0, 1])
# A polynomial over a field: its coefficients from the constant up, of which the last is not 0.
FieldPolynomial: TypeAlias = list[Number]

GUARD_BITS = 64


def length(number: Number) -> int:
    """Return about how many bits it takes to write the number."""
    return int(len(number) * (number.numer().height_bits() + number.denom().bit_length()))


class NumberField:
    """The rationals with one real root of an irreducible polynomial. In Q(sqrt 2), Number([1, 3]) is 1 + 3 sqrt 2."""

    def __init__(self, root: Root) -> None:
        self.root, self.modulus, self.degree = root, root.polynomial, int(root.polynomial.degree())
        self._generator = arb(root.interval[0]).union(arb(root.interval[1]))

    def generator(self) -> arb:
        """Return a ball around the generator, accurate to the working precision."""
        if self.degree == 1:
            return arb(-self.modulus[0] / self.modulus[1])
        precision = ctx.prec
        while self._generator.rel_accuracy_bits() < ctx.prec:
            with ctx.workprec(precision := 2 * precision):
                self._generator = enclose_root(arb_poly(self.modulus.coeffs()), self.root.interval)
        return self._generator

    def ball(self, number: Number) -> arb:
        """Return a ball around the number. It is wide if the terms cancel at the working precision."""
        return arb_poly(number.coeffs())(self.generator())

    def value(self, number: Number) -> arb:
        """Return the number as a long float, accurate to the working precision however much its terms cancel."""
        if number.degree() < 1:
            return arb(number[0])
        wanted, guard = ctx.prec, GUARD_BITS
        while True:
            with ctx.workprec(wanted + guard):
                ball = self.ball(number)
            if ball.rel_accuracy_bits() >= wanted:
                return ball.mid()
            guard *= 4

    def times(self, a: Number, b: Number) -> Number:
        return remainder(exact_product(a, b), self.modulus)

    def inverse(self, a: Number) -> Number:
        """Return 1 / a, for an a that is not 0."""
        return Number(self._multiplication_by(a).solve(self._matrix([[ONE]])).entries())

    def evaluate(self, polynomial: fmpq_poly, a: Number) -> Number:
        """Return the value of a rational polynomial at a."""
        return reduce(lambda value, c: self.times(value, a) + c, reversed(polynomial.coeffs()), ZERO)

    def minimal_polynomial(self, a: Number) -> fmpz_poly:
        """Return a's irreducible polynomial, with coprime whole coefficients and a positive leading one."""
        return self._multiplication_by(a).minpoly().numer()

    def in_powers_of(self, base: Number, numbers: Sequence[Number]) -> list[fmpq_poly]:
        """Return the numbers as polynomials in the base. The list stops before the first that is not in Q(base)."""
        m = self.minimal_polynomial(base).degree()
        columns = [[number] for number in (*self._progression(ONE, base, m), *numbers)]
        echelon, rank = self._matrix(columns).rref()
        end = len(columns) if rank == m else next(j for j in range(m, len(columns)) if echelon[m, j] != 0)
        return [fmpq_poly([echelon[i, j] for i in range(m)]) for j in range(m, end)]

    def divide(self, g: FieldPolynomial, h: FieldPolynomial) -> tuple[FieldPolynomial, FieldPolynomial]:
        """Return the quotient and the remainder of g by the monic h."""
        quotient, rest = [], list(g)
        while len(rest) >= len(h):
            quotient.append(top := rest.pop())
            for index, coefficient in enumerate(h[:-1], len(rest) - len(h) + 1):
                rest[index] = rest[index] - self.times(top, coefficient)
        while rest and rest[-1].is_zero():
            rest.pop()
        return quotient[::-1], rest

    def monic(self, g: FieldPolynomial) -> FieldPolynomial:
        scale = self.inverse(g[-1])
        return [self.times(coefficient, scale) for coefficient in g]

    def gcd(self, g: FieldPolynomial, h: FieldPolynomial) -> FieldPolynomial:
        """Return the greatest common divisor, which is monic unless h is 0."""
        while h:
            divisor = self.monic(h)
            g, h = divisor, self.divide(g, divisor)[1]
        return g

    def squarefree(self, g: FieldPolynomial) -> FieldPolynomial:
        """Return the monic polynomial that has each root of g once. g is not constant."""
        derivative = [k * coefficient for k, coefficient in enumerate(g)][1:]
        return self.monic(self.divide(g, self.gcd(g, derivative))[0])

    def primitive_element(
        self, g: FieldPolynomial, wanted: Sequence[FieldPolynomial]
    ) -> tuple[int, fmpq_poly, list[fmpq_poly]]:
        """Write Q(a)[y] / (g), for a monic squarefree g, with one generator z = y + s a.

        Return the least s that serves, z's monic polynomial, and the wanted polynomials in y as polynomials in z.
        For all but finitely many s the powers of z are a basis, in which one linear system gives all of these.
        """
        m, shifts = len(g) - 1, count()
        while True:
            s, powers = next(shifts), [[ONE]]
            for _ in range(self.degree * m):
                pairs = zip([ZERO, *powers[-1]], [*powers[-1], ZERO])
                powers.append(self.divide([u + self.times(s * X, v) for u, v in pairs], g)[1])
            try:
                solution = self._matrix(powers[:-1], m).solve(self._matrix([powers[-1], *wanted], m))
            except ZeroDivisionError:
                continue
            highest, *others = map(fmpq_poly, solution.transpose().tolist())
            return s, ONE.left_shift(self.degree * m) - highest, others

    def _progression(self, first: Number, ratio: Number, terms: int) -> list[Number]:
        return list(accumulate([ratio] * (terms - 1), self.times, initial=first))

    def _multiplication_by(self, a: Number) -> fmpq_mat:
        return self._matrix([[image] for image in self._progression(a, X, self.degree)])

    def _matrix(self, columns: Sequence[FieldPolynomial], terms: int = 1) -> fmpq_mat:
        """Return the matrix whose columns are the rational coordinates of polynomials with at most so many terms."""
        rows = [[g[i][j] if i < len(g) else 0 for i in range(terms) for j in range(self.degree)] for g in columns]
        return fmpq_mat(rows).transpose()


RATIONALS = NumberField(Root(X, (fmpq(-1), fmpq(1))))
