"""Polynomials in symbols that stand for roots and calls, and the test for 0 on them (see "Exact zeros")."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from itertools import accumulate, repeat
from math import lcm
from typing import Any

from standalone.arithmetic.polynomials import ONE, WIDTH, ZERO, Polynomial, exponent, power, term, total
from standalone.expressions.nodes import Expression, node, substitute
from standalone.expressions.places import ball
from standalone.reals.balls import Imprecise, settle
from standalone.rejection import limit, require

Quotient = tuple[Polynomial, Polynomial]  # the denominator is not 0 at any point where the expression is defined
TOO_HIGH = sum(power(name, 2**WIDTH - 2**16) for name in range(200))  # far below the exponents that would overflow


class Symbols:
    """The names of the polynomials in a test for 0, innermost first. Each stands for its entry of `values`.

    The symbol of a root is that root times a common denominator, so its equation is monic with whole coefficients. If
    that equation holds only algebraic symbols, the symbol is an algebraic integer, with conjugates below 2^size.
    """

    def __init__(self, before: Symbols | None = None) -> None:
        """Start from a copy of the symbols of a larger set. What is added holds on the smaller one alone."""
        self.values: list[Expression] = [*before.values] if before else []
        self.equations: dict[int, Polynomial] = {**before.equations} if before else {}
        self.sizes: dict[int, int] = {**before.sizes} if before else {}
        self.calls: list[tuple[Any, list[Quotient], Quotient]] = [*before.calls] if before else []

    def times(self, p: Polynomial, q: Polynomial) -> Polynomial:
        """Return p * q, reduced by the equation of each root, from the outermost inward."""
        if ONE in (p, q):
            return q if p == ONE else p
        p_bits, q_bits = (sum(c.bit_length() + 64 for c in (*u.terms.values(), u.denominator)) for u in (p, q))
        limit(p_bits * q_bits, 2**44, "on the work of one product")
        limit(len(p.terms) * len(q.terms), 2**23, "terms in one product")
        p = p * q
        for equation in [*reversed(self.equations.values()), None]:
            require(not any(k & TOO_HIGH for k in p.terms), "past the limit of 65,535 on a power in a test for 0")
            p = p % equation if equation else p
        return p

    def product(self, u: Quotient, v: Quotient) -> Quotient:
        n, d = self.times(u[0], v[0]), self.times(u[1], v[1])
        return (n * term(Fraction(d.denominator, d.terms[0])), ONE) if d != ONE and set(d.terms) == {0} else (n, d)

    def sum(self, terms: Iterable[Quotient]) -> Quotient:
        groups, n, d = defaultdict(list), ZERO, ONE
        for numerator, denominator in terms:
            groups[denominator].append(numerator)
        for denominator, numerators in groups.items():
            n, d = total([self.times(n, denominator), self.times(total(numerators), d)]), self.times(d, denominator)
        return n, d

    def identical(self, u: Quotient, v: Quotient) -> bool:
        """Return whether algebra proves the two quotients equal, by clearing their denominators."""
        return self.is_zero(u[0] - v[0] if u[1] == v[1] else self.times(u[0], v[1]) - self.times(v[0], u[1]))

    def expression(self, u: Quotient) -> Expression:
        return substitute(u[0], self.values) / substitute(u[1], self.values)

    def constant(self, u: Quotient) -> Expression | None:
        """Return a constant that the quotient is identical to, if there is one."""
        names = [name for name, value in enumerate(self.values) if value.constant]
        n, d = (self.coefficients(p, names) for p in u)
        k = next((k for k in d if not self.is_zero(d[k])), None)
        if k is None or not self.identical(u, ratio := (n.get(k, ZERO), d[k])):
            return None
        return self.expression(ratio)

    def coefficients(self, p: Polynomial, names: Iterable[int]) -> dict[int, Polynomial]:
        """Return the coefficients, as polynomials in these names, of the monomials in the others."""
        mask = sum(power(name, 2**WIDTH - 1) for name in names)
        groups: dict[int, dict[int, int]] = defaultdict(dict)
        for k, c in p.terms.items():
            groups[k & ~mask][k & mask] = c
        return {k: Polynomial(terms, p.denominator) for k, terms in groups.items()}

    def names(self, p: Polynomial) -> set[int]:
        used = reduce(int.__or__, p.terms, 0)
        return {name for name in range(len(self.values)) if exponent(used, name)}

    def size(self, p: Polynomial) -> int:
        """Return n such that all conjugates of p, which has whole coefficients, are below 2^n."""
        sizes = (c.bit_length() + sum(exponent(k, i) * s for i, s in self.sizes.items()) for k, c in p.terms.items())
        return max(sizes, default=0) + len(p.terms).bit_length()

    def is_zero(self, p: Polynomial) -> bool:
        """Return whether each coefficient of p, as a polynomial in the symbols that are not algebraic, is 0."""
        groups = sorted(self.coefficients(p, self.sizes).values(), key=lambda c: len(c.terms))
        return all(any(c.terms) and self.is_algebraic_zero(c.primitive()) for c in groups)

    def is_algebraic_zero(self, p: Polynomial) -> bool:
        """Decide whether p is 0. The conjugates of an algebraic integer have a whole product, so a tiny one is 0."""
        names, degree, value = self.names(p), 1, substitute(p, self.values)
        for name in reversed(self.sizes):
            if name in names:
                names, degree = names | self.names(self.equations[name]), degree * self.equations[name].degree(name)

        def attempt() -> bool:
            if not ((x := ball(value)).sign() or x.below((1 - degree) * self.size(p))):
                raise Imprecise
            return not x.sign()

        return settle(attempt, most=2**17)

    def call(self, op: str, value: Any, arguments: list[Quotient]) -> Quotient:
        """Return the symbol of a variable or a call, which is shared if the arguments are identical."""
        for key, others, symbol in self.calls:
            if key == (op, value, len(arguments)) and all(map(self.identical, arguments, others)):
                return symbol
        limit(len(self.values), 128 + 64, "symbols and variables")
        name, scale, equation = len(self.values), ONE, ZERO
        if op in ("root", "rootof"):  # y^n + the sum of lower[k] y^k is 0, and the symbol is scale * y
            n, lower = (len(arguments), arguments) if op == "rootof" else (value.denominator, [negated(arguments[0])])
            below = {d for _, d in lower}
            scale, *cleared = (reduce(self.times, below - {d}, c) for c, d in [(ONE, ZERO), *lower])
            whole = term(lcm(*(c.denominator for c in (scale, *cleared))))
            scale, equation = scale * whole, term(1, power(name, n))
            scales = [*accumulate(repeat(scale, n - 1), self.times, initial=ONE)]
            cleared = [self.times(c * whole, s) for c, s in zip(cleared, reversed(scales))]
            equation = total([equation, *(c * term(1, power(name, k)) for k, c in enumerate(cleared))])
        self.values.append(node(op, *map(self.expression, arguments), value=value) * substitute(scale, self.values))
        if equation:
            self.equations[name] = equation
            if self.values[name].constant and self.names(equation) <= {name, *self.sizes}:
                self.sizes[name] = 2 + max(self.size(c) // (n - k) for k, c in enumerate(cleared))  # Fujiwara's bound
        self.calls.append(
            ((op, value, len(arguments)), arguments, self.product((term(1, power(name)), ONE), (ONE, scale)))
        )
        return self.calls[-1][2]


def negated(u: Quotient) -> Quotient:
    return -u[0], u[1]
