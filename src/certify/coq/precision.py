"""Balls around the algebraic numbers, just small enough for the library to decide each sign that it must.

The library's ball arithmetic never rounds, so its cost grows with the length of the balls. Each sign is tried here
first, by the same scheme on wider balls, and the length is doubled until that decides it.
"""

from dataclasses import dataclass
from itertools import pairwise

from flint import arb, arb_poly, ctx, fmpq, fmpq_mpoly

from certify.checker.roots import Bracket
from certify.checker.theorem import Interval
from certify.coq import terms
from certify.coq.field import A, FieldRing, T
from certify.problem.balls import ball_sign

FEWEST_BITS = 30  # A ball of twice this length still fits one of Coq's machine words.
MOST_BITS = FEWEST_BITS * 2**7  # A sign that is still open here is taken for a zero. Coq is too slow on longer balls.
WIDENING = 4  # How much wider the trial balls are, to allow for the library's different order of operations.


@dataclass(frozen=True, eq=False)
class IsolatedRoots:
    """A polynomial q in `_t` and `_a`, and an interval around each of its roots."""

    q: fmpq_mpoly
    intervals: tuple[Interval, ...]


class Precision:
    """Chooses one length, in bits, for all balls. It grows with each sign that the library will have to decide.

    A family's roots get balls of radius 2^-bits. The generator's radius is the square of that, as they depend on it.
    """

    def __init__(self, ring: FieldRing) -> None:
        self.bits = FEWEST_BITS
        self._families: list[IsolatedRoots] = []
        self._intervals: dict[tuple[IsolatedRoots, int], list[Interval]] = {}
        modulus_in_t = ring.modulus.compose(*ring.x, ring.t, ring.t)
        self.generator = self.family(modulus_in_t, [ring.interval])
        self.no_family = self.family(ring.t, [(fmpq(-1), fmpq(1))])

    def family(self, q: fmpq_mpoly, intervals: list[Interval]) -> IsolatedRoots:
        """Return a family whose roots are to be enclosed."""
        self._families.append(IsolatedRoots(q, tuple(intervals)))
        return self._families[-1]

    def show_nonnegative(self, number: fmpq_mpoly, family: IsolatedRoots | None = None) -> bool:
        """Return whether a reduced number is 0, or positive at every root. If so, the final balls will show it."""
        if number.is_constant():
            return number.is_zero() or number.leading_coefficient() > 0
        family = family or self.no_family
        for bits in self._lengths():
            signs = {self._sign(number, _widened(t), bits) for t in self._roots(family, bits)}
            if signs == {1}:
                self.bits = bits
                return True
            if -1 in signs:
                break
        return False

    def fix_length(self) -> None:
        """Fix the length, once every sign has been asked for: each ball must also be seen to hold its own root."""
        isolating = (n for n in self._lengths() if all(self._is_isolated(each, n) for each in self._families))
        self.bits = next(isolating, self.bits)

    def balls(self, family: IsolatedRoots) -> list[str]:
        """Return the library's balls around the roots."""
        return [terms.ball(*each) for each in self._roots(family, self.bits)]

    def field(self) -> str:
        """Return the library's `field`."""
        return terms.applied("Field", terms.poly(self.generator.q, [T]), *self.balls(self.generator))

    def _lengths(self) -> list[int]:
        return [self.bits << k for k in range((MOST_BITS // self.bits).bit_length())]

    def _is_isolated(self, family: IsolatedRoots, bits: int) -> bool:
        roots = self._roots(family, bits)
        changes = (self._sign(family.q, (a, a), bits) * self._sign(family.q, (b, b), bits) == -1 for a, b in roots)
        return all(changes) and all(before[1] < after[0] for before, after in pairwise(roots))

    def _roots(self, family: IsolatedRoots, bits: int) -> list[Interval]:
        if (family, bits) not in self._intervals:
            with ctx.workprec(8 * bits):
                (a,) = _refined(self.generator, arb(0))
                roots, unit = ([a], 4**bits) if family is self.generator else (_refined(family, a), 2**bits)
                centres = [(root.mid().fmpq() * unit).round() for root in roots]
            self._intervals[family, bits] = [(fmpq(c - 1, unit), fmpq(c + 1, unit)) for c in centres]
        return self._intervals[family, bits]

    def _sign(self, number: fmpq_mpoly, t: Interval, bits: int) -> int:
        intervals = _widened(self._roots(self.generator, bits)[0]), t
        with ctx.workprec(8 * bits):
            a_ball, t_ball = (arb(low).union(arb(high)) for low, high in intervals)
            return ball_sign(_horner(_in_t(number, a_ball).coeffs(), t_ball))


def _refined(family: IsolatedRoots, a: arb) -> list[arb]:
    q = _in_t(family.q, a)
    return [Bracket(ends, ball_sign(q(arb(ends[0])))).enclose(q) for ends in family.intervals]


def _widened(interval: Interval) -> Interval:
    margin = (interval[1] - interval[0]) * (WIDENING - 1) / 2
    return interval[0] - margin, interval[1] + margin


def _horner(coefficients: list[arb], x: arb) -> arb:
    value = arb(0)
    for c in reversed(coefficients):
        value = value * x + c
    return value


def _in_t(polynomial: fmpq_mpoly, a: arb) -> arb_poly:
    """Enclose a polynomial in `_t` and `_a` as one in `_t` alone."""
    degrees = polynomial.degrees()
    rows = [[arb(0)] * int(degrees[A] + 1) for _ in range(int(degrees[T] + 1))]
    for exponent, c in polynomial.terms():
        rows[exponent[T]][exponent[A]] = arb(c)
    return arb_poly([_horner(row, a) for row in rows])
