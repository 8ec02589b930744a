"""Exact arithmetic with the field's generator and a family's parameter, and the signs of the results.

Every polynomial of a proof lives in one ring, in the variables, `_t` and `_a`. Its order is lexicographic, so that
division by q lowers the power of `_t`, and division by the field's polynomial lowers the power of `_a`.
"""

from collections.abc import Iterable, Sequence
from math import comb, prod
from typing import Any

from flint import arb, arb_poly, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from certify.checker import limits, text
from certify.checker.limits import polynomial_height, product_cost, require, spend, within
from certify.checker.roots import Bracket, ball_sign, precisions, squarefree
from certify.checker.theorem import GENERATOR, PARAMETER, Interval, Root
from certify.errors import Rejected


class Field:
    """The rationals, or their extension by a root of an irreducible polynomial."""

    def __init__(self, variables: tuple[str, ...], root: Root | None) -> None:
        self.variables, self.root = variables, root
        self.ring = fmpq_mpoly_ctx.get((*variables, PARAMETER, GENERATOR), "lex")
        self.names = (GENERATOR,) if root else ()
        self.degree = root.polynomial.degree() if root else 1
        if root:
            self._modulus = self.lift(root.polynomial, GENERATOR)
            self._height = polynomial_height(self._modulus)
            self._bracket = Bracket(root.interval, 1 if root.polynomial(root.interval[0]) > 0 else -1)

    def lift(self, polynomial: fmpq_poly, name: str) -> fmpq_mpoly:
        """Return a polynomial in one name as a member of the ring."""
        unit = [int(other == name) for other in self.ring.names()]
        return self.ring.from_dict({tuple(k * u for u in unit): c for k, c in enumerate(polynomial.coeffs())})

    def read(self, value: Any, names: Sequence[str] = ()) -> fmpq_mpoly:
        """Read a polynomial in the names, over the field."""
        polynomial = text.polynomial(value, self.ring, (*names, *self.names))
        return kept(polynomial, self.reduce(polynomial))

    def read_rational(self, value: Any) -> fmpq_mpoly:
        """Read a polynomial in the variables, over the rationals."""
        return text.polynomial(value, self.ring, self.variables)

    def reduce(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """Return the remainder modulo the field's polynomial: zero exactly if it vanishes at the generator."""
        excess = int(polynomial.degrees()[-1]) - self.degree + 1
        if not self.root or excess <= 0:
            return polynomial
        bits = polynomial_height(polynomial) + excess * self._height
        rows = len({exponent[:-1] for exponent in polynomial.monoms()})
        spend(rows * self.degree * excess * product_cost(bits, self._height), rows * (self.degree + excess), bits)
        return polynomial % self._modulus

    def by_parameter(self, polynomial: fmpq_mpoly) -> arb_poly:
        """Enclose a polynomial in `_t` and `_a` as one in `_t`, at the working precision."""
        spend((len(polynomial) + 1) * 10 * (limits.STEP + product_cost(ctx.prec, ctx.prec)))
        generator = self._bracket.enclose(arb_poly(self.root.polynomial.coeffs())) if self.root else arb(0)
        rows = [[fmpq(0)] * self.degree for _ in range(polynomial.degrees()[-2] + 1)]
        for (*_, k, j), coefficient in polynomial.terms():
            rows[k][j] = coefficient
        return arb_poly([arb_poly(row)(generator) for row in rows])

    def sign(self, number: fmpq_mpoly) -> int:
        """Return the sign of a reduced number: 1, 0 or -1."""
        if number.is_constant():
            return 0 if number.is_zero() else 1 if number.leading_coefficient() > 0 else -1
        for precision in precisions():
            with ctx.workprec(precision):
                if sign := ball_sign(self.by_parameter(number)(arb(0))):
                    return sign
        raise Rejected("past the limit on precision: the sign of a number is undecided")


class Family:
    """Some real roots of a monic polynomial q in `_t` over the field, each alone in its interval."""

    def __init__(self, field: Field, q: fmpq_mpoly, simple: fmpq_mpoly, intervals: Sequence[Interval]) -> None:
        """`simple` has the roots of q, each once."""
        self.field, self.q, self.intervals = field, q, tuple(intervals)
        self.degree = int(q.degrees()[-2])
        self._simple, self._height = simple, polynomial_height(q)
        self._brackets = []
        for a, b in intervals:
            bits = polynomial_height(simple) + self.degree * limits.height((a, b))
            spend(len(simple) * limits.gcd_cost(bits), len(simple), bits)
            left, right = (field.sign(simple.subs({PARAMETER: end})) for end in (a, b))
            require(left * right == -1, "a family's polynomial must have opposite signs at the ends of each interval")
            self._brackets.append(Bracket((a, b), left))

    @classmethod
    def read(cls, value: Any, field: Field) -> "Family":
        """Read a family: its m sign changes show that all m roots of q are real and simple."""
        fields = text.record(value, "roots", ("polynomial", "intervals"))
        q = field.read(fields["polynomial"], (PARAMETER,))
        *_, m, _ = q.degrees()
        require(m >= 1, "a constant polynomial defines no root")
        within(m, limits.MAX_ROOT_DEGREE, "on the degree of an algebraic number")
        require(q.monomial(0)[-1] == 0 and q.coefficient(0) == 1, "a family's polynomial must be monic in _t")
        intervals = [text.interval(each) for each in text.items(fields["intervals"], "a family's intervals", m)]
        for before, after in zip(intervals, intervals[1:]):
            require(before[1] <= after[0], "a family's intervals must increase and not overlap")
        return cls(field, q, q, intervals)

    @classmethod
    def of_root(cls, root: Root, field: Field) -> "Family":
        """Return the one root of a site."""
        monic = root.polynomial / root.polynomial.leading_coefficient()
        return cls(field, field.lift(monic, PARAMETER), field.lift(squarefree(monic), PARAMETER), [root.interval])

    def reduce(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """Return the remainder of a polynomial in `_t` and `_a` modulo q and the field's polynomial."""
        *_, k, j = map(int, polynomial.degrees())
        if (excess := k - self.degree + 1) > 0:
            bits = polynomial_height(polynomial) + excess * self._height
            columns = j + 1 + excess * int(self.q.degrees()[-1])
            spend(excess * columns * len(self.q) * product_cost(bits, self._height), (k + 1) * columns, bits)
            polynomial %= self.q
        return self.field.reduce(polynomial)

    def balls(self) -> list[arb]:
        """Enclose the roots, at the working precision."""
        spend(len(self._brackets) * self.degree * (limits.STEP + product_cost(ctx.prec, ctx.prec)))
        simple = self.field.by_parameter(self._simple)
        return [bracket.enclose(simple) for bracket in self._brackets]

    def is_positive(self, polynomial: fmpq_mpoly) -> bool:
        """Return True only if a reduced polynomial is positive at every root."""
        if polynomial.degrees()[-2] <= 0:
            return self.field.sign(polynomial) > 0
        for precision in precisions():
            with ctx.workprec(precision):
                enclosed = self.field.by_parameter(polynomial)
                signs = {ball_sign(enclosed(root)) for root in self.balls()}
            if -1 in signs or signs == {1}:
                return signs == {1}
            if precision == limits.USUAL_PRECISION and self._meets_zero(polynomial):
                break
        return False

    def _meets_zero(self, polynomial: fmpq_mpoly) -> bool:
        """Spot a value that is exactly zero, which no precision would decide."""
        if self.field.root:
            return False
        common = univariate(polynomial, PARAMETER).gcd(univariate(self._simple, PARAMETER))
        return any(common(a) * common(b) < 0 for a, b in self.intervals)

    def power_sums(self) -> list[fmpq_mpoly]:
        """Return the sums of the k-th powers of all m roots, for k < m, by Newton's identities."""
        c, sums = coefficients_in_parameter(self.q, self.degree + 1)[::-1], [self.q.context().constant(self.degree)]
        for k in range(1, self.degree):
            products = (multiply(c[i], sums[k - i]) for i in range(1, k) if not c[i].is_zero())
            sums.append(self.field.reduce(-total(k * c[k], products)))
        return sums


def univariate(polynomial: fmpq_mpoly, name: str) -> fmpq_poly:
    """Return a member of the ring that uses only this name as a polynomial in one variable."""
    index = polynomial.context().names().index(name)
    terms = {exponent[index]: coefficient for exponent, coefficient in polynomial.terms()}
    return fmpq_poly([terms.get(k, 0) for k in range(polynomial.total_degree() + 1)])


def coefficients_in_parameter(polynomial: fmpq_mpoly, count: int) -> list[fmpq_mpoly]:
    """Return the coefficients of the first so many powers of `_t`, which are all that occur."""
    rows: list[dict[tuple[int, ...], fmpq]] = [{} for _ in range(count)]
    for (*x, k, j), coefficient in polynomial.terms():
        rows[k][(*x, 0, j)] = coefficient
    return [polynomial.context().from_dict(row) for row in rows]


def kept(read: fmpq_mpoly, reduced: fmpq_mpoly) -> fmpq_mpoly:
    """Return the reduced form of what was read, paying for the memory that it holds."""
    if reduced is not read:
        limits.hold(len(reduced), polynomial_height(reduced))
    return reduced


def multiply(u: fmpq_mpoly, v: fmpq_mpoly) -> fmpq_mpoly:
    """Return u * v, if it is within the limits."""
    if pairs := len(u) * len(v):
        degrees = [int(i + j) for i, j in zip(u.degrees(), v.degrees())]
        used, degree = sum(map(bool, degrees)), int(u.total_degree() + v.total_degree())
        terms = min(pairs, prod(k + 1 for k in degrees), comb(degree + used, used))
        bits = polynomial_height(u), polynomial_height(v)
        spend(50 * limits.STEP + pairs * product_cost(*bits), terms, sum(bits) + 8 * len(degrees))
    return u * v


def total(start: fmpq_mpoly, others: Iterable[fmpq_mpoly]) -> fmpq_mpoly:
    """Return the sum of the polynomials, if it is within the limits."""
    common, bits = limits.common_denominator(start.coeffs()), polynomial_height(start)
    for other in others:
        coefficients = other.coeffs()
        common = common.lcm(limits.common_denominator(coefficients))
        bits = max(bits, limits.height(coefficients))
        spend(limits.gcd_cost(bits + common.bit_length()), len(start) + len(other), bits + common.bit_length())
        start = start + other
    return start
