"""Exact signs in the number field Q(`_a`), and at a *family*: the roots `_t` of one polynomial over that field."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz

from certify.checker import costs, limits, text
from certify.checker.polynomial import A, Polynomial, T, proof_ring
from certify.checker.roots import Bracket
from certify.checker.text import require
from certify.checker.theorem import GENERATOR, PARAMETER, Interval, Root
from certify.problem.balls import ball_sign
from certify.problem.budget import doubling_precisions, within

# Row k lists the coefficients of _t^k * _a^j in a numerator, for j = 0, 1, ...
Table = list[list[fmpz]]


class Field:
    """The rationals, or their extension by a root `_a` of an irreducible polynomial, with the readers of its text.

    A polynomial is *reduced* if its degree in `_a` is below that of the field.
    """

    def __init__(self, variables: tuple[str, ...], root: Root | None) -> None:
        self.variables, self.root, self.ring = variables, root, proof_ring(variables)
        self.gens = [Polynomial(x) for x in self.ring.gens()[:T]]
        self.affine_exponents = [(0,) * self.ring.nvars(), *(x.numerator.monomial(0) for x in self.gens)]
        self.degree = root.polynomial.degree() if root else 1
        self.modulus = self.lift(root.polynomial if root else fmpq_poly([0, 1]), A)
        generator = (GENERATOR,) if root else ()
        self.read_rational = text.Reader(self.ring, variables)
        self._polynomials = text.Reader(self.ring, (*variables, *generator))
        self._numbers = text.Reader(self.ring, generator)
        self._parametric = text.Reader(self.ring, (PARAMETER, *generator))
        self._balls: dict[int, arb] = {}
        if root:
            self._bracket = Bracket.of_root(root)

    def read(self, value: Any) -> Polynomial:
        """Read a polynomial in the variables, over the field."""
        return self.reduce(self._polynomials(value))

    def read_number(self, value: Any) -> Polynomial:
        """Read a member of the field."""
        return self.reduce(self._numbers(value))

    def read_parametric(self, value: Any) -> Polynomial:
        """Read a polynomial in `_t`, over the field."""
        return self.reduce(self._parametric(value))

    def constant(self, number: fmpq | int) -> Polynomial:
        """Return a rational as a polynomial."""
        number = fmpq(number)
        return Polynomial(self.ring.constant(number.p), number.q, number.p.bit_length())

    def lift(self, polynomial: fmpq_poly, name: int) -> Polynomial:
        """Return a polynomial in one variable as one in `_t` or in `_a`."""
        x, coefficients = (0,) * len(self.variables), enumerate(polynomial.numer().coeffs())
        terms = {(*x, k, 0) if name == T else (*x, 0, k): c for k, c in coefficients}
        return Polynomial(self.ring.from_dict(terms), polynomial.denom())

    def reduce(self, polynomial: Polynomial) -> Polynomial:
        """Return the remainder modulo the field's polynomial: zero exactly if it vanishes at the generator."""
        return polynomial.modulo(self.modulus, A) if self.root else polynomial

    def table(self, polynomial: Polynomial) -> Table:
        """Return the coefficients in the numerator of a reduced polynomial in `_t` and `_a`."""
        rows = [[fmpz(0)] * self.degree for _ in range(polynomial.degree(T) + 1)]
        for exponent, coefficient in polynomial.integers().items():
            rows[exponent[T]][exponent[A]] = coefficient
        return rows

    def enclose(self, table: Table) -> arb_poly:
        """Enclose a numerator as a polynomial in `_t` alone, at the working precision."""
        costs.balls((len(table) + 1) * (self.degree + 10))
        if (precision := ctx.prec) not in self._balls:
            root = self.root
            self._balls[precision] = self._bracket.enclose(arb_poly(root.polynomial.coeffs())) if root else arb(0)
        return arb_poly([arb_poly(row)(self._balls[precision]) for row in table])

    def sign(self, number: Polynomial) -> int:
        """Return the sign of a reduced number: 1, 0 or -1. One that is not rational is not zero."""
        if constant := number.constant():
            return (constant[0] > 0) - (constant[0] < 0)
        table, precisions, sign = self.table(number), doubling_precisions(128, limits.MAX_PRECISION), 0
        while not sign:
            with ctx.workprec(next(precisions)):
                sign = ball_sign(self.enclose(table)(arb(0)))
        return sign


class Family:
    """Some simple real roots of a monic polynomial q in `_t` over the field, each alone in its interval."""

    def __init__(self, field: Field, q: Polynomial, intervals: Sequence[Interval]) -> None:
        self.field, self.q, self.intervals, self.degree = field, q, tuple(intervals), q.degree(T)
        self._table = field.table(q)
        self._columns = [fmpq_poly(list(column)) for column in zip(*self._table)]
        self._brackets = []
        for a, b in intervals:
            left, right = self._sign_at(a), self._sign_at(b)
            require(left * right == -1, "a family's polynomial must have opposite signs at the ends of each interval")
            self._brackets.append(Bracket((a, b), left))

    @classmethod
    def read(cls, value: Any, field: Field) -> "Family":
        """Read a family: its m sign changes show that all m roots of q are real and simple."""
        fields = text.record(value, "roots", ("polynomial", "intervals"))
        q = field.read_parametric(fields["polynomial"])
        m = q.degree(T)
        require(m >= 1, "a constant polynomial defines no root")
        within(m, limits.MAX_ROOT_DEGREE, "on the degree of an algebraic number")
        require(q.top_coefficient(T, m) == field.constant(1), "a family's polynomial must be monic in _t")
        intervals = [text.interval(each) for each in text.items(fields["intervals"], "a family's intervals", m)]
        for before, after in pairwise(intervals):
            require(before[1] <= after[0], "a family's intervals must increase and not overlap")
        return cls(field, q, intervals)

    @classmethod
    def of_root(cls, root: Root, field: Field) -> "Family":
        """Return the family that has just this root."""
        return cls(field, field.lift(root.polynomial / root.polynomial.leading_coefficient(), T), [root.interval])

    def _sign_at(self, t: fmpq) -> int:
        costs.horner(self.q, t)
        return self.field.sign(self.field.lift(fmpq_poly([column(t) for column in self._columns]), A))

    def reduce(self, polynomial: Polynomial) -> Polynomial:
        """Return the remainder modulo q and the field's polynomial."""
        return self.field.reduce(polynomial.modulo(self.q, T))

    def balls(self) -> list[arb]:
        """Enclose the roots, at the working precision."""
        costs.balls(len(self._brackets) * (self.degree + 50))
        q = self.field.enclose(self._table)
        return [bracket.enclose(q) for bracket in self._brackets]

    def is_positive(self, polynomial: Polynomial) -> bool:
        """Return True only if a reduced polynomial is positive at every root."""
        if polynomial.degree(T) <= 0:
            return self.field.sign(polynomial) > 0
        table = self.field.table(polynomial)
        enough = costs.precision_of_zero(polynomial, self.q, self.field.modulus)
        for precision in doubling_precisions(128, limits.MAX_PRECISION, enough):
            with ctx.workprec(precision):
                enclosed = self.field.enclose(table)
                signs = {ball_sign(enclosed(root)) for root in self.balls()}
            if -1 in signs or signs == {1}:
                return signs == {1}
        return False
