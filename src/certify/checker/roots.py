"""Real roots: counted exactly, and enclosed in balls. A comparison of balls is true only if it is certain."""

from itertools import pairwise
from typing import Any

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from certify.checker import costs, limits, text
from certify.checker.polynomial import proof_ring
from certify.checker.text import require
from certify.checker.theorem import Interval, Root
from certify.problem.balls import ball_sign
from certify.problem.budget import paid_factors, within


def read_root(value: Any, name: str) -> Root:
    """Return a root: its polynomial has no repeated factor, and has one root in the interval, not at an end."""
    fields = text.record(value, "a root", ("polynomial", "interval"))
    ring = proof_ring(())
    polynomial = text.Reader(ring, (name,))(fields["polynomial"]).univariate(ring.names().index(name))
    a, b = text.interval(fields["interval"])
    require(polynomial.degree() >= 1, "a constant polynomial defines no root")
    within(polynomial.degree(), limits.MAX_ROOT_DEGREE, "on the degree of an algebraic number")
    costs.gcds(polynomial, len(polynomial))
    require(polynomial.gcd(polynomial.derivative()) == 1, "a root's polynomial has a repeated factor")
    isolated = count_roots(polynomial, a, b) == 1 and polynomial(a) * polynomial(b) < 0
    require(isolated, "a root's interval must hold exactly one root, with opposite signs at its ends")
    return Root(polynomial, (a, b))


def is_irreducible(polynomial: fmpq_poly) -> bool:
    """Decide whether a polynomial is irreducible over the rationals."""
    return [multiplicity for _, multiplicity in paid_factors(polynomial)] == [1]


def count_roots(polynomial: fmpq_poly, a: fmpq, b: fmpq) -> int:
    """Count the real roots in [a, b] of a polynomial with no repeated factor, by Descartes' rule and bisection."""
    count, pending = 0, [(a, b)]
    while pending:
        low, high = pending.pop()
        costs.substitution(polynomial, low, high)
        # The roots in (low, high) move to (0, 1), then to (1, infinity), then to (0, infinity).
        unit = polynomial(fmpq_poly([low, high - low])).numer()
        moved = fmpq_poly(unit.coeffs()[::-1])(fmpq_poly([1, 1])).numer()
        changes = sum(s != t for s, t in pairwise(c > 0 for c in moved.coeffs() if c != 0))
        if changes <= 1:
            count += changes
        else:
            middle = (low + high) / 2
            count += polynomial(middle) == 0
            pending += [(low, middle), (middle, high)]
    return count + sum(polynomial(end) == 0 for end in {a, b})


class Bracket:
    """A shrinking interval around the only root that a polynomial has in it, where the polynomial changes sign."""

    def __init__(self, interval: Interval, left_sign: int) -> None:
        self.low, self.high = interval
        self.left_sign = left_sign
        self._newton_bits = 2  # by how many bits the next step of Newton's method is expected to shorten it

    @classmethod
    def of_root(cls, root: Root) -> "Bracket":
        return cls(root.interval, 1 if root.polynomial(root.interval[0]) > 0 else -1)

    def enclose(self, polynomial: arb_poly) -> arb:
        """Return a ball that holds the root, good to about half the working precision if the polynomial allows.

        Newton's method only proposes where to cut. An end moves only to a point where the sign is certain.
        """
        goal, slope = fmpq(1, 2) ** (ctx.prec // 2), polynomial.derivative()
        while (width := self.high - self.low) > goal:
            costs.balls(6 * (len(polynomial) + 50))
            middle = arb((self.low + self.high) / 2)
            margin = max(width / 2**self._newton_bits, goal / 4)
            guess = (middle - polynomial(middle).mid() / slope(middle).mid()).mid()
            for cut in (guess - margin, guess + margin, middle - width / 8, middle + width / 8):
                self._cut(polynomial, cut.mid())
            if self.high - self.low > width * fmpq(3, 4):
                break
            has_hit, bits = self.high - self.low <= 3 * margin, self._newton_bits
            self._newton_bits = min(2 * bits, ctx.prec) if has_hit else max(bits // 2, 2)
        return arb(self.low).union(arb(self.high))

    def _cut(self, polynomial: arb_poly, cut: arb) -> None:
        if self.low < cut < self.high:
            sign = ball_sign(polynomial(cut))
            if sign == self.left_sign:
                self.low = cut.fmpq()
            elif sign == -self.left_sign:
                self.high = cut.fmpq()
