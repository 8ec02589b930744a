"""Real roots: counted exactly, and enclosed in balls. A comparison of balls is true only if it is certain."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from certify.checker import limits, text
from certify.checker.limits import require, spend, within
from certify.checker.problem import ring
from certify.checker.theorem import Interval, Root


def read_root(value: Any, name: str) -> Root:
    """Return a root: its polynomial changes sign on the interval, and has one distinct root there."""
    fields = text.record(value, "a root", ("polynomial", "interval"))
    terms = text.polynomial(fields["polynomial"], ring((name,)), (name,))
    within(terms.total_degree(), limits.MAX_ROOT_DEGREE, "on the degree of an algebraic number")
    polynomial = fmpq_poly([terms[(k,)] for k in range(terms.total_degree() + 1)])
    a, b = text.interval(fields["interval"])
    count = count_roots(polynomial, a, b)
    require(polynomial(a) * polynomial(b) < 0, "a root's polynomial must have opposite signs at the ends")
    require(count == 1, "a root's interval holds more than one root")
    return Root(polynomial, (a, b))


def squarefree(polynomial: fmpq_poly) -> fmpq_poly:
    """Return the monic polynomial that has the same roots, each once."""
    require(polynomial.degree() >= 1, "a constant polynomial defines no root")
    bits = limits.height(polynomial.coeffs()) + polynomial.degree()
    spend(len(polynomial) * limits.gcd_cost(bits), len(polynomial), bits)
    simple = polynomial // polynomial.gcd(polynomial.derivative())
    return simple / simple.leading_coefficient()


def is_irreducible(polynomial: fmpq_poly) -> bool:
    """Decide whether a polynomial is irreducible over the rationals."""
    spend(len(polynomial) ** 2 * limits.gcd_cost(limits.height(polynomial.coeffs())))
    return [multiplicity for _, multiplicity in polynomial.factor()[1]] == [1]


def count_roots(polynomial: fmpq_poly, a: fmpq, b: fmpq) -> int:
    """Count the distinct real roots in [a, b], by Descartes' rule of signs and bisection."""
    simple = squarefree(polynomial)
    n, size = simple.degree(), limits.height(simple.coeffs())
    count, pending = 0, [(a, b)]
    while pending:
        low, high = pending.pop()
        bits = size + 2 * n * limits.height((low, high))
        spend(4 * n * limits.gcd_cost(bits), 2 * n, bits)
        # The roots in (low, high) move to (0, 1), then to (1, infinity), then to (0, infinity).
        unit = simple(fmpq_poly([low, high - low])).numer()
        moved = fmpq_poly(unit.coeffs()[::-1])(fmpq_poly([1, 1])).numer()
        changes = sum(s != t for s, t in pairwise(c > 0 for c in moved.coeffs() if c != 0))
        if changes <= 1:
            count += changes
        else:
            middle = (low + high) / 2
            within(limits.height((middle,)) - limits.height((a, b)), limits.MAX_HALVINGS, "halvings to part two roots")
            count += simple(middle) == 0
            pending += [(low, middle), (middle, high)]
    return count + sum(simple(end) == 0 for end in {a, b})


def precisions() -> Iterator[int]:
    """Yield the rising precisions, in bits, at which a sign is sought."""
    precision = 128
    while precision <= limits.MAX_PRECISION:
        yield precision
        precision *= 2


def ball_sign(ball: arb) -> int:
    """Return 1 or -1 if every point of the ball has that sign, else 0."""
    return 1 if ball > 0 else -1 if ball < 0 else 0


class Bracket:
    """A shrinking interval around the only root that a polynomial has in it, where the polynomial changes sign."""

    def __init__(self, interval: Interval, left_sign: int) -> None:
        self.low, self.high = interval
        self.left_sign = left_sign
        self.gain = 2

    def enclose(self, polynomial: arb_poly) -> arb:
        """Return a ball that holds the root, good to about half the working precision if the polynomial allows.

        Newton's method only proposes where to cut. An end moves only to a point where the sign is certain.
        """
        goal, slope = fmpq(1, 2) ** (ctx.prec // 2), polynomial.derivative()
        while (width := self.high - self.low) > goal:
            spend(6 * (len(polynomial) + 50) * (limits.STEP + limits.product_cost(ctx.prec, ctx.prec)))
            middle = arb((self.low + self.high) / 2)
            margin = max(width / 2**self.gain, goal / 4)
            guess = (middle - polynomial(middle).mid() / slope(middle).mid()).mid()
            for cut in (guess - margin, guess + margin, middle - width / 8, middle + width / 8):
                self._cut(polynomial, cut.mid())
            if self.high - self.low > width * fmpq(3, 4):
                break
            self.gain = min(2 * self.gain, ctx.prec) if self.high - self.low <= 3 * margin else max(self.gain // 2, 2)
        return arb(self.low).union(arb(self.high))

    def _cut(self, polynomial: arb_poly, cut: arb) -> None:
        if self.low < cut < self.high:
            sign = ball_sign(polynomial(cut))
            if sign == self.left_sign:
                self.low = cut.fmpq()
            elif sign == -self.left_sign:
                self.high = cut.fmpq()
